"""The worked examples of a first course explain themselves, and their traces take the textbook's steps."""

import pytest

from tests.explain.running import assert_in_order, explained, proof_of, run_of, words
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


def test_a_farkas_sum():
    assert explained(WORKED["farkas"][0]).text() == (
        "unsat (verified by the checker)\n"
        "These 3 of the 4 constraints cannot all hold:\n"
        "  a  x1 - x2 <= 0\n"
        "  c  -x1 + x2 + 2 x3 <= 0\n"
        "  d  -x3 <= -1\n"
        "\n"
        "Contradiction, by adding up:\n"
        "  1 * a  x1 - x2 <= 0           x1 - x2        <=  0\n"
        "  1 * c  -x1 + x2 + 2 x3 <= 0  -x1 + x2 + 2 x3 <=  0\n"
        "  2 * d  -x3 <= -1                       -2 x3 <= -2\n"
        "                               ---------------------\n"
        "                                             0 <= -2\n"
    )


@pytest.mark.parametrize("method", ["simplex", "fourier-motzkin", "omega", "branch-and-bound"])
def test_a_linear_conflict_is_one_sum_by_any_method(method):
    assert proof_of("farkas", method=method) == proof_of("farkas")


def test_a_sum_over_many_variables_faces_the_way_of_its_rows():
    names = [f"x{k}" for k in range(9)]
    text = words(explained(f"all: {' + '.join(names)} = 1\n" + "\n".join(f"{name} >= 1" for name in names)))
    assert_in_order(text, "-1 * all x0 + x1", "1 * line2 x0 >= 1 1 * line3", "0 >= 8")


def test_a_negative_cycle_with_its_rounding():
    assert_in_order(
        proof_of("differences-integers"),
        "this cycle is negative",
        "x - y <= 0 x -> y 0 0",
        "y - z <= 0 y -> z 0 0",
        "z - x <= -1 z -> x -1 -1",
        "0 <= -1",
        "x - y < 1 (a) rounds to x - y <= 0",
    )


def test_a_zero_cycle_with_a_strict_edge():
    assert_in_order(
        words(explained("x < y, y <= z, z <= x", "difference")), "has a strict edge and the total 0", "0 < 0"
    )


def test_a_congruence():
    assert proof_of("congruence").endswith(
        "These 2 of the 5 constraints cannot all hold: a x1 = x2 e f(x1) != f(x2) "
        "Contradiction: x1 = x2 (a) gives f(x1) = f(x2) by congruence, but f(x1) != f(x2) (e)."
    )


def test_a_chain_has_a_reason_on_each_link():
    text = words(explained("ab: a = b\nbc: f(b) = c\ncd: d = c\nno: f(a) != d"))
    assert_in_order(
        text, "this chain denies f(a) != d (no)", "f(a) = f(b) by congruence, as a = b (ab) = c by bc = d by cd"
    )


def test_the_presents_go_case_by_case():
    text = proof_of("presents-139")
    assert_in_order(
        text, "(1) p3 != 0, since p3 >= 10 (favourite)", "(3)", "the only case of two_kinds", "(4) Contradiction"
    )
    assert "(5)" not in text


def test_programs_are_compared_by_their_conditions():
    text = proof_of("programs")
    assert "The claim is proved" in text
    assert "Suppose" in text
    assert " if " not in text.partition("Suppose")[2]


def test_integer_rounding_is_shown_where_it_happens():
    assert_in_order(proof_of("strip"), "1 <= 3x - 3y (a) rounds to x - y >= 1", "3x - 3y <= 2 (a) rounds to x - y <= 0")
    assert_in_order(proof_of("half"), "2x = 1", "No integers give x = 1/2")
    assert "rounds" not in proof_of("loop")


def test_a_model_with_each_constraint_under_it():
    text = words(explained("bool p\nsum: x + y = 3\ngap: x - y = 1\nswitch: p -> x < 0"))
    assert_in_order(text, "x = 2", "y = 1", "x + y = 3 3 = 3 holds", "1 = 1 holds", "false -> 2 < 0 holds")
    assert "The claim is false. This is a counterexample" in words(explained("prove x + 1 > 2x"))


def test_learning():
    assert_in_order(
        run_of("learning", decisions=["-6", "1"]),
        "Decide not x6 at level 1. not x5",
        "Decide x1 at level 2",
        "The first UIP is x1",
        "Learn not x1 or x5",
        "from level 2 to level 1",
        "The first UIP is not x2",
        "Learn x2,",
        "ends with a model",
    )


def test_decisions_by_name_and_by_atom():
    assert "1. Decide not s3 at level 1" in run_of("stations", decisions=["!s3"])
    assert "Decide a2 + 1 <= b2 at level 1" in run_of("job-shop-late", decisions=["a2+1<=b2"])
    assert "Decide a1 + 2 > b1 at level 1" in run_of("job-shop-late", decisions=["not (a1 + 2 ≤ b1)"])


def test_fourier_motzkin():
    run = run_of("farkas")
    assert_in_order(run, "Eliminate x1", "derived", "2 x3 <= 0", "x2 + x3 <= 0", "are 1, 0, 1, 2")
    assert_in_order(run_of("one-sided"), "x, which has no upper bound", "y, which has no upper bound", "z, by pairing")
    assert "Tighten a bound to x <= -1, in place of x <= 3" in run_of("tightening")
    assert "These say 17/20 <= y <= 7/4" in run_of("narrow")


def test_simplex_by_blands_rule():
    run = run_of("pivots", bland=True)
    assert run.count("Pivot it") == 2
    assert_in_order(
        run,
        "s1 = x + y, s2 = 2x - y and s3 = -x + 2y",
        "x 0 y 0",
        "s1 = 0 is below its lower bound 2. Pivot it with x.",
        "x = -1 1 2 s2 = -3 2 4 >= 0 s3 = 3 -1 -2 >= 1 violated y 0",
        "s3 = -2 is below its lower bound 1. Pivot it with y.",
        "x = 1, y = 1",
    )


def test_branch_and_bound():
    run = run_of("narrow-integers", bland=True)
    assert_in_order(
        run, "x = 3/2 is no integer. Branch: x <= 1 or x >= 2", "tree", "x <= 1 infeasible x >= 2 infeasible"
    )


def test_omega():
    assert "These say 1/3 <= y <= 3/4" in run_of("shadow")
    assert_in_order(
        run_of("splinters"), "real shadow", "no integer point in the dark shadow", "splinter 11x + 13y = 27"
    )


def test_congruence_closure():
    assert_in_order(run_of("congruence"), "{x1, x2}", "{x1, x2, x3}, {x4, x5}", "f(x2), by congruence", "Clash")


def test_a_decision_diagram():
    assert_in_order(
        run_of("multiplexer"), "Conjoin", "Quantify", "in the order x1, x2, x3. The diagram has 3 inner nodes"
    )


def test_a_negative_cycle_in_the_run():
    assert_in_order(run_of("differences-integers"), "A negative cycle closes", "0 <= -1")
