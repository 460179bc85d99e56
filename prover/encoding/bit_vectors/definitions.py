"""The simpler term that each derived operator equals. These are the equations of `define` in docs/version-2.md."""

from __future__ import annotations

from prover.budget import GaveUp
from prover.proof.steps import Step
from prover.terms import words as bv
from prover.terms.operators import ADD, AND, EQUAL, ITE, LESS, MOD, NOT, OR, XOR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.terms.table import Term, Terms

QUADRATIC = (bv.BVMUL, bv.BVUDIV, bv.BVUREM, bv.BVUMULO, bv.BVSMUL_NOOVFL, bv.BVSMUL_NOUDFL)
WIDEST_PRODUCT = 2048
NEGATED = {bv.BVNAND: bv.BVAND, bv.BVNOR: bv.BVOR, bv.BVXNOR: bv.BVXOR}


def is_power_of_two(word: Term) -> bool:
    return word.operator == bv.LITERAL and word.indices[0].bit_count() == 1


def _signed_digits(value: int, width: int) -> list[tuple[int, int]]:
    """Return the fewest places, each with the digit 1 or -1, that add up to a value modulo 2**width."""
    digits = []
    for place in range(min(width, value.bit_length() + 1)):
        if value & 1:
            digits.append((place, 2 - (value & 3) if place < width - 1 else 1))
            value -= digits[-1][1]
        value >>= 1
    return digits


class Definitions:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._known: dict[Term, Term] = {}
        self._multiples: dict[Term, list[Term]] = {}  # the operations that make up each product with a constant

    def of(self, term: Term) -> Term:
        """Return the term by which one with a derived operator is defined."""
        if term in self._known:
            return self._known[term]
        operator, a, b = term.operator, term.arguments[0], term.arguments[-1]
        if operator == bv.BVMUL and b.operator == bv.LITERAL:
            return self._known.setdefault(term, self._multiple(term))
        if operator == bv.BVUDIV and is_power_of_two(b):
            return self._make(bv.BVLSHR, a, self._like(a, b.indices[0].bit_length() - 1))
        if operator == bv.BVUREM and is_power_of_two(b):
            return self._make(bv.BVAND, a, self._like(a, b.indices[0] - 1))
        if operator in QUADRATIC and bv.width_of(a) > WIDEST_PRODUCT:
            raise GaveUp(f"a product or quotient is wider than the limit of {WIDEST_PRODUCT} bits")
        return self._known.setdefault(term, self._define(operator, a, b))

    def step(self, term: Term) -> Step:
        """Return the unit clause that defines a term."""
        terms = self._terms
        if term.operator == bv.INT_TO_BV:
            remainder = self._make(MOD, term.arguments[0], terms.number(1 << term.indices[0]))
            equation = terms.equation(self._make(bv.UBV_TO_INT, term), remainder)
        else:
            equation = terms.equation(term, self.of(term))
        if term in self._multiples:
            return Step("polynomial", (equation.id,), (term.id, *[part.id for part in self._multiples[term]]))
        return Step("define", (equation.id,), (term.id,))

    def same_order(self, first: Term, second: Term) -> Step:
        """Return the unit clause that two conversions to Int are ordered as their words are."""
        below = self._make(bv.BVULT, *first.arguments, *second.arguments)
        return Step("define", (self._make(EQUAL, below, self._make(LESS, first, second)).id,), (below.id,))

    def bounds(self, division: Term) -> Step:
        """Return the unit clause that bounds a quotient or a remainder, which its circuit shows only at great cost."""
        make, (a, b) = self._make, division.arguments
        is_zero, is_at_most = make(EQUAL, b, self._like(b, 0)), make(bv.BVULE, division, a)
        if division.operator == bv.BVUDIV:
            return Step("define", (make(OR, is_zero, is_at_most).id,), (division.id,))
        law = make(AND, is_at_most, make(OR, is_zero, make(bv.BVULT, division, b)))
        return Step("define", (law.id,), (division.id,))

    def _multiple(self, term: Term) -> Term:
        """A product with a constant is a few shifts, added and subtracted."""
        a, factor = term.arguments
        parts = self._multiples[term] = []
        total = self._like(a, 0)
        for place, digit in _signed_digits(*factor.indices):
            shifted = self._make(bv.BVSHL, a, self._like(a, place))
            total = self._make(bv.BVADD if digit > 0 else bv.BVSUB, total, shifted)
            parts += [shifted, total]
        return total

    def _define(self, operator: int, a: Term, b: Term) -> Term:
        make, width = self._make, a.sort.indices[0]
        match operator:
            case bv.BVMUL:
                return self._product(a, b, width)
            case bv.BVUDIV | bv.BVUREM:
                return self._division(a, b, width)[operator == bv.BVUREM]
            case bv.BVSHL | bv.BVLSHR | bv.BVASHR:
                return self._shift(operator, a, b, width)
            case bv.BVSDIV | bv.BVSREM | bv.BVSMOD:
                return self._signed_division(operator, a, b)
            case bv.UBV_TO_INT | bv.SBV_TO_INT:
                return self._integer(a, width, operator == bv.SBV_TO_INT)
            case bv.BVNAND | bv.BVNOR | bv.BVXNOR:
                return make(bv.BVNOT, make(NEGATED[operator], a, b))
            case bv.BVNEG:
                return make(bv.BVSUB, self._like(a, 0), a)
            case bv.BVCOMP:
                return self._as_word(make(EQUAL, a, b))
            case bv.BVREDOR:
                return make(bv.BVNOT, make(bv.BVCOMP, a, self._like(a, 0)))
            case bv.BVREDAND:
                return make(bv.BVCOMP, a, self._like(a, -1))
            case bv.ROTATE_LEFT_BY | bv.ROTATE_RIGHT_BY:
                forth, back = (bv.BVSHL, bv.BVLSHR) if operator == bv.ROTATE_LEFT_BY else (bv.BVLSHR, bv.BVSHL)
                distance = make(bv.BVUREM, b, self._like(a, width))
                rest = make(bv.BVSUB, self._like(a, width), distance)
                return make(bv.BVOR, make(forth, a, distance), make(back, a, rest))
        return self._overflow(operator, a, b, width)

    def _overflow(self, operator: int, a: Term, b: Term, width: int) -> Term:
        make, least = self._make, self._like(a, 1 << (width - 1))

        def wide(extension: int, word: Term) -> Term:
            return self._terms.make(extension, (word,), (width,))

        match operator:
            case bv.BVNEGO:
                return make(EQUAL, a, least)
            case bv.BVUADDO:
                return make(bv.BVULT, make(bv.BVNOT, a), b)
            case bv.BVUSUBO:
                return make(bv.BVULT, a, b)
            case bv.BVSADDO:
                total = make(bv.BVADD, a, b)
                return self._sign(make(bv.BVAND, make(bv.BVXOR, total, a), make(bv.BVXOR, total, b)))
            case bv.BVSSUBO:
                return self._sign(make(bv.BVAND, make(bv.BVXOR, make(bv.BVSUB, a, b), a), make(bv.BVXOR, a, b)))
            case bv.BVSDIVO:
                return make(AND, make(EQUAL, a, least), make(EQUAL, b, self._like(a, -1)))
            case bv.BVUMUL_NOOVFL:
                return make(NOT, make(bv.BVUMULO, a, b))
            case bv.BVSMULO:
                return make(NOT, make(AND, make(bv.BVSMUL_NOOVFL, a, b), make(bv.BVSMUL_NOUDFL, a, b)))
            case bv.BVUMULO:
                product = make(bv.BVMUL, wide(bv.ZERO_EXTEND, a), wide(bv.ZERO_EXTEND, b))
                return make(bv.BVUGT, product, wide(bv.ZERO_EXTEND, self._like(a, -1)))
        product = make(bv.BVMUL, wide(bv.SIGN_EXTEND, a), wide(bv.SIGN_EXTEND, b))
        if operator == bv.BVSMUL_NOOVFL:
            return make(bv.BVSLT, product, wide(bv.ZERO_EXTEND, least))
        return make(bv.BVSGE, product, wide(bv.SIGN_EXTEND, least))

    def _product(self, a: Term, b: Term, width: int) -> Term:
        """Long multiplication. After row i, the lowest bit of the total is bit i of the product."""
        make, bits = self._make, self._bits
        rows = [
            make(bv.BVAND, bits(width - i - 1, 0, a), self._terms.make(bv.REPEAT, (bits(i, i, b),), (width - i,)))
            for i in range(width)
        ]
        total, product = rows[0], bits(0, 0, rows[0])
        for i in range(1, width):
            total = make(bv.BVADD, bits(width - i, 1, total), rows[i])
            product = make(bv.CONCAT, bits(0, 0, total), product)
        return product

    def _division(self, a: Term, b: Term, width: int) -> tuple[Term, Term]:
        """Long division. After stage i, the quotient and the remainder have i + 1 bits.

        A literal divisor skips the stages in which it cannot go, and masks the bits that no remainder below it has.
        """
        make, bits = self._make, self._bits
        quotient = rest = a
        divisor = b.indices[0] if b.operator == bv.LITERAL else 0
        first = max(divisor.bit_length() - 1, 0)
        mask = self._like(a, (2 << first) - 1 if divisor else -1)
        for i in range(first, width):
            brought_down = bits(width - i - 1 if i > first else width - 1, width - i - 1, a)
            rest = make(bv.CONCAT, rest, brought_down) if i > first else brought_down
            goes = make(bv.BVUGE, self._terms.make(bv.ZERO_EXTEND, (rest,), (width - i - 1,)), b)
            rest = make(bv.BVAND, make(ITE, goes, make(bv.BVSUB, rest, bits(i, 0, b)), rest), bits(i, 0, mask))
            digit = self._as_word(goes)
            quotient = (
                make(bv.CONCAT, quotient, digit) if i > first else self._terms.make(bv.ZERO_EXTEND, (digit,), (i,))
            )
        return quotient, rest

    def _signed_division(self, operator: int, a: Term, b: Term) -> Term:
        make, sign = self._make, self._sign
        if operator == bv.BVSMOD:
            rest = make(bv.BVSREM, a, b)
            is_right = make(OR, make(EQUAL, rest, self._like(a, 0)), make(EQUAL, sign(a), sign(b)))
            return make(ITE, is_right, rest, make(bv.BVADD, rest, b))
        sizes = [make(ITE, sign(each), make(bv.BVNEG, each), each) for each in (a, b)]
        unsigned = make(bv.BVUDIV if operator == bv.BVSDIV else bv.BVUREM, *sizes)
        is_negative = make(XOR, sign(a), sign(b)) if operator == bv.BVSDIV else sign(a)
        return make(ITE, is_negative, make(bv.BVNEG, unsigned), unsigned)

    def _shift(self, operator: int, a: Term, b: Term, width: int) -> Term:
        """A barrel shifter, with one stage for each bit of the distance that can matter."""
        make, shifted, far = self._make, a, self._like(a, width)
        for i in range((width - 1).bit_length()):
            shifted = make(ITE, self._is_set(i, b), make(operator, shifted, self._like(a, 1 << i)), shifted)
        return make(ITE, make(bv.BVULT, b, far), shifted, make(operator, a, far))

    def _integer(self, a: Term, width: int, is_signed: bool) -> Term:
        number = self._terms.number
        weights = [1 << i for i in range(width)]
        weights[-1] *= -1 if is_signed else 1
        return self._make(
            ADD, *[self._make(ITE, self._is_set(i, a), number(weights[i]), number(0)) for i in range(width)]
        )

    def _make(self, operator: int, *arguments: Term) -> Term:
        return self._terms.make(operator, arguments)

    def _like(self, word: Term, value: int) -> Term:
        return bv.literal(self._terms, value, word.sort.indices[0])

    def _bits(self, high: int, low: int, word: Term) -> Term:
        return self._terms.make(bv.EXTRACT, (word,), (high, low))

    def _is_set(self, place: int, word: Term) -> Term:
        return self._terms.equation(self._bits(place, place, word), bv.literal(self._terms, 1, 1))

    def _sign(self, word: Term) -> Term:
        return self._is_set(word.sort.indices[0] - 1, word)

    def _as_word(self, condition: Term) -> Term:
        return self._make(ITE, condition, bv.literal(self._terms, 1, 1), bv.literal(self._terms, 0, 1))
