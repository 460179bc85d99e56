"""A hash table from a code to the numbers of the items that have it, by open addressing. Its user compares the items.

A dictionary would need a key object for each item, and take more memory than a term or a clause itself.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector

FIRST_SLOTS = 256


@cython.final
@cython.cclass
class Index:
    """A slot is a code and a number, which is 0 while the slot is empty. At most half are taken."""

    slots: IntVector
    _count: cython.Py_ssize_t

    def __init__(self) -> None:
        self.slots = IntVector([0] * (2 * FIRST_SLOTS))
        self._count = 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def first(self, code: cython.int) -> cython.Py_ssize_t:
        """The first slot for a code: one that has this code, or the empty one at which the candidates end."""
        return self.onward(code, 2 * code)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def onward(self, code: cython.int, slot: cython.Py_ssize_t) -> cython.Py_ssize_t:
        slot &= self.slots.size - 1
        while self.slots.data[slot + 1] and self.slots.data[slot] != code:
            slot = (slot + 2) & (self.slots.size - 1)
        return slot

    @cython.cfunc
    def add(self, code: cython.int, number: cython.int) -> None:
        if 4 * self._count >= self.slots.size:
            self._grow()
        self._store(code, number)
        self._count += 1

    @cython.cfunc
    def _grow(self) -> None:
        """The table is replaced last, since a session outlives a lack of memory or an interrupt."""
        slot: cython.Py_ssize_t
        larger: Index = Index()
        larger.slots.resize(2 * self.slots.size, 0)
        for slot in range(0, self.slots.size, 2):
            if self.slots.data[slot + 1]:
                larger._store(self.slots.data[slot], self.slots.data[slot + 1])
        self.slots = larger.slots

    @cython.cfunc
    @cython.exceptval(check=False)
    def _store(self, code: cython.int, number: cython.int) -> None:
        slot: cython.Py_ssize_t = self.first(code)
        while self.slots.data[slot + 1]:
            slot = self.onward(code, slot + 2)
        self.slots.data[slot] = code
        self.slots.data[slot + 1] = number
