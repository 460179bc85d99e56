"""Rules for the core operators: constants and repeats among the arguments of connectives, `=` and `ite`."""

from __future__ import annotations

import cython

from prover.encoding.bit_vectors.rewriting.links import Link, by_cases, by_meanings, disjuncts, is_truth, schemas
from prover.encoding.literals import define
from prover.proof.steps import Step
from prover.terms.operators import AND, DISTINCT, EQUAL, FALSE, IMPLIES, ITE, NOT, OR, TRUE, XOR
from prover.terms.table import Term, Terms


@cython.ccall
def negation(terms: Terms, formula: Term) -> Term:
    if is_truth(formula):
        return terms.false if formula.operator == TRUE else terms.true
    return terms.of_literal(-formula.literal)


@cython.cfunc
def simplify_core(terms: Terms, term: Term) -> Link | None:
    simpler: Term = term
    if term.operator in (AND, OR, IMPLIES):
        simpler = _junction(terms, term)
    elif term.operator == NOT:
        simpler = negation(terms, term.arguments[0])
    elif term.operator in (XOR, EQUAL):
        simpler = _parity(terms, term, term.arguments[0], term.arguments[1])
    elif term.operator == DISTINCT and len(term.arguments) == 2:
        simpler = negation(terms, terms.make(EQUAL, term.arguments))
    elif term.operator == ITE:
        simpler = _choice(terms, term, term.arguments[0], term.arguments[1], term.arguments[2])
    return None if simpler is term else Link(terms, term, simpler, by_meanings if term.literal else _by_branches)


@cython.cfunc
def _junction(terms: Terms, term: Term) -> Term:
    literal: cython.int
    sign: cython.int = -1 if term.operator == AND else 1
    kept: dict[int, None] = {}
    for literal in disjuncts(term):
        if literal == terms.true.id or literal == -terms.false.id or -literal in kept:
            return terms.true if sign > 0 else terms.false
        if literal != terms.false.id and literal != -terms.true.id:
            kept[literal] = None
    if len(kept) == len(term.arguments) > 1:
        return term
    parts = [terms.of_literal(sign * literal) for literal in kept]
    if len(parts) > 1:
        return terms.make(OR if sign > 0 else AND, tuple(parts))
    return parts[0] if parts else terms.false if sign > 0 else terms.true


@cython.cfunc
def _parity(terms: Terms, term: Term, first: Term, second: Term) -> Term:
    if is_truth(first):
        first, second = second, first
    if is_truth(second):
        return first if (second.operator == TRUE) == (term.operator == EQUAL) else negation(terms, first)
    if first is second or (first.literal and first.literal == -second.literal):
        return terms.true if (first is second) == (term.operator == EQUAL) else terms.false
    return term


@cython.cfunc
def _choice(terms: Terms, term: Term, condition: Term, then: Term, otherwise: Term) -> Term:
    if condition.operator == TRUE or then is otherwise:
        return then
    if condition.operator == FALSE:
        return otherwise
    if is_truth(otherwise):
        condition, then, otherwise = negation(terms, condition), otherwise, then
    if then.operator == TRUE:
        return terms.make(OR, (condition, otherwise))
    return terms.make(AND, (negation(terms, condition), otherwise)) if then.operator == FALSE else term


def branches(terms: Terms, ite: Term) -> list[Step]:
    """Return the two clauses by which an `ite` that is not Boolean equals one of its branches."""
    condition, then, otherwise = ite.arguments
    first = define(ite, (-condition.literal, terms.equation(ite, then).id))
    return [first, define(ite, (condition.literal, terms.equation(ite, otherwise).id))]


def _by_branches(link: Link, equation: Term) -> Step:
    constants = schemas(link.terms, [part for part in link.left.arguments if is_truth(part)])
    return by_cases([equation.id], constants + branches(link.terms, link.left), [])
