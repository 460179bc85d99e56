"""Failed literals: assume a literal at level 1, and if that ends in a conflict, learn a fact."""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.analysis import Analyzer
from prover.sat.state.arena import GARBAGE, NO_CLAUSE
from prover.sat.state.dispatch import Core
from prover.sat.state.trail import NO_REASON


@cython.final
@cython.cclass
@cython.infer_types(True)
class Prober:
    """Goes round the literals, carrying on where it last stopped."""

    core: Core
    analyzer: Analyzer
    failed: cython.longlong
    _next: cython.int
    _harmless: IntVector  # by literal: the number of facts when it was last implied without conflict

    def __init__(self, analyzer: Analyzer) -> None:
        self.core = analyzer.core
        self.analyzer = analyzer
        self.failed = self._next = 0
        self._harmless = IntVector()

    def run(self, deadline: cython.longlong) -> None:
        """Probe the roots of the binary implication graph, since they imply whatever the other literals do."""
        core = self.core
        self._harmless.size = 0
        self._harmless.resize(core.values.size, -1)
        for _ in range(core.values.size):
            if core.ticks >= deadline or core.inconsistent:
                return
            literal = self._next
            self._next = (literal + 1) % core.values.size
            if not core.is_free(literal >> 1) or self._harmless.data[literal] == core.fixed:
                continue
            if self._has_binary(literal ^ 1) and not self._has_binary(literal):
                self.probe(literal)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _has_binary(self, literal: cython.int) -> cython.bint:
        """After a collection, binary clauses come first among the watches."""
        watches = self.core.watches
        return watches.start(literal) < watches.end(literal) and watches.pool.data[watches.start(literal)] < 0

    @cython.cfunc
    def probe(self, literal: cython.int) -> None:
        """Try a free literal."""
        core = self.core
        core.push_level()
        core.assign(literal, NO_REASON)
        conflict = core.propagate()
        core.spend(1)
        if conflict == NO_CLAUSE:
            self._harmless.resize(core.values.size, -1)
            for position in range(core.fixed, core.trail.size):
                self._harmless.data[core.trail.data[position]] = core.fixed
            core.retract(0)
            return
        proof = self.analyzer.analyze(conflict)
        core.retract(0)
        core.assign(self.analyzer.learnt.data[0], core.arena.add(self.analyzer.learnt, proof, GARBAGE))
        core.settle()
        self.failed += 1
