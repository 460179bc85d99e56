"""Formulas in place of what the procedures do not know: operators such as `mod`, and functions on numbers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from prover.terms import operators as op
from prover.terms.numbers import magnitude
from prover.terms.symbols import ARITHMETIC, BOOL
from prover.terms.table import Term, Terms
from prover.terms.traversal import pre_order
from prover.textbook.steps import Event, Steps, Unsuitable

MOST_APPLICATIONS = 60


@dataclass
class Define(Event):
    """Each of these terms is an unknown from now on, of which the formula beside it is asserted."""

    definitions: list[tuple[Term, Term]]


@dataclass
class Ackermann(Event):
    """Each application is an unknown from now on. The formulas say that equal arguments give equal results."""

    formulas: list[Term]


def subterms(roots: Iterable[Term]) -> list[Term]:
    """Each after its arguments. Those of a constant are left out."""
    return sorted(pre_order(roots, lambda term: term.arguments if term.value is None else ()), key=hash)


def _is_known(term: Term) -> bool:
    is_plain = term.function or term.value is not None or op.OPERATORS[term.operator].theory in ("", ARITHMETIC)
    return bool(is_plain) and (term.sort is BOOL or term.sort.numeric or term.sort.declared)


def reduce(terms: Terms, roots: list[Term]) -> Steps[list[Term]]:
    """The formulas to assert beside the roots."""
    inner = subterms(roots)
    if any(not _is_known(term) for term in inner):
        raise Unsuitable("there are traces only for Booleans, equality and linear arithmetic")
    for term in list(inner):
        if term.operator in (op.MOD, op.IS_INT) and term.value is None:
            inner.append(terms.make(op.DIV if term.operator == op.MOD else op.TO_INT, term.arguments))
    definitions = [(term, formula) for term in dict.fromkeys(inner) if (formula := _definition(terms, term))]
    if definitions:
        yield Define(definitions)
    applications = [term for term in inner if term.operator == op.APPLY and term.arguments]
    formulas = []
    if any(term.sort.numeric or not all(each.sort.declared for each in term.arguments) for term in applications):
        if len(applications) > MOST_APPLICATIONS:
            raise Unsuitable(f"it has more than {MOST_APPLICATIONS} applications of functions")
        pairs = [pair for pair in combinations(applications, 2) if pair[0].function is pair[1].function]
        formulas = [_consistency(terms, *pair) for pair in pairs]
        yield Ackermann(formulas)
    return [formula for _, formula in definitions] + formulas


def _consistency(terms: Terms, first: Term, second: Term) -> Term:
    pairs = zip(first.arguments, second.arguments, strict=True)
    premises = [terms.equation(left, right) for left, right in pairs if left is not right]
    return terms.make(op.IMPLIES, (*premises, terms.equation(first, second)))


def _definition(terms: Terms, term: Term) -> Term | None:
    def make(operator: int, *arguments: Term) -> Term:
        return terms.make(operator, arguments)

    def within(low: Term, middle: Term, length: Term) -> Term:
        return make(op.AND, make(op.LESS_EQUAL, low, middle), make(op.LESS, middle, make(op.ADD, low, length)))

    if term.value is not None or not term.arguments:
        return None
    first, last = term.arguments[0], term.arguments[-1]
    match term.operator:
        case op.ITE if term.sort is not BOOL:
            return make(op.ITE, first, terms.equation(term, term.arguments[1]), terms.equation(term, last))
        case op.ABS:
            cases = terms.equation(term, first), terms.equation(term, make(op.SUBTRACT, first))
            return make(op.ITE, make(op.GREATER_EQUAL, first, terms.number(0)), *cases)
        case op.TO_INT:
            return within(term, first, terms.number(1))
        case op.IS_INT:
            return terms.equation(term, terms.equation(make(op.TO_INT, first), first))
        case op.DIV if last.value:
            return within(make(op.MULTIPLY, last, term), first, terms.number(magnitude(last.value)))
        case op.MOD if last.value:
            return terms.equation(term, make(op.SUBTRACT, first, make(op.MULTIPLY, last, make(op.DIV, first, last))))
    return None
