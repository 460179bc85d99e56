"""Chains of equalities. In each link, equals are replaced by equals: at the top, or within arguments by congruence."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, permutations

from prover.grading.facts import Logic, ProvedFact
from prover.grading.verdict import Unfinished, Wrong, listed
from prover.proof.steps import Step
from prover.terms import operators as op
from prover.terms.table import Term


class Equations:
    """Those that a line may use. Unless it has cited them, it must spell out each use of transitivity."""

    def __init__(self, logic: Logic, facts: Sequence[ProvedFact], are_cited: bool, denied: int = 0) -> None:
        self.logic, self.facts, self.are_cited = logic, facts, are_cited
        self.literals: dict[int, ProvedFact | None] = {logic.plain(denied): None} if denied else {}
        self.literals |= {logic.plain(part.literal): fact for fact in facts for part in logic.parts(fact)}
        self.used: dict[ProvedFact, None] = {}
        self.lemmas: list[Step] = []
        self._has_searched = False
        self._neighbours: dict[Term, list[Term]] = {}
        for literal in self.literals:
            if literal > 0 and (atom := logic.terms.by_id[literal]).operator == op.EQUAL:
                for side, other in permutations(atom.arguments):
                    self._neighbours.setdefault(side, []).append(other)

    def chain(self, sides: list[Term]) -> ProvedFact:
        """The equation of its two ends."""
        for left, right in pairwise(sides):
            self._equate([(left, right)], f"{self.logic.task.show(left)} = {self.logic.task.show(right)}")
        self._transitivity(sides)
        return self._conclude(self.logic.terms.equation(sides[0], sides[-1]))

    def clash(self, goal: Term) -> ProvedFact:
        """The goal, whose negation is among the literals: the equations contradict a disequality or a predicate."""
        terms, show, faults = self.logic.terms, self.logic.task.show, []
        for literal in [each for each in self.literals if each < 0]:
            atom = terms.by_id[-literal]
            rivals = [each for each in self.literals if each > 0 and terms.by_id[each].function is atom.function]
            for rival in [0] if atom.operator == op.EQUAL else rivals if atom.function else []:
                other = terms.by_id[rival]
                pairs = list(zip(other.arguments, atom.arguments, strict=True)) if rival else [atom.arguments]
                try:
                    self._equate([(pair[0], pair[1]) for pair in pairs], show(atom))
                except Wrong as fault:
                    faults.append(fault)
                    continue
                if rival:
                    self._congruence(other, atom, [-rival, atom.id])
                self._use([literal, rival])
                return self._conclude(goal)
        raise faults[0] if faults else Wrong("nothing that is cited here contradicts an equation")

    def _conclude(self, goal: Term) -> ProvedFact:
        unused = [fact.name for fact in self.facts if fact not in self.used]
        if self._has_searched and unused:
            raise Unfinished(f"cite only the equations that lead from one side to the other, not {listed(unused)}")
        same = [self.logic.terms.by_id[abs(literal)] for step in self.lemmas for literal in step.literals]
        return self.logic.conclude(goal, self.used, [*self.lemmas, *self.logic.meanings(same)])

    def _equate(self, pending: list[tuple[Term, Term]], link: str) -> None:
        seen, show = set(), self.logic.task.show
        while pending:
            left, right = pair = pending.pop()
            if left is right or pair in seen:
                continue
            seen.add(pair)
            if path := self._path(left, right):
                self._has_searched |= len(path) > 2
                self._use([self.logic.terms.equation(*step).id for step in pairwise(path)])
                self._transitivity(path)
            elif left.function is right.function and left.function and left.arguments:
                self._congruence(left, right, [self.logic.terms.equation(left, right).id])
                pending += zip(left.arguments, right.arguments, strict=True)
            else:
                needed, names = f"{show(left)} = {show(right)}", listed([fact.name for fact in self.facts])
                lack = f"does not follow from {names}" if self.are_cited else "is neither given nor shown above"
                raise Wrong(f"{link} {lack}" if needed == link else f"{link} needs {needed}, which {lack}")

    def _path(self, start: Term, end: Term) -> list[Term]:
        before, queue = {start: start}, [start]
        for term in queue:
            for neighbour in self._neighbours.get(term, ()):
                if neighbour not in before:
                    before[neighbour] = term
                    queue += [neighbour] * self.are_cited
        path = [end] if end in before else []
        while path and path[-1] is not start:
            path.append(before[path[-1]])
        return path

    def _use(self, literals: list[int]) -> None:
        self.used |= {fact: None for literal in literals if (fact := self.literals.get(literal))}

    def _transitivity(self, path: list[Term]) -> None:
        equation = self.logic.terms.equation
        links = [-equation(*step).id for step in pairwise(path)]
        if len(links) > 1:
            self.lemmas.append(Step("transitivity", (*links, equation(path[0], path[-1]).id), (path[0].id,)))

    def _congruence(self, left: Term, right: Term, conclusion: list[int]) -> None:
        pairs = zip(left.arguments, right.arguments, strict=True)
        premises = [-self.logic.terms.equation(a, b).id for a, b in pairs if a is not b]
        self.lemmas.append(Step("congruence", (*premises, *conclusion), (left.id, right.id)))
