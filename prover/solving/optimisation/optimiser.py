"""Settles the objectives of a query one after the other, each by the procedure that suits it."""

from __future__ import annotations

from prover.encoding.ite.indicators import is_choice
from prover.errors import NeedsRebuild
from prover.formats.smtlib.printer import subterms
from prover.proof.refutation import Refutation
from prover.proof.steps import Step
from prover.solving import methods
from prover.solving.optimisation.inquiry import Inquiry
from prover.solving.optimisation.optimum import Optimum
from prover.terms.operators import ITE, OR
from prover.terms.table import Term


def optimise(inquiry: Inquiry) -> Optimum | Refutation | Step:
    """Return the optimum, or a refutation of the assertions. After GaveUp, `inquiry.optimum` has the best model."""
    try:
        return _settle_all(inquiry)
    finally:
        inquiry.close()


def _settle_all(inquiry: Inquiry) -> Optimum | Refutation | Step:
    for inquiry.objective in inquiry.objectives:  # noqa: B020
        if (refutation := _settle(inquiry)) is not None:
            return refutation
        assert inquiry.optimum is not None
        if inquiry.optimum.status != "feasible":
            return inquiry.optimum
    assert inquiry.optimum is not None
    inquiry.optimum.status = "optimal"
    return inquiry.optimum


def _settle(inquiry: Inquiry) -> Refutation | Step | None:
    inquiry.start_afresh()
    if _suits_cores(inquiry):
        from prover.solving.optimisation.cores import CoreGuided

        try:
            return CoreGuided(inquiry).run()
        except NeedsRebuild:  # difference logic has turned out not to suffice
            if inquiry.strategy.options.method == "difference":
                raise methods.refusal("difference", inquiry.context.encoder) from None
            inquiry.strategy.allow_difference = False
            return _settle(inquiry)
    from prover.solving.optimisation.descent import Descent

    return Descent(inquiry).run()


def _suits_cores(inquiry: Inquiry) -> bool:
    """Whether the cost counts literals. If the assertions have sums of those, the simplex is the better guide, unless
    there are more clauses as gates give them: long ones with both signs.
    """
    choices, formulas = inquiry.objective.coefficients, inquiry.formulas()
    if not all(map(is_choice, choices)):
        return False
    conditions = {abs(choice.arguments[0].literal) for choice in choices}
    counting: set[Term] = set()
    for term in subterms(formulas):
        is_counted = term.operator == ITE and term.sort.numeric and abs(term.arguments[0].literal) in conditions
        if is_counted or not counting.isdisjoint(term.arguments):
            counting.add(term)
    sums = sum(formula in counting for formula in formulas)
    clauses = [formula.arguments for formula in formulas if formula.operator == OR and len(formula.arguments) > 2]
    return not sums or sums < sum(len({part.literal > 0 for part in clause}) == 2 for clause in clauses)
