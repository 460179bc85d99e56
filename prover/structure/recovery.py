"""Runs the analyses in the pauses of a search, within a fixed share of the work that the search has done."""

from __future__ import annotations

from collections.abc import Generator

from prover.budget import GaveUp
from prover.proof.recorder import Recorder
from prover.proof.refutation import Refutation
from prover.proof.steps import Step
from prover.sat.solver import Solver
from prover.terms.table import Terms

SHARE = 30  # the search's work for each unit of ours
TICKS_PER_UNIT = 4  # a literal of a learnt clause costs about one unit more
CLAUSE_COST = 5  # of reading the formula
MOST_CLAUSES = 500_000


class Recovery:
    """For one query. Without `counting`, a refutation is one that LRAT and DRAT can express."""

    def __init__(
        self, terms: Terms, solver: Solver, recorder: Recorder, assumptions: list[int], counting: bool
    ) -> None:
        self.finished = solver.added > MOST_CLAUSES
        self._terms = terms
        self._solver = solver
        self._spent = self._earned() + CLAUSE_COST * solver.added
        self._analysis = self._analyse(recorder, assumptions, counting)

    def advance(self, bonus: int = 0) -> Step | Refutation | None:
        """`bonus` is work to do beyond the share, for when the search runs elsewhere."""
        self._spent -= bonus
        earned = self._earned()
        try:
            while self._spent < earned:
                self._spent += next(self._analysis)
                self._solver.budget.check()
        except StopIteration as end:
            self.finished = True
            found: Step | Refutation | None = end.value
            return found
        return None

    def _earned(self) -> int:
        return (self._solver.ticks // TICKS_PER_UNIT + self._solver.analyzer.learnt_literals) // SHARE

    def _analyse(
        self, recorder: Recorder, assumptions: list[int], counting: bool
    ) -> Generator[int, None, Step | Refutation | None]:
        from prover.proof.input_formula import InputFormula
        from prover.structure import parity

        formula = InputFormula(recorder, self._solver.atoms, assumptions)
        if formula.clauses == [()]:
            return formula.step(0)
        if constraints := (yield from parity.find_contradiction(formula)):
            self._terms.make_reserved()
            try:
                return parity.refute(constraints, formula, self._terms, self._solver.budget)
            except GaveUp:  # past the node limit the search goes on; any other limit will stop it too
                self._solver.budget.check()
        if counting:
            from prover.structure.pigeonhole import find_hall_violator

            if violator := (yield from find_hall_violator(formula)):
                from prover.structure.counting import refute

                return refute(violator, formula, self._terms)
            from prover.structure.cardinality import Cardinalities

            return (yield from Cardinalities(formula).refute(self._terms))
        return None
