"""New equations for the search, where explanations keep taking the same way round.

A clause can only speak of atoms, so a search over the problem's own atoms may need one clause for each way in which two
terms can become equal: exponentially many. Once the equation is an atom, the closure implies it, explanations take it
as a shortcut, and one clause covers all the ways. The transitivity and congruence lemmas that tie it to the other atoms
come from the closure as the search asks for them.

In the search for a finite model, most equations give a term one of a few distinct *elements*. Two terms are then equal
in one way for each element, which the problem's atoms can say already, and new ones only dilute the decisions.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.theory import Host
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import EQUATION, NONE, Graph, PairTable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.services import EncoderServices

DETOURS = 8  # between two values, before they get an equation
FREE_EQUATIONS = 32
CONFLICTS_PER_EQUATION = 12  # beyond the free ones
CONFLICTS_PER_EQUATION_IN_DOMAINS = 1000
ELEMENT_EQUATIONS = 16  # an element has at least so many
ELEMENT_DENIALS = 2  # and so many of them are false at level 0
NUMERIC_PATIENCE = 2000  # conflicts before numbers get equations too, each of which burdens the arithmetic
MOST_PAIRS = 1 << 18  # counted at a time


@cython.final
@cython.cclass
class DynamicAckermann:
    count: cython.longlong
    due: IntVector  # pairs of values
    _graph: Graph
    _terms: Terms
    _host: Host
    _encoder: EncoderServices
    _detours: PairTable
    _in_domains: cython.bint  # most equations are with an element
    _surveyed: cython.int  # the size of the graph when that was found

    def __init__(self, graph: Graph, terms: Terms, host: Host, encoder: EncoderServices) -> None:
        self.count = 0
        self.due = IntVector()
        self._graph = graph
        self._terms = terms
        self._host = host
        self._encoder = encoder
        self._detours = PairTable()
        self._in_domains = False
        self._surveyed = 0

    @cython.cfunc
    def note_detour(self, left: cython.int, right: cython.int) -> None:
        """An explanation has gone from one of these values to the other by way of further ones."""
        if self._detours.count > MOST_PAIRS:
            self._detours.clear(MOST_PAIRS)
        detours: cython.longlong = max(self._detours.get(left, right), 0) + 1
        self._detours.replace(left, right, detours % DETOURS)
        if detours == DETOURS and self._graph.equations.get(left, right) == NONE:
            self.due.push(left)
            self.due.push(right)

    @cython.cfunc
    def add_due(self) -> None:
        """Make the equations that the quota allows. The others have to qualify again."""
        if self._graph.kinds.size > 2 * self._surveyed:
            self._survey()
        quota: cython.longlong = FREE_EQUATIONS + self._host.conflicts // CONFLICTS_PER_EQUATION
        if self._in_domains:
            quota = self._host.conflicts // CONFLICTS_PER_EQUATION_IN_DOMAINS
        while self.due.size and self.count < quota:
            left: cython.int = self.due.pop()
            right: cython.int = self.due.pop()
            term: Term = self._graph.terms[left]
            numeric: cython.bint = term.sort.numeric and self._host.conflicts > NUMERIC_PATIENCE
            if (term.sort.kind.congruent or numeric) and self._graph.equations.get(left, right) == NONE:
                self.count += 1
                self._encoder.literal(self._terms.equation(term, self._graph.terms[right]))
        self.due.size = 0

    @cython.cfunc
    def _survey(self) -> None:
        graph: Graph = self._graph
        node: cython.int
        position: cython.int
        self._surveyed = graph.kinds.size
        equations: IntVector = IntVector([0] * self._surveyed)
        denials: IntVector = IntVector([0] * self._surveyed)
        for node in range(self._surveyed):
            if graph.kinds.data[node] == EQUATION:
                literal: cython.int = graph.literals.data[node]
                denied: cython.bint = self._host.values.data[literal] < 0 and self._host.levels.data[literal >> 1] == 0
                for position in range(2):
                    equations.data[graph.argument(node, position)] += 1
                    denials.data[graph.argument(node, position)] += denied
        with_elements: cython.longlong = 0
        for node in range(self._surveyed):
            if equations.data[node] >= ELEMENT_EQUATIONS and denials.data[node] >= ELEMENT_DENIALS:
                with_elements += equations.data[node]
        self._in_domains = 2 * with_elements > graph.equations.count
