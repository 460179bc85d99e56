"""Variables, values, functions and connectives, under the names that z3py gives them."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import add

from prover.api.expressions import Expression, Operand, alike, arithmetic, connective, lift, numeric, of_sort
from prover.api.sorts import BOOL, INT, REAL, Sort, Symbol
from prover.terms import operators as op


def BoolSort() -> Sort:
    return BOOL


def IntSort() -> Sort:
    return INT


def RealSort() -> Sort:
    return REAL


def DeclareSort(name: str) -> Sort:
    """A sort of which nothing is known but that it is not empty."""
    if Sort(valid_name(name)) in (BOOL, INT, REAL):
        raise ValueError(f"the sort {name} is built in")
    return Sort(name)


class Function:
    """An uninterpreted function: `Function("f", IntSort(), BoolSort())` maps Int to Bool."""

    __slots__ = ("_symbol",)

    def __init__(self, name: str, *sorts: Sort) -> None:
        if not sorts or not all(isinstance(sort, Sort) for sort in sorts):
            raise TypeError("expected sorts such as IntSort(): those of the arguments, and then that of the result")
        self._symbol = Symbol(valid_name(name), sorts[:-1], sorts[-1])

    def __call__(self, *arguments: Operand) -> Expression:
        name, parameters, result = self._symbol
        if len(arguments) != len(parameters):
            raise TypeError(
                f"{name} takes {len(parameters)} argument{'s' * (len(parameters) != 1)}, not {len(arguments)}"
            )
        converted = [of_sort(sort, argument, name) for sort, argument in zip(parameters, arguments, strict=True)]
        return Expression(op.APPLY, result, tuple(converted), self._symbol)

    def __repr__(self) -> str:
        return self._symbol.name


def Const(name: str, sort: Sort) -> Expression:
    """A variable. Two that have the same name and sort are the same variable."""
    return Function(name, sort)()


def Consts(names: str | Iterable[str], sort: Sort) -> list[Expression]:
    """A variable for each name. In a string, blanks or commas separate the names."""
    return [Const(name, sort) for name in (names.replace(",", " ").split() if isinstance(names, str) else names)]


def Bool(name: str) -> Expression:
    return Const(name, BOOL)


def Bools(names: str | Iterable[str]) -> list[Expression]:
    return Consts(names, BOOL)


def Int(name: str) -> Expression:
    return Const(name, INT)


def Ints(names: str | Iterable[str]) -> list[Expression]:
    return Consts(names, INT)


def Real(name: str) -> Expression:
    return Const(name, REAL)


def Reals(names: str | Iterable[str]) -> list[Expression]:
    return Consts(names, REAL)


def BoolVal(value: bool) -> Expression:
    return of_sort(BOOL, value, "BoolVal")


def IntVal(value: int | str) -> Expression:
    return of_sort(INT, int(value) if isinstance(value, str) else value, "IntVal")


def RealVal(value: int | Fraction | Decimal | str) -> Expression:
    """A string such as `"0.1"` or `"1/3"` is read exactly."""
    return of_sort(REAL, Fraction(value) if isinstance(value, str) else value, "RealVal")


def Not(formula: Operand) -> Expression:
    return connective(op.NOT, (formula,))


def And(*formulas: Operand | Iterable[Operand]) -> Expression:
    return _junction(op.AND, flatten(formulas))


def Or(*formulas: Operand | Iterable[Operand]) -> Expression:
    return _junction(op.OR, flatten(formulas))


def Implies(premise: Operand, conclusion: Operand) -> Expression:
    return connective(op.IMPLIES, (premise, conclusion))


def Xor(left: Operand, right: Operand) -> Expression:
    return connective(op.XOR, (left, right))


def If(condition: Operand, then: Operand, otherwise: Operand) -> Expression:
    branches = alike("If", (then, otherwise))
    return Expression(op.ITE, branches[0].sort(), (of_sort(BOOL, condition, "the condition of If"), *branches))


def Distinct(*operands: Operand | Iterable[Operand]) -> Expression:
    expressions = flatten(operands)
    return Expression(op.DISTINCT, BOOL, alike("Distinct", expressions)) if len(expressions) > 1 else lift(True)


def Sum(*operands: Operand | Iterable[Operand]) -> Expression:
    expressions = flatten(operands) or [lift(0)]
    if any(expression._sort.indices for expression in expressions):
        return reduce(add, alike("Sum", expressions))
    return arithmetic(op.ADD, expressions) if len(expressions) > 1 else +expressions[0]


def Abs(number: Operand) -> Expression:
    return abs(numeric("Abs", (number,))[0])


def ToReal(number: Operand) -> Expression:
    return of_sort(REAL, number, "ToReal")


def ToInt(number: Operand) -> Expression:
    """The greatest integer that is not above the number."""
    return arithmetic(op.TO_INT, (of_sort(REAL, number, "ToInt"),))


def IsInt(number: Operand) -> Expression:
    return Expression(op.IS_INT, BOOL, (of_sort(REAL, number, "IsInt"),))


def flatten(operands: Iterable[Operand | Iterable[Operand]]) -> list[Expression]:
    """Operands may be given one by one, or in lists and generators."""
    expressions: list[Expression] = []
    for operand in operands:
        if isinstance(operand, Iterable) and not isinstance(operand, str):
            expressions += map(lift, operand)
        else:
            expressions.append(lift(operand))
    return expressions


def valid_name(name: str) -> str:
    if not isinstance(name, str):
        raise TypeError(f"a name must be a str, not {type(name).__name__}")
    if not name or not name.isprintable() or "|" in name or "\\" in name:
        raise ValueError(f"a name must be printable, not empty, and free of | and \\, unlike {name!r}")
    return name


def _junction(operator: int, formulas: list[Expression]) -> Expression:
    if len(formulas) > 1:
        return connective(operator, formulas)
    return of_sort(BOOL, formulas[0] if formulas else operator == op.AND, op.NAMES[operator])
