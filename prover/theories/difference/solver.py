"""Difference logic as a theory: literals switch edges on, and every lemma is a cycle, listed in order.

An edge that the theory implied itself stays out of the graph, since the path that implied it outlives it. New bounds
wait until the graph is next needed. If they change the unit of the weights, or outgrow the graph, a new graph is built
by replaying the stack of the old one, so times keep their meaning.

Event: `negative-cycle` with `literals`, the true search literals in the order of the cycle.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.proof.steps import Step
from prover.sat.theory import Host
from prover.terms.numbers import Number, quotient
from prover.terms.operators import ITE
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Arithmetic, Bound, Bounds, Form
from prover.theories.difference.dense import DenseGraph
from prover.theories.difference.edges import NONE, ZERO_VERTEX, Edges, Graph
from prover.theories.difference.sparse import SparseGraph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.clauses import Clauses

MOST_DENSE_VERTICES = 400
LEAST_DENSE_DEGREE = 5  # bounds for each vertex
WORK_BETWEEN_CHECKS = 200_000


class NotDifference(Exception):
    """A bound arrived that difference logic cannot decide together with the earlier ones."""


@cython.final
@cython.cclass
class Fragment:
    """Tells whether forms are differences, of sorts for which a graph is complete.

    Rounding down keeps every difference between integers, but not one between an integer and a real. An `ite` needs no
    rounding, because it equals one of its branches.
    """

    _has_integers: cython.bint
    _has_mixed: cython.bint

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


def fits(forms: list[Form]) -> bool:
    """Whether `Difference` decides bounds on these forms."""
    fragment: Fragment = Fragment()
    return False not in [fragment.admits(form) for form in forms]


def suits(bounds: Bounds) -> bool:
    """For bounds that fit: whether `Difference` is expected to be quicker than simplex."""
    return True


@cython.final
@cython.cclass
class Difference(Arithmetic):
    _host: Host
    _fragment: Fragment
    _waiting: list[Bound]
    _edges: Edges
    _graph: Graph
    _edge_of: IntVector  # by literal
    _implied_at: IntVector  # by edge: the time of its path, while it stands implied, and otherwise NONE
    _implied: IntVector
    _marks: IntVector  # for each level: the heights of the graph's stack and of `_implied` when it was left
    _checked_work: cython.longlong
    _cycles: cython.longlong
    _implications: cython.longlong

    def __init__(self, host: Host, bounds: Bounds, clauses: Clauses) -> None:
        Arithmetic.__init__(self)
        self._host = host
        self._fragment = Fragment()
        self._waiting = []
        self._edges = Edges()
        self._graph = DenseGraph(self._edges, host.values)
        self._edge_of = IntVector()
        self._implied_at = IntVector()
        self._implied = IntVector()
        self._marks = IntVector()
        self._checked_work = self._cycles = self._implications = 0

    def add_bound(self, bound: Bound) -> None:
        if not self._fragment.admits(bound.form):
            raise NotDifference
        self._waiting.append(bound)
        self._host.watch(bound.literal >> 1, self)

    @cython.cfunc
    def _admit_waiting(self) -> None:
        edge: cython.int
        edges: Edges = self._edges
        same_weights: cython.bint = edges.extend(self._waiting)
        self._waiting = []
        self._edge_of.resize(2 * self._host.atoms.size, NONE)
        for edge in range(self._implied_at.size, edges.sources.size):
            self._edge_of.data[edges.literals.data[edge]] = edge
            self._implied_at.push(NONE)
        if not (same_weights and self._graph.extend()):
            self._rebuild()

    @cython.cfunc
    def _rebuild(self) -> None:
        position: cython.int
        old: Graph = self._graph
        self._graph = choose_graph(self._edges, self._host)
        self._graph.extend()
        self._graph.work = old.work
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
        if self._waiting:
            self._admit_waiting()
        edge: cython.int = self._edge_of.data[literal]
        if self._implied_at.data[edge] != NONE:
            return True
        self._check_budget()
        if self._graph.add(edge):
            return True
        self._state_cycle(literal ^ 1)
        self._cycles += 1
        if self._host.observer is not None:
            self._host.observer("negative-cycle", {"literals": [each ^ 1 for each in self.lemma.items()]})
        return False

    @cython.cfunc
    def _state_cycle(self, first: cython.int) -> None:
        """The lemma for the edge that negates a literal, followed by the graph's path."""
        index: cython.int
        path: IntVector = self._graph.path
        self.lemma.push(first)
        for index in range(path.size):
            self.lemma.push(self._edges.literals.data[path.data[index]] ^ 1)

    @cython.ccall
    def propagate(self) -> cython.bint:
        index: cython.int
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
        self._state_cycle(literal)

    @cython.ccall
    def open_level(self) -> None:
        self._marks.push(self._graph.active.size)
        self._marks.push(self._implied.size)

    @cython.ccall
    def backtrack(self, level: cython.int) -> None:
        if 2 * level >= self._marks.size:
            return
        self._graph.truncate(self._marks.data[2 * level])
        self._graph.implied.size = 0
        while self._implied.size > self._marks.data[2 * level + 1]:
            self._implied_at.data[self._implied.pop()] = NONE
        self._marks.size = 2 * level

    @cython.ccall
    def phase(self, variable: cython.int) -> cython.int:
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
            "difference work": self._graph.work,
        }


def choose_graph(edges: Edges, host: Host) -> Graph:
    if not edges.small:
        from prover.theories.difference.unbounded import UnboundedGraph

        return UnboundedGraph(edges, host.values)
    vertices: cython.int = edges.vertex_count
    if vertices <= MOST_DENSE_VERTICES and edges.sources.size >= 2 * LEAST_DENSE_DEGREE * vertices:
        return DenseGraph(edges, host.values)
    return SparseGraph(edges, host.values)
