"""The log of a search's inferences: integers in a buffer that spills to disk, a chunk at a time.

A record is a header of `HEADER` integers, the clause's search literals, and a tail. The tail of a resolution is its
hints, and that of a lemma its evidence, each item in two halves. A record never straddles two chunks, and refers only
to earlier ones. All that stays in memory is the open chunk and one offset for each record.
"""

from __future__ import annotations

import os
from io import BufferedRandom

import cython

from prover.native.pointers import Ints
from prover.native.vectors import IntVector, LongVector
from prover.output_files import scratch_file
from prover.proof.steps import Justifier, Step

SOURCE = 0  # in the header: RESOLVED, or the place of the lemma's justifier
LENGTH = 1  # the number of literals
TAIL = 2  # the number of integers after them
HEADER = 3

RESOLVED = -1
CHUNK = 1 << 20  # integers
HALF = 1 << 32
BIAS = 1 << 31  # makes the low half of an item of evidence fit a signed integer


@cython.final
@cython.cclass
class Recorder:
    """Clause ids count from 1. A recorder that is not enabled hands out the same ids, and keeps nothing."""

    enabled: cython.bint
    count: cython.int
    chunk: cython.Py_ssize_t  # how many integers it holds before it spills
    window: IntVector  # the chunk of the record that was last located
    _open: IntVector
    _offsets: IntVector  # by id: where the record begins in its chunk
    _firsts: IntVector  # by chunk, the open one included: the id of its first record
    _places: LongVector  # by chunk, likewise: where it begins in the file, in integers
    _loaded: IntVector
    _loaded_chunk: cython.int
    _file: BufferedRandom | None
    _justifiers: list[Justifier]
    _sources: dict[int, int]
    _latest: Justifier | None
    _latest_source: cython.int

    def __init__(self, enabled: bool = True) -> None:
        self._file = None
        self.enabled = enabled
        self.count = 0
        self.chunk = CHUNK
        self.window = self._open = IntVector()
        self._offsets = IntVector([0])
        self._firsts = IntVector([1])
        self._places = LongVector([0])
        self._loaded = IntVector()
        self._loaded_chunk = -1
        self._justifiers = []
        self._sources = {}
        self._latest = None
        self._latest_source = 0

    def __del__(self) -> None:
        if self._file is not None:
            self._file.close()

    def detach(self) -> None:
        """In a forked process: leave the file to the parent. The records in it can no longer be read here."""
        if self._file is not None:
            self._file.raw.close()  # closing the buffer would move the position, which both processes share
            self._file = None

    def volume(self) -> int:
        """The number of integers in all the records."""
        return self._places.data[self._places.size - 1] + self._open.size

    @cython.ccall
    def lemma(self, literals: IntVector, justifier: Justifier, evidence: LongVector) -> cython.int:
        """A clause that the justifier will prove from the evidence, should it be needed."""
        position: cython.Py_ssize_t
        if self.enabled:
            if justifier is not self._latest:
                self._meet(justifier)
            tail: cython.Py_ssize_t = self._begin(self._latest_source, literals, 2 * evidence.size)
            items: Ints = self._open.data
            for position in range(evidence.size):
                items[tail + 2 * position] = evidence.data[position] >> 32
                items[tail + 2 * position + 1] = (evidence.data[position] & (HALF - 1)) - BIAS
        self.count += 1
        return self.count

    @cython.ccall
    def resolve(self, literals: IntVector, hints: IntVector) -> cython.int:
        """A clause that follows by unit propagation over earlier ones, in this order."""
        position: cython.Py_ssize_t
        if self.enabled:
            tail: cython.Py_ssize_t = self._begin(RESOLVED, literals, hints.size)
            items: Ints = self._open.data
            given: Ints = hints.data
            for position in range(hints.size):
                items[tail + position] = given[position]
        self.count += 1
        return self.count

    @cython.ccall
    def locate(self, clause: cython.int) -> cython.Py_ssize_t:
        """Where a record begins in `window`. This is cheap for ids that come in order, up or down."""
        if not self.enabled or not 0 < clause <= self.count:
            raise ValueError(f"clause {clause} has not been recorded")
        firsts: Ints = self._firsts.data
        chunk: cython.int = self._loaded_chunk
        if clause >= firsts[self._firsts.size - 1]:
            self.window = self._open
            return self._offsets.data[clause]
        if chunk < 0 or not firsts[chunk] <= clause < firsts[chunk + 1]:
            chunk = 0
            while firsts[chunk + 1] <= clause:
                chunk += 1
            self._load(chunk)
        self.window = self._loaded
        return self._offsets.data[clause]

    @cython.ccall
    def literals(self, clause: cython.int) -> list[int]:
        start: cython.Py_ssize_t = self.locate(clause)
        items: Ints = self.window.data
        return [items[start + HEADER + position] for position in range(items[start + LENGTH])]

    @cython.ccall
    def justification(self, clause: cython.int) -> Step | None:
        """The step that proves a lemma, or None if the clause is a resolvent."""
        position: cython.Py_ssize_t
        start: cython.Py_ssize_t = self.locate(clause)
        items: Ints = self.window.data
        if items[start + SOURCE] == RESOLVED:
            return None
        justifier: Justifier = self._justifiers[items[start + SOURCE]]
        tail: cython.Py_ssize_t = start + HEADER + items[start + LENGTH]
        evidence: list[int] = []
        for position in range(tail, tail + items[start + TAIL], 2):
            high: cython.longlong = items[position]
            evidence.append(high * HALF + (items[position + 1] + BIAS))
        return justifier.justify(self.literals(clause), evidence)

    @cython.cfunc
    def _meet(self, justifier: Justifier) -> None:
        self._latest = justifier
        self._latest_source = self._sources.setdefault(id(justifier), len(self._justifiers))
        if self._latest_source == len(self._justifiers):
            self._justifiers.append(justifier)

    @cython.cfunc
    def _begin(self, source: cython.int, literals: IntVector, tail: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Append a record but for its tail, and tell where that goes."""
        position: cython.Py_ssize_t
        if self._open.size >= self.chunk:
            self._spill()
        start: cython.Py_ssize_t = self._open.size
        end: cython.Py_ssize_t = start + HEADER + literals.size + tail
        if end > self._open.capacity:
            self._open.reserve(end)
        self._open.size = end
        self._offsets.push(start)
        items: Ints = self._open.data
        given: Ints = literals.data
        items[start + SOURCE] = source
        items[start + LENGTH] = literals.size
        items[start + TAIL] = tail
        for position in range(literals.size):
            items[start + HEADER + position] = given[position]
        return end - tail

    def _spill(self) -> None:
        if self._file is None:
            self._file = scratch_file()
        place = self._places.data[self._places.size - 1]
        self._file.seek(place * self._open.storage.itemsize)
        self._file.write(memoryview(self._open.storage)[: self._open.size])
        self._file.flush()
        self._places.push(place + self._open.size)
        self._firsts.push(self.count + 1)
        self._open.size = 0

    def _load(self, chunk: int) -> None:
        assert self._file is not None
        width = self._loaded.storage.itemsize
        size = self._places.data[chunk + 1] - self._places.data[chunk]
        self._loaded_chunk = -1
        self._loaded.reserve(size)
        view, offset = memoryview(self._loaded.storage)[:size], self._places.data[chunk] * width
        if hasattr(os, "preadv"):  # which leaves alone the position, at which a parent process may be writing
            count = os.preadv(self._file.fileno(), [view], offset)
        else:
            self._file.seek(offset)
            count = self._file.readinto(view)
        if count != size * width:
            raise OSError("the temporary file of the proof is cut short")
        self._loaded_chunk = chunk
