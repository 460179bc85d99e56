"""Full occurrence lists, for the techniques that work on clauses at level 0 and not by propagation.

Between `connect` and `disconnect` the pool of watches holds these lists instead. An entry has a clause in its high half
and in its low half a signature, with one bit for each variable modulo 31. No live clause in the lists has an assigned
literal, once `propagate` has returned; garbage is dropped from a list when it is next tidied.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.sat.state.arena import END, FLAGS, GARBAGE, HEADER, LIST_WORDS, REDUNDANT, TRIED, Arena, Watches
from prover.sat.state.dispatch import SearchState

SIGNATURE_WIDTH = 31


@cython.final
@cython.cclass
@cython.infer_types(True)
class Occurrences:
    """Keeps the lists right while clauses come and go."""

    state: SearchState
    arena: Arena
    lists: Watches
    touched: ByteVector  # by variable: its irredundant clauses have changed since elimination last tried it
    untried: IntVector  # clauses that may subsume others
    _propagated: cython.int
    _rest: IntVector
    _affected: IntVector

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.arena = state.arena
        self.lists = state.watches
        self.touched = ByteVector()
        self.untried = IntVector()
        self._propagated = 0
        self._rest = IntVector()
        self._affected = IntVector()

    def connect(self, glue: cython.int) -> None:
        """List the irredundant clauses, and the redundant ones up to this glue. They must have been swept."""
        arena = self.arena
        self.touched.resize(self.state.atoms.size, 1)
        self._propagated = self.state.trail.size
        self.untried.size = 0
        self._affected.size = 0
        self.lists.clear()
        clause = 0
        while clause < arena.words.size:
            if not arena.has(clause, GARBAGE) and (not arena.has(clause, REDUNDANT) or arena.glue(clause) <= glue):
                self._affected.push(clause)
                for index in range(arena.size(clause)):
                    self.lists.expect(arena.literal(clause, index))
            clause = arena.end(clause)
        self.lists.allot()
        for index in range(self._affected.size):
            self._list(self._affected.data[index])

    def disconnect(self) -> None:
        """Discard the redundant clauses of eliminated variables, and go back to watches."""
        arena = self.arena
        clause = 0
        while clause < arena.words.size:
            if arena.has(clause, REDUNDANT):
                for index in range(arena.size(clause)):
                    if self.state.eliminated.data[arena.literal(clause, index) >> 1]:
                        arena.mark(clause, GARBAGE)
            clause = arena.end(clause)
        self.state.collect()
        self.state.settle()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def count(self, literal: cython.int) -> cython.int:
        """The length of a list, which may hold garbage."""
        return self.lists.end(literal) - self.lists.start(literal)

    @cython.cfunc
    @cython.exceptval(check=False)
    @cython.cdivision(True)
    def signature(self, clause: cython.int) -> cython.int:
        signature = 0
        for offset in range(clause + HEADER, self.arena.end(clause)):
            signature |= 1 << (self.arena.words.data[offset] >> 1) % SIGNATURE_WIDTH
        return signature

    @cython.cfunc
    def _list(self, clause: cython.longlong) -> None:
        entry = clause << 32 | self.signature(clause)
        for index in range(self.arena.size(clause)):
            self.lists.push(self.arena.literal(clause, index), entry)
        if not self.arena.has(clause, TRIED):
            self.untried.push(clause)
        self.state.spend(self.arena.size(clause))

    @cython.cfunc
    def gather(self, literal: cython.int, clauses: IntVector) -> None:
        """Copy out the live clauses of a literal, and tidy its list."""
        pool = self.lists.pool.data
        clauses.size = 0
        start = self.lists.start(literal)
        for read in range(start, self.lists.end(literal)):
            if not self.arena.has(pool[read] >> 32, GARBAGE):
                pool[start + clauses.size] = pool[read]
                clauses.push(pool[read] >> 32)
        self.state.spend(1 + self.count(literal))
        self.lists.lists.data[LIST_WORDS * literal + END] = start + clauses.size

    @cython.cfunc
    def add(self, literals: IntVector, proof: cython.int, flags: cython.int) -> None:
        """A derived clause. If it is a unit, `propagate` must follow."""
        clause = self.state.add_derived(literals, proof, flags & ~TRIED)
        if literals.size > 1:
            self._list(clause)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove(self, clause: cython.int) -> None:
        self.arena.mark(clause, GARBAGE)
        if not self.arena.has(clause, REDUNDANT):
            for index in range(self.arena.size(clause)):
                self.touched.data[self.arena.literal(clause, index) >> 1] = 1

    @cython.cfunc
    def replace(self, clause: cython.int, literals: IntVector, proof: cython.int) -> None:
        """Put a stronger clause in the place of this one."""
        self.add(literals, proof, self.arena.words.data[clause + FLAGS])
        self.remove(clause)

    @cython.cfunc
    def propagate(self) -> None:
        """Take the new facts out of the listed clauses."""
        state = self.state
        while self._propagated < state.trail.size and not state.inconsistent:
            literal = state.trail.data[self._propagated]
            self._propagated += 1
            self.gather(literal, self._affected)
            for index in range(self._affected.size):
                self.remove(self._affected.data[index])
            self.gather(literal ^ 1, self._affected)
            for index in range(self._affected.size):
                clause = self._affected.data[index]
                if state.is_satisfied(clause):
                    self.remove(clause)
                else:
                    self.replace(clause, self._rest, state.strip(clause, -1, self._rest))
