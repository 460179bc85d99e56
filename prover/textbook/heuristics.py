"""The decision heuristics, each as the scores by which it chooses. Ties go to the earlier variable, and to true."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

from prover.terms.numbers import Number, quotient

Clause = tuple[int, ...]


class Scores(NamedTuple):
    """`scores` goes by literal, in the order of the candidates. Berkmin's `clause` is the one that it chose from."""

    heuristic: str
    choice: int
    scores: dict[int, Number]
    clause: Clause = ()
    signs: tuple[int, int] = (0, 0)  # Berkmin's undecayed counts of the chosen variable and of its negation


class Heuristic:
    """With the name `auto` it takes the first free variable."""

    def __init__(self, name: str, variables: list[int], clauses: Sequence[Clause]) -> None:
        self.name = name
        self._given = clauses
        self._learnt: list[Clause] = []
        self._queue = list(variables)
        self._activity: dict[int, Number] = dict(Counter(literal for clause in clauses for literal in clause))

    def notice(self, clause: Clause) -> None:
        """After a conflict every activity is halved, and then those of the clause's literals rise by 1."""
        self._learnt.append(clause)
        self._activity = {literal: quotient(score, 2) for literal, score in self._activity.items()}
        self._activity |= {literal: self._activity.get(literal, 0) + 1 for literal in clause}
        self._queue.sort(key=lambda variable: variable not in clause and -variable not in clause)

    def choose(self, free: list[int], clauses: Sequence[Clause], true: Container[int]) -> Scores:
        scores: dict[int, Number] = {literal: 0 for variable in free for literal in (variable, -variable)}
        if self.name == "berkmin":
            return self._berkmin(free, true)
        if self.name == "vmtf":
            scores = {variable: 0 for variable in self._queue if variable in scores}
        elif self.name == "vsids":
            scores = {literal: self._activity.get(literal, 0) for literal in scores}
        elif self.name in ("dlis", "jeroslow-wang"):
            for clause in _unsatisfied(clauses, true) if self.name == "dlis" else self._given:
                for literal in scores.keys() & clause:
                    scores[literal] += 1 if self.name == "dlis" else quotient(1, 2 ** len(clause))
        return Scores(self.name, max(scores, key=scores.__getitem__), scores)

    def _berkmin(self, free: list[int], true: Container[int]) -> Scores:
        open_clauses = [each for each in _unsatisfied(self._learnt, true) if any(abs(one) in free for one in each)]
        clause = open_clauses[-1] if open_clauses else ()
        candidates = [each for each in free if not clause or each in clause or -each in clause]
        scores = {each: self._activity.get(each, 0) + self._activity.get(-each, 0) for each in candidates}
        best = max(scores, key=scores.__getitem__)
        positive, negative = (sum(literal in each for each in self._learnt) for literal in (best, -best))
        return Scores(self.name, best if positive >= negative else -best, scores, clause, (positive, negative))


def _unsatisfied(clauses: Sequence[Clause], true: Container[int]) -> list[Clause]:
    return [clause for clause in clauses if not any(literal in true for literal in clause)]
