"""Answers that give values: `x = 7, y = 3`, a list of literals, entries of a function, or classes of equal terms."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from prover.explain.notation import Evaluation
from prover.formats.display import split_commas
from prover.formats.smtlib.printer import subterms
from prover.grading.facts import partial_value
from prover.grading.formulas import NAME, Reader
from prover.grading.lines import SourceLine, is_remark, without_opening
from prover.grading.reasons import Names
from prover.grading.task import Task
from prover.grading.verdict import Fault, Unclear, Unfinished, Wrong, cite, listed
from prover.terms.model import Model, Value
from prover.terms.symbols import BOOL, INT, Function, Sort
from prover.terms.table import Term

HEADING = re.compile(r"(?i)(?:(?:a |the )?(?:model|assignment|counterexample|classes|values)\b(?: is)?[:=\s]*|let\s+)")
GIVES = re.compile(r"\s*(?::=|==?|->|<-|[↦→←:]|\bis\b)\s*")
NEGATION = re.compile(r"(?:not\b|[-−¬~!])\s*")
TRUTH = dict.fromkeys(("true", "t", "1", "⊤", "yes"), True) | dict.fromkeys(("false", "f", "0", "⊥", "no"), False)
ELEMENT = re.compile(r"(?:\w+#)?\w+")
ANY_ARGUMENT = re.compile(r"(.+?)\(\s*(?:(?:_|\*|\.\.\.|else|otherwise)[\s,]*)+\)")


class Entry(NamedTuple):
    line: int
    target: str
    value: str


def entries_of(lines: list[SourceLine], task: Task, names: Names) -> list[Entry] | None:
    """None if some line is not of a model's kind."""
    entries = []
    for number, text in lines:
        text = HEADING.sub("", without_opening(text), 1) if HEADING.match(without_opening(text)) else text
        text = without_opening(text)
        found = [Entry(number, *pair) for pair in _pairs(text, task, number)]
        heads = [re.split(r"\(", entry.target)[0].strip("| ") for entry in found]
        if found and all(head in task.constants or head in task.functions for head in heads):
            if any(re.search(r"(?i)[<>≤≥!≠]|\b(by|from)\b|\w\s+[(\[]", entry.value) for entry in found):
                return None
            entries += found
        elif not is_remark(text, names):
            is_misspelt = all(re.fullmatch(NAME, head) and not names.find(head) for head in heads)
            if not (is_misspelt and "=" in text and all(re.fullmatch(r"[-\w./]+", each.value) for each in found)):
                return None
            entries += found
    return entries or None


def _pairs(text: str, task: Task, line: int) -> Iterator[tuple[str, str]]:
    if task.is_dimacs and re.fullmatch(r"v?[\s,{\[]*(-?\d+\b[\s,]*)+[}\]]?", text):
        numbers = [int(each) for each in re.findall(r"-?\d{1,12}", text)]
        yield from ((f"x{abs(each)}", str(each > 0)) for each in numbers if each)
        return
    has_objects = any(term.sort.declared for term in task.constants.values())
    if has_objects and not GIVES.search(text) and (classes := re.findall(r"\{([^{}]*)\}", text)):
        yield from ((each, f"class#{line}_{p}") for p, members in enumerate(classes) for each in split_commas(members))
        return
    if tuples := re.fullmatch(r"\(([^()]*)\)\s*=\s*\(([^()]*)\)", text):
        targets, values = (split_commas(each) for each in tuples.groups())
        if len(targets) == len(values):
            yield from zip(targets, values, strict=True)
            return
    text = re.sub(r"\s+(?:and|&&?|∧)\s+", ", ", re.sub(r"^[{\[](.*)[}\]]$", r"\1", text))
    text = re.sub(r"(?<=\d),(?=\d+\s*(?:,|$))", ".", text)
    text = re.sub(r"(?<=[\w)])(?<!\bnot)\s+(?=[^\W\d]\w*\s*=|[-¬~!][^\W\d])", ", ", text)
    for item in split_commas(text):
        *targets, value = GIVES.split(item)
        negation = NEGATION.match(item)
        yield from ((each, value) for each in targets)
        if not targets:
            yield (item[negation.end() :], "false") if negation else (item, "true")


class Values:
    """The values that an answer gives, as they are read."""

    def __init__(self, task: Task) -> None:
        self.task, self.reader = task, Reader(task)
        self.model = Model()
        self.lines: dict[Function, int] = {}
        self._defaults: dict[Function, Value] = {}
        self._elements: dict[str, int] = {}

    def complete(self, entries: list[Entry]) -> Model:
        """The model, if the entries make every constraint true whatever is left open."""
        while entries:
            waiting = [entry for entry in entries if not self._take(entry)]
            if len(waiting) == len(entries):
                message = f"the value of {waiting[0].target} rests on something that has no value"
                raise Unfinished(message, waiting[0].line)
            entries = waiting
        formulas = [constraint.formula for constraint in self.task.constraints]
        known = self._known(formulas)
        values = [partial_value(each, lambda term: bool(known[term]) if term in known else None) for each in formulas]
        if False in values:
            raise self._violation(values.index(False), known)
        if None in values:
            open_terms = subterms(formula for formula, value in zip(formulas, values, strict=True) if value is None)
            missing = [t for t in open_terms if t.function and t not in known and all(a in known for a in t.arguments)]
            names = listed(list(map(self.task.show, missing)))
            raise Unfinished(f"no constraint is violated so far, but there is no value for {names}")
        return self.model

    def _violation(self, place: int, known: dict[Term, Value]) -> Wrong:
        label, formula, _ = self.task.constraints[place]
        within = subterms([formula])
        message = f"these values make {cite(label)} false: {self.task.show(formula)}"
        if self.task.has_claim and place == len(self.task.constraints) - 1:
            message = "these values make the claim true, so they are no counterexample"
        elif all(term in known for term in within) and not any(term.sort.declared for term in within):
            message += f" becomes {Evaluation(self.task.notation, known).term(formula)}"
        return Wrong(message, max((self.lines.get(term.function, 0) for term in within if term.function), default=0))

    def _known(self, roots: list[Term]) -> dict[Term, Value]:
        """The values of the subterms that the entries settle."""
        known: dict[Term, Value] = {}
        for term in subterms(roots):
            if all(argument in known for argument in term.arguments):
                arguments = tuple(known[argument] for argument in term.arguments)
                if term.function and arguments not in self.model.tables.get(term.function, {}):
                    if term.function not in self._defaults:
                        continue
                    self.model.assign(term.function, arguments, self._defaults[term.function])
                known[term] = self.model.evaluate(term)
        return known

    def _take(self, entry: Entry) -> bool:
        """False if it must wait for other values."""
        try:
            return self._assign(entry)
        except Fault as fault:
            fault.line = entry.line
            raise

    def _assign(self, entry: Entry) -> bool:
        task = self.task
        call = re.fullmatch(r"(.+?)\((.*)\)", entry.target)
        function = task.functions.get(call[1].strip("| ")) if call else None
        arguments: list[Value | None] = []
        if call and function and not ANY_ARGUMENT.fullmatch(entry.target):
            written = split_commas(call[2])
            if len(written) != len(function.parameters):
                raise Unclear(f"{call[1]} takes {len(function.parameters)} arguments, not {len(written)}")
            arguments = [self._value(text, sort) for text, sort in zip(written, function.parameters, strict=True)]
        elif function is None:
            if task.is_dimacs and re.fullmatch(r"x\d+", entry.target) and entry.target not in task.constants:
                return True  # it is in no clause
            function = (task.constants.get(entry.target) or self.reader.term(entry.target)).function
        if function is None:
            raise Unclear(f"expected a variable, but found '{entry.target}'")
        value = self._value(entry.value, function.result)
        key = tuple(each for each in arguments if each is not None)
        if value is None or len(key) < len(arguments):
            return False
        if function.result is INT and value.denominator != 1:
            raise Wrong(f"{entry.target} is an integer, so it cannot be {entry.value}")
        if len(key) < len(function.parameters):
            self._defaults[function] = value
        elif self.model.tables.setdefault(function, {}).setdefault(key, value) != value:
            why = ": a function has one value for equal arguments" if key else ""
            raise Wrong(f"{entry.target} gets two different values{why}")
        self.lines[function] = max(entry.line, self.lines.get(function, 0))
        return True

    def _value(self, text: str, sort: Sort) -> Value | None:
        if sort is BOOL and text.lower() in TRUTH and text not in self.task.constants:
            return TRUTH[text.lower()]
        if sort.declared and text not in self.task.constants and ELEMENT.fullmatch(text):
            return self._elements.setdefault(text, len(self._elements))
        term = self.reader.term(text)
        if (term.sort is BOOL) != (sort is BOOL) or (term.sort is not sort and (sort.declared or term.sort.declared)):
            wanted = "true or false" if sort is BOOL else f"an element of {sort.name}" if sort.declared else "a number"
            raise Unclear(f"expected {wanted}, but found '{text}'")
        return self._known([term]).get(term)
