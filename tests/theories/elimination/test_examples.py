"""The worked examples go as their comments say, and their traces show it."""

import re
from fractions import Fraction

import pytest

from prover.formats.smtlib.printer import format_term
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options
from prover.theories.elimination import fourier_motzkin
from tests.oracle import EXAMPLES, solve, solve_script
from tests.theories.elimination.scripts import assertions, declarations, numeral

METHODS = {
    "QF_LRA": ("auto", "fourier-motzkin", "omega"),
    "QF_RDL": ("auto", "difference", "fourier-motzkin", "omega"),
    "QF_LIA": ("auto", "omega"),
    "QF_IDL": ("auto", "difference", "omega"),
}
SPLINTERS = "int x, y\n27 <= 11x + 13y <= 45\n-10 <= 7x - 9y <= 4"


def example(name):
    return (EXAMPLES / f"{name}.smt2").read_text()


def trace(text, method):
    events = []
    options = Options(method)
    options.simplify = False
    options.observer = lambda name, details: events.append((name, details))
    with Run(problem_of(from_bytes(text.encode())), options) as run:
        run.solve()
    return events


def named(events, wanted):
    return [details for name, details in events if name == wanted]


def shown(row):
    return {format_term(term): coefficient for term, coefficient in row["coefficients"].items()}, row["bound"]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.smt2")), ids=lambda path: path.stem)
def test_each_arithmetic_example_has_its_status_by_each_method(path):
    text = path.read_text()
    logic = re.search(r"\(set-logic (\w+)\)", text)
    statuses = re.findall(r":status (\w+)", text)
    for method in METHODS.get(logic and logic[1], ("auto",)):
        assert solve_script(text, method=method)[: len(statuses)] == statuses, method


def test_fourier_motzkin_removes_x1_and_finds_the_multipliers():
    events = trace(example("fourier-motzkin"), "fourier-motzkin")
    (step,) = named(events, "eliminate")
    assert format_term(step["variable"]) == "x1"
    assert [shown(row) for row in step["derived"]] == [({"x3": 2}, 0), ({"x2": 1, "x3": 1}, 0)]
    (start,), (end,) = named(events, "elimination-start"), named(events, "elimination-end")
    weights = dict(zip(end["literals"], end["multipliers"], strict=True))
    multipliers = [weights.get(row["literal"], 0) for row in start["rows"]]
    assert [Fraction(each) / multipliers[0] for each in multipliers] == [1, 0, 1, 2]
    assert solve(example("fourier-motzkin"), method="fourier-motzkin")[1].count("\nfarkas ") == 1


def test_one_sided_variables_go_first():
    steps = named(trace(example("one-sided-variables"), "fourier-motzkin"), "eliminate")
    assert [(format_term(step["variable"]), len(step["derived"])) for step in steps] == [("x", 0), ("y", 0), ("z", 1)]


def test_a_bound_is_tightened():
    (step,) = named(trace(example("bound-tightening"), "fourier-motzkin"), "tighten")
    assert (shown(step["old"]), shown(step["new"])) == (({"x": 1}, 3), ({"x": 2}, -2))


def test_a_tightened_bound_is_proved():
    text = "2x + y <= 2\ny >= 4\nx <= 3\nx + z >= 0\nz <= 1/2"
    assert named(trace(text, "fourier-motzkin"), "tighten")
    assert solve_script(text, method="fourier-motzkin") == ["unsat"]


def test_a_row_that_the_bounds_imply_is_dropped():
    (step,) = named(trace("x <= 1\ny >= 2\nx - y <= 0", "fourier-motzkin"), "redundant")
    assert shown(step["row"]) == ({"x": 1, "y": -1}, 0)


def test_equations_go_by_gauss():
    events = trace("x + y + z = 1\nx - y = 2\n2x + z >= 4", "fourier-motzkin")
    assert named(events, "gauss")
    assert not named(events, "eliminate")


def test_the_row_limit_ends_in_unknown_with_the_reason(monkeypatch):
    monkeypatch.setattr(fourier_motzkin, "ROW_LIMIT", 5)
    rows = [f"(<= (+ (* {numeral(k)} x0) (* {numeral(k * k - 9)} x1) (* {numeral(k**3)} x2)) 1)" for k in range(-6, 7)]
    rows.append("(> (+ x0 x1 x2) 0)")
    (outcome,), _ = solve(declarations(["Real"] * 3) + assertions(rows) + "(check-sat)", method="fourier-motzkin")
    assert outcome.answer == "unknown"
    assert "limit of 5 rows" in outcome.reason


def test_omega_goes_through_both_shadows_to_the_splinters():
    events = trace(SPLINTERS, "omega")
    kinds = [details["kind"] for details in named(events, "subproblem")]
    assert kinds[:3] == ["real", "dark", "splinter"]
    assert len(kinds) == len(named(events, "subproblem-end"))
    assert solve_script(SPLINTERS, method="omega") == ["unsat"]


def test_omega_changes_variables_for_an_equation_without_a_unit_coefficient():
    text = "int x, y, z\n7x + 12y + 31z = 17\n3x + 5y + 14z = 7\n1 <= x <= 40\n-50 <= y <= 50"
    assert named(trace(text, "omega"), "change-variable")
    assert solve_script(text, method="omega") == ["sat"]


def test_omega_decides_independent_parts_apart():
    text = SPLINTERS + "\nint u, v\n27 <= 11u + 13v <= 55\n-10 <= 7u - 9v <= 4"
    assert "component" in [details["kind"] for details in named(trace(text, "omega"), "subproblem")]
    assert solve_script(text, method="omega") == ["unsat"]


def test_a_negative_cycle_is_one_step():
    assert len(named(trace(example("difference-integers"), "difference"), "negative-cycle")[0]["literals"]) == 3
    assert solve(example("difference-integers"))[1].count("\ncycle ") == 1
