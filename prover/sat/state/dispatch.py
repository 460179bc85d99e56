"""The search's side of the contract in prover.sat.theory.

The theories have been told of a prefix of the trail. Normally they catch up before each decision; in the full lazy
search they fall behind until the assignment is complete, and then go through it level by level. A lemma enters the
arena as garbage, to last as long as it is a reason, unless it is short enough to be worth watching.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.proof.recorder import Recorder
from prover.sat.state.arena import GARBAGE, GLUE_SHIFT, NO_CLAUSE, REDUNDANT
from prover.sat.state.database import Database
from prover.sat.state.trail import BY_THEORY
from prover.sat.theory import Theory

MAXIMUM_THEORIES = 30
NO_REWIND = 2**31 - 1
THEORY_TICKS = 20  # the nominal cost of a call


@cython.cclass
@cython.infer_types(True)
class SearchState(Database):
    """Clauses and theories together: all that the techniques of this package work on."""

    theory_conflicts: cython.longlong
    theory_propagations: cython.longlong
    explanations: cython.longlong
    kept_lemma_size: cython.int
    _rewind: cython.int  # the level to go back to, because a variable was watched after its assignment was told
    _untold: IntVector  # pairs of such a literal at level 0 and a theory's index
    _watched: cython.longlong

    def __init__(self, recorder: Recorder) -> None:
        Database.__init__(self, recorder)
        self.theory_conflicts = self.theory_propagations = self.explanations = self._watched = 0
        self.kept_lemma_size = 0
        self._rewind = NO_REWIND
        self._untold = IntVector()

    def attach(self, theory: Theory) -> None:
        """Have a theory take part from now on. It starts at level 0."""
        if len(self.theories) == MAXIMUM_THEORIES:
            raise ValueError(f"a search takes at most {MAXIMUM_THEORIES} theories")
        theory.index = len(self.theories)
        self.theories.append(theory)
        for _ in range(self.theory_level):
            theory.open_level()

    @cython.ccall
    def watch(self, variable: cython.int, theory: Theory) -> None:
        if self.listeners.data[variable] >> theory.index & 1:
            return
        self.restore(variable)
        self.listeners.data[variable] |= 1 << theory.index
        self._watched += 1
        if self.values.data[2 * variable] and self.positions.data[variable] < self.told:
            level = self.levels.data[variable]
            self._rewind = min(self._rewind, max(level - 1, 0))
            if level == 0:
                self._untold.push(self.trail.data[self.positions.data[variable]])
                self._untold.push(theory.index)

    def restart(self) -> None:
        self._rewind = 0

    @cython.ccall
    def imply(self, literal: cython.int, theory: Theory) -> None:
        if self.values.data[literal] == 0:
            self.theory_propagations += 1
            self.assign(literal, BY_THEORY - theory.index)

    @cython.cfunc
    def reason(self, variable: cython.int) -> cython.int:
        if self.reasons.data[variable] <= BY_THEORY:
            theory: Theory = self.theories[BY_THEORY - self.reasons.data[variable]]
            theory.explain(self.trail.data[self.positions.data[variable]])
            self.explanations += 1
            clause = self._take_lemma(theory)
            self.reasons.data[variable] = clause
        return self.reasons.data[variable]

    @cython.cfunc
    def _take_lemma(self, theory: Theory) -> cython.int:
        size = theory.lemma.size
        clause = self.arena.add(theory.lemma, self.recorder.lemma(theory.lemma, theory, theory.evidence), GARBAGE)
        theory.lemma.size = theory.evidence.size = 0
        if 2 <= size <= self.kept_lemma_size:
            self.choose_watches(clause)
            if self.levels.data[self.arena.literal(clause, 1) >> 1] > 0:
                self.arena.unmark(clause, GARBAGE)
                self.arena.mark(clause, REDUNDANT | size << GLUE_SHIFT)
                self.watches.attach(self.arena, clause)
        return clause

    @cython.cfunc
    def _take_conflict(self, theory: Theory) -> cython.int:
        self.theory_conflicts += 1
        if self.theory_level < self.level:  # the backjump alone might not reach the theory
            self._rewind = min(self._rewind, max(self.theory_level - 1, 0))
        return self._take_lemma(theory)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has_work(self) -> cython.bint:
        return self.propagated < self.trail.size or self.pending.size > 0 or self._rewind != NO_REWIND

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_untold_facts(self) -> cython.bint:
        return self.told < self.fixed or self._untold.size > 0

    @cython.cfunc
    def deduce(self, with_theories: cython.bint) -> cython.int:
        """Propagate to a fixpoint. Returns a clause that is false, or NO_CLAUSE."""
        while True:
            if self._rewind != NO_REWIND:
                self.backtrack(self._rewind)
                self._rewind = NO_REWIND
            conflict = self.admit_pending() if self.pending.size else NO_CLAUSE
            if conflict == NO_CLAUSE:
                conflict = self.propagate()
            if conflict == NO_CLAUSE and with_theories:
                conflict = self._consult()
            if conflict != NO_CLAUSE:
                return conflict
            if self.level == 0:
                self.prove_units()
            if not self.has_work():
                return NO_CLAUSE

    @cython.cfunc
    def _consult(self) -> cython.int:
        """Bring the theories up to date, unless they find a conflict or give the clauses something to do first."""
        theory: Theory
        while self._untold.size and self.theory_level == 0:
            theory = self.theories[self._untold.pop()]
            if not theory.assign(self._untold.pop()):
                return self._take_conflict(theory)
        while True:
            conflict = self._tell_level()
            if conflict != NO_CLAUSE:
                return conflict
            for theory in self.theories:
                self.spend(THEORY_TICKS)
                if not theory.propagate():
                    return self._take_conflict(theory)
                if self.has_work():
                    return NO_CLAUSE
            if self.theory_level == self.level:
                return NO_CLAUSE
            self.open_theory_level()

    @cython.cfunc
    def _tell_level(self) -> cython.int:
        """Hand over the rest of the level at which the theories are."""
        behind: cython.bint = self.theory_level < self.level
        while self.told < (self.level_starts.data[self.theory_level] if behind else self.trail.size):
            literal = self.trail.data[self.told]
            self.told += 1
            listeners = self.listeners.data[literal >> 1]
            index = 0
            while listeners:
                if listeners & 1:
                    theory: Theory = self.theories[index]
                    if not theory.assign(literal):
                        return self._take_conflict(theory)
                listeners >>= 1
                index += 1
        return NO_CLAUSE

    @cython.cfunc
    def open_theory_level(self) -> None:
        theory: Theory
        for theory in self.theories:
            theory.open_level()
        self.theory_level += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def extent(self) -> cython.longlong:
        """A number that grows whenever a theory adds a variable or a watch."""
        return self.atoms.size + self._watched

    @cython.cfunc
    def check_finally(self) -> cython.int:
        """Ask the theories about a complete assignment, until one objects or adds something."""
        extent = self.extent()
        theory: Theory
        for theory in self.theories:
            self.spend(THEORY_TICKS)
            if not theory.final_check():
                return self._take_conflict(theory)
            if self.has_work() or self.extent() != extent:
                break
        return NO_CLAUSE

    @cython.cfunc
    def suggested_phase(self, variable: cython.int) -> cython.int:
        """The first opinion of a theory that watches the variable, or 0."""
        theory: Theory
        for theory in self.theories:
            if self.listeners.data[variable] >> theory.index & 1:
                phase = theory.phase(variable)
                if phase:
                    return phase
        return 0
