"""Lemmas of transitivity for the comparisons of words, which gates would show only after thousands of conflicts.

The gates decide every comparison, so this solver need not be complete. Now and then it takes the assigned comparisons
as edges between the classes of congruence closure, and adds a clause for each cycle. The proof of such a clause goes
through the words' values as integers.
"""

from __future__ import annotations

from collections import Counter

import cython

from prover.encoding.literals import define
from prover.proof.steps import Step, deferred, derive
from prover.sat.theory import Host, Theory
from prover.terms import words as bv
from prover.terms.operators import EQUAL, LESS
from prover.terms.table import Term, Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.combination import Combination
    from prover.theories.services import EncoderServices

    Graph = dict[int, list[tuple["Edge", int]]]  # by vertex: the edges that leave it, and their ends

SHORTEST_PAUSE = 2  # conflicts. The pause doubles after each look that finds nothing new
LONGEST_PAUSE = 16
WORK_PER_CONFLICT = 100  # edges; a look at more lengthens the pause in proportion
MOST_WORK = 20_000


def has_unknown_sides(comparison: Term) -> bool:
    """Return whether a comparison can be an edge. The gates are quick with a literal side."""
    left, right = comparison.arguments
    return left is not right and bv.LITERAL not in (left.operator, right.operator)


class Edge:
    """A term literal says that `low` is below `high`, or at most that."""

    def __init__(self, atom: Term, holds: bool) -> None:
        is_less = atom.operator in (bv.BVULT, bv.BVULE, bv.BVSLT, bv.BVSLE)
        self.literal = atom.id if holds else -atom.id
        self.low, self.high = atom.arguments[:: 1 if is_less == holds else -1]
        self.is_strict = (atom.operator in (bv.BVULT, bv.BVUGT, bv.BVSLT, bv.BVSGT)) == holds
        self.is_signed = atom.operator in (bv.BVSLT, bv.BVSLE, bv.BVSGT, bv.BVSGE)


@cython.final
@cython.cclass
class Orders(Theory):
    """It watches no literal, and reads the assignment when it looks for cycles."""

    _encoder: EncoderServices
    _terms: Terms
    _host: Host
    _edges: dict[int, Edge]  # by search literal
    _added: set[frozenset[int]]
    _pause: cython.longlong
    _due: cython.longlong

    def __init__(self, encoder: EncoderServices) -> None:
        Theory.__init__(self)
        self._encoder = encoder
        self._terms = encoder.terms
        self._host = encoder.host
        self._edges = {}
        self._added = set()
        self._due = self._pause = SHORTEST_PAUSE

    def add(self, atom: Term) -> None:
        if has_unknown_sides(atom):
            literal = self._encoder.known(atom.id)
            self._host.freeze(literal >> 1)
            self._edges[literal], self._edges[literal ^ 1] = Edge(atom, True), Edge(atom, False)

    @cython.ccall
    def open_level(self) -> None:
        pass

    @cython.ccall
    def backtrack(self, level: cython.int) -> None:
        pass

    @cython.ccall
    def propagate(self) -> cython.bint:
        if self._host.conflicts >= self._due:
            before = len(self._added)
            work = len(self._edges) + self._find_cycles(_without_sources(self._graph()))
            self._pause = SHORTEST_PAUSE if len(self._added) > before else min(2 * self._pause, LONGEST_PAUSE)
            self._due = self._host.conflicts + self._pause * (1 + work // WORK_PER_CONFLICT)
        return True

    def _graph(self) -> Graph:
        """Return the true comparisons. A class has two vertices, for the signed order and the unsigned."""
        literal: cython.int
        combination = self._encoder.plugins.combination
        assert combination is not None
        graph: Graph = {}
        for literal, edge in self._edges.items():
            if self._host.values.data[literal] > 0:
                low, high = [2 * _class_of(word, combination) + edge.is_signed for word in (edge.low, edge.high)]
                graph.setdefault(low, []).append((edge, high))
        return graph

    def _find_cycles(self, graph: Graph) -> int:
        """Close each edge by a shortest path, and return how many edges were looked at.

        If the edge is not strict there may be no conflict. The lemma is then that its strict form is false.
        """
        work = 0
        for low, edge, high in [(low, *each) for low, leaving in graph.items() for each in leaving]:
            if work < MOST_WORK and (edge.is_strict or low != high):
                paths: dict[int, tuple[Edge, ...]] = {high: ()}
                queue = [high]
                for vertex in queue:
                    for onward, end in graph.get(vertex, ()) if low not in paths else ():
                        work += 1
                        if end not in paths:
                            paths[end] = (*paths[vertex], onward)
                            queue.append(end)
                if low in paths:
                    first = edge if edge.is_strict else Edge(self._below(edge, edge.low, edge.high), True)
                    self._add_cycle([first, *paths[low]])
        return work

    def _below(self, edge: Edge, low: Term, high: Term) -> Term:
        return self._terms.make(bv.BVSLT if edge.is_signed else bv.BVULT, (low, high))

    def _add_cycle(self, cycle: list[Edge]) -> None:
        """Where two edges meet in different words of one class, the equation of those becomes an atom."""
        ends = [(cycle[place - 1].high, edge.low) for place, edge in enumerate(cycle)]
        joints = [(high, low) for high, low in ends if high is not low]
        clause = [-edge.literal for edge in cycle] + [-self._terms.equation(high, low).id for high, low in joints]
        if frozenset(clause) not in self._added:
            self._added.add(frozenset(clause))
            self._encoder.add_and_register(deferred(dict.fromkeys(clause), self._prove, clause, cycle, joints))

    def _prove(self, clause: list[int], cycle: list[Edge], joints: list[tuple[Term, Term]]) -> Step:
        terms, premises, rows = self._terms, [], {}
        conversion = bv.SBV_TO_INT if cycle[0].is_signed else bv.UBV_TO_INT
        for edge in cycle:
            sign = 1 if edge.is_strict else -1
            low, high = (edge.low, edge.high)[::sign]
            below = self._below(edge, low, high)
            less = terms.make(LESS, (terms.make(conversion, (low,)), terms.make(conversion, (high,))))
            same = terms.make(EQUAL, (below, less))
            if edge.literal != sign * below.id:
                premises.append(Step("gate", (-edge.literal, sign * below.id), (abs(edge.literal), below.id)))
            premises += [define(below, (same.id,)), define(same, (-same.id, -sign * below.id, sign * less.id))]
            rows[-sign * less.id] = 1
        for high, low in joints:
            first, second = terms.make(conversion, (high,)), terms.make(conversion, (low,))
            equal = terms.equation(first, second)
            premises.append(Step("congruence", (-terms.equation(high, low).id, equal.id), (first.id, second.id)))
            rows[-equal.id] = 1 if equal.arguments[0] is first else -1
        return derive(clause, [*premises, Step("farkas", tuple(rows), tuple(rows.values()))])

    def statistics(self) -> dict[str, int]:
        return {"order_lemmas": len(self._added)}


def _class_of(word: Term, combination: Combination) -> int:
    """Return a number for the class of a word, which is alone in it if the closure does not know it."""
    root: int = combination.root(word)
    return root if root >= 0 else -word.id


def _without_sources(graph: Graph) -> Graph:
    """Remove the vertices that no cycle leads to."""
    entering = Counter(high for leaving in graph.values() for _, high in leaving)
    sources = [vertex for vertex in graph if not entering[vertex]]
    for vertex in sources:
        for _, high in graph.pop(vertex, ()):
            entering[high] -= 1
            if not entering[high]:
                sources.append(high)
    return graph
