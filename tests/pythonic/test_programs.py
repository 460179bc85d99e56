"""Programs for z3py print the same with only the import changed."""

import re
from pathlib import Path

import pytest

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.py"))
MODEL = re.compile(r"\[[\w!]+ = [^\]]*\]")


def in_order(model):
    """z3 lists a model's symbols in the order of its hash table."""
    separator = re.search(r",\s+", model[0])
    return (separator[0] if separator else "").join(sorted(re.split(r",\s+", model[0][1:-1]))).join("[]")


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_prints_what_it_does_under_z3(path, capsys):
    printed = []
    for module in ("z3", "prover.pythonic"):
        exec(compile(path.read_text().replace("from z3 import", f"from {module} import"), path, "exec"), {})
        printed.append(MODEL.sub(in_order, capsys.readouterr().out))
    assert printed[0]
    assert printed[1] == printed[0]
