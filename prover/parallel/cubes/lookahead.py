"""The variable on which to split a cube: of those most active in conflicts, one that propagates much on both sides."""

from __future__ import annotations

from prover.sat.solver import Solver

CANDIDATES = 30


def choose_variable(solver: Solver, assumptions: list[int], shared: int) -> int | None:
    """One of the first `shared` variables, free under the assumptions. None if there is none, or they are refuted."""
    ranked = solver.splitting_variables(len(solver.atoms))
    if not solver.assume_only(assumptions):
        return None
    values, base = solver.values.items(), len(solver.trail)
    candidates = [variable for variable in ranked if variable < shared and not values[2 * variable]][:CANDIDATES]

    def merit(variable: int) -> int:
        """A variable with a side that fails at once would split nothing."""
        product = 1
        for literal in (2 * variable, 2 * variable + 1):
            product *= max(len(solver.trail) - base, 1) if solver.assume_only([*assumptions, literal]) else 0
        return product

    return max(candidates, key=merit, default=None)
