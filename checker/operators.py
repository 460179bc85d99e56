"""The built-in operators: which sorts each takes and gives, and what it means, as the SMT-LIB standard has it.

A sort is its certificate token. Int is a subsort of Real. Chained and left-associative abbreviations are expanded by
the reader, so comparisons, `xor` and `div` are binary here.
"""

from __future__ import annotations

from checker.errors import Invalid
from checker.rationals import bounded, product, quotient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

BOOL, INT, REAL = "Bool", "Int", "Real"
ALIKE = "alike"  # as arguments: any one sort. As result: the narrowest sort that holds the arguments
MANY = float("inf")

# operator: fewest arguments, most arguments, sort of the arguments, sort of the result
RANKS = {
    "true": (0, 0, BOOL, BOOL),
    "false": (0, 0, BOOL, BOOL),
    "not": (1, 1, BOOL, BOOL),
    "and": (1, MANY, BOOL, BOOL),
    "or": (1, MANY, BOOL, BOOL),
    "=>": (2, MANY, BOOL, BOOL),
    "xor": (2, 2, BOOL, BOOL),
    "=": (2, 2, ALIKE, BOOL),
    "distinct": (2, MANY, ALIKE, BOOL),
    "ite": (3, 3, ALIKE, ALIKE),  # the condition aside
    "<": (2, 2, REAL, BOOL),
    "<=": (2, 2, REAL, BOOL),
    ">": (2, 2, REAL, BOOL),
    ">=": (2, 2, REAL, BOOL),
    "+": (1, MANY, REAL, ALIKE),
    "-": (1, MANY, REAL, ALIKE),
    "*": (1, MANY, REAL, ALIKE),
    "/": (2, MANY, REAL, REAL),
    "div": (2, 2, INT, INT),
    "mod": (2, 2, INT, INT),
    "abs": (1, 1, REAL, ALIKE),
    "to_real": (1, 1, REAL, REAL),
    "to_int": (1, 1, REAL, INT),
    "is_int": (1, 1, REAL, BOOL),
}

CORE = frozenset(["true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite"])
ARITHMETIC = frozenset(["+", "-", "*", "/", "div", "mod", "abs", "to_real", "to_int"])

MEANINGS: dict[str, Callable[..., Any]] = {
    "true": lambda: True,
    "false": lambda: False,
    "not": lambda a: not a,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "=>": lambda *parts: parts[-1] or not all(parts[:-1]),
    "xor": lambda a, b: a != b,
    "=": lambda a, b: a == b,
    "distinct": lambda *parts: len(set(parts)) == len(parts),
    "ite": lambda condition, a, b: a if condition else b,
    "<": lambda a, b: a < b,
    "<=": lambda a, b: a <= b,
    ">": lambda a, b: a > b,
    ">=": lambda a, b: a >= b,
    "+": lambda *parts: bounded(sum(parts)),
    "-": lambda a, *rest: bounded(a - sum(rest)) if rest else -a,
    "*": lambda *parts: product(parts),
    "/": lambda a, *rest: quotient(a, product(rest)),
    # Euclidean division: a = k * (div a k) + (mod a k), with 0 <= (mod a k) < |k|.
    "div": lambda a, k: (a - a % abs(k)) // k,
    "mod": lambda a, k: a % abs(k),
    "abs": abs,
    "to_real": lambda a: a,
    "to_int": lambda a: a // 1,  # rounds down
    "is_int": lambda a: a % 1 == 0,
}


def fits(sort: str, expected: str) -> bool:
    """Whether a term of this sort may stand where the other is expected."""
    return sort == expected or (sort == INT and expected == REAL)


def result_sort(operator: str, sorts: tuple[str, ...]) -> str:
    """The sort of a built-in operator's application to arguments of these sorts."""
    fewest, most, expected, result = RANKS[operator]
    if not fewest <= len(sorts) <= most:
        raise Invalid(f"{operator} cannot take {len(sorts)} arguments", operator)
    if operator == "ite":
        if sorts[0] != BOOL:
            raise Invalid(f"the condition of ite must be Bool, not {sorts[0]}", operator)
        sorts = sorts[1:]
    if expected == ALIKE:
        expected = REAL if sorts[0] == INT else sorts[0]
    for sort in sorts:
        if not fits(sort, expected):
            raise Invalid(f"{operator} expects {expected} here, not {sort}", operator)
    if result == ALIKE:
        return REAL if REAL in sorts else sorts[0]
    return result
