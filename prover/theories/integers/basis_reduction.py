"""Branching in a reduced basis of the lattice (Lenstra, 1983; Krishnamoorthy and Pataki, 2009).

A region that is thin along a slanted sum is wide along every unknown, so branching on unknowns gets nowhere. Measure a
step in the lattice by how far it moves each constraint, relative to the room between its bounds. In a basis that is
reduced for this measure (Lenstra, Lenstra and Lovász, 1982) the last coordinates take few values within the region,
and rounding the coordinates moves a point least, which suits the unit-cube test.

The coordinates are integer sums that are all whole exactly when the unknowns are. Floating point only chooses them.
"""

from __future__ import annotations

from prover.theories.arithmetic.lattice_reduction import Reduction
from prover.theories.integers.lattice import Row, add_multiple
from prover.theories.integers.relaxation import Relaxation
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.variable_bounds import LOWER, UPPER

MOST_UNKNOWNS = 100
MOST_ROWS = 500
ONE_SIDED_ROOM = 100  # in multiples of the typical coefficient
FREE_WEIGHT = 1e-4  # of a step along an unknown, which keeps the measure definite
LARGEST_MULTIPLE = 1e15  # beyond it the floating-point numbers mean nothing
OPERATIONS_PER_STEP = 8


def reduce_basis(relaxation: Relaxation, variables: list[int], deadline: int) -> tuple[list[Row], list[Row]]:
    """A basis for the bounds on these variables, and its coordinates, thinnest first. Both are empty if too large."""
    rows = [variable for variable in variables if relaxation.integral[variable]]
    linked = {each for row in rows if len(relaxation.sums[row]) > 1 for each in relaxation.sums[row]}
    unknowns, rows = sorted(linked), [row for row in rows if linked.issuperset(relaxation.sums[row])]
    if len(unknowns) > MOST_UNKNOWNS or len(rows) > MOST_ROWS:
        return [], []
    sizes = sorted(max(map(abs, relaxation.sums[row].values())) for row in rows)
    rooms = [_room(relaxation, row, ONE_SIDED_ROOM * sizes[len(sizes) // 2]) for row in rows]
    vectors = [
        [rough_quotient(relaxation.sums[row].get(unknown, 0), room) for row, room in zip(rows, rooms, strict=True)]
        + [FREE_WEIGHT * (other == unknown) for other in unknowns]
        for unknown in unknowns
    ]
    reduction = Reduction(vectors, FREE_WEIGHT**2, LARGEST_MULTIPLE)
    relaxation.steps += len(vectors) ** 2 * (len(rows) + len(vectors)) // (2 * OPERATIONS_PER_STEP)
    place = 1
    while place < len(vectors) and relaxation.steps < deadline:
        relaxation.simplex.host.budget.check()
        relaxation.steps += 2 * len(vectors) // OPERATIONS_PER_STEP + 1
        place = reduction.improve(place)
    basis: list[Row] = [{unknown: 1} for unknown in unknowns]
    coordinates = [row.copy() for row in basis]
    for earlier, later, times in reduction.steps:
        add_multiple(basis[later], -times, basis[earlier])
        add_multiple(coordinates[earlier], times, coordinates[later])
    return [basis[each] for each in reduction.order], [coordinates[each] for each in reversed(reduction.order)]


def _room(relaxation: Relaxation, variable: int, otherwise: int) -> int:
    lower, upper = relaxation.bound_value(variable, LOWER), relaxation.bound_value(variable, UPPER)
    return otherwise if lower is None or upper is None else (upper - lower).numerator + 1
