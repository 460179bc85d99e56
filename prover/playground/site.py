"""The files of the playground. The same sources give the same bytes."""

from __future__ import annotations

import json
import re
import zipfile
from collections.abc import Iterator
from importlib import resources
from io import BytesIO
from pathlib import Path

from proofs_format import RELEASE
from prover.errors import InputError
from prover.exercises.kinds import KINDS
from prover.formats.source import load
from prover.native.parse_tables import SUFFIX, stored_table
from prover.output_files import write_whole
from prover.solving.options import METHODS

PYODIDE_VERSION = "314.0.8"
PYODIDE_ADDRESS = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")
ROOT = Path(__file__).parents[2]
PAGES = Path(__file__).with_name("pages")
SETTINGS = "playground.json"  # it marks a folder as a playground
EXAMPLE_SUFFIXES = (".txt", ".cnf", ".smt2", ".lp", ".mps")
LARGEST_EXAMPLE = 100_000  # bytes
FIRST_EXAMPLE = "budget.txt"


def write_site(folder: Path, pyodide: str | None, examples: Path | None) -> None:
    """`pyodide` is a folder to copy, or an address. Only the files of an earlier playground are replaced."""
    files = {path.name: path.read_bytes() for path in sorted(PAGES.iterdir())}
    files["checker.zip"] = _archive(_sources("checker") | _sources("proofs_format"))
    files["prover.zip"] = _archive(_sources("prover") | _cython())
    address = pyodide or PYODIDE_ADDRESS
    if not re.match("https?://", address):
        files |= {f"pyodide/{name}": content for name, content in _pyodide(Path(address))}
        address = "pyodide"
    settings = {
        "release": RELEASE,
        "pyodide": address.rstrip("/") + "/",
        "methods": [method for method in METHODS if method != "walksat"],
        "exercises": list(KINDS),
        "examples": _examples(examples),
    }
    files = {SETTINGS: json.dumps(settings, indent=1).encode()} | files
    try:
        if not (folder / SETTINGS).is_file():
            for path in filter(Path.exists, map(folder.joinpath, files)):
                raise InputError("this file is not from a playground, and would be overwritten", path=str(path))
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_whole(str(folder / name), [content])
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path=error.filename) from None


def _sources(package: str) -> dict[str, bytes]:
    """A package without its compiled modules. Each grammar has its table, so that the browser needs no lark."""
    files = {}
    for path in sorted((ROOT / package).rglob("*")):
        name = path.relative_to(ROOT).as_posix()
        if path.suffix in (".py", ".lark", ".css", ".js") and path.parent != PAGES:
            files[name] = path.read_bytes()
        if path.suffix == ".lark":
            files[name + SUFFIX] = stored_table(files[name])
    return files


def _cython() -> dict[str, bytes]:
    """The decorators that the hot modules import."""
    credit = b"# Shadow.py from Cython (https://cython.org), under the Apache License 2.0.\n"
    return {"cython.py": credit + resources.files("Cython").joinpath("Shadow.py").read_bytes()}


def _archive(files: dict[str, bytes]) -> bytes:
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _pyodide(folder: Path) -> Iterator[tuple[str, bytes]]:
    for name in PYODIDE_FILES:
        if not (folder / name).is_file():
            how = f"`npm install pyodide@{PYODIDE_VERSION}` makes one, as node_modules/pyodide"
            raise InputError(f"this is no copy of Pyodide, since it lacks {name}: {how}", path=str(folder))
        yield name, (folder / name).read_bytes()


def _examples(folder: Path | None) -> list[tuple[str, str]]:
    """By default those of the checkout. An installed package has none."""
    if folder is None and not (ROOT / "examples" / FIRST_EXAMPLE).is_file():
        return []
    folder = folder or ROOT / "examples"
    paths = [path for path in folder.glob("*") if path.suffix in EXAMPLE_SUFFIXES]
    if not paths:
        raise InputError(
            f"there is no example here: a name must end in {', '.join(EXAMPLE_SUFFIXES)}", path=str(folder)
        )
    for path in paths:
        if path.stat().st_size > LARGEST_EXAMPLE:
            raise InputError(f"an example may have at most {LARGEST_EXAMPLE:,} bytes", path=str(path))
    paths.sort(key=lambda path: (path.name != FIRST_EXAMPLE, EXAMPLE_SUFFIXES.index(path.suffix), path.name))
    return [(path.name, load(str(path)).text) for path in paths]
