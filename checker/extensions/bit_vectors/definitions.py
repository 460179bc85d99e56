"""The facts that `define` gives about an operator on words: its value on literals, and an equation in simpler terms.

Each fact is true for all values of the arguments. The tests try them all at small widths.
"""

from collections.abc import Iterator
from functools import cache

from checker.extensions.bit_vectors.operators import literal, parse, signature, spell, value_of, width
from checker.operators import BOOL, INT
from checker.smtlib.syntax import Expression, Source
from checker.terms import Terms

# Over the arguments a and b. A numeral is a word of their width w, and `min` has only the highest bit set.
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
read = cache(lambda text: next(Source(text, 1, {}).commands()))


def facts(terms: Terms, t: int) -> Iterator[int]:
    """The literals that hold by the meaning of a term's operator."""

    def make(operator: str, *arguments: int) -> int:
        return terms.apply(operator, arguments)

    def bits(high: int, low: int, word: int) -> int:
        return make(spell("extract", high, low), word)

    def is_set(i: int, word: int) -> int:
        return make("=", bits(i, i, word), literal(terms, 1, 1))

    def build(expression: Expression) -> int:
        match expression:
            case ["sign", part]:
                return is_set(w - 1, build(part))
            case ["size", part]:
                return build(["ite", ["sign", part], ["bvneg", part], part])
            case [str(head), *parts]:
                return make(head.replace(":w", f":{w}"), *map(build, parts))
        numbers = {"0": 0, "1": 1, "-1": -1, "w": w, "min": 1 << (w - 1)}
        return a if expression == "a" else b if expression == "b" else literal(terms, numbers[str(expression)], w)

    arguments = terms.arguments[t]
    if not arguments or not (found := signature(terms.operators[t], tuple(terms.sorts[each] for each in arguments))):
        return
    (sort, meaning), (name, _), a, b = found, parse(terms.operators[t]), arguments[0], arguments[-1]
    w = width(terms.sorts[a]) or width(sort)
    values = [terms.constants.get(each, value_of(terms, each)) for each in arguments]
    if None not in values and sort == BOOL:
        yield t if meaning(None, *values) else -t
    elif None not in values:
        value = meaning(None, *values)
        yield make("=", t, terms.number(value) if sort == INT else literal(terms, value, width(sort)))

    if name in EQUATIONS:
        yield make("=", t, build(read(EQUATIONS[name])))
    elif name in ("bvshl", "bvlshr", "bvashr"):  # one stage for each bit of b that can matter
        shifted = a
        for i in range((w - 1).bit_length()):
            shifted = make("ite", is_set(i, b), make(name, shifted, literal(terms, 1 << i, w)), shifted)
        yield make("=", t, make("ite", build(["bvult", "b", "w"]), shifted, build([name, "a", "w"])))
    elif name == "bvmul":  # long multiplication: after row i, the lowest bit of the total is bit i of the product
        rows = [make("bvand", bits(w - i - 1, 0, a), make(spell("repeat", w - i), bits(i, i, b))) for i in range(w)]
        total, product = rows[0], bits(0, 0, rows[0])
        for i in range(1, w):
            total = make("bvadd", bits(w - i, 1, total), rows[i])
            product = make("concat", bits(0, 0, total), product)
        yield make("=", t, product)
    elif name in ("bvudiv", "bvurem"):  # long division: after stage i, both results have i + 1 bits
        quotient = rest = 0
        for i in range(w):
            rest = make("concat", rest, bits(w - i - 1, w - i - 1, a)) if i else bits(w - 1, w - 1, a)
            goes = make("bvuge", make(spell("zero_extend", w - i - 1), rest), b)
            digit = make("ite", goes, literal(terms, 1, 1), literal(terms, 0, 1))
            quotient = make("concat", quotient, digit) if i else digit
            rest = make("ite", goes, make("bvsub", rest, bits(i, 0, b)), rest)
        yield make("=", t, quotient if name == "bvudiv" else rest)
    elif name in ("ubv_to_int", "sbv_to_int"):
        weights = [-(1 << i) if i == w - 1 and name == "sbv_to_int" else 1 << i for i in range(w)]
        summands = [make("ite", is_set(i, a), terms.number(weights[i]), terms.number(0)) for i in range(w)]
        yield make("=", t, make("+", *summands))
    elif name == "int_to_bv":
        yield make("=", make("ubv_to_int", t), make("mod", a, terms.number(1 << w)))
