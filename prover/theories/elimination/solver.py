"""Gauss and Fourier-Motzkin as a theory. A conflict is one Farkas step over the literals, whatever lay between."""

from __future__ import annotations

from prover.theories.elimination.fourier_motzkin import solve
from prover.theories.elimination.rows import Elimination, multipliers
from prover.theories.elimination.theory import Conflict, ConjunctionTheory, Solution, solution_of


class FourierMotzkin(ConjunctionTheory):
    name = "fourier-motzkin"

    def decide(self, run: Elimination, literals: list[int]) -> Solution | Conflict:
        rows = [run.give(self.bounds, literal) for literal in literals]
        outcome = solve(run, rows)
        if isinstance(outcome, dict):
            return solution_of(run, outcome)
        summands = multipliers(outcome, run.given)
        conflicting, weights = [run.given[row] for row in summands], list(summands.values())
        return conflicting, self.bounds.farkas([literal ^ 1 for literal in conflicting], weights)
