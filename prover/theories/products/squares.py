"""Lemmas that a square is not negative, such as `x*x - 2*x*y + y*y >= 0`.

Take some monomials, and the matrix of the values that the search has given to their products. For true products it is
positive semidefinite. Where it is not, symmetric elimination finds a sum of the monomials whose square is negative.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, islice

from prover.terms.numbers import Number, magnitude
from prover.terms.operators import GREATER_EQUAL
from prover.theories.products.lemmas import Lemma
from prover.theories.products.monomials import Monomials
from prover.theories.products.polynomials import Monomial, collect, join, times

GROUPS = 200  # that are looked at in one round
LARGEST_GROUP = 6
SCALES = (1, 2, 3, 4, 6, 12, 60, 1000)  # the largest coefficients that are tried, the simplest first


def negative_squares(monomials: Monomials, values: Mapping[int, Number]) -> Iterator[Lemma]:
    """Yield squares to which the values give a negative value."""
    known = monomials.known

    def value(monomial: Monomial) -> Number:
        return values.get(known[monomial] if len(monomial) > 1 else monomial[0], 0) if monomial else 1

    roots = [monomial[::2] for monomial in known if monomial[::2] == monomial[1::2]]
    pairs = [pair for pair in islice(combinations(roots, 2), GROUPS * GROUPS) if join(*pair) in known]
    groups: list[Sequence[Monomial]] = [*pairs, *[(*pair, ()) for pair in pairs]]
    clique: list[Monomial] = []
    for root in roots:
        if len(clique) < LARGEST_GROUP and all(join(root, other) in known for other in clique):
            clique.append(root)
    for group in [[*clique, ()]] * (len(clique) > 2) + groups[:GROUPS]:
        if weights := _negative_direction([[value(join(m, n)) for n in group] for m in group]):
            base = collect(zip(group, weights, strict=True))
            yield monomials.lemma((), base, times(base, base), GREATER_EQUAL)


def _negative_direction(matrix: list[list[Number]]) -> list[int] | None:
    """Return small integers v for which `v' matrix v` is negative, if some are found."""
    size = range(len(matrix))

    def form(u: Sequence[Number], v: Sequence[Number]) -> Number:
        return sum(u[i] * matrix[i][j] * v[j] for i in size if u[i] for j in size if v[j])

    basis: list[list[Number]] = [[int(i == j) for j in size] for i in size]
    while basis:
        basis.sort(key=lambda vector: form(vector, vector))
        if form(basis[0], basis[0]) < 0:
            largest = max(map(magnitude, basis[0]))
            rounded = ([round(Fraction(each) * scale / largest) for each in basis[0]] for scale in SCALES)
            return next((vector for vector in rounded if form(vector, vector) < 0), None)
        pivot = basis.pop()
        if not (length := form(pivot, pivot)):
            return None
        shares = [Fraction(form(vector, pivot)) / length for vector in basis]
        basis = [[a - share * b for a, b in zip(v, pivot, strict=True)] for v, share in zip(basis, shares, strict=True)]
    return None
