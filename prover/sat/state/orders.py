"""Two orders on the variables, each of which puts those of recent conflicts first."""

from __future__ import annotations

import cython

from prover.native.vectors import DoubleVector, IntVector

NO_VARIABLE = -1
ABSENT = -1
LARGEST_INCREMENT = 1e100
LAST_STAMP = 2**31 - 2


@cython.final
@cython.cclass
@cython.infer_types(True)
class Scores:
    """VSIDS: a binary heap by score. Instead of all scores decaying, the increment grows."""

    scores: DoubleVector
    heap: IntVector
    places: IntVector  # by variable: its index in the heap, or ABSENT
    increment: cython.double

    def __init__(self) -> None:
        self.scores = DoubleVector()
        self.heap = IntVector()
        self.places = IntVector()
        self.increment = 1.0

    @cython.cfunc
    def add_variable(self) -> None:
        self.scores.push(0.0)
        self.places.push(ABSENT)
        self.heap.reserve(self.places.size)
        self.insert(self.places.size - 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def insert(self, variable: cython.int) -> None:
        if self.places.data[variable] == ABSENT:
            self.heap.size += 1
            self.lift(variable, self.heap.size - 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def bump(self, variable: cython.int) -> None:
        self.scores.data[variable] += self.increment
        if self.places.data[variable] != ABSENT:
            self.lift(variable, self.places.data[variable])

    @cython.cfunc
    @cython.exceptval(check=False)
    def decay(self, factor: cython.double) -> None:
        self.increment /= factor
        if self.increment > LARGEST_INCREMENT:
            for variable in range(self.scores.size):
                self.scores.data[variable] /= LARGEST_INCREMENT
            self.increment /= LARGEST_INCREMENT

    @cython.cfunc
    @cython.exceptval(check=False)
    def lift(self, variable: cython.int, place: cython.Py_ssize_t) -> None:
        """Put a variable at this place in the heap, or above it as far as its score allows."""
        heap = self.heap.data
        places = self.places.data
        scores = self.scores.data
        score = scores[variable]
        while place:
            parent = heap[(place - 1) >> 1]
            if scores[parent] >= score:
                break
            heap[place] = parent
            places[parent] = place
            place = (place - 1) >> 1
        heap[place] = variable
        places[variable] = place

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove_best(self) -> None:
        heap = self.heap.data
        places = self.places.data
        scores = self.scores.data
        places[heap[0]] = ABSENT
        variable = self.heap.pop()
        size = self.heap.size
        if not size:
            return
        score = scores[variable]
        place: cython.Py_ssize_t = 0
        child: cython.Py_ssize_t = 1
        while child < size:
            if child + 1 < size:
                child += scores[heap[child + 1]] > scores[heap[child]]
            if scores[heap[child]] <= score:
                break
            heap[place] = heap[child]
            places[heap[child]] = place
            place = child
            child = 2 * place + 1
        heap[place] = variable
        places[variable] = place


@cython.final
@cython.cclass
@cython.infer_types(True)
class Queue:
    """VMTF: a doubly linked list, in which stamps grow toward the front. No variable ahead of the cursor is free."""

    behind: IntVector
    ahead: IntVector
    stamps: IntVector
    front: cython.int
    cursor: cython.int
    _clock: cython.int

    def __init__(self) -> None:
        self.behind = IntVector()
        self.ahead = IntVector()
        self.stamps = IntVector()
        self.front = self.cursor = NO_VARIABLE
        self._clock = 0

    @cython.cfunc
    def add_variable(self) -> None:
        self.behind.push(NO_VARIABLE)
        self.ahead.push(NO_VARIABLE)
        self.stamps.push(0)
        self._link(self.stamps.size - 1)
        self.cursor = self.front

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def release(self, variable: cython.int) -> None:
        """Note that a variable is free again."""
        if self.stamps.data[variable] > self.stamps.data[self.cursor]:
            self.cursor = variable

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_to_front(self, variable: cython.int) -> None:
        """If the variable is free, `release` must follow."""
        ahead = self.ahead.data[variable]
        behind = self.behind.data[variable]
        if ahead == NO_VARIABLE:
            return
        self.behind.data[ahead] = behind
        if behind != NO_VARIABLE:
            self.ahead.data[behind] = ahead
        self._link(variable)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _link(self, variable: cython.int) -> None:
        if self._clock == LAST_STAMP:
            self._restamp()
        self.behind.data[variable] = self.front
        self.ahead.data[variable] = NO_VARIABLE
        if self.front != NO_VARIABLE:
            self.ahead.data[self.front] = variable
        self.front = variable
        self._clock += 1
        self.stamps.data[variable] = self._clock

    @cython.cfunc
    @cython.exceptval(check=False)
    def _restamp(self) -> None:
        self._clock = self.stamps.size
        stamp = self._clock
        variable = self.front
        while variable != NO_VARIABLE:
            self.stamps.data[variable] = stamp
            stamp -= 1
            variable = self.behind.data[variable]
