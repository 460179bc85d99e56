"""Lemmas on a product in terms of its two factors: signs, tangent planes, secants and monotonicity.

They are those of incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani, 2018). Each multiplies a
bound on one factor by a bound on the other.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

from prover.terms import operators as op
from prover.terms.numbers import Number, magnitude, plain
from prover.terms.symbols import INT
from prover.terms.table import Term, Terms
from prover.theories.products.lemmas import Lemma, SignCondition, holds
from prover.theories.products.polynomials import ONE, Polynomial, combine, evaluate, linear, unknowns

SIGNS = (1, -1)
FINEST = 48  # bits of the denominator of a point at which a tangent is drawn
FINE_POINTS = 3  # how often a product may be taken at a finer one


class Product:
    """A product of two factors, and the lemmas on it alone."""

    def __init__(self, terms: Terms, term: Term) -> None:
        self.id = term.id
        self.factors = [linear(terms, argument) for argument in term.arguments]
        self.integral = [_is_integral(terms, factor) for factor in self.factors]
        self.is_square = self.factors[0] == self.factors[1]
        self._fine_points = 0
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

    def cut_off(self, values: Mapping[int, Number], is_stuck: bool) -> list[Lemma]:
        """Return lemmas that these values, in which the product is wrong, violate.

        They are drawn at the simplest point that will do, or the numbers would double in length with each round. A
        factor that `is_stuck` at one value is taken exactly.
        """
        a, b = [evaluate(factor, values) for factor in self.factors]
        is_fine = max(a.denominator, b.denominator) > 1 << FINEST
        self._fine_points += is_stuck and is_fine
        exact = [(a, b)] * (is_stuck and (not is_fine or self._fine_points <= FINE_POINTS))
        for c, d in [*exact, *[(simplify(a, bits), simplify(b, bits)) for bits in range(0, FINEST + 1, 2)]]:
            lemmas = self.tangent(c, d)
            if self.is_square:
                lemmas += self._secants(c, values.get(self.id, 0) > a * a)
            if any(is_violated(lemma, values) for lemma in lemmas):
                self._touched.append(c)
                return lemmas + [lemma for lemma in self._magnitudes(c, d) if is_violated(lemma, values)]
        return []

    def _secants(self, point: Number, too_large: bool) -> list[Lemma]:
        """A square lies below each chord, and above one outside its ends. No integer lies between two neighbours."""
        if too_large:
            lower = max([each for each in self._touched if each < point], default=point - 1)
            upper = min([each for each in self._touched if each > point], default=point + 1)
            return [self.corner(lower, point, 1, -1), self.corner(point, upper, 1, -1)]
        ends = (point - 1, point + 1) if self.integral[0] else ()
        return [self.corner(point, end, sign, sign) for end in ends for sign in SIGNS]

    def _magnitudes(self, a: Number, b: Number) -> list[Lemma]:
        """The planes that bound the product between the axes and (a, b)."""
        left, right = (1 if a > 0 else -1), (1 if b > 0 else -1)
        return [self.corner(a, 0, -left, right), self.corner(0, b, left, -right)]


def monotonicity(products: Iterable[Product], values: Mapping[int, Number]) -> Iterator[Lemma]:
    """Yield lemmas that the values violate, on two products with a common factor, or on two squares."""
    by_factor: dict[object, list[tuple[Product, int]]] = {}
    squares = []
    for product in products:
        for side in range(2 - product.is_square):
            by_factor.setdefault(frozenset(product.factors[1 - side].items()), []).append((product, side))
        squares += [product] * product.is_square
    for group in by_factor.values():
        group.sort(key=lambda entry: evaluate(entry[0].factors[entry[1]], values))
        for (small, i), (large, j) in pairwise(group):
            common, gap = small.factors[1 - i], combine((1, large.factors[j]), (-1, small.factors[i]))
            step = int(small.integral[i] and large.integral[j] and evaluate(gap, values) > 0)
            yield from _compare(small, large, common, gap, step, values)
    squares.sort(key=lambda square: magnitude(evaluate(square.factors[0], values)))
    for small, large in pairwise(squares):
        f, g = large.factors[0], small.factors[0]
        yield from _compare(small, large, combine((1, f), (1, g)), combine((1, f), (-1, g)), 0, values)


def _compare(
    small: Product, large: Product, common: Polynomial, gap: Polynomial, step: int, values: Mapping[int, Number]
) -> Iterator[Lemma]:
    """The two products differ by `common` times `gap`, and the gap is at least `step` if that is not 0."""
    c, e = evaluate(common, values), evaluate(gap, values) - step
    d = values.get(large.id, 0) - values.get(small.id, 0) - step * c
    relation = op.GREATER if c and e and not step else op.GREATER_EQUAL
    for left, right in [(left, right) for left in SIGNS if left * c >= 0 for right in SIGNS if right * e >= 0]:
        if not holds(relation, left * right * d):
            premises = [combine((left, common)), combine((right, gap), (-right * step, ONE))]
            difference = combine((1, {(large.id,): 1}), (-1, {(small.id,): 1}), (-step, common))
            conclusion = SignCondition(combine((left * right, difference)), relation)
            yield Lemma([SignCondition(each, relation) for each in premises], conclusion, [small.id, large.id])
            return


def is_violated(lemma: Lemma, values: Mapping[int, Number]) -> bool:
    return all(premise.is_true(values) for premise in lemma.premises) and not lemma.conclusion.is_true(values)


def simplify(value: Number, bits: int) -> Number:
    """Return the nearest number whose denominator is at most 2 to the power `bits`."""
    return value if isinstance(value, int) else plain(Fraction(value).limit_denominator(1 << bits))


def _is_integral(terms: Terms, factor: Polynomial) -> bool:
    whole = all(weight.denominator == 1 for weight in factor.values())
    return whole and all(terms.by_id[unknown].sort is INT for unknown in unknowns(factor))
