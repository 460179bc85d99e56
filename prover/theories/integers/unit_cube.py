"""The unit-cube test (Bromberger and Weidenbach, 2016): if a cube of side 1 fits within the bounds, round its centre.

Rounding moves a sum by at most half the total of its integer coefficients, so the centre is sought within bounds drawn
in by that much. No cube fits in a hyperplane, so the test runs over the open symbols that the equations leave.
"""

from __future__ import annotations

from fractions import Fraction

from prover.terms.numbers import Number, plain, quotient
from prover.theories.integers.lattice import Lattice, Row
from prover.theories.integers.schedule import WORK_PER_STEP
from prover.theories.simplex.system import Range, solve_system
from prover.theories.simplex.variable_bounds import LOWER, UPPER

HALF = Fraction(1, 2)
RANGE_COST = 30


def find_cube(lattice: Lattice, deadline: int) -> bool:
    """Move to an integer point if a cube fits. The lattice has been given the equations, and has found no conflict."""
    relaxation = lattice.relaxation
    ranges = []
    for variable in relaxation.bounded():
        row, constant = _over_open_symbols(lattice, variable)
        if not row:
            continue
        if relaxation.bounds.is_fixed(variable):  # there was no time to solve this equation
            return False
        shrunk = _shrink(lattice, variable, row, constant)
        if shrunk is None or relaxation.steps >= deadline:
            return False
        ranges.append(shrunk)
    centre, work = solve_system(ranges, relaxation.simplex.host.budget, WORK_PER_STEP * (deadline - relaxation.steps))
    relaxation.steps += work // WORK_PER_STEP + RANGE_COST * len(ranges)
    if centre is None:
        return False
    corner = {symbol: (value + HALF) // 1 if lattice.integral[symbol] else value for symbol, value in centre.items()}
    point = {}
    for unknown, total in enumerate(relaxation.sums):
        if unknown in total:
            row, constant = _over_open_symbols(lattice, unknown)
            point[unknown] = plain(constant + sum(factor * corner.get(symbol, 0) for symbol, factor in row.items()))
    relaxation.accept(point)
    relaxation.count("cubes")
    return True


def _over_open_symbols(lattice: Lattice, variable: int) -> tuple[Row, Number]:
    row, given = lattice.separate(variable)
    return row, sum(factor * lattice.relaxation.value(each) for each, factor in given.items())


def _shrink(lattice: Lattice, variable: int, row: Row, constant: Number) -> Range | None:
    """The range for the centre, or None if it is empty. An integer need only stay short of the next one outside."""
    relaxation = lattice.relaxation
    margin = quotient(sum(max(factor, -factor) for symbol, factor in row.items() if lattice.integral[symbol]), 2)
    if relaxation.integral[variable]:
        margin -= HALF
    lower, upper = relaxation.bound_value(variable, LOWER), relaxation.bound_value(variable, UPPER)
    lower = None if lower is None else lower - constant + margin
    upper = None if upper is None else upper - constant - margin
    strict = relaxation.is_strict(variable, LOWER), relaxation.is_strict(variable, UPPER)
    if lower is not None and upper is not None and (lower > upper or (lower == upper and any(strict))):
        return None
    return row, lower, upper, *strict
