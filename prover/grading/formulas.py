"""The formulas of an answer. They go through the reader of the plain-text notation, and take the problem's symbols."""

from __future__ import annotations

import re
from difflib import get_close_matches
from typing import NamedTuple

from prover.analysis.rows import row_for
from prover.budget import Budget
from prover.errors import InputError
from prover.formats.conversion import commands_of
from prover.formats.display import split_commas
from prover.formats.smtlib.printer import subterms
from prover.formats.smtlib.reader import ScriptReader
from prover.formats.source import Source
from prover.formats.translation import translate
from prover.grading.task import Task, is_classical
from prover.grading.verdict import Unclear
from prover.terms import operators as op
from prover.terms.symbols import BOOL
from prover.terms.table import IllFormed, Term, Terms

EMPTY_CLAUSE = re.compile(
    r"(?i)[□☐◻▢⬜∅⊥]|\{\s*\}|\[\s*\]|\(\s*\)|false|nil|bot|box|(the )?empty( clause| set)?|(a )?contradiction|conflict"
)
BRACKETED = re.compile(r"\{([^{}]*)\}|\[([^\[\]]*)\]|\(([^()]*)\)")
ORDINARY_NAME = re.compile(r"[^\W\d][\w']*(\.[^\W\d][\w']*|\[[\d,]+\])*")
NAME = r"[^\W\d][\w']*"


class StatedFormula(NamedTuple):
    """`chain` holds the sides of `a = b = c` in the order written, which the table of terms does not keep."""

    formula: Term
    chain: list[Term]


def parse(text: str) -> tuple[Terms, Term, dict[str, str]]:
    """A formula in a table of its own, with the written name of each of its symbols."""
    terms = Terms()
    try:
        translation = translate(Source("", b"", f'"a formula": {text}', "text"))
        commands = list(commands_of(ScriptReader(terms, Budget()), translation.script))
    except InputError as error:
        raise Unclear(error.cause.replace("the end of the file", "the end of the formula")) from None
    formulas = [term for command in commands for term in command.terms]
    if len(formulas) != 1 or translation.claim:
        raise Unclear("expected one formula here")
    if not is_classical(terms):
        raise Unclear("this is non-linear, or otherwise beyond the problem's logic")
    return terms, formulas[0], translation.variables


def suggestion(name: str, names: list[str]) -> str:
    alike = [each for each in names if each.casefold() == name.casefold()] or get_close_matches(name, names, 1, 0.7)
    return f" (did you mean '{alike[0]}'?)" if alike else ""


class Reader:
    def __init__(self, task: Task) -> None:
        self.task = task
        unusual = [name for name in [*task.constants, *task.functions] if not ORDINARY_NAME.fullmatch(name)]
        self._stand_ins = {f"_name{place}": name for place, name in enumerate(sorted(unusual, key=len, reverse=True))}

    def statement(self, text: str) -> StatedFormula:
        """A formula, or a clause in any of the usual spellings. A comparison such as `0 <= -2` is `false`."""
        terms = self.task.terms
        if EMPTY_CLAUSE.fullmatch(text) or (text == "0" and self.task.is_dimacs):
            return StatedFormula(terms.false, [])
        own, copies = self._read(self._clause_as_formula(text))
        row = row_for(terms, copies[own].literal)
        if row and row.is_false():
            return StatedFormula(terms.false, [])
        return StatedFormula(copies[own], [copies[side] for side in _sides(own) if copies[side].sort is not BOOL])

    def term(self, text: str) -> Term:
        own, copies = self._read(f"{text} = {text}")
        if own.operator != op.EQUAL:
            raise Unclear(f"expected a term, but found '{text}'")
        return copies[own.arguments[0]]

    def is_proposition(self, name: str) -> bool:
        constant, function = self.task.constants.get(name), self.task.functions.get(name)
        return bool((constant and constant.sort is BOOL) or (function and function.result is BOOL))

    def _clause_as_formula(self, text: str) -> str:
        bracketed = BRACKETED.fullmatch(text)
        inside = bracketed[bracketed.lastindex or 0] if bracketed else text
        if self.task.is_dimacs and re.fullmatch(r"(?:[-−¬~!]?\d+\b(?:[\s,|∨v]|or)*)+", inside.strip()):
            literals = re.findall(r"([-−¬~!]?)([1-9]\d*)", inside)
            return " or ".join("not " * bool(sign) + f"x{number}" for sign, number in literals) or "false"
        members = split_commas(inside)
        are_literals = all(self.is_proposition(re.sub(r"^(not\b|[-−¬~!\s])+", "", each)) for each in members)
        if members and ((bracketed and text[0] != "(") or are_literals):
            text = " or ".join(members)
        if "v" not in self.task.constants:
            text = re.sub(r"(?<=\s)v(?=\s)", "or", text)
        return re.sub(rf"[-−]\s*({NAME})", lambda m: f" not {m[1]}" if self.is_proposition(m[1]) else m[0], text)

    def _read(self, text: str) -> tuple[Term, dict[Term, Term]]:
        task = self.task
        for stand_in, name in self._stand_ins.items():
            text = re.sub(rf"\|{re.escape(name)}\||(?<!\w){re.escape(name)}(?!\w)", stand_in, text)
        _, own, written = parse(text)
        copies: dict[Term, Term] = {}
        try:
            for term in subterms([own]):
                arguments = tuple(copies[argument] for argument in term.arguments)
                if term.value is not None:
                    copies[term] = task.terms.number(term.value)
                elif term.function is not None:
                    copies[term] = self._apply(written[term.function.name], arguments)
                else:
                    copies[term] = task.terms.make(term.operator, arguments)
        except IllFormed as error:
            raise Unclear(f"this does not fit the problem's variables: {error}") from None
        if copies[own].sort is not BOOL:
            raise Unclear(f"expected a formula, but {task.show(copies[own])} is a term")
        return own, copies

    def _apply(self, name: str, arguments: tuple[Term, ...]) -> Term:
        task, name = self.task, self._stand_ins.get(name, name)
        if name in task.functions:
            return task.terms.apply(task.functions[name], arguments)
        if name in task.constants and not arguments:
            return task.constants[name]
        kind, known = ("function", task.functions) if arguments else ("variable", task.constants)
        raise Unclear(f"the problem has no {kind} '{name}'{suggestion(name, list(known))}")


def _sides(formula: Term) -> list[Term]:
    links = formula.arguments if formula.operator == op.AND else (formula,)
    if any(link.operator != op.EQUAL for link in links):
        return []
    sides = list(links[0].arguments)
    for left, right in (link.arguments for link in links[1:]):
        if sides[-1] not in (left, right):
            return []
        sides.append(right if sides[-1] is left else left)
    return sides
