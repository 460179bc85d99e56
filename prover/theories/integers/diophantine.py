"""What the equations in force say about integers: that they have no solution, or that a bound can be tightened.

Over the solutions of the equations, a variable is a constant plus a multiple of the gcd of its open coefficients, so
its bounds can be rounded to such values.
"""

from __future__ import annotations

from prover.terms.numbers import common_divisor, quotient
from prover.theories.integers.lattice import Lattice, Row, add_multiple
from prover.theories.integers.splits import Cut, add_divisibility_conflict, add_split
from prover.theories.simplex.variable_bounds import LOWER, UPPER


def solve_equations(lattice: Lattice, fixed: list[int], deadline: int) -> bool:
    """Give the lattice these variables, or as many as the deadline allows. True if that ends in a conflict."""
    relaxation = lattice.relaxation
    for variable in sorted(fixed, key=lambda each: len(relaxation.sums[each])):
        if relaxation.steps > deadline:
            break
        pinned = lattice.give(variable)
        if pinned is not None and lattice.value(pinned).denominator != 1:
            add_divisibility_conflict(relaxation, "diophantine conflicts", lattice.pinned[pinned])
            return True
    return False


def tighten_bounds(lattice: Lattice, deadline: int) -> bool:
    """Round the bounds that the assignment would then violate. True if there are any."""
    relaxation = lattice.relaxation
    tightened = False
    for variable in relaxation.bounded() if lattice.pinned else []:
        if relaxation.steps > deadline:
            break
        if not relaxation.bounds.is_fixed(variable):
            tightened |= _tighten(lattice, variable)
    return tightened


def _tighten(lattice: Lattice, variable: int) -> bool:
    relaxation = lattice.relaxation
    unpinned, given = lattice.separate(variable)
    if not unpinned or not given or not all(lattice.integral[symbol] for symbol in unpinned):
        return False
    stride = common_divisor(unpinned.values())
    if stride == 1 and relaxation.integral[variable]:
        return False
    constant = sum(factor * relaxation.value(each) for each, factor in given.items())
    for side, sign in ((UPPER, 1), (LOWER, -1)):
        bound = relaxation.bound_value(variable, side)
        if bound is None:
            continue
        strides = sign * (bound - constant) // stride
        rounded = sign * constant + strides * stride
        if sign * relaxation.value(variable) > rounded:
            split: Row = {variable: quotient(sign, stride)}
            add_multiple(split, quotient(-sign, stride), given)
            cut = Cut({variable: sign}, rounded, quotient(1, stride), 0)
            add_split(relaxation, "diophantine tightenings", split, strides, cut)
            return True
    return False
