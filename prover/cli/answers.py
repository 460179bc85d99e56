"""Outcomes in the words of each input language, and as JSON."""

from __future__ import annotations

from prover.terms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from prover.engine.outcome import Outcome
    from prover.engine.run import Run
    from prover.formats.dimacs import Cnf
    from prover.terms.model import Model

STATUS_LINES = {"sat": "s SATISFIABLE", "unsat": "s UNSATISFIABLE", "unknown": "s UNKNOWN"}
LITERALS_PER_LINE = 12
MOST_UNUSED_VARIABLES = 1_000_000  # a header can claim billions


def dimacs_literals(model: Model, cnf: Cnf) -> list[int]:
    """A literal for each variable. Those that no clause mentions are false, or left out if they are very many."""
    values = {int(function.name): table[()] for function, table in model.tables.items()}
    numbers = range(1, cnf.variables + 1) if cnf.variables - len(values) <= MOST_UNUSED_VARIABLES else values
    return [number if values.get(number) else -number for number in numbers]


def dimacs_lines(outcome: Outcome, cnf: Cnf | None) -> Iterator[str]:
    yield STATUS_LINES[outcome.answer]
    if outcome.model and cnf:
        words = [*map(str, dimacs_literals(outcome.model, cnf)), "0"]
        for start in range(0, len(words), LITERALS_PER_LINE):
            yield "v " + " ".join(words[start : start + LITERALS_PER_LINE])


def named_values(model: Model, names: dict[str, str] | None = None) -> dict[str, str]:
    """Each constant and each entry of a function's table. `names` selects and renames the symbols."""
    entries = {}
    for function, table in model.tables.items():
        name = function.name if names is None else names.get(function.name)
        for arguments, value in table.items() if name else ():
            *shown, result = [
                f"{sort.name}#{each}"
                if sort.declared
                else str(each).lower()
                if each is bool(each)
                else format_number(each)
                for sort, each in zip((*function.parameters, function.result), (*arguments, value), strict=True)
            ]
            entries[f"{name}({', '.join(shown)})" if arguments else f"{name}"] = result
    return entries


def translated_lines(outcome: Outcome, run: Run) -> Iterator[str]:
    """The answer, and then the values or the conflicting constraints by the user's names."""
    yield outcome.answer
    details = describe(outcome, run)
    for name, value in details.get("model", {}).items():
        yield f"{name} = {value}"
    texts = {each.label: each.text for each in run.problem.translation.constraints} if run.problem.translation else {}
    multipliers = details.get("multipliers", {})
    for label in details.get("core", ()):
        yield f"{label}: {texts[label]}" + (f"    (multiplier {multipliers[label]})" if label in multipliers else "")


def describe(outcome: Outcome, run: Run | None) -> dict[str, Any]:
    """One query, as plain data."""
    details: dict[str, Any] = {"answer": outcome.answer, "checked": outcome.checked}
    translation = run.problem.translation if run else None
    if outcome.answer == "unknown":
        details["reason"] = outcome.reason
    elif run and run.cnf:
        if outcome.model:
            details["model"] = dimacs_literals(outcome.model, run.cnf)
    elif outcome.model:
        details["model"] = named_values(outcome.model, translation.variables if translation else None)
    else:
        labels = {each.name: each.label for each in translation.constraints} if translation else {}
        core = [each for each in outcome.core()[0] if each.name is not None]
        details["core"] = [labels.get(each.name or "", each.name) for each in core]
        if run and translation:
            from prover.engine.multipliers import find_combination

            found = find_combination(run.session.terms, [each.term for each in core], run.session.budget)
            if found and not found.rounded:
                details["multipliers"] = {details["core"][place]: m for place, m in found.multipliers().items()}
    return details
