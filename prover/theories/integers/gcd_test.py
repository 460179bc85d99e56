"""The gcd test: a row of integers whose terms cannot add up, whatever the values of its unbounded variables.

Split the row, read as a sum that is 0, into terms that are confined and others. The others add up to a multiple of the
gcd of their coefficients, so the range of the confined ones must hold such a multiple. The plain test confines the
fixed variables. The extended one also confines those with the smallest coefficient, if they have both bounds.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd

from prover.terms.numbers import Number
from prover.theories.integers.relaxation import Relaxation
from prover.theories.integers.splits import add_divisibility_conflict, add_split
from prover.theories.simplex.variable_bounds import LOWER, UPPER


def gcd_conflict(relaxation: Relaxation, basic: int) -> bool:
    row = relaxation.tableau.row(basic)
    row[basic] = -relaxation.tableau.denominator.get(basic)
    is_fixed = relaxation.bounds.is_fixed
    others = {variable: abs(coefficient) for variable, coefficient in row.items() if not is_fixed(variable)}
    if _misses_multiples(relaxation, row, others):
        return True
    least = min(others.values(), default=0)
    return _misses_multiples(relaxation, row, {variable: size for variable, size in others.items() if size > least})


def _misses_multiples(relaxation: Relaxation, row: dict[int, int], others: dict[int, int]) -> bool:
    divisor = gcd(*others.values())
    if divisor <= 1 or not all(relaxation.integral[variable] for variable in others):
        return False
    low: Number = 0
    high: Number = 0
    confined = {variable: coefficient for variable, coefficient in row.items() if variable not in others}
    for variable, coefficient in confined.items():
        lower, upper = relaxation.bound_value(variable, LOWER), relaxation.bound_value(variable, UPPER)
        if lower is None or upper is None:
            return False
        low += coefficient * (lower if coefficient > 0 else upper)
        high += coefficient * (upper if coefficient > 0 else lower)
    if high // divisor * divisor >= low:
        return False
    split = {variable: Fraction(coefficient, divisor) for variable, coefficient in confined.items()}
    if low == high:
        add_divisibility_conflict(relaxation, "gcd conflicts", split)
    else:
        add_split(relaxation, "gcd conflicts", split, high // divisor, None)
    return True
