"""What a verified query says of its objectives, and what can be worked out about a linear program."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from prover.analysis.multipliers import Comparison
from prover.analysis.rows import conjuncts, row_for
from prover.analysis.sensitivity import least_violation, shadow_prices
from prover.budget import Budget
from prover.certifying.checker_terms import CheckerTerms
from prover.certifying.checking import Replay, Verdict
from prover.explain.certificate import CheckedQuery, CheckedStep, CitedConstraint
from prover.proof.steps import Step
from prover.solving.optimisation.objective import Objective
from prover.terms.numbers import Number, parse_number
from prover.terms.symbols import Function
from prover.terms.table import Term

BETTER = 0  # the position of the supposition that the objective is better, which no constraint has


@dataclass
class OptimumClaim:
    """A verdict on objectives. `bound` is the refutation, for the first of them, of anything better."""

    status: str
    objectives: list[Objective]
    values: list[Number]
    bound: CheckedQuery | None = None
    steps: dict[tuple[Function, tuple[Number, ...]], Number] = field(default_factory=dict)  # to the second model
    prices: list[tuple[CitedConstraint, Comparison, Number]] | None = None


def read_claim(
    query: CheckedQuery, verdict: Verdict, replay: Replay, copies: CheckerTerms, closing: CheckedStep | None
) -> OptimumClaim:
    """The objectives are those that the checker has read. `closing` bounds the first."""
    extension, terms = replay.terms.extensions.loaded["optima"], query.terms
    groups: dict[tuple[str, str | int], list[Term]] = {}
    for _, better, group, term in extension.stated:
        groups.setdefault((better, group), []).append(copies.term(term))
    objectives = [Objective(terms, parts, better == ">", "") for (better, _), parts in groups.items()]
    status, *texts = verdict.answer.split()
    claim = OptimumClaim(status, objectives, list(map(parse_number, texts)))
    assert verdict.model is not None
    for symbol, table in extension.onward(verdict.model).tables.items() if status != "optimal" else ():
        function, before = copies.function(symbol), verdict.model.tables.get(symbol, {})
        for arguments, value in table.items() if function.result.numeric else ():
            if step := value - before.get(arguments, before.get((), value)):
                claim.steps[function, arguments] = step
    if closing is not None:
        first, cost = objectives[0], objectives[0].sign * claim.values[0]
        better = first.at_most(cost) if status == "unattained" and len(texts) == 1 else first.below(cost)
        constraints = {**query.constraints, BETTER: CitedConstraint("better", (better.literal,))}
        places = {constraints[position].clause[0]: position for position in reversed(constraints)}
        denied = [places[-literal] for literal in closing.literals]
        changes = {"answer": "unsat", "positions": list(constraints), "constraints": constraints}
        claim.bound = replace(query, closing=closing, denied=denied, **changes)  # type: ignore[arg-type]
    return claim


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
