"""Finds clauses that define a variable, so that its elimination needs fewer resolvents.

Some of a variable's clauses are a *gate* if, with the variable struck out, they are unsatisfiable. Resolvents of two
clauses outside the gate then follow from the others. Conjunctions of any width are matched by shape. Any function of up
to five inputs (xor, if-then-else, majority) is found by truth table.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector, LongVector
from prover.sat.state.arena import GATE, Arena
from prover.sat.state.dispatch import SearchState

INPUTS = 5
ALL_ROWS = 2**32 - 1
MOST_SEEDS = 4
MOST_CLAUSES = 40


@cython.final
@cython.cclass
@cython.infer_types(True)
class Gates:
    """Sets the flag GATE on clauses. The caller clears it."""

    state: SearchState
    arena: Arena
    _columns: LongVector  # by input: the rows of the truth table in which it is true
    _inputs: IntVector
    _short: IntVector
    _members: IntVector
    _tables: LongVector  # by member

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.arena = state.arena
        self._columns = LongVector([0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000])
        self._inputs = IntVector()
        self._short = IntVector()
        self._members = IntVector()
        self._tables = LongVector()

    @cython.cfunc
    def find(self, variable: cython.int, positive: IntVector, negative: IntVector) -> cython.bint:
        """Whether the variable's clauses, given by its sign in them, hold a gate."""
        return (
            self._find_conjunction(2 * variable, positive, negative)
            or self._find_conjunction(2 * variable + 1, negative, positive)
            or self._find_table(variable, positive, negative)
        )

    @cython.cfunc
    def _find_conjunction(self, output: cython.int, long: IntVector, binary: IntVector) -> cython.bint:
        """Look for (output, -a, -b, ...) in the first list, with (-output, a), (-output, b), ... in the second."""
        marks = self.state.marks.data
        self._mark_implied(output, binary, 1)
        marks[output ^ 1] = 1
        base = -1
        for index in range(long.size):
            if self._is_covered(long.data[index]):
                base = long.data[index]
                break
        marks[output ^ 1] = 0
        self._mark_implied(output, binary, 0)
        if base < 0:
            return False
        self.arena.mark(base, GATE)
        self.state.mark_literals(base, 1)
        for index in range(binary.size):
            clause = binary.data[index]
            if self.arena.size(clause) == 2 and marks[self.arena.partner(clause, output ^ 1) ^ 1]:
                self.arena.mark(clause, GATE)
        self.state.mark_literals(base, 0)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_implied(self, output: cython.int, clauses: IntVector, mark: cython.int) -> None:
        for index in range(clauses.size):
            if self.arena.size(clauses.data[index]) == 2:
                self.state.marks.data[self.arena.partner(clauses.data[index], output ^ 1)] = mark

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_covered(self, clause: cython.int) -> cython.bint:
        """Whether the negation of every literal is marked."""
        index = 0
        while index < self.arena.size(clause) and self.state.marks.data[self.arena.literal(clause, index) ^ 1]:
            index += 1
        return index == self.arena.size(clause)

    @cython.cfunc
    def _find_table(self, variable: cython.int, positive: IntVector, negative: IntVector) -> cython.bint:
        self._short.size = 0
        self._list_short(positive)
        seeds = min(self._short.size, MOST_SEEDS)
        self._list_short(negative)
        if self._short.size > MOST_CLAUSES:
            return False
        for seed in range(seeds):
            self._inputs.size = self._members.size = self._tables.size = 0
            self._include(self._short.data[seed], variable, INPUTS)
            for index in range(self._short.size):
                if index != seed:
                    self._include(self._short.data[index], variable, 1)
            for index in range(self._inputs.size):
                self.state.seen.data[self._inputs.data[index]] = 0
            self.state.spend(self._short.size)
            if not self._common_rows():
                self._mark_needed_members()
                return True
        return False

    @cython.cfunc
    def _list_short(self, clauses: IntVector) -> None:
        for index in range(clauses.size):
            if self.arena.size(clauses.data[index]) <= INPUTS + 1:
                self._short.push(clauses.data[index])

    @cython.cfunc
    def _include(self, clause: cython.int, output: cython.int, allowance: cython.int) -> None:
        """Make a clause a member, unless it brings too many new inputs. `seen` numbers the inputs from 1."""
        seen = self.state.seen.data
        new: cython.int = -1  # the output is none
        for index in range(self.arena.size(clause)):
            new += not seen[self.arena.literal(clause, index) >> 1]
        if new > allowance or self._inputs.size + new > INPUTS:
            return
        table: cython.longlong = 0
        for index in range(self.arena.size(clause)):
            literal = self.arena.literal(clause, index)
            if literal >> 1 != output:
                if not seen[literal >> 1]:
                    self._inputs.push(literal >> 1)
                    seen[literal >> 1] = self._inputs.size
                column = self._columns.data[seen[literal >> 1] - 1]
                table |= column ^ ALL_ROWS if literal & 1 else column
        self._members.push(clause)
        self._tables.push(table)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _common_rows(self) -> cython.longlong:
        rows: cython.longlong = ALL_ROWS
        for index in range(self._tables.size):
            rows &= self._tables.data[index]
        return rows

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_needed_members(self) -> None:
        for index in range(self._members.size - 1, -1, -1):
            table = self._tables.data[index]
            self._tables.data[index] = ALL_ROWS
            if self._common_rows():
                self._tables.data[index] = table
                self.arena.mark(self._members.data[index], GATE)
