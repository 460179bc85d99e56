"""A problem that is solved and checked as its translation to SMT-LIB, and reported in the user's names."""

from __future__ import annotations

from io import StringIO

from prover.errors import InputError
from prover.formats.source import from_bytes
from prover.formats.translation import translate
from prover.problems.smtlib import SmtlibProblem, model_entries, named_core, quantifier_entries
from prover.terms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from prover.analysis.cores import Members
    from prover.formats.source import Source
    from prover.frontend.run import Problem, Run
    from prover.solving.outcome import Outcome
    from prover.terms.table import Term


class TranslatedProblem(SmtlibProblem):
    def __init__(self, source: Source, optimising: bool = False) -> None:
        super().__init__(source)
        translation = self.translation = translate(source, optimising)
        self.text, self.checked_bytes = translation.script, translation.script.encode()
        self.names, self.constraints, self.claim = translation.variables, translation.constraints, translation.claim
        self.notes += translation.notes
        self.warnings += translation.warnings

    def locate(self, error: InputError) -> InputError:
        """A place in the translation would mean nothing in the user's file, so it is left out."""
        return error if error.path else InputError(error.cause, path=self.source.path)

    def premises(self) -> Problem | None:
        if not self.claim or len(self.constraints) < 2:
            return None
        before, _, from_claim = self.text.rpartition("\n(assert ")
        script = before + from_claim[from_claim.index("\n") :]
        return SmtlibProblem(from_bytes(script.encode(), self.source.path, "smtlib"))

    def answer(self, run: Run) -> None:
        run.start_script(StringIO()).run_text(self.text)

    def details(self, outcome: Outcome, run: Run) -> dict[str, Any]:
        details: dict[str, Any]
        if outcome.model:
            entries, names = model_entries(outcome.model, run), self.names
            details = {"model": {names[name] + rest: value for name, rest, value in entries if names.get(name)}}
            if outcome.model.witnesses is not None:
                details["model"] = dict(quantifier_entries(outcome.model)) | details["model"]
                for function in run.session.functions():
                    name = names[function.name] + "(anything else)" * bool(function.parameters)
                    details["model"][name] = function.result.kind.text(outcome.model.lookup(function), function.result)
        else:
            labels = {each.name: each.label for each in self.constraints}
            formulas = {labels[each.name or ""]: each.term for each in named_core(outcome)}
            details = {"core": list(formulas)}
            if multipliers := self._multipliers(outcome, run, formulas):
                details["multipliers"] = multipliers
        if self.claim:
            details["claim"] = "proved" if outcome.answer == "unsat" else "counterexample"
        return details

    def report(self, run: Run) -> Iterator[str]:
        """Yield the answer, and then the values or the conflicting constraints."""
        (outcome,) = run.outcomes
        yield outcome.answer
        if outcome.optimum:
            from prover.frontend.optima import objective_lines

            yield from objective_lines(outcome.optimum)
        yield from self.particulars(outcome, run)

    def particulars(self, outcome: Outcome, run: Run) -> Iterator[str]:
        details = run.describe(outcome)
        if "claim" in details:
            yield details["claim"]
        for name, value in details.get("model", {}).items():
            yield f"{name} = {value}"
        texts, weights = {each.label: each.text for each in self.constraints}, details.get("multipliers", {})
        for label in details.get("core", ()):
            yield f"{label}: {texts[label]}" + (f"    (multiplier {weights[label]})" if label in weights else "")

    def members(self, run: Run) -> Members:
        members = super().members(run)
        members.labels = [constraint.label for constraint in self.constraints]
        return members

    def format_core(self, members: Members, core: Sequence[int]) -> str:
        return "".join(f"{self.constraints[member].label}: {self.constraints[member].text}\n" for member in core)

    def _multipliers(self, outcome: Outcome, run: Run, formulas: dict[str, Term]) -> dict[str, str]:
        """Return them by label. For a constraint of several comparisons, each multiplier says which it is on."""
        from prover.analysis.multipliers import find_combination

        terms, labels = run.session.terms, list(formulas)
        found = find_combination(terms, list(formulas.values()), outcome.lemmas(), run.session.budget, may_round=False)
        texts: dict[str, list[str]] = {}
        for part, multiplier in found.parts if found else ():
            label, text = labels[part.formula], format_number(multiplier)
            if part.literal != formulas[label].literal:
                from prover.explain.notation import Notation

                text += f" on {Notation(terms, self.names, typeset=False).literal(part.literal)}"
            texts.setdefault(label, []).append(text)
        return {label: ", ".join(texts.get(label, "0")) for label in labels} if found else {}
