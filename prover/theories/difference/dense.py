"""A graph that knows the distance between every two vertices, and so finds every implied edge.

A new edge from u to v shortens the way from i to j only if it shortens both that from i to v and that from u to j, so
an update touches the product of two short lists. Each change to a cell of the matrix is a record on a trail, linked to
the cell's record before it. The records undo the changes, and they also tell how any earlier distance came about.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Ints, Longs
from prover.native.vectors import ByteVector, IntVector, LongVector
from prover.theories.difference.edges import NONE, Edges, EdgeStack

UNREACHABLE = 1 << 60
MOST_RECORDS = 4_000_000

# A record is three integers of `_records`, and the cell's old distance in `_old_distances`.
CELL = 0
PREVIOUS = 1
POSITION = 2  # on the stack, of the edge that made the change
RECORD_SIZE = 3


@cython.final
@cython.cclass
class DenseGraph(EdgeStack):
    """The cell for the way from i to j is `i * _width + j`."""

    _width: cython.int
    _distances: LongVector  # by cell
    _latest: IntVector  # by cell: its newest record
    _heaviest_edge: IntVector  # by cell
    _thresholds: LongVector  # by cell: the weight of that edge
    _next_lighter: IntVector  # by edge, within its cell
    _records: IntVector
    _old_distances: LongVector
    _targets: IntVector
    _pending: IntVector

    def __init__(self, edges: Edges, values: ByteVector) -> None:
        EdgeStack.__init__(self, edges, values)
        vertex: cython.int
        width: cython.int = edges.vertex_count
        self._width = width
        self._distances = LongVector()
        self._distances.resize(width * width, UNREACHABLE)
        for vertex in range(width):
            self._distances.data[vertex * width + vertex] = 0
        self._latest = IntVector()
        self._latest.resize(width * width, NONE)
        self._heaviest_edge = IntVector()
        self._heaviest_edge.resize(width * width, NONE)
        self._thresholds = LongVector()
        self._thresholds.resize(width * width, -UNREACHABLE)
        self._next_lighter = IntVector()
        self._records = IntVector()
        self._old_distances = LongVector()
        self._targets = IntVector()
        self._targets.reserve(width)
        self._pending = IntVector()

    @cython.ccall
    def extend(self) -> cython.bint:
        edge: cython.int
        if self.edges.vertex_count > self._width:
            return False
        weights: Longs = self.edges.weights.data
        for edge in range(self._next_lighter.size, self.edges.sources.size):
            cell: cython.int = self._cell(edge)
            heavier: cython.int = NONE
            lighter: cython.int = self._heaviest_edge.data[cell]
            while lighter != NONE and weights[lighter] > weights[edge]:
                heavier, lighter = lighter, self._next_lighter.data[lighter]
            self._next_lighter.push(lighter)
            if heavier == NONE:
                self._heaviest_edge.data[cell] = edge
                self._thresholds.data[cell] = weights[edge]
            else:
                self._next_lighter.data[heavier] = edge
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _cell(self, edge: cython.int) -> cython.int:
        return self.edges.sources.data[edge] * self._width + self.edges.sources.data[edge ^ 1]

    @cython.ccall
    def add(self, edge: cython.int) -> cython.bint:
        weight: cython.longlong = self.edges.weights.data[edge]
        if self._distances.data[self._cell(edge ^ 1)] + weight < 0:
            self._trace(self._cell(edge ^ 1), -weight - 1)
            return False
        if weight < self._distances.data[self._cell(edge)]:
            self._shorten(self.edges.sources.data[edge], self.edges.sources.data[edge ^ 1], weight)
        self.active.push(edge)
        return True

    @cython.cfunc
    def _shorten(self, source: cython.int, target: cython.int, weight: cython.longlong) -> None:
        start: cython.int
        end: cython.int
        width: cython.int = self._width
        distances: Longs = self._distances.data
        targets: Ints = self._targets.data
        count: cython.int = 0
        for end in range(width):
            onward: cython.longlong = distances[target * width + end]
            targets[count] = end
            count += (onward != UNREACHABLE) & (weight + onward < distances[source * width + end])
        self._targets.size = count
        for start in range(width):
            before: cython.longlong = distances[start * width + source]
            if (before != UNREACHABLE) & (before + weight < distances[start * width + target]):
                self._shorten_row(start * width, target * width, before + weight)

    @cython.cfunc
    def _shorten_row(self, row: cython.int, via: cython.int, distance: cython.longlong) -> None:
        """Let a row take the ways of the row `via`, whose vertex lies at this distance."""
        index: cython.int
        count: cython.int = self._targets.size
        record: cython.int = self._old_distances.size
        if record + count > self._old_distances.capacity:
            self._old_distances.reserve(record + count)
            self._records.reserve(self._old_distances.capacity * RECORD_SIZE)
            self.overgrown = record > MOST_RECORDS
        distances: Longs = self._distances.data
        old_distances: Longs = self._old_distances.data
        records: Ints = self._records.data
        latest: Ints = self._latest.data
        targets: Ints = self._targets.data
        thresholds: Longs = self._thresholds.data
        position: cython.int = self.active.size
        first: cython.int = record
        # Whether a cell changes is hard to predict, so each gets a record and only the count depends on it.
        for index in range(count):
            cell: cython.int = row + targets[index]
            old: cython.longlong = distances[cell]
            new: cython.longlong = distance + distances[via + targets[index]]
            old_distances[record] = old
            records[record * RECORD_SIZE + CELL] = cell
            distances[cell] = min(old, new)
            record += new < old
        for index in range(first, record):
            cell = records[index * RECORD_SIZE + CELL]
            records[index * RECORD_SIZE + PREVIOUS] = latest[cell]
            records[index * RECORD_SIZE + POSITION] = position
            latest[cell] = index
            if distances[cell] <= thresholds[cell]:
                self._imply(self._heaviest_edge.data[cell], distances[cell])
        self._old_distances.size = record
        self.work += count

    @cython.cfunc
    @cython.inline
    def _imply(self, edge: cython.int, distance: cython.longlong) -> None:
        while edge != NONE and self.edges.weights.data[edge] >= distance:
            if self.values.data[self.edges.literals.data[edge]] == 0:
                self.implied.push(edge)
                self.implied.push(self.active.size + 1)
            edge = self._next_lighter.data[edge]

    @cython.ccall
    def truncate(self, time: cython.int) -> None:
        records: Ints = self._records.data
        latest: Ints = self._latest.data
        distances: Longs = self._distances.data
        old_distances: Longs = self._old_distances.data
        record: cython.int = self._old_distances.size
        while record > 0 and records[(record - 1) * RECORD_SIZE + POSITION] >= time:
            record -= 1
            cell: cython.int = records[record * RECORD_SIZE + CELL]
            distances[cell] = old_distances[record]
            latest[cell] = records[record * RECORD_SIZE + PREVIOUS]
        self._old_distances.size = record
        self.active.size = time

    @cython.ccall
    def find_path(self, edge: cython.int, time: cython.int) -> None:
        self._trace(self._cell(edge), self.edges.weights.data[edge])

    @cython.cfunc
    @cython.cdivision(True)
    def _trace(self, cell: cython.int, allowed: cython.longlong) -> None:
        """Find a path for a cell within the allowed weight, spending any slack on older edges.

        A record's edge splits the way in two. Each part takes its oldest record that the slack allows, so the two
        cannot meet: there would then be a still older way without the edge.
        """
        records: Ints = self._records.data
        width: cython.int = self._width
        slack: cython.longlong = allowed - self._distances.data[cell]
        time: cython.int = self.active.size
        pending: IntVector = self._pending  # for each split under way: the cell and the time of its second part
        self.path.size = 0
        while True:
            record: cython.int = self._latest.data[cell]
            if record == NONE:
                if pending.size == 0:
                    return
                time = pending.pop()
                cell = pending.pop()
                self.path.push(self.active.data[time])
                continue
            distance: cython.longlong = self._distances.data[cell]
            while records[record * RECORD_SIZE + POSITION] >= time:
                distance = self._old_distances.data[record]
                record = records[record * RECORD_SIZE + PREVIOUS]
            while self._old_distances.data[record] <= distance + slack:
                slack -= self._old_distances.data[record] - distance
                distance = self._old_distances.data[record]
                record = records[record * RECORD_SIZE + PREVIOUS]
            time = records[record * RECORD_SIZE + POSITION]
            edge: cython.int = self.active.data[time]
            pending.push(self.edges.sources.data[edge ^ 1] * width + cell % width)
            pending.push(time)
            cell += self.edges.sources.data[edge] - cell % width

    def potentials(self) -> list[int]:
        distances, width = self._distances.items(), self._width
        return [min(distances[row : row + width]) for row in range(0, width * width, width)]
