"""A literal as the number `(ite literal 1 0)`, and proofs of linear facts about such choices, by cases."""

from __future__ import annotations

from collections.abc import Collection, Container, Mapping, Sequence

from prover.encoding.literals import define
from prover.proof.steps import Step, deferred, derive
from prover.terms.linear import row_of, sum_term
from prover.terms.numbers import Number, magnitude
from prover.terms.operators import ITE, LESS_EQUAL
from prover.terms.table import Term, Terms
from prover.theories.arithmetic.bounds import farkas


def indicator(terms: Terms, literal: int) -> Term:
    return terms.make(ITE, (terms.of_literal(literal), terms.number(1), terms.number(0)))


def is_choice(term: Term) -> bool:
    """Return whether a term is an `ite` of two numbers."""
    return term.operator == ITE and all(branch.value is not None for branch in term.arguments[1:])


def in_case(terms: Terms, claim: int, case: Collection[int], choices: Sequence[Term]) -> Step:
    """Return the clause that some literals imply a comparison, which is true once they have decided the `ite` terms.

    An `ite` that is a branch of another comes after that one.
    """
    coefficients = row_of(terms, -claim)[0]
    literals, selections = [claim], []
    multipliers: list[Number] = [1]
    for choice in choices:
        if factor := coefficients.pop(choice, 0):
            condition, then, otherwise = choice.arguments
            taken, branch = (condition.literal, then) if condition.literal in case else (-condition.literal, otherwise)
            equation = terms.equation(choice, branch)
            coefficients[branch] = coefficients.get(branch, 0) + factor
            selections.append(define(choice, (-taken, equation.id)))
            literals.append(-equation.id)
            multipliers.append(-factor if equation.arguments[0] is choice else factor)
    return derive((claim, *[-literal for literal in case]), [*selections, farkas(literals, multipliers)])


def by_cases(terms: Terms, claim: int, choices: Sequence[Term]) -> Step:
    """Return the unit clause of a comparison that is true either way. The choices have one condition, up to sign."""
    return deferred((claim,), _both_cases, terms, claim, choices)


def _both_cases(terms: Terms, claim: int, choices: Sequence[Term]) -> Step:
    condition = choices[0].arguments[0].literal
    return derive((claim,), [in_case(terms, claim, [case], choices) for case in (condition, -condition)])


class WeightedCount:
    """A sum of multiples of choices, as `base` and a positive weight for each of some term literals."""

    def __init__(self, terms: Terms, coefficients: Mapping[Term, Number], constant: Number) -> None:
        self._terms, self._coefficients = terms, coefficients
        self.base = constant
        self.weights: dict[int, Number] = {}
        for choice in coefficients:
            literal, least, extra = self._price(choice)
            self.base += least
            if extra:
                self.weights[literal] = self.weights.get(literal, 0) + extra

    def links(self, idle: Container[int] = ()) -> list[Step]:
        """Return unit clauses of rows which add up to: the sum is at least the base and the weighted indicators.

        Those of the `idle` literals are left out of that.
        """
        terms, steps = self._terms, []
        for choice, factor in self._coefficients.items():
            literal, least, extra = self._price(choice)
            counted = {indicator(terms, literal): extra} if extra and literal not in idle else {}
            if choice not in counted:
                row = terms.make(LESS_EQUAL, (sum_term(terms, {choice: -factor} | counted), terms.number(-least)))
                steps.append(by_cases(terms, row.id, [choice, *counted]))
        return steps

    def _price(self, choice: Term) -> tuple[int, Number, Number]:
        """Return the literal under which a choice adds more, what it adds otherwise, and the difference."""
        condition, *branches = choice.arguments
        then, otherwise = [self._coefficients[choice] * (branch.value or 0) for branch in branches]
        literal = condition.literal if then > otherwise else -condition.literal
        return literal, min(then, otherwise), magnitude(then - otherwise)
