"""Shortest paths over the active edges of a sparse graph.

The potentials satisfy every active edge, so its *reduced cost* `weight + potential[target] - potential[source]` is not
negative and Dijkstra's algorithm applies. The edge at position p of the stack is the arc `2 * p` out of its source and
the arc `2 * p + 1` out of its target, so the parity of an arc is its direction.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Ints, Longs
from prover.native.vectors import IntVector, LongVector
from prover.theories.difference.edges import NONE

FORWARD = 0
BACKWARD = 1
UNSEEN = 1 << 62


@cython.final
@cython.cclass
class Network:
    """Lists of arcs, newest first. The list of a vertex v in a direction is number `2 * v + direction`."""

    potentials: LongVector  # by vertex
    first: IntVector  # by list
    lengths: IntVector  # by list
    following: IntVector  # by arc
    ends: IntVector  # by arc
    weights: LongVector  # by position

    def __init__(self) -> None:
        self.potentials = LongVector()
        self.first = IntVector()
        self.lengths = IntVector()
        self.following = IntVector()
        self.ends = IntVector()
        self.weights = LongVector()

    @cython.cfunc
    def resize(self, vertices: cython.int, positions: cython.int) -> None:
        self.potentials.resize(vertices, 0)
        self.first.resize(2 * vertices, NONE)
        self.lengths.resize(2 * vertices, 0)
        self.following.resize(2 * positions, NONE)
        self.ends.resize(2 * positions, NONE)
        self.weights.resize(positions, 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def link(self, arc: cython.int, start: cython.int, end: cython.int) -> None:
        own: cython.int = 2 * start + (arc & 1)
        self.ends.data[arc] = end
        self.following.data[arc] = self.first.data[own]
        self.first.data[own] = arc
        self.lengths.data[own] += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def unlink(self, arc: cython.int) -> None:
        own: cython.int = 2 * self.ends.data[arc ^ 1] + (arc & 1)
        self.first.data[own] = self.following.data[arc]
        self.lengths.data[own] -= 1


@cython.final
@cython.cclass
class Dijkstra:
    """One search at a time, in a fixed direction. Its results stay until the next.

    Vertices at the current cost wait in a queue and not in the heap. That is quicker, since many reduced costs are 0,
    and of equally cheap paths it prefers those with few edges.
    """

    costs: LongVector  # by vertex, or UNSEEN
    arrivals: IntVector  # by vertex: the last arc of the way to it
    seen: IntVector
    scanned: cython.longlong  # arcs, over all searches
    _network: Network
    _direction: cython.int
    _queue: IntVector
    _served: cython.int
    _current: cython.longlong
    _heap: IntVector  # a vertex stays here when its cost falls, and is entered again
    _keys: LongVector

    def __init__(self, network: Network, direction: cython.int) -> None:
        self.costs = LongVector()
        self.arrivals = IntVector()
        self.seen = IntVector()
        self.scanned = 0
        self._network = network
        self._direction = direction
        self._queue = IntVector()
        self._served = 0
        self._current = 0
        self._heap = IntVector()
        self._keys = LongVector()

    @cython.cfunc
    def resize(self, vertices: cython.int) -> None:
        self.costs.resize(vertices, UNSEEN)
        self.arrivals.resize(vertices, NONE)

    @cython.cfunc
    def reaches(self, start: cython.int, goal: cython.int, limit: cython.longlong, time: cython.int) -> cython.bint:
        """Whether the goal lies within the limit. If not, `seen` has all that do, with their least costs."""
        network: Network = self._network
        potentials: Longs = network.potentials.data
        costs: Longs = self.costs.data
        sign: cython.int = 1 - 2 * self._direction
        self._begin(start)
        vertex: cython.int = self._take()
        while vertex != NONE:
            arc: cython.int = network.first.data[2 * vertex + self._direction]
            self.scanned += network.lengths.data[2 * vertex + self._direction]
            while arc >= 2 * time:
                arc = network.following.data[arc]
            base: cython.longlong = costs[vertex] - sign * potentials[vertex]
            while arc != NONE:
                end: cython.int = network.ends.data[arc]
                cost: cython.longlong = base + network.weights.data[arc >> 1] + sign * potentials[end]
                if cost <= limit and cost < costs[end]:
                    self._offer(end, cost, arc)
                    if end == goal:
                        return True
                arc = network.following.data[arc]
            vertex = self._take()
        return False

    @cython.cfunc
    def find_shortened(self, position: cython.int, effort: cython.int, found: IntVector) -> None:
        """List the vertices that the edge at a position brought nearer to its near end, or some of them.

        Costs are doubled here, and odd on the ways that use the edge. Older ways thus win ties, and the search can stop
        once no odd cost is waiting.
        """
        network: Network = self._network
        potentials: Longs = network.potentials.data
        costs: Longs = self.costs.data
        sign: cython.int = 1 - 2 * self._direction
        newest: cython.int = 2 * position + self._direction
        waiting: cython.int = 0
        found.size = 0
        start: cython.int = network.ends.data[newest ^ 1]
        self._begin(start)
        while True:
            vertex: cython.int = self._take()
            if costs[vertex] & 1:
                found.push(vertex)
                waiting -= 1
            arc: cython.int = network.first.data[2 * vertex + self._direction]
            length: cython.int = network.lengths.data[2 * vertex + self._direction]
            if length > effort:
                arc = newest if vertex == start else NONE
                length = 1
            effort -= length
            self.scanned += length
            base: cython.longlong = costs[vertex] - 2 * sign * potentials[vertex]
            while arc != NONE:
                end: cython.int = network.ends.data[arc]
                cost: cython.longlong = base + 2 * (network.weights.data[arc >> 1] + sign * potentials[end])
                cost += arc == newest
                if arc <= newest and cost < costs[end]:
                    waiting += (cost & 1) - (costs[end] & 1)
                    self._offer(end, cost, arc)
                length -= 1
                arc = network.following.data[arc] if length else NONE
            if waiting == 0:
                return

    @cython.cfunc
    def _begin(self, start: cython.int) -> None:
        while self.seen.size:
            self.costs.data[self.seen.pop()] = UNSEEN
        self._queue.size = self._heap.size = self._keys.size = 0
        self._served = 0
        self._current = 0
        self._offer(start, 0, NONE)

    @cython.cfunc
    @cython.inline
    def _offer(self, vertex: cython.int, cost: cython.longlong, arc: cython.int) -> None:
        if self.costs.data[vertex] == UNSEEN:
            self.seen.push(vertex)
        self.costs.data[vertex] = cost
        self.arrivals.data[vertex] = arc
        if cost == self._current:
            self._queue.push(vertex)
            return
        place: cython.int = self._heap.size
        self._heap.push(vertex)
        self._keys.push(cost)
        heap: Ints = self._heap.data
        keys: Longs = self._keys.data
        while place > 0 and keys[(place - 1) >> 1] > cost:
            parent: cython.int = (place - 1) >> 1
            heap[place], keys[place] = heap[parent], keys[parent]
            place = parent
        heap[place], keys[place] = vertex, cost

    @cython.cfunc
    @cython.exceptval(check=False)
    def _take(self) -> cython.int:
        """The cheapest vertex that has not been taken, or NONE."""
        if self._served < self._queue.size:
            self._served += 1
            return self._queue.data[self._served - 1]
        while self._heap.size:
            vertex: cython.int = self._heap.data[0]
            self._current = self._keys.data[0]
            self._drop_top()
            if self._current == self.costs.data[vertex]:
                return vertex
        return NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _drop_top(self) -> None:
        heap: Ints = self._heap.data
        keys: Longs = self._keys.data
        vertex: cython.int = self._heap.pop()
        key: cython.longlong = self._keys.pop()
        size: cython.int = self._heap.size
        place: cython.int = 0
        child: cython.int = 1
        while child < size:
            child += child + 1 < size and keys[child + 1] < keys[child]
            if keys[child] >= key:
                break
            heap[place], keys[place] = heap[child], keys[child]
            place, child = child, 2 * child + 1
        heap[place], keys[place] = vertex, key
