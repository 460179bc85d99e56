"""How clauses enter the search, at any level, and how facts at level 0 are proved.

A clause from outside waits in `pending` until the search is between steps. Each literal fixed at level 0 gets a unit
clause in the proof before any decision is made, and later derivations cite that instead of its reason.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector, LongVector
from prover.proof.recorder import Recorder
from prover.proof.steps import Justifier
from prover.sat.state.arena import GARBAGE, GLUE_SHIFT, HEADER, MAXIMUM_GLUE, NO_CLAUSE, REDUNDANT, USED
from prover.sat.state.propagation import Propagator
from prover.sat.state.reconstruction import Reconstruction
from prover.sat.state.trail import NO_REASON

NOT_FALSE = 2**31 - 1


@cython.cclass
@cython.infer_types(True)
class Database(Propagator):
    """The layer of the search that owns the clauses and their place in the proof."""

    recorder: Recorder
    inconsistent: cython.bint  # the empty clause has been derived
    refutation: cython.int
    reconstruction: Reconstruction
    pending: IntVector
    added: cython.longlong  # irredundant clauses that have come from outside
    fixed: cython.int  # this much of the trail has unit clauses
    _admitted: cython.int  # this much of `pending` is done with
    _literals: IntVector
    _hints: IntVector

    def __init__(self, recorder: Recorder) -> None:
        Propagator.__init__(self)
        self.recorder = recorder
        self.inconsistent = False
        self.refutation = 0
        self.reconstruction = Reconstruction()
        self.pending = IntVector()
        self.added = self.fixed = self._admitted = 0
        self._literals = IntVector()
        self._hints = IntVector()

    @cython.ccall
    def add_clause(
        self, literals: IntVector, justifier: Justifier, evidence: LongVector, redundant: cython.bint
    ) -> None:
        marks = self.marks.data
        distinct = self._literals
        distinct.size = 0
        tautology = False
        for index in range(literals.size):
            literal = literals.data[index]
            if not marks[literal]:
                marks[literal] = 1
                distinct.push(literal)
                if marks[literal ^ 1]:
                    tautology = True
        for index in range(distinct.size):
            marks[distinct.data[index]] = 0
        if tautology:
            return
        flags = REDUNDANT | USED | min(distinct.size, MAXIMUM_GLUE) << GLUE_SHIFT if redundant else 0
        self.added += not redundant
        self.pending.push(self.arena.add(distinct, self.recorder.lemma(literals, justifier, evidence), flags))

    @cython.cfunc
    def add_derived(self, literals: IntVector, proof: cython.int, flags: cython.int) -> cython.int:
        """At level 0, between collections: store a clause without watching it, or act on it if it is too short."""
        clause = self.arena.add(literals, proof, flags if literals.size > 1 else GARBAGE)
        if literals.size > 1 or self.inconsistent:
            return clause
        if literals.size == 0 or self.values.data[literals.data[0]] < 0:
            self.refute(clause)
        elif self.values.data[literals.data[0]] == 0:
            self.assign(literals.data[0], clause)
            self.prove_units()
        return clause

    @cython.cfunc
    def eliminate(self, variable: cython.int) -> None:
        """Take a variable out of the search. Its clauses have just been saved for reconstruction."""
        self.reconstruction.close(variable)
        self.eliminated.data[variable] = 1

    @cython.cfunc
    def restore(self, variable: cython.int) -> None:
        """Undo the elimination of a variable, if there was one. Its clauses become pending."""
        if self.eliminated.data[variable]:
            self.eliminated.data[variable] = 0
            self.values.data[2 * variable] = 0
            self.values.data[2 * variable + 1] = 0
            self.release(variable)
            self.reconstruction.restore(variable, self.arena, self.pending)

    def freeze(self, variable: int) -> None:
        self.restore(variable)
        self.assumed.data[variable] = 1

    @cython.cfunc
    def admit_pending(self) -> cython.int:
        """Watch the pending clauses. Stops at one that is false, and returns it; otherwise NO_CLAUSE."""
        while self._admitted < self.pending.size:
            clause = self.pending.data[self._admitted]
            self._admitted += 1
            if self.reconstruction.variables.size:
                for index in range(self.arena.size(clause)):
                    self.restore(self.arena.literal(clause, index) >> 1)
            self.spend(1)
            if not self.admit(clause):
                return clause
        self.pending.size = self._admitted = 0
        return NO_CLAUSE

    @cython.cfunc
    def admit(self, clause: cython.int) -> cython.bint:
        """Watch a clause and assign what it implies, backtracking only for a new fact. False if the clause is false."""
        arena = self.arena
        values = self.values.data
        size = arena.size(clause)
        if size < 2:
            arena.mark(clause, GARBAGE)
            if not size:
                return False
        else:
            self.choose_watches(clause)
            self.watches.attach(arena, clause)
            if values[arena.literal(clause, 1)] >= 0:
                return True
        first = arena.literal(clause, 0)
        is_fact: cython.bint = size == 1 or self.levels.data[arena.literal(clause, 1) >> 1] == 0
        if is_fact and (values[first] == 0 or self.levels.data[first >> 1] > 0):
            self.backtrack(0)
        if self.values.data[first] == 0:
            self.assign(first, clause)
        return self.values.data[first] > 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose_watches(self, clause: cython.int) -> None:
        """Move to the front two literals that are not false, or failing that those falsified last."""
        words = self.arena.words.data
        end = self.arena.end(clause)
        for front in range(clause + HEADER, clause + HEADER + 2):
            best = front
            best_rank = -1
            for offset in range(front, end):
                literal = words[offset]
                rank = self.positions.data[literal >> 1] if self.values.data[literal] < 0 else NOT_FALSE
                if rank > best_rank:
                    best = offset
                    best_rank = rank
                    if rank == NOT_FALSE:
                        break
            words[front], words[best] = words[best], words[front]

    @cython.cfunc
    def reason(self, variable: cython.int) -> cython.int:
        """The clause that implied a variable's value. This may move any vector."""
        return self.reasons.data[variable]

    @cython.cfunc
    def prove_units(self) -> None:
        """At level 0: record a unit clause for each literal that has none yet."""
        while self.fixed < self.trail.size:
            literal = self.trail.data[self.fixed]
            self.fixed += 1
            self.units.data[literal >> 1] = self.strip(self.reason(literal >> 1), literal, self._literals)
            self.reasons.data[literal >> 1] = NO_REASON

    @cython.cfunc
    def strip(self, clause: cython.int, spared: cython.int, rest: IntVector) -> cython.int:
        """At level 0: leave in `rest` the free literals and the one spared, and return the id of that clause."""
        hints = self._hints
        hints.size = rest.size = 0
        for index in range(self.arena.size(clause)):
            literal = self.arena.literal(clause, index)
            if literal == spared or self.values.data[literal] == 0:
                rest.push(literal)
            else:
                hints.push(self.units.data[literal >> 1])
        hints.push(self.arena.proof(clause))
        return self.derive(rest, hints)

    @cython.cfunc
    def derive(self, literals: IntVector, hints: IntVector) -> cython.int:
        """The id of a clause that follows from hints. A single hint must be that very clause."""
        if hints.size == 1:
            return hints.data[0]
        return self.recorder.resolve(literals, hints)

    @cython.cfunc
    def refute(self, conflict: cython.int) -> None:
        """Derive the empty clause from one that is false at level 0."""
        self.prove_units()
        self.refutation = self.strip(conflict, -1, self._literals)
        self.inconsistent = True

    @cython.cfunc
    def settle(self) -> cython.bint:
        """At level 0: propagate the clauses and prove the new facts. False if the clauses are inconsistent."""
        if not self.inconsistent:
            conflict = self.propagate()
            if conflict == NO_CLAUSE:
                self.prove_units()
            else:
                self.refute(conflict)
        return not self.inconsistent
