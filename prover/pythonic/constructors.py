"""z3py's functions that make expressions. There is one context, so `ctx` is ignored."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from itertools import count
from math import prod
from operator import add, index, mul
from typing import Any

from prover.pythonic.errors import Z3Exception
from prover.pythonic.expressions import (
    ArrayRef,
    Binary,
    BitVecRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    alike,
    apply,
    binary,
    cast,
    lift,
    make,
    operands,
    operator_of,
    value,
)
from prover.pythonic.heads import Head
from prover.pythonic.sorts import BOOLEANS, INTEGERS, REALS, ArraySort, BitVecSort, SortRef, require_sorts

Names = str | Iterable[str]

_FRESH = count()


def Function(name: str | int, *signature: Any) -> FuncDeclRef:
    sorts = require_sorts(tuple(operands(signature)))
    if not isinstance(name, str | int):
        raise Z3Exception(f"a name must be a str or an int, not {type(name).__name__}")
    return FuncDeclRef(Head(name if isinstance(name, str) else f"k!{name}", (), sorts), sorts)


def Const(name: str | int, sort: SortRef) -> Any:
    return make(Function(name, sort)._head)


def Consts(names: Names, sort: SortRef) -> list[Any]:
    return [Const(name, sort) for name in (names.split() if isinstance(names, str) else names)]


def FreshConst(sort: SortRef, prefix: str = "c") -> Any:
    """Return a constant that differs from every other, even one of the same name: its head has an index."""
    number = next(_FRESH)
    return make(Head(f"{prefix}!{number}", (number,), require_sorts((sort,))))


def FreshFunction(*signature: Any) -> FuncDeclRef:
    number, sorts = next(_FRESH), require_sorts(tuple(operands(signature)))
    return FuncDeclRef(Head(f"f!{number}", (number,), sorts), sorts)


def Var(idx: int, sort: SortRef) -> Any:
    return apply("var", indices=(idx, sort))


def Bool(name: str | int, ctx: object = None) -> Any:
    return Const(name, BOOLEANS)


def Bools(names: Names, ctx: object = None) -> list[Any]:
    return Consts(names, BOOLEANS)


def BoolVector(prefix: str, sz: int, ctx: object = None) -> list[Any]:
    return [Bool(f"{prefix}__{number}") for number in range(sz)]


def FreshBool(prefix: str = "b", ctx: object = None) -> Any:
    return FreshConst(BOOLEANS, prefix)


def Int(name: str | int, ctx: object = None) -> Any:
    return Const(name, INTEGERS)


def Ints(names: Names, ctx: object = None) -> list[Any]:
    return Consts(names, INTEGERS)


def IntVector(prefix: str, sz: int, ctx: object = None) -> list[Any]:
    return [Int(f"{prefix}__{number}") for number in range(sz)]


def FreshInt(prefix: str = "x", ctx: object = None) -> Any:
    return FreshConst(INTEGERS, prefix)


def Real(name: str | int, ctx: object = None) -> Any:
    return Const(name, REALS)


def Reals(names: Names, ctx: object = None) -> list[Any]:
    return Consts(names, REALS)


def RealVector(prefix: str, sz: int, ctx: object = None) -> list[Any]:
    return [Real(f"{prefix}__{number}") for number in range(sz)]


def FreshReal(prefix: str = "b", ctx: object = None) -> Any:
    return FreshConst(REALS, prefix)


def BoolVal(val: object, ctx: object = None) -> Any:
    return value(bool(val), BOOLEANS)


def IntVal(val: Any, ctx: object = None) -> Any:
    return cast(INTEGERS, val)


def RealVal(val: Any, ctx: object = None) -> Any:
    return cast(REALS, val)


def Q(a: int, b: int, ctx: object = None) -> Any:
    if not int(b):
        raise Z3Exception("the denominator of a rational number cannot be 0")
    return RealVal(Fraction(int(a), int(b)))


RatVal = Q


def _formulas(arguments: tuple[Any, ...]) -> list[ExprRef]:
    given = arguments[:-1] if arguments and isinstance(arguments[-1], Context) else arguments
    return [cast(BOOLEANS, each) for each in operands(given)]


class Context:
    """All expressions live in one context, so every one of these is as good as any other."""


def main_ctx() -> Context:
    return Context()


def And(*formulas: Any) -> Any:
    return apply("and", *_formulas(formulas))


def Or(*formulas: Any) -> Any:
    return apply("or", *_formulas(formulas))


def Not(a: Any, ctx: object = None) -> Any:
    return apply("not", cast(BOOLEANS, a))


def Implies(a: Any, b: Any, ctx: object = None) -> Any:
    return apply("=>", *_formulas((a, b)))


def Xor(a: Any, b: Any, ctx: object = None) -> Any:
    return apply("xor", *_formulas((a, b)))


def If(a: Any, b: Any, c: Any, ctx: object = None) -> Any:
    return apply("ite", cast(BOOLEANS, a), *alike([b, c]))


def Distinct(*arguments: Any) -> Any:
    return apply("distinct", *alike(operands(arguments)))


def Sum(*arguments: Any) -> Any:
    return _combined("+", operands(arguments))


def Product(*arguments: Any) -> Any:
    return _combined("*", operands(arguments))


def _combined(name: str, given: Any) -> Any:
    """Python's own numbers give a Python number, and formulas count as 0 or 1."""
    if not any(isinstance(each, ExprRef) for each in given):
        return sum(given) if name == "+" else prod(given)
    parts = alike([cast(INTEGERS, each) if isinstance(each, BoolRef) else each for each in given])
    if len(parts) == 1 or isinstance(parts[0], BitVecRef):
        return reduce(add if name == "+" else mul, parts)
    return apply(name, *parts)


def Abs(arg: Any) -> Any:
    return If(arg > 0, arg, -arg)


def _converted(name: str, operand: Any, sort: SortRef) -> Any:
    if lift(operand)._sort is not sort:
        raise Z3Exception(f"expected an expression of sort {sort}, but {operand} is {lift(operand)._sort}")
    return apply(name, lift(operand))


def ToReal(a: Any) -> Any:
    return cast(REALS, a) if isinstance(a, BoolRef) else _converted("to_real", a, INTEGERS)


def ToInt(a: Any) -> Any:
    return _converted("to_int", a, REALS)


def IsInt(a: Any) -> Any:
    return _converted("is_int", a, REALS)


def AtMost(*arguments: Any) -> Any:
    """The last argument is the bound."""
    *formulas, bound = operands(arguments)
    return apply("at-most", *_formulas(tuple(formulas)), indices=(_whole(bound),))


def AtLeast(*arguments: Any) -> Any:
    *formulas, bound = operands(arguments)
    return apply("at-least", *_formulas(tuple(formulas)), indices=(_whole(bound),))


def PbLe(args: Iterable[tuple[Any, int]], k: int, ctx: object = None) -> Any:
    return _weighted("pble", args, k)


def PbGe(args: Iterable[tuple[Any, int]], k: int, ctx: object = None) -> Any:
    return _weighted("pbge", args, k)


def PbEq(args: Iterable[tuple[Any, int]], k: int, ctx: object = None) -> Any:
    return _weighted("pbeq", args, k)


def _weighted(name: str, terms: Iterable[tuple[Any, int]], bound: int) -> Any:
    pairs = [(cast(BOOLEANS, formula), _whole(weight)) for formula, weight in terms]
    formulas, weights = [formula for formula, _ in pairs], [weight for _, weight in pairs]
    if name != "pbeq" and set(weights) == {1}:
        name, weights = "at-most" if name == "pble" else "at-least", []
    return apply(name, *formulas, indices=(_whole(bound), *weights))


def _whole(number: Any, least: int | None = None) -> int:
    if not hasattr(type(number), "__index__") or (least is not None and number < least):
        raise Z3Exception(f"expected a Python int{'' if least is None else f' from {least} up'}, not {number!r}")
    return index(number)


def BitVec(name: str | int, bv: int | SortRef, ctx: object = None) -> Any:
    return Const(name, BitVecSort(bv))


def BitVecs(names: Names, bv: int | SortRef, ctx: object = None) -> list[Any]:
    return Consts(names, BitVecSort(bv))


def BitVecVal(val: Any, bv: int | SortRef, ctx: object = None) -> Any:
    return cast(BitVecSort(bv), val)


def _on_words(name: str) -> Binary:
    return lambda a, b: binary(name, a, b)


ULT, ULE, UGT, UGE = map(_on_words, ("bvult", "bvule", "bvugt", "bvuge"))
UDiv, URem, SRem, LShR = map(_on_words, ("bvudiv", "bvurem", "bvsrem", "bvlshr"))
RotateLeft, RotateRight = map(_on_words, ("ext_rotate_left", "ext_rotate_right"))
BVMulNoUnderflow = _on_words("bvsmul_noudfl")


def Concat(*words: Any) -> Any:
    return reduce(lambda high, low: apply("concat", high, low), map(lift, operands(words)))


def _indexed(name: str, operand: Any, *indices: int) -> Any:
    return apply(name, lift(operand), indices=tuple(_whole(each, 0) for each in indices))


def Extract(high: int, low: int, a: Any) -> Any:
    return _indexed("extract", a, high, low)


def ZeroExt(n: int, a: Any) -> Any:
    return _indexed("zero_extend", a, n)


def SignExt(n: int, a: Any) -> Any:
    return _indexed("sign_extend", a, n)


def RepeatBitVec(n: int, a: Any) -> Any:
    return _indexed("repeat", a, n)


def Int2BV(a: Any, num_bits: int) -> Any:
    return _indexed("int_to_bv", a, num_bits)


def BV2Int(a: Any, is_signed: bool = False) -> Any:
    unsigned = _indexed("ubv_to_int", a)
    return If(a < 0, unsigned - 2 ** a.size(), unsigned) if is_signed else unsigned


def BVRedAnd(a: Any) -> Any:
    return _indexed("bvredand", a)


def BVRedOr(a: Any) -> Any:
    return _indexed("bvredor", a)


def BVAddNoOverflow(a: Any, b: Any, signed: bool) -> Any:
    a, b = alike([a, b])
    if signed:
        return Implies(And(binary("bvslt", 0, a), binary("bvslt", 0, b)), binary("bvslt", 0, a + b))
    return binary("=", Extract(a.size(), a.size(), ZeroExt(1, a) + ZeroExt(1, b)), 0)


def BVAddNoUnderflow(a: Any, b: Any) -> Any:
    a, b = alike([a, b])
    return Implies(And(a < 0, b < 0), a + b < 0)


def BVSubNoOverflow(a: Any, b: Any) -> Any:
    a, b = alike([a, b])
    return Implies(And(a >= 0, b < 0), a - b >= 0)


def BVSubNoUnderflow(a: Any, b: Any, signed: bool) -> Any:
    a, b = alike([a, b])
    return Implies(And(a < 0, b > 0), a - b < 0) if signed else ULE(b, a)


def BVMulNoOverflow(a: Any, b: Any, signed: bool) -> Any:
    return binary("bvsmul_noovfl" if signed else "bvumul_noovfl", a, b)


def BVSDivNoOverflow(a: Any, b: Any) -> Any:
    return Not(binary("bvsdivo", a, b))


def BVSNegNoOverflow(a: Any) -> Any:
    return Not(_indexed("bvnego", a))


def Array(name: str | int, *sorts: SortRef) -> Any:
    return Const(name, ArraySort(*sorts))


def K(dom: SortRef, v: Any) -> Any:
    element = lift(v)
    return apply("const", element, indices=(ArraySort(dom, element._sort),))


def _array(operand: Any) -> ArrayRef:
    if not isinstance(operand, ArrayRef):
        raise Z3Exception(f"expected an array, not {operand!r}")
    return operand


def Select(a: Any, i: Any) -> Any:
    return _array(a)[i]


def Store(a: Any, i: Any, v: Any) -> Any:
    return apply("store", a, cast(_array(a).domain(), i), cast(a.range(), v))


Update = Store


def MultiPattern(*terms: Any) -> Any:
    return apply("pattern", *map(lift, operands(terms)))


def _quantifier(name: str) -> Callable[..., Any]:
    def quantify(
        vs: Any,
        body: Any,
        weight: int = 1,
        qid: str = "",
        skid: str = "",
        patterns: Iterable[Any] = (),
        no_patterns: Iterable[Any] = (),
    ) -> Any:
        """All but `patterns` after the body are advice to z3, and are ignored."""
        variables = list(dict.fromkeys(operands([vs])))
        if not variables or not all(isinstance(v, ExprRef) and len(v._head.signature) == 1 for v in variables):
            raise Z3Exception(f"a quantifier binds at least one constant, such as Int('x'), not {vs!r}")
        triggers = [each if operator_of(each) == "pattern" else MultiPattern(each) for each in patterns]
        return apply(name, *variables, cast(BOOLEANS, body), *triggers, indices=(len(variables),))

    return quantify


ForAll, Exists = _quantifier("forall"), _quantifier("exists")
