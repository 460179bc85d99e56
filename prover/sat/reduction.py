"""Forgetting learnt clauses, and tidying up after new facts.

Clauses fall into three tiers by glue (Audemard and Simon, 2009). The first is kept for ever, the second while it has
been used in one of the last two periods, the third if it was used in the last. Of the others the worst part goes.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.analysis import CORE_GLUE
from prover.sat.arena import FLAGS, GARBAGE, HEADER, REDUNDANT, TRIED, USED, USED_BEFORE
from prover.sat.core import Core
from prover.sat.tools import Ranking

MIDDLE_GLUE = 6
FIRST_PERIOD = 300  # conflicts
PERIOD_FACTOR = 25  # times the square root of the conflicts so far
FORGOTTEN_PERCENT = 75
SIZE_BITS = 16


@cython.final
@cython.cclass
@cython.infer_types(True)
class Reducer:
    """Keeps the clause database small."""

    core: Core
    due: cython.longlong  # in conflicts
    count: cython.longlong
    forgotten: cython.longlong
    _root: cython.longlong
    _swept: cython.int  # the number of facts at the last sweep
    _ranking: Ranking
    _rest: IntVector

    def __init__(self, core: Core) -> None:
        self.core = core
        self.due = FIRST_PERIOD
        self.count = self.forgotten = self._root = self._swept = 0
        self._ranking = Ranking()
        self._rest = IntVector()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_new_facts(self) -> cython.bint:
        return self.core.fixed > self._swept

    @cython.cfunc
    def reduce(self) -> None:
        core = self.core
        self.count += 1
        self._rank_candidates()
        forgotten = self._ranking.entries.size * FORGOTTEN_PERCENT // 100
        for rank in range(forgotten):
            core.arena.mark(self._ranking.item(rank), GARBAGE)
        self.forgotten += forgotten
        if core.level == 0 and self.has_new_facts():
            self.sweep()
        core.collect()
        while self._root * self._root < core.conflicts:
            self._root += 1
        self.due = core.conflicts + max(FIRST_PERIOD, PERIOD_FACTOR * self._root)

    @cython.cfunc
    def _rank_candidates(self) -> None:
        """List the clauses that may go, worst first, and start a new period for all."""
        arena = self.core.arena
        self._ranking.entries.size = 0
        clause = 0
        while clause < arena.words.size:
            if arena.has(clause, REDUNDANT) and not arena.has(clause, GARBAGE):
                glue = arena.glue(clause)
                size = arena.size(clause)
                if arena.has(clause, USED):
                    arena.unmark(clause, USED)
                    arena.mark(clause, USED_BEFORE)
                elif glue <= MIDDLE_GLUE and arena.has(clause, USED_BEFORE):
                    arena.unmark(clause, USED_BEFORE)
                elif glue > CORE_GLUE and size > 2:
                    badness = glue << SIZE_BITS | min(size, (1 << SIZE_BITS) - 1)
                    self._ranking.add((1 << 30) - badness, clause)
            clause = arena.end(clause)
        self._ranking.sort()

    def tidy(self) -> None:
        self.sweep()
        self.core.collect()

    @cython.ccall
    def sweep(self) -> None:
        """At level 0, all propagated: discard satisfied clauses and strip false literals. A collection must follow."""
        core = self.core
        arena = core.arena
        self._swept = core.fixed
        end = arena.words.size
        clause = 0
        while clause < end:
            if not arena.has(clause, GARBAGE):
                highest = -1
                lowest = 1
                for offset in range(clause + HEADER, arena.end(clause)):
                    value = core.values.data[arena.words.data[offset]]
                    highest = max(highest, value)
                    lowest = min(lowest, value)
                if highest <= 0 and lowest < 0:
                    proof = core.strip(clause, -1, self._rest)
                    arena.add(self._rest, proof, arena.words.data[clause + FLAGS] & ~TRIED)
                if highest > 0 or lowest < 0:
                    arena.mark(clause, GARBAGE)
            clause = arena.end(clause)
