"""Polynomials over unknowns, which are given by the ids of their terms.

A product is an unknown too, so a polynomial of degree one may speak of products. Such a one is called *linear*.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from proofs_format import limits
from prover.terms.linear import linearise
from prover.terms.numbers import Number, plain
from prover.terms.table import Term, Terms

Monomial = tuple[int, ...]  # ascending, with an unknown repeated for its power
Polynomial = dict[Monomial, Number]  # no coefficient is zero

ONE: Polynomial = {(): 1}


def linear(terms: Terms, term: Term) -> Polynomial:
    coefficients, constant = linearise(terms, term)
    return collect([((), constant), *[((unknown.id,), weight) for unknown, weight in coefficients.items()]])


def collect(summands: Iterable[tuple[Monomial, Number]]) -> Polynomial:
    result: Polynomial = {}
    for monomial, coefficient in summands:
        result[monomial] = result[monomial] + coefficient if monomial in result else coefficient
    return {monomial: plain(coefficient) for monomial, coefficient in result.items() if coefficient}


def combine(*parts: tuple[Number, Polynomial]) -> Polynomial:
    """Return the sum of the polynomials, each times its weight."""
    return collect(
        [(m, each if weight == 1 else weight * each) for weight, p in parts if weight for m, each in p.items()]
    )


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    return collect((join(m, n), a * b) for m, a in p.items() for n, b in q.items())


def join(m: Monomial, n: Monomial) -> Monomial:
    return tuple(sorted(m + n))


def size(p: Polynomial) -> int:
    return len(p) + sum(map(len, p))


def can_multiply(p: Polynomial, q: Polynomial) -> bool:
    """Return whether the checker will, also after a constant has been added to each."""
    return (size(p) + 1) * (size(q) + 1) <= limits.POLYNOMIAL // 2


def degree(p: Polynomial) -> int:
    return max(map(len, p), default=0)


def unknowns(p: Polynomial) -> list[int]:
    return [unknown for monomial in p for unknown in monomial]


def evaluate(p: Polynomial, values: Mapping[int, Number]) -> Number:
    """An unknown that has no value counts as 0."""
    total: Number = 0
    for monomial, summand in p.items():
        for unknown in monomial:
            summand *= values.get(unknown, 0)
        total += summand
    return total
