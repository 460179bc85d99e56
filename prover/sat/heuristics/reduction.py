"""Forgetting learnt clauses, and tidying up after new facts.

Clauses fall into three tiers by glue (Audemard and Simon, 2009). A clause of the third is *idle* if it was not used
in the last period, one of the second if in neither of the last two, one of the first never. Most idle clauses go, and
others too if they would swamp the formula.
"""

from __future__ import annotations

import cython

from prover.native.sorting import Ranking
from prover.native.vectors import IntVector
from prover.sat.analysis import CORE_GLUE
from prover.sat.state.arena import FLAGS, GARBAGE, HEADER, MAXIMUM_GLUE, REDUNDANT, TRIED, USED, USED_BEFORE
from prover.sat.state.dispatch import SearchState

MIDDLE_GLUE = 6
FORGOTTEN_PERCENT = 75  # of the idle clauses

# A period lasts a number of conflicts set by the formula's size, within multiples of the root of the conflicts so far.
SHORTEST_PERIOD = 300
CLAUSES_PER_CONFLICT = 8
FEWEST_ROOTS = 3
MOST_ROOTS = 15

# The ceiling on learnt clauses, binary ones aside, is a multiple of that root too.
CLAUSES_PER_KEPT_ROOT = 100
FEWEST_KEPT_ROOTS = 5
SMALL_FORMULA = 600  # clauses that earn nothing

SIZE_BITS = 8
BUSY = 1 << 20


@cython.final
@cython.cclass
@cython.infer_types(True)
class Reducer:
    """Keeps the clause database small."""

    state: SearchState
    due: cython.longlong  # in conflicts
    generosity: cython.int  # multiplies the period and the ceiling
    count: cython.longlong
    forgotten: cython.longlong
    _root: cython.longlong
    _irredundant: cython.longlong
    _swept: cython.int  # the number of facts at the last sweep
    _ranking: Ranking
    _rest: IntVector

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.due = SHORTEST_PERIOD
        self.generosity = 1
        self.count = self.forgotten = self._root = self._irredundant = self._swept = 0
        self._ranking = Ranking()
        self._rest = IntVector()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_new_facts(self) -> cython.bint:
        return self.state.fixed > self._swept

    @cython.cfunc
    def reduce(self, keep_reasons: cython.bint) -> None:
        """A reason that is forgotten lasts until the search backtracks."""
        state = self.state
        self.count += 1
        while self._root * self._root < state.conflicts:
            self._root += 1
        idle = self._rank_candidates()
        period = min(self._irredundant // CLAUSES_PER_CONFLICT + FEWEST_ROOTS * self._root, MOST_ROOTS * self._root)
        ceiling = max((self._irredundant - SMALL_FORMULA) // CLAUSES_PER_KEPT_ROOT, FEWEST_KEPT_ROOTS) * self._root
        forgotten = max(idle * FORGOTTEN_PERCENT // 100, self._ranking.entries.size - self.generosity * ceiling)
        for rank in range(forgotten):
            state.arena.mark(self._ranking.item(rank), GARBAGE)
        self.forgotten += forgotten
        for position in range(state.fixed, state.trail.size if keep_reasons else 0):
            reason = state.reasons.data[state.trail.data[position] >> 1]
            if reason >= 0 and state.arena.has(reason, REDUNDANT):
                state.arena.unmark(reason, GARBAGE)
        if state.level == 0 and self.has_new_facts():
            self.sweep()
        state.collect()
        self.due = state.conflicts + self.generosity * max(SHORTEST_PERIOD, period)

    @cython.cfunc
    def _rank_candidates(self) -> cython.int:
        """List the clauses that may go, worst first, and start a new period for all. Returns how many were idle."""
        arena = self.state.arena
        self._ranking.entries.size = self._irredundant = 0
        idle = 0
        clause = 0
        while clause < arena.words.size:
            if not arena.has(clause, REDUNDANT | GARBAGE):
                self._irredundant += 1
            elif not arena.has(clause, GARBAGE) and arena.size(clause) > 2:
                glue = arena.glue(clause)
                worth = ((MAXIMUM_GLUE - glue) << SIZE_BITS) + max((1 << SIZE_BITS) - arena.size(clause), 0)
                if glue <= CORE_GLUE or arena.has(clause, USED | USED_BEFORE if glue <= MIDDLE_GLUE else USED):
                    worth += BUSY
                else:
                    idle += 1
                self._ranking.add(worth, clause)
                arena.unmark(clause, USED_BEFORE)
                if arena.has(clause, USED):
                    arena.unmark(clause, USED)
                    arena.mark(clause, USED_BEFORE)
            clause = arena.end(clause)
        self._ranking.sort()
        return idle

    def occurrences(self) -> list[int]:
        """Return for each variable the number of learnt clauses that hold it."""
        arena, counts = self.state.arena, IntVector([0] * self.state.atoms.size)
        clause = 0
        while clause < arena.words.size:
            if arena.has(clause, REDUNDANT) and not arena.has(clause, GARBAGE):
                for index in range(arena.size(clause)):
                    counts.data[arena.literal(clause, index) >> 1] += 1
            clause = arena.end(clause)
        return list(counts.items())

    def tidy(self) -> None:
        self.sweep()
        self.state.collect()

    @cython.ccall
    def sweep(self) -> None:
        """At level 0, all propagated: discard satisfied clauses and strip false literals. A collection must follow."""
        state = self.state
        arena = state.arena
        self._swept = state.fixed
        end = arena.words.size
        clause = 0
        while clause < end:
            if not arena.has(clause, GARBAGE):
                highest = -1
                lowest = 1
                for offset in range(clause + HEADER, arena.end(clause)):
                    value = state.values.data[arena.words.data[offset]]
                    highest = max(highest, value)
                    lowest = min(lowest, value)
                if highest <= 0 and lowest < 0:
                    proof = state.strip(clause, -1, self._rest)
                    arena.add(self._rest, proof, arena.words.data[clause + FLAGS] & ~TRIED)
                if highest > 0 or lowest < 0:
                    arena.mark(clause, GARBAGE)
            clause = arena.end(clause)
