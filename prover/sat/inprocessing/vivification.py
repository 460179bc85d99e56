"""Vivification (Luo and others, 2017): falsify a clause literal by literal, and see whether fewer would have done.

Frequent literals are tried first, and clauses that begin alike follow each other, so that they share decisions. Every
decision on the trail is the negation of a literal of the clause at hand, so what is derived is a part of that clause.
"""

from __future__ import annotations

import cython

from prover.native.sorting import LOW_BITS, Ranking
from prover.native.vectors import IntVector
from prover.sat.analysis import CORE_GLUE, Analyzer
from prover.sat.state.arena import FLAG_BITS, FLAGS, GARBAGE, GLUE_SHIFT, NO_CLAUSE, REDUNDANT, TRIED, VIVIFIED, Arena
from prover.sat.state.dispatch import SearchState
from prover.sat.state.trail import NO_REASON

IRREDUNDANT = -1  # in place of a glue


@cython.final
@cython.cclass
@cython.infer_types(True)
class Vivifier:
    """Tries each clause once, and starts over when it has tried them all."""

    state: SearchState
    arena: Arena
    analyzer: Analyzer
    shortened: cython.longlong
    _counts: IntVector  # by literal: its occurrences among the candidates
    _candidates: IntVector
    _schedule: Ranking
    _literals: Ranking

    def __init__(self, analyzer: Analyzer) -> None:
        self.state = analyzer.state
        self.arena = analyzer.arena
        self.analyzer = analyzer
        self.shortened = 0
        self._counts = IntVector()
        self._candidates = IntVector()
        self._schedule = Ranking()
        self._literals = Ranking()

    def run(self, deadline: cython.longlong, lowest: cython.int, highest: cython.int) -> None:
        """Work on the clauses whose glue is in this range, until the ticks reach the deadline."""
        state = self.state
        if not self._list_candidates(lowest, highest, False):
            self._list_candidates(lowest, highest, True)
        self._order_candidates()
        for rank in range(self._schedule.entries.size):
            if state.ticks >= deadline or state.inconsistent:
                break
            clause = self._schedule.item(rank)
            self.arena.mark(clause, VIVIFIED)
            self._vivify(clause)
        state.retract(0)

    @cython.cfunc
    def _list_candidates(self, lowest: cython.int, highest: cython.int, again: cython.bint) -> cython.bint:
        arena = self.arena
        self._candidates.size = self._counts.size = 0
        self._counts.resize(self.state.values.size, 0)
        clause = 0
        while clause < arena.words.size:
            glue = arena.glue(clause) if arena.has(clause, REDUNDANT) else IRREDUNDANT
            if lowest <= glue <= highest and arena.size(clause) > 2:
                if again:
                    arena.unmark(clause, VIVIFIED)
                if not arena.has(clause, GARBAGE | VIVIFIED):
                    self._candidates.push(clause)
                    for index in range(arena.size(clause)):
                        self._counts.data[arena.literal(clause, index)] += 1
            clause = arena.end(clause)
        return self._candidates.size > 0

    @cython.cfunc
    def _order_candidates(self) -> None:
        """Sort by the most frequent literal, and within that by the second."""
        schedule = self._schedule
        for place in range(1, -1, -1):
            schedule.entries.size = 0
            for index in range(self._candidates.size):
                clause = self._candidates.data[index]
                self._sort_literals(clause)
                literal = self._literals.item(place)
                rarity = 32767 - min(self._counts.data[literal], 32767)
                schedule.add(rarity << 16 | literal & 65535, clause)
            schedule.sort()
            for index in range(self._candidates.size):
                self._candidates.data[index] = schedule.item(index)

    @cython.cfunc
    def _sort_literals(self, clause: cython.int) -> None:
        self._literals.entries.size = 0
        for index in range(self.arena.size(clause)):
            literal = self.arena.literal(clause, index)
            self._literals.add(LOW_BITS - (min(self._counts.data[literal], 32767) << 16 | literal & 65535), literal)
        self._literals.sort()

    @cython.cfunc
    def _vivify(self, clause: cython.int) -> None:
        state = self.state
        self._sort_literals(clause)
        self._keep_shared_decisions()
        state.spend(1)
        for rank in range(self._literals.entries.size):
            literal = self._literals.item(rank)
            if state.values.data[literal] > 0:
                if state.levels.data[literal >> 1] > 0:
                    self._conclude(clause, state.reasons.data[literal >> 1], literal)
                return
            if state.values.data[literal] == 0:
                state.push_level()
                state.assign(literal ^ 1, NO_REASON)
                conflict = state.propagate()
                if conflict != NO_CLAUSE:
                    self._conclude(clause, conflict, -1)
                    state.retract(max(state.level - 1, 0))
                    return

    @cython.cfunc
    @cython.exceptval(check=False)
    def _keep_shared_decisions(self) -> None:
        state = self.state
        level = 0
        for rank in range(self._literals.entries.size):
            literal = self._literals.item(rank)
            if level < state.level and state.trail.data[state.level_starts.data[level]] == literal ^ 1:
                level += 1
            elif state.values.data[literal] >= 0 or state.levels.data[literal >> 1] > level:
                break
        state.retract(level)

    @cython.cfunc
    def _conclude(self, clause: cython.int, culprit: cython.int, implied: cython.int) -> None:
        """The decisions have made the culprit false, or the reason of a literal of the clause."""
        state = self.state
        arena = self.arena
        self.analyzer.blame_decisions(culprit, implied)
        shorter = self.analyzer.learnt
        if shorter.size == arena.size(clause):
            self.analyzer.abandon()
            if culprit != clause and implied >= 0 and arena.has(clause, REDUNDANT) and arena.glue(clause) > CORE_GLUE:
                arena.mark(clause, GARBAGE)
            return
        proof = self.analyzer.conclude()
        flags = arena.words.data[clause + FLAGS] & FLAG_BITS & ~TRIED
        flags |= min(arena.glue(clause), shorter.size - 1) << GLUE_SHIFT
        arena.mark(clause, GARBAGE)
        state.retract(0)
        state.admit(arena.add(shorter, proof, flags))
        state.settle()
        self.shortened += 1
