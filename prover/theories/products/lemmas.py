"""The steps of the checker's extension: products of constraints, and what a quotient is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from prover.proof.steps import Step
from prover.terms import operators as op
from prover.terms.linear import sum_term
from prover.terms.numbers import Number
from prover.terms.products import RATIO
from prover.terms.table import Term, Terms
from prover.theories.products.polynomials import ONE, Polynomial, combine, evaluate


class SignCondition(NamedTuple):
    """A linear polynomial is greater than 0, at least 0, or equal to 0."""

    polynomial: Polynomial
    relation: int = op.GREATER_EQUAL

    def is_true(self, values: Mapping[int, Number]) -> bool:
        return holds(self.relation, evaluate(self.polynomial, values))

    def atom(self, terms: Terms) -> Term:
        """Return it as people write it, with no minus sign before an unknown."""
        left = {monomial: weight for monomial, weight in self.polynomial.items() if monomial and weight > 0}
        left = left or {monomial: weight for monomial, weight in self.polynomial.items() if not monomial}
        right = combine((1, left), (-1, self.polynomial))
        return terms.make(self.relation, (term_of(terms, left), term_of(terms, right)))


class Lemma(NamedTuple):
    """The premises imply the conclusion, which is their product once the `opened` products are multiplied out.

    The multiplier is a further factor if a premise is an equation, and otherwise its square is.
    """

    premises: Sequence[SignCondition]
    conclusion: SignCondition
    opened: Iterable[int]
    multiplier: Polynomial = ONE

    def steps(self, terms: Terms) -> list[Step]:
        """An equation is concluded as two bounds, which the search never has to split."""
        polynomial, relation = self.conclusion
        bounds = [self.conclusion]
        if relation == op.EQUAL:
            bounds = [SignCondition(polynomial), SignCondition(combine((-1, polynomial)))]
        denied = [-premise.atom(terms).id for premise in self.premises]
        evidence = (term_of(terms, self.multiplier).id, *sorted(set(self.opened)))
        return [Step("multiply", (*denied, bound.atom(terms).id), evidence) for bound in bounds]


def holds(relation: int, value: Number) -> bool:
    """Return whether a value stands in this relation to 0."""
    return bool(op.OPERATORS[relation].meaning([value, 0], None))


def relation_of(first: SignCondition, second: SignCondition) -> int:
    """Return how the product of two inequalities compares with 0."""
    return op.GREATER if first.relation == second.relation == op.GREATER else op.GREATER_EQUAL


def identity(polynomial: Polynomial, opened: Iterable[int]) -> Lemma:
    """Return the lemma that a linear polynomial is 0, because its products cancel when they are multiplied out."""
    return Lemma((), SignCondition(polynomial, op.EQUAL), opened, {})


def term_of(terms: Terms, polynomial: Polynomial) -> Term:
    """Return a term for a linear polynomial."""
    constant = terms.number(polynomial.get((), 0))
    weights = {terms.by_id[monomial[0]]: weight for monomial, weight in polynomial.items() if monomial}
    if not weights:
        return constant
    return terms.make(op.ADD, (sum_term(terms, weights), constant)) if constant.value else sum_term(terms, weights)


def define_division(terms: Terms, term: Term) -> tuple[list[Step], list[Term]]:
    """Return the clauses that define a quotient or remainder by a term, and the terms on which they make it rest."""

    def make(operator: int, *arguments: Term) -> Term:
        return terms.make(operator, arguments)

    dividend, *earlier, divisor = term.arguments
    zero = terms.number(0)
    if earlier:
        inner = make(op.DIVIDE, dividend, *earlier)
        nested = make(op.DIVIDE, inner, divisor)
        return [Step("define", (terms.equation(term, nested).id,), (term.id,))], [inner, nested]
    if divisor.value == 0:
        return [], []
    if term.operator == RATIO:
        product = make(op.MULTIPLY, divisor, term)
        facts = [terms.equation(dividend, product)]
    else:
        product, rest = make(op.MULTIPLY, divisor, make(op.DIV, dividend, divisor)), make(op.MOD, dividend, divisor)
        facts = [terms.equation(dividend, make(op.ADD, product, rest))]
        facts += [make(op.LESS_EQUAL, zero, rest), make(op.LESS, rest, make(op.ABS, divisor))]
    return [Step("define", (terms.equation(divisor, zero).id, fact.id), (term.id,)) for fact in facts], [product]
