"""The variables and the partial assignment.

The trail lists the true literals in the order of their assignment, and levels never decrease along it. Every free
variable can be found by whichever of the two orders is in use.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.sat.state.arena import LIST_WORDS, Arena, Watches
from prover.sat.state.orders import Queue, Scores
from prover.sat.theory import Host, Theory

# A reason is a clause, or one of these. The theory with index i gives the reason BY_THEORY - i until it has explained.
NO_REASON = -1
BY_THEORY = -2


@cython.cclass
@cython.infer_types(True)
class Trail(Host):
    """The lowest layer of the search: it assigns and unassigns."""

    arena: Arena
    watches: Watches
    theories: list[Theory]

    trail: IntVector
    level_starts: IntVector  # by level: the size of the trail when that level was left
    propagated: cython.int  # the clauses have seen this much of the trail
    told: cython.int  # and the theories this much
    theory_level: cython.int  # levels that the theories have opened

    # By variable.
    reasons: IntVector
    units: IntVector  # once it is fixed at level 0: the id of the clause that says so
    listeners: IntVector  # a bit for each theory that watches it
    assumed: ByteVector  # at any time
    eliminated: ByteVector
    phases: ByteVector  # its last value, or 0
    seen: ByteVector  # scratch, all zero between uses
    marks: ByteVector  # the same, by literal

    scores: Scores
    queue: Queue
    by_score: cython.bint  # which of the two is in use
    preferred: IntVector

    def __init__(self) -> None:
        self.values = ByteVector()
        self.levels = IntVector()
        self.positions = IntVector()
        self.atoms = IntVector()
        self.level = self.conflicts = 0
        self.arena = Arena()
        self.watches = Watches()
        self.theories = []
        self.trail = IntVector()
        self.level_starts = IntVector()
        self.propagated = self.told = self.theory_level = 0
        self.reasons = IntVector()
        self.units = IntVector()
        self.listeners = IntVector()
        self.assumed = ByteVector()
        self.eliminated = ByteVector()
        self.phases = ByteVector()
        self.seen = ByteVector()
        self.marks = ByteVector()
        self.scores = Scores()
        self.queue = Queue()
        self.by_score = True
        self.preferred = IntVector()

    @cython.ccall
    def new_variable(self, atom: cython.int) -> cython.int:
        variable = self.atoms.size
        self.atoms.push(atom)
        self.levels.push(0)
        self.positions.push(0)
        self.reasons.push(NO_REASON)
        self.units.push(0)
        self.listeners.push(0)
        self.assumed.push(0)
        self.eliminated.push(0)
        self.phases.push(0)
        self.seen.push(0)
        self.values.resize(2 * variable + 2, 0)
        self.marks.resize(2 * variable + 2, 0)
        self.watches.lists.resize(LIST_WORDS * (2 * variable + 2), 0)
        self.trail.reserve(variable + 1)
        self.scores.add_variable()
        self.queue.add_variable()
        return variable

    @cython.ccall
    def prefer(self, literal: cython.int) -> None:
        self.preferred.push(literal)
        self.phases.data[literal >> 1] = -1 if literal & 1 else 1
        self.scores.bump(literal >> 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_free(self, variable: cython.int) -> cython.bint:
        return self.values.data[2 * variable] == 0 and not self.eliminated.data[variable]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_frozen(self, variable: cython.int) -> cython.bint:
        """Whether a variable has a meaning outside the clauses, and so cannot be eliminated."""
        return self.listeners.data[variable] != 0 or self.assumed.data[variable] != 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_satisfied(self, clause: cython.int) -> cython.bint:
        index = 0
        while index < self.arena.size(clause) and self.values.data[self.arena.literal(clause, index)] <= 0:
            index += 1
        return index < self.arena.size(clause)

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark_literals(self, clause: cython.int, mark: cython.int) -> None:
        for index in range(self.arena.size(clause)):
            self.marks.data[self.arena.literal(clause, index)] = mark

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def assign(self, literal: cython.Py_ssize_t, reason: cython.int) -> None:
        variable: cython.Py_ssize_t = literal >> 1
        position: cython.Py_ssize_t = self.trail.size
        self.levels.data[variable] = self.level
        self.positions.data[variable] = position
        self.reasons.data[variable] = reason
        self.trail.data[position] = literal
        self.trail.size = position + 1
        self.values.data[literal] = 1
        self.values.data[literal ^ 1] = -1

    @cython.cfunc
    @cython.inline
    def push_level(self) -> None:
        self.level_starts.push(self.trail.size)
        self.level += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def release(self, variable: cython.int) -> None:
        """Let a variable be decided again."""
        if self.by_score:
            self.scores.insert(variable)
        else:
            self.queue.release(variable)

    @cython.cfunc
    def use_scores(self, by_score: cython.bint) -> None:
        """Switch to the other order, which has not been kept up."""
        if by_score != self.by_score:
            self.by_score = by_score
            for variable in range(self.atoms.size):
                if self.is_free(variable):
                    self.release(variable)

    @cython.cfunc
    def backtrack(self, level: cython.int) -> None:
        """Undo the levels above this one, and remember their values as phases."""
        if level >= self.level:
            return
        trail = self.trail.data
        phases = self.phases.data
        for position in range(self.level_starts.data[level], self.trail.size):
            literal = trail[position]
            phases[literal >> 1] = 1 - 2 * (literal & 1)
            self.release(literal >> 1)
        self.retract(level)
        if self.theory_level > level:
            self.theory_level = level
            theory: Theory
            for theory in self.theories:
                theory.backtrack(level)

    @cython.cfunc
    @cython.exceptval(check=False)
    def retract(self, level: cython.int) -> None:
        """Undo levels that were only an experiment, of which neither the orders nor the theories have heard."""
        if level >= self.level:
            return
        start = self.level_starts.data[level]
        trail = self.trail.data
        values = self.values.data
        for position in range(start, self.trail.size):
            positive = trail[position] & ~1
            values[positive] = 0
            values[positive + 1] = 0
        self.trail.size = start
        self.propagated = min(self.propagated, start)
        self.told = min(self.told, start)
        self.level_starts.size = level
        self.level = level
