"""Unit propagation with two watched literals, and the collection of discarded clauses.

A clause is watched by its first two literals. Once the trail is propagated, a watched literal is false only if the
clause is satisfied, or if the clause arrived in mid-search and is watched by a free literal too. No conflict is missed.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Bytes, Ints, Longs
from prover.sat.state.arena import BLOCKER_BITS, END, FLAGS, GARBAGE, HEADER, LIST_WORDS, NO_CLAUSE, SEARCH, SIZE
from prover.sat.state.trail import Trail

TICKS_PER_CHECK = 50000


@cython.cclass
@cython.infer_types(True)
class Propagator(Trail):
    """The layer of the search that finds what the clauses imply."""

    propagations: cython.longlong
    ticks: cython.longlong  # roughly the cache lines touched: a clock that is the same on every machine
    _next_check: cython.longlong

    def __init__(self) -> None:
        Trail.__init__(self)
        self.propagations = self.ticks = self._next_check = 0

    @cython.cfunc
    @cython.inline
    def spend(self, ticks: cython.longlong) -> None:
        """Count work, and look at the budget now and then."""
        self.ticks += ticks
        if self.ticks >= self._next_check:
            self.check_budget()

    @cython.cfunc
    def check_budget(self) -> None:
        self._next_check = self.ticks + TICKS_PER_CHECK
        self.budget.check()

    @cython.cfunc
    def propagate(self) -> cython.int:
        """Assign literals until none is implied. Returns a clause that has become false, or NO_CLAUSE."""
        values: Bytes = self.values.data
        words: Ints = self.arena.words.data
        pool: Longs = self.watches.pool.data
        conflict = NO_CLAUSE
        ticks = 0
        head = self.propagated
        while head < self.trail.size and conflict == NO_CLAUSE:
            false: cython.Py_ssize_t = self.trail.data[head] ^ 1
            head += 1
            read: cython.Py_ssize_t = self.watches.start(false)
            end: cython.Py_ssize_t = self.watches.end(false)
            write = read
            ticks += 1 + ((end - read) >> 3)
            while read < end:
                watch = pool[read]
                pool[write] = watch
                read += 1
                write += 1
                blocker = watch & BLOCKER_BITS
                if values[blocker] > 0:
                    continue
                clause = watch >> 32
                if clause < 0:
                    if values[blocker] < 0:
                        conflict = ~clause
                        break
                    self.assign(blocker, ~clause)
                    continue

                ticks += 1
                first = clause + HEADER
                other: cython.Py_ssize_t = words[first] ^ words[first + 1] ^ false
                if values[other] > 0:
                    pool[write - 1] = clause << 32 | other
                    continue

                # Going round from where the last search ended keeps long clauses linear (Gent, 2013).
                middle = first + words[clause + SEARCH]
                stop = first + words[clause + SIZE]
                found = middle
                while found < stop and values[words[found]] < 0:
                    found += 1
                if found == stop:
                    found = first + 2
                    while found < middle and values[words[found]] < 0:
                        found += 1
                    if found == middle:
                        if values[other] < 0:
                            conflict = clause
                            break
                        self.assign(other, clause)
                        continue

                words[clause + SEARCH] = found - first
                replacement = words[found]
                if values[replacement] > 0:
                    pool[write - 1] = clause << 32 | replacement
                    continue
                words[first] = other
                words[first + 1] = replacement
                words[found] = false
                write -= 1
                self.watches.push(replacement, clause << 32 | other)
                pool = self.watches.pool.data

            if write < read:
                for rest in range(read, end):
                    pool[write] = pool[rest]
                    write += 1
                self.watches.lists.data[LIST_WORDS * false + END] = write
        self.propagations += head - self.propagated
        self.propagated = head
        self.ticks += ticks
        return conflict

    @cython.cfunc
    def collect(self) -> None:
        """Slide the clauses that are live, or still reasons, to the arena's front, and watch the live ones anew."""
        words = self.arena.words.data
        reasons = self.reasons.data
        for position in range(self.trail.size):
            variable = self.trail.data[position] >> 1
            if reasons[variable] >= 0:
                words[reasons[variable] + SEARCH] = ~variable  # so that the clause can say where it has gone
        write = 0
        clause = 0
        while clause < self.arena.words.size:
            end = self.arena.end(clause)
            is_reason: cython.bint = words[clause + SEARCH] < 0
            if is_reason:
                reasons[~words[clause + SEARCH]] = write
                words[clause + SEARCH] = 2
            if is_reason or not words[clause + FLAGS] & GARBAGE:
                for offset in range(clause, end):
                    words[write] = words[offset]
                    write += 1
            clause = end
        self.arena.words.size = write
        self.arena.collections += 1
        self.watches.rebuild(self.arena)
