"""A CDCL search over encoded clauses, which can be paused and resumed."""

from __future__ import annotations

from prover.budget import Budget, ConflictLimit
from prover.encoding.definitions import excluded_middle
from prover.proof.recorder import Recorder
from prover.proof.refutation import Refutation
from prover.sat.settings import SearchSettings
from prover.sat.solver import Solver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import TypeAlias

    from prover.proof.steps import Step
    from prover.solving.options import Options
    from prover.terms.model import Model
    from prover.terms.table import Terms

    SearchResult: TypeAlias = "Model | Step | Refutation"
    Turns: TypeAlias = "Iterator[SearchResult | None]"


class Search:
    """The part that a clause file and a script have in common. A subclass fills the solver and reads the model."""

    def __init__(self, terms: Terms, options: Options, budget: Budget) -> None:
        self.terms = terms
        self.options = options
        self.recorder = Recorder()
        settings = SearchSettings(
            seed=options.seed,
            heuristic=options.heuristic,
            learning=options.method != "dpll",
            lazy_full=options.lazy == "full",
            simplify=options.simplify,
        )
        self.solver = Solver(self.recorder, budget, settings)
        self.assumptions: list[int] = []
        self._reported: dict[str, float] = {}

    def solve(self, conflicts: int | None = None, cube: Sequence[int] = ()) -> SearchResult | None:
        """Search on, with `cube` as further assumptions. Return None if `conflicts` more conflicts do not suffice."""
        solver = self.solver
        solver.conflict_limit = -1 if conflicts is None else conflicts
        try:
            if self.satisfy([*self.assumptions, *cube]):
                return self.model()
        except ConflictLimit:
            return None
        finally:
            solver.conflict_limit = -1
        denied = [solver.term_literal(literal) for literal in solver.failed]
        if not solver.refutation:  # opposite assumptions contradict each other without any clause
            return excluded_middle(self.terms, abs(denied[0]))
        return Refutation(self.recorder, solver.atoms, solver.refutation, denied)

    def satisfy(self, assumptions: list[int]) -> bool:
        """Return whether there is a model with these search literals, and if so leave it in the solver."""
        return self.solver.solve(assumptions)

    def detach(self) -> None:
        """In a forked process: go on apart from the original, and from the procedures that take turns with it."""
        self.recorder.detach()

    def model(self) -> Model:
        raise NotImplementedError

    def statistics(self) -> dict[str, float]:
        """Return the counters of the work done since the last call."""
        counters: dict[str, float] = {**self.solver.statistics()}
        for theory in self.solver.theories:
            counters |= theory.statistics()
        before, self._reported = self._reported, counters
        return {name: count - before.get(name, 0) for name, count in counters.items()}
