"""A graph that keeps one solution, the potentials, and repairs it when a new edge is violated (Cotton and Maler).

The repair moves one end of the edge, and whatever that drags along. It drags the other end exactly when the edge closes
a negative cycle. Removing edges violates nothing, so backtracking leaves the potentials alone.

Propagation looks only at ways that a new edge has shortened. It is incomplete on purpose: it is paid from a credit that
grows when the search asks why an edge was implied, since only then has the implication been of use.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Ints, Longs
from prover.native.vectors import ByteVector, IntVector
from prover.theories.difference.dijkstra import BACKWARD, FORWARD, Dijkstra, Network
from prover.theories.difference.edges import NONE, Edges, EdgeStack

FARTHEST_POTENTIAL = 1 << 59
REDUNDANT = -2

# All in arcs scanned.
SEARCH_EFFORT = 200
FIRST_CREDIT = 200_000
CREDIT_PER_EDGE = 2
CREDIT_PER_USE = 500


@cython.final
@cython.cclass
class SparseGraph(EdgeStack):
    _network: Network
    _forward: Dijkstra
    _backward: Dijkstra
    _lightest: IntVector  # by pair: the lightest of its active edges
    _displaced: IntVector  # by position: the lightest parallel edge before it, or REDUNDANT if that was no heavier
    _first_edge: IntVector  # by vertex: of all the edges that leave it, active or not
    _next_edge: IntVector  # by edge
    _degrees: IntVector  # by vertex: how many those are
    _starts: IntVector
    _ends: IntVector
    _propagated: cython.int
    _credit: cython.longlong

    def __init__(self, edges: Edges, values: ByteVector) -> None:
        EdgeStack.__init__(self, edges, values)
        self._network = Network()
        self._forward = Dijkstra(self._network, FORWARD)
        self._backward = Dijkstra(self._network, BACKWARD)
        self._lightest = IntVector()
        self._displaced = IntVector()
        self._first_edge = IntVector()
        self._next_edge = IntVector()
        self._degrees = IntVector()
        self._starts = IntVector()
        self._ends = IntVector()
        self._propagated = 0
        self._credit = FIRST_CREDIT

    @cython.ccall
    def extend(self) -> cython.bint:
        edge: cython.int
        edges: Edges = self.edges
        self._network.resize(edges.vertex_count, edges.sources.size >> 1)
        self._forward.resize(edges.vertex_count)
        self._backward.resize(edges.vertex_count)
        self._first_edge.resize(edges.vertex_count, NONE)
        self._lightest.resize(edges.pair_count, NONE)
        self._degrees.resize(edges.vertex_count, 0)
        for edge in range(self._next_edge.size, edges.sources.size):
            source: cython.int = edges.sources.data[edge]
            self._next_edge.push(self._first_edge.data[source])
            self._first_edge.data[source] = edge
            self._degrees.data[source] += 1
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _reduced_cost(self, edge: cython.int) -> cython.longlong:
        potentials: Longs = self._network.potentials.data
        sources: Ints = self.edges.sources.data
        return self.edges.weights.data[edge] + potentials[sources[edge ^ 1]] - potentials[sources[edge]]

    @cython.ccall
    def add(self, edge: cython.int) -> cython.bint:
        edges: Edges = self.edges
        rival: cython.int = self._lightest.data[edges.pairs.data[edge]]
        if rival != NONE and edges.weights.data[rival] <= edges.weights.data[edge]:
            self.active.push(edge)
            self._displaced.push(REDUNDANT)
            return True
        source: cython.int = edges.sources.data[edge]
        target: cython.int = edges.sources.data[edge ^ 1]
        violation: cython.longlong = -self._reduced_cost(edge)
        if violation > 0 and not self._repair(source, target, violation):
            return False
        position: cython.int = self.active.size
        self._network.weights.data[position] = edges.weights.data[edge]
        self._network.link(2 * position + FORWARD, source, target)
        self._network.link(2 * position + BACKWARD, target, source)
        self._lightest.data[edges.pairs.data[edge]] = edge
        self.active.push(edge)
        self._displaced.push(rival)
        if violation > 0 and self._has_drifted(source, target):
            self._recentre()
        return True

    @cython.cfunc
    def _repair(self, source: cython.int, target: cython.int, violation: cython.longlong) -> cython.bint:
        """Lower the source or raise the target, whichever has fewer neighbours to drag."""
        index: cython.int
        lengths: Ints = self._network.lengths.data
        lowering: cython.bint = lengths[2 * source + BACKWARD] <= lengths[2 * target + FORWARD]
        search: Dijkstra = self._backward if lowering else self._forward
        start: cython.int = source if lowering else target
        goal: cython.int = target if lowering else source
        if search.reaches(start, goal, violation - 1, self.active.size):
            self._read_path(search, goal)
            return False
        sign: cython.int = -1 if lowering else 1
        for index in range(search.seen.size):
            vertex: cython.int = search.seen.data[index]
            self._network.potentials.data[vertex] += sign * (violation - search.costs.data[vertex])
        self.work += search.seen.size
        return True

    @cython.cfunc
    def _read_path(self, search: Dijkstra, goal: cython.int) -> None:
        index: cython.int
        self.path.size = 0
        arc: cython.int = search.arrivals.data[goal]
        while arc != NONE:
            self.path.push(self.active.data[arc >> 1])
            arc = search.arrivals.data[self._network.ends.data[arc ^ 1]]
        if search is self._forward:
            path: Ints = self.path.data
            last: cython.int = self.path.size - 1
            for index in range(self.path.size >> 1):
                path[index], path[last - index] = path[last - index], path[index]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _has_drifted(self, source: cython.int, target: cython.int) -> cython.bint:
        """All that a repair moves ends up within one path's weight of these two, so it is enough to look at them."""
        potentials: Longs = self._network.potentials.data
        return potentials[source] < -FARTHEST_POTENTIAL or potentials[target] > FARTHEST_POTENTIAL

    @cython.cfunc
    def _recentre(self) -> None:
        """Compute the potentials afresh (Bellman and Ford), before their drift can overflow a machine word."""
        position: cython.int
        self._network.potentials.size = 0
        self._network.potentials.resize(self.edges.vertex_count, 0)
        changed: cython.bint = True
        while changed:
            changed = False
            for position in range(self.active.size):
                edge: cython.int = self.active.data[position]
                cost: cython.longlong = self._reduced_cost(edge)
                if cost < 0:
                    self._network.potentials.data[self.edges.sources.data[edge]] += cost
                    changed = True

    @cython.ccall
    def truncate(self, time: cython.int) -> None:
        while self.active.size > time:
            edge: cython.int = self.active.pop()
            displaced: cython.int = self._displaced.pop()
            if displaced != REDUNDANT:
                self._lightest.data[self.edges.pairs.data[edge]] = displaced
                self._network.unlink(2 * self.active.size + FORWARD)
                self._network.unlink(2 * self.active.size + BACKWARD)
        self._propagated = min(self._propagated, time)

    @cython.ccall
    def propagate(self) -> None:
        while self._propagated < self.active.size:
            if self._displaced.data[self._propagated] != REDUNDANT:
                self._credit += CREDIT_PER_EDGE
                if self._credit > 0:
                    self._propagate_edge(self._propagated)
            self._propagated += 1

    @cython.cfunc
    def _propagate_edge(self, position: cython.int) -> None:
        spent: cython.longlong = -self._forward.scanned - self._backward.scanned
        self._forward.find_shortened(position, SEARCH_EFFORT, self._ends)
        if self._ends.size:
            self._backward.find_shortened(position, SEARCH_EFFORT, self._starts)
            leaving: cython.longlong = self._degree(self._starts)
            arriving: cython.longlong = self._degree(self._ends)
            self._imply_around(position, FORWARD if leaving <= arriving else BACKWARD)
            spent += min(leaving, arriving) >> 1
        spent += self._forward.scanned + self._backward.scanned
        self._credit -= spent
        self.work += spent

    @cython.cfunc
    @cython.exceptval(check=False)
    def _degree(self, vertices: IntVector) -> cython.longlong:
        index: cython.int
        total: cython.longlong = 0
        for index in range(vertices.size):
            total += self._degrees.data[vertices.data[index]]
        return total

    @cython.cfunc
    def _imply_around(self, position: cython.int, direction: cython.int) -> None:
        """Try the edges from `_starts` to `_ends`, finding them from the first list if the direction is forward."""
        index: cython.int
        vertices: IntVector = self._starts if direction == FORWARD else self._ends
        near: Longs = self._backward.costs.data if direction == FORWARD else self._forward.costs.data
        far: Longs = self._forward.costs.data if direction == FORWARD else self._backward.costs.data
        sources: Ints = self.edges.sources.data
        counted_twice: cython.longlong = self._reduced_cost(self.active.data[position])
        for index in range(vertices.size):
            base: cython.longlong = (near[vertices.data[index]] >> 1) - counted_twice
            leaving: cython.int = self._first_edge.data[vertices.data[index]]
            while leaving != NONE:
                rest: cython.longlong = far[sources[leaving ^ 1]]
                edge: cython.int = leaving ^ direction
                unassigned: cython.bint = (rest & 1) != 0 and self.values.data[self.edges.literals.data[edge]] == 0
                if unassigned and base + (rest >> 1) <= self._reduced_cost(edge):
                    self.implied.push(edge)
                    self.implied.push(position + 1)
                leaving = self._next_edge.data[leaving]

    @cython.ccall
    def find_path(self, edge: cython.int, time: cython.int) -> None:
        source: cython.int = self.edges.sources.data[edge]
        self._backward.reaches(self.edges.sources.data[edge ^ 1], source, self._reduced_cost(edge), time)
        self._read_path(self._backward, source)
        self._credit += CREDIT_PER_USE

    @cython.ccall
    def phase(self, edge: cython.int) -> cython.int:
        return 1 if self._reduced_cost(edge) >= 0 else -1

    def potentials(self) -> list[int]:
        return self._network.potentials.items().tolist()
