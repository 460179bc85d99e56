"""Real arithmetic through the engine: answers against z3, certificates replayed, and floating point."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.budget import Budget
from prover.theories.simplex.equations import CONSTANT, solve
from prover.theories.simplex.revised.dual import STOPPED
from prover.theories.simplex.revised.exact import ExactProgram
from tests.oracle import solve_script, z3_answers
from tests.theories.simplex.problems import AROUND_A_WORD, SMALL, numeral, run, script, scripts, total


@settings(max_examples=60, deadline=None, derandomize=True)
@given(scripts(["Real"], st.one_of(SMALL, SMALL, AROUND_A_WORD)), st.sampled_from(["less", "full"]))
def test_agrees_with_z3(text, lazy):
    assert solve_script(text, method="simplex", lazy=lazy) == z3_answers(text)


@pytest.mark.parametrize(("wanted", "answer"), [(700, "sat"), (1501, "unsat")])
def test_a_long_row_needs_no_pivot_for_each_variable(wanted, answer):
    boxes = [f"(<= 0 x{i} 1)" for i in range(500)]
    text = script(["Real"] * 500, [*boxes, f"(<= {wanted} {total({i: 2 + i % 2 * 2 for i in range(500)})} {wanted})"])
    (outcome,) = run(text, "simplex", simplify=False)
    assert outcome.answer == answer
    assert outcome.statistics["pivots"] < 5


def dense_system(seed, sort, relation, shift, size=20):
    """Rows of long coefficients, which a planted point misses by about the shift, or meets if it is negative."""
    chance = random.Random(seed)
    point = [chance.randint(-9, 9) for _ in range(size)]

    def constraint():
        row = {i: chance.randint(-(10**6), 10**6) for i in range(size)}
        value = sum(factor * point[i] for i, factor in row.items())
        return f"({relation} {total(row)} {numeral(value - shift * chance.randint(1, 9))})"

    plain = [constraint() for _ in range(4 * size)]
    return script([sort] * size, plain, [f"(or {constraint()} {constraint()})" for _ in range(5)])


@pytest.mark.parametrize(
    ("sort", "relation", "shift", "answer"),
    [
        ("Real", "<=", -1000, "sat"),
        ("Real", "<", -1000, "sat"),
        ("Real", "<=", 1000, "unsat"),
        ("Real", "<=", 0, "sat"),
        ("Real", "<", 0, "unsat"),
        ("Int", "<=", -(10**7), "sat"),
    ],
)
def test_floating_point_guides_long_numbers(sort, relation, shift, answer):
    outcomes = run(dense_system(1, sort, relation, shift), simplify=False)
    assert [outcome.answer for outcome in outcomes] == [answer, answer]
    assert outcomes[0].statistics["floating pivots"] > 0


@pytest.mark.parametrize(("shift", "answer"), [(-1000, "sat"), (1000, "unsat")])
def test_wrong_guesses_are_made_good(monkeypatch, shift, answer):
    monkeypatch.setattr(ExactProgram, "row", lambda self, basic: {})
    monkeypatch.setattr(ExactProgram, "solve", lambda self: STOPPED)
    assert [outcome.answer for outcome in run(dense_system(2, "Real", "<=", shift), simplify=False)] == [answer, answer]


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(st.dictionaries(st.integers(0, 5), SMALL.filter(bool)), max_size=8), st.randoms(use_true_random=False))
def test_equations_with_a_planted_solution(rows, chance):
    planted = [chance.randint(-5, 5) for _ in range(6)]
    constants = [-sum(factor * planted[key] for key, factor in row.items()) for row in rows]
    rows = [row | ({CONSTANT: constant} if constant else {}) for row, constant in zip(rows, constants, strict=True)]
    values = solve([dict(row) for row in rows], Budget())
    assert values[CONSTANT] > 0
    assert all(sum(factor * values.get(key, 0) for key, factor in row.items()) == 0 for row in rows)
    assert solve([*map(dict, rows), {0: 2, 1: 2}, {0: 3, 1: 3, CONSTANT: 1}], Budget()) is None
