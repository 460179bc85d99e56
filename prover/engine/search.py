"""A search over encoded clauses, and what it ends in."""

from __future__ import annotations

from time import perf_counter

from prover.encoding.definitions import excluded_middle
from prover.proof.recorder import Recorder
from prover.sat.settings import Settings
from prover.sat.solver import Solver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.budget import Budget
    from prover.engine.options import Options
    from prover.proof.steps import Step
    from prover.sat.theory import Theory
    from prover.terms.model import Model
    from prover.terms.table import Terms

    Finding = Model | Step | int  # a model; or a refutation, as a step or as the id of a recorded clause


class Search:
    """The part that a clause file and a script have in common. A subclass fills the solver and reads the model."""

    def __init__(self, terms: Terms, options: Options, budget: Budget) -> None:
        self.terms = terms
        self.options = options
        self.budget = budget
        self.recorder = Recorder()
        settings = Settings(
            seed=options.seed,
            heuristic=options.heuristic,
            learning=options.method != "dpll",
            lazy_full=options.lazy == "full",
            simplify=options.simplify,
        )
        self.solver = Solver(self.recorder, budget, settings, options.observer)
        self.theories: list[Theory] = []
        self.assumptions: list[int] = []
        self._seconds = 0.0
        self._reported: dict[str, float] = {}

    def attach(self, theory: Theory) -> None:
        self.theories.append(theory)
        self.solver.attach(theory)

    def run(self) -> Finding:
        started = perf_counter()
        try:
            return self._find()
        finally:
            self._seconds += perf_counter() - started

    def _find(self) -> Finding:
        if self.solver.solve(self.assumptions):
            return self.model()
        # Opposite assumptions contradict each other without any clause.
        return self.solver.refutation or excluded_middle(
            self.terms, self.solver.atoms.items()[self.solver.failed[0] >> 1]
        )

    def model(self) -> Model:
        raise NotImplementedError

    def statistics(self) -> dict[str, float]:
        """The work done since the last call."""
        counters: dict[str, float] = {**self.solver.statistics(), "search_seconds": self._seconds}
        for theory in self.theories:
            counters |= theory.statistics()
        before, self._reported = self._reported, counters
        return {name: count - before.get(name, 0) for name, count in counters.items()}
