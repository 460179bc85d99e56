"""What the gate may ask of a verified optimum: comparisons with numbers, such as `<= 120`."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

RELATIONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt, "=": operator.eq}
CONDITION = re.compile(r"\s*(<=|>=|<|>|=|)\s*([-+]?[0-9]+(?:/0*[1-9][0-9]*|(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,3})?))\s*")
HOW_TO_BOUND = "a number, or a comparison with one such as '<= 120' or '> 7/2'"


def is_condition(value: object) -> bool:
    return type(value) in (str, int, float) and CONDITION.fullmatch(str(value)) is not None


def unmet(conditions: Sequence[object], optimum: str) -> list[str]:
    """Return the conditions that an optimum fails, which is given as the checker spells it."""
    parts = [match.groups() for match in (CONDITION.fullmatch(str(each)) for each in conditions) if match]
    failed = [(sign, limit) for sign, limit in parts if not RELATIONS[sign or "="](_number(optimum), _number(limit))]
    return [f"{sign or '='} {limit}" for sign, limit in failed]


def _number(text: str) -> Fraction:
    numerator, _, denominator = text.partition("/")
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator or 1))  # of any length, which `int` refuses
