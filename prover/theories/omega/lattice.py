"""A way around very many splinters: find an integer direction in which the real solutions are thin (after Lenstra).

The variables are changed so that a step along each moves the bounded rows as little as possible, each row measured
against its own range. That is the basis reduction of Lenstra, Lenstra and Lovász. Afterwards either some variable has
few values, or the solutions are fat and the middle value of a variable is likely to be part of one. All this only
chooses the cases, so none of it needs a proof.
"""

from __future__ import annotations

from fractions import Fraction

from prover.theories.arithmetic.lattice_reduction import Reduction
from prover.theories.elimination.projection import range_of
from prover.theories.elimination.rows import Elimination, Exhausted
from prover.theories.omega.integer_system import IntegerSystem

EFFORT = 300_000
MOST_VARIABLES = 12


def thin_variable(system: IntegerSystem) -> tuple[int, int, int] | None:
    """Reduce the basis of a system with real solutions. Give the variable with the fewest values, and their ends."""
    if len(system.sides) > MOST_VARIABLES:
        return None
    run = system.run
    probing = Elimination(run.terms, run.budget, EFFORT if run.effort is None else min(EFFORT, run.effort - run.work))
    probing.rows = run.rows
    try:
        _reduce_basis(system, probing)
        rows = list(system.rows.values())
        ranges = [(variable, *range_of(probing, rows, {variable: 1})) for variable in system.sides]
    except Exhausted:
        ranges = []
    run.spend(probing.work)
    finite = [(each, -(-low // 1), high // 1) for each, low, high in ranges if low is not None and high is not None]
    return min(finite, key=lambda each: each[2] - each[1], default=None)


def _reduce_basis(system: IntegerSystem, probing: Elimination) -> None:
    rows, variables = list(system.rows.values()), sorted(system.sides)
    lowest = [range_of(probing, rows, row.coefficients)[0] for row in rows]
    widths = [None if low is None else (row.value - low) // 1 + 1 for row, low in zip(rows, lowest, strict=True)]
    widest = max([width for width in widths if width is not None], default=0)
    if widest <= 0:
        return
    # Unbounded rows weigh so little that the directions in which only they move come first in the basis.
    largest = max(abs(coefficient) for row in rows for _, coefficient in row.direction)
    scale = widest * (2 * largest) ** (len(variables) + 1)
    weights = [1 if width is None else scale // max(width, 1) for width in widths]
    columns = [
        [Fraction(weight * row.coefficients.get(variable, 0)) for row, weight in zip(rows, weights, strict=True)]
        + [Fraction(other == variable, scale) for other in variables]  # which makes the columns independent
        for variable in variables
    ]
    reduction, place = Reduction(columns), 1
    while place < len(columns):
        probing.spend(len(columns))
        place = reduction.improve(place)
    for changed, other, share in reduction.steps:
        if variables[changed] in system.sides:
            variables[changed] = system.shear(variables[changed], {variables[other]: share})
