"""Gomory's mixed-integer cut, from the row of a fractional integer whose non-basic variables rest on bounds.

Measure each of those by its distance y >= 0 from its bound, so that the row reads `x = value + sum of c * y`. Taking a
whole multiple of each integral y from x leaves an integer `z = value + sum of r * y`. With f the fraction of the value,
z below the value needs `sum of -r * y >= f` and z above it `sum of r * y >= 1 - f`. Either way
`sum of max(-r / f, r / (1 - f)) * y >= 1`, which the assignment violates. Fixed variables have y = 0 and are left out.
"""

from __future__ import annotations

from fractions import Fraction

from prover.terms.numbers import Number
from prover.theories.integers.relaxation import Relaxation
from prover.theories.integers.splits import Cut, add_split, primitive_bits
from prover.theories.simplex.variable_bounds import LOWER, NONE

ENTRY_COST = 10


def gomory_cut(relaxation: Relaxation, basic: int, most_bits: int) -> bool:
    """Add the cut of a row, if it has one whose coefficients are no larger than so many bits."""
    fraction = relaxation.value(basic) % 1
    if not fraction:
        return False
    denominator = relaxation.tableau.denominator.get(basic)
    relaxation.steps += ENTRY_COST * relaxation.row_size(basic)
    split: dict[int, Number] = {}  # z, over the non-basic variables
    total: dict[int, Number] = {}
    value: Number = 0
    bound: Number = -1
    for variable, coefficient in relaxation.tableau.row(basic).items():
        if relaxation.integral[variable] and coefficient % denominator == 0:
            continue
        side = relaxation.resting_side(variable)
        if side == NONE:
            return False
        sign = 1 if side == LOWER else -1
        rate = Fraction(sign * coefficient, denominator)
        if relaxation.integral[variable]:
            rate %= 1
            if rate > 1 - fraction:
                rate -= 1
        place = relaxation.value(variable)
        split[variable] = sign * rate
        value += sign * rate * place
        if not relaxation.bounds.is_fixed(variable):
            weight = rate / (1 - fraction) if rate > 0 else -rate / fraction
            total[variable] = -sign * weight
            bound -= sign * weight * place
    if not total:
        add_split(relaxation, "gomory cuts", split, value // 1, None)
        return True
    if primitive_bits(relaxation.expand(total)) > most_bits:
        return False
    cut = Cut(total, bound, fraction, 1 - fraction)
    add_split(relaxation, "gomory cuts", split, value // 1, cut)
    return True
