"""Exact numbers of bounded size. A whole number is always an `int`, so `fractions` is loaded only when needed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from math import lcm

from checker.errors import Invalid
from proofs_format import limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fractions import Fraction
    from typing import Any, TypeAlias

Number: TypeAlias = "int | Fraction"
Value: TypeAlias = "Any"  # a truth value, a number, or whatever an extension gives
SHORT = 640  # digits; `int` may be set to refuse longer strings


def bounded(value: Number) -> Number:
    """The same number, as an `int` if it is whole. Repeated squaring would otherwise fill the memory."""
    numerator, denominator = value.numerator, value.denominator
    if numerator.bit_length() > limits.NUMBER_BITS or denominator.bit_length() > limits.NUMBER_BITS:
        raise Invalid(f"a number is past the limit of {limits.NUMBER_BITS} bits")
    return numerator if denominator == 1 else value


def product(factors: Iterable[Number]) -> Number:
    return reduce(lambda a, b: bounded(a * b), [1, *factors])


def total(parts: Sequence[Number]) -> Number:
    """Denominators multiply up as fractions are added, so each partial sum is bounded. Integers need no such care."""
    return bounded(sum(parts)) if set(map(type, parts)) <= {int} else reduce(lambda a, b: bounded(a + b), parts)


def common_multiple(numbers: Iterable[int]) -> int:
    multiple = 1
    for number in numbers:
        multiple = bounded(lcm(multiple, number)).numerator if multiple % number else multiple
    return multiple


def quotient(dividend: Number, divisor: Number) -> Number:
    if dividend % divisor == 0:
        return bounded(dividend // divisor)
    from fractions import Fraction

    return bounded(Fraction(dividend, divisor))


def read_integer(text: str) -> int:
    """Decimal digits, with an optional minus sign."""
    digits = text.removeprefix("-")
    if not (digits.isascii() and digits.isdigit()):
        raise Invalid(f"expected an integer, found {text!r}", text)
    if len(digits) <= SHORT:
        return int(text)
    if len(digits) > limits.NUMERAL_DIGITS:
        raise Invalid(f"a numeral is past the limit of {limits.NUMERAL_DIGITS} digits", text)
    from decimal import Decimal

    return int(Decimal(text))  # exact


def read_rational(text: str) -> Number:
    """A number as certificates write it: `P` or `P/D`."""
    numerator, slash, rest = text.partition("/")
    denominator = read_integer(rest) if slash else 1
    if denominator <= 0:
        raise Invalid("a denominator must be positive")
    return quotient(read_integer(numerator), denominator)
