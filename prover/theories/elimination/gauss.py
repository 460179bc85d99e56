"""Gaussian elimination: an equation removes one variable from every other row, and no row is added."""

from __future__ import annotations

from collections.abc import Container

from prover.theories.elimination.rows import Inequality
from prover.theories.elimination.system import System


def choose_pivot(system: System, keep: Container[int]) -> tuple[int, tuple[Inequality, Inequality]] | None:
    """The oldest equation that has a variable to eliminate, with that of them which the fewest rows use."""
    for direction, equation in system.equations.items():
        candidates = [variable for variable, _ in direction if variable not in keep]
        if candidates:
            return min(candidates, key=system.occurrences), equation
    return None


def substitute(system: System, variable: int, equation: tuple[Inequality, Inequality]) -> list[Inequality]:
    """Take the variable's rows out of the system, and return what the equation makes of them."""
    run = system.run
    below, above = equation if equation[0].coefficients[variable] < 0 else reversed(equation)
    lower, upper = system.take(variable)
    system.eliminated.append((variable, [below, above]))
    derived = [run.cancel(variable, row, above) for row in lower if row is not below]
    return derived + [run.cancel(variable, row, below) for row in upper if row is not above]
