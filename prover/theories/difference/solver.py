"""Difference logic as a theory: literals switch edges on, and every lemma is a cycle, listed in order.

An edge that the theory implied itself stays out of the graph, since the path that implied it outlives it. So does one
that arrives together with a lighter parallel edge. New bounds wait until the graph is next needed. If they change the
unit of the weights, or outgrow the graph, a new graph is built by replaying the stack of the old one, so times keep
their meaning.
"""

from __future__ import annotations

import cython

from prover.errors import NeedsRebuild
from prover.native.vectors import IntVector
from prover.proof.steps import Step
from prover.sat.theory import Host
from prover.terms.numbers import Number, quotient
from prover.terms.operators import ITE
from prover.terms.symbols import INT
from prover.terms.table import Term, Terms
from prover.theories.arithmetic.bounds import Arithmetic, Bound, Bounds, Form
from prover.theories.difference.dense import DenseGraph
from prover.theories.difference.edges import NONE, ZERO_VERTEX, Edges, EdgeStack
from prover.theories.difference.shortcuts import Shortcuts
from prover.theories.difference.sparse import SparseGraph
from prover.theories.dont_cares import DontCares

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.services import EncoderServices

MOST_DENSE_VERTICES = 1200
DENSE_DEGREE = 4  # bounds for each vertex
DENSE_DEGREE_AMONG_BOOLEANS = 15
CELLS_PER_BOUND = 80
LARGE_BATCH = 1000
FEW_BOUNDS = 200
WORK_BETWEEN_CHECKS = 200_000
END_OF_TRAIL = 2**31 - 1


@cython.final
@cython.cclass
class Fragment:
    """Tells whether forms are differences, of sorts for which a graph is complete.

    Rounding down keeps every difference between integers, but not one between an integer and a real. An `ite` needs no
    rounding, because it equals one of its branches.
    """

    _has_integers: cython.bint
    _has_mixed: cython.bint

    def __init__(self) -> None:
        self._has_integers = self._has_mixed = False

    @cython.cfunc
    def admits(self, form: Form) -> cython.bint:
        unknown: Term
        if len(form.unknowns) > 1 and form.coefficients != (1, -1):
            return False
        for unknown in form.unknowns:
            if unknown.sort is INT:
                self._has_integers |= unknown.operator != ITE
                self._has_mixed |= not form.integral
        return not (self._has_integers and self._has_mixed)


def is_difference_logic(forms: list[Form]) -> bool:
    """Whether `Difference` decides bounds on these forms."""
    fragment: Fragment = Fragment()
    return False not in [fragment.admits(form) for form in forms]


def is_faster_than_simplex(bounds: Bounds) -> bool:
    """Return whether, on difference bounds, `Difference` is expected to be quicker than simplex.

    It is, unless there are many and their weights outgrow machine words.
    """
    if len(bounds.bounds) <= FEW_BOUNDS:
        return True
    edges: Edges = Edges()
    edges.extend(bounds.bounds)
    return edges.small


@cython.final
@cython.cclass
class Difference(Arithmetic):
    _host: Host
    _terms: Terms
    _encoder: EncoderServices
    _fragment: Fragment
    _dont_cares: DontCares
    _waiting: list[Bound]
    _edges: Edges
    _graph: EdgeStack
    _shortcuts: Shortcuts
    _batch: IntVector  # edges that are assigned and not yet in the graph
    _batch_places: IntVector  # by pair: where the batch has such an edge, if it still does
    _edge_of: IntVector  # by literal
    _implied_at: IntVector  # by edge: the time of its path, while it stands implied, and otherwise NONE
    _implied: IntVector
    _marks: IntVector  # for each level: the heights of the graph's stack and of `_implied` when it was left
    _chosen_for: cython.int  # so many edges; at twice as many the kind of graph is chosen again
    _outgrown: cython.bint  # a dense graph has proved too large
    _checked_work: cython.longlong
    _cycles: cython.longlong
    _implications: cython.longlong

    def __init__(self, host: Host, bounds: Bounds, encoder: EncoderServices) -> None:
        Arithmetic.__init__(self)
        self._dont_cares = encoder.dont_cares
        self._host = host
        self._terms = bounds.terms
        self._encoder = encoder
        self._fragment = Fragment()
        self._waiting = []
        self._edges = Edges()
        self._graph = DenseGraph(self._edges, host.values)
        self._shortcuts = Shortcuts(self._edges, host)
        self._batch = IntVector()
        self._batch_places = IntVector()
        self._edge_of = IntVector()
        self._implied_at = IntVector()
        self._implied = IntVector()
        self._marks = IntVector()
        self._chosen_for = 0
        self._outgrown = False
        self._checked_work = self._cycles = self._implications = 0

    def add_bound(self, bound: Bound) -> None:
        if not self._fragment.admits(bound.form):
            raise NeedsRebuild
        self._waiting.append(bound)
        self._host.watch(bound.literal >> 1, self)

    @cython.cfunc
    def _admit_waiting(self) -> None:
        edge: cython.int
        edges: Edges = self._edges
        same_weights: cython.bint = edges.extend(self._waiting)
        self._waiting = []
        self._edge_of.resize(2 * self._host.atoms.size, NONE)
        self._batch_places.resize(edges.pair_count, 0)
        for edge in range(self._implied_at.size, edges.sources.size):
            self._edge_of.data[edges.literals.data[edge]] = edge
            self._implied_at.push(NONE)
        if not (same_weights and edges.sources.size <= 2 * self._chosen_for and self._graph.extend()):
            self._rebuild()

    @cython.cfunc
    def _rebuild(self) -> None:
        position: cython.int
        old: EdgeStack = self._graph
        self._outgrown |= old.overgrown
        self._graph = choose_graph(self._edges, self._host, not self._outgrown)
        self._graph.extend()
        self._graph.work = old.work
        self._chosen_for = self._edges.sources.size
        for position in range(old.active.size):
            self._graph.add(old.active.data[position])
            self._check_budget()

    @cython.cfunc
    @cython.inline
    def _check_budget(self) -> None:
        if self._graph.work > self._checked_work + WORK_BETWEEN_CHECKS:
            self._checked_work = self._graph.work
            self._host.budget.check()

    @cython.ccall
    def assign(self, literal: cython.int) -> cython.bint:
        if self._dont_cares.ignores(literal):
            return True
        if self._waiting:
            self._admit_waiting()
        edge: cython.int = self._edge_of.data[literal]
        if self._implied_at.data[edge] != NONE:
            return True
        edges: Edges = self._edges
        pair: cython.int = edges.pairs.data[edge]
        place: cython.int = self._batch_places.data[pair]
        if not edges.small or place >= self._batch.size or edges.pairs.data[self._batch.data[place]] != pair:
            self._batch_places.data[pair] = self._batch.size
            self._batch.push(edge)
        elif edges.weights.data[edge] < edges.weights.data[self._batch.data[place]]:
            self._batch.data[place] = edge
        return True

    @cython.cfunc
    def _add_batch(self) -> cython.bint:
        index: cython.int
        if self._batch.size > LARGE_BATCH and self._marks.size == 0:
            from prover.theories.difference.ordering import targets_first

            sources, weights = self._edges.sources.items(), self._edges.exact_weights
            self._batch = IntVector(targets_first(self._batch.items(), sources, weights, ZERO_VERTEX))
        for index in range(self._batch.size):
            self._check_budget()
            if not self._graph.add(self._batch.data[index]):
                self._state_cycle(self._batch.data[index] ^ 1, END_OF_TRAIL)
                self._cycles += 1
                return False
            if self._graph.overgrown:
                self._rebuild()
        self._batch.size = 0
        return True

    @cython.cfunc
    def _state_cycle(self, edge: cython.int, before: cython.int) -> None:
        """The lemma that the graph's path implies an edge, from literals before a place on the trail."""
        index: cython.int
        path: IntVector = self._graph.path
        if self._edges.small and path.size > 1:
            self._shortcuts.shorten(path, self._edges.weights.data[edge], before)
        self.lemma.push(self._edges.literals.data[edge])
        for index in range(path.size):
            self.lemma.push(self._edges.literals.data[path.data[index]] ^ 1)

    @cython.cfunc
    def _add_shortcuts(self) -> None:
        literal: cython.int
        for literal in [self._encoder.literal(each) for each in self._shortcuts.take_proposals(self._terms)]:
            if self._waiting:
                self._admit_waiting()
            self._shortcuts.add(self._edge_of.data[literal])

    @cython.ccall
    def propagate(self) -> cython.bint:
        index: cython.int
        if not self._add_batch():
            return False
        if self._shortcuts.proposed:
            self._add_shortcuts()
        self._graph.propagate()
        found: IntVector = self._graph.implied
        for index in range(0, found.size, 2):
            edge: cython.int = found.data[index]
            literal: cython.int = self._edges.literals.data[edge]
            if self._host.values.data[literal] == 0:
                self._implied_at.data[edge] = found.data[index + 1]
                self._implied.push(edge)
                self._host.imply(literal, self)
                self._implications += 1
        found.size = 0
        return True

    @cython.ccall
    def explain(self, literal: cython.int) -> None:
        edge: cython.int = self._edge_of.data[literal]
        self._graph.find_path(edge, self._implied_at.data[edge])
        self._state_cycle(edge, self._host.positions.data[literal >> 1])

    @cython.ccall
    def open_level(self) -> None:
        self._marks.push(self._graph.active.size)
        self._marks.push(self._implied.size)

    @cython.ccall
    def backtrack(self, level: cython.int) -> None:
        if 2 * level >= self._marks.size:
            return
        self._graph.truncate(self._marks.data[2 * level])
        self._graph.implied.size = self._batch.size = 0
        while self._implied.size > self._marks.data[2 * level + 1]:
            self._implied_at.data[self._implied.pop()] = NONE
        self._marks.size = 2 * level

    @cython.ccall
    def phase(self, variable: cython.int) -> cython.int:
        self._dont_cares.decision = variable
        if self._waiting:
            self._admit_waiting()
        return self._graph.phase(self._edge_of.data[2 * variable])

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return Step("cycle", tuple([self._host.term_literal(literal) for literal in literals]))

    def solution(self) -> dict[Term, Number]:
        unknown: Term
        potentials, unit = self._graph.potentials(), self._edges.unit
        values: dict[Term, Number] = {}
        for unknown, vertex in self._edges.vertices.items():
            steps = potentials[vertex] - potentials[ZERO_VERTEX]
            values[unknown] = steps // unit if unknown.sort is INT else quotient(steps, unit)
        return values

    def statistics(self) -> dict[str, int]:
        return {
            "difference vertices": self._edges.vertex_count,
            "difference bounds": self._edges.sources.size >> 1,
            "difference cycles": self._cycles,
            "difference propagations": self._implications,
            "difference shortcuts": self._shortcuts.count,
            "atoms ignored": self._dont_cares.count,
            "difference work": self._graph.work,
        }


def choose_graph(edges: Edges, host: Host, allow_dense: bool) -> EdgeStack:
    """All distances pay where each vertex has many bounds, and sooner if the search is mostly about the bounds."""
    if not edges.small:
        from prover.theories.difference.unbounded import UnboundedGraph

        return UnboundedGraph(edges, host.values)
    vertices, bounds = edges.vertex_count, edges.sources.size // 2
    degree = DENSE_DEGREE if 5 * bounds >= 3 * host.atoms.size else DENSE_DEGREE_AMONG_BOOLEANS
    crowded = bounds >= degree * vertices and bounds * CELLS_PER_BOUND >= vertices * vertices
    if allow_dense and crowded and vertices <= MOST_DENSE_VERTICES:
        return DenseGraph(edges, host.values)
    return SparseGraph(edges, host.values)
