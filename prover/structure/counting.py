"""The proof that the pigeons of a Hall violator do not fit their holes, in Farkas steps.

A variable b counts as the integer `(ite b 1 0)`, and its negation as 1 less that. A *row* says that at most so many of
some literals are true. A hole is a row with the bound 1, and a pigeon one over its negated literals, with all but one
as the bound. Each row is proved by cases, and their sum is the contradiction.
"""

from __future__ import annotations

from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import ADD, ITE, LESS_EQUAL, SUBTRACT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.proof.input_formula import InputFormula
    from prover.structure.pigeonhole import HallViolator
    from prover.terms.table import Term, Terms

    Summand = tuple[Step, int, int]  # a step that gives a comparison, that comparison, and its multiplier


def refute(violator: HallViolator, formula: InputFormula, terms: Terms) -> Step:
    counter = _Counter(formula, terms, violator)
    rows = [*map(counter.pigeon, violator.pigeons), *map(counter.hole, violator.holes)]
    return derive((), [*rows, Step("farkas", tuple(-row.literals[0] for row in rows), (1,) * len(rows))])


class _Counter:
    """Literals are those of the search, except inside steps."""

    def __init__(self, formula: InputFormula, terms: Terms, violator: HallViolator) -> None:
        self._formula = formula
        self._terms = terms
        self._exclusions = violator.exclusions
        self._values: dict[tuple[int, bool], Summand] = {}

    def pigeon(self, index: int) -> Step:
        row = self._row([literal ^ 1 for literal in self._formula.clauses[index]], -1)
        return deferred([row], self._prove_pigeon, index, row)

    def hole(self, members: list[int]) -> Step:
        row = self._row(members, 1 - len(members))
        return deferred([row], self._prove_hole, members, row)

    def _prove_pigeon(self, index: int, row: int) -> Step:
        """Whichever literal is true, its negation counts 0, and no other counts more than 1."""
        clause = self._formula.clauses[index]
        ceilings = [self._ceiling(literal ^ 1) for literal in clause]
        cases = [
            self._sum(
                row, [self._value(literal ^ 1, False), *ceilings[:position], *ceilings[position + 1 :]], literal, []
            )
            for position, literal in enumerate(clause)
        ]
        return derive([row], [*cases, self._formula.step(index)])

    def _prove_hole(self, members: list[int], row: int) -> Step:
        """If a member is true, the others count 0. So all are false, and count 0."""
        exclusions = self._exclusions.steps(members)
        cases = []
        for member in members:
            values = [self._value(other, other == member) for other in members]
            cases.append(
                self._sum(row, values, member, [exclusions[member, each] for each in members if each != member])
            )
        return self._sum(row, [self._value(member, False) for member in members], None, cases)

    def _ceiling(self, literal: int) -> Summand:
        row = self._row([literal], 0)
        if_true = self._sum(row, [self._value(literal, True)], literal, [])
        return self._sum(row, [self._value(literal, False)], None, [if_true]), row, 1

    def _sum(self, row: int, summands: list[Summand], case: int | None, reasons: list[Step]) -> Step:
        """The row holds if the literal `case` does: the reasons propagate what the summands' steps need."""
        steps, comparisons, multipliers = zip(*summands, strict=True)
        farkas = Step("farkas", (row, *[-comparison for comparison in comparisons]), (1, *multipliers))
        clause = [row] if case is None else [row, -self._formula.term_literal(case)]
        return derive(clause, [*reasons, *steps, farkas])

    def _value(self, literal: int, value: bool) -> Summand:
        """The equation for the indicator when the literal has this value, with the sign under which it counts."""
        if (literal, value) not in self._values:
            indicator, holding = self._indicator(literal), literal if value else literal ^ 1
            equation = self._terms.equation(indicator, self._terms.number(1 - (holding & 1)))
            step = Step("define", (-self._formula.term_literal(holding), equation.id), (indicator.id,))
            sign = 1 if (equation.arguments[0] is indicator) == (literal & 1 == 0) else -1
            self._values[literal, value] = (step, equation.id, sign)
        return self._values[literal, value]

    def _row(self, literals: list[int], excess: int) -> int:
        """The comparison which says that the true literals number at most all of them plus the excess."""
        terms = self._terms
        summands = [
            terms.make(SUBTRACT, (self._indicator(literal),)) if literal & 1 else self._indicator(literal)
            for literal in literals
        ]
        bound = sum(1 for literal in literals if not literal & 1) + excess
        return terms.make(LESS_EQUAL, (terms.make(ADD, tuple(summands)), terms.number(bound))).id

    def _indicator(self, literal: int) -> Term:
        terms = self._terms
        return terms.make(
            ITE, (terms.by_id[self._formula.term_literal(literal & ~1)], terms.number(1), terms.number(0))
        )
