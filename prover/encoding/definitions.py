"""The steps that tie terms other than connectives to simpler atoms. Each function returns clauses to be added."""

from __future__ import annotations

from itertools import combinations

import cython

from prover.encoding.literals import define
from prover.proof.steps import Step
from prover.terms.linear import row_of
from prover.terms.numbers import magnitude
from prover.terms.operators import (
    ABS,
    ADD,
    DIV,
    EQUAL,
    GREATER,
    IS_INT,
    ITE,
    LESS,
    LESS_EQUAL,
    MOD,
    MULTIPLY,
    OR,
    SUBTRACT,
    TO_INT,
)
from prover.terms.table import Term, Terms
from prover.theories.arithmetic.bounds import farkas


@cython.ccall
def numeric_equation(terms: Terms, equation: Term) -> list[Step]:
    """Exactly one of `a < b`, `a = b` and `a > b` holds."""
    less, greater = terms.make(LESS, equation.arguments), terms.make(GREATER, equation.arguments)
    trichotomy = Step("trichotomy", (less.id, equation.id, greater.id))
    return [_excludes(equation, less), _excludes(equation, greater), trichotomy]


@cython.cfunc
def _excludes(equation: Term, comparison: Term) -> Step:
    """An equation excludes a strict comparison of its sides, taken in the same order."""
    return Step("farkas", (-equation.id, -comparison.id), (-1 if comparison.operator == LESS else 1, 1))


@cython.ccall
def as_bounds(terms: Terms, selections: list[Step]) -> list[Step]:
    """Each implied numeric equation as two bounds: it then needs no variable, and is never split when false."""
    steps = []
    selection: Step
    for selection in selections:
        equation: Term = terms.by_id[selection.literals[1]]
        for operator in (LESS, GREATER):
            comparison: Term = terms.make(operator, equation.arguments)
            clause = (selection.literals[0], -comparison.id)
            steps.append(Step("resolve", clause, (_excludes(equation, comparison), selection)))
    return steps


def twin_bound(terms: Terms, atom: Term) -> list[Step]:
    """That a comparison is equivalent to one of the difference of its sides, which lifting leaves to arithmetic."""
    twin = terms.make(atom.operator, (terms.make(SUBTRACT, atom.arguments), terms.number(0)))
    return [same_bound(terms, atom.id, twin.id), same_bound(terms, -atom.id, -twin.id)]


def pairwise_distinct(terms: Terms, term: Term) -> list[Step]:
    equations = [terms.equation(left, right).id for left, right in combinations(term.arguments, 2)]
    return [*(define(term, (-term.id, -equation)) for equation in equations), define(term, (term.id, *equations))]


def integer_operator(terms: Terms, term: Term) -> list[Step]:
    """The facts that define `div`, `mod`, `abs`, `to_int` and `is_int`."""

    def make(operator: int, arguments: tuple[Term, ...]) -> Term:
        return terms.make(operator, arguments)

    argument, zero = term.arguments[0], terms.number(0)
    if term.operator == IS_INT:
        facts = [make(EQUAL, (term, make(EQUAL, (argument, make(TO_INT, (argument,))))))]
    elif term.operator == TO_INT:
        facts = [make(LESS_EQUAL, (term, argument)), make(LESS, (argument, make(ADD, (term, terms.number(1)))))]
    elif term.operator == ABS:
        cases = (make(LESS, (argument, zero)), make(SUBTRACT, (argument,)), argument)
        facts = [make(EQUAL, (term, make(ITE, cases)))]
    else:
        divisor, remainder = term.arguments[1], make(MOD, term.arguments)
        whole = make(ADD, (make(MULTIPLY, (divisor, make(DIV, term.arguments))), remainder))
        size = terms.number(magnitude(divisor.value or 0))
        facts = [make(EQUAL, (argument, whole)), make(LESS_EQUAL, (zero, remainder)), make(LESS, (remainder, size))]
    return [define(term, (fact.id,)) for fact in facts]


@cython.ccall
def constant_comparison(terms: Terms, comparison: Term) -> Step:
    """The truth value of a comparison whose unknowns all cancel."""
    constant = row_of(terms, comparison.id)[1]
    holds = constant < 0 or (constant == 0 and comparison.operator not in (LESS, GREATER))
    return Step("farkas", (comparison.id if holds else -comparison.id,), (1,))


def excluded_middle(terms: Terms, atom: int) -> Step:
    either = terms.make(OR, (terms.by_id[atom],))
    return Step("resolve", (atom, -atom), (define(either, (either.id, -atom)), define(either, (-either.id, atom))))


def same_bound(terms: Terms, premise: int, conclusion: int) -> Step:
    """One comparison implies another that has the same normal form."""
    given, denied = row_of(terms, premise)[0], row_of(terms, -conclusion)[0]
    unknown = next(iter(given))
    return farkas((-premise, conclusion), (magnitude(denied[unknown]), magnitude(given[unknown])))
