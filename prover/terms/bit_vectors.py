"""The sorts and operators of bit-vectors, or *words*. The value of a word of width w is an integer below 2**w."""

from __future__ import annotations

from collections.abc import Callable

from proofs_format import limits
from prover.terms import words as bv
from prover.terms.numbers import format_word, parse_digits
from prover.terms.operators import INTERNAL, LEFT_ASSOCIATIVE, Operator
from prover.terms.symbols import BOOL, INT, KINDS, IllFormed, Sort, SortKind, Value
from prover.terms.table import Term, Terms

Indices = tuple[int, ...]
Arguments = tuple[Term, ...]

WORDS = "prover.encoding.bit_vectors.plugin:BitVectorPlugin"

OTHER_SPELLINGS = 160  # the first of their numbers


class WordKind(SortKind):
    indices = 1
    theory = WORDS

    def check(self, sort: Sort) -> None:
        _check_width(sort.indices[0])

    def literal(self, text: str, indices: Indices) -> tuple[int, Indices] | None:
        prefix, digits = text[:2], text[2:]
        if prefix == "bv" and len(indices) == 1 and digits.isascii() and digits.isdigit():
            _check_width(indices[0])
            if len(digits) > limits.NUMERAL_DIGITS:
                raise IllFormed(f"this number has more digits than the limit of {limits.NUMERAL_DIGITS}")
            return bv.LITERAL, (parse_digits(digits) % (1 << indices[0]), indices[0])
        if prefix == "#b" and digits and not digits.strip("01") and not indices:
            return bv.LITERAL, (int(digits, 2), len(digits))
        if prefix == "#x" and digits and not digits.strip("0123456789abcdefABCDEF") and not indices:
            return bv.LITERAL, (int(digits, 16), 4 * len(digits))
        return None

    def size(self, sort: Sort) -> int:
        return 1 << sort.indices[0]

    def nth(self, number: int, sort: Sort, terms: Terms) -> Term:
        return bv.literal(terms, number, sort.indices[0])

    def text(self, value: Value, sort: Sort) -> str:
        return format_word(value, sort.indices[0])

    def smtlib(self, value: Value, sort: Sort) -> str:
        width = sort.indices[0]
        return f"#b{value:0{width}b}" if width % 4 else f"#x{value:0{width // 4}x}"


WORD = KINDS["BitVec"] = WordKind()


def _check_width(width: int) -> None:
    if not 1 <= width <= limits.WIDTH:
        raise IllFormed(f"the width of a bit-vector must be from 1 to the limit of {limits.WIDTH}")


def word_sort(terms: Terms, width: int) -> Sort:
    return terms.sort("BitVec", (), (width,), False)


def signed(value: int, width: int) -> int:
    """Return the value of a word in two's complement."""
    return value - (1 << width) if value >> (width - 1) else value


def _width(name: str, arguments: Arguments) -> int:
    """Return the width that the arguments share."""
    first, last = arguments[0].sort, arguments[-1].sort
    if first.kind is not WORD:
        raise IllFormed(f"'{name}' takes bit-vectors, not a term of sort {first}")
    if last is not first:
        raise IllFormed(f"argument 2 of '{name}' has sort {last}, not {first}")
    return first.indices[0]


def _declare(number: int, name: str, most: int, meaning: Callable[..., int], result: Sort | int | None = None) -> None:
    """Declare an operator on words of one width. Its result is such a word, a word of the given width, or of a sort.

    The meaning takes the width and the values. A result that is a word is reduced afterwards.
    """

    def sort(terms: Terms, _: Indices, arguments: Arguments) -> Sort:
        _width(name, arguments)
        return word_sort(terms, result) if isinstance(result, int) else result or arguments[0].sort

    def evaluate(values: list[Value], term: Term) -> Value:
        value = meaning(term.arguments[0].sort.indices[0], *values)
        return value if term.sort.kind is not WORD else value & ((1 << term.sort.indices[0]) - 1)

    Operator(number, name, (1 if most == 1 else 2, most), sort, evaluate, WORDS)


def _declare_indexed(number: int, name: str, width: Callable[[int, int], int], meaning: Callable[..., int]) -> None:
    """Declare an operator on one word, with one index. Both functions take the word's width and the index first."""

    def sort(terms: Terms, indices: Indices, arguments: Arguments) -> Sort:
        return word_sort(terms, width(_width(name, arguments), indices[0]))

    def evaluate(values: list[Value], term: Term) -> Value:
        value = meaning(term.arguments[0].sort.indices[0], term.indices[0], values[0])
        return value & ((1 << term.sort.indices[0]) - 1)

    Operator(number, name, (1, 1), sort, evaluate, WORDS, (int,))


def _declare_spelling(number: int, name: str, operator: int, arity: int, indices: tuple[type, ...] = ()) -> None:
    """Declare another name for an operator. No term has it, so it needs no meaning."""
    Operator(
        number,
        name,
        (arity, arity),
        lambda terms, given, parts: terms.make(operator, parts, given),
        min,
        WORDS,
        indices,
    )


def _concat_sort(terms: Terms, _: Indices, arguments: Arguments) -> Sort:
    return word_sort(terms, _width("concat", arguments[:1]) + _width("concat", arguments[1:]))


def _extract_sort(terms: Terms, indices: Indices, arguments: Arguments) -> Sort:
    width, (high, low) = _width("extract", arguments), indices
    if not width > high >= low:
        raise IllFormed(f"'extract' needs indices i and j with {width} > i >= j")
    return word_sort(terms, high - low + 1)


def _from_int_sort(terms: Terms, indices: Indices, arguments: Arguments) -> Sort:
    if arguments[0].sort is not INT:
        raise IllFormed(f"argument 1 of 'int_to_bv' has sort {arguments[0].sort}, not Int")
    return word_sort(terms, indices[0])


def _rotate(width: int, distance: int, value: int) -> int:
    return (value << width | value) >> -distance % width


def _signed_quotient(width: int, a: int, b: int) -> int:
    a, b = signed(a, width), signed(b, width)
    if b == 0:
        return 1 if a < 0 else -1
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def _signed_remainder(width: int, a: int, b: int) -> int:
    a, b = signed(a, width), abs(signed(b, width))
    return a if b == 0 else a % b if a >= 0 else -(-a % b)


def _overflows(value: int, width: int) -> bool:
    """Return whether an integer is outside the range of two's complement."""
    return value >> (width - 1) not in (0, -1)


def _product(width: int, a: int, b: int) -> int:
    return signed(a, width) * signed(b, width)


Operator(bv.LITERAL, "bv", (0, 0), lambda t, i, _: word_sort(t, i[1]), lambda _, t: t.indices[0], WORDS, (int, int))
Operator(bv.BIT, "bit", (1, 1), (None, BOOL), lambda v, t: bool(v[0] >> t.indices[0] & 1), WORDS, (int,))
_declare(bv.CARRIES, "carry", 2, lambda w, a, b: (a + b) ^ a ^ b)
INTERNAL.update([bv.LITERAL, bv.BIT, bv.CARRIES])
Operator(
    bv.CONCAT,
    "concat",
    (2, LEFT_ASSOCIATIVE),
    _concat_sort,
    lambda v, t: v[0] << t.arguments[1].sort.indices[0] | v[1],
    WORDS,
)
Operator(
    bv.EXTRACT,
    "extract",
    (1, 1),
    _extract_sort,
    lambda v, t: v[0] % (2 << t.indices[0]) >> t.indices[1],
    WORDS,
    (int, int),
)
Operator(bv.INT_TO_BV, "int_to_bv", (1, 1), _from_int_sort, lambda v, t: int(v[0]) % (1 << t.indices[0]), WORDS, (int,))

_declare_indexed(bv.ZERO_EXTEND, "zero_extend", lambda w, k: w + k, lambda w, k, a: a)
_declare_indexed(bv.SIGN_EXTEND, "sign_extend", lambda w, k: w + k, lambda w, k, a: signed(a, w))
_declare_indexed(bv.REPEAT, "repeat", lambda w, k: w * k, lambda w, k, a: int(f"{a:0{w}b}" * k, 2))
_declare_indexed(bv.ROTATE_LEFT, "rotate_left", lambda w, k: w, _rotate)
_declare_indexed(bv.ROTATE_RIGHT, "rotate_right", lambda w, k: w, lambda w, k, a: _rotate(w, -k, a))

_declare(bv.BVNOT, "bvnot", 1, lambda w, a: ~a)
_declare(bv.BVAND, "bvand", LEFT_ASSOCIATIVE, lambda w, a, b: a & b)
_declare(bv.BVOR, "bvor", LEFT_ASSOCIATIVE, lambda w, a, b: a | b)
_declare(bv.BVXOR, "bvxor", LEFT_ASSOCIATIVE, lambda w, a, b: a ^ b)
_declare(bv.BVNAND, "bvnand", 2, lambda w, a, b: ~a | ~b)
_declare(bv.BVNOR, "bvnor", 2, lambda w, a, b: ~a & ~b)
_declare(bv.BVXNOR, "bvxnor", 2, lambda w, a, b: ~a ^ b)
_declare(bv.BVNEG, "bvneg", 1, lambda w, a: -a)
_declare(bv.BVADD, "bvadd", LEFT_ASSOCIATIVE, lambda w, a, b: a + b)
_declare(bv.BVSUB, "bvsub", LEFT_ASSOCIATIVE, lambda w, a, b: a - b)
_declare(bv.BVMUL, "bvmul", LEFT_ASSOCIATIVE, lambda w, a, b: a * b)
_declare(bv.BVUDIV, "bvudiv", 2, lambda w, a, b: a // b if b else -1)
_declare(bv.BVUREM, "bvurem", 2, lambda w, a, b: a % b if b else a)
_declare(bv.BVSDIV, "bvsdiv", 2, _signed_quotient)
_declare(bv.BVSREM, "bvsrem", 2, _signed_remainder)
_declare(bv.BVSMOD, "bvsmod", 2, lambda w, a, b: signed(a, w) % signed(b, w) if b else a)
_declare(bv.BVSHL, "bvshl", 2, lambda w, a, b: a << b if b < w else 0)
_declare(bv.BVLSHR, "bvlshr", 2, lambda w, a, b: a >> b if b < w else 0)
_declare(bv.BVASHR, "bvashr", 2, lambda w, a, b: signed(a, w) >> min(b, w))
_declare(bv.ROTATE_LEFT_BY, "ext_rotate_left", 2, lambda w, a, b: _rotate(w, b, a))
_declare(bv.ROTATE_RIGHT_BY, "ext_rotate_right", 2, lambda w, a, b: _rotate(w, -b, a))
_declare(bv.BVCOMP, "bvcomp", 2, lambda w, a, b: int(a == b), 1)
_declare(bv.BVREDOR, "bvredor", 1, lambda w, a: int(a != 0), 1)
_declare(bv.BVREDAND, "bvredand", 1, lambda w, a: (a + 1) >> w, 1)

_declare(bv.BVULT, "bvult", 2, lambda w, a, b: a < b, BOOL)
_declare(bv.BVULE, "bvule", 2, lambda w, a, b: a <= b, BOOL)
_declare(bv.BVUGT, "bvugt", 2, lambda w, a, b: a > b, BOOL)
_declare(bv.BVUGE, "bvuge", 2, lambda w, a, b: a >= b, BOOL)
_declare(bv.BVSLT, "bvslt", 2, lambda w, a, b: signed(a, w) < signed(b, w), BOOL)
_declare(bv.BVSLE, "bvsle", 2, lambda w, a, b: signed(a, w) <= signed(b, w), BOOL)
_declare(bv.BVSGT, "bvsgt", 2, lambda w, a, b: signed(a, w) > signed(b, w), BOOL)
_declare(bv.BVSGE, "bvsge", 2, lambda w, a, b: signed(a, w) >= signed(b, w), BOOL)
_declare(bv.BVNEGO, "bvnego", 1, lambda w, a: _overflows(-signed(a, w), w), BOOL)
_declare(bv.BVUADDO, "bvuaddo", 2, lambda w, a, b: (a + b) >> w > 0, BOOL)
_declare(bv.BVSADDO, "bvsaddo", 2, lambda w, a, b: _overflows(signed(a, w) + signed(b, w), w), BOOL)
_declare(bv.BVUSUBO, "bvusubo", 2, lambda w, a, b: a < b, BOOL)
_declare(bv.BVSSUBO, "bvssubo", 2, lambda w, a, b: _overflows(signed(a, w) - signed(b, w), w), BOOL)
_declare(bv.BVUMULO, "bvumulo", 2, lambda w, a, b: (a * b) >> w > 0, BOOL)
_declare(bv.BVSMULO, "bvsmulo", 2, lambda w, a, b: _overflows(_product(w, a, b), w), BOOL)
_declare(bv.BVSDIVO, "bvsdivo", 2, lambda w, a, b: signed(b, w) == -1 and _overflows(-signed(a, w), w), BOOL)
_declare(bv.BVUMUL_NOOVFL, "bvumul_noovfl", 2, lambda w, a, b: (a * b) >> w == 0, BOOL)
_declare(bv.BVSMUL_NOOVFL, "bvsmul_noovfl", 2, lambda w, a, b: _product(w, a, b) >> (w - 1) <= 0, BOOL)
_declare(bv.BVSMUL_NOUDFL, "bvsmul_noudfl", 2, lambda w, a, b: _product(w, a, b) >> (w - 1) >= -1, BOOL)
_declare(bv.UBV_TO_INT, "ubv_to_int", 1, lambda w, a: a, INT)
_declare(bv.SBV_TO_INT, "sbv_to_int", 1, lambda w, a: signed(a, w), INT)

_declare_spelling(OTHER_SPELLINGS, "bv2nat", bv.UBV_TO_INT, 1)
_declare_spelling(OTHER_SPELLINGS + 1, "bv2int", bv.UBV_TO_INT, 1)
_declare_spelling(OTHER_SPELLINGS + 2, "int2bv", bv.INT_TO_BV, 1, (int,))
_declare_spelling(OTHER_SPELLINGS + 3, "nat2bv", bv.INT_TO_BV, 1, (int,))
_declare_spelling(OTHER_SPELLINGS + 4, "bvudiv_i", bv.BVUDIV, 2)
_declare_spelling(OTHER_SPELLINGS + 5, "bvurem_i", bv.BVUREM, 2)
_declare_spelling(OTHER_SPELLINGS + 6, "bvsdiv_i", bv.BVSDIV, 2)
_declare_spelling(OTHER_SPELLINGS + 7, "bvsrem_i", bv.BVSREM, 2)
_declare_spelling(OTHER_SPELLINGS + 8, "bvsmod_i", bv.BVSMOD, 2)
