"""Sorting without Python objects."""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector, LongVector

LOW_BITS = 2**31 - 1
SHORT_LIST = 40


@cython.final
@cython.cclass
@cython.infer_types(True)
class Ranking:
    """A list of items to be sorted by key, stably. Items and keys are non-negative and below 2^31."""

    entries: LongVector  # the key in the high half, the item in the low half
    _spare: LongVector
    _counts: IntVector

    def __init__(self) -> None:
        self.entries = LongVector()
        self._spare = LongVector()
        self._counts = IntVector([0] * 256)

    @cython.cfunc
    @cython.inline
    def add(self, key: cython.longlong, item: cython.int) -> None:
        self.entries.push(key << 32 | item)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def item(self, rank: cython.Py_ssize_t) -> cython.int:
        return self.entries.data[rank] & LOW_BITS

    @cython.cfunc
    def sort(self) -> None:
        """Smallest key first."""
        if self.entries.size <= SHORT_LIST:
            self._insertion_sort()
            return
        entries = self.entries.data
        varying: cython.longlong = 0
        for rank in range(self.entries.size):
            varying |= entries[rank] ^ entries[0]
        for shift in range(32, 64, 8):
            if varying >> shift & 255:
                self._distribute(shift)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _insertion_sort(self) -> None:
        entries = self.entries.data
        for rank in range(1, self.entries.size):
            entry = entries[rank]
            hole = rank
            while hole and entries[hole - 1] >> 32 > entry >> 32:
                entries[hole] = entries[hole - 1]
                hole -= 1
            entries[hole] = entry

    @cython.cfunc
    def _distribute(self, shift: cython.int) -> None:
        """One pass of radix sort."""
        size = self.entries.size
        self._spare.reserve(size)
        self._spare.size = size
        source = self.entries.data
        target = self._spare.data
        counts = self._counts.data
        for digit in range(256):
            counts[digit] = 0
        for rank in range(size):
            counts[source[rank] >> shift & 255] += 1
        total = 0
        for digit in range(256):
            count = counts[digit]
            counts[digit] = total
            total += count
        for rank in range(size):
            digit = source[rank] >> shift & 255
            target[counts[digit]] = source[rank]
            counts[digit] += 1
        self.entries, self._spare = self._spare, self.entries
