"""What mixed-integer rounding is applied to: rows of the tableau, and short aggregations of the program's rows.

An aggregation starts from one row, and adds others so as to cancel the real column that is farthest from its bounds. A
real column with a *variable bound*, as in `flow <= 100 * open`, is replaced by that. This finds flow covers.
"""

from __future__ import annotations

import cython

from prover.native.vectors import DoubleVector, IntVector
from prover.theories.programming.node_program import WHOLE, NodeProgram
from prover.theories.programming.rounding_cuts import Accumulator, Candidate, Rounding
from prover.theories.simplex.revised.basis import INFINITY
from prover.theories.simplex.revised.sparse import Sparse
from prover.theories.simplex.variable_bounds import NONE

MOST_AGGREGATED = 6
PLAIN_ROOM_SHARE = 0.001  # a column that is on a variable bound is cancelled too, but later
LARGEST_ROOM = 1e9
MOST_TABLEAU_ROWS = 100
LONGEST_SUM = 3000
NOISE = 1e-10  # in a scaled row of the tableau


@cython.final
@cython.cclass
@cython.infer_types(True)
class Separation:
    candidates: list[Candidate]
    _node: NodeProgram
    _rounding: Rounding
    _rows: Sparse
    _columns: Sparse
    _width: cython.int
    _sum: Accumulator
    _substituted: Accumulator
    _bounding: IntVector  # by real column: its entry in `_columns` for the nearest variable bound, or NONE
    _room: DoubleVector  # by real column: the distance to the nearest bound, variable ones included

    def __init__(self, node: NodeProgram) -> None:
        self.candidates = []
        self._node, self._rounding, self._width = node, Rounding(node), node.domain.width
        size = node.floating.matrix.size
        self._rows, self._columns = self._rounding.rows, self._rounding.rows.transposed(size)
        self._sum, self._substituted = Accumulator(size), Accumulator(size)
        self._bounding, self._room = IntVector([NONE] * self._width), DoubleVector([0] * self._width)
        for column in range(self._width):
            if not self._rounding.integral.data[column]:
                self._find_variable_bound(column)

    def run(self) -> list[Candidate]:
        node = self._node
        nearest = sorted(node.fractional(), key=lambda each: abs(each[1] % 1 - 0.5))[:MOST_TABLEAU_ROWS]
        basic = {variable: row for row, variable in enumerate(node.floating.basic.items())}
        for column, _ in nearest:
            self._from_tableau(basic[column])
        for row in range(node.own_rows):
            if not self._is_variable_bound(row):
                self._aggregate(row)
        node.domain.work += self._rounding.work
        return self.candidates

    @cython.cfunc
    def _from_tableau(self, row: cython.int) -> None:
        floating, total = self._node.floating, self._sum
        multipliers, scale = floating.by_row.data, floating.matrix.scale.data
        floating.compute_inverse_row(row, floating.by_row)
        total.clear()
        for other in range(floating.basic.size):
            if abs(multipliers[other]) > NOISE:
                total.add_row(self._rows, other, multipliers[other] / scale[self._width + other])
        for place in range(total.support.size):
            variable = total.support.data[place]
            if abs(total.values.data[variable]) * scale[variable] < NOISE:
                total.values.data[variable] = 0
        self._keep(self._rounding.cut(total, 1, True))

    @cython.cfunc
    def _keep(self, candidate: Candidate | None) -> None:
        if candidate is not None:
            self.candidates.append(candidate)

    @cython.cfunc
    def _is_variable_bound(self, row: cython.int) -> cython.bint:
        """Whether it is an inequality between a real column and an integer one."""
        rounding, first = self._rounding, self._rows.start.data[row]
        if (
            self._rows.length(row) != 3
            or rounding.lower.data[self._width + row] == rounding.upper.data[self._width + row]
        ):
            return False
        return (
            rounding.integral.data[self._rows.index.data[first]]
            != rounding.integral.data[self._rows.index.data[first + 1]]
        )

    @cython.cfunc
    def _find_variable_bound(self, column: cython.int) -> None:
        columns = self._columns
        nearest: cython.double = INFINITY
        for entry in range(columns.start.data[column], columns.start.data[column + 1]):
            row = columns.index.data[entry]
            room = self._rounding.room(self._width + row) / abs(columns.value.data[entry])
            if row < self._node.own_rows and room < nearest and self._is_variable_bound(row):
                self._bounding.data[column], nearest = entry, room
        self._room.data[column] = min(nearest, self._rounding.room(column))

    @cython.cfunc
    def _aggregate(self, row: cython.int) -> None:
        total = self._sum
        total.clear()
        total.add_row(self._rows, row, 1)
        used = [row]
        while total.support.size < LONGEST_SUM:
            before = len(self.candidates)
            for sign in range(1, -2, -2):
                self._keep(self._rounding.cut(self._substitute(sign, 0), sign, False))
                demand = -sign * self._bounded_activity()
                if demand > WHOLE:
                    self._keep(self._rounding.cut(self._substitute(sign, demand), sign, False))
            if len(self.candidates) > before or len(used) == MOST_AGGREGATED or not self._cancel_a_real(used):
                return

    @cython.cfunc
    def _bounded_activity(self) -> cython.double:
        """The value of the part of the sum that has variable bounds."""
        activity: cython.double = 0
        for place in range(self._sum.support.size):
            column = self._sum.support.data[place]
            if column < self._width and self._bounding.data[column] != NONE:
                activity += self._sum.values.data[column] * self._rounding.value.data[column]
        return activity

    @cython.cfunc
    def _substitute(self, sign: cython.int, demand: cython.double) -> Accumulator:
        """The sum with variable bounds in place: where they are nearest, or else where they serve best for a demand."""
        total, result = self._sum, self._substituted
        result.clear()
        for place in range(total.support.size):
            variable = total.support.data[place]
            factor = total.values.data[variable]
            result.add(variable, factor)
            entry = self._bounding.data[variable] if variable < self._width and factor else NONE
            if entry != NONE and self._prefers_variable_bound(variable, sign * factor, demand):
                result.add_row(self._rows, self._columns.index.data[entry], -factor / self._columns.value.data[entry])
        return result

    @cython.cfunc
    def _prefers_variable_bound(self, column: cython.int, factor: cython.double, demand: cython.double) -> cython.bint:
        """A flow that helps to meet a demand counts in the cut as itself, or else as the demand times its switch."""
        rounding, entry = self._rounding, self._bounding.data[column]
        row = self._columns.index.data[entry]
        if demand:
            first = self._rows.start.data[row]
            switch = self._rows.index.data[first] + self._rows.index.data[first + 1] - column
            return demand * rounding.value.data[switch] <= -factor * rounding.value.data[column] and factor < 0
        if factor > 0 and rounding.value.data[column] - rounding.lower.data[column] < WHOLE:
            return False
        return rounding.room(self._width + row) / abs(self._columns.value.data[entry]) <= rounding.room(column) + WHOLE

    @cython.cfunc
    def _cancel_a_real(self, used: list[int]) -> cython.bint:
        """With a tight row that is not yet used: an equation if there is one, and else a short one."""
        total, columns, rounding = self._sum, self._columns, self._rounding
        best: cython.int = NONE
        farthest: cython.double = WHOLE
        factor: cython.double = 0
        for place in range(total.support.size):
            column = total.support.data[place]
            if column >= self._width or total.values.data[column] == 0 or rounding.integral.data[column]:
                continue
            room = self._room.data[column] + PLAIN_ROOM_SHARE * min(rounding.room(column), LARGEST_ROOM)
            if room <= farthest:
                continue
            least: cython.int = 1 << 30
            for entry in range(columns.start.data[column], columns.start.data[column + 1]):
                row = columns.index.data[entry]
                slack = self._width + row
                cost = self._rows.length(row) + (
                    LONGEST_SUM if rounding.lower.data[slack] < rounding.upper.data[slack] else 0
                )
                if row < self._node.own_rows and cost < least and rounding.room(slack) < WHOLE and row not in used:
                    best, least, farthest = row, cost, room
                    factor = -total.values.data[column] / columns.value.data[entry]
        if best != NONE:
            total.add_row(self._rows, best, factor)
            used.append(best)
        return best != NONE
