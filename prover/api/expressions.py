"""Expressions and their operators. An expression is immutable and belongs to no solver.

Every expression is well sorted and linear from the moment it is made, so a mistake is reported where it is written.
Where Int meets Real, the Int side is converted explicitly, which keeps the translation within standard SMT-LIB.
"""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, NoReturn, TypeAlias

from prover.terms import operators as op
from prover.terms.numbers import Number, plain

Operand: TypeAlias = "Expression | bool | int | Fraction | Decimal"


class Sort(NamedTuple):
    """Bool, Int, Real or a declared sort. Sorts are equal if their names are."""

    name: str

    def __repr__(self) -> str:
        return self.name


BOOL, INT, REAL = Sort("Bool"), Sort("Int"), Sort("Real")


class Symbol(NamedTuple):
    """A variable or a function. Symbols are equal if their names and sorts are."""

    name: str
    parameters: tuple[Sort, ...]
    result: Sort


class Expression:
    """A formula, a number, or an element of a declared sort."""

    __slots__ = ("_arguments", "_operator", "_sort", "_symbol", "_value")

    def __init__(
        self,
        operator: int,
        sort: Sort,
        arguments: tuple[Expression, ...] = (),
        symbol: Symbol | None = None,
        value: Number | None = None,
    ) -> None:
        self._operator = operator
        self._sort = sort
        self._arguments = arguments
        self._symbol = symbol
        self._value = value  # of arithmetic on numbers alone

    def sort(self) -> Sort:
        return self._sort

    def __repr__(self) -> str:
        from prover.api.translation import Translator

        return Translator().text(self)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an expression has no Python truth value: use And, Or, Not and If in place of and, or, not and if, "
            "and write a <= x <= b as And(a <= x, x <= b)"
        )

    __hash__ = object.__hash__  # by identity, so that expressions can be keys although `==` builds a formula

    def __copy__(self) -> Expression:
        return self

    def __deepcopy__(self, _: object) -> Expression:
        return self

    def __eq__(self, other: Operand) -> Expression:  # type: ignore[override]
        return Expression(op.EQUAL, BOOL, alike("==", (self, other)))

    def __ne__(self, other: Operand) -> Expression:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: Operand) -> Expression:
        return Expression(op.LESS, BOOL, numeric("<", (self, other)))

    def __le__(self, other: Operand) -> Expression:
        return Expression(op.LESS_EQUAL, BOOL, numeric("<=", (self, other)))

    def __gt__(self, other: Operand) -> Expression:
        return Expression(op.GREATER, BOOL, numeric(">", (self, other)))

    def __ge__(self, other: Operand) -> Expression:
        return Expression(op.GREATER_EQUAL, BOOL, numeric(">=", (self, other)))

    def __invert__(self) -> Expression:
        return connective(op.NOT, (self,))

    def __and__(self, other: Operand) -> Expression:
        return connective(op.AND, (self, other))

    def __rand__(self, other: Operand) -> Expression:
        return connective(op.AND, (other, self))

    def __or__(self, other: Operand) -> Expression:
        return connective(op.OR, (self, other))

    def __ror__(self, other: Operand) -> Expression:
        return connective(op.OR, (other, self))

    def __xor__(self, other: Operand) -> Expression:
        return connective(op.XOR, (self, other))

    def __rxor__(self, other: Operand) -> Expression:
        return connective(op.XOR, (other, self))

    def __pos__(self) -> Expression:
        return numeric("+", (self,))[0]

    def __neg__(self) -> Expression:
        return arithmetic(op.SUBTRACT, (self,))

    def __abs__(self) -> Expression:
        if self._sort == INT:
            return arithmetic(op.ABS, (self,))
        return Expression(op.ITE, REAL, (self < 0, -self, self))  # the standard has no `abs` on Real

    def __add__(self, other: Operand) -> Expression:
        return arithmetic(op.ADD, (self, other))

    def __radd__(self, other: Operand) -> Expression:
        return arithmetic(op.ADD, (other, self))

    def __sub__(self, other: Operand) -> Expression:
        return arithmetic(op.SUBTRACT, (self, other))

    def __rsub__(self, other: Operand) -> Expression:
        return arithmetic(op.SUBTRACT, (other, self))

    def __mul__(self, other: Operand) -> Expression:
        return arithmetic(op.MULTIPLY, (self, other))

    def __rmul__(self, other: Operand) -> Expression:
        return arithmetic(op.MULTIPLY, (other, self))

    def __truediv__(self, other: Operand) -> Expression:
        return _quotient(self, other)

    def __rtruediv__(self, other: Operand) -> Expression:
        return _quotient(other, self)

    def __floordiv__(self, other: Operand) -> Expression:
        """Rounds down, as Python does. SMT-LIB's `div` does that only for a positive divisor."""
        return _rounded_down(op.DIV, "//", self, other)

    def __rfloordiv__(self, other: Operand) -> Expression:
        return _rounded_down(op.DIV, "//", other, self)

    def __mod__(self, other: Operand) -> Expression:
        """Has the sign of the divisor, as in Python."""
        return _rounded_down(op.MOD, "%", self, other)

    def __rmod__(self, other: Operand) -> Expression:
        return _rounded_down(op.MOD, "%", other, self)


def lift(operand: object) -> Expression:
    """The expression for a Python value, exactly."""
    if isinstance(operand, Expression):
        return operand
    if isinstance(operand, bool):
        return Expression(op.TRUE if operand else op.FALSE, BOOL)
    if isinstance(operand, numbers.Integral):
        return Expression(op.NUMBER, INT, value=int(operand))
    if isinstance(operand, Fraction | Decimal):
        return Expression(op.NUMBER, REAL, value=plain(Fraction(operand)))
    if isinstance(operand, float):
        raise TypeError(f"a float may have been rounded already: write Fraction('{operand}') or RealVal('{operand}')")
    raise TypeError(f"expected an expression, a bool, an int or a Fraction, not {type(operand).__name__}")


def of_sort(sort: Sort, operand: object, context: str) -> Expression:
    """The operand, which must have this sort, or be an Int where a Real is wanted."""
    expression = lift(operand)
    if expression._sort == sort:
        return expression
    if (expression._sort, sort) != (INT, REAL):
        raise TypeError(f"{context} needs {sort}, not {expression._sort}")
    if expression._value is not None:
        return Expression(op.NUMBER, REAL, value=expression._value)
    return Expression(op.TO_REAL, REAL, (expression,))


def alike(context: str, operands: Sequence[object]) -> tuple[Expression, ...]:
    """The operands in one sort."""
    expressions = [lift(operand) for operand in operands]
    sorts = [expression._sort for expression in expressions]
    common = REAL if sorts[0] == INT and REAL in sorts else sorts[0]
    return tuple([of_sort(common, expression, context) for expression in expressions])


def numeric(context: str, operands: Sequence[object]) -> tuple[Expression, ...]:
    expressions = [lift(operand) for operand in operands]
    for expression in expressions:
        if expression._sort not in (INT, REAL):
            advice = ": to count a formula, write If(formula, 1, 0)" * (expression._sort == BOOL)
            raise TypeError(f"{context} needs numbers, not {expression._sort}{advice}")
    return alike(context, expressions)


def connective(operator: int, operands: Sequence[object]) -> Expression:
    return Expression(operator, BOOL, tuple([of_sort(BOOL, operand, op.NAMES[operator]) for operand in operands]))


def arithmetic(operator: int, operands: Sequence[object]) -> Expression:
    arguments = numeric(op.NAMES[operator], operands)
    values = [argument._value for argument in arguments if argument._value is not None]
    value = op.calculate(operator, values) if len(values) == len(arguments) else None
    return Expression(operator, INT if operator == op.TO_INT else arguments[0]._sort, arguments, value=value)


def _quotient(dividend: Operand, divisor: Operand) -> Expression:
    arguments = numeric("/", (dividend, divisor))
    _refuse_zero(arguments[1])
    if arguments[0]._sort == INT:
        raise TypeError(
            "x / k on integers is ambiguous: write x // k to round down, or ToReal(x) / k for the exact value"
        )
    return arithmetic(op.DIVIDE, arguments)


def _rounded_down(operator: int, context: str, left: Operand, right: Operand) -> Expression:
    dividend, divisor = of_sort(INT, left, context), of_sort(INT, right, context)
    _refuse_zero(divisor)
    value = divisor._value
    if value is not None and value > 0:
        return arithmetic(operator, (dividend, value))
    mirrored = arithmetic(operator, (-dividend, -divisor if value is None else -value))
    mirrored = -mirrored if operator == op.MOD else mirrored
    if value is not None:
        return mirrored
    return Expression(op.ITE, INT, (divisor < 0, mirrored, arithmetic(operator, (dividend, divisor))))


def _refuse_zero(divisor: Expression) -> None:
    if divisor._value == 0:
        raise ZeroDivisionError("division by zero")
