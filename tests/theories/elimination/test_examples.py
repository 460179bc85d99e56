"""The worked examples go as their comments say."""

import re

import pytest

from prover.budget import Budget
from prover.terms.table import Terms
from prover.theories.elimination import fourier_motzkin
from prover.theories.elimination.preprocessing import preprocess
from prover.theories.elimination.rows import Elimination
from prover.theories.elimination.system import System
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


def system_of(*rows):
    """Each row is its coefficients by variable, and its bound."""
    run = Elimination(Terms(), Budget())
    return System(run, [run.row(*row) for row in rows])


def rows_of(system):
    return [(row.coefficients, row.value) for row in system.rows.values()]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.smt2")), ids=lambda path: path.stem)
def test_each_arithmetic_example_has_its_status_by_each_method(path):
    text = path.read_text()
    logic = re.search(r"\(set-logic (\w+)\)", text)
    statuses = re.findall(r":status (\w+)", text)
    for method in METHODS.get(logic and logic[1], ("auto",)):
        assert solve_script(text, method=method)[: len(statuses)] == statuses, method


def test_a_refutation_by_fourier_motzkin_is_one_sum():
    assert solve(example("fourier-motzkin"), method="fourier-motzkin")[1].count("\nfarkas ") == 1


def test_one_sided_variables_go_first():
    system = system_of(({1: -8, 2: 7}, 0), ({1: -1}, -3), ({2: -1, 3: 1}, 0), ({3: -1}, -10), ({3: 1}, 20))
    fourier_motzkin.eliminate(system, ())
    assert [variable for variable, _ in system.eliminated] == [1, 2, 3]


def test_a_bound_is_tightened_and_a_row_that_the_bounds_imply_is_dropped():
    system = system_of(({1: 2, 2: 1}, 2), ({2: -1}, -4), ({1: 1}, 3), ({1: 1, 2: -1}, 0))
    preprocess(system)
    assert rows_of(system) == [({1: 2, 2: 1}, 2), ({2: -1}, -4), ({1: 1}, -1)]


def test_a_tightened_bound_is_proved():
    assert solve_script("2x + y <= 2\ny >= 4\nx <= 3\nx + z >= 0\nz <= 1/2", method="fourier-motzkin") == ["unsat"]


def test_the_row_limit_ends_in_unknown_with_the_reason(monkeypatch):
    monkeypatch.setattr(fourier_motzkin, "ROW_LIMIT", 5)
    rows = [f"(<= (+ (* {numeral(k)} x0) (* {numeral(k * k - 9)} x1) (* {numeral(k**3)} x2)) 1)" for k in range(-6, 7)]
    rows.append("(> (+ x0 x1 x2) 0)")
    (outcome,), _ = solve(declarations(["Real"] * 3) + assertions(rows) + "(check-sat)", method="fourier-motzkin")
    assert outcome.answer == "unknown"
    assert "limit of 5 rows" in outcome.reason


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (SPLINTERS, "unsat"),
        ("int x, y, z\n7x + 12y + 31z = 17\n3x + 5y + 14z = 7\n1 <= x <= 40\n-50 <= y <= 50", "sat"),
        (SPLINTERS + "\nint u, v\n27 <= 11u + 13v <= 55\n-10 <= 7u - 9v <= 4", "unsat"),
    ],
    ids=["splinters", "no unit coefficient", "independent parts"],
)
def test_omega(text, answer):
    assert solve_script(text, method="omega") == [answer]


def test_a_negative_cycle_is_one_step():
    assert solve(example("difference-integers"))[1].count("\ncycle ") == 1
