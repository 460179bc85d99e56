"""Clauses turned into rows that can be added up, and so the proof that pigeons do not fit their holes.

A variable b counts as the integer `(ite b 1 0)`, and its negation as 1 less that. A *row* says that at most so many of
some literals are true. A hole is a row with its capacity as the bound, and a pigeon one over its negated
literals, with all but one as the bound. Each row is proved by cases, and their sum is the contradiction.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from prover.encoding.ite.indicators import indicator
from prover.proof.input_formula import InputFormula
from prover.proof.steps import Step, deferred, derive
from prover.structure.pigeonhole import HallViolator
from prover.terms.operators import ADD, LESS_EQUAL, SUBTRACT
from prover.terms.table import Terms

Summand = tuple[Step, int, int]  # a step that gives a comparison, that comparison, and its multiplier
Exclusions = Callable[[], Mapping[Any, Step]]  # for a tuple of too many literals, the clause of their negations


def refute(violator: HallViolator, formula: InputFormula, terms: Terms) -> Step:
    def exclusions(members: list[int]) -> dict[tuple[int, int], Step]:
        steps = violator.exclusions.steps(members).items()
        return {(formula.term_literal(first), formula.term_literal(second)): step for (first, second), step in steps}

    counter = Counter(terms)
    rows = [counter.pigeon(formula.step(index)) for index in violator.pigeons]
    for members in violator.holes:
        rows.append(counter.hole(list(map(formula.term_literal, members)), partial(exclusions, members)))
    return contradiction(rows)


def contradiction(rows: list[Step]) -> Step:
    return derive((), [*rows, Step("farkas", tuple(-row.literals[0] for row in rows), (1,) * len(rows))])


class Counter:
    """Literals are term literals."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._values: dict[tuple[int, bool], Summand] = {}

    def pigeon(self, clause: Step) -> Step:
        row = self._row([-literal for literal in clause.literals], -1)
        return deferred([row], self._prove_pigeon, clause, row)

    def hole(self, members: list[int], exclusions: Exclusions, capacity: int = 1) -> Step:
        """A key of the exclusions has `capacity` members in their order, and then any other."""
        row = self._row(members, capacity - len(members))
        return deferred([row], self._prove_hole, members, row, exclusions, capacity)

    def _prove_pigeon(self, step: Step, row: int) -> Step:
        """Whichever literal is true, its negation counts 0, and no other counts more than 1."""
        ceilings = [self.ceiling(-literal) for literal in step.literals]
        cases = [
            self.sum(row, [self.value(-literal, False), *ceilings[:position], *ceilings[position + 1 :]], [literal], [])
            for position, literal in enumerate(step.literals)
        ]
        return derive([row], [*cases, step])

    def _prove_hole(self, members: list[int], row: int, exclusions: Exclusions, capacity: int) -> Step:
        """Each set of true members that fits is a case, the largest first.

        The others count 0, since one more would be too many, or a larger case in which the row holds.
        """
        larger = exclusions()
        for size in range(capacity, -1, -1):
            cases = {}
            for true in combinations(members, size):
                values = [self.value(member, member in true) for member in members]
                step = self.sum(row, values, true, [larger[*true, other] for other in members if other not in true])
                cases.update({(*true[:place], *true[place + 1 :], last): step for place, last in enumerate(true)})
            larger = cases
        return step

    def ceiling(self, literal: int) -> Summand:
        """That a literal counts at most 1."""
        row = self._row([literal], 0)
        if_true = self.sum(row, [self.value(literal, True)], [literal], [])
        return self.sum(row, [self.value(literal, False)], [], [if_true]), row, 1

    def sum(self, row: int, summands: Sequence[Summand], case: Sequence[int], reasons: list[Step]) -> Step:
        """The row holds if the literals of the case do: the reasons propagate what the summands' steps need."""
        steps, comparisons, multipliers = zip(*summands, strict=True)
        farkas = Step("farkas", (row, *[-comparison for comparison in comparisons]), (1, *multipliers))
        return derive([row, *[-literal for literal in case]], [*reasons, *steps, farkas])

    def value(self, literal: int, value: bool) -> Summand:
        """The equation for the indicator when the literal has this value, with the sign under which it counts."""
        if (literal, value) not in self._values:
            counted, holding = indicator(self._terms, abs(literal)), literal if value else -literal
            equation = self._terms.equation(counted, self._terms.number(int(holding > 0)))
            step = Step("define", (-holding, equation.id), (counted.id,))
            sign = 1 if (equation.arguments[0] is counted) == (literal > 0) else -1
            self._values[literal, value] = (step, equation.id, sign)
        return self._values[literal, value]

    def _row(self, literals: list[int], excess: int) -> int:
        """The comparison which says that the true literals number at most all of them plus the excess."""
        terms = self._terms
        summands = [
            indicator(terms, literal) if literal > 0 else terms.make(SUBTRACT, (indicator(terms, -literal),))
            for literal in literals
        ]
        bound = sum(literal > 0 for literal in literals) + excess
        return terms.make(LESS_EQUAL, (terms.make(ADD, tuple(summands)), terms.number(bound))).id
