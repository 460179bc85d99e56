"""Words as polynomials, in either of the rings of the checker's rule `polynomial`, and the steps of that rule."""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush

from prover.encoding.bit_vectors.rewriting.links import Link
from prover.proof.steps import Step
from prover.terms import words as bv
from prover.terms.table import Term, Terms
from prover.terms.traversal import post_order

Monomial = tuple[int, ...]  # the ids of its factors, in order
Polynomial = dict[Monomial, int]  # no coefficient is zero


class Ring:
    """A term whose polynomial would be too large counts as an unknown. If `only` is given, so does any not in it."""

    operators: frozenset[int]
    one: int  # before it is reduced to the width
    most_monomials: int

    def __init__(self, terms: Terms, only: frozenset[Term] | None = None) -> None:
        self._terms = terms
        self._only = only
        self._known: dict[Term, Polynomial] = {}
        self._opened: set[Term] = set()
        self._first: dict[object, Term] = {}  # by width and polynomial

    def forget_terms(self) -> None:
        """Offer none of the terms so far in place of another, since they may hold variables that are now replaced."""
        self._first = {}

    def combined(
        self, first: Polynomial, second: Iterable[tuple[Monomial, int]], factor: int, width: int
    ) -> Polynomial:
        """Return the first plus a constant times the second."""
        raise NotImplementedError

    def _multiplied_out(self, term: Term) -> Polynomial | None:
        """Return the polynomial of an operation from those of its operands, unless that would take long."""
        raise NotImplementedError

    def of(self, root: Term) -> Polynomial:
        if root in self._known:
            return self._known[root]
        for term in post_order(root, self._operands, self._known):
            polynomial = self._multiplied_out(term) if self._operands(term) else None
            if polynomial is not None and len(polynomial) <= self.most_monomials:
                self._opened.add(term)
            elif term.operator == bv.LITERAL:
                polynomial = {(): term.indices[0]} if term.indices[0] else {}
            else:
                polynomial = {(term.id,): self.one % (1 << term.sort.indices[0])}
            self._known[term] = polynomial
        return self._known[root]

    def _operands(self, term: Term) -> tuple[Term, ...]:
        if term.operator not in self.operators or (self._only is not None and term not in self._only):
            return ()
        return term.arguments[:1] if term.operator == bv.BVSHL else term.arguments

    def difference(self, equation: Term) -> Polynomial:
        left, right = equation.arguments
        return self.combined(self.of(left), self.of(right).items(), -1, left.sort.indices[0])

    def say_the_same(self, equation: Term, other: Term) -> bool:
        """Return whether two distinct equations have the same difference, up to its sign."""
        difference, width = self.difference(other), other.arguments[0].sort.indices[0]
        opposite = self.combined({}, difference.items(), -1, width)
        return other is not equation and self.difference(equation) in (difference, opposite)

    def identity(self, left: Term, right: Term) -> Link | None:
        """Return a link, unless a limit makes the polynomials of two equal terms differ."""
        if left is right or self.of(left) != self.of(right):
            return None
        return Link(self._terms, left, right, lambda _, equation: self.step(equation.id))

    def step(self, *literals: int) -> Step:
        """Return a clause of equations that holds by the rule `polynomial`.

        What several sides share may have a long history, so it is left as an unknown if the clause holds even then.
        """
        equations = [self._terms.by_id[abs(literal)] for literal in literals]
        sides = [side for equation in equations for side in equation.arguments]
        for side in sides:
            self.of(side)
        listed = self._parts(sides, keep_shared=True)
        if len(listed) < len(self._opened) and not self._suffice(listed, equations, literals):
            listed = self._parts(sides, keep_shared=False)
        return Step("polynomial", literals, tuple(term.id for term in listed))

    def _parts(self, sides: list[Term], keep_shared: bool) -> list[Term]:
        """Return the operations within some terms, oldest first. Shared ones lie within two of those."""
        within: dict[int, int] = {}  # by id: a bit for each side
        for place, side in enumerate(sides):
            within[side.id] = within.get(side.id, 0) | 1 << place
        pending, parts = sorted(-each for each in within), []
        while pending:
            term = self._terms.by_id[-heappop(pending)]
            if term in self._opened and not (keep_shared and within[term.id].bit_count() > 1):
                parts.append(term)
                for operand in self._operands(term):
                    if operand.id not in within:
                        heappush(pending, -operand.id)
                    within[operand.id] = within.get(operand.id, 0) | within[term.id]
        return parts[::-1]

    def _suffice(self, listed: list[Term], equations: list[Term], literals: tuple[int, ...]) -> bool:
        """Return whether the clause holds if just these operations are multiplied out."""
        trial = type(self)(self._terms, frozenset(listed))
        gap = trial.difference(equations[0])
        if len(equations) > 1:
            holds = trial.say_the_same(*equations)
        else:
            holds = not gap if literals[0] > 0 else list(gap) == [()]
        return holds and len(trial._opened) == len(listed)


class BitwiseRing(Ring):
    """The sum is `bvxor` and the product `bvand`. A coefficient is a mask, and no monomial has a factor twice."""

    operators = frozenset([bv.BVAND, bv.BVOR, bv.BVXOR, bv.BVNOT])
    one = -1
    most_monomials = 12

    def combined(
        self, first: Polynomial, second: Iterable[tuple[Monomial, int]], factor: int, width: int
    ) -> Polynomial:
        total, factor = first.copy(), factor % (1 << width)
        for monomial, mask in second:
            if result := total.pop(monomial, 0) ^ (mask & factor):
                total[monomial] = result
        return total

    def _multiplied_out(self, term: Term) -> Polynomial:
        first, second, width = self._known[term.arguments[0]], self._known[term.arguments[-1]], term.sort.indices[0]
        if term.operator == bv.BVNOT:
            return self.combined(first, [((), -1)], -1, width)
        total = {} if term.operator == bv.BVAND else self.combined(first, second.items(), -1, width)
        if term.operator == bv.BVXOR:
            return total
        product = [(tuple(sorted({*m, *n})), c & d) for m, c in first.items() for n, d in second.items()]
        return self.combined(total, product, -1, width)

    def simplify(self, term: Term) -> Link | None:
        """Replace a term by a constant, by an unknown, or by the first term that had its polynomial."""
        polynomial, width = self.of(term), term.sort.indices[0]
        if not any(polynomial):
            return self.identity(term, bv.literal(self._terms, polynomial.get((), 0), width))
        unknown = self._terms.by_id[max(polynomial)[0]]
        first = self._first.setdefault((width, frozenset(polynomial.items())), term)
        return self.identity(term, unknown if self.of(unknown) == polynomial else first)
