"""Exact numbers, as people write them and as SMT-LIB does."""

from __future__ import annotations

from functools import lru_cache

from proofs_format import limits
from prover.terms.numbers import Number, format_number, parse_digits, quotient

# A decimal is written out as digits on both sides of the point, and must still be a numeral within the limit.
MAX_DIGITS = limits.NUMERAL_DIGITS // 2 - 2
TOO_LARGE = f"this number needs more than the limit of {MAX_DIGITS} digits"
DECIMAL_COMMA = "a comma inside a number is ambiguous: write a decimal point (1.5) and no thousands separator (1500)"


@lru_cache(maxsize=4096)
def read_decimal(text: str) -> Number:
    """The value of a well-formed decimal with an optional sign and exponent. Raises OverflowError past the limit."""
    mantissa, _, power = text.lower().partition("e")
    whole, _, decimals = mantissa.lstrip("+-").partition(".")
    if len(text) > MAX_DIGITS:
        raise OverflowError(TOO_LARGE)
    digits = (whole + decimals).lstrip("0") or "0"
    exponent = _signed(power) * parse_digits(power.lstrip("+-") or "0") - len(decimals)
    if len(text) + abs(exponent + len(digits) - 1) > MAX_DIGITS:
        raise OverflowError(TOO_LARGE)
    return quotient(_signed(mantissa) * parse_digits(digits) * 10 ** max(exponent, 0), 10 ** max(-exponent, 0))


def _signed(text: str) -> int:
    return -1 if text.startswith("-") else 1


def infix_number(value: Number) -> str:
    """An integer, a decimal where one is exact, and else a fraction."""
    numerator, denominator = value.numerator, value.denominator
    places = denominator.bit_length()
    scale, remainder = divmod(10**places, denominator)
    if denominator == 1 or remainder or places > limits.NUMERAL_DIGITS // 2:
        return format_number(value)
    digits = format_number(abs(numerator) * scale).zfill(places + 1)
    return f"{'-' if numerator < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def smtlib_number(value: Number, real: bool) -> str:
    """A term of sort Real, or else of sort Int, for which the value must be integral."""
    text = infix_number(value)
    term = text.removeprefix("-")
    if "/" in term:
        term = "(/ {}.0 {}.0)".format(*term.split("/"))
    elif real and "." not in term:
        term += ".0"
    return f"(- {term})" if text.startswith("-") else term
