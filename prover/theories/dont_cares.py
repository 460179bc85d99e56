"""Decisions on atoms that the formula does not care about, which a theory then need not satisfy.

The search gives every atom a value, though a few true literals are enough to make the formula true. A clause is
*needed* if it is asserted, or if it says what a literal of a needed clause implies by its definition. So of the clauses
that define a disjunction which occurs only positively, just the long one is needed. A true literal is a *don't-care* if
each needed clause that has it has an earlier true literal too, and one that is no don't-care.

By induction on the terms, every other true literal of a needed clause then holds in the theory's solution, whatever
that makes of the don't-cares. So the solution is a model. Only decisions are passed over: a literal that the clauses
imply tells the theory something about the decisions so far, and leaving those out makes refutations longer.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.sat.theory import Host

NONE = -1

# A clause is a run of words.
NEXT = 0  # the next clause that waits for the same literal to be needed
SIZE = 1
LITERALS = 2


@cython.final
@cython.cclass
class DontCares:
    """It keeps its own copy of the clauses, since the search rewrites and forgets them."""

    enabled: cython.bint  # it must be from the first clause on
    decision: cython.int  # the theory sets this to the variable whose sign it is asked for
    count: cython.longlong
    _host: Host
    _words: IntVector
    _waiting: IntVector  # by literal that is not needed yet: the first clause of its definition
    _first: IntVector  # by literal: its latest occurrence in a needed clause
    _occurrences: IntVector  # pairs of a clause and the literal's next occurrence
    _ignored: ByteVector  # by literal, as of when the theory was last told of it
    _pending: IntVector  # literals that have just come to be needed

    def __init__(self, host: Host) -> None:
        self.enabled = False
        self.decision = NONE
        self.count = 0
        self._host = host
        self._words, self._waiting, self._first = IntVector(), IntVector(), IntVector()
        self._occurrences, self._pending, self._ignored = IntVector(), IntVector(), ByteVector()

    @cython.cfunc
    def add(self, literals: IntVector, defined: cython.int) -> None:
        """Take note of a clause. `defined` is the variable that it helps to define, or NONE if it is asserted."""
        if not self.enabled:
            return
        if self._first.size < self._host.values.size:
            self._first.resize(self._host.values.size, NONE)
            self._waiting.resize(self._host.values.size, NONE)
            self._ignored.resize(self._host.values.size, False)
        words: IntVector = self._words
        clause: cython.int = words.size
        premise: cython.int = NONE
        position: cython.int
        words.push(NONE)
        words.push(literals.size)
        for position in range(literals.size):
            words.push(literals.data[position])
            if literals.data[position] >> 1 == defined:
                premise = literals.data[position] ^ 1
        if premise != NONE and self._first.data[premise] == NONE:
            words.data[clause + NEXT], self._waiting.data[premise] = self._waiting.data[premise], clause
            return
        self._need(clause, premise)
        while self._pending.size:
            premise = self._pending.pop()
            clause = self._waiting.data[premise]
            while clause != NONE:
                self._need(clause, premise)
                clause = words.data[clause + NEXT]

    @cython.ccall
    def require(self, literal: cython.int) -> None:
        """Have a literal mean what it says whenever it is true."""
        if self.enabled:
            self.add(IntVector([literal]), NONE)

    def holds(self, literal: cython.int) -> bool:
        """Return whether a literal that the theory watches is true, and has not been passed over."""
        is_ignored: cython.bint = literal < self._ignored.size and self._ignored.data[literal] != 0
        return self._host.values.data[literal] > 0 and not is_ignored

    @cython.cfunc
    def _need(self, clause: cython.int, premise: cython.int) -> None:
        position: cython.int
        for position in range(clause + LITERALS, clause + LITERALS + self._words.data[clause + SIZE]):
            literal: cython.int = self._words.data[position]
            if literal == premise ^ 1:
                continue
            if self._first.data[literal] == NONE:
                self._pending.push(literal)
            if self._ignored.data[literal] and self._host.values.data[literal] > 0:
                self._host.restart()
            self._occurrences.push(clause)
            self._occurrences.push(self._first.data[literal])
            self._first.data[literal] = self._occurrences.size - 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def ignores(self, literal: cython.int) -> cython.bint:
        """Return whether the theory may pass over a literal. It must ask of each one that it is told, in turn."""
        is_decision: cython.bint = self.decision == literal >> 1
        self.decision = NONE
        if not self.enabled or literal >= self._first.size:
            return False
        self._ignored.data[literal] = is_decision and self._host.level > 0 and self._is_spare(literal)
        self.count += self._ignored.data[literal]
        return self._ignored.data[literal] != 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_spare(self, literal: cython.int) -> cython.bint:
        """Whether each needed clause that has a literal was true before it."""
        host: Host = self._host
        place: cython.int = host.positions.data[literal >> 1]
        occurrence: cython.int = self._first.data[literal]
        position: cython.int
        while occurrence != NONE:
            clause: cython.int = self._occurrences.data[occurrence]
            for position in range(clause + LITERALS, clause + LITERALS + self._words.data[clause + SIZE]):
                other: cython.int = self._words.data[position]
                is_earlier: cython.bint = host.values.data[other] > 0 and host.positions.data[other >> 1] < place
                if is_earlier and not self._ignored.data[other]:
                    break
            else:
                return False
            occurrence = self._occurrences.data[occurrence + 1]
        return True
