"""New bounds for stretches that cycles keep crossing by different routes.

A chain of n forks has 2^n ways through it, and lemmas over the problem's own bounds must rule out each. So when
successive lemmas often part at one vertex and meet again at another, with equal weights, a bound on those two is
proposed. The graph implies it like any other, and later lemmas name it in place of the route.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Ints, Longs
from prover.native.vectors import IntVector, LongVector
from prover.sat.theory import Host
from prover.terms.numbers import quotient
from prover.terms.operators import LESS, LESS_EQUAL, SUBTRACT
from prover.terms.table import Term, Terms
from prover.theories.difference.edges import NONE, ZERO_VERTEX, Edges

SIGHTINGS_NEEDED = 10
MOST_CANDIDATES = 100_000


@cython.final
@cython.cclass
class SimplePath:
    """A simple path, with the place of each of its vertices and the weight up to there."""

    vertices: IntVector
    totals: LongVector
    places: IntVector  # by vertex, or NONE

    def __init__(self) -> None:
        self.vertices = IntVector()
        self.totals = LongVector()
        self.places = IntVector()

    @cython.cfunc
    def follow(self, edges: Edges, path: IntVector) -> None:
        index: cython.int
        while self.vertices.size:
            self.places.data[self.vertices.pop()] = NONE
        if self.places.size < edges.vertex_count:
            self.places.resize(edges.vertex_count, NONE)
        self.totals.size = 0
        self.totals.push(0)
        self.vertices.push(edges.sources.data[path.data[0]])
        for index in range(path.size):
            self.vertices.push(edges.sources.data[path.data[index] ^ 1])
            self.totals.push(self.totals.data[index] + edges.weights.data[path.data[index]])
        for index in range(self.vertices.size):
            self.places.data[self.vertices.data[index]] = index


@cython.final
@cython.cclass
class Shortcuts:
    """Only for weights that fit machine words."""

    count: cython.int
    proposed: list[tuple[int, int, int]]  # source, target and weight
    _edges: Edges
    _host: Host
    _walk: SimplePath
    _last_walk: SimplePath
    _sightings: dict[tuple[int, int, int], int]
    _first: IntVector  # by vertex: the newest shortcut that leaves it, as an index into the next two
    _next: IntVector
    _edge: IntVector

    def __init__(self, edges: Edges, host: Host) -> None:
        self.count = 0
        self.proposed = []
        self._edges = edges
        self._host = host
        self._walk = SimplePath()
        self._last_walk = SimplePath()
        self._sightings = {}
        self._first = IntVector()
        self._next = IntVector()
        self._edge = IntVector()

    @cython.cfunc
    def shorten(self, path: IntVector, allowed: cython.longlong, before: cython.int) -> None:
        """Put true shortcuts into a path, within an allowed weight and from before a place on the search's trail."""
        self._walk, self._last_walk = self._last_walk, self._walk
        self._walk.follow(self._edges, path)
        if self._edge.size and self._take_shortcuts(path, allowed, before):
            self._walk.follow(self._edges, path)
        if self.count < self._edges.vertex_count:
            self._compare_walks()

    @cython.cfunc
    def _take_shortcuts(self, path: IntVector, allowed: cython.longlong, before: cython.int) -> cython.bint:
        edges: Edges = self._edges
        totals: Longs = self._walk.totals.data
        length: cython.int = path.size
        slack: cython.longlong = allowed - totals[length]
        place: cython.int = 0
        path.size = 0
        while place < length:
            best: cython.int = path.data[place]
            reach: cython.int = place + 1
            vertex: cython.int = self._walk.vertices.data[place]
            entry: cython.int = self._first.data[vertex] if vertex < self._first.size else NONE
            while entry != NONE:
                edge: cython.int = self._edge.data[entry]
                end: cython.int = self._walk.places.data[edges.sources.data[edge ^ 1]]
                light: cython.bint = end > reach and edges.weights.data[edge] <= totals[end] - totals[place] + slack
                if light and self._was_true(edges.literals.data[edge], before):
                    best, reach = edge, end
                entry = self._next.data[entry]
            slack -= edges.weights.data[best] - (totals[reach] - totals[place])
            path.push(best)
            place = reach
        return path.size < length

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _was_true(self, literal: cython.int, before: cython.int) -> cython.bint:
        return self._host.values.data[literal] > 0 and self._host.positions.data[literal >> 1] < before

    @cython.cfunc
    def _compare_walks(self) -> None:
        place: cython.int
        if self._last_walk.places.size < self._walk.places.size:
            return
        vertices: Ints = self._walk.vertices.data
        totals: Longs = self._walk.totals.data
        last_totals: Longs = self._last_walk.totals.data
        parted: cython.int = NONE
        last_parted: cython.int = NONE
        for place in range(self._walk.vertices.size):
            last_place: cython.int = self._last_walk.places.data[vertices[place]]
            if last_place == NONE:
                continue
            if parted != NONE and place > parted + 1 and last_place > last_parted + 1:
                weight: cython.longlong = totals[place] - totals[parted]
                if weight == last_totals[last_place] - last_totals[last_parted]:
                    self._sight((vertices[parted], vertices[place], weight))
            parted, last_parted = place, last_place

    @cython.cfunc
    def _sight(self, stretch: tuple[int, int, int]) -> None:
        if len(self._sightings) > MOST_CANDIDATES:
            self._sightings.clear()
        sightings = self._sightings[stretch] = self._sightings.get(stretch, 0) + 1
        if sightings == SIGHTINGS_NEEDED:
            self.proposed.append(stretch)
            self.count += 1

    @cython.cfunc
    def take_proposals(self, terms: Terms) -> list[Term]:
        """The proposed bounds as comparisons. None is made between an integer and a real."""
        comparisons = []
        unknowns: list[Term] = [terms.number(0), *self._edges.vertices]
        step = self._edges.unit // self._edges.denominator
        for source, target, weight in self.proposed:
            if ZERO_VERTEX in (source, target) or unknowns[source].sort is unknowns[target].sort:
                value = terms.number(quotient(-(-weight // step), self._edges.denominator))
                difference = terms.make(SUBTRACT, (unknowns[source], unknowns[target]))
                comparisons.append(terms.make(LESS if weight % step else LESS_EQUAL, (difference, value)))
        self.proposed = []
        return comparisons

    @cython.cfunc
    def add(self, edge: cython.int) -> None:
        source: cython.int = self._edges.sources.data[edge]
        self._first.resize(self._edges.vertex_count, NONE)
        self._next.push(self._first.data[source])
        self._first.data[source] = self._edge.size
        self._edge.push(edge)
