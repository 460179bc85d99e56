"""Growable vectors of machine numbers, with one behaviour in both builds.

The items are `data[0]` to `data[size - 1]`. Setting `size` lower truncates. Growing may move the items, so a copy of
`data` in a local variable is void after `push`, `reserve` or `resize`. The memory is an `array`, so an item that does
not fit raises in the interpreted build where it would silently wrap in the compiled one.

C has no generics, hence one class for each item type.
"""

from __future__ import annotations

from array import array

import cython

from prover.native.pointers import Bytes, Doubles, Ints, Longs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any


@cython.cclass
class Vector:
    """The storage that all item types share."""

    size: cython.Py_ssize_t
    capacity: cython.Py_ssize_t
    storage: array[Any]

    def __init__(self, code: str, items: Iterable[Any]) -> None:
        self.storage = array(code, items)
        self.size = self.capacity = len(self.storage)
        self._point(self.storage.buffer_info()[0])

    @cython.cfunc
    def _point(self, address: cython.size_t) -> None:
        """Make `data` refer to the storage, which begins at this address."""
        raise NotImplementedError

    @cython.ccall
    def reserve(self, capacity: cython.Py_ssize_t) -> None:
        """Make room for so many items in all."""
        if capacity > self.capacity:
            capacity = max(capacity, self.capacity + self.capacity // 2 + 16)
            self.storage.frombytes(bytes((capacity - self.capacity) * self.storage.itemsize))
            self.capacity = capacity
            self._point(self.storage.buffer_info()[0])

    def __len__(self) -> int:
        return self.size

    def items(self) -> array[Any]:
        """A copy of the items, for code that is not compiled."""
        return self.storage[: self.size]


@cython.final
@cython.cclass
class IntVector(Vector):
    """32-bit integers."""

    data: Ints

    def __init__(self, items: Iterable[int] = ()) -> None:
        Vector.__init__(self, "i", items)

    @cython.cfunc
    def _point(self, address: cython.size_t) -> None:
        self.data = cython.cast(Ints, address) if cython.compiled else self.storage

    @cython.cfunc
    @cython.inline
    def push(self, item: cython.int) -> None:
        if self.size == self.capacity:
            self.reserve(self.size + 1)
        self.data[self.size] = item
        self.size += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def pop(self) -> cython.int:
        self.size -= 1
        return self.data[self.size]

    @cython.ccall
    def resize(self, size: cython.Py_ssize_t, filler: cython.int) -> None:
        """Truncate, or grow by copies of the filler."""
        self.reserve(size)
        while self.size < size:
            self.push(filler)
        self.size = size


@cython.final
@cython.cclass
class LongVector(Vector):
    """64-bit integers."""

    data: Longs

    def __init__(self, items: Iterable[int] = ()) -> None:
        Vector.__init__(self, "q", items)

    @cython.cfunc
    def _point(self, address: cython.size_t) -> None:
        self.data = cython.cast(Longs, address) if cython.compiled else self.storage

    @cython.cfunc
    @cython.inline
    def push(self, item: cython.longlong) -> None:
        if self.size == self.capacity:
            self.reserve(self.size + 1)
        self.data[self.size] = item
        self.size += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def pop(self) -> cython.longlong:
        self.size -= 1
        return self.data[self.size]

    @cython.ccall
    def resize(self, size: cython.Py_ssize_t, filler: cython.longlong) -> None:
        """Truncate, or grow by copies of the filler."""
        self.reserve(size)
        while self.size < size:
            self.push(filler)
        self.size = size


@cython.final
@cython.cclass
class ByteVector(Vector):
    """8-bit signed integers."""

    data: Bytes

    def __init__(self, items: Iterable[int] = ()) -> None:
        Vector.__init__(self, "b", items)

    @cython.cfunc
    def _point(self, address: cython.size_t) -> None:
        self.data = cython.cast(Bytes, address) if cython.compiled else self.storage

    @cython.cfunc
    @cython.inline
    def push(self, item: cython.schar) -> None:
        if self.size == self.capacity:
            self.reserve(self.size + 1)
        self.data[self.size] = item
        self.size += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def pop(self) -> cython.schar:
        self.size -= 1
        return self.data[self.size]

    @cython.ccall
    def resize(self, size: cython.Py_ssize_t, filler: cython.schar) -> None:
        """Truncate, or grow by copies of the filler."""
        self.reserve(size)
        while self.size < size:
            self.push(filler)
        self.size = size


@cython.final
@cython.cclass
class DoubleVector(Vector):
    """Floating-point numbers, for heuristics only."""

    data: Doubles

    def __init__(self, items: Iterable[float] = ()) -> None:
        Vector.__init__(self, "d", items)

    @cython.cfunc
    def _point(self, address: cython.size_t) -> None:
        self.data = cython.cast(Doubles, address) if cython.compiled else self.storage

    @cython.cfunc
    @cython.inline
    def push(self, item: cython.double) -> None:
        if self.size == self.capacity:
            self.reserve(self.size + 1)
        self.data[self.size] = item
        self.size += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def pop(self) -> cython.double:
        self.size -= 1
        return self.data[self.size]

    @cython.ccall
    def resize(self, size: cython.Py_ssize_t, filler: cython.double) -> None:
        """Truncate, or grow by copies of the filler."""
        self.reserve(size)
        while self.size < size:
            self.push(filler)
        self.size = size
