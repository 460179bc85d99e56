"""Small problems of the kinds on which other solvers went wrong. manifest.tsv lists their answers."""

from pathlib import Path

import pytest

from prover.cli.main import execute

FOLDER = Path(__file__).parent
CASES = [line.split("\t") for line in (FOLDER / "manifest.tsv").read_text().splitlines()[1:]]
ANSWERS = {"s SATISFIABLE": "sat", "s UNSATISFIABLE": "unsat", "sat": "sat", "unsat": "unsat", "unknown": "unknown"}


@pytest.mark.parametrize(("name", "expected"), CASES)
def test_case(name, expected, capsys):
    code = execute(["solve", "--jobs=1", str(FOLDER / name)])
    out, err = capsys.readouterr()
    answers = [ANSWERS[line] for line in out.splitlines() if line in ANSWERS]
    if expected == "error":
        assert (code, answers) == (2, [])
        assert f"{name}:" in err
    else:
        assert answers == expected.split()
        assert code == ({"sat": 10, "unsat": 20}[expected] if name.endswith(".cnf") else 0)
