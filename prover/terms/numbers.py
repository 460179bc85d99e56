"""Exact numbers outside the inner loops: an `int` when integral, and otherwise a `Fraction`.

Most problems need no fraction, and loading their module takes longer than solving a small one.
"""

from __future__ import annotations

from math import gcd, lcm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from fractions import Fraction
    from typing import TypeAlias

Number: TypeAlias = "int | Fraction"

# The interpreter refuses to convert longer digit strings, and lifting that limit would affect the host program.
SAFE_DIGITS = 600


def plain(value: Number) -> Number:
    """The same value, as an `int` if it is one."""
    return value.numerator if value.denominator == 1 else value


def magnitude(value: Number) -> Number:
    """`abs`, whose result the type checker cannot follow through a union."""
    return -value if value < 0 else value


def quotient(dividend: Number, divisor: Number) -> Number:
    if type(dividend) is int and type(divisor) is int and dividend % divisor == 0:
        return dividend // divisor
    import fractions

    return plain(fractions.Fraction(dividend, divisor))


def common_divisor(values: Iterable[Number]) -> Number:
    """The positive number that leaves coprime integers when these are divided by it, or 1 if they are all 0."""
    numbers = list(values)
    return quotient(gcd(*[each.numerator for each in numbers]) or 1, lcm(*[each.denominator for each in numbers]))


def whole_scale(values: Iterable[Number]) -> Number:
    """The positive factor that turns these into coprime integers."""
    return quotient(1, common_divisor(values))


def parse_digits(digits: str) -> int:
    if len(digits) <= SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return parse_digits(digits[:-half]) * scale + parse_digits(digits[-half:])


def parse_number(text: str) -> Number:
    """The inverse of `format_number`."""
    numerator, _, denominator = text.removeprefix("-").partition("/")
    return quotient(parse_digits(numerator) * (-1 if text[0] == "-" else 1), parse_digits(denominator or "1"))


def format_number(value: Number) -> str:
    """As `-3` or `7/2`, whatever the size."""
    if value.denominator != 1:
        return f"{format_number(value.numerator)}/{format_number(value.denominator)}"
    whole = value.numerator
    if whole.bit_length() <= 3 * SAFE_DIGITS:
        return str(whole)
    half = whole.bit_length() * 3 // 20
    high, low = divmod(abs(whole), 10**half)
    return "-" * (whole < 0) + format_number(high) + format_number(low).zfill(half)


def format_word(value: int, width: int) -> str:
    """Spell a bit-vector in hexadecimal and decimal, and as signed if that differs: `0xfe (254, signed -2)`."""
    other = f", signed {format_number(value - (1 << width))}" if width > 1 and value >> (width - 1) else ""
    return f"0x{value:0{(width + 3) // 4}x} ({format_number(value)}{other})"
