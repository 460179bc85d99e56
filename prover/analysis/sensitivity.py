"""What a linear program's numbers mean for its answer: the price of each row, or by how much the rows fail."""

from __future__ import annotations

from collections.abc import Sequence

from prover.analysis.multipliers import Comparison, find_combination
from prover.analysis.rows import Row
from prover.budget import Budget
from prover.proof.steps import Step
from prover.solving.optimisation.objective import Objective, Preference
from prover.solving.options import Options
from prover.solving.term_session import TermSession
from prover.terms.linear import sum_term
from prover.terms.numbers import Number, quotient
from prover.terms.operators import GREATER, GREATER_EQUAL, LESS_EQUAL
from prover.terms.symbols import REAL
from prover.terms.table import Term


def shadow_prices(
    objective: Objective, better: Term, formulas: list[Term], lemmas: Sequence[Step], limits: Budget
) -> list[tuple[Comparison, Number]] | None:
    """Return the dual solution, if one weighted sum of the formulas denies that the objective is better.

    A comparison's price is the change in the bound on the objective, for each unit that is added to its right side,
    or to the left if that is a number.
    """
    found = find_combination(objective.terms, [*formulas, better], lemmas, limits, may_round=False)
    if found is None or found.parts[-1][0].formula != len(formulas):
        return None
    *parts, (_, unit) = found.parts
    prices = []
    for part, multiplier in parts:
        atom = objective.terms.by_id[abs(part.literal)]
        faces_up = (atom.operator in (GREATER, GREATER_EQUAL)) == (part.literal > 0)
        tightens = faces_up == (atom.arguments[0].value is None)
        prices.append((part, quotient(multiplier * objective.sign * (1 if tightens else -1), unit)))
    return prices


def least_violation(rows: Sequence[Row], limits: Budget) -> Number | None:
    """Return the least amount by which real values can miss every row at once. It is checked; None after a limit."""
    session = TermSession(Options(), budget=limits)
    terms = session.terms
    unknowns = {unknown for row in rows for unknown in row.coefficients}
    copies = {each: terms.apply(terms.function(f"x{each.id}", (), REAL), ()) for each in sorted(unknowns, key=hash)}
    slack = terms.apply(terms.function("slack", (), REAL), ())
    session.add(terms.make(GREATER_EQUAL, (slack, terms.number(0))))
    for half in (half for row in rows for _, half in row.halves()):
        left = {copies[unknown]: factor for unknown, factor in half.coefficients.items()} | {slack: -1}
        session.add(terms.make(LESS_EQUAL, (sum_term(terms, left), terms.number(half.bound))))
    session.prefer(Preference("minimize", slack, "slack"))
    outcome = session.check(last=True)
    session.certificate.close()
    return outcome.optimum.values[0] if outcome.optimum and outcome.status == "optimal" else None
