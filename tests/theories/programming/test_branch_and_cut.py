"""Optima and 0-1 problems through the engine, with every certificate replayed."""

import random
from fractions import Fraction
from itertools import product

import pytest

from prover.solving import tree_turns
from prover.theories.programming import tree
from tests.oracle import solve, z3_answers
from tests.theories.programming import families
from tests.theories.programming.differential import compare
from tests.theories.simplex.problems import numeral, run, script, total


@pytest.mark.parametrize("family", families.FAMILIES, ids=lambda family: family.__name__)
def test_optima_agree_with_highs(family, tmp_path):
    for seed in range(10 if family in (families.anything, families.linear, families.general) else 1):
        outcome, fault = compare(family(random.Random(seed), 5), tmp_path)
        assert (outcome.answer != "unknown", fault) == (True, "")


def test_cuts_shrink_the_tree(monkeypatch, tmp_path):
    model = families.lots(random.Random(0), 2)
    with_cuts = compare(model, tmp_path)[0]
    monkeypatch.setattr(tree, "find_cuts", lambda relaxation: [])
    without = compare(model, tmp_path)[0]
    assert with_cuts.optimum.values == without.optimum.values
    assert 5 * with_cuts.statistics["tree nodes"] < without.statistics["tree nodes"]


def zero_one(model, budget):
    """A script that asks for a cost within the budget."""
    rows = [f"(<= 0 x{i} 1)" for i in range(len(model.variables))]
    for row in model.constraints:
        relations = {"<": "<=", ">": ">=", "=": "="}
        rows += [f"({relations[kind]} {total(row.factors)} {numeral(value)})" for _, kind, value in row.sides()]
    costs = total({position: each.cost for position, each in enumerate(model.variables)})
    return script(["Int"] * len(model.variables), [*rows, f"(<= {costs} {numeral(budget)})"])


@pytest.mark.parametrize("family", [families.cover, families.knapsacks], ids=lambda f: f.__name__)
def test_a_budget_at_the_optimum_is_decided_by_the_tree(family, tmp_path):
    model = family(random.Random(3), 12)
    (least,) = compare(model, tmp_path)[0].optimum.values
    (met,), (missed,) = run(zero_one(model, least)), run(zero_one(model, least - 1))
    assert (met.answer, missed.answer) == ("sat", "unsat")
    assert missed.statistics["tree pivots"] > 0


def test_a_certificate_is_the_same_on_every_run(tmp_path):
    model = families.knapsacks(random.Random(3), 12)
    text = zero_one(model, compare(model, tmp_path)[0].optimum.values[0] - 1)
    assert solve(text)[1] == solve(text)[1]


@pytest.mark.parametrize("seed", range(12))
def test_the_search_has_the_last_word(monkeypatch, seed):
    """The tree knows nothing of clauses, and must forget rows that are popped."""
    monkeypatch.setattr(tree_turns, "FIRST_EFFORT", 0)
    monkeypatch.setattr(tree_turns, "FIRST_EFFORT_PER_ENTRY", 0)
    chance = random.Random(seed)

    def row():
        factors = {i: chance.randint(-9, 9) for i in range(6)}
        return f"({chance.choice(['<=', '<', '='])} {total(factors)} {numeral(chance.randint(-9, 9))})"

    def clause():
        return "(or {} {})".format(*[f"({chance.choice('<>')} x{chance.randrange(6)} 1)" for _ in range(2)])

    text = script(["Int"] * 5 + ["Real"], [*(f"(<= 0 x{i} 3)" for i in range(6)), row(), clause(), clause()])
    for _ in range(4):
        text += f"(push 1)(assert {row()})(assert {row()})(check-sat)(assert {clause()})(check-sat)(pop 1)"
    outcomes = run(text)
    assert [outcome.answer for outcome in outcomes] == z3_answers(text)
    assert "tree nodes" in outcomes[-1].statistics


@pytest.mark.parametrize("digits", [6, 12, 30, 400])
def test_differences_below_floating_point_are_decided(digits):
    chance = random.Random(digits)
    weights, worths = (
        {i: 10**digits * chance.randint(1, 3) + chance.randint(0, 9) for i in range(7)} for _ in range(2)
    )
    room = 6 * 10**digits + 12
    rows = [*(f"(<= 0 x{i} 1)" for i in range(7)), f"(<= {total(weights)} {room})"]
    text = script(["Int"] * 7, rows).replace("(check-sat)", f"(maximize (/ {total(worths)} 7))(check-sat)")
    fitting = [pick for pick in product((0, 1), repeat=7) if sum(weights[i] * pick[i] for i in weights) <= room]
    best = max(sum(worths[i] * pick[i] for i in worths) for pick in fitting)
    assert run(text)[0].optimum.values == [Fraction(best, 7)]
