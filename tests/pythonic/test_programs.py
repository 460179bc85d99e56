"""Programs for z3py print the same with only the import changed."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.py"))
MODEL = re.compile(r"\[[\w!]+ = [^\]]*\]")
RUN_ALL = """
import contextlib, io, json, pathlib, sys
printed = {}
for path in sys.argv[1:]:
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(pathlib.Path(path).read_text(), {})
    printed[path] = output.getvalue()
print(json.dumps(printed))
"""


def in_order(model):
    """z3 lists a model's symbols in the order of its hash table."""
    separator = re.search(r",\s+", model[0])
    return (separator[0] if separator else "").join(sorted(re.split(r",\s+", model[0][1:-1]))).join("[]")


@pytest.fixture(scope="module")
def under_z3():
    """What each program prints. Other tests change z3's global state, so it gets a process of its own."""
    return json.loads(subprocess.check_output([sys.executable, "-c", RUN_ALL, *PROGRAMS], timeout=300))


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_prints_what_it_does_under_z3(path, under_z3, capsys):
    exec(compile(path.read_text().replace("from z3 import", "from prover.pythonic import"), path, "exec"), {})
    assert under_z3[str(path)]
    assert MODEL.sub(in_order, capsys.readouterr().out) == MODEL.sub(in_order, under_z3[str(path)])
