"""WCNF and OPB, answered with the lines and exit codes of the MaxSAT and Pseudo-Boolean competitions."""

from __future__ import annotations

from collections.abc import Iterator

from prover.frontend.run import Run
from prover.problems.translated import TranslatedProblem
from prover.solving.outcome import Outcome
from prover.terms.numbers import format_number

LITERALS_PER_LINE = 12
STATUS = {
    "optimal": ("s OPTIMUM FOUND", 30),
    "sat": ("s SATISFIABLE", 10),
    "feasible": ("s SATISFIABLE", 10),
    "unsat": ("s UNSATISFIABLE", 20),
}


class CompetitionProblem(TranslatedProblem):
    @staticmethod
    def status(answer: str) -> tuple[str, int]:
        return STATUS.get(answer, ("s UNKNOWN", 0))

    def report(self, run: Run) -> Iterator[str]:
        return self.particulars(run.outcomes[0], run)

    def particulars(self, outcome: Outcome, run: Run) -> Iterator[str]:
        if outcome.optimum:
            yield f"o {format_number(outcome.optimum.best)}"
        yield self.status(outcome.status)[0]
        if outcome.model:
            tables = outcome.model.tables.items()
            yield from self._value_lines({self.names[function.name] for function, table in tables if table[()]})

    def _value_lines(self, true: set[str]) -> Iterator[str]:
        assert self.translation is not None
        if self.source.language == "wcnf":
            digits = bytearray(b"0") * self.translation.numbered
            for name in true:
                digits[int(name[1:]) - 1] = ord("1")
            yield f"v {digits.decode()}"
            return
        names = sorted(filter(str.isidentifier, self.names.values()), key=lambda name: (len(name), name))
        for start in range(0, len(names), LITERALS_PER_LINE):
            yield "v " + " ".join("-" * (name not in true) + name for name in names[start : start + LITERALS_PER_LINE])
