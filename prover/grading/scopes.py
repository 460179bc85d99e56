"""What is known at a line of a proof: the cases that are open, and the facts and labels within each."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from prover.grading.cases import excludes, exhaust, opposition
from prover.grading.facts import Logic, ProvedFact
from prover.grading.reasons import Names
from prover.grading.verdict import Fault, Unfinished, cite
from prover.proof.steps import Step
from prover.terms import operators as op
from prover.terms.table import Term


@dataclass
class Scope:
    """The problem itself, or a case."""

    hypothesis: ProvedFact | None = None
    line: int = 0
    labels: dict[str, ProvedFact] = field(default_factory=dict)
    facts: list[ProvedFact] = field(default_factory=list)
    refuted: list[ProvedFact] = field(default_factory=list)  # the negations of the cases within it that are closed
    last: ProvedFact | None = None
    inner_line: int = 0  # of the latest case within it


class Scopes:
    """`line` is the one at hand. `end` is the contradiction that rests on no case, once there is one."""

    def __init__(self, logic: Logic, names: Names, answer: str) -> None:
        self.logic, self.task, self.names = logic, logic.task, names
        self.line = 0
        self.end: ProvedFact | None = None
        self.just_closed = False  # nothing has been derived since the last contradiction
        self.loose_end: Fault | None = None  # what is wrong with the last line, if nothing follows on from it
        self.chain: list[Term] = []  # the ends of the chain on the last line
        self.given = [
            ProvedFact(cite(each.label), each.formula, each.formula, Step("assume", each.clause))
            for each in self.task.constraints
        ]
        self._indents = [len(text) - len(text.lstrip()) for text in ["", *answer.expandtabs().split("\n")]]
        self._open = [Scope(facts=list(self.given))]
        for label, place in self.task.places().items():
            self.bind(label, self.given[place])

    @property
    def inner(self) -> Scope:
        return self._open[-1]

    def known(self) -> list[ProvedFact]:
        return [fact for scope in self._open for fact in scope.facts]

    def citable(self) -> list[ProvedFact]:
        """What is known and has a label."""
        labelled = {fact for scope in self._open for fact in scope.labels.values()}
        return [fact for fact in self.known() if fact in labelled or not fact.name.startswith("line ")]

    def bind(self, label: str, fact: ProvedFact) -> None:
        parts = self.logic.parts(fact)
        bound = {label: fact} | {f"{label}.{place}": part for place, part in enumerate(parts, 1) if len(parts) > 1}
        rows = [row for part in parts if (row := self.logic.row(part))]
        if len(parts) == len(rows) == 2 and rows[0].direction() == rows[1].times(-1).direction():
            atom = self.task.terms.by_id[abs(parts[0].literal)]
            rises = (atom.operator in (op.LESS, op.LESS_EQUAL)) == (atom.arguments[0].value is not None)
            for side, part in (("lower", parts[not rises]), ("upper", parts[rises])):
                bound[f"{label}.{side}"] = replace(part, name=f"{fact.name}.{side}")
        self.inner.labels |= bound
        for name in bound:
            self.names.add(name)

    def find(self, label: str) -> ProvedFact | None:
        return next((scope.labels[label] for scope in reversed(self._open) if label in scope.labels), None)

    def repeated(self, formula: Term) -> ProvedFact | None:
        """The formula, if it is known already in some spelling."""
        logic, wanted = self.logic, set(self.logic.clause(formula))
        for fact in reversed(self.known()):
            if any(set(logic.clause(each.formula)) == wanted for each in [fact, *logic.parts(fact)]):
                return logic.conclude(formula, [fact])
        return None

    def record(self, label: str, fact: ProvedFact) -> None:
        scope, self.just_closed = self.inner, False
        fact.name = cite(label) if label else f"line {self.line}"
        scope.facts.append(fact)
        scope.last = fact
        if label:
            self.bind(label, fact)
        if fact.formula is self.task.terms.false:
            self.close(fact)

    def opposite(self, last: ProvedFact | None, others: list[ProvedFact]) -> ProvedFact | None:
        found = (opposition(self.logic, last, other) for other in reversed(others)) if last else ()
        return next(filter(None, found), None)

    def open(self, label: str, hypothesis: ProvedFact) -> None:
        self.settle(hypothesis)
        if any(self._is_beside(scope, hypothesis) for scope in self._open):
            raise self.what_is_missing()
        self.inner.inner_line = self.line
        self._open.append(Scope(hypothesis, self.line))
        self.logic.hypotheses.append(hypothesis.literal)
        self.record(label, hypothesis)
        hypothesis.name = cite(label) if label else f"the case {self.task.show(hypothesis.formula)}"
        self.bind("case", hypothesis)

    def close(self, closing: ProvedFact) -> None:
        """End the innermost case with a contradiction, and with it each one whose cases are thereby complete."""
        self.loose_end = None
        while True:
            self.just_closed, hypothesis = True, self.inner.hypothesis
            if hypothesis is None:
                self.end = self.end or closing
                return
            self._open.pop()
            self.logic.hypotheses.pop()
            scope, denial = self.inner, self.task.terms.of_literal(-hypothesis.literal)
            negation = self.logic.conclude(denial, [closing], name=f"the result {self.task.show(denial)}")
            scope.refuted.append(negation)
            scope.facts.append(negation)
            scope.last = negation
            found = exhaust(self.logic, scope.refuted, [])
            if found is None:
                return
            closing = found

    def settle(self, following: ProvedFact | None) -> None:
        """Before a new case and at the end: close what needs no further line.

        That is a chain whose ends are known to differ, the claim that was to be proved, and cases that are complete in
        view of what is known.
        """
        while not self.end:
            scope, logic = self.inner, self.logic
            last, known = scope.last, [fact for fact in self.known() if fact not in scope.refuted]
            closing = None
            if last and scope.refuted and last is scope.refuted[-1]:
                if not (following and self._goes_on(scope, following)):
                    closing = exhaust(logic, scope.refuted, known)
            elif last and last is not scope.hypothesis:
                unequal = [fact for fact in known if self.chain and not logic.row(fact)]
                closing = self.opposite(last, unequal + self.given[-1:] * self.task.has_claim)
            if closing is None:
                return
            self.close(closing)

    def _is_beside(self, scope: Scope, new: ProvedFact) -> bool:
        """Whether a new case is an alternative to an open one: it excludes that, and is not indented under it."""
        if scope.hypothesis is None:
            return False
        if self._indents[self.line] > self._indents[scope.line]:
            return self.logic.key(scope.hypothesis.literal) == -self.logic.key(new.literal)
        return excludes(self.logic, scope.hypothesis.literal, new.literal)

    def _goes_on(self, scope: Scope, new: ProvedFact) -> bool:
        """Whether a new case is an alternative to the one just closed, and not to one around that."""
        indent, inner = self._indents[self.line], self._indents[scope.inner_line]
        if indent < inner or self._is_beside(scope, new):
            return False
        is_under = scope.hypothesis is not None and indent > self._indents[scope.line]
        return is_under or excludes(self.logic, -scope.refuted[-1].literal, new.literal)

    def what_is_missing(self) -> Fault:
        scope, show = self.inner, self.task.show
        if self.loose_end:
            return self.loose_end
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
        return Unfinished(message, scope.line)
