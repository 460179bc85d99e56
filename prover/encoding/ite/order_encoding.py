"""Why an ite that equals one constant has none of its other outcomes, in a few steps for each constant.

A Farkas step for each pair of values would be quadratic. So the sorted values are put in small groups, with a bound
between each group and the next. A *span* of groups has the clause: if the ite lies within their bounds, one of their
selectors holds, or that of an open leaf. For the span of all groups that is the cover, and each half of a span follows
from the whole. Within a group, the pairs are few.
"""

from __future__ import annotations

from bisect import bisect_left

import cython

from prover.encoding.ite.outcomes import Outcome, Outcomes
from prover.proof.steps import Step, deferred, derive
from prover.terms.numbers import Number
from prover.terms.operators import LESS_EQUAL
from prover.terms.table import Term, Terms

GROUP = 3  # values


@cython.final
@cython.cclass
class OrderEncoding:
    _outcomes: Outcomes
    _groups: list[list[Number]]
    _tops: list[Number]  # the greatest value of each group but the last
    _bounds: list[int]  # the term literals by which the ite is at most those
    _spans: dict[tuple[int, int], Step]
    _passed: dict[tuple[int, bool], list[Step]]

    def __init__(self, terms: Terms, outcomes: Outcomes) -> None:
        self._outcomes = outcomes
        values = sorted(outcomes.by_value)
        self._groups = [values[first : first + GROUP] for first in range(0, len(values) or 1, GROUP)]
        self._tops = [group[-1] for group in self._groups[:-1]]
        self._bounds = [terms.make(LESS_EQUAL, (outcomes.root, terms.number(top))).id for top in self._tops]
        self._spans, self._passed = {}, {}

    @cython.cfunc
    def exclusions(self, equation: Term, constant: Number) -> list[Step]:
        """Return steps that conflict if the root equals the constant, yet has an outcome of another value."""
        outcome: Outcome
        outcomes: Outcomes = self._outcomes
        group: cython.int = bisect_left(self._tops, constant)
        steps: list[Step] = []
        if group:
            steps.append(self._beside(equation, self._bounds[group - 1], True))
        if group < len(self._bounds):
            steps.append(self._beside(equation, self._bounds[group], False))
        for value in self._groups[group]:
            if value != constant:
                other: Term = outcomes.equation(value)
                sign: cython.int = 1 if value > constant else -1
                signs = (sign * orientation(equation, outcomes.root), -sign * orientation(other, outcomes.root))
                steps.append(Step("farkas", (-equation.id, -other.id), signs))
                steps += [outcomes.selection(outcome) for outcome in outcomes.by_value[value]]
        return steps + self._span(group)

    @cython.cfunc
    def _beside(self, equation: Term, bound: cython.int, is_above: cython.bint) -> Step:
        """The constant of an equation is above a bound, or else within it."""
        sign: cython.int = -1 if is_above else 1
        return Step("farkas", (-equation.id, sign * bound), (sign * orientation(equation, self._outcomes.root), 1))

    @cython.cfunc
    def _span(self, group: cython.int) -> list[Step]:
        """The clause of one group, by way of the spans around it."""
        whole: list[Step] = self._outcomes.cover()
        first: cython.int = 0
        end: cython.int = len(self._groups)
        while end - first > 1:
            middle: cython.int = (first + end) // 2
            is_lower: cython.bint = group < middle
            others = range(middle, end) if is_lower else range(middle - 1, first - 1, -1)
            first, end = (first, middle) if is_lower else (middle, end)
            if (first, end) not in self._spans:
                clause = self._clause(first, end)
                self._spans[first, end] = deferred(clause, self._halve, clause, others, is_lower, whole)
            whole = [self._spans[first, end]]
        return whole

    @cython.cfunc
    def _clause(self, first: cython.int, end: cython.int) -> list[int]:
        outcome: Outcome
        by_value = self._outcomes.by_value
        clause = [outcome.selector for group in self._groups[first:end] for each in group for outcome in by_value[each]]
        clause += [outcome.selector for outcome in self._outcomes.open]
        return clause + self._bounds[max(first - 1, 0) : first] + [-bound for bound in self._bounds[end - 1 : end]]

    def _halve(self, clause: list[int], others: range, are_above: bool, whole: list[Step]) -> Step:
        return derive(clause, [step for group in others for step in self._pass(group, are_above)] + whole)

    @cython.cfunc
    def _pass(self, group: cython.int, is_above: cython.bint) -> list[Step]:
        """Return steps by which the bound on one side of a group denies its selectors, and implies the next bound."""
        outcome: Outcome
        steps: list[Step] | None = self._passed.get((group, is_above))
        if steps is None:
            steps = self._passed[group, is_above] = []
            for value in self._groups[group]:
                steps.append(self._beside(self._outcomes.equation(value), self._bounds[group - is_above], is_above))
                steps += [self._outcomes.selection(outcome) for outcome in self._outcomes.by_value[value]]
            if 0 < group < len(self._bounds):
                steps.append(Step("farkas", (-self._bounds[group - 1], self._bounds[group]), (1, 1)))
        return steps


@cython.cfunc
def orientation(equation: Term, side: Term) -> cython.int:
    """The coefficient of a side in the row of an equation."""
    return 1 if equation.arguments[0] is side else -1
