"""A refutation, line by line."""

from __future__ import annotations

import re
from dataclasses import replace

from prover.grading import cycles
from prover.grading.chains import Equations
from prover.grading.facts import Logic, ProvedFact
from prover.grading.formulas import Reader, StatedFormula
from prover.grading.lines import AnswerLine, SourceLine, read_line
from prover.grading.reasons import Names, Reason
from prover.grading.rules import Rules
from prover.grading.scopes import Scopes
from prover.grading.sums import StatedSum, check_division, conclude_sum, why_not_false
from prover.grading.task import Task
from prover.grading.verdict import Fault, Unclear, Unfinished, Wrong, cite, listed
from prover.proof.steps import Step, derive
from prover.terms import operators as op
from prover.terms.numbers import Number
from prover.terms.table import Term

CALCULATIONS = op.LINEAR | {op.DIV, op.MOD, op.ABS, op.TO_INT}


class Proof:
    def __init__(self, task: Task, names: Names, answer: str) -> None:
        self.task, self.names = task, names
        self.logic, self.reader = Logic(task), Reader(task)
        self.rules, self.scopes = Rules(self.logic), Scopes(self.logic, names, answer)
        self.cited: list[ProvedFact] = []  # by the latest line
        self._remarks: list[str] = []

    def follow(self, lines: list[SourceLine]) -> Step:
        """The empty clause, if the lines prove it."""
        scopes = self.scopes
        for scopes.line, text in lines:
            try:
                for line in read_line(text, self.names):
                    self._take(line, text)
            except Fault as fault:
                fault.line = fault.line or scopes.line
                raise
        scopes.settle(None)
        if scopes.end is None or scopes.end.step is None:
            gap = scopes.what_is_missing()
            gap.message += f" (taken as a remark: line {listed(self._remarks)})" if self._remarks else ""
            raise gap
        return derive([], [scopes.end.step, *self.logic.meanings([self.task.terms.false])])

    def _take(self, line: AnswerLine, text: str) -> None:
        if line.opens:
            self._open(line)
        elif line.statement or (line.reason and not (line.closes and self._is_about_the_last(line.reason))):
            self._derive(line)
            if line.closes:
                self._contradict(None)
        elif line.closes:
            self._contradict(line.reason)
        elif len(text.split()) > 3:
            self._remarks.append(str(self.scopes.line))

    def _is_about_the_last(self, reason: Reason) -> bool:
        """As in `this contradicts (3)` and `3 does not divide 2`."""
        has_last = self.scopes.inner.last is not None or self.scopes.just_closed
        return has_last and not reason.weighted and len(reason.cited) <= ("round" not in reason.rules)

    def _look_up(self, label: str) -> ProvedFact:
        if label.startswith("{"):
            same = self.scopes.repeated(self.reader.statement(label).formula)
            if same is None:
                raise Wrong(f"{label} is neither a clause of the problem nor derived above")
            return replace(same, name=label)
        fact = self.scopes.find(label)
        if fact is None and label in self.names.labels:
            raise Wrong(f"{cite(label)} belongs to a case that is closed, and need not hold here")
        if fact is None:
            raise Wrong(f"there is no constraint or earlier line {cite(label.removeprefix('#'))}")
        return fact

    def _derive(self, line: AnswerLine) -> None:
        scopes, reason = self.scopes, line.reason or Reason()
        text = re.sub("^(=>|⇒)", "", line.statement)
        ends = scopes.chain if text.startswith("=") else []
        statement = self.reader.statement(self.task.show(ends[-1]) + text if ends else text) if text else None
        is_echo = scopes.just_closed and not reason.weighted and not any(map(scopes.find, reason.cited))
        if statement and statement.formula is self.task.terms.false and is_echo:
            return  # the line before has closed its case already
        scopes.loose_end = None
        fact = self._justify(line, reason, statement)
        if statement is None and self.logic.row(fact) and not line.label:
            scopes.loose_end = why_not_false(self.logic, fact)
            scopes.loose_end.line = scopes.line
        sides = statement.chain if statement else []
        if sides and ends and (before := scopes.inner.last):
            sides, links = [*ends, sides[-1]], [before, fact]
            scopes.inner.facts.append(fact)
            fact = Equations(self.logic, links, are_cited=False).chain(sides)
            for label in [label for label, each in scopes.inner.labels.items() if each is before]:
                scopes.bind(label, fact)
        scopes.chain, fact.turned = sides[:1] + sides[-1:], _is_turned(fact.formula, sides)
        scopes.record(line.label, fact)

    def _justify(self, line: AnswerLine, reason: Reason, statement: StatedFormula | None) -> ProvedFact:
        scopes, rules, logic = self.scopes, self.rules, self.logic
        if "walk" in reason.rules:
            return rules.by("cycle", cycles.by_vertices(logic, reason.cited, scopes.known(), self._weight(line)))
        cited = self.cited = [self._look_up(label) for label in reason.cited]
        if not cited and "round" in reason.rules:
            cited = [scopes.inner.last] if scopes.inner.last else scopes.given * (len(scopes.given) == 1)
        if not cited:
            return self._restate(line.label, statement)
        if "cycle" in reason.rules or line.weight:
            return rules.by("cycle", cycles.by_edges(logic, cited, self._weight(line)))
        check_division(logic, reason, cited[0])
        return rules.stated(reason, cited, statement) if statement else rules.unstated(reason, cited, bool(line.label))

    def _weight(self, line: AnswerLine) -> Number | None:
        if not line.weight:
            return None
        value = self.reader.term(re.sub(r"\s*<\s*0$", "", line.weight).split("=")[-1]).value
        if value is None:
            raise Unclear("the weight of a cycle is a number")
        return value

    def _restate(self, label: str, statement: StatedFormula | None) -> ProvedFact:
        """With no reason, a line may repeat what is known, or be a chain of equations that are."""
        if statement is None:
            raise Unclear("this names a rule, but not what it is applied to")
        logic, goal, known = self.logic, statement.formula, self.scopes.known()
        if repeated := self.scopes.repeated(goal):
            return repeated
        if same := self.scopes.find(label):
            return self.rules.stated(Reason(), [same], statement)
        has_numbers = any(side.value is not None or side.operator in CALCULATIONS for side in statement.chain)
        if statement.chain and (self.task.functions or not has_numbers):
            return self.rules.by("equality", Equations(logic, known, are_cited=False).chain(statement.chain))
        raise Unfinished("this line does not say what it follows from: add 'by' and the labels")

    def _contradict(self, reason: Reason | None) -> None:
        """A line says that what stands before it is a contradiction."""
        scopes, logic, reason = self.scopes, self.logic, reason or Reason()
        last, false = scopes.inner.last, logic.terms.false
        if scopes.just_closed or scopes.end:
            return
        if last is None:
            raise Unfinished("this claims a contradiction, but does not show one")
        cited = [self._look_up(label) for label in reason.cited]
        if "round" in reason.rules and logic.row(last):
            check_division(logic, reason, last)
            scopes.close(self.rules.by("rounding", conclude_sum(logic, StatedSum([(last, 1)]), false, rounds=True)))
        elif closing := scopes.opposite(last, cited or scopes.known()):
            scopes.close(closing)
        elif cited:
            scopes.close(self.rules.stated(Reason(), [last, *cited], StatedFormula(false, [])))
        else:
            shown = self.task.show(last.formula)
            raise scopes.loose_end or Unfinished(f"{shown} is no contradiction by itself: say what it contradicts")

    def _open(self, line: AnswerLine) -> None:
        scope = self.scopes.inner
        if line.statement:
            formula, sides = self.reader.statement(self._as_literal(line.statement))
        elif scope.refuted:
            formula, sides = scope.refuted[-1].formula, []
        else:
            raise self.scopes.what_is_missing() if scope.hypothesis else Unclear("no case comes before this one")
        if formula is self.task.terms.false:
            raise Unclear("this case is impossible as it stands")
        self.scopes.open(
            line.label, self.rules.by("cases", ProvedFact("", formula, formula, None, _is_turned(formula, sides)))
        )

    def _as_literal(self, text: str) -> str:
        """A decision may be written `p = 1` or `p := false`."""
        match = re.fullmatch(r"(?i)(\S+?)\s*(?::?=|is)\s*(1|t|true|0|f|false)", text)
        is_decision = match and self.reader.is_proposition(match[1])
        return "not " * (match[2][0] in "0fF") + match[1] if match and is_decision else text


def _is_turned(formula: Term, sides: list[Term]) -> bool:
    return bool(sides) and formula.operator == op.EQUAL and formula.arguments[0] is not sides[0]
