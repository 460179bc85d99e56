"""A search over encoded clauses, and what it ends in."""

from __future__ import annotations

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

    def attach(self, theory: Theory) -> None:
        self.theories.append(theory)
        self.solver.attach(theory)

    def run(self) -> Finding:
        return self.model() if self.solver.solve(self.assumptions) else self.solver.refutation

    def model(self) -> Model:
        raise NotImplementedError

    def statistics(self) -> dict[str, int]:
        counters = self.solver.statistics()
        for theory in self.theories:
            counters |= theory.statistics()
        return counters
