"""The operators on words: the sort and the meaning of each, and the facts that `define` gives about it.

A word of width w is an integer from 0 to 2**w - 1. The basic operators are calculated on such integers, and the others
mean what their equations say, as in SMT-LIB. The tests compare every meaning and every fact with z3, for all values at
small widths.
"""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache, lru_cache
from operator import ge, gt, le, lt

from checker.errors import Invalid
from checker.model import Model
from checker.operators import BOOL, INT
from checker.rationals import Value, read_integer
from checker.smtlib.syntax import Expression, Source
from checker.terms import Terms
from proofs_format import limits

Meaning = Callable[..., Value]
SHIFTS = ("bvshl", "bvlshr", "bvashr")
ORDERS = {f"bv{kind}{order.__name__}": order for kind in "us" for order in (lt, le, gt, ge)}
# From the width and two words of that width. The result is taken modulo 2**w.
BINARY: dict[str, Meaning] = {
    "bvand": lambda w, a, b: a & b,
    "bvor": lambda w, a, b: a | b,
    "bvxor": lambda w, a, b: a ^ b,
    "bvadd": lambda w, a, b: a + b,
    "bvsub": lambda w, a, b: a - b,
    "bvmul": lambda w, a, b: a * b,
    "bvudiv": lambda w, a, b: a // b if b else -1,
    "bvurem": lambda w, a, b: a % b if b else a,
    "bvshl": lambda w, a, b: a << min(b, w),
    "bvlshr": lambda w, a, b: a >> min(b, w),
    "bvashr": lambda w, a, b: signed(w, a) >> min(b, w),
    "carry": lambda w, a, b: (a + b) ^ a ^ b,  # bit i is the carry into place i of a + b
}
# Over the arguments a and b. A number is a word of their width w, and `min` has only the highest bit set.
EQUATIONS = {
    "bvnand": "(bvnot (bvand a b))",
    "bvnor": "(bvnot (bvor a b))",
    "bvxnor": "(bvnot (bvxor a b))",
    "bvneg": "(bvsub 0 a)",
    "bvcomp": "(ite (= a b) (bv:1:1) (bv:0:1))",
    "bvredor": "(bvnot (bvcomp a 0))",
    "bvredand": "(bvcomp a -1)",
    "bvsdiv": "(ite (xor (sign a) (sign b)) (bvneg (bvudiv (size a) (size b))) (bvudiv (size a) (size b)))",
    "bvsrem": "(ite (sign a) (bvneg (bvurem (size a) (size b))) (bvurem (size a) (size b)))",
    "bvsmod": "(ite (or (= (bvsrem a b) 0) (= (sign a) (sign b))) (bvsrem a b) (bvadd (bvsrem a b) b))",
    "ext_rotate_left": "(bvor (bvshl a (bvurem b w)) (bvlshr a (bvsub w (bvurem b w))))",
    "ext_rotate_right": "(bvor (bvlshr a (bvurem b w)) (bvshl a (bvsub w (bvurem b w))))",
    "bvnego": "(= a min)",
    "bvuaddo": "(bvult (bvnot a) b)",
    "bvusubo": "(bvult a b)",
    "bvumulo": "(bvugt (bvmul (zero_extend:w a) (zero_extend:w b)) (zero_extend:w -1))",
    "bvsaddo": "(sign (bvand (bvxor (bvadd a b) a) (bvxor (bvadd a b) b)))",
    "bvssubo": "(sign (bvand (bvxor (bvsub a b) a) (bvxor a b)))",
    "bvsmulo": "(not (and (bvsmul_noovfl a b) (bvsmul_noudfl a b)))",
    "bvsdivo": "(and (= a min) (= b -1))",
    "bvumul_noovfl": "(not (bvumulo a b))",
    "bvsmul_noovfl": "(bvslt (bvmul (sign_extend:w a) (sign_extend:w b)) (zero_extend:w min))",
    "bvsmul_noudfl": "(bvsge (bvmul (sign_extend:w a) (sign_extend:w b)) (sign_extend:w min))",
}
DIVISION_LAWS = (
    "(= a (bvadd (bvmul (bvudiv a b) b) (bvurem a b)))",
    "(and (bvule (bvurem a b) a) (or (= b 0) (bvult (bvurem a b) b)))",
    "(or (= b 0) (bvule (bvudiv a b) a))",
)
read = cache(lambda text: next(Source(text, 1, {}).commands()))


def signed(w: int, a: int) -> int:
    """The value in two's complement."""
    return a - (a >> (w - 1) << w)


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
    """The name and the indices of an operator. A declared symbol gets no known name, since its token holds a space."""
    name, *indices = token.split(":")
    are_numerals = all(each.isdecimal() and (each == "0" or each[0] != "0") for each in indices)
    return (name, list(map(read_integer, indices))) if are_numerals else ("", [])


def literal(terms: Terms, value: int, w: int) -> int:
    return terms.apply(spell("bv", value % (1 << width(word_sort(w))), w), ())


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
        case "bit", [i], [int(w)] if i < w:
            return BOOL, lambda model, a: a >> i & 1 == 1
        case "bv", [value, w], [] if value.bit_length() <= w:
            return _word(w, lambda: value)
        case "bvnot", [], [int(w)]:
            return _word(w, lambda a: ~a)
        case name, [], [int(w), other] if name in BINARY and other == w:
            return _word(w, lambda a, b: BINARY[name](w, a, b))
        case name, [], [int(w), other] if name in ORDERS and other == w:
            return BOOL, lambda model, *pair: ORDERS[name](*[signed(w, a) if name[2] == "s" else a for a in pair])
        case name, [], [int(w), *rest] if name in EQUATIONS and rest == [w] * (" b" in EQUATIONS[name]):
            sort = BOOL if name.endswith(("o", "fl")) else word_sort(1 if name.startswith(("bvcomp", "bvred")) else w)
            return sort, lambda model, *values: _by_equation(model, name, [literal(model.terms, a, w) for a in values])
        case "concat", [], [int(w), int(lower)]:
            return _word(w + lower, lambda a, b: a << lower | b)
        case "extract", [high, low], [int(w)] if w > high >= low:
            return _word(high - low + 1, lambda a: a >> low)
        case "zero_extend" | "sign_extend" as name, [k], [int(w)]:
            return _word(w + k, lambda a: a if name == "zero_extend" else signed(w, a))
        case "repeat", [k], [int(w)]:
            return _word(w * k, lambda a: int(f"{a:0{w}b}" * k, 2))
        case "rotate_left" | "rotate_right" as name, [k], [int(w)]:
            return _word(w, lambda a: (a << w | a) >> (k if name == "rotate_right" else -k) % w)
        case "int_to_bv", [w], ["Int"]:
            return _word(w, int)
        case "ubv_to_int" | "sbv_to_int" as name, [], [int(w)]:
            return INT, lambda model, a: a if name == "ubv_to_int" else signed(w, a)
    return None


def _by_equation(model: Model, name: str, literals: list[int]) -> Value:
    """No equation leads back to its own operator, so this recursion is shallow."""
    term = definition(model.terms, name, literals[0], literals[-1])
    return model.evaluate([term])[term]


def facts(terms: Terms, t: int) -> Iterator[int]:
    """The literals that hold by the meaning of a term's operator: its value on literals, its laws, its definition."""
    (name, _), parts, sort = parse(terms.operators[t]), terms.arguments[t], terms.sorts[t]
    if parts and signature(terms.operators[t], tuple(terms.sorts[part] for part in parts)):
        if sort != INT and all(value_of(terms, part) is not None for part in parts):
            value = Model(terms).evaluate([t])[t]
            yield (t if value else -t) if sort == BOOL else terms.equation(t, literal(terms, value, width(sort)))
        yield from (definition(terms, law, *parts) for law in DIVISION_LAWS if name in ("bvudiv", "bvurem"))
        if name in ("bvult", "bvslt"):
            yield terms.equation(t, terms.apply("<", tuple(terms.apply(f"{name[2]}bv_to_int", (x,)) for x in parts)))
        elif name == "int_to_bv":
            remainder = terms.apply("mod", (parts[0], terms.number(1 << width(sort))))
            yield terms.equation(terms.apply("ubv_to_int", (t,)), remainder)
        else:
            yield terms.equation(t, definition(terms, name, parts[0], parts[-1]))


def definition(terms: Terms, name: str, a: int, b: int) -> int:
    """The simpler term that equals an operator's application to the words a and b, or to a alone. 0 if it has none.

    For the text of a law in place of a name, it is that law of a and b.
    """

    def make(operator: str, *arguments: int) -> int:
        return terms.apply(operator, arguments)

    def bits(high: int, low: int, word: int) -> int:
        return make(f"extract:{high}:{low}", word)

    def is_set(i: int, word: int) -> int:
        return make("=", bits(i, i, word), make("bv:1:1"))

    def build(expression: Expression) -> int:
        match expression:
            case ["sign", part]:
                return is_set(w - 1, build(part))
            case ["size", part]:
                return build(["ite", ["sign", part], ["bvneg", part], part])
            case [str(head), *parts]:
                return make(head.replace(":w", f":{w}"), *map(build, parts))
        numbers = {"0": 0, "-1": -1, "w": w, "min": 1 << (w - 1)}
        return a if expression == "a" else b if expression == "b" else literal(terms, numbers[str(expression)], w)

    w, rest, result = width(terms.sorts[a]), 0, a
    if name in SHIFTS:  # one stage for each bit of b that can matter
        for i in range((w - 1).bit_length()):
            result = make("ite", is_set(i, b), make(name, result, literal(terms, 1 << i, w)), result)
        return make("ite", build(["bvult", "b", "w"]), result, build([name, "a", "w"]))
    if name == "bvmul":  # long multiplication: after row i, the lowest bit of the rest is bit i of the product
        for i in range(w):
            row = make("bvand", bits(w - i - 1, 0, a), make(f"repeat:{w - i}", bits(i, i, b)))
            rest = make("bvadd", bits(w - i, 1, rest), row) if i else row
            result = make("concat", bits(0, 0, rest), result) if i else bits(0, 0, rest)
        return result
    if name in ("bvudiv", "bvurem"):  # long division: after stage i, the quotient and the rest have i + 1 bits
        divisor = value_of(terms, b) or 0  # a literal one cannot go before stage k, and its rests fit in the mask
        k = max(divisor.bit_length() - 1, 0)
        mask = literal(terms, (1 << (divisor - 1).bit_length()) - 1 if divisor else -1, w)
        if divisor == 1 << k:
            return make("bvlshr", a, literal(terms, k, w)) if name == "bvudiv" else make("bvand", a, mask)
        for i in range(k, w):
            rest = make("concat", rest, bits(w - i - 1, w - i - 1, a)) if i > k else bits(w - 1, w - k - 1, a)
            goes = make("bvuge", make(f"zero_extend:{w - i - 1}", rest), b)
            rest = make("bvand", make("ite", goes, make("bvsub", rest, bits(i, 0, b)), rest), bits(i, 0, mask))
            digit = make("ite", goes, make("bv:1:1"), make("bv:0:1"))
            result = make("concat", result, digit) if i > k else make(f"zero_extend:{k}", digit)
        return result if name == "bvudiv" else rest
    if name in ("ubv_to_int", "sbv_to_int"):
        weights = [signed(w, 1 << i) if name == "sbv_to_int" else 1 << i for i in range(w)]
        return make("+", *[make("ite", is_set(i, a), terms.number(weights[i]), terms.number(0)) for i in range(w)])
    return build(read(EQUATIONS.get(name, name))) if name in EQUATIONS or name in DIVISION_LAWS else 0
