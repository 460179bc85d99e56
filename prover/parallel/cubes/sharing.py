"""The learnt clauses that one search gives to another, and takes from it.

A *batch* is a vector of clauses, each of them a header and then its literals.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.solver import Solver
from prover.sat.state.arena import GARBAGE, GLUE_SHIFT, REDUNDANT, USED

# The header of a clause in a batch.
COUNT = 0  # of its literals
ID = 1  # in the sender's recorder
GLUE = 2
BATCH_HEADER = 3

MOST_LITERALS = 40
SCRAMBLE = 0x5BD1E995
PRIME = 2**31 - 1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Exchange:
    """One end of the traffic between two searches. Its methods may be called between any two steps."""

    solver: Solver
    most_glue: cython.int
    _passed: set[int]  # the hash codes of the clauses that have gone either way; a collision only withholds one
    _batch: IntVector
    _literals: IntVector
    _recorded: cython.int  # the clauses up to this id have been considered
    _fixed: cython.int  # and this much of the trail
    _scanned: cython.int  # and this much of the arena, unless it has been collected since
    _collections: cython.int

    def __init__(self, solver: Solver, is_copy: bool, most_glue: int) -> None:
        """With `is_copy`, the other search knows all that this one has learnt so far."""
        self.solver = solver
        self.most_glue = most_glue
        self._passed = set()
        self._batch = IntVector()
        self._literals = IntVector()
        self._recorded = solver.recorder.count if is_copy else 0
        self._fixed = solver.fixed if is_copy else 0
        self._scanned = self._collections = 0

    def collect(self) -> IntVector:
        """Return a batch of the new facts, and of the new clauses of low glue."""
        solver, arena, literals = self.solver, self.solver.arena, self._literals
        while self._fixed < solver.fixed:
            literals.size = 0
            literals.push(solver.trail.data[self._fixed])
            self._offer(solver.units.data[literals.data[0] >> 1], 0)
            self._fixed += 1
        clause: cython.int = self._scanned if self._collections == arena.collections else 0
        while clause < arena.words.size:
            is_new = arena.proof(clause) > self._recorded and not arena.has(clause, GARBAGE)
            is_short = arena.glue(clause) <= self.most_glue and arena.size(clause) <= MOST_LITERALS
            if is_new and is_short and arena.has(clause, REDUNDANT):
                literals.size = 0
                for index in range(arena.size(clause)):
                    literals.push(arena.literal(clause, index))
                self._offer(arena.proof(clause), arena.glue(clause))
            clause = arena.end(clause)
        self._scanned, self._collections, self._recorded = clause, arena.collections, solver.recorder.count
        batch, self._batch = self._batch, IntVector()
        return batch

    def offer_refutation(self) -> None:
        """Put into the next batch the clause that denies the assumptions that have just failed."""
        self._literals = IntVector([literal ^ 1 for literal in self.solver.failed])
        self._offer(self.solver.refutation, 0)

    def deliver(self, batch: IntVector, sign: cython.int) -> None:
        """Add the clauses of a batch, with their ids times the sign, unless they have an eliminated variable."""
        solver, literals = self.solver, self._literals
        start: cython.Py_ssize_t = 0
        while start < batch.size:
            end: cython.Py_ssize_t = start + BATCH_HEADER + batch.data[start + COUNT]
            literals.size = 0
            for position in range(start + BATCH_HEADER, end):
                if not solver.eliminated.data[batch.data[position] >> 1]:
                    literals.push(batch.data[position])
            if literals.size == batch.data[start + COUNT] and self._is_news():
                flags = REDUNDANT | USED | batch.data[start + GLUE] << GLUE_SHIFT
                solver.pending.push(solver.arena.add(literals, sign * batch.data[start + ID], flags))
            start = end

    @cython.cfunc
    def _offer(self, proof: cython.int, glue: cython.int) -> None:
        if proof > 0 and self._is_news():
            self._batch.push(self._literals.size)
            self._batch.push(proof)
            self._batch.push(glue)
            for index in range(self._literals.size):
                self._batch.push(self._literals.data[index])

    @cython.cfunc
    def _is_news(self) -> cython.bint:
        """Note the clause at hand, and return whether it has not passed before."""
        code: cython.longlong = 0
        for index in range(self._literals.size):
            term: cython.longlong = self._literals.data[index] + 1
            term = term * SCRAMBLE % PRIME
            code += term * term >> 16
        known = len(self._passed)
        self._passed.add(code)
        return len(self._passed) > known


def learn_refutation(solver: Solver) -> None:
    """Keep the clause that denies the assumptions that have just failed."""
    literals = IntVector([literal ^ 1 for literal in solver.failed])
    solver.pending.push(solver.arena.add(literals, solver.refutation, REDUNDANT | USED))
