"""Between terms and rows, for a projection: conjunctions of comparisons in, two-sided ranges out."""

from __future__ import annotations

from math import gcd, lcm

from prover.terms import operators as op
from prover.terms.linear import row_of
from prover.terms.numbers import quotient
from prover.terms.symbols import INT, REAL
from prover.theories.elimination.rows import Coefficients, Direction, Row, Run, negated

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.terms.table import Term


class NotConjunction(Exception):
    """A formula is more than a conjunction of linear constraints. The message says what it has."""


class Range:
    """`lower <= sum <= upper`, as the rows for its sides, of which one may be missing."""

    def __init__(self, coefficients: Coefficients) -> None:
        self.coefficients = coefficients  # by term id, oldest first; the first is positive
        self.lower: Row | None = None  # over the negated sum
        self.upper: Row | None = None

    def is_equation(self) -> bool:
        return self.lower is not None and self.upper is not None and -self.lower.value == self.upper.value


def rows_of(run: Run, formula: Term) -> list[Row]:
    """The rows of a conjunction of comparisons between sums of declared constants, not rounded."""
    rows, seen, pending = [], set(), [formula.literal]
    while pending:
        literal = pending.pop()
        if literal in seen:
            continue
        seen.add(literal)
        term, holds = run.terms.by_id[abs(literal)], literal > 0
        parts = _conjuncts(term, holds)
        if parts is not None:
            pending += reversed(parts)
        elif term.operator in (op.TRUE, op.FALSE):
            rows.append(run.row({}, 0, strict=holds != (term.operator == op.TRUE)))
        elif term.operator in op.COMPARISONS:
            rows.append(_row(run, literal, strict=holds == (term.operator in (op.LESS, op.GREATER))))
        elif _is_equation(term, holds):
            rows += [_row(run, literal, strict=False), _row(run, -literal, strict=False)]
        else:
            raise NotConjunction(_describe(term))
    return rows


def _is_equation(term: Term, holds: bool) -> bool:
    wanted = op.EQUAL if holds else op.DISTINCT
    return term.operator == wanted and len(term.arguments) == 2 and term.arguments[0].sort in (INT, REAL)


def _conjuncts(term: Term, holds: bool) -> list[int] | None:
    literals = [argument.literal for argument in term.arguments]
    if term.operator == (op.AND if holds else op.OR) or (term.operator in (op.AND, op.OR) and len(literals) == 1):
        return literals if holds else [-literal for literal in literals]
    return [*literals[:-1], -literals[-1]] if term.operator == op.IMPLIES and not holds else None


def _row(run: Run, literal: int, strict: bool) -> Row:
    written, constant = row_of(run.terms, literal)
    for unknown in written:
        if unknown.operator != op.APPLY or unknown.arguments:
            raise NotConjunction(_describe(unknown))
    denominator = lcm(*[coefficient.denominator for coefficient in written.values()])
    whole = {unknown.id: int(coefficient * denominator) for unknown, coefficient in written.items()}
    divisor = gcd(*whole.values()) or 1
    coefficients = {variable: each // divisor for variable, each in whole.items()}
    return run.row(coefficients, quotient(-constant * denominator, divisor), strict)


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


def ranges_of(rows: list[Row]) -> list[Range]:
    """Opposite rows joined, those with few variables first."""
    ranges: dict[Direction, Range] = {}
    for row in rows:
        if row.direction[0][1] > 0:
            ranges.setdefault(row.direction, Range(dict(row.direction))).upper = row
        else:
            ranges.setdefault(row.opposite_direction(), Range(negated(dict(row.direction)))).lower = row
    return [ranges[direction] for direction in sorted(ranges, key=lambda each: (len(each), each))]
