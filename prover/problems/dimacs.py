"""A DIMACS file, answered as in the SAT competition."""

from __future__ import annotations

from prover.budget import GaveUp
from prover.frontend.run import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from prover.analysis.cores import Members
    from prover.formats.dimacs import Cnf
    from prover.frontend.run import Run
    from prover.solving.outcome import Outcome
    from prover.terms.model import Model
    from prover.terms.table import Terms

LITERALS_PER_LINE = 12
MOST_UNUSED_VARIABLES = 1_000_000  # a header can claim billions


class DimacsProblem(Problem):
    is_clausal = True
    _cnf: Cnf | None = None

    @staticmethod
    def status(answer: str) -> tuple[str, int]:
        return {"sat": ("s SATISFIABLE", 10), "unsat": ("s UNSATISFIABLE", 20)}.get(answer, ("s UNKNOWN", 0))

    def read_clauses(self) -> Cnf:
        if self._cnf is None:
            from prover.formats.dimacs import read_dimacs

            self._cnf = read_dimacs(self.text)
            self.warnings += self._cnf.warnings
        return self._cnf

    def read(self, terms: Terms) -> None:
        self.read_clauses()

    def answer(self, run: Run) -> None:
        try:
            cnf = self.read_clauses()
        except GaveUp as limit:
            run.outcomes.append(run.session.give_up(str(limit)))
        else:
            run.outcomes.append(run.session.check_clauses(cnf.literals))

    def details(self, outcome: Outcome, run: Run) -> dict[str, Any]:
        return {"model": self._literals(outcome.model)} if outcome.model else {}

    def report(self, run: Run) -> Iterator[str]:
        (outcome,) = run.outcomes
        yield self.status(outcome.answer)[0]
        if outcome.model:
            words = [*map(str, self._literals(outcome.model)), "0"]
            for start in range(0, len(words), LITERALS_PER_LINE):
                yield "v " + " ".join(words[start : start + LITERALS_PER_LINE])

    def members(self, run: Run) -> Members:
        from prover.analysis.cores import ClauseMembers

        run.session.terms.make_reserved()
        return ClauseMembers(self.read_clauses(), run.session.terms.by_id)

    def convert(self, language: str) -> str:
        from prover.formats.conversion import dimacs_to_smtlib
        from prover.formats.dimacs import format_dimacs

        cnf = self.read_clauses()
        return dimacs_to_smtlib(cnf) if language == "smtlib" else format_dimacs(cnf.variables, cnf.clauses())

    def _literals(self, model: Model) -> list[int]:
        """Return a literal for each variable. Those in no clause are false, or left out if they are very many."""
        count = self.read_clauses().variables
        if count - len(model.literals) > MOST_UNUSED_VARIABLES:
            return list(model.literals)
        literals = list(range(-1, -count - 1, -1))
        for literal in model.literals:
            if literal > 0:
                literals[literal - 1] = literal
        return literals
