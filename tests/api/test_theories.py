"""Bit-vectors, arrays, products and quantifiers in the Python API."""

from fractions import Fraction

import pytest

import prover as api
from checker.cli import main as refute_check
from prover import And, Apply, Array, BitVec, BitVecVal, Exists, ForAll, Implies, IntSort, K, Solver, Store, prove
from prover.testing import assert_proved
from tests.oracle import z3_answers

x, y = api.BitVecs("x y", 8)
i, j = api.Ints("i j")
r = api.Real("r")
U = api.DeclareSort("U")
u, v = api.Consts("u v", U)
f, likes = api.Function("f", IntSort(), IntSort()), api.Function("likes", U, U, api.BoolSort())
a = Array("a", IntSort(), api.RealSort())
memory = Array("store", x.sort(), x.sort())


def verifies_alone(result, folder):
    return refute_check([result.save(folder / "proof"), str(folder / "proof"), "--expect", result.answer]) == 0


@pytest.mark.parametrize(
    "claim",
    [
        And((x & y) + (x | y) == x + y, -x == ~x + 1, 3 * x == (x << 1) + x, 1 - x == (x ^ 255) + 2),
        api.Sum(1, x, y) == api.If(i > 0, x, x) + y - -1,
        api.Concat(api.Extract(7, 4, x), api.Extract(3, 0, x)) == x,
        api.BV2Int(api.SignExt(4, x), is_signed=True) <= api.BV2Int(api.ZeroExt(4, x)),
        Implies(i == 257, api.Int2BV(i, 8) == 1),
        Apply("rotate_left", x, indices=[1]) == (x << 1) | api.LShR(x, 7),
        Apply("bvuaddo", x, 1) == (x == 255),
        Store(Store(a, i, 1), j, r)[i] == api.If(i == j, r, 1),
        Store(memory, x, api.Select(memory, x)) == memory,
        K(U, api.RealVal(1))[u] == 1,
        Implies(And(i == 3, j != 0), And(i * j == 3 * j, r * r >= 0)),
        Implies(ForAll(i, f(i) > i), f(f(i)) > i),
        Implies(ForAll(i, f(i) > i, patterns=[f(i)]), f(j) > j),
        Implies(ForAll(i, And(f(i) > 0, ForAll(i, f(i) < 2))), f(j) == 1),
        Implies(Exists(u, ForAll(v, likes(u, v))), ForAll(v, Exists(u, likes(u, v)))),
    ],
    ids=repr,
)
def test_valid_claims(claim, tmp_path):
    result = prove(claim)
    assert result.proved
    assert z3_answers(result.smtlib) == ["unsat"]
    assert verifies_alone(result, tmp_path)
    assert result.explain().text()


@pytest.mark.parametrize(
    "formula",
    [
        x * y == 143,
        And(a[i] > a[j], Store(a, 0, r) != a),
        i * j == 6,
        And(ForAll(u, likes(u, u)), ~likes(u, v)),
        Exists(i, f(i) > 3),
    ],
    ids=repr,
)
def test_models(formula, tmp_path):
    solver = Solver()
    assert solver.check(x == 0, Exists(j, f(j) < 0)) == "sat"
    result = solver.check(formula)
    assert verifies_alone(result, tmp_path)
    assert result.explain().text()


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "ULT": False,
        "ULE": False,
        "UGT": True,
        "UGE": True,
        "SLT": True,
        "SLE": True,
        "SGT": False,
        "SGE": False,
        "UDiv": 124,
        "URem": 1,
        "LShR": 62,
        "SDiv": 253,
        "SRem": 255,
        "AShR": 254,
    }.items(),
)
def test_minus_seven_and_two(name, expected):
    assert Solver().check(x == -7).model[getattr(api, name)(x, 2)] == expected


def test_values_of_arrays():
    model = Solver().check(a == Store(K(IntSort(), Fraction(1, 2)), 3, 4)).model
    assert (model[a][3], model[a][9], model[a].entries()) == (4, Fraction(1, 2), [(3, 4)])
    assert repr(model) == "Model({'a': Array({3: Fraction(4, 1)}, default=Fraction(1, 2))})"


def test_cores():
    solver = Solver()
    for name, formula in {"idle": y == 1, "rule": ForAll(i, f(i) > 0), "link": f(api.BV2Int(x)) == 0}.items():
        solver.add(formula, name=name)
    assert solver.check().core == ["rule", "link"]


def test_a_counterexample_shows_words_in_hexadecimal_and_decimal():
    with pytest.raises(AssertionError, match=r"0xff \(255, signed -1\)"):
        assert_proved(api.ULT(x, x + 1))


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda: x < y, TypeError, "ULT or SLT"),
        (lambda: x >> 1, TypeError, "LShR or AShR"),
        (lambda: 5 % x, TypeError, "URem or SRem"),
        (lambda: x + 256, ValueError, "does not fit in 8 bits"),
        (lambda: BitVecVal(-129, 8), ValueError, "does not fit"),
        (lambda: x + BitVec("z", 4), TypeError, r"BitVec\(8\), not BitVec\(4\)"),
        (lambda: x + i, TypeError, "not Int"),
        (lambda: i << 1, TypeError, "takes bit-vectors"),
        (lambda: BitVec("z", 0), ValueError, "width"),
        (lambda: api.Extract(8, 0, x), TypeError, "8 > i >= j"),
        (lambda: api.ZeroExt(-1, x), ValueError, "from 0 up"),
        (lambda: Apply("bit", x, indices=[0]), ValueError, "no operator"),
        (lambda: a[r], TypeError, "needs Int"),
        (lambda: i[0], TypeError, "needs an array"),
        (lambda: list(a), TypeError, "not iterable"),
        (lambda: ForAll(i + 1, i > 0), TypeError, "binds variables"),
        (lambda: ForAll(i, i), TypeError, "needs Bool"),
        (lambda: Solver().check().model.eval(ForAll(i, f(i) > 0)), ValueError, "no value"),
    ],
)
def test_mistakes(mistake, error, message):
    with pytest.raises(error, match=message):
        mistake()
