"""Outcomes in the words of each input language, and as JSON."""

from __future__ import annotations

from prover.terms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from prover.formats.dimacs import Cnf
    from prover.frontend.run import Run
    from prover.solving.outcome import Outcome
    from prover.terms.model import Model
    from prover.terms.table import Term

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
            entry = zip((*arguments, value), (*function.parameters, function.result), strict=True)
            *shown, result = [sort.kind.text(each, sort) for each, sort in entry]
            entries[f"{name}({', '.join(shown)})" if arguments else f"{name}"] = result
    return entries


def translated_lines(outcome: Outcome, run: Run) -> Iterator[str]:
    """The answer, and then the values or the conflicting constraints by the user's names."""
    yield outcome.answer
    details = describe(outcome, run)
    if "claim" in details:
        yield details["claim"]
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
        has_names = any(each.name is not None for each in outcome.assertions)  # else no core is worth finding
        core = [each for each in outcome.core()[0] if each.name is not None] if has_names else []
        details["core"] = [labels.get(each.name or "", each.name) for each in core]
        if run and translation:
            formulas = {labels[each.name or ""]: each.term for each in core}
            if multipliers := _multipliers(outcome, run, formulas, translation.variables):
                details["multipliers"] = multipliers
    if translation and translation.claim and outcome.answer != "unknown":
        details["claim"] = "proved" if outcome.answer == "unsat" else "counterexample"
    return details


def _multipliers(outcome: Outcome, run: Run, formulas: dict[str, Term], names: dict[str, str]) -> dict[str, str]:
    """By label. For a constraint of several comparisons, each multiplier says which it is on."""
    from prover.analysis.multipliers import find_combination

    terms, labels = run.session.terms, list(formulas)
    found = find_combination(terms, list(formulas.values()), outcome.lemmas(), run.session.budget, may_round=False)
    texts: dict[str, list[str]] = {}
    for part, multiplier in found.parts if found else ():
        label, text = labels[part.formula], format_number(multiplier)
        if part.literal != formulas[label].literal:
            from prover.explain.notation import Notation

            text += f" on {Notation(terms, names, typeset=False).literal(part.literal)}"
        texts.setdefault(label, []).append(text)
    return {label: ", ".join(texts.get(label, "0")) for label in labels} if found else {}
