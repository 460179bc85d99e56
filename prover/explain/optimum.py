"""What can be worked out about a linear program, beyond what has been verified."""

from __future__ import annotations

from prover.analysis.rows import conjuncts, row_for
from prover.analysis.sensitivity import least_violation, shadow_prices
from prover.budget import Budget
from prover.explain.certificate import BETTER, CheckedQuery, OptimumClaim
from prover.proof.steps import Step
from prover.terms.numbers import Number


def find_prices(claim: OptimumClaim, limits: Budget) -> None:
    """Give a claim its shadow prices, if its first objective is bounded by one sum of the constraints."""
    if (bound := claim.bound) is None:
        return
    used = [bound.constraints[position] for position in bound.core if position != BETTER]
    better, *formulas = [bound.terms.of_literal(each.clause[0]) for each in (bound.constraints[BETTER], *used)]
    sums = [each for each in bound.steps if each.rule == "farkas"]
    lemmas = [Step("farkas", tuple(each.literals), tuple(each.evidence)) for each in sums]
    if (prices := shadow_prices(claim.objectives[0], better, formulas, lemmas, limits)) is not None:
        claim.prices = [(used[part.formula], part, price) for part, price in prices]


def violation(query: CheckedQuery, limits: Budget) -> Number | None:
    """Return by how much the constraints fail over the reals, if they are all comparisons."""
    clauses = [query.constraints[position].clause for position in query.positions]
    rows = [row_for(query.terms, literal) for clause in clauses for literal in conjuncts(query.terms, clause[0])]
    return least_violation([row for row in rows if row], limits) if all(rows) else None
