"""`refute why3-config`."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from proofs_format import RELEASE

DRIVER = Path(__file__).resolve().parents[1] / "drivers" / "refute.drv"


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Append the output to why3.conf, or keep it in a file for why3 --extra-config."


def run(arguments: Namespace) -> int:
    """The command names this very Python, so that it works whatever the PATH of Why3 is."""
    python = _quoted(os.path.abspath(sys.executable)).replace("%", "%%")
    fields = {
        "name": "Refute",
        "version": RELEASE,
        "command": f"{python} -P -m prover -smt2 -T:%t %f",
        "driver": str(DRIVER),
    }
    print("[prover]", *[f"{key} = {_quoted(value)}" for key, value in fields.items()], sep="\n")
    return 0


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
