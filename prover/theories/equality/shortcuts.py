"""New equations for the search, where explanations keep taking the same way round.

A clause can only speak of atoms, so a search over the problem's own atoms may need one clause for each way in which two
terms can become equal: exponentially many. Once the equation is an atom, the closure implies it, explanations take it
as a shortcut, and one clause covers all the ways. The transitivity and congruence lemmas that tie it to the other atoms
come from the closure as the search asks for them.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.theory import Host
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import NONE, Graph, PairTable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.clauses import Clauses

DETOURS = 8  # between two values, before they get an equation
FREE_EQUATIONS = 32
CONFLICTS_PER_EQUATION = 12  # beyond the free ones
NUMERIC_PATIENCE = 2000  # conflicts before numbers get equations too, each of which burdens the arithmetic
MOST_PAIRS = 1 << 18  # counted at a time


@cython.final
@cython.cclass
class Shortcuts:
    count: cython.longlong
    due: IntVector  # pairs of values
    _graph: Graph
    _terms: Terms
    _host: Host
    _clauses: Clauses
    _detours: PairTable

    def __init__(self, graph: Graph, terms: Terms, host: Host, clauses: Clauses) -> None:
        self.count = 0
        self.due = IntVector()
        self._graph = graph
        self._terms = terms
        self._host = host
        self._clauses = clauses
        self._detours = PairTable()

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
        quota: cython.longlong = FREE_EQUATIONS + self._host.conflicts // CONFLICTS_PER_EQUATION
        while self.due.size and self.count < quota:
            left: cython.int = self.due.pop()
            right: cython.int = self.due.pop()
            term: Term = self._graph.terms[left]
            numeric: cython.bint = term.sort is not BOOL and self._host.conflicts > NUMERIC_PATIENCE
            if (term.sort.declared or numeric) and self._graph.equations.get(left, right) == NONE:
                self.count += 1
                self._clauses.literal(self._terms.equation(term, self._graph.terms[right]))
        self.due.size = 0
