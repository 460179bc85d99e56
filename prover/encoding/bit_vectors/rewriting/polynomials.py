"""Sums and products of words as polynomials modulo 2**w.

A polynomial serves first as a key: a term becomes the first one that had the same. A term is rebuilt from its
polynomial only where that takes a smaller circuit, since multiplying out can destroy what terms share.
"""

from __future__ import annotations

from collections.abc import Iterable

from prover.encoding.bit_vectors.rewriting.connectives import negation
from prover.encoding.bit_vectors.rewriting.links import Link, equivalent, schemas
from prover.encoding.bit_vectors.rewriting.rings import Monomial, Polynomial, Ring
from prover.proof.steps import Step
from prover.terms import words as bv
from prover.terms.table import Term, Terms

RING = frozenset([bv.BVADD, bv.BVSUB, bv.BVNEG, bv.BVNOT, bv.BVMUL, bv.BVSHL])
LARGEST_PRODUCT = 128  # monomials, where neither factor is constant
HIGHEST_DEGREE = 16
SHIFTER = 3  # what a shift by a variable costs, counted in adders


def _adders(factor: int, width: int) -> int:
    """Return about how many it takes to multiply by a constant."""
    return ((factor ^ 3 * factor) >> 1 & (1 << width) - 1).bit_count() - 1


class Polynomials(Ring):
    operators = RING
    one = 1
    most_monomials = 600

    def __init__(self, terms: Terms, only: frozenset[Term] | None = None) -> None:
        super().__init__(terms, only)
        self.inner: set[Term] = set()  # the operations that only one other uses, which is simplified in their place
        self._offsets: dict[Term, tuple[object, int]] = {}
        self._rests: dict[object, object] = {}
        self._equations: dict[object, Term] = {}  # the first with each width and difference of its sides

    def forget_terms(self) -> None:
        super().forget_terms()
        self._equations = {}

    def combined(
        self, first: Polynomial, second: Iterable[tuple[Monomial, int]], factor: int, width: int
    ) -> Polynomial:
        total, mask = first.copy(), (1 << width) - 1
        for monomial, coefficient in second:
            if result := (total.get(monomial, 0) + factor * coefficient) & mask:
                total[monomial] = result
            else:
                total.pop(monomial, None)
        return total

    def _multiplied_out(self, term: Term) -> Polynomial | None:
        operator, width, last = term.operator, term.sort.indices[0], term.arguments[-1]
        first = self._known[term.arguments[0]]
        if operator in (bv.BVADD, bv.BVSUB):
            return self.combined(first, self._known[last].items(), 1 if operator == bv.BVADD else -1, width)
        if operator in (bv.BVNEG, bv.BVNOT):
            return self.combined({}, [*first.items(), ((), operator == bv.BVNOT)], -1, width)
        if operator == bv.BVMUL:
            second = self._known[last]
        elif last.operator == bv.LITERAL:
            second = {(): 1 << min(last.indices[0], width)}
        else:
            second = {(self._terms.make(bv.BVSHL, (bv.literal(self._terms, 1, width), last)).id,): 1}
        degree = max(map(len, first), default=0) + max(map(len, second), default=0)
        if (any(first) and any(second) and len(first) * len(second) > LARGEST_PRODUCT) or degree > HIGHEST_DEGREE:
            return None
        product = [(tuple(sorted(m + n)), c * d) for m, c in first.items() for n, d in second.items()]
        return self.combined({}, product, 1, width)

    def offset(self, term: Term) -> tuple[object, int]:
        """Return the constant of a term's polynomial, after an object that is the same for just the same rest."""
        if term not in self._offsets:
            rest = frozenset(entry for entry in self.of(term).items() if entry[0])
            self._offsets[term] = self._rests.setdefault(rest, rest), self.of(term).get((), 0)
        return self._offsets[term]

    def simplify(self, term: Term) -> Link | None:
        polynomial, width = self.of(term), term.sort.indices[0]
        if term not in self._opened:
            return None
        key = (width, frozenset(polynomial.items()))
        if key in self._first:
            return self.identity(term, self._first[key])
        cost = self._cost(term)
        rebuilt = self._cost_to_build(polynomial, width) if len(polynomial) <= cost + 1 else len(polynomial)
        is_offset = len(polynomial) - (() in polynomial) < 2 and not self._opened.isdisjoint(term.arguments)
        is_better = rebuilt < cost or (rebuilt == cost and (is_offset or not cost))
        self._first[key] = self.build(polynomial, width) if is_better else term
        return self.identity(term, self._first[key])

    def _cost(self, root: Term) -> int:
        """Return about how many adders would go if this term did."""
        cost, pending, width = 0, [root] if root in self._opened else [], root.sort.indices[0]
        while pending and cost < self.most_monomials * width:
            term = pending.pop()
            factors = [each.indices[0] for each in term.arguments if each.operator == bv.LITERAL]
            if term.operator == bv.BVMUL:
                cost += max(_adders(factors[0], width), factors[0] >> (width - 1)) if factors else width // 2
            elif term.operator == bv.BVSHL:
                cost += SHIFTER * (term.arguments[1].operator != bv.LITERAL)
            else:
                cost += term.operator != bv.BVNOT
            pending += [part for part in self._operands(term) if part in self.inner and part in self._opened]
        return cost

    def _cost_to_build(self, polynomial: Polynomial, width: int) -> int:
        cost = max(len(polynomial) - 1, 0)
        for monomial, coefficient in polynomial.items():
            if monomial:
                shifts = sum(self._terms.by_id[factor].operator == bv.BVSHL for factor in monomial)
                cost += _adders(coefficient, width) + (len(monomial) - 1) * (width // 2) + SHIFTER * shifts
        is_negative = [coefficient >> (width - 1) for monomial, coefficient in polynomial.items() if monomial]
        return cost + (() not in polynomial and any(is_negative) and all(is_negative))

    def build(self, polynomial: Polynomial, width: int) -> Term:
        """Return a term that adds the positive monomials, subtracts the others, and adds the constant."""
        terms, half, total = self._terms, 1 << (width - 1), None
        constant = bv.literal(terms, polynomial.get((), 0), width)
        for monomial in sorted(filter(None, polynomial), key=lambda each: (polynomial[each] > half, each)):
            is_negative = polynomial[monomial] > half
            size = 2 * half - polynomial[monomial] if is_negative else polynomial[monomial]
            part = terms.by_id[monomial[0]]
            for factor in monomial[1:]:
                part = terms.make(bv.BVMUL, (part, terms.by_id[factor]))
            if size & (size - 1):
                part = terms.make(bv.BVMUL, (part, bv.literal(terms, size, width)))
            elif size > 1:
                part = terms.make(bv.BVSHL, (part, bv.literal(terms, size.bit_length() - 1, width)))
            if total is None and is_negative:
                total, constant = constant, bv.literal(terms, 0, width)
            total = part if total is None else terms.make(bv.BVSUB if is_negative else bv.BVADD, (total, part))
        return constant if total is None else terms.make(bv.BVADD, (total, constant)) if constant.indices[0] else total

    def simplify_equation(self, equation: Term) -> Link | None:
        """Decide an equation, or cancel what its sides share, or find an earlier one that says the same."""
        terms, width = self._terms, equation.arguments[0].sort.indices[0]
        difference = self.difference(equation)
        if not any(difference):
            return Link(terms, equation, negation(terms, terms.true) if difference else terms.true, self._by_difference)
        if difference[max(difference)] > 1 << (width - 1):
            difference = self.combined({}, difference.items(), -1, width)
        key = (width, frozenset(difference.items()))
        if key not in self._equations:
            left = {each: factor for each, factor in difference.items() if each and factor <= 1 << (width - 1)}
            sides = left, self.combined(left, difference.items(), -1, width)
            cost = sum(self._cost_to_build(side, width) for side in sides)
            is_better = cost < sum(map(self._cost, equation.arguments))
            built = [self.build(side, width) for side in sides] if is_better else equation.arguments
            self._equations[key] = terms.equation(*built)
        simpler = self._equations[key]
        return Link(terms, equation, simpler, self._by_difference) if self.say_the_same(equation, simpler) else None

    def _by_difference(self, link: Link, equivalence: Term) -> Step:
        left, right = link.left.id, link.right.id
        if link.right.arguments:
            return equivalent(link, equivalence, [self.step(-left, right), self.step(-right, left)])
        decided = self.step(left if link.right is self._terms.true else -left)
        return equivalent(link, equivalence, [decided, *schemas(self._terms, [link.right])])
