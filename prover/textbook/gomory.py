"""Gomory's cut, from a row whose basic variable should be an integer and whose other variables are at their bounds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from prover.analysis.rows import Row
from prover.terms.numbers import Number, magnitude, quotient, whole_scale
from prover.terms.table import Term
from prover.textbook.facts import Fact, support_of
from prover.textbook.simplex import LOWER, UPPER, Tableau, substitute
from prover.textbook.steps import Event


class Distance(NamedTuple):
    """How far a non-basic variable is from its bound on this side, and the weight that the cut gives to that."""

    variable: Term
    side: int
    bound: Number
    weight: Number


@dataclass
class Cut(Event):
    """The weighted distances add up to at least 1. `fact` says so in the problem's variables, in lowest terms.

    A variable whose bounds are equal has no distance.
    """

    basic: Term
    fraction: Number
    distances: list[Distance]
    fact: Fact
    before: Tableau


def sides_at(tableau: Tableau, variable: Term) -> list[int]:
    """Those of the bounds, strict ones aside, that the variable has reached."""
    value = tableau.values[variable]
    bounds = {side: tableau.bounds.get((variable, side)) for side in (LOWER, UPPER)}
    return [side for side, bound in bounds.items() if bound and bound.value == value and not value.deltas]


def can_cut(tableau: Tableau, variable: Term) -> bool:
    return variable in tableau.rows and all(sides_at(tableau, each) for each in tableau.rows[variable])


def gomory_cut(tableau: Tableau, basic: Term) -> Cut:
    """To be an integer, the basic variable must rise by 1 - fraction or fall by the fraction."""
    row, fraction = tableau.rows[basic], tableau.values[basic].number % 1
    sides = {each: sides_at(tableau, each) for each in tableau.values if each in row}
    distances = []
    for variable, (side, *fixed) in sides.items():
        if not fixed:
            raises = (row[variable] > 0) == (side == LOWER)
            weight = quotient(magnitude(row[variable]), 1 - fraction if raises else fraction)
            distances.append(Distance(variable, side, tableau.values[variable].number, weight))
    coefficients = substitute({each.variable: each.side * each.weight for each in distances}, tableau.slacks)
    cut = Row(coefficients, "<=", sum(each.side * each.weight * each.bound for each in distances) - 1)
    support = support_of(tableau.bounds[variable, side].fact for variable in sides for side in sides[variable])
    fact = Fact(cut.times(whole_scale([cut.bound, *coefficients.values()])), support, turned=cut.leads_negative())
    return Cut(basic, fraction, distances, fact, tableau)
