"""The classical decision heuristics that look at clauses. They are for study: each decision costs a scan."""

from __future__ import annotations

import cython

from prover.native.vectors import DoubleVector, IntVector
from prover.sat.heuristics.decisions import NO_LITERAL, Heuristic
from prover.sat.state.arena import GARBAGE, REDUNDANT
from prover.sat.state.dispatch import SearchState

NEGLIGIBLE_LENGTH = 1000


@cython.cclass
@cython.infer_types(True)
class Weighing(Heuristic):
    """Chooses by a weight on each literal."""

    state: SearchState
    weights: DoubleVector

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.weights = DoubleVector()

    @cython.cfunc
    def clear_weights(self) -> None:
        self.weights.size = 0
        self.weights.resize(self.state.values.size, 0.0)

    @cython.cfunc
    def weigh(self, clause: cython.int, weight: cython.double) -> None:
        for index in range(self.state.arena.size(clause)):
            self.weights.data[self.state.arena.literal(clause, index)] += weight

    @cython.cfunc
    def heaviest(self) -> cython.int:
        """The first free literal of the greatest weight."""
        best = NO_LITERAL
        for literal in range(self.weights.size):
            if self.state.is_free(literal >> 1) and (best < 0 or self.weights.data[literal] > self.weights.data[best]):
                best = literal
        self.state.spend(self.weights.size >> 3)
        return best

    @cython.cfunc
    def is_open(self, clause: cython.int) -> cython.bint:
        """Whether a clause is live and not yet satisfied."""
        self.state.spend(1)
        return not self.state.arena.has(clause, GARBAGE) and not self.state.is_satisfied(clause)


@cython.final
@cython.cclass
@cython.infer_types(True)
class JeroslowWang(Weighing):
    """The free literal with the greatest sum of 2^-length over its clauses. Learnt clauses do not count."""

    _added: cython.longlong  # how many clauses there were when the sums were taken

    def __init__(self, state: SearchState) -> None:
        Weighing.__init__(self, state)
        self._added = -1

    @cython.cfunc
    def choose(self, best_scored: cython.int) -> cython.int:
        arena = self.state.arena
        if self._added != self.state.added or self.weights.size != self.state.values.size:
            self._added = self.state.added
            self.clear_weights()
            clause = 0
            while clause < arena.words.size:
                if not arena.has(clause, GARBAGE | REDUNDANT):
                    weight = 1.0
                    for _ in range(min(arena.size(clause), NEGLIGIBLE_LENGTH)):
                        weight *= 0.5
                    self.weigh(clause, weight)
                clause = arena.end(clause)
        return self.heaviest()


@cython.final
@cython.cclass
@cython.infer_types(True)
class Dlis(Weighing):
    """The free literal that satisfies the most unsatisfied clauses."""

    @cython.cfunc
    def choose(self, best_scored: cython.int) -> cython.int:
        self.clear_weights()
        clause = 0
        while clause < self.state.arena.words.size:
            if self.is_open(clause):
                self.weigh(clause, 1.0)
            clause = self.state.arena.end(clause)
        return self.heaviest()


@cython.final
@cython.cclass
@cython.infer_types(True)
class Berkmin(Weighing):
    """The best variable of the newest learnt clause not yet satisfied, with the sign that more learnt clauses had."""

    _learnt: IntVector
    _scanned: cython.int  # `_learnt` covers the arena up to here
    _collections: cython.int

    def __init__(self, state: SearchState) -> None:
        Weighing.__init__(self, state)
        self._learnt = IntVector()
        self._scanned = self._collections = 0

    @cython.cfunc
    def notice(self, learnt: IntVector) -> None:
        self.weights.resize(self.state.values.size, 0.0)
        for index in range(learnt.size):
            self.weights.data[learnt.data[index]] += 1.0

    @cython.cfunc
    def choose(self, best_scored: cython.int) -> cython.int:
        self._list_learnt()
        variable = best_scored
        for index in range(self._learnt.size - 1, -1, -1):
            if self.is_open(self._learnt.data[index]):
                variable = self._best_of(self._learnt.data[index])
                break
        self.weights.resize(self.state.values.size, 0.0)
        return 2 * variable + (self.weights.data[2 * variable] <= self.weights.data[2 * variable + 1])

    @cython.cfunc
    def _list_learnt(self) -> None:
        arena = self.state.arena
        if self._collections != arena.collections:
            self._collections = arena.collections
            self._learnt.size = self._scanned = 0
        while self._scanned < arena.words.size:
            if arena.has(self._scanned, REDUNDANT):
                self._learnt.push(self._scanned)
            self._scanned = arena.end(self._scanned)

    @cython.cfunc
    def _best_of(self, clause: cython.int) -> cython.int:
        scores = self.state.scores.scores.data
        best = -1
        for index in range(self.state.arena.size(clause)):
            variable = self.state.arena.literal(clause, index) >> 1
            if self.state.is_free(variable) and (best < 0 or scores[variable] > scores[best]):
                best = variable
        return best


BY_NAME = {"berkmin": Berkmin, "dlis": Dlis, "jeroslow-wang": JeroslowWang}
