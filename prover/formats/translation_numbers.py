"""Exact numbers, as people write them and as SMT-LIB does.

Digits pass through Decimal, which converts exactly and, unlike int, at any length.
"""

from __future__ import annotations

from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache

from proofs_format import limits

# A decimal is written out as digits on both sides of the point, and must still be a numeral within the limit.
MAX_DIGITS = limits.NUMERAL_DIGITS // 2 - 2
TOO_LARGE = f"this number needs more than the limit of {MAX_DIGITS} digits"
DECIMAL_COMMA = "a comma inside a number is ambiguous: write a decimal point (1.5) and no thousands separator (1500)"


@lru_cache(maxsize=4096)
def read_decimal(text: str) -> Fraction:
    """The value of a well-formed decimal with an optional exponent. Raises OverflowError past the limit."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise OverflowError(TOO_LARGE) from None
    if len(text) + abs(number.adjusted()) > MAX_DIGITS:
        raise OverflowError(TOO_LARGE)
    return Fraction(number)


def infix_number(value: Fraction) -> str:
    """An integer, a decimal where one is exact, and else a fraction."""
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return str(Decimal(numerator))
    places = denominator.bit_length()
    scale, remainder = divmod(10**places, denominator)
    if remainder or places > limits.NUMERAL_DIGITS // 2:
        return f"{Decimal(numerator)}/{Decimal(denominator)}"
    digits = str(Decimal(abs(numerator) * scale)).zfill(places + 1)
    return f"{'-' if numerator < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def smtlib_number(value: Fraction, real: bool) -> str:
    """A term of sort Real, or else of sort Int, for which the value must be integral."""
    text = infix_number(value)
    term = text.removeprefix("-")
    if "/" in term:
        term = "(/ {}.0 {}.0)".format(*term.split("/"))
    elif real and "." not in term:
        term += ".0"
    return f"(- {term})" if text.startswith("-") else term
