"""Conflict analysis: the first-UIP clause, its minimisation, and the hints that prove it.

Hints come in the order of propagation: unit clauses and the reasons of literals that minimisation removed, each after
those it depends on; then the reasons on the conflict's level, in trail order; the conflict last. Asking a theory for a
reason can move any vector, so no pointer is kept across `SearchState.reason`.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector, LongVector
from prover.proof.recorder import Recorder
from prover.sat.state.arena import FLAG_BITS, FLAGS, GLUE_SHIFT, HEADER, REDUNDANT, USED, Arena
from prover.sat.state.dispatch import SearchState
from prover.sat.state.trail import NO_REASON

# The bits of `seen`.
MET = 1  # resolved on, or in the clause before minimisation
REMOVABLE = 2  # its value follows from literals of the clause
NEEDED = 4  # it does not
HINTED = 8

CORE_GLUE = 2  # the first tier of learnt clauses
MAXIMUM_DEPTH = 1000
NOWHERE = 2**31 - 1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Analyzer:
    """Derives clauses from the implication graph."""

    state: SearchState
    arena: Arena
    learnt: IntVector  # the asserting literal first, then one from the level to jump to
    hints: IntVector
    glue: cython.int
    jump: cython.int
    involved: IntVector  # the variables above level 0 that the last analysis met
    antecedents: IntVector  # the clauses that it resolved, from the conflict backward
    learnt_literals: cython.longlong
    removed_literals: cython.longlong
    _recorder: Recorder
    _touched: IntVector  # further variables that are marked in `seen`
    _removed: IntVector
    _stack: IntVector
    _levels: IntVector  # those of the clause, but for the highest
    _counts: IntVector  # by level: the clause's literals on it
    _earliest: IntVector  # by level: the first position among them
    _stamps: LongVector  # by level: the last count of levels that met it
    _stamp: cython.longlong

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.arena = state.arena
        self.learnt = IntVector()
        self.hints = IntVector()
        self.involved = IntVector()
        self.antecedents = IntVector()
        self.glue = self.jump = self.learnt_literals = self.removed_literals = self._stamp = 0
        self._recorder = state.recorder
        self._touched = IntVector()
        self._removed = IntVector()
        self._stack = IntVector()
        self._levels = IntVector()
        self._counts = IntVector()
        self._earliest = IntVector()
        self._stamps = LongVector()

    @cython.cfunc
    @cython.exceptval(check=False)
    def highest_level(self, clause: cython.int) -> cython.int:
        highest = 0
        for offset in range(clause + HEADER, self.arena.end(clause)):
            highest = max(highest, self.state.levels.data[self.arena.words.data[offset] >> 1])
        return highest

    @cython.cfunc
    def analyze(self, conflict: cython.int) -> cython.int:
        """Learn from a false clause with a literal on the current level, which is not 0. Returns the result's id."""
        state = self.state
        self._begin()
        if self._counts.size <= state.level:
            self._counts.resize(state.level + 1, 0)
            self._earliest.resize(state.level + 1, NOWHERE)
            self._stamps.resize(state.level + 1, 0)
        self.learnt.push(0)
        unresolved = self._meet(conflict)
        position = state.trail.size
        while True:
            position -= 1
            literal = state.trail.data[position]
            if state.seen.data[literal >> 1]:
                unresolved -= 1
                if not unresolved:
                    break
                unresolved += self._meet(self._reason(literal >> 1))
        self.learnt.data[0] = literal ^ 1
        self.glue = self._levels.size
        self._minimise()
        self._place_second()
        self.learnt_literals += self.learnt.size
        return self.conclude()

    @cython.cfunc
    def blame_decisions(self, clause: cython.int, implied: cython.int) -> None:
        """Resolve a clause back to decisions, and leave the result in `learnt`. `conclude` or `abandon` must follow.

        Either the clause is false and `implied` is -1, or it is the reason of `implied`, which then comes first.
        """
        state = self.state
        self._begin()
        if implied >= 0:
            self.learnt.push(implied)
            self._touch(implied >> 1, MET)
        unresolved = self._meet_all(clause)
        position = state.trail.size
        while unresolved:
            position -= 1
            literal = state.trail.data[position]
            if literal != implied and state.seen.data[literal >> 1]:
                unresolved -= 1
                if state.reasons.data[literal >> 1] == NO_REASON:
                    self.learnt.push(literal ^ 1)
                else:
                    unresolved += self._meet_all(self._reason(literal >> 1))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _begin(self) -> None:
        self.learnt.size = self.hints.size = self.involved.size = self.antecedents.size = 0

    @cython.cfunc
    def conclude(self) -> cython.int:
        """Record the clause, and return its id."""
        if self._recorder.enabled:
            for index in range(self.antecedents.size - 1, -1, -1):
                self.hints.push(self.arena.proof(self.antecedents.data[index]))
        self.abandon()
        return self.state.derive(self.learnt, self.hints)

    @cython.cfunc
    @cython.exceptval(check=False)
    def abandon(self) -> None:
        """Clear all marks."""
        seen = self.state.seen.data
        for index in range(self.involved.size):
            seen[self.involved.data[index]] = 0
        while self._touched.size:
            seen[self._touched.pop()] = 0
        while self._levels.size:
            level = self._levels.pop()
            self._counts.data[level] = 0
            self._earliest.data[level] = NOWHERE

    @cython.cfunc
    @cython.inline
    def _reason(self, variable: cython.int) -> cython.int:
        reason = self.state.reasons.data[variable]
        return reason if reason >= 0 else self.state.reason(variable)

    @cython.cfunc
    @cython.inline
    def _touch(self, variable: cython.int, mark: cython.int) -> None:
        if not self.state.seen.data[variable]:
            self._touched.push(variable)
        self.state.seen.data[variable] |= mark

    @cython.cfunc
    def _cite_unit(self, variable: cython.int) -> None:
        self._touch(variable, HINTED)
        self.hints.push(self.state.units.data[variable])

    @cython.cfunc
    def _meet(self, clause: cython.int) -> cython.int:
        """Resolve with a clause. Returns how many new literals of the current level that brings."""
        self.antecedents.push(clause)
        if self.arena.has(clause, REDUNDANT):
            self._note_use(clause)
        words = self.arena.words.data
        seen = self.state.seen.data
        levels = self.state.levels.data
        current = self.state.level
        count = 0
        for offset in range(clause + HEADER, self.arena.end(clause)):
            variable = words[offset] >> 1
            if seen[variable]:
                continue
            level = levels[variable]
            if level == 0:
                self._cite_unit(variable)
                continue
            seen[variable] = MET
            self.involved.push(variable)
            if level == current:
                count += 1
                continue
            self.learnt.push(words[offset])
            if not self._counts.data[level]:
                self._levels.push(level)
            self._counts.data[level] += 1
            self._earliest.data[level] = min(self._earliest.data[level], self.state.positions.data[variable])
        return count

    @cython.cfunc
    def _meet_all(self, clause: cython.int) -> cython.int:
        """Like `_meet`, but the literals of every level are to be resolved."""
        self.antecedents.push(clause)
        before = self.involved.size
        for offset in range(clause + HEADER, self.arena.end(clause)):
            variable = self.arena.words.data[offset] >> 1
            if self.state.seen.data[variable]:
                continue
            if self.state.levels.data[variable] == 0:
                self._cite_unit(variable)
            else:
                self.state.seen.data[variable] = MET
                self.involved.push(variable)
        return self.involved.size - before

    @cython.cfunc
    @cython.exceptval(check=False)
    def _note_use(self, clause: cython.int) -> None:
        """Protect a redundant clause from the next reduction, and lower its glue if it now spans fewer levels."""
        self.arena.mark(clause, USED)
        old = self.arena.glue(clause)
        if old <= CORE_GLUE:
            return
        words = self.arena.words.data
        levels = self.state.levels.data
        stamps = self._stamps.data
        self._stamp += 1
        stamp = self._stamp
        stamps[0] = stamp
        glue: cython.int = -1
        for offset in range(clause + HEADER, self.arena.end(clause)):
            level = levels[words[offset] >> 1]
            glue += stamps[level] != stamp
            stamps[level] = stamp
        if 0 <= glue < old:
            words[clause + FLAGS] = words[clause + FLAGS] & FLAG_BITS | glue << GLUE_SHIFT

    @cython.cfunc
    def _minimise(self) -> None:
        """Drop the literals that the others imply (Sorensson and Biere, 2009)."""
        learnt = self.learnt
        kept = 1
        for index in range(1, learnt.size):
            variable = learnt.data[index] >> 1
            if self._may_follow(variable) and self._follows(variable):
                self._removed.push(variable)
            else:
                learnt.data[kept] = learnt.data[index]
                kept += 1
        self.removed_literals += learnt.size - kept
        learnt.size = kept
        while self._removed.size:
            variable = self._removed.pop()
            if self._recorder.enabled and not self.state.seen.data[variable] & HINTED:
                self._hint_removal(variable)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _may_follow(self, variable: cython.int) -> cython.bint:
        """An implied literal nearly always needs an earlier one of its own level, so the clause must have one."""
        state = self.state
        return state.positions.data[variable] > self._earliest.data[state.levels.data[variable]]

    @cython.cfunc
    def _follows(self, variable: cython.int) -> cython.bint:
        """Search depth first for a path from this variable to a decision that avoids the clause."""
        state = self.state
        stack = self._stack
        clause = self._reason(variable)
        offset = clause + HEADER
        end = self.arena.end(clause)
        while True:
            if offset == end:
                self._touch(variable, REMOVABLE)
                if not stack.size:
                    return True
                end = stack.pop()
                offset = stack.pop()
                variable = stack.pop()
                continue
            parent = self.arena.words.data[offset] >> 1
            offset += 1
            marks = state.seen.data[parent]
            if marks & (MET | REMOVABLE) or parent == variable or state.levels.data[parent] == 0:
                continue
            if marks & NEEDED or not self._may_follow(parent) or stack.size > 3 * MAXIMUM_DEPTH:
                break
            stack.push(variable)
            stack.push(offset)
            stack.push(end)
            variable = parent
            clause = self._reason(variable)
            offset = clause + HEADER
            end = self.arena.end(clause)
        self._touch(variable, NEEDED)
        while stack.size:
            stack.size -= 2
            self._touch(stack.pop(), NEEDED)
        return False

    @cython.cfunc
    def _hint_removal(self, variable: cython.int) -> None:
        """Cite the reason of a removable variable, after those of the removable ones that it rests on."""
        words = self.arena.words.data
        seen = self.state.seen.data
        reasons = self.state.reasons.data
        stack = self._stack
        seen[variable] |= HINTED
        clause = reasons[variable]
        offset = clause + HEADER
        end = self.arena.end(clause)
        while True:
            if offset == end:
                self.hints.push(self.arena.proof(clause))
                if not stack.size:
                    return
                offset = stack.pop()
                clause = stack.pop()
                end = self.arena.end(clause)
                continue
            parent = words[offset] >> 1
            offset += 1
            if not seen[parent]:
                self._cite_unit(parent)
            elif seen[parent] & (REMOVABLE | HINTED) == REMOVABLE:
                seen[parent] |= HINTED
                stack.push(clause)
                stack.push(offset)
                clause = reasons[parent]
                offset = clause + HEADER
                end = self.arena.end(clause)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place_second(self) -> None:
        """Find the level to jump to, and make a literal of it the second watch."""
        learnt = self.learnt.data
        self.jump = 0
        for index in range(1, self.learnt.size):
            level = self.state.levels.data[learnt[index] >> 1]
            if level > self.jump:
                self.jump = level
                learnt[1], learnt[index] = learnt[index], learnt[1]
