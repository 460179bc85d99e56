"""`refute count` and `refute models` on files that ask for a projection, against plain enumeration."""

import itertools
import random

import pytest

from examples.generate import dimacs
from prover.cli.main import execute


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, text, *words):
        (tmp_path / "a.cnf").write_text(text)
        return execute([name, str(tmp_path / "a.cnf"), *words]), *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("comments", "count"),
    [("c p show 1 0", 2), ("c ind 1 0\nc ind 3 1 0", 4), ("c p show 0", 1), ("c ind is a word\nc index 1 0", 7)],
)
def test_the_spellings(run, comments, count):
    assert run("count", f"p cnf 3 1\n{comments}\n1 2 3 0\n")[:2] == (0, f"{count}\n")


@pytest.mark.parametrize("seed", range(12))
def test_each_projected_model_is_listed_once(run, seed):
    source = random.Random(seed)
    clauses = [[source.choice((-1, 1)) * each for each in source.sample(range(1, 8), 3)] for _ in range(12 + 2 * seed)]
    shown = sorted(source.sample(range(1, 8), 1 + seed % 5))
    expected = {
        " ".join(["v", *(str(model[each - 1]) for each in shown), "0"])
        for model in itertools.product(*[(each, -each) for each in range(1, 8)])
        if all(set(clause) & set(model) for clause in clauses)
    }
    text = dimacs(clauses) + f"c p show {' '.join(map(str, shown))} 0\n"
    assert sorted(run("models", text, "--order", ("auto", "sift")[seed % 2])[1].splitlines()) == sorted(expected)
    assert run("count", text)[1] == f"{len(expected)}\n"


def test_what_is_not_obeyed_is_said(run):
    code, _, errors = run("count", "p cnf 3 1\nc p show 4 0\n1 2 3 0\n")
    assert code == 2 and "a.cnf:2: expected a variable from 1 to 3" in errors
    assert "warning: the weights" in run("count", "p cnf 1 1\nc p weight 1 0.3 0\n1 0\n")[2]
    _, output, errors = run("bdd", "p cnf 3 1\nc p show 1 0\n1 2 3 0\n")
    assert "models: 7" in output and "not projected" in errors
