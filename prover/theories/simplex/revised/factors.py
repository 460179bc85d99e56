"""The inverse of a basis, as a product of matrices that each differ from the identity in one column (*etas*).

Gaussian elimination gives the etas of L and then those of U, and each pivot of the simplex adds one more. The
elimination follows Markowitz: among the entries that are not small for their column, it takes one with a short row and
a short column. The basis is reordered so that each variable stands in the row of its pivot.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Doubles
from prover.native.vectors import DoubleVector, IntVector
from prover.theories.simplex.revised.sparse import ScaledMatrix, Sparse
from prover.theories.simplex.variable_bounds import NONE

NOISE = 1e-14  # smaller numbers are 0
SINGULAR = 1e-11  # a column with no larger entry depends on the others
THRESHOLD = 0.1  # the least share that a pivot has of its column's largest entry
DONE = 1 << 30  # in place of the count of a row or column that has its pivot


@cython.final
@cython.cclass
@cython.infer_types(True)
class ActiveMatrix:
    """The basis while it is being eliminated. Each entry is in two linked lists, its row's and its column's."""

    work: cython.longlong
    row: IntVector  # by entry, as are the next four
    column: IntVector
    value: DoubleVector
    next_in_row: IntVector
    next_in_column: IntVector
    row_head: IntVector
    column_head: IntVector
    row_count: IntVector  # of the entries that are still to be eliminated
    column_count: IntVector
    _single_rows: IntVector  # whose count has been 1
    _single_columns: IntVector
    _open_columns: IntVector  # all that have no pivot, and some that have
    _place: IntVector  # by row: its entry in the column at hand, or NONE

    def __init__(self) -> None:
        self.work = 0
        self.row, self.column, self.value = IntVector(), IntVector(), DoubleVector()
        self.next_in_row, self.next_in_column = IntVector(), IntVector()
        self.row_head, self.column_head = IntVector(), IntVector()
        self.row_count, self.column_count = IntVector(), IntVector()
        self._single_rows, self._single_columns = IntVector(), IntVector()
        self._open_columns, self._place = IntVector(), IntVector()

    @cython.cfunc
    def load(self, columns: Sparse, basic: IntVector) -> None:
        self.row.size = self.column.size = self.value.size = self.next_in_row.size = self.next_in_column.size = 0
        self.row_head.size = self.column_head.size = self.row_count.size = self.column_count.size = 0
        self._single_rows.size = self._single_columns.size = self._open_columns.size = 0
        self.row_head.resize(basic.size, NONE)
        self.column_head.resize(basic.size, NONE)
        self.row_count.resize(basic.size, 0)
        self.column_count.resize(basic.size, 0)
        self._place.resize(basic.size, NONE)
        for column in range(basic.size):
            for entry in range(columns.start.data[basic.data[column]], columns.start.data[basic.data[column] + 1]):
                self._add(columns.index.data[entry], column, columns.value.data[entry])
            self._open_columns.push(column)
        for place in range(basic.size):
            if self.column_count.data[place] == 1:
                self._single_columns.push(place)
            if self.row_count.data[place] == 1:
                self._single_rows.push(place)
        self.work += 4 * self.row.size

    @cython.cfunc
    def _add(self, row: cython.int, column: cython.int, value: cython.double) -> None:
        self.next_in_row.push(self.row_head.data[row])
        self.next_in_column.push(self.column_head.data[column])
        self.row_head.data[row] = self.column_head.data[column] = self.row.size
        self.row.push(row)
        self.column.push(column)
        self.value.push(value)
        self.row_count.data[row] += 1
        self.column_count.data[column] += 1

    @cython.cfunc
    def choose(self) -> cython.int:
        """The entry of the next pivot, or NONE. Columns that turn out to be dependent are dropped on the way."""
        while True:
            column: cython.int = NONE
            if self._single_columns.size:
                column = self._single_columns.pop()
            elif self._single_rows.size:
                column = self._first_column(self._single_rows.pop())
            else:
                column = self._shortest_column()
                if column == NONE:
                    return NONE
            if column != NONE and self.column_count.data[column] != DONE:
                entry = self._best_entry(column)
                if entry != NONE:
                    return entry
                self._retire(column)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_column(self, row: cython.int) -> cython.int:
        entry: cython.int = self.row_head.data[row] if self.row_count.data[row] == 1 else NONE
        while entry != NONE:
            if self.column_count.data[self.column.data[entry]] != DONE:
                return self.column.data[entry]
            entry = self.next_in_row.data[entry]
        return NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _shortest_column(self) -> cython.int:
        columns, count = self._open_columns.data, self.column_count.data
        best: cython.int = NONE
        for place in range(self._open_columns.size - 1, -1, -1):
            self.work += 1
            if count[columns[place]] == DONE:
                columns[place] = self._open_columns.pop()
            elif best == NONE or count[columns[place]] < count[best]:
                best = columns[place]
                if count[best] <= 2:
                    break
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _best_entry(self, column: cython.int) -> cython.int:
        """Among the large entries of a column, the one in the shortest row."""
        count, row, value = self.row_count.data, self.row.data, self.value.data
        best: cython.int = NONE
        largest: cython.double = SINGULAR
        entry = self.column_head.data[column]
        while entry != NONE:
            if count[row[entry]] != DONE and abs(value[entry]) > largest:
                best, largest = entry, abs(value[entry])
            entry = self.next_in_column.data[entry]
        entry = self.column_head.data[column] if best != NONE else NONE
        while entry != NONE:
            if count[row[entry]] < count[row[best]] and abs(value[entry]) >= THRESHOLD * largest:
                best = entry
            entry = self.next_in_column.data[entry]
        return best

    @cython.cfunc
    def _retire(self, column: cython.int) -> None:
        self.column_count.data[column] = DONE
        entry = self.column_head.data[column]
        while entry != NONE:
            row = self.row.data[entry]
            if self.row_count.data[row] != DONE:
                self.row_count.data[row] -= 1
                if self.row_count.data[row] == 1:
                    self._single_rows.push(row)
            entry = self.next_in_column.data[entry]

    @cython.cfunc
    def eliminate(self, pivot: cython.int, etas: Sparse) -> None:
        """Clear the pivot's column in the open rows. The multipliers are left in `etas`, as a vector not yet closed."""
        first = etas.index.size
        self.row_count.data[self.row.data[pivot]] = DONE
        entry = self.column_head.data[self.column.data[pivot]]
        while entry != NONE:
            if self.row_count.data[self.row.data[entry]] != DONE and abs(self.value.data[entry]) > NOISE:
                etas.add(self.row.data[entry], self.value.data[entry] / self.value.data[pivot])
            entry = self.next_in_column.data[entry]
        self._retire(self.column.data[pivot])
        entry = self.row_head.data[self.row.data[pivot]]
        while entry != NONE:
            column = self.column.data[entry]
            if self.column_count.data[column] != DONE:
                if etas.index.size > first and abs(self.value.data[entry]) > NOISE:
                    self._subtract(column, self.value.data[entry], etas, first)
                self.column_count.data[column] -= 1
                if self.column_count.data[column] == 1:
                    self._single_columns.push(column)
            entry = self.next_in_row.data[entry]

    @cython.cfunc
    def _subtract(self, column: cython.int, factor: cython.double, etas: Sparse, first: cython.int) -> None:
        place = self._place.data
        for position in range(first, etas.index.size):
            place[etas.index.data[position]] = NONE
        entry = self.column_head.data[column]
        while entry != NONE:
            place[self.row.data[entry]] = entry
            entry = self.next_in_column.data[entry]
            self.work += 1
        for position in range(first, etas.index.size):
            row = etas.index.data[position]
            if place[row] == NONE:
                self._add(row, column, -factor * etas.value.data[position])
            else:
                self.value.data[place[row]] -= factor * etas.value.data[position]


@cython.final
@cython.cclass
@cython.infer_types(True)
class Factors:
    """An eta divides the entry of its row by its pivot, and subtracts that multiple of its vector from the others."""

    work: cython.longlong  # entries visited
    etas: Sparse
    rows: IntVector  # by eta
    _inverse_pivots: DoubleVector
    _elimination: ActiveMatrix
    _pivots: IntVector  # the entries, in the order of elimination
    _step: IntVector  # by row: its place in that order, or DONE
    _variables: IntVector  # by row

    def __init__(self) -> None:
        self.work = 0
        self.etas, self.rows, self._inverse_pivots = Sparse(), IntVector(), DoubleVector()
        self._elimination = ActiveMatrix()
        self._pivots, self._step, self._variables = IntVector(), IntVector(), IntVector()

    @cython.cfunc
    def factorise(self, matrix: ScaledMatrix, basic: IntVector) -> cython.bint:
        """Reorder and invert the basis. False if it was singular, so that slacks have replaced some variables."""
        elimination = self._elimination
        elimination.load(matrix.columns, basic)
        self.truncate(0)
        self._pivots.size = self._step.size = self._variables.size = 0
        for row in range(basic.size):
            self._step.push(DONE)
            self._variables.push(matrix.width + row)
        pivot = elimination.choose()
        while pivot != NONE:
            row = elimination.row.data[pivot]
            self._step.data[row] = self._pivots.size
            self._variables.data[row] = basic.data[elimination.column.data[pivot]]
            self._pivots.push(pivot)
            elimination.eliminate(pivot, self.etas)
            self._close(row, 1)
            pivot = elimination.choose()
        for step in range(self._pivots.size - 1, -1, -1):
            pivot = self._pivots.data[step]
            entry = elimination.column_head.data[elimination.column.data[pivot]]
            while entry != NONE:
                if self._step.data[elimination.row.data[entry]] < step and abs(elimination.value.data[entry]) > NOISE:
                    self.etas.add(elimination.row.data[entry], elimination.value.data[entry])
                entry = elimination.next_in_column.data[entry]
            self._close(elimination.row.data[pivot], elimination.value.data[pivot])
        for row in range(basic.size):
            basic.data[row] = self._variables.data[row]
        self.work += elimination.work
        elimination.work = 0
        return self._pivots.size == basic.size

    @cython.cfunc
    def _close(self, row: cython.int, pivot: cython.double) -> None:
        """End an eta, unless it is the identity."""
        if pivot != 1 or self.etas.index.size > self.etas.start.data[self.rows.size]:
            self.etas.close()
            self.rows.push(row)
            self._inverse_pivots.push(1 / pivot)

    @cython.cfunc
    def replace(self, row: cython.int, column: DoubleVector) -> None:
        """Put a new variable into a row of the basis, given its column after `solve`."""
        for other in range(column.size):
            if abs(column.data[other]) > NOISE and other != row:
                self.etas.add(other, column.data[other])
        self._close(row, column.data[row])

    @cython.cfunc
    def truncate(self, count: cython.int) -> None:
        """Keep the first so many etas, which undoes the latest replacements."""
        self.etas.truncate(count)
        self.rows.size = self._inverse_pivots.size = count

    @cython.cfunc
    @cython.exceptval(check=False)
    def solve(self, vector: Doubles) -> None:
        """Multiply a column by the inverse, in place."""
        etas, rows = self.etas, self.rows.data
        self.work += self.rows.size
        for eta in range(self.rows.size):
            if abs(vector[rows[eta]]) > NOISE:
                vector[rows[eta]] *= self._inverse_pivots.data[eta]
                etas.add_to(vector, eta, -vector[rows[eta]])
                self.work += etas.length(eta)
            else:
                vector[rows[eta]] = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def solve_transposed(self, vector: Doubles) -> None:
        """Multiply a row by the inverse, in place."""
        etas, rows = self.etas, self.rows.data
        self.work += self.rows.size + etas.index.size
        for eta in range(self.rows.size - 1, -1, -1):
            total = vector[rows[eta]] - etas.dot(vector, eta)
            vector[rows[eta]] = total * self._inverse_pivots.data[eta] if abs(total) > NOISE else 0
