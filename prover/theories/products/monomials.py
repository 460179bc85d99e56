"""Products multiplied out. Each monomial has one term, so `x * (y + 1)` and `y * x` come to share an unknown."""

from __future__ import annotations

from collections.abc import Sequence

from prover.terms.operators import MULTIPLY
from prover.terms.products import PRODUCT
from prover.terms.table import Terms
from prover.terms.traversal import post_order, pre_order
from prover.theories.products.lemmas import Lemma, SignCondition, identity
from prover.theories.products.polynomials import (
    ONE,
    Monomial,
    Polynomial,
    collect,
    combine,
    degree,
    linear,
    size,
    times,
    unknowns,
)

DEGREE = 12  # a product whose polynomial would be of a higher degree, or larger than the next, stays an unknown
SIZE = 600


class Monomials:
    def __init__(self, terms: Terms) -> None:
        self.known: dict[Monomial, int] = {}  # those of degree two or more that have a term, with its id
        self._terms = terms
        self._polynomials: dict[int, Polynomial] = {}  # by unknown
        self._parts: dict[int, list[int]] = {}  # by product that is multiplied out: the unknowns of its factors

    def expand(self, polynomial: Polynomial) -> Polynomial:
        """Return a linear polynomial with its products multiplied out."""
        parts = [(weight, self._open(monomial[0]) if monomial else ONE) for monomial, weight in polynomial.items()]
        return combine(*parts)

    def linearise(self, polynomial: Polynomial) -> Polynomial:
        """Return the linear polynomial that has the term of each monomial in its place."""
        return collect(((self._term(each),) if each else (), weight) for each, weight in polynomial.items())

    def missing(self, polynomial: Polynomial) -> int:
        """Return how many of its monomials have no term yet."""
        return sum(len(monomial) > 1 and monomial not in self.known for monomial in polynomial)

    def distribute(self, product: int) -> list[Lemma]:
        """Return the lemma that a product is the sum of its monomials, unless it is that already."""
        itself: Polynomial = {(product,): 1}
        gap = combine((1, itself), (-1, self.linearise(self.expand(itself))))
        return [identity(gap, self._below(unknowns(gap)))] if gap else []

    def lemma(
        self, premises: Sequence[SignCondition], multiplier: Polynomial, whole: Polynomial, relation: int
    ) -> Lemma:
        """Return the lemma for a product of constraints and a multiplier, which comes to the polynomial `whole`."""
        conclusion, multiplier = SignCondition(self.linearise(whole), relation), self.linearise(multiplier)
        parts = [multiplier, conclusion.polynomial, *[premise.polynomial for premise in premises]]
        return Lemma(premises, conclusion, self._below([each for p in parts for each in unknowns(p)]), multiplier)

    def _term(self, monomial: Monomial) -> int:
        """A square is written as one, and any other monomial as a smaller one times an unknown of odd power."""
        if len(monomial) == 1:
            return monomial[0]
        if monomial not in self.known:
            odd = [place for place, unknown in enumerate(monomial) if monomial.count(unknown) % 2]
            halves = (
                (monomial[: odd[-1]] + monomial[odd[-1] + 1 :], (monomial[odd[-1]],)) if odd else [monomial[::2]] * 2
            )
            factors = tuple(self._terms.by_id[self._term(half)] for half in halves)
            self.known[monomial] = self._terms.make(MULTIPLY, factors).id
        return self.known[monomial]

    def _factors(self, unknown: int) -> list[Polynomial]:
        term = self._terms.by_id[unknown]
        return [linear(self._terms, factor) for factor in term.arguments] if term.operator == PRODUCT else []

    def _inner(self, unknown: int) -> list[int]:
        return [each for factor in self._factors(unknown) for each in unknowns(factor)]

    def _open(self, root: int) -> Polynomial:
        for unknown in post_order(root, self._inner, self._polynomials):
            factors = [self.expand(factor) for factor in self._factors(unknown)]
            whole = ONE if factors else None
            for factor in factors:
                whole = times(whole, factor) if whole is not None and fits(whole, factor) else None
            self._polynomials[unknown] = {(unknown,): 1} if whole is None else whole
            if whole is not None:
                self._parts[unknown] = self._inner(unknown)
        return self._polynomials[root]

    def _below(self, roots: list[int]) -> list[int]:
        """Return the products that are multiplied out when these unknowns are."""
        for root in roots:
            self._open(root)
        return [
            unknown for unknown in pre_order(roots, lambda each: self._parts.get(each, ())) if unknown in self._parts
        ]


def fits(p: Polynomial, q: Polynomial) -> bool:
    """Return whether the product of two polynomials is small enough to be worth its monomials."""
    return degree(p) + degree(q) <= DEGREE and size(p) * len(q) + size(q) * len(p) <= SIZE
