"""WalkSAT as a method of its own: it finds models, and otherwise gives up."""

from __future__ import annotations

from prover.budget import GaveUp
from prover.sat.heuristics.walksat import Walker
from prover.sat.solver import Solver

NOISES = (567, 400, 200, 100) * 3  # one for each try
TICKS_PER_VARIABLE = 20_000  # in one try
MOST_TICKS = 100_000_000


def find_model(solver: Solver, assumptions: list[int]) -> None:
    """Leave a model in the `values` of a solver without theories, or raise GaveUp."""
    if solver.assume_only(assumptions):
        walker = Walker(solver, solver.decider.random)
        effort = min(TICKS_PER_VARIABLE * len(solver.atoms), MOST_TICKS)
        for noise in NOISES:
            walker.scramble()
            if walker.walk(solver.ticks + effort, noise):
                solver.follow_phases()
                return
    raise GaveUp("local search found no model")
