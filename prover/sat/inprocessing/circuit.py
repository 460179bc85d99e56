"""The circuit that some of the clauses describe, and its values on random inputs.

A variable joins the circuit once a gate defines it by those that have joined. When none does, the next variable is
taken as an input: first those that no gate defines at all, then the others by number, since an xor defines each of
its variables and most encoders number a gate after its inputs. A wrong choice can only hide equivalences.
"""

from __future__ import annotations

import cython

from prover.native.random import Random
from prover.native.vectors import IntVector, LongVector
from prover.sat.inprocessing.gates import Gates
from prover.sat.inprocessing.occurrences import Occurrences
from prover.sat.state.arena import GATE, HEADER, Arena
from prover.sat.state.dispatch import SearchState

HALF_PATTERNS = 30
ALL_PATTERNS = 2**60 - 1
OUTSIDE = -1
NOT_ONE = -1
MOST_OCCURRENCES = 200  # of a gate's variable


@cython.final
@cython.cclass
@cython.infer_types(True)
class Circuit:
    """A *node* is the literal of a variable that is false in the first pattern."""

    nodes: IntVector  # each after the inputs of its gate
    signatures: LongVector  # by literal: a bit for each pattern in which it is true, or OUTSIDE
    inputs: IntVector  # for each node in turn: the other literals of those clauses of its gate that hold it
    starts: IntVector  # by place among the nodes, and one more: where those begin
    places: IntVector  # by variable
    _state: SearchState
    _arena: Arena
    _occurrences: Occurrences
    _gates: Gates
    _forced: LongVector  # by literal outside: the patterns in which some clause implies it
    _positive: IntVector
    _negative: IntVector
    _clauses: IntVector

    def __init__(self, occurrences: Occurrences) -> None:
        """The lists must hold just the irredundant clauses."""
        state = self._state = occurrences.state
        self._arena = state.arena
        self._occurrences = occurrences
        self._gates = Gates(state)
        self.nodes, self.inputs, self.starts, self.places = IntVector(), IntVector(), IntVector([0]), IntVector()
        self._positive, self._negative, self._clauses = IntVector(), IntVector(), IntVector()
        self.signatures, self._forced = LongVector(), LongVector()
        self.signatures.resize(state.values.size, OUTSIDE)
        self._forced.resize(state.values.size, 0)
        self.places.resize(state.atoms.size, 0)
        self._build(Random(0))

    @cython.cfunc
    def _build(self, random: Random) -> None:
        followed: cython.Py_ssize_t = 0
        for attempt in range(2):
            for variable in range(self._state.atoms.size):
                if not self._state.is_free(variable) or self.signatures.data[2 * variable] != OUTSIDE:
                    continue
                if attempt or not self._has_gate(variable, False):
                    high: cython.longlong = random.below(1 << HALF_PATTERNS)
                    self._add(2 * variable, high << HALF_PATTERNS | random.below(1 << HALF_PATTERNS), False)
                else:
                    self._clear_gate()
                while followed < self.nodes.size:
                    self._follow(self.nodes.data[followed])
                    self._follow(self.nodes.data[followed] ^ 1)
                    followed += 1

    @cython.cfunc
    def _follow(self, literal: cython.int) -> None:
        """Add the variables that the clauses of a new literal help to define."""
        self._occurrences.gather(literal, self._clauses)
        for index in range(self._clauses.size):
            last = self._last_outside(self._clauses.data[index])
            if last == NOT_ONE:
                continue
            self._forced.data[last] |= self._forcing(self._clauses.data[index], last)
            if self._forced.data[last] | self._forced.data[last ^ 1] == ALL_PATTERNS and self._has_gate(
                last >> 1, True
            ):
                signature: cython.longlong = 0
                for place in range(self._positive.size):
                    if self._arena.has(self._positive.data[place], GATE):
                        signature |= self._forcing(self._positive.data[place], last & ~1)
                self._add(last & ~1, signature, True)

    @cython.cfunc
    def _add(self, positive: cython.int, signature: cython.longlong, is_gate: cython.bint) -> None:
        node: cython.int = positive + (signature & 1)
        clauses = self._negative if node & 1 else self._positive
        for index in range(clauses.size if is_gate else 0):
            clause = clauses.data[index]
            if self._arena.has(clause, GATE):
                for offset in range(clause + HEADER, self._arena.end(clause)):
                    if self._arena.words.data[offset] != node:
                        self.inputs.push(self._arena.words.data[offset])
        self._clear_gate()
        self.signatures.data[positive] = signature
        self.signatures.data[positive + 1] = signature ^ ALL_PATTERNS
        self.places.data[positive >> 1] = self.nodes.size
        self.nodes.push(node)
        self.starts.push(self.inputs.size)

    @cython.cfunc
    def _has_gate(self, variable: cython.int, within: cython.bint) -> cython.bint:
        """Mark a gate for a variable, if it has one. `within` admits only inputs that are in the circuit."""
        if self._occurrences.count(2 * variable) + self._occurrences.count(2 * variable + 1) > MOST_OCCURRENCES:
            return False
        self._gather(2 * variable, self._positive, within)
        self._gather(2 * variable + 1, self._negative, within)
        return self._gates.find(variable, self._positive, self._negative)

    @cython.cfunc
    def _gather(self, literal: cython.int, clauses: IntVector, within: cython.bint) -> None:
        self._occurrences.gather(literal, clauses)
        kept = 0
        for index in range(clauses.size):
            if not within or self._last_outside(clauses.data[index]) == literal:
                clauses.data[kept] = clauses.data[index]
                kept += 1
        clauses.size = kept

    @cython.cfunc
    @cython.exceptval(check=False)
    def _clear_gate(self) -> None:
        while self._positive.size:
            self._arena.unmark(self._positive.pop(), GATE)
        while self._negative.size:
            self._arena.unmark(self._negative.pop(), GATE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _last_outside(self, clause: cython.int) -> cython.int:
        """The one literal of a clause that is outside the circuit, or NOT_ONE. Very long clauses are passed over."""
        last: cython.int = NOT_ONE
        for index in range(self._arena.size(clause) if self._arena.size(clause) < MOST_OCCURRENCES else 0):
            if self.signatures.data[self._arena.literal(clause, index)] == OUTSIDE:
                if last != NOT_ONE:
                    return NOT_ONE
                last = self._arena.literal(clause, index)
        return last

    @cython.cfunc
    @cython.exceptval(check=False)
    def _forcing(self, clause: cython.int, literal: cython.int) -> cython.longlong:
        """The patterns in which the clause's other literals are all false."""
        patterns: cython.longlong = ALL_PATTERNS
        for offset in range(clause + HEADER, self._arena.end(clause)):
            if self._arena.words.data[offset] != literal:
                patterns &= self.signatures.data[self._arena.words.data[offset] ^ 1]
        return patterns
