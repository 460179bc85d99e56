"""A literal as the number `(ite literal 1 0)`, and proofs of linear facts about such choices, by cases."""

from __future__ import annotations

from prover.encoding.literals import define
from prover.proof.steps import Step, deferred, derive
from prover.terms.linear import row_of
from prover.terms.operators import ITE
from prover.theories.arithmetic.bounds import farkas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.terms.numbers import Number
    from prover.terms.table import Term, Terms


def indicator(terms: Terms, literal: int) -> Term:
    return terms.make(ITE, (terms.of_literal(literal), terms.number(1), terms.number(0)))


def in_case(terms: Terms, claim: int, case: int, choices: Sequence[Term]) -> Step:
    """Return the clause that a literal implies a comparison, which is true once the `ite` terms on it are decided."""
    coefficients = row_of(terms, -claim)[0]
    literals, selections = [claim], []
    multipliers: list[Number] = [1]
    for choice in choices:
        if choice in coefficients:
            equation = terms.equation(choice, choice.arguments[1 if choice.arguments[0].literal == case else 2])
            selections.append(define(choice, (-case, equation.id)))
            literals.append(-equation.id)
            multipliers.append(-coefficients[choice] if equation.arguments[0] is choice else coefficients[choice])
    return derive((claim, -case), [*selections, farkas(literals, multipliers)])


def by_cases(terms: Terms, claim: int, choices: Sequence[Term]) -> Step:
    """Return the unit clause of a comparison that is true either way. The choices have one condition, up to sign."""
    return deferred((claim,), _both_cases, terms, claim, choices)


def _both_cases(terms: Terms, claim: int, choices: Sequence[Term]) -> Step:
    condition = choices[0].arguments[0].literal
    return derive((claim,), [in_case(terms, claim, case, choices) for case in (condition, -condition)])
