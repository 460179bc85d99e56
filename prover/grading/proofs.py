"""A refutation, line by line: which rule a line means, what its labels stand for, and which cases are open."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from prover.analysis.rows import conjuncts, row_for
from prover.grading import cycles
from prover.grading.cases import excludes, exhaust, opposition
from prover.grading.chains import Equations
from prover.grading.cuts import cut
from prover.grading.facts import Fact, Logic
from prover.grading.formulas import Reader, Statement
from prover.grading.lines import Line, Written, read_line
from prover.grading.reasons import Names, Reason
from prover.grading.resolution import evaluate, resolve
from prover.grading.sums import Sum, add_up, check_division, conclude_sum, mismatch, squeeze
from prover.grading.task import Task
from prover.grading.verdict import Fault, Unclear, Unfinished, Wrong, listed
from prover.proof.steps import Step, derive
from prover.terms import operators as op
from prover.terms.numbers import Number
from prover.terms.symbols import BOOL
from prover.terms.table import Term


@dataclass
class Scope:
    """The problem itself, or a case."""

    hypothesis: Fact | None = None
    line: int = 0
    labels: dict[str, Fact] = field(default_factory=dict)
    facts: list[Fact] = field(default_factory=list)
    refuted: list[Fact] = field(default_factory=list)  # the negations of the cases within it that are closed
    last: Fact | None = None
    inner_line: int = 0  # of the latest case within it


def cite(label: str) -> str:
    return f"({label})" if label.isdigit() else label


def labels_of(task: Task) -> dict[str, int]:
    """The places of the constraints: by label, by `#` and number, and by number unless labels are numbers."""
    own = {each.label.strip("()") or each.label: place for place, each in enumerate(task.constraints)}
    numbers = {str(place + 1): place for place in range(len(task.constraints))}
    is_numbered = any(label.isdigit() and numbers.get(label) != place for label, place in own.items())
    return ({} if is_numbered else numbers) | {f"#{number}": place for number, place in numbers.items()} | own


class Proof:
    def __init__(self, task: Task, names: Names, answer: str) -> None:
        self.task, self.names = task, names
        self._indents = [len(text) - len(text.lstrip()) for text in ["", *answer.expandtabs().split("\n")]]
        self.logic, self.reader = Logic(task), Reader(task)
        self.rules: dict[str, None] = {}
        self.cited: list[Fact] = []  # by the latest line that cites any
        self.scopes = [Scope()]
        self._end: Fact | None = None
        self._number = 0
        self._chain: list[Term] = []  # the ends of the chain on the line before
        self._just_closed: Fact | None = None
        self._loose_end: Fault | None = None  # what is wrong with the last line, if nothing follows on from it
        self._remarks: list[str] = []
        self._given = [
            Fact(cite(each.label), each.formula, each.formula, Step("assume", each.clause)) for each in task.constraints
        ]
        self.scopes[0].facts += self._given
        for label, place in labels_of(task).items():
            self._bind(label, self._given[place])

    @property
    def is_complete(self) -> bool:
        return self._end is not None

    def citable(self) -> list[Fact]:
        """What is known and has a label."""
        labelled = {fact for scope in self.scopes for fact in scope.labels.values()}
        return [fact for fact in self.known() if fact in labelled or not fact.name.startswith("line ")]

    def known(self) -> list[Fact]:
        return [fact for scope in self.scopes for fact in scope.facts]

    def follow(self, lines: list[Written]) -> Step:
        """The empty clause, if the lines prove it."""
        for self._number, text in lines:
            try:
                for line in read_line(text, self.names):
                    self._take(line, text)
            except Fault as fault:
                fault.line = fault.line or self._number
                raise
        self._settle(None)
        if self._end is None or self._end.step is None:
            raise self._what_is_missing()
        return derive([], [self._end.step, *self.logic.meanings([self.task.terms.false])])

    def _take(self, line: Line, text: str) -> None:
        if line.opens:
            self._open(line)
        elif line.statement or (line.reason and not (line.closes and self._is_about_the_last(line.reason))):
            self._derive(line)
            if line.closes:
                self._contradict(None)
        elif line.closes:
            self._contradict(line.reason)
        elif len(text.split()) > 3:
            self._remarks.append(str(self._number))

    def _is_about_the_last(self, reason: Reason) -> bool:
        """As in `this contradicts (3)` and `3 does not divide 2`."""
        is_open = self.scopes[-1].last is not None or self._just_closed is not None
        return is_open and not reason.weighted and len(reason.cited) <= ("round" not in reason.rules)

    # Labels

    def _bind(self, label: str, fact: Fact) -> None:
        parts = self.logic.parts(fact)
        bound = {label: fact} | {f"{label}.{place}": part for place, part in enumerate(parts, 1) if len(parts) > 1}
        rows = [row for part in parts if (row := self.logic.row(part))]
        if len(parts) == len(rows) == 2 and rows[0].direction() == rows[1].times(-1).direction():
            atom = self.task.terms.by_id[abs(parts[0].literal)]
            rises = (atom.operator in (op.LESS, op.LESS_EQUAL)) == (atom.arguments[0].value is not None)
            for side, part in (("lower", parts[not rises]), ("upper", parts[rises])):
                bound[f"{label}.{side}"] = replace(part, name=f"{fact.name}.{side}")
        self.scopes[-1].labels |= bound
        for name in bound:
            self.names.add(name)

    def _find(self, label: str) -> Fact | None:
        return next((scope.labels[label] for scope in reversed(self.scopes) if label in scope.labels), None)

    def _look_up(self, label: str) -> Fact:
        if label.startswith("{"):
            same = self._repeated(self.reader.statement(label).formula)
            if same is None:
                raise Wrong(f"{label} is neither a clause of the problem nor derived above")
            return replace(same, name=label)
        fact = self._find(label)
        if fact is None and label in self.names.labels:
            raise Wrong(f"{cite(label)} belongs to a case that is closed, and need not hold here")
        if fact is None:
            raise Wrong(f"there is no constraint or earlier line {cite(label.removeprefix('#'))}")
        return fact

    def _record(self, label: str, fact: Fact) -> None:
        scope, self._just_closed = self.scopes[-1], None
        fact.name = cite(label) if label else f"line {self._number}"
        scope.facts.append(fact)
        scope.last = fact
        if label:
            self._bind(label, fact)
        if fact.formula is self.task.terms.false:
            self._close(fact)

    # Steps

    def _derive(self, line: Line) -> None:
        terms, reason, ends = self.task.terms, line.reason or Reason(), self._chain
        goes_on = line.statement.startswith("=") and not line.statement.startswith("=>") and bool(ends)
        text = self.task.show(ends[-1]) + line.statement if goes_on else re.sub(r"^(=>|⇒)", "", line.statement)
        statement = self.reader.statement(text) if text else None
        goal = statement.formula if statement else None
        is_echo = self._just_closed and not reason.weighted and not any(map(self._find, reason.cited))
        if goal is terms.false and is_echo:  # the line before has closed its case already
            return
        self._loose_end = None
        if "walk" in reason.rules:
            fact = self._by("cycle", cycles.by_vertices(self.logic, reason.cited, self.known(), self._weight(line)))
        else:
            cited = self.cited = [self._look_up(label) for label in reason.cited]
            if not cited and "round" in reason.rules:
                last = self.scopes[-1].last
                cited = [last] if last else self._given * (len(self._given) == 1)
            for each in cited[:1]:
                check_division(self.logic, reason, each)
            fact = self._justify(line, reason, cited, statement) if cited else self._restate(line.label, statement)
        if statement and statement.chain:
            self._chain = [ends[0] if goes_on else statement.chain[0], statement.chain[-1]]
            if goes_on and (before := self.scopes[-1].last):
                self.scopes[-1].facts.append(fact)
                fact = Equations(self.logic, [before, fact], are_cited=False).chain([*ends, statement.chain[-1]])
                for label in [label for label, each in self.scopes[-1].labels.items() if each is before]:
                    self._bind(label, fact)
            fact.turned = fact.formula.operator == op.EQUAL and fact.formula.arguments[0] is not self._chain[0]
        else:
            self._chain = []
        self._record(line.label, fact)

    def _weight(self, line: Line) -> Number | None:
        if not line.weight:
            return None
        value = self.reader.term(re.sub(r"\s*<\s*0$", "", line.weight).split("=")[-1]).value
        if value is None:
            raise Unclear("the weight of a cycle is a number")
        return value

    def _by(self, rule: str, fact: Fact) -> Fact:
        self.rules[rule] = None
        return fact

    def _repeated(self, formula: Term) -> Fact | None:
        """The formula, if it is known already in some spelling."""
        logic, wanted = self.logic, set(self.logic.clause(formula))
        for fact in reversed(self.known()):
            if any(set(logic.clause(each.formula)) == wanted for each in [fact, *logic.parts(fact)]):
                return logic.conclude(formula, [fact])
        return None

    def _restate(self, label: str, statement: Statement | None) -> Fact:
        """With no reason, a line may repeat what is known, or be a chain of equations that are."""
        if statement is None:
            raise Unclear("this names a rule, but not what it is applied to")
        logic, goal, known = self.logic, statement.formula, self.known()
        if repeated := self._repeated(goal):
            return repeated
        if same := self._find(label):
            return self._first(self._attempts(Reason(), [same], statement), [], None)
        has_numbers = any(side.value is not None or side.operator >= op.ADD for side in statement.chain)
        if statement.chain and (self.task.functions or not has_numbers):
            return self._by("equality", Equations(logic, known, are_cited=False).chain(statement.chain))
        raise Unfinished("this line does not say what it follows from: add 'by' and the labels")

    def _justify(self, line: Line, reason: Reason, cited: list[Fact], statement: Statement | None) -> Fact:
        logic, goal = self.logic, statement.formula if statement else None
        if "cycle" in reason.rules or line.weight:
            return self._by("cycle", cycles.by_edges(logic, cited, self._weight(line)))
        if statement is None:
            return self._unstated(line, reason, cited)
        parts = conjuncts(logic.terms, statement.formula.literal)
        if len(parts) == 1 or statement.chain or reason.weighted:
            return self._first(
                self._attempts(reason, cited, statement), [] if reason.weighted or reason.on else cited, goal
            )
        facts = []
        for part in map(logic.terms.of_literal, parts):
            attempts = self._attempts(reason, cited, Statement(part, []))
            facts.append(self._first(attempts, cited, part))
        return logic.conclude(statement.formula, facts)

    def _unstated(self, line: Line, reason: Reason, cited: list[Fact]) -> Fact:
        """A line that gives only its reason stands for the sum, or the resolvent."""
        logic = self.logic
        is_sum = reason.weighted or reason.rules & {"add", "round"} or all(map(logic.row, cited))
        is_bare = not (reason.weighted or reason.rules or line.label)
        if is_sum:
            fact = self._by("rounding" if _rounds(reason) else "sum", add_up(logic, reason, cited, None))
            if logic.row(fact) and not line.label:
                fault = mismatch(logic, Sum([(fact, 1)], fact.formula.operator >= op.GREATER), logic.terms.false)
                fault.message = fault.message.replace(" gives", "the rows add up to", 1)
                fault.line, self._loose_end = self._number, fault
        elif not is_bare and len(cited) > 1:
            return self._by("resolution", resolve(logic, cited, None, self.task.constants.get(reason.on)))
        if is_bare and not (is_sum and fact.formula is logic.terms.false):
            raise Unfinished(
                "this lists constraints, but does not show that they contradict each other"
                " (a sum needs '+' and its multipliers, and a core begins with 'core:')"
            )
        if not is_sum:
            raise Unfinished("this line does not say what it derives")
        return fact

    def _attempts(
        self, reason: Reason, cited: list[Fact], statement: Statement
    ) -> list[tuple[str, Callable[[], Fact]]]:
        """The rules that a line may mean, the likeliest first."""
        logic, goal = self.logic, statement.formula
        adding = ("rounding" if _rounds(reason) else "sum", partial(add_up, logic, reason, cited, goal))
        on = self.task.constants.get(reason.on)
        if "cut" in reason.rules and not reason.weighted:
            return [("rounding", partial(cut, logic, cited, goal, on)), adding]
        atom = logic.terms.by_id[abs(logic.plain(goal.literal))]
        is_arithmetic = goal is logic.terms.false or bool(row_for(logic.terms, atom.id))
        are_rows = all(any(map(logic.row, logic.parts(fact))) for fact in cited)
        if _rounds(reason) or (reason.weighted and (is_arithmetic and any(map(logic.row, cited)) or are_rows)):
            return [adding]
        atoms = [logic.terms.by_id[abs(logic.plain(p.literal))] for fact in cited for p in logic.parts(fact)]
        attempts: list[tuple[str, Callable[[], Fact]]] = []
        if is_arithmetic and are_rows:
            attempts.append(adding)
            if statement.chain and len(statement.chain) == 2:
                attempts.append(("sum", partial(squeeze, logic, cited, goal)))
            attempts += [("sum", partial(add_up, logic, Reason(), [each], goal)) for each in cited if len(cited) == 2]
        if statement.chain:
            chain = ("equality", partial(Equations(logic, cited, are_cited=True).chain, statement.chain))
            is_plain = len(statement.chain) == 2 and "equality" not in reason.rules
            attempts.insert(len(attempts) if is_plain and not self.task.functions else 0, chain)
        elif any(each.operator == op.EQUAL and each.arguments[0].sort is not BOOL for each in atoms):
            attempts.append(("equality", partial(Equations(logic, cited, True, -goal.literal).clash, goal)))
        has_clause = any(len(logic.clause(fact.formula)) > 1 for fact in cited)
        if len(cited) > 1:
            attempts.insert(
                0 if has_clause else len(attempts), ("resolution", partial(resolve, logic, cited, goal, on))
            )
        if not on:
            attempts.append(("resolution" if len(cited) > 1 else "", partial(self._evaluate, cited, goal)))
        return attempts or [adding]

    def _evaluate(self, cited: list[Fact], goal: Term) -> Fact:
        fact = evaluate(self.logic, cited, goal)
        if fact is None:
            said = "a contradiction" if goal is self.task.terms.false else self.task.show(goal)
            raise Wrong(f"{said} does not follow from {listed([each.name for each in cited])}")
        return fact

    def _first(self, attempts: list[tuple[str, Callable[[], Fact]]], cited: list[Fact], goal: Term | None) -> Fact:
        """The fact that some rule gives. A line that no rule gives, but that does follow, has left steps out."""
        faults = []
        for rule, attempt in attempts:
            try:
                fact = attempt()
            except Fault as fault:
                faults.append(fault)
            else:
                return self._by(rule, fact) if rule else fact
        if goal and cited and isinstance(faults[0], Wrong):
            denial = self.task.terms.of_literal(-goal.literal)
            if self.task.consult([*(fact.formula for fact in cited), denial]).model is None:
                how = "give the multipliers, or the steps" if attempts[0][0] == "sum" else "write out the steps"
                names = listed([fact.name for fact in cited])
                raise Unfinished(f"this does follow from {names}, but not in one step: {how} in between")
        raise faults[0]

    # Contradictions and cases

    def _opposite(self, last: Fact | None, others: list[Fact]) -> Fact | None:
        found = (opposition(self.logic, last, other) for other in reversed(others)) if last else ()
        return next(filter(None, found), None)

    def _contradict(self, reason: Reason | None) -> None:
        """A line says that what stands before it is a contradiction."""
        last, logic = self.scopes[-1].last, self.logic
        if self._just_closed or self._end:
            return
        if last is None:
            raise Unfinished("this claims a contradiction, but does not show one")
        others = [self._look_up(label) for label in reason.cited] if reason and reason.cited else self.known()
        if reason and "round" in reason.rules and logic.row(last):
            check_division(logic, reason, last)
            self._close(self._by("rounding", conclude_sum(logic, Sum([(last, 1)]), logic.terms.false, rounds=True)))
        elif closing := self._opposite(last, others):
            self._close(closing)
        elif reason and reason.cited:
            cited = [last, *others]
            self._close(self._first(self._attempts(Reason(), cited, Statement(logic.terms.false, [])), cited, None))
        else:
            shown = self.task.show(last.formula)
            raise self._loose_end or Unfinished(f"{shown} is no contradiction by itself: say what it contradicts")

    def _open(self, line: Line) -> None:
        terms, logic = self.task.terms, self.logic
        if line.statement:
            statement = self.reader.statement(self._as_literal(line.statement))
        elif self.scopes[-1].refuted:
            statement = Statement(self.scopes[-1].refuted[-1].formula, [])
        else:
            raise self._what_is_missing() if len(self.scopes) > 1 else Unclear("no case comes before this one")
        formula = statement.formula
        if formula is terms.false:
            raise Unclear("this case is impossible as it stands")
        hypothesis = Fact("", formula, formula, None)
        hypothesis.turned = len(statement.chain) == 2 and formula.arguments[0] is not statement.chain[0]
        self._settle(hypothesis)
        if any(self._is_beside(scope, hypothesis) for scope in self.scopes):
            raise self._what_is_missing()
        self.rules["cases"] = None
        self.scopes[-1].inner_line = self._number
        self.scopes.append(Scope(hypothesis, self._number))
        logic.hypotheses.append(formula.literal)
        self._record(line.label, hypothesis)
        hypothesis.name = cite(line.label) if line.label else f"the case {self.task.show(formula)}"
        self._bind("case", hypothesis)

    def _as_literal(self, text: str) -> str:
        """A decision may be written `p = 1` or `p := false`."""
        match = re.fullmatch(r"(?i)(\S+?)\s*(?::?=|is)\s*(1|t|true|0|f|false)", text)
        is_decision = match and self.reader.is_proposition(match[1])
        return "not " * (match[2][0] in "0fF") + match[1] if match and is_decision else text

    def _is_beside(self, scope: Scope, new: Fact) -> bool:
        """Whether a new case is an alternative to an open one: it excludes that, and is not indented under it."""
        if scope.hypothesis is None:
            return False
        if self._indents[self._number] > self._indents[scope.line]:
            return self.logic.key(scope.hypothesis.literal) == -self.logic.key(new.literal)
        return excludes(self.logic, scope.hypothesis.literal, new.literal)

    def _close(self, closing: Fact) -> None:
        self._loose_end = None
        while True:
            self._just_closed, hypothesis = closing, self.scopes[-1].hypothesis
            if hypothesis is None:
                self._end = self._end or closing
                return
            self.scopes.pop()
            self.logic.hypotheses.pop()
            scope, denial = self.scopes[-1], self.task.terms.of_literal(-hypothesis.literal)
            negation = self.logic.conclude(denial, [closing], name=f"the result {self.task.show(denial)}")
            scope.refuted.append(negation)
            scope.facts.append(negation)
            scope.last = negation
            found = exhaust(self.logic, scope.refuted, [])
            if found is None:
                return
            closing = found

    def _settle(self, following: Fact | None) -> None:
        """Before a new case and at the end: close what needs no further line.

        That is a chain whose ends are known to differ, the claim that was to be proved, and cases that are complete in
        view of what is known.
        """
        while not self._end:
            scope, logic = self.scopes[-1], self.logic
            last, known = scope.last, [fact for fact in self.known() if fact not in scope.refuted]
            closing = None
            if last and scope.refuted and last is scope.refuted[-1]:
                if not (following and self._goes_on(scope, following)):
                    closing = exhaust(logic, scope.refuted, known)
            elif last and last is not scope.hypothesis:
                unequal = [fact for fact in known if self._chain and not logic.row(fact)]
                closing = self._opposite(last, unequal + self._given[-1:] * self.task.has_claim)
            if closing is None:
                return
            self._close(closing)

    def _goes_on(self, scope: Scope, new: Fact) -> bool:
        """Whether a new case is an alternative to the one just closed, and not to one around that."""
        indent, inner = self._indents[self._number], self._indents[scope.inner_line]
        if indent < inner or self._is_beside(scope, new):
            return False
        is_under = scope.hypothesis is not None and indent > self._indents[scope.line]
        return is_under or excludes(self.logic, -scope.refuted[-1].literal, new.literal)

    def _what_is_missing(self) -> Fault:
        scope, show = self.scopes[-1], self.task.show
        if self._loose_end:
            return self._loose_end
        within = f"the case {show(scope.hypothesis.formula)}" if scope.hypothesis else ""
        if scope.refuted and scope.last is scope.refuted[-1]:
            left = " and ".join(self.task.notation.literal(fact.literal) for fact in scope.refuted)
            message = f"the cases so far are refuted, but {f'within {within}, ' * bool(within)}none covers {left}"
        elif within:
            message = f"{within} has not reached a contradiction"
        elif scope.last:
            message = "every line is right, but there is no contradiction yet"
        else:
            message = "there is no evidence here: give a model, or a proof that there is none"
        remarks = f" (taken as a remark: line {listed(self._remarks)})" if self._remarks else ""
        return Unfinished(message + remarks, scope.line)


def _rounds(reason: Reason) -> bool:
    return "round" in reason.rules or "round" in reason.weighted
