"""A search over encoded clauses, and what it ends in."""

from __future__ import annotations

from time import perf_counter

from prover.budget import Budget, ConflictLimit
from prover.encoding.definitions import excluded_middle
from prover.proof.recorder import Recorder
from prover.proof.refutation import Refutation
from prover.sat.settings import Settings
from prover.sat.solver import Solver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import TypeAlias

    from prover.proof.steps import Step
    from prover.sat.theory import Theory
    from prover.solving.options import Options
    from prover.terms.model import Model
    from prover.terms.table import Terms

    Finding: TypeAlias = "Model | Step | Refutation | Transcript"

FIRST_PAUSE = 1000  # conflicts


class Transcript:
    """A refutation that is text already. `denied` are the term literals that its closing clause negates."""

    def __init__(self, chunks: Iterator[bytes], clause: str, denied: list[int], assumed: list[Step]) -> None:
        self.chunks = chunks
        self.clause = clause
        self.denied = denied
        self.assumed = assumed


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
        self.delegated: dict[str, float] = {}  # counters of the work that other processes have done
        self._seconds = 0.0
        self._nodes = 0
        self._reported: dict[str, float] = {}

    def attach(self, theory: Theory) -> None:
        self.theories.append(theory)
        self.solver.attach(theory)

    def run(self) -> Finding:
        started = perf_counter()
        if self.options.decisions is not None:
            self.solver.decider.follow(tuple(self.options.decisions(self)))
        try:
            return self._find()
        finally:
            self._seconds += perf_counter() - started

    def _find(self) -> Finding:
        method = self.options.method
        if method == "bdd":
            return self._by_diagrams()
        if method == "walksat":
            from prover.sat.local_search import find_model

            find_model(self.solver, self.assumptions)
            return self.model()
        if method == "auto" and self.options.simplify and not self.theories and self.solver.conflict_limit < 0:
            return self._with_recovery()
        return self._by_search()

    def _by_diagrams(self) -> Finding:
        from prover.bdd.buckets import BucketElimination
        from prover.proof.input_formula import InputFormula

        formula = InputFormula(self.recorder, self.solver.atoms, self.assumptions)
        elimination = BucketElimination(formula, self.budget, self.options.observer)
        satisfiable = elimination.solve()
        self._nodes += len(elimination.manager)
        if not satisfiable:
            return elimination.refutation(self.terms)
        if not self.solver.solve(elimination.model()):  # only to store the values where `model` reads them
            raise RuntimeError("the decision diagrams gave a false model")
        return self.model()

    def _with_recovery(self) -> Finding:
        """Pause the search at growing intervals, to look for counting and parity arguments."""
        solver, recovery, first = self.solver, None, self.solver.conflicts
        while recovery is None or not recovery.finished:
            if (finding := self.attempt(max(FIRST_PAUSE, (solver.conflicts - first) // 4))) is not None:
                return finding
            from prover.structure.recovery import Recovery

            counting = not self.options.clausal
            recovery = recovery or Recovery(self.terms, solver, self.recorder, self.assumptions, counting)
            if (refutation := recovery.advance()) is not None:
                return refutation
        return self._by_search()

    def attempt(self, conflicts: int) -> Finding | None:
        """Search on, but stop with None after so many conflicts."""
        self.solver.conflict_limit = conflicts
        try:
            return self._by_search()
        except ConflictLimit:
            return None
        finally:
            self.solver.conflict_limit = -1

    def _by_search(self) -> Finding:
        solver = self.solver
        if solver.solve(self.assumptions):
            return self.model()
        denied = [solver.term_literal(literal) for literal in solver.failed]
        if not solver.refutation:  # opposite assumptions contradict each other without any clause
            return excluded_middle(self.terms, abs(denied[0]))
        return Refutation(self.recorder, solver.atoms, solver.refutation, denied)

    def model(self) -> Model:
        raise NotImplementedError

    def statistics(self) -> dict[str, float]:
        """The work done since the last call."""
        counters: dict[str, float] = {**self.solver.statistics(), "search_seconds": self._seconds}
        if self._nodes:
            counters["diagram nodes"] = self._nodes
        for theory in self.theories:
            counters |= theory.statistics()
        for name, count in self.delegated.items():
            counters[name] = counters.get(name, 0) + count
        before, self._reported = self._reported, counters
        return {name: count - before.get(name, 0) for name, count in counters.items()}
