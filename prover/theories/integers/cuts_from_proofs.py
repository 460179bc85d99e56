"""Cuts from proofs (Dillig, Dillig and Aiken, 2009).

The bounds on which the assignment rests define a face. If the face holds no integer point, the Hermite normal form of
its equations proves that by an integer sum that is fractional all over it. Branching on that sum removes the whole
face, where branching on an unknown may only slide along it.
"""

from __future__ import annotations

from prover.theories.integers.lattice import Lattice, Row
from prover.theories.integers.splits import primitive_bits
from prover.theories.simplex.variable_bounds import NONE


def find_direction(lattice: Lattice, deadline: int, most_bits: int, spared: set[int]) -> tuple[Row, int] | None:
    """A sum of unknowns to branch on, and the floor of its value. The lattice has been given the equations.

    The spared variables come last, since sums built on earlier cuts grow quickly.
    """
    relaxation = lattice.relaxation
    resting = [each for each in relaxation.bounded() if relaxation.resting_side(each) != NONE]
    for variable in sorted(resting, key=lambda each: (each in spared, len(relaxation.sums[each]))):
        if relaxation.steps > deadline:
            break
        pinned = None if relaxation.bounds.is_fixed(variable) else lattice.give(variable)
        if pinned is not None and (value := lattice.value(pinned)).denominator != 1:
            direction = relaxation.expand(lattice.pinned[pinned])
            if primitive_bits(direction) <= most_bits:
                return direction, value // 1
    return None
