"""The Python API, as docs/api.md promises it."""

import _thread
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import pytest

import prover
from checker.cli import main as refute_check
from prover import (
    Abs,
    And,
    Bool,
    Bools,
    BoolSort,
    Consts,
    DeclareSort,
    Distinct,
    Function,
    If,
    Implies,
    Int,
    Ints,
    IsInt,
    Not,
    Or,
    Real,
    Reals,
    RealVal,
    Solver,
    Sum,
    ToInt,
    ToReal,
    Xor,
    prove,
)
from prover.budget import Budget
from prover.terms.model import Model
from tests.oracle import ROOT, z3_answers

x, y, z = Reals("x y z")
i, j, k = Ints("i, j, k")
p, q = Bools(["p", "q"])


def named(**constraints):
    solver = Solver()
    for name, formula in constraints.items():
        solver.add(formula, name=name)
    return solver


def pigeons(holes):
    places = [Int(f"pigeon{number}") for number in range(holes + 1)]
    return [And(place >= 0, place < holes) for place in places] + [a != b for a, b in combinations(places, 2)]


def test_the_api_is_loaded_only_when_used():
    code = "import sys, prover.cli.main; assert 'prover.api' not in sys.modules; from prover import *; prove(True)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
    assert set(prover.__all__) <= set(dir(prover))
    assert not hasattr(prover, "Backend")


def test_a_model_has_exact_python_values():
    solver = Solver()
    solver.add(3 * x == 1, i == -2, [~p, y == i])
    result = solver.check()
    assert (result, result.checked) == ("sat", True)
    assert repr(result.model.as_dict()) == "{'x': Fraction(1, 3), 'i': -2, 'p': False, 'y': Fraction(-2, 1)}"
    assert solver.model()[x] == Fraction(1, 3)
    assert result.model.eval(x + i + Int("unseen")) == Fraction(-5, 3)
    assert solver.check(Int("unseen") == 4).model[Int("unseen")] == 4


def test_functions_and_sorts():
    U = DeclareSort("U")
    a, b = Consts("a b", U)
    f, good = Function("f", U, U), Function("good", U, BoolSort())
    assert prove(Implies(And(a == b, good(f(a))), good(f(b))))
    model = prove(Implies(f(a) == f(b), a == b)).counterexample
    assert model[a] != model[b]
    assert model[f].get((model[a],), 0) == model[f].get((model[b],), 0) == model[f(a)]


@pytest.mark.parametrize(
    "claim",
    [
        RealVal("0.1") + Decimal("0.2") == Fraction(3, 10),
        And(abs(x) >= x, Abs(i) >= -i, Abs(-3) == 3),
        And(ToInt(x) <= x, x < ToInt(x) + 1, IsInt(ToReal(i))),
        Implies(2 * x == i, ToReal(i) / 2 == x),
        (p ^ q) == Xor(q, p),
        ((p & q) | ~p | ~q) & And() & ~Or() & Distinct(i),
        Sum(If(each, 1, 0) for each in (p, q)) <= 2 + Sum(),
        sum([i, j, 1]) - 1 == -(0 - j - i),
        Not(Distinct(p, q, True)),
    ],
    ids=repr,
)
def test_valid_claims(claim):
    result = prove(claim)
    assert result.proved
    assert result.checked
    assert z3_answers(result.smtlib) == ["unsat"]


@pytest.mark.parametrize("dividend", [-7, 7, -6])
@pytest.mark.parametrize("divisor", [-3, 3])
def test_division_is_pythons(dividend, divisor):
    assert prove(Implies(i == dividend, And(i // divisor == dividend // divisor, i % divisor == dividend % divisor)))


def test_a_false_claim_is_false():
    result = prove(Implies(x > 0, x >= 1))
    assert not result
    assert 0 < result.counterexample[x] < 1
    assert named(above=i > 0).prove(i >= 1).core == ["above"]


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda: 0 <= x <= 1, TypeError, "truth value"),
        (lambda: p and q, TypeError, "truth value"),
        (lambda: bool(Solver().check()), TypeError, "truth value"),
        (lambda: Solver().check() == prover.sat, TypeError, "strings"),
        (lambda: x + 0.1, TypeError, "float"),
        (lambda: 0.5 * x, TypeError, "float"),
        (lambda: RealVal(0.1), TypeError, "float"),
        (lambda: i / 2, TypeError, "ambiguous"),
        (lambda: x // 2, TypeError, "needs Int"),
        (lambda: p + 1, TypeError, "If"),
        (lambda: p == x, TypeError, "needs Bool"),
        (lambda: x == "1", TypeError, "not str"),
        (lambda: i % 0, ZeroDivisionError, "zero"),
        (lambda: Bool("a|b"), ValueError, "name"),
        (lambda: Function("f", BoolSort(), BoolSort())(), TypeError, "takes 1 argument"),
        (lambda: Solver().add(x), TypeError, "needs Bool"),
        (lambda: Solver().pop(), ValueError, "cannot pop"),
        (lambda: Solver().model(), ValueError, "check"),
        (lambda: Solver().check().core, ValueError, "but it is sat"),
        (lambda: Solver().check(False).model, ValueError, "but it is unsat"),
        (lambda: named(a=p).add(q, name="a"), ValueError, "already"),
        (lambda: Solver(method="magic"), ValueError, "unknown method"),
        (lambda: Solver(method="congruence").check(x < 1), ValueError, "does not fit"),
    ],
)
def test_mistakes(mistake, error, message):
    with pytest.raises(error, match=message):
        mistake()


def test_farkas_multipliers():
    result = named(a=x - y <= 0, b=x - z <= 0, c=-x + y + 2 * z <= 0, d=-z <= -1).check()
    assert result.core == ["a", "c", "d"]
    assert (result.multipliers, result.cycle) == ({"a": 1, "c": 1, "d": 2}, None)
    assert named(e=2 * x == 6, low=Not(x >= 1)).check().multipliers == {"e": -1, "low": 2}
    assert named(either=Or(x < 0, x > 2), one=x == 1).check().multipliers is None


def test_a_negative_cycle_over_the_integers():
    result = named(a=i - j < 1, c=k - i <= -1, idle=x > 0, b=j - k < 1).check()
    assert result.cycle == ["a", "b", "c"]
    assert named(high=x <= 1, step=y <= x + 1).check(y > 2).cycle == ["high", "#3", "step"]


def test_cores_name_constraints_and_assumptions():
    solver = named(big=x > 5, idle=y > 0)
    solver.add(Implies(p, x < 0))
    result = solver.check(q, p)
    assert result.core == solver.unsat_core() == ["big", "#3"]
    assert [each is p for each in result.failed_assumptions] == [True]
    assert result.minimal_core(fixed=["idle"]) == ["big", "idle", "#3"]


def test_each_result_saves_a_certificate_that_stands_alone(tmp_path):
    solver = named(x=And(x + y <= 1, y >= 0), **{"and": Int("and") > Real("and")})
    results = [solver.check(), solver.check(x > 1)]
    solver.push()
    solver.add(x > 2, name="a name")
    results.append(solver.check())
    solver.pop()
    results.append(solver.check())
    solver.reset()
    assert results == ["sat", "unsat", "unsat", "sat"]
    for result in results:
        problem = result.save(tmp_path / "proof.gz")
        assert refute_check([problem, str(tmp_path / "proof.gz"), "--expect", result.answer]) == 0
        assert z3_answers(result.smtlib) == [result.answer]
    with pytest.raises(OSError, match="folder"):
        results[0].save(tmp_path / "missing" / "proof")


def test_two_solvers_share_nothing():
    first, second = named(a=x > 0), named(a=x < 0)
    first.push()
    first.add(x < 0)
    assert [first.check(), second.check()] == ["unsat", "sat"]
    assert len(second.assertions()) == 1


def test_size_and_depth():
    total = doubled = i
    for _ in range(5000):
        total = total + 1
    for _ in range(100):
        doubled = doubled + doubled
    assert prove(And(total == i + 5000, doubled == 2**100 * i))
    assert Solver().check(i == 10**5000).model[i] == 10**5000


def test_a_wrong_model_is_never_handed_out(monkeypatch):
    solver = named(a=p)
    with monkeypatch.context() as patch:
        patch.setattr(Model, "assign", lambda *_: None)
        result = solver.check()
    assert (result, result.checked) == ("unknown", False)
    assert "checker" in result.reason
    assert solver.check() == "sat"


def test_a_timeout_leaves_the_solver_usable():
    solver = Solver(timeout=1e-9)
    result = solver.check(pigeons(12))
    assert (result, result.reason) == ("unknown", "timeout")
    assert not prove(True, timeout=1e-9)
    assert solver.check(p).reason == "timeout"


@pytest.mark.parametrize("looks", [1, 2, 5])
def test_ctrl_c_leaves_the_solver_usable(monkeypatch, looks):
    solver = named(positive=x > 0)
    assert solver.check() == "sat"
    solver.push()
    solver.add(pigeons(12))
    countdown = iter(range(looks - 1))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Budget, "check", lambda _: next(countdown, None) is None and _thread.interrupt_main())
        solver.check()
    solver.pop()
    assert solver.check(x < 0).core == ["positive"]
    assert solver.check().checked
