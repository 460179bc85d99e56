"""Instances at known terms, for when no trigger matches (Ge and de Moura, 2009; Reynolds, Barbosa and Fontaine, 2018).

A variable is tried first at the terms that the body suggests: those that stand where it does as an argument of the same
function, and those at which a comparison of it changes its truth. Then come the other relevant terms of its sort.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice, product

import cython

from prover.native.vectors import IntVector
from prover.terms.linear import linearise, sum_term
from prover.terms.numbers import Number, quotient
from prover.terms.operators import (
    ADD,
    APPLY,
    COMPARISONS,
    CONGRUENT,
    DISTINCT,
    DIV,
    DIVIDE,
    EQUAL,
    LINEAR,
    TO_INT,
)
from prover.terms.quantifiers import BOUND, WITNESS, Substitution
from prover.terms.symbols import BOOL, INT, REAL, Sort
from prover.terms.table import Term, Terms
from prover.theories.quantifiers.candidates import Candidates
from prover.theories.quantifiers.index import TermIndex
from prover.theories.quantifiers.rules import Rule

MOST_MIDPOINTS = 6
FINITE = 16  # a sort with no more elements is tried at each of them


@cython.final
@cython.cclass
class Enumeration:
    """For one round."""

    _index: TermIndex
    _terms: Terms
    _substitution: Substitution
    _known: dict[Sort, list[Term]]  # one relevant term of each class, the earliest first

    def __init__(self, index: TermIndex, substitution: Substitution) -> None:
        term: Term
        self._index, self._terms, self._substitution = index, index.terms, substitution
        self._known = {}
        classes: set[int] = set()
        for _, number in sorted([(index.generation(number), number) for number in index.relevancy.terms.items()]):
            term = self._terms.by_id[number]
            if not term.literal and index.class_of(number) not in classes:
                classes.add(index.class_of(number))
                self._known.setdefault(term.sort, []).append(term)

    def offer(self, rule: Rule, candidates: Candidates, penalty: cython.int, most: cython.int) -> None:
        """Offer at most so many tuples, those of the best terms first."""
        suggested = self._suggestions(rule)
        domains, counts = [], []
        for variable in rule.variables:
            domain = {self._index.class_of(term.id): term.id for term in reversed(suggested[variable])}
            domain = dict(reversed(domain.items()))
            counts.append(len(domain) or most)
            for term in self._others(variable, rule):
                domain.setdefault(self._index.class_of(term.id), term.id)
            domains.append(list(domain.values()))
        nothing = IntVector()
        for extra, ranges in enumerate([[each[:count] for each, count in zip(domains, counts, strict=True)], domains]):
            for values in islice(_by_shells(ranges), most):
                if not candidates.offer(rule, IntVector(values), nothing, penalty + extra):
                    return

    @cython.cfunc
    def _others(self, variable: Term, rule: Rule) -> list[Term]:
        """A sort of which no term is known still has an element, and a witness is a name for one."""
        terms, sort = self._terms, variable.sort
        size = sort.kind.size(sort) or 0
        literals = [sort.kind.nth(number, sort, terms) for number in range(size if 0 < size <= FINITE else 1)]
        known = self._known.get(sort, []) + (self._known.get(INT, []) if sort is REAL else [])
        found = [term for term in literals if term is not None]
        return known + found or [terms.make(WITNESS, (variable, terms.by_id[abs(rule.literal)]))]

    @cython.cfunc
    def _suggestions(self, rule: Rule) -> dict[Term, list[Term]]:
        part: Term
        argument: Term
        found: dict[Term, list[Term]] = {variable: [] for variable in rule.variables}
        edges: dict[Term, list[Term]] = {variable: [] for variable in rule.variables}
        for part in rule.parts:
            if part.operator == APPLY or (part.operator in CONGRUENT and not part.arguments[0].sort.numeric):
                for position, argument in enumerate(part.arguments):
                    if argument in found or (argument.operator in LINEAR and argument.value is None):
                        for other in self._index.applications(part):
                            self._solve(argument, other.arguments[position], found)
            elif part.operator in COMPARISONS or (part.operator in (EQUAL, DISTINCT) and len(part.arguments) == 2):
                self._solve(part.arguments[0], part.arguments[1], edges)
        for variable, points in edges.items():
            found[variable] += points
            if variable.sort.numeric:
                found[variable] += [self._shifted(point, step) for step in (1, -1) for point in points]
            if variable.sort is REAL:
                for pair in islice(combinations(points, 2), MOST_MIDPOINTS):
                    middle = self._terms.make(DIVIDE, (self._terms.make(ADD, pair), self._terms.number(2)))
                    found[variable].append(middle)
        return found

    @cython.cfunc
    def _solve(self, left: Term, right: Term, solutions: dict[Term, list[Term]]) -> None:
        """Note a closed term at which the two sides meet, or nearly so, if just one variable stands in them."""
        terms, substitution = self._terms, self._substitution
        if right.operator == BOUND:
            left, right = right, left
        if left in solutions and not substitution.free(right) and (right.sort is left.sort or left.sort is REAL):
            solutions[left] += (
                [right] if right.sort is not BOOL and (right.sort is left.sort or right.sort is INT) else []
            )
        elif left.sort.numeric and right.sort.numeric:
            coefficients, constant = linearise(terms, left, right)
            unknowns = [unknown for unknown in coefficients if substitution.free(unknown)]
            if len(unknowns) == 1 and unknowns[0] in solutions:
                weight = coefficients.pop(unknowns[0])
                sign = -1 if weight > 0 else 1
                rest = sum_term(terms, {unknown: sign * each for unknown, each in coefficients.items()})
                solutions[unknowns[0]].append(
                    self._divided(self._shifted(rest, sign * constant), -sign * weight, unknowns[0])
                )

    @cython.cfunc
    def _shifted(self, term: Term, step: Number) -> Term:
        if term.value is not None:
            return self._terms.number(term.value + step)
        return self._terms.make(ADD, (term, self._terms.number(step))) if step else term

    @cython.cfunc
    def _divided(self, term: Term, divisor: Number, variable: Term) -> Term:
        """A quotient, rounded down if the variable is an integer."""
        terms = self._terms
        if term.value is not None:
            exact = quotient(term.value, divisor)
            return terms.number(exact // 1 if variable.sort is INT else exact)
        if divisor != 1:
            whole: cython.bint = variable.sort is INT and term.sort is INT and divisor.denominator == 1
            term = terms.make(DIV if whole else DIVIDE, (term, terms.number(divisor)))
        return terms.make(TO_INT, (term,)) if variable.sort is INT and term.sort is REAL else term


def _by_shells(domains: list[list[int]]) -> Iterator[tuple[int, ...]]:
    """Yield every tuple, in the order of the latest place that any of its members has in its domain."""
    for latest in range(max(map(len, domains))):
        for position, domain in enumerate(domains):
            before = [other[:latest] for other in domains[:position]]
            after = [other[: latest + 1] for other in domains[position + 1 :]]
            yield from product(*before, domain[latest : latest + 1], *after)
