"""Lemmas on a product in terms of its two factors: signs, tangent planes and secants.

They are those of incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani, 2018). Each multiplies a
bound on one factor by a bound on the other.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from prover.terms import operators as op
from prover.terms.numbers import Number, plain
from prover.terms.symbols import INT
from prover.terms.table import Term, Terms
from prover.theories.products.lemmas import Lemma, SignCondition
from prover.theories.products.polynomials import ONE, Polynomial, combine, evaluate, linear, unknowns

SIGNS = (1, -1)
FINEST = 48  # bits of the denominator of a point at which a tangent is drawn


class Product:
    """A product of two factors, and the lemmas on it alone."""

    def __init__(self, terms: Terms, term: Term) -> None:
        self.id = term.id
        self.factors = [linear(terms, argument) for argument in term.arguments]
        self._is_integral = _is_integral(terms, self.factors[0])  # asked only of a square
        self.is_square = self.factors[0] == self.factors[1]
        self._touched: list[Number] = []  # the points of a square's secants

    def corner(self, a: Number, b: Number, left: int, right: int, relation: int = op.GREATER_EQUAL) -> Lemma:
        """Return the lemma for the quadrant at (a, b) in which the factors go in the directions of these signs."""
        f, g = self.factors
        premises = [combine((left, f), (-left * a, ONE)), combine((right, g), (-right * b, ONE))]
        sign = left * right
        product = combine((sign, {(self.id,): 1}), (-sign * b, f), (-sign * a, g), (sign * a * b, ONE))
        return Lemma([SignCondition(each, relation) for each in premises], SignCondition(product, relation), [self.id])

    def tangent(self, a: Number, b: Number) -> list[Lemma]:
        """Return the plane that touches at (a, b). It makes the product linear wherever either factor is that."""
        if self.is_square:
            below = self.corner(a, a, 1, 1).conclusion
            distance = combine((1, self.factors[0]), (-a, ONE))
            return [Lemma((), below, [self.id], distance), self.corner(a, a, 1, -1)]
        return [self.corner(a, b, left, right) for left in SIGNS for right in SIGNS]

    def signs(self) -> list[Lemma]:
        quadrants = [(left, right) for left in SIGNS for right in SIGNS if left == right or not self.is_square]
        return self.tangent(0, 0) + [self.corner(0, 0, left, right, op.GREATER) for left, right in quadrants]

    def fixed(self, side: int, value: Number) -> Lemma:
        """Return the lemma that the product is linear where one factor has this value."""
        other = self.factors[1 - side]
        premise = SignCondition(combine((1, self.factors[side]), (-value, ONE)), op.EQUAL)
        return Lemma(
            [premise], SignCondition(combine((1, {(self.id,): 1}), (-value, other)), op.EQUAL), [self.id], other
        )

    def cut_off(self, values: Mapping[int, Number]) -> list[Lemma]:
        """Return lemmas that these values, in which the product is wrong, violate.

        They are drawn at the simplest point that will do, or the numbers would double in length with each round.
        """
        a, b = [evaluate(factor, values) for factor in self.factors]
        for bits in range(0, FINEST + 1, 2):
            c, d = simplify(a, bits), simplify(b, bits)
            lemmas = self.tangent(c, d)
            if self.is_square:
                lemmas += self._secants(c, values.get(self.id, 0) > a * a)
            if any(is_violated(lemma, values) for lemma in lemmas):
                self._touched.append(c)
                return lemmas
        return []

    def _secants(self, point: Number, too_large: bool) -> list[Lemma]:
        """A square lies below each chord, and above one outside its ends. No integer lies between two neighbours."""
        if too_large:
            lower = max([each for each in self._touched if each < point], default=point - 1)
            upper = min([each for each in self._touched if each > point], default=point + 1)
            return [self.corner(lower, point, 1, -1), self.corner(point, upper, 1, -1)]
        ends = (point - 1, point + 1) if self._is_integral else ()
        return [self.corner(point, end, sign, sign) for end in ends for sign in SIGNS]


def is_violated(lemma: Lemma, values: Mapping[int, Number]) -> bool:
    return all(premise.is_true(values) for premise in lemma.premises) and not lemma.conclusion.is_true(values)


def simplify(value: Number, bits: int) -> Number:
    """Return the nearest number whose denominator is at most 2 to the power `bits`."""
    return value if isinstance(value, int) else plain(Fraction(value).limit_denominator(1 << bits))


def _is_integral(terms: Terms, factor: Polynomial) -> bool:
    whole = all(weight.denominator == 1 for weight in factor.values())
    return whole and all(terms.by_id[unknown].sort is INT for unknown in unknowns(factor))
