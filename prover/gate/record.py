"""What became of one obligation, as plain data. Its answers, cores and models are the checker's, never the prover's."""

from __future__ import annotations

import re

from proofs_format.reader import unescape
from prover.gate.optima import unmet
from prover.terms.numbers import format_number, format_word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any

    from prover.certifying.checking import Verdict
    from prover.errors import InputError
    from prover.formats.translation import Translation

PASSED = "passed"
UNEXPECTED = "unexpected"  # a verified answer, but not the expected one
WARNED = "warned"  # the expected answer, but with a warning in strict mode


class Failure(Exception):
    """Ends the work on an obligation, with a red status."""

    def __init__(self, status: str, cause: str, line: int = 0, column: int = 0) -> None:
        super().__init__(status, cause, line, column)
        self.status, self.cause, self.line = status, cause, line
        self.message = f"line {line}, column {column or 1}: {cause}" if line else cause

    @staticmethod
    def unreadable(error: InputError) -> Failure:
        return Failure("unreadable", error.cause, error.line, error.column)

    @staticmethod
    def gave_up(reason: str) -> Failure:
        messages = {"timeout": "the time limit was reached", "memout": "the memory limit was reached"}
        return Failure(reason if reason in messages else "unknown", messages.get(reason, reason))


class Record:
    """Its attributes are the fields of the audit record. It is red until the checker has made it green."""

    def __init__(self, path: str, expected: str | tuple[str, ...], optimum: Sequence[object] = ()) -> None:
        self.path = path
        self.expected = expected
        self.optimum = list(map(str, optimum))  # the conditions on it
        self.status = "crashed"
        self.message = ""
        self.line: int | None = None  # that the message is about
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.seconds = 0.0
        self.sha256: str | None = None
        self.translation_sha256: str | None = None
        self.certificate: Mapping[str, object] | None = None
        self.premises_certificate: Mapping[str, object] | None = None
        self.extensions: list[str] = []  # of the checker, on which the verdicts rest
        self.queries: list[dict[str, Any]] = []

    def fail(self, failure: Failure) -> Record:
        self.status, self.message, self.line = failure.status, failure.message, failure.line or None
        return self

    def fail_on_warnings(self) -> None:
        if self.status == PASSED and self.warnings:
            self.fail(Failure(WARNED, "the answer is verified, but strict mode allows no warning"))

    def set_certificate(self, entry: Mapping[str, object], of_premises: bool) -> None:
        if of_premises:
            self.premises_certificate = entry
        else:
            self.certificate = entry

    def conclude(self, verdicts: list[Verdict], translation: Translation | None) -> None:
        """From the verdicts of a whole check that has succeeded."""
        self.queries = [describe(verdict, translation) for verdict in verdicts]
        if not isinstance(self.expected, str) and len(self.expected) != len(verdicts):
            cause = f"{len(self.expected)} answers are expected, but the file gives {len(verdicts)}"
            self.fail(Failure(UNEXPECTED, cause))
        elif surprises := self._surprises():
            number, wanted = surprises[0]
            place = f"query {number}: " if len(verdicts) > 1 else ""
            more = f" (and {len(surprises) - 1} more)" if surprises[1:] else ""
            self.fail(Failure(UNEXPECTED, f"{place}{verdicts[number - 1].answer}, but {wanted} was expected{more}"))
            if translation and translation.claim:
                self.line = translation.constraints[-1].line
        elif self.optimum and all(query["answer"] != "optimal" for query in self.queries):
            self.fail(Failure(UNEXPECTED, "an optimum is required, but no query has one"))
        else:
            self.status, self.message = PASSED, ""

    def details(self, most: int | None = None) -> list[str]:
        """The counterexample, or the core, of the first query with an unexpected answer."""
        if self.status != UNEXPECTED or not (surprises := self._surprises()):
            return []
        query = self.queries[surprises[0][0] - 1]
        if "model" in query:
            heading = "counterexample:" if query["answer"] == "sat" else "solution:"
            lines = [f"  {name} = {value}" for name, value in query["model"].items()]
        else:
            heading, lines = "these conflict:", [f"  {query['names'].get(each, f'#{each}')}" for each in query["used"]]
        if most is not None and len(lines) > most:
            lines[most:] = [f"  and {len(lines) - most} more"]
        return [heading, *lines] if lines else []

    def _surprises(self) -> list[tuple[int, str]]:
        """The number and the expected answer of each query that has another."""
        expected = [self.expected] * len(self.queries) if isinstance(self.expected, str) else self.expected
        surprises = []
        for number, (wanted, query) in enumerate(zip(expected, self.queries, strict=False), 1):
            if wanted not in ("any", query["answer"], "sat" if "model" in query else "unsat"):
                surprises.append((number, wanted))
            elif query["answer"] == "optimal" and (missed := unmet(self.optimum, query["values"][0])):
                surprises.append((number, f"an optimum {' and '.join(missed)}"))
        return surprises


def describe(verdict: Verdict, translation: Translation | None) -> dict[str, Any]:
    """The answer, with its core or model in the user's names."""
    if verdict.model is None:
        labels = {each.name: each.label for each in translation.constraints} if translation else {}
        names = {position: labels.get(name, name) for position, name in verdict.names.items()}
        return {"answer": verdict.answer, "used": verdict.used, "names": names}
    model = {}
    for symbol, table in verdict.model.tables.items():
        escaped, result, *parameters = symbol.split(" ")
        name = translation.variables.get(unescape(escaped)) if translation else unescape(escaped)
        for arguments, value in sorted(table.items(), key=lambda entry: not entry[0]) if name is not None else ():
            shown = ", ".join(map(_value, arguments, parameters)) or "..."
            model[f"{name}({shown})" if parameters else name] = _value(value, result)
    answer, *values = verdict.answer.split()
    return {"answer": answer, "model": model} | ({"values": values} if answer != "sat" else {})


def _value(value: Any, sort: str) -> str:
    if sort.startswith("Array:"):
        index, element = _parts(sort)
        listed = [entry for entry in (value.older | value.newer).items() if entry[1] != value.default]
        entries = [f"{_value(key, index)}: {_value(each, element)}" for key, each in listed]
        rest = [f"{'else' if listed else 'all'}: {_value(value.default, element)}"] * (len(listed) != value.size)
        return f"[{', '.join(entries + rest)}]"
    if sort == "Bool":
        return "true" if value else "false"
    if sort.startswith("|"):
        return f"{unescape(sort[1:-1]).partition('|')[0]}#{value}"
    return format_word(value, int(sort[7:])) if sort.startswith("BitVec:") else format_number(value)


def _parts(array: str) -> tuple[str, str]:
    """Return the tokens of the index sort and the element sort, from that of an array sort."""
    names, lacking, end = re.findall(r"\|[^|]*\||BitVec:\d+|\w+", array), 1, 1
    while lacking:
        lacking += 1 if names[end] == "Array" else -1
        end += 1
    return ":".join(names[1:end]), ":".join(names[end:])
