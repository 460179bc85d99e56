"""LRAT and DRAT, judged by the checker, by a strict reading of the format, and by dratify."""

import io
import random

import dratify
import pytest

from checker.audit import check
from examples.generate import dimacs, parity, pigeons, shuffled
from prover.cli.main import execute


def random_clauses(seed):
    generator = random.Random(seed)
    return [[generator.choice((-1, 1)) * each for each in generator.sample(range(1, 41), 3)] for _ in range(260)]


def with_repeats(clauses):
    return [[*clause, *clause[: place % 3]] for place, clause in enumerate(clauses, 1)]


def replay_strictly(clauses, proof):
    """Numbers increase, each hint but the last assigns a new literal, and a RAT step lists all its candidates.

    A literal that a clause repeats counts twice, as it does for cake_lpr.
    """
    stored, latest = dict(enumerate(clauses, 1)), len(clauses)
    for line in proof.splitlines():
        if " d " in line:
            for number in line.split()[2:-1]:
                del stored[int(number)]
            continue
        number, *rest = map(int, line.split())
        assert number > latest
        literals, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 : -1]
        false = set(literals)
        if hints and hints[0] > 0:
            for hint in hints[:-1]:
                (unit,) = [each for each in stored[hint] if each not in false]
                assert -unit not in false
                false.add(-unit)
            assert set(stored[hints[-1]]) <= false
        else:
            assert hints == [-each for each, clause in stored.items() if -literals[0] in clause]
        stored[number], latest = literals, number
    assert stored[latest] == []


@pytest.fixture
def export(tmp_path):
    def run(text, *words):
        (tmp_path / "problem").write_text(text)
        outputs = [f"--{name}={tmp_path / name}" for name in ("lrat", "drat")]
        return execute([str(tmp_path / "problem"), "--jobs=1", *outputs, *words])

    return run


@pytest.mark.parametrize(
    ("clauses", "method", "has_definitions"),
    [
        ([[1], []], "auto", False),
        ([[1, 1], [2, -2], [-1], [1]], "auto", False),
        ([[1, 1], [-1]], "auto", False),
        ([[1, 1], [-1, -1]], "auto", False),
        (with_repeats(random_clauses(0)), "auto", False),
        (with_repeats(shuffled(parity(7), 0)), "bdd", True),
        ([[1], [-1]], "bdd", False),
        (random_clauses(0), "auto", False),
        (random_clauses(1), "dpll", False),
        (pigeons(7), "auto", False),
        (shuffled(pigeons(4), 0), "bdd", True),
        (shuffled(parity(7), 0), "bdd", True),
        (shuffled(parity(22), 0), "auto", True),
    ],
)
def test_other_checkers_accept(export, tmp_path, clauses, method, has_definitions):
    text = dimacs(clauses)
    assert export(text, "--method", method) == 20
    lrat = (tmp_path / "lrat").read_text()
    replay_strictly(clauses, lrat)
    audit = check(text.encode(), io.BytesIO(lrat.encode()))
    assert audit.failure is None
    assert (audit.steps["rat"] > 0) == has_definitions
    assert dratify.check_proof(dratify.parse_dimacs(text), (tmp_path / "drat").read_text()).ok


def test_nothing_is_written_without_a_refutation(export, tmp_path, capsys):
    assert export("p cnf 1 1\n1 0\n") == 10
    assert "there is no refutation" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["problem"]


def test_refusals(export, tmp_path, capsys):
    assert export("(assert false)(check-sat)") == 2
    assert "need a DIMACS file" in capsys.readouterr().err
    for other in ("problem", "drat"):
        assert export("p cnf 1 1\n0\n", f"--lrat={tmp_path / other}") == 2
        assert "would overwrite" in capsys.readouterr().err
