"""Patching: make a basic integer whole by shifting one non-basic variable, where that harms nothing else."""

from __future__ import annotations

from math import gcd

from prover.theories.integers.relaxation import Relaxation


def patch(relaxation: Relaxation, basic: int) -> bool:
    if relaxation.is_whole(basic):
        return True
    tableau, unit = relaxation.tableau, relaxation.bounds.unit
    if tableau.epsilon.get(basic):
        return False
    relaxation.steps += 2 * relaxation.row_size(basic)
    modulus = tableau.denominator.get(basic) * unit
    lack = -tableau.value.get(basic) % modulus
    for variable, coefficient in tableau.row(basic).items():
        # Solve `coefficient * stride * steps = lack` for the modulus.
        stride = unit if relaxation.integral[variable] else 1
        common = gcd(coefficient * stride, modulus)
        if lack % common or relaxation.bounds.is_fixed(variable):
            continue
        period = modulus // common
        steps = lack // common * pow(coefficient * stride // common, -1, period) % period
        for shift in sorted((steps, steps - period), key=abs):
            if relaxation.try_shift(variable, shift * stride):
                relaxation.count("patches")
                return True
    return False
