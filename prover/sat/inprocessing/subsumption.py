"""Backward subsumption and self-subsuming resolution (Een and Biere, 2005).

Each clause is tried once against the clauses of its rarest variable. One that contains it goes; one that contains it
but for a negated literal loses that literal.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.inprocessing.occurrences import Occurrences
from prover.sat.state.arena import GARBAGE, HEADER, REDUNDANT, TRIED, Arena
from prover.sat.state.dispatch import SearchState

LONGEST_LIST = 1000
UNRELATED = -2
CONTAINED = -1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Subsumer:
    """Works through the untried clauses of connected occurrence lists."""

    state: SearchState
    arena: Arena
    occurrences: Occurrences
    subsumed: cython.longlong
    strengthened: cython.longlong
    _candidates: IntVector
    _literals: IntVector
    _hints: IntVector

    def __init__(self, occurrences: Occurrences) -> None:
        self.state = occurrences.state
        self.arena = occurrences.arena
        self.occurrences = occurrences
        self.subsumed = self.strengthened = 0
        self._candidates = IntVector()
        self._literals = IntVector()
        self._hints = IntVector([0, 0])

    @cython.ccall
    def run(self, deadline: cython.longlong) -> None:
        """Go on until no clause is untried, or the ticks reach the deadline."""
        self.occurrences.propagate()
        while self.occurrences.untried.size and self.state.ticks < deadline and not self.state.inconsistent:
            clause = self.occurrences.untried.pop()
            if not self.arena.has(clause, GARBAGE):
                self.arena.mark(clause, TRIED)
                self._try(clause)
                self.occurrences.propagate()

    @cython.cfunc
    def _try(self, clause: cython.int) -> None:
        arena = self.arena
        rarest = -1
        fewest = LONGEST_LIST
        for index in range(arena.size(clause)):
            literal = arena.literal(clause, index)
            count = self.occurrences.count(literal) + self.occurrences.count(literal ^ 1)
            if count < fewest:
                rarest = literal
                fewest = count
        self.state.spend(arena.size(clause))
        if rarest < 0:
            return
        self._candidates.size = 0
        self._find_candidates(clause, rarest)
        self._find_candidates(clause, rarest ^ 1)
        self.state.spend(self._candidates.size + (fewest >> 3))
        self.state.mark_literals(clause, 1)
        for index in range(self._candidates.size):
            other = self._candidates.data[index]
            negated = self._compare(arena.size(clause), other)
            if negated == CONTAINED:
                if not arena.has(other, REDUNDANT):
                    arena.unmark(clause, REDUNDANT)
                self.occurrences.remove(other)
                self.subsumed += 1
            elif negated != UNRELATED:
                self._strengthen(other, negated, clause)
        self.state.mark_literals(clause, 0)

    @cython.cfunc
    def _find_candidates(self, clause: cython.int, literal: cython.int) -> None:
        lists = self.occurrences.lists
        signature = self.occurrences.signature(clause)
        for place in range(lists.start(literal), lists.end(literal)):
            entry = lists.pool.data[place]
            if entry & signature == signature and entry >> 32 != clause:
                self._candidates.push(entry >> 32)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _compare(self, size: cython.int, other: cython.int) -> cython.int:
        """How the marked clause lies in another: UNRELATED, CONTAINED, or the one literal that is there negated."""
        if self.arena.size(other) < size or self.arena.has(other, GARBAGE):
            return UNRELATED
        marks = self.state.marks.data
        negated = CONTAINED
        for offset in range(other + HEADER, self.arena.end(other)):
            literal = self.arena.words.data[offset]
            if marks[literal]:
                size -= 1
            elif marks[literal ^ 1] and negated == CONTAINED:
                negated = literal
                size -= 1
        return UNRELATED if size else negated

    @cython.cfunc
    def _strengthen(self, clause: cython.int, dropped: cython.int, by: cython.int) -> None:
        self._literals.size = 0
        for index in range(self.arena.size(clause)):
            if self.arena.literal(clause, index) != dropped:
                self._literals.push(self.arena.literal(clause, index))
        self._hints.data[0] = self.arena.proof(by)
        self._hints.data[1] = self.arena.proof(clause)
        self.occurrences.replace(clause, self._literals, self.state.derive(self._literals, self._hints))
        self.strengthened += 1
