"""Bounded variable elimination (Een and Biere, 2005).

A variable's clauses give way to their resolvents if those are not more by over `slack`. Each time that no variable is
left to try, the slack grows. Variables that a theory watches, or that have been assumed, stay.
"""

from __future__ import annotations

import cython

from prover.native.sorting import Ranking
from prover.native.vectors import IntVector
from prover.sat.inprocessing.gates import Gates
from prover.sat.inprocessing.occurrences import Occurrences
from prover.sat.inprocessing.subsumption import Subsumer
from prover.sat.state.arena import GATE, HEADER, Arena
from prover.sat.state.dispatch import SearchState

MOST_OCCURRENCES = 100  # of one literal
LONGEST_RESOLVENT = 100
LARGEST_SLACK = 16
TAUTOLOGY = -1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Eliminator:
    """Works on occurrence lists that hold just the irredundant clauses."""

    state: SearchState
    arena: Arena
    occurrences: Occurrences
    subsumer: Subsumer
    gates: Gates
    slack: cython.int
    eliminated: cython.longlong
    _positive: IntVector
    _negative: IntVector
    _pairs: IntVector  # of clauses with a resolvent that is needed
    _resolvent: IntVector
    _hints: IntVector
    _ranking: Ranking

    def __init__(self, subsumer: Subsumer) -> None:
        self.state = subsumer.state
        self.arena = subsumer.arena
        self.occurrences = subsumer.occurrences
        self.subsumer = subsumer
        self.gates = Gates(self.state)
        self.slack = self.eliminated = 0
        self._positive = IntVector()
        self._negative = IntVector()
        self._pairs = IntVector()
        self._resolvent = IntVector()
        self._hints = IntVector([0, 0])
        self._ranking = Ranking()

    def run(self, deadline: cython.longlong) -> None:
        """Try the touched variables, cheapest first, until there are none or the ticks reach the deadline."""
        state = self.state
        touched = self.occurrences.touched
        while self._rank_candidates():
            for rank in range(self._ranking.entries.size):
                if state.ticks >= deadline or state.inconsistent:
                    return
                variable = self._ranking.item(rank)
                touched.data[variable] = 0
                if state.is_free(variable) and self._is_cheap(variable):
                    self._eliminate(variable)
                    self.subsumer.run(deadline)
        if self.slack < LARGEST_SLACK:
            self.slack = max(1, 2 * self.slack)
            touched.size = 0

    @cython.cfunc
    def _rank_candidates(self) -> cython.bint:
        state = self.state
        self._ranking.entries.size = 0
        for variable in range(state.atoms.size):
            if self.occurrences.touched.data[variable] and state.is_free(variable) and not state.is_frozen(variable):
                self.occurrences.gather(2 * variable, self._positive)
                self.occurrences.gather(2 * variable + 1, self._negative)
                positive = min(self._positive.size, MOST_OCCURRENCES)
                negative = min(self._negative.size, MOST_OCCURRENCES)
                self._ranking.add(positive * negative + positive + negative, variable)
        state.spend(state.atoms.size >> 4)
        self._ranking.sort()
        return self._ranking.entries.size > 0

    @cython.cfunc
    def _is_cheap(self, variable: cython.int) -> cython.bint:
        """Gather the variable's clauses and the pairs to resolve, as long as these are within the bounds."""
        positive = self._positive
        negative = self._negative
        self.occurrences.gather(2 * variable, positive)
        self.occurrences.gather(2 * variable + 1, negative)
        self._pairs.size = 0
        if not positive.size or not negative.size:
            return True
        if max(positive.size, negative.size) > MOST_OCCURRENCES:
            return False
        has_gate = self.gates.find(variable, positive, negative)
        cheap = True
        for index in range(positive.size):
            clause = positive.data[index]
            if cheap:
                self.state.mark_literals(clause, 1)
                cheap = self._pair_up(clause, has_gate and not self.arena.has(clause, GATE))
                self.state.mark_literals(clause, 0)
            self.arena.unmark(clause, GATE)
        for index in range(negative.size):
            self.arena.unmark(negative.data[index], GATE)
        return cheap

    @cython.cfunc
    def _pair_up(self, clause: cython.int, gate_only: cython.bint) -> cython.bint:
        """Pair the marked positive clause with the negative ones. False once a bound is passed."""
        limit = self._positive.size + self._negative.size + self.slack
        self.state.spend(self._negative.size)
        for index in range(self._negative.size):
            other = self._negative.data[index]
            if gate_only and not self.arena.has(other, GATE):
                continue
            extra = self._new_literals(other)
            if extra != TAUTOLOGY:
                self._pairs.push(clause)
                self._pairs.push(other)
                if self._pairs.size > 2 * limit or self.arena.size(clause) - 1 + extra > LONGEST_RESOLVENT:
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _new_literals(self, other: cython.int) -> cython.int:
        """How many literals a clause adds to its resolvent with the marked one, or TAUTOLOGY."""
        marks = self.state.marks.data
        clashes = 0
        shared = 0
        for offset in range(other + HEADER, self.arena.end(other)):
            clashes += marks[self.arena.words.data[offset] ^ 1]
            shared += marks[self.arena.words.data[offset]]
        return TAUTOLOGY if clashes > 1 else self.arena.size(other) - 1 - shared

    @cython.cfunc
    def _eliminate(self, variable: cython.int) -> None:
        self._retire(self._positive)
        self._retire(self._negative)
        self.state.eliminate(variable)
        self.eliminated += 1
        for index in range(0, self._pairs.size, 2):
            self._resolve(self._pairs.data[index], self._pairs.data[index + 1], variable)

    @cython.cfunc
    def _retire(self, clauses: IntVector) -> None:
        for index in range(clauses.size):
            self.state.reconstruction.save(self.arena, clauses.data[index])
            self.occurrences.remove(clauses.data[index])

    @cython.cfunc
    def _resolve(self, clause: cython.int, other: cython.int, pivot: cython.int) -> None:
        arena = self.arena
        self._resolvent.size = 0
        self.state.mark_literals(clause, 1)
        for index in range(arena.size(clause)):
            if arena.literal(clause, index) >> 1 != pivot:
                self._resolvent.push(arena.literal(clause, index))
        for index in range(arena.size(other)):
            literal = arena.literal(other, index)
            if literal >> 1 != pivot and not self.state.marks.data[literal]:
                self._resolvent.push(literal)
        self.state.mark_literals(clause, 0)
        self._hints.data[0] = arena.proof(clause)
        self._hints.data[1] = arena.proof(other)
        self.occurrences.add(self._resolvent, self.state.derive(self._resolvent, self._hints), 0)
