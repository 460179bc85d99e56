"""Bound propagation over the program's sums. Floating point finds the rows that have news, and integers work it out.

At the root it tightens every column, since a safe bound needs finite bounds on the columns. In a dive it tightens
only the integers, and keeps no proof.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.theories.programming.domain import DeducedBound, Domain, set_of
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.revised.basis import INFINITY
from prover.theories.simplex.revised.sparse import Sparse
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

# Where the propagation is, which decides what is worth deducing.
AT_ROOT = 0
IN_DIVE = 1

TOLERANCE = 1e-6
LEAST_SHRINKING = 0.05  # of the range of a real column
LONGEST_AT_ROOT = 300  # but for a column's first bound on a side
LARGEST_BOUND = 1e12
VISITS_PER_ROW = 10


@cython.final
@cython.cclass
@cython.infer_types(True)
class DomainPropagation:
    deductions: list[DeducedBound]  # of the last run, unless that was in a dive
    _domain: Domain
    _rows: Sparse  # each adds up to 0 with its slack
    _columns: Sparse
    _queue: IntVector  # 2 * row + direction, where direction 1 negates the row
    _queued: ByteVector
    _news: IntVector  # columns of the row at hand
    _place: cython.int

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._rows = Sparse()
        for row, total in enumerate(domain.sums):
            for column, factor in total.items():
                self._rows.add(column, rough_quotient(factor, 1))
            self._rows.add(domain.width + row, -1)
            self._rows.close()
        self._columns = self._rows.transposed(domain.width + len(domain.sums))
        self._queue, self._queued, self._news = IntVector(), ByteVector(bytes(2 * len(domain.sums))), IntVector()
        self.deductions = []

    @cython.ccall
    def run(self, place: cython.int, start: cython.int) -> dict[int, int] | None:
        """Follow up the trail from `start` on, or at the root every row. Returns a conflict, if it meets one."""
        domain = self._domain
        self.deductions, self._place = [], place
        for task in range(self._queued.size - 1 if place == AT_ROOT else -1, -1, -1):
            self._enqueue(task)
        conflict = None
        head: cython.int = 0
        while conflict is None and head < VISITS_PER_ROW * self._queued.size:
            for position in range(start, domain.trail.size, 2):
                self._wake(domain.side.data[domain.trail.data[position]])
            start = domain.trail.size
            if head == self._queue.size:
                break
            task = self._queue.data[head]
            head += 1
            self._queued.data[task] = False
            if self._has_news(task >> 1, -1 if task & 1 else 1):
                conflict = self._deduce(task >> 1, -1 if task & 1 else 1)
        while self._queue.size:
            self._queued.data[self._queue.pop()] = False
        return conflict

    @cython.cfunc
    def _enqueue(self, task: cython.int) -> None:
        if not self._queued.data[task]:
            self._queued.data[task] = True
            self._queue.push(task)

    @cython.cfunc
    def _wake(self, side: cython.int) -> None:
        """Queue the rows whose least value rests on this side of a column."""
        columns = self._columns
        for entry in range(columns.start.data[side >> 1], columns.start.data[(side >> 1) + 1]):
            self._enqueue(2 * columns.index.data[entry] + ((columns.value.data[entry] > 0) != (side & 1 == LOWER)))

    @cython.cfunc
    def _has_news(self, row: cython.int, sign: cython.int) -> cython.bint:
        """Whether the row, which is 0, seems to have a positive least value, or to bound the columns in `_news`."""
        domain, rows = self._domain, self._rows
        least: cython.double = 0
        open_column: cython.int = NONE
        self._news.size = 0
        for entry in range(rows.start.data[row + 1] - 1, rows.start.data[row] - 1, -1):
            factor = sign * rows.value.data[entry]
            support = domain.bound(rows.index.data[entry], LOWER if factor > 0 else UPPER)
            if abs(support) < INFINITY:
                least += factor * support
            elif open_column == NONE and rows.index.data[entry] < domain.width:
                open_column = rows.index.data[entry]
            else:
                return False
        domain.work += 4 * rows.length(row)
        if least > TOLERANCE and open_column == NONE:
            return True
        for entry in range(rows.start.data[row], rows.start.data[row + 1] - 1):
            column, factor = rows.index.data[entry], sign * rows.value.data[entry]
            if open_column in (NONE, column):
                side = UPPER if factor > 0 else LOWER
                support = domain.bound(column, side ^ 1) if open_column == NONE else 0
                if self._is_worthwhile(column, side, support - least / factor, rows.length(row)):
                    self._news.push(column)
        return self._news.size > 0

    @cython.cfunc
    def _is_worthwhile(
        self, column: cython.int, side: cython.int, bound: cython.double, length: cython.int
    ) -> cython.bint:
        old = self._domain.bound(column, side)
        gain = old - bound if side == UPPER else bound - old
        if gain <= TOLERANCE or abs(bound) > LARGEST_BOUND:
            return False
        if self._place == AT_ROOT and (abs(old) == INFINITY or length > LONGEST_AT_ROOT):
            return abs(old) == INFINITY
        if self._domain.integral.data[column]:
            return True
        span = min(abs(old - self._domain.bound(column, side ^ 1)), abs(old) + 1)
        return self._place == AT_ROOT and gain > LEAST_SHRINKING * span

    @cython.cfunc
    def _deduce(self, row: cython.int, sign: cython.int) -> dict[int, int] | None:
        domain = self._domain
        identity = {column: sign * factor for column, factor in domain.sums[row].items()}
        identity[domain.width + row] = -sign
        open_factor = 0
        if self._news.size == 1:  # it may be the one column that has no support
            open_factor = identity.pop(self._news.data[0])
        elif self._news.size == 0:
            return domain.conflict(identity)
        supports = domain.supports(identity)
        assert supports is not None
        least = domain.least(supports)
        uses = set_of(supports) if self._place != IN_DIVE else 0
        for place in range(self._news.size):
            column = self._news.data[place]
            factor = open_factor or identity[column]
            side: cython.int = 2 * column + (UPPER if factor > 0 else LOWER)
            spare: cython.int = NONE if open_factor else domain.active.data[side ^ 1]
            others = least if open_factor else least - factor * domain.value[spare]
            premise = domain.implied(side, -others if factor > 0 else others, abs(factor))
            if not domain.is_news(premise):
                continue
            domain.assume(premise)
            domain.work += 200
            if self._place != IN_DIVE:
                own = uses if open_factor else uses ^ set_of({spare: 1})
                self.deductions.append(DeducedBound(premise, own, [supports], abs(factor), spare))
            if (conflict := domain.crossed(column)) is not None:
                return conflict
        return None
