"""Symmetry breaking keeps every answer, and the checker accepts its proofs and its models."""

from itertools import combinations, permutations, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.solving import strategy
from tests.oracle import solve, z3_answers

SYMBOLS = """(declare-sort U 0) (declare-fun f (U) U) (declare-fun g (U U) U) (declare-fun P (U) Bool)
(declare-const a U) (declare-const b U) (declare-const p Bool)"""


@pytest.fixture(autouse=True, scope="module")
def at_the_first_conflict():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strategy, "CONFLICTS_BEFORE_SYMMETRY", 0)
        patch.setattr(strategy, "FIRST_SYMMETRIC_TURN", 2)
        yield


def finite_domain(size, distinct=True):
    """Declarations and assertions that confine a, b, f and g to the elements, and those elements."""
    elements = [f"e{i}" for i in range(size)]
    subjects = ["a", "b", *[f"(f {x})" for x in elements], *[f"(g {x} {y})" for x, y in product(elements, repeat=2)]]
    text = SYMBOLS + "".join(f"(declare-const {x} U)" for x in elements)
    text += f"(assert (distinct {' '.join(elements)}))" if distinct else ""
    for subject in subjects:
        text += f"(assert (or {' '.join(f'(= {subject} {x})' for x in elements)}))"
    return text, elements


def random_term(random, depth):
    if depth == 0 or random.random() < 0.3:
        return random.choice(["{0}", "{1}", "{0}", "{1}", "a", "b"])
    if random.random() < 0.4:
        return f"(f {random_term(random, depth - 1)})"
    return f"(g {random_term(random, depth - 1)} {random_term(random, depth - 1)})"


def random_formula(random, depth):
    if depth == 0 or random.random() < 0.3:
        equation = f"(= {random_term(random, 2)} {random_term(random, 1)})"
        atom = random.choice([equation] * 6 + [f"(P {random_term(random, 2)})"] * 3 + ["p", "(xor p (P a))"])
        return random.choice([atom, f"(not {atom})"])
    operator = random.choice(["and", "or", "or", "=>"])
    return f"({operator} {random_formula(random, depth - 1)} {random_formula(random, depth - 1)})"


def nest(random, operator, parts):
    """In a random order and bracketing."""
    parts = random.sample(parts, len(parts))
    while len(parts) > 1:
        parts.insert(random.randrange(len(parts) - 1), f"({operator} {parts.pop()} {parts.pop()})")
    return parts[0]


def random_problem(random):
    """Quantified formulas spelt out over the domain, in which one element is sometimes special."""
    text, elements = finite_domain(random.choice([3, 4, 4, 5]), distinct=random.random() < 0.8)
    text += "".join(f"(assert (=> (= (f {x}) (f {y})) (= {x} {y})))" for x, y in combinations(elements, 2))
    for _ in range(random.randint(1, 4)):
        formula = random_formula(random, 2)
        outer, inner = random.choices(["and", "and", "or"], k=2)
        rows = [nest(random, inner, [formula.format(x, y) for y in elements]) for x in elements]
        text += f"(assert {nest(random, outer, rows)})"
    if random.random() < 0.3:
        text += f"(assert {random_formula(random, 1).format('e0', 'a')})"
    return text + "(check-sat)"


def test_random_symmetric_problems():
    answers = []

    @settings(max_examples=80)
    @given(st.integers(0, 2**32).map(Random))
    def agrees(random):
        text = random_problem(random)
        (outcome,), _ = solve(text)
        assert [outcome.answer] == z3_answers(text)
        if "symmetric_searches" in outcome.statistics:
            answers.append(outcome.answer)

    agrees()
    assert min(answers.count("sat"), answers.count("unsat")) >= 5


def injection_that_misses(size):
    text, elements = finite_domain(size)
    text += "".join(f"(assert (not (= (f {x}) (f {y}))))" for x, y in combinations(elements, 2))
    return text + "".join(f"(assert (! (not (= (f {x}) a)) :named misses-{x}))" for x in elements)


def test_pigeonhole_with_its_core():
    (outcome,), _ = solve(injection_that_misses(8) + "(assert (! (P b) :named aside))(check-sat)")
    assert (outcome.answer, "symmetric_searches" in outcome.statistics) == ("unsat", True)
    assert outcome.statistics["conflicts"] < 1000
    assert {assertion.name for assertion in outcome.core()[0]} == {None, *[f"misses-e{i}" for i in range(8)]}


def involution(size):
    text, elements = finite_domain(size)
    text += "".join(f"(assert (= (f (f {x})) {x}))(assert (not (= (f {x}) {x})))" for x in elements)
    for x, y, z in permutations(elements, 3):
        text += f"(assert (not (= (g {x} {y}) (g {x} {z}))))(assert (not (= (g {y} {x}) (g {z} {x}))))"
    return text + "".join(f"(assert (= (g {x} (g {y} {x})) {y}))" for x, y in product(elements, repeat=2))


def test_a_restriction_does_not_outlive_its_query():
    text = involution(4) + "(check-sat)"
    text += "".join(f"(push 1)(assert (= a e{i}))(assert (= (f a) e{(i + 1) % 4}))(check-sat)(pop 1)" for i in range(4))
    text += "(assert (= (f a) a))(check-sat)"
    outcomes, _ = solve(text)
    assert [outcome.answer for outcome in outcomes] == ["sat"] * 5 + ["unsat"]
    assert outcomes[0].statistics["symmetric_searches"] > 0


@pytest.mark.parametrize("special", ["(= a e3)", "(= a (ite p e3 e3))", "(xor (= a e3) false)"])
def test_a_constant_that_is_singled_out_stays_in_place(special):
    (outcome,), _ = solve(f"{involution(4)}(assert {special})(check-sat)")
    assert (outcome.answer, "symmetric_searches" in outcome.statistics) == ("sat", True)
