"""Bounds as weighted edges, and what is asked of a graph over them.

`x - y <= c` is an edge from x to y of weight c, and a bound on one unknown ends at the zero vertex. The k-th bound is
edge `2 * k` and its negation is edge `2 * k + 1`, which runs the other way.

All weights are integers. They count in `1 / unit`, and a strict edge is one such step lighter. The unit is so fine that
the strict edges of a simple cycle cannot outweigh the least gap between two sums of bounds, so a simple cycle is
negative here exactly when its bounds conflict.
"""

from __future__ import annotations

from math import lcm

import cython

from prover.native.vectors import ByteVector, IntVector, LongVector
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Bound

ZERO_VERTEX = 0
NONE = -1
HEAVIEST_PATH = 1 << 56  # that machine words are used for


@cython.final
@cython.cclass
class Edges:
    """Every edge that a literal can switch on."""

    vertices: dict[Term, int]
    vertex_count: cython.int
    sources: IntVector  # by edge; its target is the source of `edge ^ 1`
    literals: IntVector  # by edge
    pairs: IntVector  # by edge: a number that parallel edges share
    exact_weights: list[int]
    weights: LongVector  # the same, while `small`
    small: cython.bint
    unit: int
    denominator: int  # that all bounds share
    pair_count: cython.int
    _bounds: list[Bound]
    _has_reals: cython.bint
    _heaviest: int

    def __init__(self) -> None:
        self.vertices = {}
        self.vertex_count = 1
        self.sources = IntVector()
        self.literals = IntVector()
        self.pairs = IntVector()
        self.exact_weights = []
        self.weights = LongVector()
        self.small = True
        self.unit = 1
        self.pair_count = 0
        self._bounds = []
        self.denominator = 1
        self._has_reals = False
        self._heaviest = 0

    @cython.cfunc
    def extend(self, bounds: list[Bound]) -> cython.bint:
        """Add the edges of some bounds. False says that the weights of the older edges are not what they were."""
        bound: Bound
        for bound in bounds:
            self._connect(bound)
        self._bounds += bounds
        unit, was_small = self.denominator, self.small
        if self._has_reals:
            unit *= int("1" + "0" * len(str(self.vertex_count)))  # a power of ten keeps models legible
        same_unit: cython.bint = unit == self.unit
        if not same_unit:
            self.unit, self.exact_weights, self._heaviest = unit, [], 0
            self.weights.size = 0
        for bound in bounds if same_unit else self._bounds:
            self._weigh(bound)
        self.small = self._heaviest * self.vertex_count < HEAVIEST_PATH
        if self.small:
            for weight in self.exact_weights[self.weights.size :]:
                self.weights.push(weight)
        return same_unit and self.small == was_small

    @cython.cfunc
    def _connect(self, bound: Bound) -> None:
        sign: cython.int
        unknowns = bound.form.unknowns
        for sign in range(2):
            self.sources.push(self._vertex(unknowns[sign]) if sign < len(unknowns) else ZERO_VERTEX)
            self.literals.push(bound.literal ^ sign)
            self.pairs.push(2 * bound.form.number + sign)
        self.pair_count = max(self.pair_count, 2 * bound.form.number + 2)
        if not bound.form.integral:
            self._has_reals = True
            self.denominator = lcm(self.denominator, bound.value.denominator)

    @cython.cfunc
    def _vertex(self, unknown: Term) -> cython.int:
        vertex: cython.int = self.vertices.setdefault(unknown, self.vertex_count)
        self.vertex_count += vertex == self.vertex_count
        return vertex

    @cython.cfunc
    def _weigh(self, bound: Bound) -> None:
        weight = bound.value.numerator * (self.unit // bound.value.denominator) - bound.strict
        opposite = -weight - (self.unit if bound.form.integral else 1)
        self.exact_weights.append(weight)
        self.exact_weights.append(opposite)
        self._heaviest = max(self._heaviest, -weight, -opposite)


@cython.cclass
class EdgeStack:
    """The edges that are switched on, as a stack, with no negative cycle among them.

    A *time* is a height of that stack. Every path that a graph reports is simple.
    """

    edges: Edges
    values: ByteVector  # of the search's literals
    active: IntVector
    path: IntVector  # the result of `add` or `find_path`, in order
    implied: IntVector  # pairs of an edge and a time at which a path was no heavier; the caller empties it
    work: cython.longlong  # steps taken
    overgrown: cython.bint  # it needs too much memory, and a sparse graph should take over

    def __init__(self, edges: Edges, values: ByteVector) -> None:
        self.edges = edges
        self.values = values
        self.active = IntVector()
        self.path = IntVector()
        self.implied = IntVector()
        self.work = 0
        self.overgrown = False

    @cython.ccall
    def extend(self) -> cython.bint:
        """Make room for the new edges and vertices of `edges`. False says that a new graph is needed."""
        raise NotImplementedError

    @cython.ccall
    def add(self, edge: cython.int) -> cython.bint:
        """Push an edge. False refuses it, and leaves the rest of a negative cycle in `path`."""
        raise NotImplementedError

    @cython.ccall
    def truncate(self, time: cython.int) -> None:
        raise NotImplementedError

    @cython.ccall
    def propagate(self) -> None:
        """Look for unassigned edges that the new ones imply, unless `add` has done so."""

    @cython.ccall
    def find_path(self, edge: cython.int, time: cython.int) -> None:
        """Find a path that runs parallel to an edge, is no heavier, and was there at that time. There must be one."""
        raise NotImplementedError

    @cython.ccall
    def phase(self, edge: cython.int) -> cython.int:
        """1 if the edge is the better choice, -1 if its negation is, 0 for no opinion."""
        return 0

    def potentials(self) -> list[int]:
        """By vertex: values such that no active edge has `source - target > weight`."""
        raise NotImplementedError
