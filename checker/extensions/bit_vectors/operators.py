"""The sort and the meaning of each operator on words, as SMT-LIB has them.

A word of width w is an integer from 0 to 2**w - 1. Each meaning takes w first, and its result is reduced modulo 2**w.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

from checker.errors import Invalid
from checker.operators import BOOL, INT
from checker.rationals import Value, read_integer
from checker.terms import Terms
from proofs_format import limits

Meaning = Callable[..., Value]


def signed(w: int, a: int) -> int:
    """The value in two's complement."""
    return a - (a >> (w - 1) << w)


def truncated(a: int, b: int) -> int:
    """The quotient, rounded toward zero."""
    return (abs(a) // abs(b) if b else -1) * (-1 if (a < 0) != (b < 0) else 1)


def rotated(w: int, a: int, k: int) -> int:
    return a << k % w | a >> (w - k % w)


UNARY: dict[str, Meaning] = {"bvnot": lambda w, a: ~a, "bvneg": lambda w, a: -a}
BINARY: dict[str, Meaning] = {
    "bvand": lambda w, a, b: a & b,
    "bvor": lambda w, a, b: a | b,
    "bvxor": lambda w, a, b: a ^ b,
    "bvnand": lambda w, a, b: ~(a & b),
    "bvnor": lambda w, a, b: ~(a | b),
    "bvxnor": lambda w, a, b: ~(a ^ b),
    "bvadd": lambda w, a, b: a + b,
    "bvsub": lambda w, a, b: a - b,
    "bvmul": lambda w, a, b: a * b,
    "bvudiv": lambda w, a, b: a // b if b else -1,
    "bvurem": lambda w, a, b: a % b if b else a,
    "bvsdiv": lambda w, a, b: truncated(signed(w, a), signed(w, b)),
    "bvsrem": lambda w, a, b: a - b * truncated(signed(w, a), signed(w, b)),
    "bvsmod": lambda w, a, b: signed(w, a) % signed(w, b) if b else a,
    "bvshl": lambda w, a, b: a << min(b, w),
    "bvlshr": lambda w, a, b: a >> min(b, w),
    "bvashr": lambda w, a, b: signed(w, a) >> min(b, w),
    "carry": lambda w, a, b: (a + b) ^ a ^ b,  # in certificates only
    "ext_rotate_left": lambda w, a, b: rotated(w, a, b),
    "ext_rotate_right": lambda w, a, b: rotated(w, a, -b),
}
ORDERS: dict[str, Meaning] = {
    "bvult": lambda w, a, b: a < b,
    "bvule": lambda w, a, b: a <= b,
    "bvugt": lambda w, a, b: a > b,
    "bvuge": lambda w, a, b: a >= b,
    "bvslt": lambda w, a, b: signed(w, a) < signed(w, b),
    "bvsle": lambda w, a, b: signed(w, a) <= signed(w, b),
    "bvsgt": lambda w, a, b: signed(w, a) > signed(w, b),
    "bvsge": lambda w, a, b: signed(w, a) >= signed(w, b),
}
PREDICATES: dict[str, Meaning] = ORDERS | {
    "bvuaddo": lambda w, a, b: a + b >= 1 << w,
    "bvusubo": lambda w, a, b: a - b < 0,
    "bvumulo": lambda w, a, b: a * b >= 1 << w,
    "bvsaddo": lambda w, a, b: not -(1 << w) <= 2 * (signed(w, a) + signed(w, b)) < 1 << w,
    "bvssubo": lambda w, a, b: not -(1 << w) <= 2 * (signed(w, a) - signed(w, b)) < 1 << w,
    "bvsmulo": lambda w, a, b: not -(1 << w) <= 2 * signed(w, a) * signed(w, b) < 1 << w,
    "bvsdivo": lambda w, a, b: b != 0 and 2 * truncated(signed(w, a), signed(w, b)) >= 1 << w,
    "bvumul_noovfl": lambda w, a, b: a * b < 1 << w,
    "bvsmul_noovfl": lambda w, a, b: 2 * signed(w, a) * signed(w, b) < 1 << w,
    "bvsmul_noudfl": lambda w, a, b: 2 * signed(w, a) * signed(w, b) >= -(1 << w),
}


def word_sort(w: int) -> str:
    if not 1 <= w <= limits.WIDTH:
        raise Invalid(f"the width of a bit-vector must be from 1 to the limit of {limits.WIDTH}")
    return f"BitVec:{w}"


def width(sort: str) -> int:
    """The width of a sort, or 0 if it is no sort of words."""
    return int(sort[7:]) if sort.startswith("BitVec:") else 0


def spell(name: str, *indices: int) -> str:
    return ":".join([name, *[str(Decimal(index)) for index in indices]])  # `str` alone refuses long numbers


@lru_cache(4096)
def parse(token: str) -> tuple[str, list[int]]:
    """The name and the indices of an operator. A declared symbol has no name here, since its token holds a space."""
    name, *indices = token.split(":") if re.fullmatch(r"[a-z_]+(:0|:[1-9][0-9]*)*", token) else [""]
    return name, list(map(read_integer, indices))


def literal(terms: Terms, value: int, w: int) -> int:
    word_sort(w)
    return terms.apply(spell("bv", value % (1 << w), w), ())


def value_of(terms: Terms, term: int) -> int | None:
    """The value of a term if it is a literal."""
    name, indices = parse(terms.operators[term])
    return indices[0] if name == "bv" else None


def _word(w: int, meaning: Meaning) -> tuple[str, Meaning]:
    return word_sort(w), lambda model, *values: meaning(*values) % (1 << w)


@lru_cache(4096)
def signature(token: str, sorts: tuple[str, ...]) -> tuple[str, Meaning] | None:
    """The sort and the meaning of an application, or None if the operator takes no such indices and arguments."""
    match *parse(token), [width(sort) or sort for sort in sorts]:
        case "bv", [value, w], [] if value.bit_length() <= w:
            return _word(w, lambda: value)
        case name, [], [int(w)] if name in UNARY:
            return _word(w, lambda a: UNARY[name](w, a))
        case name, [], [int(w), other] if name in BINARY and other == w:
            return _word(w, lambda a, b: BINARY[name](w, a, b))
        case name, [], [int(w), other] if name in PREDICATES and other == w:
            return BOOL, lambda model, a, b: PREDICATES[name](w, a, b)
        case "bvnego", [], [int(w)]:
            return BOOL, lambda model, a: a == 1 << (w - 1)
        case "bvcomp", [], [int(w), other] if other == w:
            return _word(1, lambda a, b: a == b)
        case "bvredor" | "bvredand" as name, [], [int(w)]:
            return _word(1, lambda a: a != 0 if name == "bvredor" else a.bit_count() == w)
        case "concat", [], [int(w), int(lower)]:
            return _word(w + lower, lambda a, b: a << lower | b)
        case "extract", [high, low], [int(w)] if w > high >= low:
            return _word(high - low + 1, lambda a: a >> low)
        case "zero_extend" | "sign_extend" as name, [k], [int(w)]:
            return _word(w + k, lambda a: a if name == "zero_extend" else signed(w, a))
        case "repeat", [k], [int(w)]:
            return _word(w * k, lambda a: a * (((1 << w * k) - 1) // ((1 << w) - 1)))
        case "rotate_left" | "rotate_right" as name, [k], [int(w)]:
            return _word(w, lambda a: rotated(w, a, k if name == "rotate_left" else -k))
        case "int_to_bv", [w], ["Int"]:
            return _word(w, int)
        case "ubv_to_int" | "sbv_to_int" as name, [], [int(w)]:
            return INT, lambda model, a: a if name == "ubv_to_int" else signed(w, a)
        case "bit", [i], [int(w)] if i < w:
            return BOOL, lambda model, a: a >> i & 1 == 1
    return None
