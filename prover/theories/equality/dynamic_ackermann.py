"""New equations for the search, where explanations keep taking the same way round.

A clause can only speak of atoms, so a search over the problem's own atoms may need one clause for each way in which two
terms can become equal: exponentially many. Once the equation is an atom, the closure implies it, explanations take it
as a shortcut, and one clause covers all the ways. The transitivity and congruence lemmas that tie it to the other atoms
come from the closure as the search asks for them.

In the search for a finite model, most equations give a term one of a few distinct *elements*. Two terms are then equal
in one way for each element, which the problem's atoms can say already, and new ones only dilute the decisions. What
such a search lacks is the value of a nested argument, as `g(a)` is in `f(g(a))`. Those equations are made freely.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.theory import Host
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import APPLICATION, EQUATION, LEAF, NONE, PREDICATE, Graph, PairTable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.services import EncoderServices

DETOURS = 8  # between two values, before they get an equation
DETOURS_TO_ELEMENT = 2
FREE_EQUATIONS = 32
CONFLICTS_PER_EQUATION = 12  # beyond the free ones
CONFLICTS_PER_EQUATION_IN_DOMAINS = 1000
ELEMENT_EQUATIONS = 16  # an element has at least so many
ELEMENT_DENIALS = 2  # and so many of them are false at level 0
NUMERIC_PATIENCE = 2000  # conflicts before numbers get equations too, each of which burdens the arithmetic
MOST_PAIRS = 1 << 18  # counted at a time

# The roles of a node.
OTHER = 0
ELEMENT = 1
ARGUMENT = 2


@cython.final
@cython.cclass
class DynamicAckermann:
    count: cython.longlong  # the equations made within the quota
    with_elements: cython.longlong  # and those that give an argument its element
    due: IntVector  # pairs of values
    _graph: Graph
    _terms: Terms
    _host: Host
    _encoder: EncoderServices
    _detours: PairTable
    _in_domains: cython.bint  # most equations are with an element
    _roles: IntVector  # by node, for those that there were when that was found

    def __init__(self, graph: Graph, terms: Terms, host: Host, encoder: EncoderServices) -> None:
        self.count = self.with_elements = 0
        self.due = IntVector()
        self._graph = graph
        self._terms = terms
        self._host = host
        self._encoder = encoder
        self._detours = PairTable()
        self._in_domains = False
        self._roles = IntVector()

    @cython.cfunc
    def note_detour(self, left: cython.int, right: cython.int) -> None:
        """An explanation has gone from one of these values to the other by way of further ones."""
        if self._detours.count > MOST_PAIRS:
            self._detours.clear(MOST_PAIRS)
        detours: cython.longlong = max(self._detours.get(left, right), 0) + 1
        self._detours.replace(left, right, detours % DETOURS)
        is_due: cython.bint = detours == (DETOURS_TO_ELEMENT if self._gives_value(left, right) else DETOURS)
        if is_due and self._graph.equations.get(left, right) == NONE:
            self.due.push(left)
            self.due.push(right)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _gives_value(self, left: cython.int, right: cython.int) -> cython.bint:
        """Whether an equation would give an argument its element, in the search for a finite model."""
        is_known: cython.bint = self._in_domains and max(left, right) < self._roles.size
        return is_known and self._roles.data[left] + self._roles.data[right] == ELEMENT + ARGUMENT

    @cython.cfunc
    def add_due(self) -> None:
        """Make the equations that the quota allows. The others have to qualify again."""
        if self._graph.kinds.size > 2 * self._roles.size:
            self._survey()
        quota: cython.longlong = FREE_EQUATIONS + self._host.conflicts // CONFLICTS_PER_EQUATION
        if self._in_domains:
            quota = self._host.conflicts // CONFLICTS_PER_EQUATION_IN_DOMAINS
        while self.due.size:
            left: cython.int = self.due.pop()
            right: cython.int = self.due.pop()
            term: Term = self._graph.terms[left]
            numeric: cython.bint = term.sort.numeric and self._host.conflicts > NUMERIC_PATIENCE
            if self._graph.equations.get(left, right) != NONE:
                continue
            if self._gives_value(left, right):
                self.with_elements += 1
            elif self.count < quota and (term.sort.kind.congruent or numeric):
                self.count += 1
            else:
                continue
            self._encoder.literal(self._terms.equation(term, self._graph.terms[right]))

    @cython.cfunc
    def _survey(self) -> None:
        graph: Graph = self._graph
        node: cython.int
        position: cython.int
        self._roles = IntVector([OTHER] * graph.kinds.size)
        equations: IntVector = IntVector([0] * graph.kinds.size)
        denials: IntVector = IntVector([0] * graph.kinds.size)
        for node in range(graph.kinds.size):
            if graph.kinds.data[node] in (APPLICATION, PREDICATE):
                for position in range(graph.arity(node)):
                    self._roles.data[graph.argument(node, position)] = ARGUMENT
            elif graph.kinds.data[node] == EQUATION:
                literal: cython.int = graph.literals.data[node]
                denied: cython.bint = self._host.values.data[literal] < 0 and self._host.levels.data[literal >> 1] == 0
                for position in range(2):
                    equations.data[graph.argument(node, position)] += 1
                    denials.data[graph.argument(node, position)] += denied
        with_elements: cython.longlong = 0
        for node in range(graph.kinds.size):
            if equations.data[node] >= ELEMENT_EQUATIONS and denials.data[node] >= ELEMENT_DENIALS:
                with_elements += equations.data[node]
                if graph.kinds.data[node] == LEAF and not graph.terms[node].sort.numeric:
                    self._roles.data[node] = ELEMENT
        self._in_domains = 2 * with_elements > graph.equations.count
