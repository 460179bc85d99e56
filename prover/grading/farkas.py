"""The steps of a certificate that say what follows from a given sum of rows."""

from __future__ import annotations

from collections.abc import Sequence

from prover.analysis.rows import Row, add_rows, row_for
from prover.proof.steps import Step
from prover.terms import operators as op
from prover.terms.linear import sum_term
from prover.terms.numbers import Number, quotient, whole_scale
from prover.terms.table import Term, Terms

Summands = Sequence[tuple[int, Number]]  # true literals that have rows, with their multipliers


def total_of(terms: Terms, summands: Summands) -> Row:
    return add_rows((row, weight) for literal, weight in summands if (row := row_for(terms, literal)))


def row_term(terms: Terms, row: Row, turn: bool = False) -> Term:
    """With `turn`, an inequality is written with `>=` or `>`."""
    relation = row.relation.replace("<", ">") if turn else row.relation
    row = row.times(-1) if relation != row.relation else row
    return terms.make(op.BY_NAME[relation], (sum_term(terms, row.coefficients), terms.number(row.bound)))


def escapes(terms: Terms, literal: int) -> tuple[list[int], list[Step]]:
    """Literals of which one is true if this one is false, and the step that says so for an equation of numbers."""
    atom = terms.by_id[abs(literal)]
    if atom.operator != op.EQUAL or row_for(terms, literal) is None:
        return [-literal], []
    less, greater = (terms.make(relation, atom.arguments).id for relation in (op.LESS, op.GREATER))
    return [less, greater], [Step("trichotomy", (less, literal, greater))]


def consequence(terms: Terms, summands: Summands, goal: int) -> list[Step] | None:
    """Steps by which the sum implies a comparison, if it does so alone, with rounding where that is over integers."""
    denials, steps = escapes(terms, goal)
    for denial in denials:
        step = contradiction(terms, summands, denial)
        if step is None:
            return None
        steps.append(step)
    return steps


def contradiction(terms: Terms, summands: Summands, literal: int = 0) -> Step | None:
    """The step which says that the sum is false, alone or together with the row of one more literal."""
    total, other = total_of(terms, summands), row_for(terms, literal) if literal else Row({}, "=", 0)
    if other is None:
        return None
    for sign in (1, -1) if total.relation == "=" else (1,):
        for own_sign in (1, -1) if other.relation == "=" else (1,):
            weight, own = quotient(sign, total.divisor()), quotient(own_sign, other.divisor())
            result = add_rows([(total, weight), (other.rounded(), own)])
            if result.is_false() and result.bound <= 0:
                rows = [*((each, weight * factor) for each, factor in summands), *[(literal, own)] * bool(literal)]
                scale = whole_scale(factor for _, factor in rows)
                return Step("farkas", tuple(-each for each, _ in rows), tuple(int(f * scale) for _, f in rows))
    return None


def indivisibility(terms: Terms, summands: Summands) -> list[Step] | None:
    """Steps which refute a sum that is an equation over integers, if its gcd does not divide its constant."""
    total = total_of(terms, summands)
    below = total.half(1).rounded()
    if total.relation != "=" or below.bound == total.bound:
        return None
    split = row_term(terms, below).literal
    return [step for literal in (split, -split) if (step := contradiction(terms, summands, literal))]
