"""Each technique with only branching beside it, on problems where it fires, so that its own lemmas are replayed."""

import itertools
import random
from collections import Counter

import pytest

from prover.theories.integers import search
from prover.theories.integers.schedule import Schedule
from tests.oracle import z3_answers
from tests.theories.simplex.problems import numeral, run, script, total

BOX = range(-3, 4)


def keep_only(monkeypatch, name):
    """Have one technique tried in every round, and no other."""
    original = search.IntegerSearch.__init__

    def restricted(self, simplex, complete):
        original(self, simplex, complete)
        self._techniques = [each for each in self._techniques if each[0].__name__ == name]
        assert self._techniques

    monkeypatch.setattr(search.IntegerSearch, "__init__", restricted)
    monkeypatch.setattr(Schedule, "is_due", lambda self: True)


def boxed_problem(seed):
    """A script over three integers in a box, and its answer by enumeration."""
    chance = random.Random(seed)
    bands = []
    for _ in range(2):
        row = {i: chance.choice([-15, -10, -6, -4, -1, 1, 4, 6, 10, 15]) for i in range(3)}
        low = chance.randint(-9, 9)
        bands.append((row, low, low + chance.choice([0, 0, 1, 3, 25, 40])))
    assertions = [f"(<= {numeral(low)} {total(row)} {numeral(high)})" for row, low, high in bands]
    assertions += [f"(<= {numeral(BOX[0])} x{i} {BOX[-1]})" for i in range(3)]
    solvable = any(
        all(low <= sum(row[i] * point[i] for i in row) <= high for row, low, high in bands)
        for point in itertools.product(BOX, repeat=3)
    )
    return script(["Int"] * 3, assertions), "sat" if solvable else "unsat"


@pytest.mark.parametrize(
    ("technique", "counters"),
    [
        ("_patch", ["patches", "branches"]),
        ("_test_gcds", ["gcd conflicts"]),
        ("_use_equations", ["diophantine conflicts", "diophantine tightenings"]),
        ("_branch_on_direction", ["cuts from proofs"]),
        ("_cut", ["gomory cuts"]),
        ("_consult_omega", ["omega tests"]),
    ],
)
def test_technique_against_enumeration(monkeypatch, technique, counters):
    keep_only(monkeypatch, technique)
    totals = Counter()
    for seed in range(40):
        text, answer = boxed_problem(seed)
        (outcome,) = run(text, simplify=False)
        assert outcome.answer == answer
        totals.update(outcome.statistics)
    assert all(totals[counter] for counter in counters)


@pytest.mark.parametrize("third", ["Int", "Real"])
def test_a_cube_is_found_within_the_solutions_of_an_equation(monkeypatch, third):
    keep_only(monkeypatch, "_find_cube")
    rows = ["(= (+ (* 6 x0) (* 10 x1) (* 15 x2)) 1)", "(> (- (* 7 x0) (* 5 x1)) 3)", "(>= (+ (* 3 x0) (* 11 x2)) 4)"]
    (outcome,) = run(script(["Int", "Int", third], rows), simplify=False)
    assert (outcome.answer, outcome.statistics["cubes"], outcome.statistics.get("branches")) == ("sat", 1, None)


def test_a_reduced_basis_finds_points_in_thin_unbounded_bands(monkeypatch):
    keep_only(monkeypatch, "_find_reduced_cube")
    chance = random.Random(3)
    rows = [({i: chance.randint(-30, 30) for i in range(14)}, chance.randint(0, 50)) for _ in range(7)]
    (outcome,) = run(script(["Int"] * 14, [f"(<= {low} {total(row)} {low + 2})" for row, low in rows]))
    assert (outcome.answer, outcome.statistics["cubes"]) == ("sat", 1)
    assert "branches" not in outcome.statistics


def test_a_mixed_cut_is_checked(monkeypatch):
    keep_only(monkeypatch, "_cut")
    text = script(["Int", "Int", "Real"], ["(= (+ (* 3 x0) (* 6 x1) x2) 2)", "(< 0 x2 1)"])
    (outcome,) = run(text, simplify=False)
    assert outcome.answer == "unsat"
    assert outcome.statistics["gomory cuts"] > 0


def test_the_omega_test_ends_what_branching_cannot(monkeypatch):
    tube = ["(<= 27 (+ (* 11 x0) (* 13 x1) (* (- 24) x2)) 45)", "(<= (- 10) (+ (* 7 x0) (* (- 9) x1) (* 2 x2)) 4)"]
    keep_only(monkeypatch, "_consult_omega")
    monkeypatch.setattr(Schedule, "is_due", lambda self: self._clock.rounds >= 30)
    (outcome,) = run(script(["Int"] * 3, tube))
    assert outcome.answer == "unsat"
    assert outcome.statistics["branches"] >= 29
    assert outcome.statistics["omega tests"] == 1


def test_zero_one_implications():
    """Each row says that one variable is at most the next, which leaves no way to choose exactly one or two."""
    rows = [f"(<= (- (* 5 x{i}) (* 3 x{(i + 1) % 3})) 4)" for i in range(3)]
    text = script(["Int"] * 3, [*rows, *(f"(<= 0 x{i} 1)" for i in range(3)), "(<= 1 (+ x0 x1 x2) 2)"])
    (outcome,) = run(text, simplify=False)
    assert outcome.answer == "unsat"
    assert outcome.statistics["zero-one clauses"] == 5  # an implication for each row, and a clause for each end


@pytest.mark.parametrize("seed", range(6))
def test_clauses_written_as_sums(seed):
    chance = random.Random(seed)
    rows = [{i: chance.choice([-1, 1]) for i in chance.sample(range(25), 3)} for _ in range(110)]
    sums = [f"(>= {total(row)} {numeral(1 - list(row.values()).count(-1))})" for row in rows]
    count = f"(<= {total(dict.fromkeys(range(25), 1))} 12)"
    text = script(["Int"] * 25, [*sums, count, *(f"(<= 0 x{i} 1)" for i in range(25))])
    (outcome,) = run(text, simplify=False)
    assert [outcome.answer] == z3_answers(text)
    assert outcome.statistics["zero-one clauses"] == len(rows)
