"""Between terms and rows, for a projection: conjunctions of comparisons in, two-sided ranges out."""

from __future__ import annotations

from prover.analysis.rows import conjuncts, row_for
from prover.terms import operators as op
from prover.terms.symbols import INT, REAL
from prover.terms.table import Term
from prover.theories.elimination.rows import Coefficients, Direction, Elimination, Inequality, negated


class NotConjunction(Exception):
    """A formula is more than a conjunction of linear constraints. The message says what it has."""


class SumRange:
    """`lower <= sum <= upper`, as the rows for its sides, of which one may be missing."""

    def __init__(self, coefficients: Coefficients) -> None:
        self.coefficients = coefficients  # by term id, oldest first; the first is positive
        self.lower: Inequality | None = None  # over the negated sum
        self.upper: Inequality | None = None

    def is_equation(self) -> bool:
        return self.lower is not None and self.upper is not None and -self.lower.value == self.upper.value


def rows_of(run: Elimination, formula: Term) -> list[Inequality]:
    """Return the rows of a conjunction of comparisons between sums of declared constants, not rounded."""
    rows = []
    for literal in conjuncts(run.terms, formula.literal):
        term = run.terms.by_id[abs(literal)]
        if term.operator in (op.TRUE, op.FALSE):
            rows.append(run.row({}, 0, strict=(literal > 0) != (term.operator == op.TRUE)))
            continue
        if term.operator == op.DISTINCT and literal < 0 and len(term.arguments) == 2:
            literal = run.terms.equation(*term.arguments).literal
        if (row := row_for(run.terms, literal)) is None:
            raise NotConjunction(_describe(term))
        for unknown in row.coefficients:
            if unknown.operator != op.APPLY or unknown.arguments:
                raise NotConjunction(_describe(unknown))
        for _, half in row.primitive().halves():
            coefficients = {unknown.id: int(each) for unknown, each in half.coefficients.items()}
            rows.append(run.row(coefficients, half.bound, half.relation == "<"))
    return rows


def _describe(term: Term) -> str:
    if term.function is not None:
        return f"the {'function' if term.arguments else 'Boolean variable'} '{term.function.name}'"
    if term.operator in (op.AND, op.OR, op.IMPLIES):
        return "a disjunction"
    if term.operator in (op.EQUAL, op.DISTINCT):
        return "a disequality" if term.arguments[0].sort in (INT, REAL) else "a comparison that is not of numbers"
    if term.operator in (op.ITE, op.ABS):
        return "a choice between cases"
    return f"'{op.NAMES[term.operator]}'"


def ranges_of(rows: list[Inequality]) -> list[SumRange]:
    """Return opposite rows joined, those with few variables first."""
    ranges: dict[Direction, SumRange] = {}
    for row in rows:
        if row.direction[0][1] > 0:
            ranges.setdefault(row.direction, SumRange(dict(row.direction))).upper = row
        else:
            ranges.setdefault(row.opposite_direction(), SumRange(negated(dict(row.direction)))).lower = row
    return [ranges[direction] for direction in sorted(ranges, key=lambda each: (len(each), each))]
