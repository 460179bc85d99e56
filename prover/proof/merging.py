"""Holds back lines of a long proof, so that the checker has fewer lines to read and fewer clauses to keep.

A line costs the checker as much as a dozen hints. So a resolvent with few uses is not written at once: each user takes
its hints in its place, if they propagate there too. It gets a line only when that fails. A clause of the problem waits
likewise for the first line that cites it.

Each clause has an entry in one vector: a header, its literals, and its hints if it is a resolvent that was held back.
A literal is stored as twice its term, plus one if it is negative.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Bytes, Ints
from prover.native.vectors import ByteVector, IntVector
from prover.proof.clause_index import LiteralSet
from prover.proof.clause_writer import AT_ONCE, DELETED, ClauseLines, ClauseWriter
from prover.proof.line_buffer import LineBuffer
from prover.proof.term_writer import TermWriter

# The header of an entry.
HOLDERS = 0  # the clause writer until it deletes the clause, and each unwritten line that cites it
SIZE = 1  # the number of literals
COUNT = 2  # the number of hints
WEIGHT = 3  # the most hints that it can add to a user; 0 once it is written
SPARE = 4  # how many more users may take its hints; negative if there has been one too many
ENTRY_HEADER = 5

HINTS_PER_LINE = 12
MOST_WEIGHT = 200  # which also bounds the depth of each recursion here
SEVERAL = -1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _term_literal(stored: cython.int) -> cython.int:
    return -(stored >> 1) if stored & 1 else stored >> 1


@cython.final
@cython.cclass
@cython.infer_types(True)
class MergingLines(ClauseLines):
    """Every hint must be a clause that was given to this object."""

    _entries: IntVector
    _places: IntVector  # by number: where its entry begins
    _false: ByteVector  # by literal
    _trail: IntVector  # the literals that are false
    _merged: IntVector  # the hints of the lines that are about to be written, as a stack
    _literals: IntVector
    _hints: IntVector

    def __init__(self, buffer: LineBuffer, terms: TermWriter) -> None:
        ClauseLines.__init__(self, buffer, terms)
        self._entries = IntVector([0] * ENTRY_HEADER)  # for all the numbers that have no entry
        self._places = IntVector()
        self._false = ByteVector()
        self._trail = IntVector()
        self._merged = IntVector()
        self._literals = IntVector()
        self._hints = IntVector()

    @cython.cfunc
    def open(self, rule: cython.int, number: cython.int, literals: IntVector) -> None:
        self._enter(number, literals, 0)
        ClauseLines.open(self, rule, number, literals)

    @cython.cfunc
    def assume(self, number: cython.int, literals: IntVector) -> None:
        self._enter(number, literals, 1)

    @cython.cfunc
    def resolve(self, number: cython.int, literals: IntVector, hints: IntVector, uses: cython.int) -> None:
        entries = self._entries
        entry = self._enter(number, literals, 0)
        weight: cython.longlong = 0
        for position in range(hints.size):
            cited = self._places.data[hints.data[position]]
            entries.push(hints.data[position])
            entries.data[cited + HOLDERS] += 1
            entries.data[cited + SPARE] -= 1
            weight += 1 + (entries.data[cited + WEIGHT] if entries.data[cited + COUNT] else 0)
        entries.data[entry + COUNT] = hints.size
        entries.data[entry + WEIGHT] = min(weight, MOST_WEIGHT)
        entries.data[entry + SPARE] = uses
        if weight > MOST_WEIGHT or (uses - 1) * (weight - 1) > HINTS_PER_LINE:
            self.require(number)
            entries.size -= hints.size

    @cython.cfunc
    def delete(self, number: cython.int) -> None:
        entry = self._places.data[number]
        self._entries.data[entry + HOLDERS] -= 1
        if self._entries.data[entry + HOLDERS]:
            return
        if self._entries.data[entry + WEIGHT]:
            self._let_go_of_hints(entry)
        else:
            ClauseLines.delete(self, number)

    @cython.cfunc
    def require(self, number: cython.int) -> None:
        entries, merged = self._entries, self._merged
        entry = self._places.data[number]
        if not entries.data[entry + WEIGHT]:
            return
        start = merged.size
        if entries.data[entry + COUNT]:
            self._merge_hints(entry)
        for position in range(start, merged.size):
            entries.data[self._places.data[merged.data[position]] + HOLDERS] += 1
        for position in range(start, merged.size):
            self.require(merged.data[position])
        self._write(number, start)
        self._let_go_of_hints(entry)
        entries.data[entry + WEIGHT] = entries.data[entry + COUNT] = 0
        while merged.size > start:
            self.delete(merged.pop())

    @cython.ccall
    def hand_over(self, writer: ClauseWriter, known: cython.int) -> IntVector:
        """Return the number, the expiry and the entry of each clause that is held, for `take_over` in another process.

        Only the terms below `known` mean the same there. So the clauses with others go, and their users get lines.
        """
        entries, state = self._entries, IntVector()
        for number in range(self._places.size):
            if writer.expiry.data[number] != DELETED and not self._is_known(number, known):
                if writer.expiry.data[number] == AT_ONCE:
                    raise ValueError("a recorded clause has a term that the search does not know")
                writer.release(number, writer.expiry.data[number])
        for number in range(self._places.size):
            entry = self._places.data[number]
            first = entry + ENTRY_HEADER + entries.data[entry + SIZE]
            if entries.data[entry + HOLDERS] and self._is_known(number, known):
                for position in range(first, first + entries.data[entry + COUNT]):
                    if not self._is_known(entries.data[position], known):
                        self.require(number)
                        break
        self.write_deletions()
        for number in range(self._places.size):
            entry = self._places.data[number]
            if entries.data[entry + HOLDERS]:
                state.push(number)
                state.push(writer.expiry.data[number])
                size = ENTRY_HEADER + entries.data[entry + SIZE] + entries.data[entry + COUNT]
                for position in range(entry, entry + size):
                    state.push(entries.data[position])
        return state

    @cython.ccall
    def take_over(self, writer: ClauseWriter, state: IntVector) -> None:
        clause = LiteralSet()
        start: cython.Py_ssize_t = 0
        while start < state.size:
            number = state.data[start]
            writer.expiry.data[number] = state.data[start + 1]
            start += 2
            end = start + ENTRY_HEADER + state.data[start + SIZE]
            clause.clear()
            self._literals.size = 0
            for position in range(start + ENTRY_HEADER, end):
                self._literals.push(_term_literal(state.data[position]))
                clause.add(_term_literal(state.data[position]))
            if writer.expiry.data[number] != DELETED:
                writer.index.enter(clause, number)
            entry = self._enter(number, self._literals, 0)
            for position in range(ENTRY_HEADER):
                self._entries.data[entry + position] = state.data[start + position]
            start = end + state.data[start + COUNT]
            for position in range(end, start):
                self._entries.push(state.data[position])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_known(self, number: cython.int, known: cython.int) -> cython.bint:
        entry = self._places.data[number]
        for position in range(entry + ENTRY_HEADER, entry + ENTRY_HEADER + self._entries.data[entry + SIZE]):
            if self._entries.data[position] >> 1 >= known:
                return False
        return True

    @cython.cfunc
    def _enter(self, number: cython.int, literals: IntVector, weight: cython.int) -> cython.int:
        entries = self._entries
        entry: cython.int = entries.size
        self._places.resize(number, 0)
        self._places.push(entry)
        entries.resize(entry + ENTRY_HEADER, 0)
        entries.data[entry + HOLDERS] = 1
        entries.data[entry + SIZE] = literals.size
        entries.data[entry + WEIGHT] = weight
        for position in range(literals.size):
            literal: cython.int = 2 * abs(literals.data[position]) + (literals.data[position] < 0)
            entries.push(literal)
            if (literal | 1) >= self._false.size:
                self._false.resize(2 * literal + 2, False)
        return entry

    @cython.cfunc
    def _let_go_of_hints(self, entry: cython.int) -> None:
        first = entry + ENTRY_HEADER + self._entries.data[entry + SIZE]
        for position in range(first, first + self._entries.data[entry + COUNT]):
            self.delete(self._entries.data[position])

    @cython.cfunc
    def _write(self, number: cython.int, start: cython.Py_ssize_t) -> None:
        """Write the line of a clause, whose hints are the merged ones from `start` on."""
        entries: Ints = self._entries.data
        entry = self._places.data[number]
        self._literals.size = self._hints.size = 0
        for position in range(entry + ENTRY_HEADER, entry + ENTRY_HEADER + entries[entry + SIZE]):
            self._literals.push(_term_literal(entries[position]))
        for place in range(start, self._merged.size):
            self._hints.push(self._merged.data[place])
        if self._hints.size:
            ClauseLines.resolve(self, number, self._literals, self._hints, 0)
        else:
            ClauseLines.assume(self, number, self._literals)

    @cython.cfunc
    def _merge_hints(self, entry: cython.int) -> None:
        """Replay a resolvent as the checker will, and push the hints that it needs."""
        entries: Ints = self._entries.data
        first = entry + ENTRY_HEADER + entries[entry + SIZE]
        for position in range(entry + ENTRY_HEADER, first):
            self._falsify(entries[position])
        for position in range(first, first + entries[entry + COUNT]):
            if self._follow(entries[position]):
                self._undo(0)
                return
        raise ValueError("the hints of a resolvent end in no conflict")

    @cython.cfunc
    def _follow(self, number: cython.int) -> cython.bint:
        """Propagate a clause if it is unit, by its own hints where they serve. Return whether there is a conflict.

        Those hints were ordered for a start from all its literals. Now one of them is to be found instead, and the
        hints that lead from that one to the conflict must fire in reverse. So they are tried forward, then backward.
        """
        entries: Ints = self._entries.data
        false: Bytes = self._false.data
        entry = self._places.data[number]
        unit = self._open_literal(entry)
        if unit == SEVERAL or (unit and false[unit ^ 1]):
            return False
        count = entries[entry + COUNT]
        if count and entries[entry + SPARE] >= 0:
            merged, assigned = self._merged.size, self._trail.size
            last = entry + ENTRY_HEADER + entries[entry + SIZE] + count - 1
            for offset in range(1 - count, count):
                if self._follow(entries[last - abs(offset)]):
                    return True
                if unit and false[unit ^ 1]:
                    return False
            self._merged.size = merged
            self._undo(assigned)
        self._merged.push(number)
        if unit:
            self._falsify(unit ^ 1)
        return not unit

    @cython.cfunc
    @cython.exceptval(check=False)
    def _open_literal(self, entry: cython.int) -> cython.int:
        """Return the one literal of a clause that is not false, or else 0 or SEVERAL."""
        entries: Ints = self._entries.data
        unit: cython.int = 0
        for position in range(entry + ENTRY_HEADER, entry + ENTRY_HEADER + entries[entry + SIZE]):
            if not self._false.data[entries[position]] and entries[position] != unit:
                if unit:
                    return SEVERAL
                unit = entries[position]
        return unit

    @cython.cfunc
    def _falsify(self, literal: cython.int) -> None:
        self._false.data[literal] = True
        self._trail.push(literal)

    @cython.cfunc
    def _undo(self, size: cython.Py_ssize_t) -> None:
        while self._trail.size > size:
            self._false.data[self._trail.pop()] = False
