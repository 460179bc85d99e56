"""What only larger problems reach: searches that run out of effort, shortcuts, drifting potentials, a full trail."""

from random import Random

import pytest
from hypothesis import given, settings

from prover.errors import InputError
from prover.native import is_compiled
from prover.theories.difference import solver
from tests.oracle import solve, solve_script, z3_answers
from tests.theories.elimination.scripts import assertions, declarations, numeral, seeds


def edge(source, target, weight, relation="<="):
    return f"({relation} (- x{source} x{target}) {numeral(weight)})"


@settings(max_examples=8)
@given(seeds)
def test_a_hub_with_more_arcs_than_a_search_may_scan(seed):
    random = Random(seed)
    count = 260
    formulas = [f"(<= 0 x{index} {random.randint(1, 3)})" for index in range(count)]

    def atom():
        if random.random() < 0.3:
            return f"(<= x{random.randrange(25)} {random.randint(0, 1)})"
        return edge(*random.sample(range(25), 2), random.randint(-1, 0))

    formulas += [f"(or {atom()} {atom()})" for _ in range(random.randint(50, 110))]
    text = declarations(["Int"] * count) + assertions(formulas) + "(check-sat)"
    assert solve_script(text, method="difference") == z3_answers(text)


def diamonds(count, sort, relation, closing):
    """Between each two junctions lie two routes of weight 0, and one of them must be open."""
    formulas = [edge(3 * count, 0, closing)]
    for start in range(0, 3 * count, 3):
        formulas.append(f"(or {edge(start, start + 1, 2)} {edge(start, start + 2, 5)})")
        formulas += [edge(start + 1, start + 3, -2, relation), edge(start + 2, start + 3, -5, relation)]
    return declarations([sort] * (3 * count + 1)) + assertions(formulas) + "(check-sat)"


@pytest.mark.parametrize(
    ("sort", "relation", "closing", "answer"),
    [("Int", "<=", -1, "unsat"), ("Int", "<=", 0, "sat"), ("Real", "<", 0, "unsat"), ("Real", "<", 1, "sat")],
)
def test_a_chain_of_forks_is_not_walked_route_by_route(sort, relation, closing, answer):
    (outcome,), _ = solve(diamonds(30, sort, relation, closing))
    assert outcome.answer == answer
    assert outcome.statistics["conflicts"] < 3000


def test_potentials_that_drift_over_many_queries():
    """Each query makes the two unknowns leapfrog, which adds up to more than a machine word holds."""
    gap = 2**53
    steps = [edge(0, 1, -gap), edge(1, 0, -gap)]
    text = declarations(["Int"] * 2) + "".join(f"(check-sat-assuming ({steps[k % 2]}))" for k in range(1100))
    text += f"(check-sat-assuming ({steps[0]} {steps[1]}))"
    assert solve_script(text, method="difference") == ["sat"] * 1100 + ["unsat"]


@pytest.mark.skipif(not is_compiled(), reason="millions of cell updates")
@pytest.mark.parametrize(("closing", "answer"), [(189, "sat"), (188, "unsat")])
def test_a_matrix_whose_history_grows_too_long_is_replaced(monkeypatch, closing, answer):
    """Ever lighter routes between two fans change every cell between them, again and again."""
    graphs, choose = [], solver.choose_graph
    monkeypatch.setattr(solver, "choose_graph", lambda *arguments: graphs.append(choose(*arguments)) or graphs[-1])
    formulas = [edge(index, 0, 0) for index in range(2, 152)] + [edge(1, index, 0) for index in range(152, 302)]
    formulas += [f"(and {edge(0, 302 + k, 0)} {edge(302 + k, 1, -k)})" for k in range(190)]
    formulas += [edge(152, 2, closing), f"(or {' '.join(edge(3, 4, k) for k in range(2600))})"]
    text = declarations(["Int"] * 492) + assertions(formulas) + "(check-sat)"
    assert solve_script(text, method="difference") == [answer]
    assert [type(graph).__name__ for graph in graphs] == ["DenseGraph", "SparseGraph"]


@pytest.mark.parametrize("constraint", ["(<= (+ x0 x1) 1)", "(<= (- x0 (* 2 x1)) 1)", "(<= (- x0 x2) 1)"])
def test_other_constraints_do_not_fit(constraint):
    text = declarations(["Int", "Int", "Real"]) + f"(assert {constraint})(check-sat)"
    with pytest.raises(InputError, match="does not fit"):
        solve_script(text, method="difference")
    assert solve_script(text) == ["sat"]


def test_auto_leaves_difference_logic_when_a_later_query_needs_more():
    text = declarations(["Real"] * 2) + "(assert (< 0 x0 x1))(check-sat)(assert (< (+ x0 x1) 0))(check-sat)"
    assert solve_script(text) == ["sat", "unsat"]


def test_a_choice_between_whole_numbers_may_stand_among_reals():
    text = declarations(["Real"] * 2) + "(assert (= x0 (ite (< x1 0.5) 1 2)))(assert (< 1 x0 x1))(check-sat)"
    assert solve_script(text + "(assert (< x1 2))(check-sat)", method="difference") == ["sat", "unsat"]


def test_a_long_schedule_in_any_order_takes_linear_work():
    random, count = Random(1), 1500
    pairs = [(start, min(count, start + gap)) for start in range(count) for gap in (1, random.randint(2, 30))]
    formulas = [edge(*pair, -random.randint(1, 9)) for pair in pairs] + [f"(>= x{index} 0)" for index in range(count)]
    random.shuffle(formulas)
    (outcome,), _ = solve(declarations(["Int"] * (count + 1)) + assertions(formulas) + "(check-sat)")
    assert outcome.answer == "sat"
    assert outcome.statistics["difference work"] < 220_000 + 20 * count  # propagation starts with a credit of 200,000


@pytest.mark.parametrize(("weight", "chosen"), [(7, True), (2**70, False)])
def test_auto_gives_many_huge_weights_to_simplex(weight, chosen):
    formulas = [edge(index, (index + 1) % 210, -weight) for index in range(210)]
    (outcome,), _ = solve(declarations(["Real"] * 210) + assertions(formulas) + "(check-sat)")
    assert outcome.answer == "unsat"
    assert ("difference cycles" in outcome.statistics) == chosen
