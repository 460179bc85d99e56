"""Expressions and their operators. An expression is immutable and belongs to no solver.

Every expression is well sorted from the moment it is made, so a mistake is reported where it is written.
Where Int meets Real, the Int side is converted explicitly, which keeps the translation within standard SMT-LIB.
"""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NoReturn, TypeAlias

from prover.api.sorts import BOOL, INT, REAL, Sort, Symbol
from prover.api.translation import Translator
from prover.terms import operators as op
from prover.terms.numbers import Number, format_number, plain

Operand: TypeAlias = "Expression | bool | int | Fraction | Decimal"


# What Python's operators mean on words, and what to write for those that would have to guess at a sign.
ON_WORDS = {
    op.NOT: "bvnot",
    op.AND: "bvand",
    op.OR: "bvor",
    op.XOR: "bvxor",
    op.ADD: "bvadd",
    op.SUBTRACT: "bvsub",
    op.MULTIPLY: "bvmul",
}
UNSIGNED_OR_SIGNED = {
    "<": "ULT or SLT",
    "<=": "ULE or SLE",
    ">": "UGT or SGT",
    ">=": "UGE or SGE",
    "/": "UDiv or SDiv",
    "//": "UDiv or SDiv",
    "%": "URem or SRem",
    ">>": "LShR or AShR",
}


class Expression:
    """A formula, a number, a word, an array, or an element of a declared sort."""

    __slots__ = ("_arguments", "_indices", "_operator", "_sort", "_symbol", "_value")

    def __init__(
        self,
        operator: int,
        sort: Sort,
        arguments: tuple[Expression, ...] = (),
        symbol: Symbol | None = None,
        value: Number | None = None,
        indices: tuple[Any, ...] = (),
    ) -> None:
        self._operator = operator
        self._sort = sort
        self._arguments = arguments
        self._symbol = symbol
        self._value = value  # of arithmetic on numbers alone
        self._indices = indices  # of the operator; for a quantifier, its variables' symbols and its patterns' lengths

    def sort(self) -> Sort:
        return self._sort

    def __repr__(self) -> str:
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
        return _comparison(op.LESS, self, other)

    def __le__(self, other: Operand) -> Expression:
        return _comparison(op.LESS_EQUAL, self, other)

    def __gt__(self, other: Operand) -> Expression:
        return _comparison(op.GREATER, self, other)

    def __ge__(self, other: Operand) -> Expression:
        return _comparison(op.GREATER_EQUAL, self, other)

    def __invert__(self) -> Expression:
        return _overloaded(op.NOT, (self,))

    def __and__(self, other: Operand) -> Expression:
        return _overloaded(op.AND, (self, other))

    def __rand__(self, other: Operand) -> Expression:
        return _overloaded(op.AND, (other, self))

    def __or__(self, other: Operand) -> Expression:
        return _overloaded(op.OR, (self, other))

    def __ror__(self, other: Operand) -> Expression:
        return _overloaded(op.OR, (other, self))

    def __xor__(self, other: Operand) -> Expression:
        return _overloaded(op.XOR, (self, other))

    def __rxor__(self, other: Operand) -> Expression:
        return _overloaded(op.XOR, (other, self))

    def __pos__(self) -> Expression:
        return self if self._sort.indices else numeric("+", (self,))[0]

    def __neg__(self) -> Expression:
        return application("bvneg", (self,)) if self._sort.indices else arithmetic(op.SUBTRACT, (self,))

    def __abs__(self) -> Expression:
        if self._sort == INT:
            return arithmetic(op.ABS, (self,))
        numeric("abs", (self,))
        return Expression(op.ITE, REAL, (self < 0, -self, self))  # the standard has no `abs` on Real

    def __add__(self, other: Operand) -> Expression:
        return _overloaded(op.ADD, (self, other))

    def __radd__(self, other: Operand) -> Expression:
        return _overloaded(op.ADD, (other, self))

    def __sub__(self, other: Operand) -> Expression:
        return _overloaded(op.SUBTRACT, (self, other))

    def __rsub__(self, other: Operand) -> Expression:
        return _overloaded(op.SUBTRACT, (other, self))

    def __mul__(self, other: Operand) -> Expression:
        return _overloaded(op.MULTIPLY, (self, other))

    def __rmul__(self, other: Operand) -> Expression:
        return _overloaded(op.MULTIPLY, (other, self))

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

    def __lshift__(self, other: Operand) -> Expression:
        return application("bvshl", alike("<<", (self, other)))

    def __rlshift__(self, other: Operand) -> Expression:
        return application("bvshl", alike("<<", (other, self)))

    def __rshift__(self, other: Operand) -> NoReturn:
        _refuse_words(">>", self, other)
        raise TypeError(f">> needs bit-vectors, not {self._sort}")

    __rrshift__ = __rshift__

    def __getitem__(self, index: Operand) -> Expression:
        return application("select", (self, of_sort(array_parts(self, "indexing")[0], index, "the index")))

    __iter__ = None  # or else Python would try the indices 0, 1, 2 and so on for ever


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
    """The operand, which must have this sort, or be an Int where a Real is wanted, or an integer for a word."""
    expression = lift(operand)
    if expression._sort == sort:
        return expression
    if sort.indices and expression._sort == INT and expression._value is not None:
        return _word(int(expression._value), sort)
    if (expression._sort, sort) != (INT, REAL):
        raise TypeError(f"{context} needs {sort}, not {expression._sort}")
    if expression._value is not None:
        return Expression(op.NUMBER, REAL, value=expression._value)
    return Expression(op.TO_REAL, REAL, (expression,))


def alike(context: str, operands: Sequence[object]) -> tuple[Expression, ...]:
    """The operands in one sort."""
    expressions = [lift(operand) for operand in operands]
    sorts = [expression._sort for expression in expressions]
    common = next((sort for sort in sorts if sort == REAL or sort.indices), INT) if sorts[0] == INT else sorts[0]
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


def application(name: str, arguments: tuple[Expression, ...], indices: tuple[Any, ...] = ()) -> Expression:
    """Apply the built-in operator of this name. The table of operators checks the sorts."""
    operator, sort = signature(name, tuple([argument._sort for argument in arguments]), indices)
    return Expression(operator, sort, arguments, indices=indices)


@lru_cache(maxsize=4096)
def signature(name: str, sorts: tuple[Sort, ...], indices: tuple[Any, ...]) -> tuple[int, Sort]:
    """Return the number of an operator, and the sort of its result on arguments of these sorts."""
    operator = op.find_operator(name)
    return operator, Translator().result_sort(operator, sorts, indices)


def array_parts(array: Expression, context: str) -> tuple[Sort, ...]:
    """Return the sorts of an array's indices and elements."""
    if not array._sort.arguments:
        raise TypeError(f"{context} needs an array, not {array._sort}")
    return array._sort.arguments


def _word(value: int, sort: Sort) -> Expression:
    (width,) = sort.indices
    if not -(1 << width - 1) <= value < 1 << width:
        raise ValueError(f"{format_number(value)} does not fit in {width} bit{'s' * (width != 1)}")
    return Expression(op.find_operator("bv"), sort, indices=(value % (1 << width), width))


def _overloaded(operator: int, operands: Sequence[Operand]) -> Expression:
    """Apply a connective or an arithmetic operator, or its namesake if an operand is a word."""
    if _has_word(operands):
        return application(ON_WORDS[operator], alike(op.NAMES[operator], operands))
    return (arithmetic if operator in op.LINEAR else connective)(operator, operands)


def _has_word(operands: Sequence[Operand]) -> bool:
    return any(isinstance(operand, Expression) and operand._sort.indices for operand in operands)


def _refuse_words(context: str, *operands: Operand) -> None:
    if _has_word(operands):
        raise TypeError(f"{context} on bit-vectors could be unsigned or signed: write {UNSIGNED_OR_SIGNED[context]}")


def _comparison(operator: int, left: Operand, right: Operand) -> Expression:
    _refuse_words(op.NAMES[operator], left, right)
    return Expression(operator, BOOL, numeric(op.NAMES[operator], (left, right)))


def _quotient(dividend: Operand, divisor: Operand) -> Expression:
    _refuse_words("/", dividend, divisor)
    arguments = numeric("/", (dividend, divisor))
    _refuse_zero(arguments[1])
    if arguments[0]._sort == INT:
        raise TypeError(
            "x / k on integers is ambiguous: write x // k to round down, or ToReal(x) / k for the exact value"
        )
    return arithmetic(op.DIVIDE, arguments)


def _rounded_down(operator: int, context: str, left: Operand, right: Operand) -> Expression:
    _refuse_words(context, left, right)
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
