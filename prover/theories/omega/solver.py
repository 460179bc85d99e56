"""The Omega test as a theory."""

from __future__ import annotations

from prover.theories.elimination.rows import Elimination
from prover.theories.elimination.theory import Conflict, ConjunctionTheory, Solution
from prover.theories.omega.decide import omega_test


class Omega(ConjunctionTheory):
    name = "omega"

    def decide(self, run: Elimination, literals: list[int]) -> Solution | Conflict:
        return omega_test(self.bounds, run, literals)
