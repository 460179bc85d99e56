"""Gauss and Fourier-Motzkin as a theory. A conflict is one Farkas step over the literals, whatever lay between.

Events: see prover.theories.elimination.trace.
"""

from __future__ import annotations

from prover.theories.elimination.fourier_motzkin import solve
from prover.theories.elimination.rows import Run, multipliers
from prover.theories.elimination.theory import ConjunctionTheory, solution_of
from prover.theories.elimination.trace import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.elimination.theory import Conflict, Solution


class FourierMotzkin(ConjunctionTheory):
    name = "fourier-motzkin"

    def decide(self, run: Run, literals: list[int]) -> Solution | Conflict:
        rows = [run.give(self.bounds, literal) for literal in literals]
        report(run, "elimination-start", method=self.name, rows=rows)
        outcome = solve(run, rows)
        if isinstance(outcome, dict):
            solution = solution_of(run, outcome)
            report(run, "elimination-end", values=solution)
            return solution
        summands = multipliers(outcome, run.given)
        conflicting, weights = [run.given[row] for row in summands], list(summands.values())
        report(run, "elimination-end", literals=conflicting, row=outcome, multipliers=weights)
        return conflicting, self.bounds.farkas([literal ^ 1 for literal in conflicting], weights)
