"""`refute playground`."""

from __future__ import annotations

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from prover.cli.output import note
from prover.playground.site import PYODIDE_ADDRESS, write_site


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="where the site goes")
    parser.add_argument(
        "--pyodide", metavar="PLACE", help=f"a folder to copy, or an address (default {PYODIDE_ADDRESS})"
    )
    parser.add_argument("--examples", metavar="FOLDER", type=Path, help="your own problems, for the list of examples")


def run(arguments: Namespace) -> int:
    write_site(arguments.folder, arguments.pyodide, arguments.examples)
    folder = shlex.quote(str(arguments.folder))
    note(f"wrote the playground. To try it: python3 -m http.server --bind 127.0.0.1 --directory {folder}")
    return 0
