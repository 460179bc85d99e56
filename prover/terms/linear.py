"""Numeric terms as sums of unknowns. An unknown is any numeric term that is neither constant nor a linear operator."""

from __future__ import annotations

from heapq import heappop, heappush

import cython

from prover.terms.numbers import Number, plain, quotient
from prover.terms.operators import ADD, DIVIDE, GREATER, GREATER_EQUAL, MULTIPLY, SUBTRACT, TO_REAL
from prover.terms.table import Term, Terms

Sum = tuple[dict[Term, Number], Number]  # non-zero coefficients by unknown, and the constant


@cython.ccall
def linearise(terms: Terms, left: Term, right: Term | None = None) -> Sum:
    """The sum that equals `left - right`.

    Weights flow from the youngest term down, so a shared subterm is opened once, with its total weight.
    """
    weights: dict[int, Number] = {}
    pending: list[int] = []
    _give(weights, pending, left, 1)
    if right is not None:
        _give(weights, pending, right, -1)
    coefficients: dict[Term, Number] = {}
    constant: Number = 0
    argument: Term
    while pending:
        term: Term = terms.by_id[-heappop(pending)]
        weight = weights[term.id]
        if weight == 0:
            continue
        if term.value is not None:
            constant += weight * term.value
        elif term.operator not in (ADD, SUBTRACT, MULTIPLY, DIVIDE, TO_REAL):
            coefficients[term] = weight if type(weight) is int else plain(weight)
        elif term.operator in (MULTIPLY, DIVIDE):
            for argument in term.arguments:
                if argument.value is None:
                    factor: Term = argument
                else:
                    weight = weight * argument.value if term.operator == MULTIPLY else quotient(weight, argument.value)
            _give(weights, pending, factor, weight)
        else:
            subtracting: cython.bint = term.operator == SUBTRACT
            _give(weights, pending, term.arguments[0], -weight if subtracting and len(term.arguments) == 1 else weight)
            for argument in term.arguments[1:]:
                _give(weights, pending, argument, -weight if subtracting else weight)
    return coefficients, constant if type(constant) is int else plain(constant)


@cython.cfunc
def _give(weights: dict[int, Number], pending: list[int], term: Term, weight: Number) -> None:
    before = weights.get(term.id)
    if before is None:
        weights[term.id] = weight
        heappush(pending, -term.id)
    else:
        weights[term.id] = before + weight


@cython.ccall
def row_of(terms: Terms, literal: cython.int) -> Sum:
    """The sum p for which a term literal over a comparison says `p <= 0`, `p < 0` or `p = 0`, before tightening."""
    atom: Term = terms.by_id[abs(literal)]
    if (atom.operator in (GREATER, GREATER_EQUAL)) == (literal > 0):
        return linearise(terms, atom.arguments[1], atom.arguments[0])
    return linearise(terms, atom.arguments[0], atom.arguments[1])


def sum_term(terms: Terms, coefficients: dict[Term, Number]) -> Term:
    """A term for a sum of unknowns, the same one whatever their order."""
    summands = [
        unknown if coefficients[unknown] == 1 else terms.make(MULTIPLY, (terms.number(coefficients[unknown]), unknown))
        for unknown in sorted(coefficients, key=hash)
    ]
    if not summands:
        return terms.number(0)
    return summands[0] if len(summands) == 1 else terms.make(ADD, tuple(summands))
