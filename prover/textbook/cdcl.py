"""DPLL, CDCL with first-UIP learning, and lazy SMT around either. Literals are term literals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from prover.textbook.heuristics import Clause, Heuristic, Scores
from prover.textbook.steps import Choice, Event, Steps, Verdict

Theory = Callable[[list[int]], Steps[Verdict]]  # decides the literals that are true


class Assignment(NamedTuple):
    """`reason` is the number of a clause. A decision has none, and nor has one that DPLL has flipped."""

    literal: int
    level: int
    reason: int | None = None
    flipped: bool = False


@dataclass
class ChooseDecision(Choice):
    """An option is a free literal."""

    trail: list[Assignment]


@dataclass
class Decide(Event):
    literal: int
    level: int
    scores: Scores


@dataclass
class Propagate(Event):
    implied: list[Assignment]


@dataclass
class Conflict(Event):
    """The clause with this number is false at `level`. The first UIP is 0 where nothing is learnt."""

    clause: int
    level: int
    uip: int
    trail: list[Assignment]


@dataclass
class Learn(Event):
    """From the false clause, each resolution takes in the clause with a number, and leaves a resolvent."""

    start: int
    resolutions: list[tuple[int, Clause]]


@dataclass
class TheoryClause(Event):
    clause: Clause


@dataclass
class Backjump(Event):
    origin: int
    level: int


@dataclass
class Flip(Event):
    origin: int
    assignment: Assignment


@dataclass
class Satisfied(Event):
    trail: list[Assignment]


class TextbookSearch:
    """A clause's number is its place in `clauses`, to which learnt clauses and those of the theory are added."""

    def __init__(self, variables: list[int], clauses: list[Clause], heuristic: str, learning: bool) -> None:
        self._variables = variables
        self._clauses = list(clauses)
        self._heuristic = Heuristic(heuristic, variables, clauses)
        self._learning = learning
        self._trail: dict[int, Assignment] = {}  # by true literal
        self._level = 0

    def run(self, theory: Theory | None = None, full_lazy: bool = False) -> Steps[Verdict]:
        verdict = Verdict("sat")
        while True:
            conflict = yield from self._propagate()
            free = [each for each in self._variables if not (self.is_true(each) or self.is_true(-each))]
            if conflict is None and theory and not (free and full_lazy):
                verdict = yield from theory(list(self._trail))
                if verdict.answer == "unsat":
                    conflict = len(self._clauses)
                    self._clauses.append(tuple(sorted((-each for each in verdict.core), key=abs)))
                    yield TheoryClause(self._clauses[-1])
            if conflict is not None:
                if not (yield from (self._learn if self._learning else self._flip)(conflict)):
                    return Verdict("unsat")
            elif free:
                scores = self._heuristic.choose(free, self._clauses, self._trail)
                options = [literal for variable in free for literal in (variable, -variable)]
                literal = yield ChooseDecision(options, scores.choice, list(self._trail.values()))
                self._level += 1
                self._trail[literal] = Assignment(literal, self._level)
                yield Decide(literal, self._level, scores)
            else:
                if verdict.answer == "sat":
                    yield Satisfied(list(self._trail.values()))
                return verdict

    def is_true(self, literal: int) -> bool:
        return literal in self._trail

    def _propagate(self) -> Steps[int | None]:
        """Goes through the clauses in order, again and again. Returns the number of a false one."""
        trail, start, conflict, size = self._trail, len(self._trail), None, -1
        while conflict is None and size < len(trail):
            size = len(trail)
            for number, clause in enumerate(self._clauses):
                left = [literal for literal in clause if -literal not in trail]
                if not left:
                    conflict = number
                    break
                if len(left) == 1 and left[0] not in trail:
                    trail[left[0]] = Assignment(left[0], self._level, number)
        if len(trail) > start:
            yield Propagate(list(trail.values())[start:])
        return conflict

    def _undo(self, level: int) -> None:
        for literal in [literal for literal, each in self._trail.items() if each.level > level]:
            del self._trail[literal]
        self._level = level

    def _learn(self, conflict: int) -> Steps[bool]:
        """False if the conflict rests on no decision."""
        trail, clause = self._trail, self._clauses[conflict]
        level = max((trail[-literal].level for literal in clause), default=0)
        resolutions, uip = [], 0
        for literal, assignment in reversed(trail.items()) if level else ():
            if -literal in clause:
                if sum(trail[-each].level == level for each in clause) == 1:
                    uip = literal
                    break
                assert assignment.reason is not None
                merged = {*clause, *self._clauses[assignment.reason]} - {literal, -literal}
                clause = tuple(sorted(merged, key=abs))
                resolutions.append((assignment.reason, clause))
        yield Conflict(conflict, level, uip, list(trail.values()))
        if not level:
            return False
        if resolutions:
            self._clauses.append(clause)
            yield Learn(conflict, resolutions)
        self._heuristic.notice(clause)
        target = max((trail[-literal].level for literal in clause if literal != -uip), default=0)
        yield Backjump(self._level, target)
        self._undo(target)
        return True

    def _flip(self, conflict: int) -> Steps[bool]:
        """False if every decision has been tried both ways."""
        trail, origin = list(self._trail.values()), self._level
        yield Conflict(conflict, origin, 0, trail)
        untried = [each for each in trail if each.reason is None and not each.flipped]
        if untried:
            self._heuristic.notice(self._clauses[conflict])
            flipped = Assignment(-untried[-1].literal, untried[-1].level, flipped=True)
            self._undo(flipped.level - 1)
            self._trail[flipped.literal], self._level = flipped, flipped.level
            yield Flip(origin, flipped)
        return bool(untried)
