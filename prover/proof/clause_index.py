"""Finds the number under which a clause has been written, whatever the order of its literals.

A search explains the same things again and again, and each is worth deriving once.
"""

from __future__ import annotations

import cython

from prover.native.hashing import HASH_MASK, mix
from prover.native.index import Index
from prover.native.vectors import IntVector

# The fields of an entry. Its literals follow.
NUMBER = 0
SIZE = 1
ENTRY_HEADER = 2

MOST_WORDS = 1 << 21  # then the index starts afresh, or it would grow with the proof


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _slot(literal: cython.int) -> cython.int:
    return 2 * abs(literal) + (literal < 0)


@cython.final
@cython.cclass
class LiteralSet:
    """Term literals without repeats, in the order of their first appearance."""

    items: IntVector
    code: cython.int  # a hash code that ignores the order
    _stamps: IntVector  # two for each term
    _stamp: cython.int

    def __init__(self) -> None:
        self.items = IntVector()
        self._stamps = IntVector()
        self._stamp = 0
        self.clear()

    @cython.cfunc
    @cython.exceptval(check=False)
    def clear(self) -> None:
        self.items.size = self.code = 0
        self._stamp += 1

    @cython.cfunc
    def add(self, literal: cython.int) -> None:
        slot: cython.int = _slot(literal)
        if slot >= self._stamps.size:
            self._stamps.resize(slot + 2, 0)
        if self._stamps.data[slot] != self._stamp:
            self._stamps.data[slot] = self._stamp
            self.items.push(literal)
            self.code = (self.code + mix(mix(0, slot), slot)) & HASH_MASK

    @cython.cfunc
    def fill(self, literals: tuple[int, ...]) -> None:
        self.clear()
        for literal in literals:
            self.add(literal)

    @cython.cfunc
    @cython.exceptval(check=False)
    def equals(self, others: IntVector, start: cython.Py_ssize_t, size: cython.Py_ssize_t) -> cython.bint:
        """Whether it holds just these literals, among which there is no repeat."""
        position: cython.Py_ssize_t
        if size != self.items.size:
            return False
        for position in range(start, start + size):
            slot: cython.int = _slot(others.data[position])
            if slot >= self._stamps.size or self._stamps.data[slot] != self._stamp:
                return False
        return True


@cython.final
@cython.cclass
class ClauseIndex:
    _index: Index
    _entries: IntVector

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._index = Index()
        self._entries = IntVector([0])  # so that no entry is at 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def number(self, clause: LiteralSet) -> cython.int:
        """The latest number of a clause, or 0."""
        return self._entries.data[self._find(clause) + NUMBER]

    @cython.cfunc
    def enter(self, clause: LiteralSet, number: cython.int) -> None:
        position: cython.Py_ssize_t
        entry: cython.int = self._find(clause)
        if entry:
            self._entries.data[entry + NUMBER] = number
            return
        if self._entries.size > MOST_WORDS:
            self.clear()
        self._index.add(clause.code, self._entries.size)
        self._entries.push(number)
        self._entries.push(clause.items.size)
        for position in range(clause.items.size):
            self._entries.push(clause.items.data[position])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find(self, clause: LiteralSet) -> cython.int:
        slot: cython.Py_ssize_t = self._index.first(clause.code)
        entry: cython.int = self._index.slots.data[slot + 1]
        while entry and not clause.equals(self._entries, entry + ENTRY_HEADER, self._entries.data[entry + SIZE]):
            slot = self._index.onward(clause.code, slot + 2)
            entry = self._index.slots.data[slot + 1]
        return entry
