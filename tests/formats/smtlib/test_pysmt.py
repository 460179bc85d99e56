"""pySMT's generic wrapper drives Refute over a pipe."""

import sys
from fractions import Fraction

import pytest

from tests.oracle import ROOT

shortcuts = pytest.importorskip("pysmt.shortcuts")


def test_the_generic_wrapper(monkeypatch):
    from pysmt.logics import QF_UFLIRA
    from pysmt.shortcuts import GE, LT, And, Equals, Function, Int, Not, Real, Solver, Symbol, Times, ToReal
    from pysmt.typing import BOOL, INT, REAL, FunctionType

    monkeypatch.chdir(ROOT)
    shortcuts.reset_env().factory.add_generic_solver("refute", [sys.executable, "-m", "prover", "-"], [QF_UFLIRA])
    i, j, r, p = Symbol("i", INT), Symbol("j", INT), Symbol("the r", REAL), Symbol("p", BOOL)
    f = Symbol("f", FunctionType(INT, [INT]))
    with Solver(name="refute", logic=QF_UFLIRA) as solver:
        solver.add_assertion(And(Equals(i, Int(-7)), Equals(Times(Real(3), r), ToReal(i)), Not(p), GE(j, i)))
        assert solver.solve()
        solver.push()
        solver.add_assertion(And(LT(j, Int(-6)), LT(Function(f, [i]), Function(f, [j]))))
        assert not solver.solve()
        solver.pop()
        assert solver.is_valid(LT(r, Real(0)))
        assert not solver.is_valid(LT(j, Int(0)))
        assert solver.solve()
        model = solver.get_model()  # last, because the wrapper leaves the end of a get-value line unread
        assert [model.get_py_value(each) for each in (i, r, p)] == [-7, Fraction(-7, 3), False]
        assert solver.get_py_value(j) >= -7
