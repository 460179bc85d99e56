"""An SMT-LIB script, which prints its own responses as it runs."""

from __future__ import annotations

from prover.budget import Budget
from prover.frontend.run import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from prover.analysis.cores import Members
    from prover.frontend.run import Run
    from prover.solving.outcome import Assertion, Outcome
    from prover.terms.model import Model
    from prover.terms.table import Terms


class SmtlibProblem(Problem):
    def read(self, terms: Terms) -> None:
        from prover.formats.conversion import commands_of
        from prover.formats.smtlib.reader import ScriptReader

        reader = ScriptReader(terms, Budget())
        for _ in commands_of(reader, self.text):
            pass
        self._add_warnings(reader.signature.warnings)

    def has_objective(self) -> bool:
        return any(word in self.text for word in ("minimize", "maximize", "assert-soft"))

    def answer(self, run: Run) -> None:
        script = run.start_script(run.responses)
        script.run_text(self.text, run.until)
        self._add_warnings(script.reader.signature.warnings)

    def _add_warnings(self, warnings: list[str]) -> None:
        """Add those that are new: a script may be read more than once."""
        self.warnings = list(dict.fromkeys([*self.warnings, *warnings]))

    def details(self, outcome: Outcome, run: Run) -> dict[str, Any]:
        if outcome.model:
            return {"model": {name + rest: value for name, rest, value in model_entries(outcome.model, run)}}
        return {"core": [each.name for each in named_core(outcome)]}

    def members(self, run: Run) -> Members:
        from prover.analysis.cores import Formulas

        assert run.script is not None and run.script.answered is not None
        return Formulas(run.session.terms, run.script.reader, run.script.assertions, run.script.answered[0])

    def convert(self, language: str) -> str:
        from prover.formats.conversion import smtlib_to_dimacs
        from prover.terms.table import Terms

        if language == "dimacs":
            return smtlib_to_dimacs(self.text, self.names)
        self.read(Terms())  # only to refuse a script that is broken
        return self.text


def model_entries(model: Model, run: Run) -> Iterator[tuple[str, str, str]]:
    """Yield the symbol, the bracketed arguments if any, and the value, for each constant and each entry of a table."""
    from prover.terms.model import BY_ZERO

    in_force = {*run.session.functions(), *BY_ZERO.values()}  # a search keeps the symbols of popped levels
    for function, table in model.tables.items():
        for arguments, value in table.items() if function in in_force else ():
            entry = zip((*arguments, value), (*function.parameters, function.result), strict=True)
            *shown, result = [sort.kind.text(each, sort) for each, sort in entry]
            yield function.name, f"({', '.join(shown)})" if arguments else "", result


def quantifier_entries(model: Model) -> Iterator[tuple[str, str]]:
    """Yield each finite sort with its elements, and each witness, as `x!1`, with its value."""
    for sort, size in model.sizes.items():
        yield sort.name, "{" + ", ".join(sort.kind.text(element, sort) for element in range(size)) + "}"
    counts: dict[str, int] = {}
    for witness, value in (model.witnesses or {}).items():
        name = witness.arguments[0].indices[0]
        counts[name] = counts.get(name, 0) + 1
        yield f"{name}!{counts[name]}", witness.sort.kind.text(value, witness.sort)


def named_core(outcome: Outcome) -> list[Assertion]:
    """Return the named assertions that a refutation uses. Without any names, no core is worked out."""
    has_names = any(each.name is not None for each in outcome.assertions)
    return [each for each in outcome.core()[0] if each.name is not None] if has_names else []
