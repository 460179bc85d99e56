"""The built-in operators: which sorts each takes and gives, and what it means, as the SMT-LIB standard has it.

A sort is its certificate token. Int is a subsort of Real. Chained and left-associative abbreviations are expanded by
the reader, so comparisons, `xor` and `div` are binary here.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

from checker.errors import Invalid
from checker.rationals import Number, bounded, product, quotient, total

BOOL, INT, REAL = "Bool", "Int", "Real"
ALIKE = "alike"  # as arguments: any one sort. As result: the narrowest sort that holds the arguments
MANY = float("inf")

# For each operator: fewest arguments, most arguments, sort of the arguments, sort of the result, and meaning.
OPERATORS: dict[str, tuple[int, float, str, str, Callable[..., Number]]] = {
    "true": (0, 0, BOOL, BOOL, lambda: True),
    "false": (0, 0, BOOL, BOOL, lambda: False),
    "not": (1, 1, BOOL, BOOL, lambda a: not a),
    "and": (1, MANY, BOOL, BOOL, lambda *parts: all(parts)),
    "or": (1, MANY, BOOL, BOOL, lambda *parts: any(parts)),
    "=>": (2, MANY, BOOL, BOOL, lambda *parts: parts[-1] or not all(parts[:-1])),
    "xor": (2, 2, BOOL, BOOL, lambda a, b: a != b),
    "=": (2, 2, ALIKE, BOOL, lambda a, b: a == b),
    "distinct": (2, MANY, ALIKE, BOOL, lambda *parts: len(set(parts)) == len(parts)),
    "ite": (3, 3, ALIKE, ALIKE, lambda condition, a, b: a if condition else b),  # the condition is Bool
    "<": (2, 2, REAL, BOOL, lambda a, b: a < b),
    "<=": (2, 2, REAL, BOOL, lambda a, b: a <= b),
    ">": (2, 2, REAL, BOOL, lambda a, b: a > b),
    ">=": (2, 2, REAL, BOOL, lambda a, b: a >= b),
    "+": (1, MANY, REAL, ALIKE, lambda *parts: total(parts)),
    "-": (1, MANY, REAL, ALIKE, lambda a, *rest: bounded(a - total(rest)) if rest else -a),
    "*": (1, MANY, REAL, ALIKE, lambda *parts: product(parts)),
    "/": (2, MANY, REAL, REAL, lambda a, *rest: quotient(a, product(rest))),
    # Euclidean division: a = k * (div a k) + (mod a k), with 0 <= (mod a k) < |k|.
    "div": (2, 2, INT, INT, lambda a, k: (a - a % abs(k)) // k),
    "mod": (2, 2, INT, INT, lambda a, k: a % abs(k)),
    "abs": (1, 1, REAL, ALIKE, lambda a: abs(a)),
    "to_real": (1, 1, REAL, REAL, lambda a: a),
    "to_int": (1, 1, REAL, INT, lambda a: a // 1),  # rounds down
    "is_int": (1, 1, REAL, BOOL, lambda a: a % 1 == 0),
}
MEANINGS = {operator: meaning for operator, (*_, meaning) in OPERATORS.items()}
CORE = frozenset(["true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite"])
ARITHMETIC = frozenset(["+", "-", "*", "/", "div", "mod", "abs", "to_real", "to_int"])


def fits(sort: str, expected: str) -> bool:
    """Whether a term of this sort may stand where the other is expected."""
    return sort == expected or (sort == INT and expected == REAL)


def check_arguments(name: str, sorts: Sequence[str], expected: Sequence[str]) -> None:
    """Refuse arguments that a declared or defined function does not take."""
    if len(sorts) != len(expected) or not all(map(fits, sorts, expected)):
        raise Invalid(f"{name} expects ({' '.join(expected)}), not ({' '.join(sorts)})", name)


@lru_cache(4096)
def result_sort(operator: str, sorts: tuple[str, ...]) -> str:
    """The sort of a built-in operator or a declared symbol, applied to arguments of these sorts."""
    if operator not in OPERATORS:
        name, result, *parameters = operator.split(" ")
        check_arguments(name, sorts, parameters)
        return result
    fewest, most, expected, result, _ = OPERATORS[operator]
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
    if result != ALIKE:
        return result
    return REAL if REAL in sorts else sorts[0]
