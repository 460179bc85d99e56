"""Bound propagation: the bounds on all but one variable of a row imply a bound on that one.

Read a row as a sum that is 0, in either *direction* (as it stands, or negated). Each term has a least value, at its
*support*: the lower bound of its variable if its coefficient is positive, else the upper one. A bound is implied if its
negation, in the place of one support, would make the least sum positive. Rows change with each pivot, so the supports
and their multipliers are copied when a literal is implied; they become a clause only if conflict analysis asks.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.sat.theory import Host, Theory
from prover.theories.simplex.big_int_vector import BigIntVector
from prover.theories.simplex.matrix import Matrix
from prover.theories.simplex.tableau import BASIC, Tableau
from prover.theories.simplex.variable_bounds import NONE, VariableBounds

LONGEST_ROW = 24
LONGEST_COLUMN = 200

# The registers in `_sums`.
LEAST = 0
OTHERS = 1
TRIAL = 2


@cython.final
@cython.cclass
class Propagation:
    implied: cython.longlong
    reasons: IntVector  # runs of bounds, each ended by NONE: the negation of an implied one, then the supports
    multipliers: BigIntVector  # beside the reasons; signs mean nothing
    reason_start: IntVector  # by bound, while it is implied
    head: cython.int  # the bounds on the trail before this place have been propagated
    _host: Host
    _tableau: Tableau
    _bounds: VariableBounds
    _matrix: Matrix
    _queue: IntVector  # 2 * row + direction
    _queued: ByteVector
    _supports: IntVector  # of the row at hand, by term: its entries and then its basic variable
    _sides: IntVector
    _weights: BigIntVector
    _sums: BigIntVector

    def __init__(self, host: Host, tableau: Tableau) -> None:
        self.implied = self.head = 0
        self.reasons, self.multipliers, self.reason_start = IntVector(), BigIntVector(), IntVector()
        self._host = host
        self._tableau = tableau
        self._bounds = tableau.bounds
        self._matrix = tableau.matrix
        self._queue, self._queued = IntVector(), ByteVector()
        self._supports, self._sides = IntVector([0] * (LONGEST_ROW + 1)), IntVector([0] * (LONGEST_ROW + 1))
        self._weights, self._sums = BigIntVector(LONGEST_ROW + 1), BigIntVector(3)

    @cython.cfunc
    def run(self, theory: Theory) -> None:
        """Examine the short rows in which a new bound is a support."""
        matrix: Matrix = self._matrix
        bounds: VariableBounds = self._bounds
        if self.reason_start.size < bounds.side.size >> 1:
            self.reason_start.resize(bounds.side.size >> 1, 0)
            self._queued.resize(bounds.active.size, False)
        position: cython.int
        cell: cython.int
        for position in range(self.head, bounds.trail.size):
            side: cython.int = bounds.side.data[bounds.trail.data[position]]
            variable: cython.int = side >> 1
            if bounds.active.data[side] != bounds.trail.data[position]:
                continue
            if self._tableau.state.data[variable] == BASIC:
                self._enqueue(variable, side & 1)
            elif matrix.column_size.data[variable] <= LONGEST_COLUMN:
                for cell in range(matrix.column_start.data[variable], matrix.column_end(variable)):
                    positive: cython.int = matrix.coefficient.data[matrix.entry_of.data[cell]] > 0
                    self._enqueue(matrix.row_of.data[cell], (side & 1) ^ positive)
        self.head = bounds.trail.size
        while self._queue.size:
            task: cython.int = self._queue.pop()
            self._queued.data[task] = False
            self._examine(task >> 1, task & 1, theory)

    @cython.cfunc
    @cython.inline
    def _enqueue(self, row: cython.int, direction: cython.int) -> None:
        if self._matrix.row_size.data[row] <= LONGEST_ROW and not self._queued.data[2 * row + direction]:
            self._queued.data[2 * row + direction] = True
            self._queue.push(2 * row + direction)

    @cython.cfunc
    def _examine(self, row: cython.int, direction: cython.int, theory: Theory) -> None:
        matrix: Matrix = self._matrix
        start: cython.int = matrix.row_start.data[row]
        size: cython.int = matrix.row_size.data[row]
        unsupported: cython.int = NONE
        term: cython.int
        for term in range(size, -1, -1):
            side: cython.int = 2 * row + direction
            if term < size:
                side = 2 * matrix.column_of.data[start + term] + (
                    direction ^ (matrix.coefficient.data[start + term] > 0)
                )
            self._sides.data[term] = side
            self._supports.data[term] = self._bounds.active.data[side]
            if self._supports.data[term] == NONE:
                if unsupported != NONE or self._candidate(side ^ 1) == NONE:
                    return
                unsupported = term
        strict: cython.int = NONE
        for term in range(size + 1):
            if unsupported in (NONE, term) and self._candidate(self._sides.data[term] ^ 1) != NONE:
                if strict == NONE:
                    strict = self._sum_supports(row)
                self._tighten(term, size, strict, direction, theory)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _candidate(self, side: cython.int) -> cython.int:
        """The loosest bound of a side that is tighter than the one in force, if its literal is open."""
        bounds: VariableBounds = self._bounds
        bound: cython.int = bounds.active.data[side]
        bound = bounds.loosest.data[side] if bound == NONE else bounds.tighter.data[bound]
        return bound if bound != NONE and self._host.values.data[bounds.literal.data[bound]] == 0 else NONE

    @cython.cfunc
    def _sum_supports(self, row: cython.int) -> cython.int:
        """Work out the row's sum at the supports, and count the strict ones."""
        size: cython.int = self._matrix.row_size.data[row]
        term: cython.int
        for term in range(size):
            self._weights.copy(term, self._matrix.coefficient, self._matrix.row_start.data[row] + term)
        self._weights.copy(size, self._tableau.denominator, row)
        self._weights.negate(size)
        self._sums.data[LEAST] = 0
        strict: cython.int = 0
        for term in range(size + 1):
            support: cython.int = self._supports.data[term]
            if support != NONE:
                self._sums.add_product(LEAST, self._weights, term, self._bounds.value, support)
                strict += self._bounds.epsilon.data[support] != 0
        return strict

    @cython.cfunc
    def _tighten(
        self, term: cython.int, size: cython.int, strict: cython.int, direction: cython.int, theory: Theory
    ) -> None:
        """Imply the tightest bound that follows for one term. The search's clauses give the looser ones."""
        bounds: VariableBounds = self._bounds
        sums: BigIntVector = self._sums
        sums.copy(OTHERS, sums, LEAST)
        support: cython.int = self._supports.data[term]
        if support != NONE:
            sums.subtract_product(OTHERS, self._weights, term, bounds.value, support)
            strict -= bounds.epsilon.data[support] != 0
        best: cython.int = NONE
        bound: cython.int = self._candidate(self._sides.data[term] ^ 1)
        while bound != NONE and self._host.values.data[bounds.literal.data[bound]] == 0:
            sums.copy(TRIAL, sums, OTHERS)
            sums.add_product(TRIAL, self._weights, term, bounds.value, bound ^ 1)
            least: cython.longlong = -sums.data[TRIAL] if direction else sums.data[TRIAL]
            if least < 0 or (least == 0 and strict == 0 and bounds.epsilon.data[bound ^ 1] == 0):
                break
            best, bound = bound, bounds.tighter.data[bound]
        if best != NONE:
            self._record(best, term, size)
            self._host.imply(bounds.literal.data[best], theory)
            self.implied += 1

    @cython.cfunc
    def _record(self, bound: cython.int, implied: cython.int, size: cython.int) -> None:
        self.reason_start.data[bound >> 1] = self.reasons.size
        if self.multipliers.size < self.reasons.size + size + 1:
            self.multipliers.resize(2 * (self.reasons.size + size + 1))
        self.multipliers.copy(self.reasons.size, self._weights, implied)
        self.reasons.push(bound ^ 1)
        term: cython.int
        for term in range(size + 1):
            if term != implied:
                self.multipliers.copy(self.reasons.size, self._weights, term)
                self.reasons.push(self._supports.data[term])
        self.reasons.push(NONE)
