"""Simplifying a system by the bounds on its single variables. The solutions stay the same and no row is added.

A tightened bound is a sum of rows like any other, so it reaches the proof through its multipliers. Dropping a row needs
no proof.
"""

from __future__ import annotations

from prover.terms.numbers import Number
from prover.theories.elimination.rows import Inequality
from prover.theories.elimination.system import System

ROUNDS = 3  # bounds can creep for ever


def preprocess(system: System) -> None:
    for _ in range(ROUNDS):
        if not tighten_bounds(system):
            break
    drop_redundant(system)


def tighten_bounds(system: System) -> bool:
    """Improve the bounds that variables have, from each row and the bounds of its other variables. True if any was."""
    improved = False
    for row in [row for row in system.rows.values() if len(row.direction) > 1]:
        if system.conflict is not None:
            return False
        improved |= _tighten_from(system, row)
    return improved


def _tighten_from(system: System, row: Inequality) -> bool:
    opposing = _single_bounds(system, row, -1)
    if len(opposing) < len(row.direction) - 1:
        return False
    slack = row.value + _extreme(row, opposing)
    improved = False
    for variable, old in _single_bounds(system, row, 1).items():
        size, own = abs(row.coefficients[variable]), opposing.get(variable)
        if own is None:
            room = slack
        elif len(opposing) == len(row.direction):
            room = slack - size * own.value
        else:
            continue
        if room < size * old.value:
            others = [(bound, abs(row.coefficients[other])) for other, bound in opposing.items() if other != variable]
            system.add(system.run.combine((row, 1), *others))
            improved = True
    return improved


def drop_redundant(system: System) -> None:
    """Drop the rows that hold wherever the variables keep to their bounds."""
    for row in [row for row in system.rows.values() if len(row.direction) > 1]:
        bounds = _single_bounds(system, row, 1)
        if system.conflict is None and len(bounds) == len(row.direction) and row.admits(_extreme(row, bounds)):
            system.remove(row)


def _single_bounds(system: System, row: Inequality, side: int) -> dict[int, Inequality]:
    """By variable: the bound that limits its term in the row from above (side 1) or from below (side -1)."""
    system.run.spend(1)
    found = {}
    for variable, coefficient in row.direction:
        bound = system.rows.get(((variable, side if coefficient > 0 else -side),))
        if bound is not None:
            found[variable] = bound
    return found


def _extreme(row: Inequality, bounds: dict[int, Inequality]) -> Number:
    return sum([abs(row.coefficients[variable]) * bound.value for variable, bound in bounds.items()])
