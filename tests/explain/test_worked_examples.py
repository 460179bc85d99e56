"""The worked examples of a first course explain themselves."""

import pytest

from tests.explain.running import assert_in_order, explained, proof_of, words
from tests.explain.worked import WORKED


@pytest.mark.parametrize("name", WORKED)
def test_each_is_short_in_every_form(name):
    problem, answer, method = WORKED[name]
    explanation, traced = explained(problem), explained(problem, method, trace=True)
    assert explanation.text().startswith(f"{answer} (verified by the checker)")
    assert len(explanation.text().splitlines()) <= 45
    assert "The run" in traced.text()
    assert "<h2>The run</h2>" in traced.html()
    assert explanation.dot().startswith("digraph")


@pytest.mark.parametrize("method", ["simplex", "fourier-motzkin", "omega", "branch-and-bound"])
def test_a_linear_conflict_is_one_sum_by_any_method(method):
    assert proof_of("farkas", method=method) == proof_of("farkas")


def test_a_sum_over_many_variables_faces_the_way_of_its_rows():
    names = [f"x{k}" for k in range(9)]
    text = words(explained(f"all: {' + '.join(names)} = 1\n" + "\n".join(f"{name} >= 1" for name in names)))
    assert_in_order(text, "-1 * all x0 + x1", "1 * line2 x0 >= 1 1 * line3", "0 >= 8")


def test_a_zero_cycle_with_a_strict_edge():
    assert_in_order(
        words(explained("x < y, y <= z, z <= x", "difference")), "has a strict edge and the total 0", "0 < 0"
    )


def test_a_chain_has_a_reason_on_each_link():
    text = words(explained("ab: a = b\nbc: f(b) = c\ncd: d = c\nno: f(a) != d"))
    assert_in_order(
        text, "this chain denies f(a) != d (no)", "f(a) = f(b) by congruence, as a = b (ab) = c by bc = d by cd"
    )


def test_programs_are_compared_by_their_conditions():
    text = proof_of("programs")
    assert "The claim is proved" in text
    assert "Suppose" in text
    assert " if " not in text.partition("Suppose")[2]


def test_a_model_with_each_constraint_under_it():
    text = words(explained("bool p\nsum: x + y = 3\ngap: x - y = 1\nswitch: p -> x < 0"))
    assert_in_order(text, "x = 2", "y = 1", "x + y = 3 3 = 3 holds", "1 = 1 holds", "false -> 2 < 0 holds")
    assert "The claim is false. This is a counterexample" in words(explained("prove x + 1 > 2x"))
