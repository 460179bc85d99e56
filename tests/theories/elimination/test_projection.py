"""`refute project`, called in this process."""

import contextlib
import io
from fractions import Fraction
from random import Random

import pytest
import z3
from hypothesis import given, settings

from prover.cli.main import execute
from prover.theories.elimination import fourier_motzkin
from tests.oracle import EXAMPLES, solve_script
from tests.theories.elimination.scripts import assertions, comparison, declarations, numeral, seeds


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("projection")

    def run(text, onto, *flags, name="problem"):
        (folder / name).write_text(text)
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
            code = execute(["project", str(folder / name), "--onto", onto, *flags])
        return code, out.getvalue(), err.getvalue()

    return run


def has_model(*formulas):
    solver = z3.Solver()
    solver.add(*formulas)
    return solver.check() == z3.sat


@settings(max_examples=60)
@given(seed=seeds)
def test_projections_are_equivalent_and_have_no_needless_row(project, seed):
    random = Random(seed)
    sorts = ["Real"] * random.randint(2, 5)
    numbers = (lambda: random.randint(-3, 3), lambda: Fraction(random.randint(-6, 6), 2))
    text = declarations(sorts) + assertions(comparison(random, sorts, *numbers) for _ in range(random.randint(1, 10)))
    names = [f"x{index}" for index in range(len(sorts))]
    kept = random.sample(names, random.randint(1, len(names) - 1))
    code, script, _ = project(text, ",".join(kept), "--to", "smtlib")
    assert code == 0
    rows, given_rows = list(z3.parse_smt2_string(script)), z3.And(z3.parse_smt2_string(text))
    exists = z3.Exists([z3.Real(name) for name in names if name not in kept], given_rows)
    assert not has_model(z3.Tactic("qe")(exists).as_expr() != z3.And(rows))
    assert all(has_model(z3.Not(row), *rows[:place], *rows[place + 1 :]) for place, row in enumerate(rows))


@pytest.mark.parametrize(
    ("text", "onto", "expected"),
    [
        ((EXAMPLES / "projection.smt2").read_text(), "x", "5 <= x <= 25"),
        ((EXAMPLES / "projection-triangle.smt2").read_text(), "y", "17/20 <= y <= 7/4"),
        ("x < y\ny <= 3\nx > -1/2", "x", "-1/2 < x < 3"),
        ("x = 2t\ny = 3t + 1\nt > 0", "y, x", "x > 0\n3 x - 2 y = -2"),
        ("x <= y", "x", "true"),
        ("x < y\ny < x", "x", "false"),
        ("x < y\ny < z\nz < x", "x,y,z", "false"),
        ("a[1,2] <= b\nb <= c", "a[1,2],c", "a[1,2] - c <= 0"),
        ("not (x != y + 1)\ny <= 1", "x", "x <= 2"),
        ("not (x < y or y < 2)", "x", "x >= 2"),
    ],
)
def test_output_is_plain_text_that_reads_back(project, text, onto, expected):
    code, out, err = project(text, onto)
    assert (code, err) == (0, "")
    assert out == expected + "\n"
    assert solve_script(out) == solve_script(text)


def test_implied_rows_are_dropped_on_the_way(project):
    """A point moves in 14 steps, each within an octagon."""
    sides = ((1, 0, 2), (0, 1, 2), (1, 1, 3), (1, -1, 3))
    moves = [
        f"-{size} <= {a}*(x{k + 1} - x{k}) + ({b})*(y{k + 1} - y{k}) <= {size}"
        for k in range(14)
        for a, b, size in sides
    ]
    code, out, _ = project("\n".join(["x0 = 0", "y0 = 0", *moves]), "x14,y14")
    assert (code, out) == (0, "-28 <= x14 <= 28\n-28 <= y14 <= 28\n-42 <= x14 - y14 <= 42\n-42 <= x14 + y14 <= 42\n")


def test_a_linear_program(project):
    text = "Minimize\n obj: x\nSubject To\n c1: x + 2 y <= 4\n c2: x - y >= 1\nEnd\n"
    assert project(text, "y", name="model.lp")[:2] == (0, "0 <= y <= 1\n")


def test_a_script_is_projected_at_its_first_query(project):
    text = declarations(["Real"] * 2) + "(assert (<= x0 x1))(push 1)(assert (< x1 0))(pop 1)"
    code, out, err = project(text + "(check-sat-assuming ((<= x1 2)))(assert false)(check-sat)", "x0")
    assert (code, out) == (0, "x0 <= 2\n")
    assert "several queries" in err


def test_integers_are_relaxed_with_a_note(project):
    code, out, err = project("int x, y\nx = 2y\n0 <= y <= 3", "x")
    assert (code, out) == (0, "0 <= x <= 6\n")
    assert "eliminated as reals" in err


@pytest.mark.parametrize(
    ("text", "onto", "message"),
    [
        (
            "x >= 0\npick: x <= 1 or y <= 1",
            "x",
            ":2: a projection needs a conjunction of linear constraints, and 'pick'",
        ),
        ("x != y + 1", "x", "a disequality"),
        ("abs(x) <= y", "x", "a choice between cases"),
        ("f(x) <= x", "x", "the function 'f'"),
        ("(declare-const x Real)(declare-const p Bool)\n(assert p)", "x", ":2:1: a projection needs"),
        ("x <= y", "z", "'z' is not a numeric variable; the problem has x, y"),
        ("x <= y", "", "'' is not a numeric variable"),
        ("p cnf 1 1\n1 0\n", "1", "DIMACS"),
    ],
)
def test_other_problems_are_refused(project, text, onto, message):
    code, out, err = project(text, onto)
    assert (code, out) == (2, "")
    assert message in err


def test_the_row_limit_is_an_error(project, monkeypatch):
    monkeypatch.setattr(fourier_motzkin, "ROW_LIMIT", 5)
    rows = [f"(<= (+ (* {numeral(k)} x0) (* {numeral(k * k - 9)} x1) (* {numeral(k**3)} x2)) 1)" for k in range(-6, 7)]
    code, out, err = project(declarations(["Real"] * 3) + assertions(rows), "x1,x2")
    assert (code, out) == (2, "")
    assert "limit of 5 rows" in err
