"""Exact values from a tableau, and the simplex on a system by itself, outside any search."""

from __future__ import annotations

from math import lcm

from prover.budget import Budget
from prover.terms.numbers import Number, plain, quotient
from prover.theories.simplex.pivoting import FEASIBLE, UNFINISHED, Pivoting
from prover.theories.simplex.tableau import Tableau
from prover.theories.simplex.variable_bounds import NONE, VariableBounds

# A sum, its lower and upper bounds, which must not cross, and whether each is strict.
Range = tuple[dict[int, Number], "Number | None", "Number | None", bool, bool]

MOST_BIG_WRITES = 20_000  # before floating point takes over


def exact_values(tableau: Tableau, variables: list[int]) -> list[Number]:
    """Their values, with a number for the infinitesimal."""
    unit = tableau.bounds.unit
    small = plain(_infinitesimal(tableau) * unit) if any(map(tableau.epsilon.get, variables)) else 0
    return [
        quotient(tableau.value.get(each) + tableau.epsilon.get(each) * small, tableau.denominator.get(each) * unit)
        if tableau.epsilon.get(each)
        else quotient(tableau.value.get(each), tableau.denominator.get(each) * unit)
        for each in variables
    ]


def _infinitesimal(tableau: Tableau) -> Number:
    """A positive number small enough for every bound in force to hold with it."""
    bounds = tableau.bounds
    small: Number = 1
    for side, bound in enumerate(bounds.active.items()):
        if bound != NONE:
            denominator = tableau.denominator.get(side >> 1)
            if closing := tableau.epsilon.get(side >> 1) - bounds.epsilon.get(bound) * denominator:
                gap = bounds.value.get(bound) * denominator - tableau.value.get(side >> 1)
                if gap * closing > 0:
                    small = min(small, quotient(gap, closing * bounds.unit))
    return small


def solve_system(ranges: list[Range], budget: Budget, patience: int) -> tuple[dict[int, Number] | None, int]:
    """Values for the keys of the sums, or None if there are none or the patience is spent; and the work done.

    A patience of 0 has no end.
    """
    bounds = VariableBounds()
    tableau = Tableau(bounds)
    bounds.unit = lcm(*[bound.denominator for each in ranges for bound in each[1:3] if bound is not None])
    keys = dict.fromkeys(key for each in ranges for key in each[0])
    unknowns = {key: tableau.add_variable([], ()) for key in keys}
    for row, lower, upper, strict_lower, strict_upper in ranges:
        scale = lcm(*[factor.denominator for factor in row.values()])
        weights = tuple((factor * scale).numerator for factor in row.values())
        slack = tableau.add_variable([unknowns[key] for key in row], weights)
        if lower is not None:
            units = (lower * scale * bounds.unit).numerator
            tableau.enforce(bounds.add(slack, 0, units, not strict_lower, False) ^ 1)
        if upper is not None:
            tableau.enforce(bounds.add(slack, 0, (upper * scale * bounds.unit).numerator, strict_upper, False))
    pivoting = Pivoting(tableau, budget)
    outcome = pivoting.repair(patience, MOST_BIG_WRITES if patience else 0)
    if outcome == UNFINISHED:
        from prover.theories.simplex.exact_check import ExactCheck

        exact = ExactCheck(pivoting, budget)
        point = exact.point() if tableau.work < patience and exact.check() == {} else None
        return None if point is None else {key: point.get(each, 0) for key, each in unknowns.items()}, patience
    if outcome != FEASIBLE:
        return None, tableau.work
    return dict(zip(unknowns, exact_values(tableau, list(unknowns.values())), strict=True)), tableau.work
