"""Failed literals: assume a literal at level 1, and if that ends in a conflict, learn a fact."""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.analysis import Analyzer
from prover.sat.state.arena import GARBAGE, NO_CLAUSE
from prover.sat.state.dispatch import SearchState
from prover.sat.state.trail import NO_REASON


@cython.final
@cython.cclass
@cython.infer_types(True)
class Prober:
    """Goes round the literals, carrying on where it last stopped."""

    state: SearchState
    analyzer: Analyzer
    failed: cython.longlong
    _next: cython.int
    _harmless: IntVector  # by literal: the number of facts when it was last implied without conflict

    def __init__(self, analyzer: Analyzer) -> None:
        self.state = analyzer.state
        self.analyzer = analyzer
        self.failed = self._next = 0
        self._harmless = IntVector()

    def run(self, deadline: cython.longlong) -> None:
        """Probe the roots of the binary implication graph, since they imply whatever the other literals do."""
        state = self.state
        self._harmless.size = 0
        self._harmless.resize(state.values.size, -1)
        for _ in range(state.values.size):
            if state.ticks >= deadline or state.inconsistent:
                return
            literal = self._next
            self._next = (literal + 1) % state.values.size
            if not state.is_free(literal >> 1) or self._harmless.data[literal] == state.fixed:
                continue
            if self._has_binary(literal ^ 1) and not self._has_binary(literal):
                self.probe(literal)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _has_binary(self, literal: cython.int) -> cython.bint:
        """After a collection, binary clauses come first among the watches."""
        watches = self.state.watches
        return watches.start(literal) < watches.end(literal) and watches.pool.data[watches.start(literal)] < 0

    @cython.cfunc
    def probe(self, literal: cython.int) -> None:
        """Try a free literal."""
        state = self.state
        state.push_level()
        state.assign(literal, NO_REASON)
        conflict = state.propagate()
        state.spend(1)
        if conflict == NO_CLAUSE:
            self._harmless.resize(state.values.size, -1)
            for position in range(state.fixed, state.trail.size):
                self._harmless.data[state.trail.data[position]] = state.fixed
            state.retract(0)
            return
        proof = self.analyzer.analyze(conflict)
        state.retract(0)
        state.assign(self.analyzer.learnt.data[0], state.arena.add(self.analyzer.learnt, proof, GARBAGE))
        state.settle()
        self.failed += 1
