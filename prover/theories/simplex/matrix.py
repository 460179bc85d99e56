"""A sparse square matrix whose rows and columns index each other.

A row is a run of *entries*, each a column's number and a non-zero coefficient. A column is a run of *cells*, each a
row's number. `cell_of` and `entry_of` lead from one to its twin, so either is added or removed in constant time. A run
that outgrows its room moves to the end of its arena with twice the room; order within a run means nothing.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.theories.simplex.big_int_vector import BigIntVector


@cython.final
@cython.cclass
class Matrix:
    row_start: IntVector
    row_size: IntVector
    _row_room: IntVector
    column_start: IntVector
    column_size: IntVector
    _column_room: IntVector
    column_of: IntVector  # by entry
    coefficient: BigIntVector  # by entry
    cell_of: IntVector  # by entry
    row_of: IntVector  # by cell
    entry_of: IntVector  # by cell

    def __init__(self) -> None:
        self.row_start, self.row_size, self._row_room = IntVector(), IntVector(), IntVector()
        self.column_start, self.column_size, self._column_room = IntVector(), IntVector(), IntVector()
        self.column_of, self.coefficient, self.cell_of = IntVector(), BigIntVector(), IntVector()
        self.row_of, self.entry_of = IntVector(), IntVector()

    @cython.cfunc
    def grow(self) -> None:
        """Add an empty row and an empty column."""
        self.row_start.push(0)
        self.row_size.push(0)
        self._row_room.push(0)
        self.column_start.push(0)
        self.column_size.push(0)
        self._column_room.push(0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def row_end(self, row: cython.int) -> cython.int:
        return self.row_start.data[row] + self.row_size.data[row]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def column_end(self, column: cython.int) -> cython.int:
        return self.column_start.data[column] + self.column_size.data[column]

    @cython.cfunc
    @cython.inline
    def make_room(self, row: cython.int, count: cython.int) -> None:
        """For so many more entries. This voids the row's entry numbers, and copies of `data` by entry."""
        if self.row_size.data[row] + count > self._row_room.data[row]:
            self._move_row(row, max(self.row_size.data[row] + count, 2 * self._row_room.data[row], 4))

    @cython.cfunc
    @cython.inline
    def add(self, row: cython.int, column: cython.int) -> cython.int:
        """A new entry in a row that has room, with the coefficient 0 for the caller to replace."""
        if self.column_size.data[column] == self._column_room.data[column]:
            self._move_column(column)
        entry: cython.int = self.row_end(row)
        cell: cython.int = self.column_end(column)
        self.row_size.data[row] += 1
        self.column_size.data[column] += 1
        self.column_of.data[entry] = column
        self.coefficient.data[entry] = 0
        self.cell_of.data[entry] = cell
        self.row_of.data[cell] = row
        self.entry_of.data[cell] = entry
        return entry

    @cython.cfunc
    @cython.inline
    def remove(self, row: cython.int, entry: cython.int) -> None:
        """The last entry of the row takes the place of this one, and likewise in its column."""
        column: cython.int = self.column_of.data[entry]
        cell: cython.int = self.cell_of.data[entry]
        self.column_size.data[column] -= 1
        last: cython.int = self.column_end(column)
        moved: cython.int = self.entry_of.data[last]
        self.row_of.data[cell] = self.row_of.data[last]
        self.entry_of.data[cell] = moved
        self.cell_of.data[moved] = cell
        self.row_size.data[row] -= 1
        last = self.row_end(row)
        if entry != last:
            self.move_entry(last, entry)

    @cython.cfunc
    @cython.inline
    def move_entry(self, old: cython.int, new: cython.int) -> None:
        self.column_of.data[new] = self.column_of.data[old]
        self.coefficient.copy(new, self.coefficient, old)
        self.cell_of.data[new] = self.cell_of.data[old]
        self.entry_of.data[self.cell_of.data[new]] = new

    @cython.cfunc
    def clear_row(self, row: cython.int) -> None:
        while self.row_size.data[row]:
            self.remove(row, self.row_end(row) - 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def hand_over(self, row: cython.int, empty: cython.int) -> None:
        """Give all the entries of a row to an empty one."""
        entry: cython.int
        for entry in range(self.row_start.data[row], self.row_end(row)):
            self.row_of.data[self.cell_of.data[entry]] = empty
        self.row_start.data[row], self.row_start.data[empty] = self.row_start.data[empty], self.row_start.data[row]
        self._row_room.data[row], self._row_room.data[empty] = self._row_room.data[empty], self._row_room.data[row]
        self.row_size.data[empty] = self.row_size.data[row]
        self.row_size.data[row] = 0

    @cython.cfunc
    def _move_row(self, row: cython.int, room: cython.int) -> None:
        start: cython.int = self.column_of.size
        self.column_of.resize(start + room, 0)
        self.coefficient.resize(start + room)
        self.cell_of.resize(start + room, 0)
        offset: cython.int
        for offset in range(self.row_size.data[row]):
            self.move_entry(self.row_start.data[row] + offset, start + offset)
        self.row_start.data[row] = start
        self._row_room.data[row] = room

    @cython.cfunc
    def _move_column(self, column: cython.int) -> None:
        new: cython.int = self.row_of.size
        room: cython.int = max(4, 2 * self._column_room.data[column])
        self.row_of.resize(new + room, 0)
        self.entry_of.resize(new + room, 0)
        old: cython.int = self.column_start.data[column]
        offset: cython.int
        for offset in range(self.column_size.data[column]):
            self.row_of.data[new + offset] = self.row_of.data[old + offset]
            self.entry_of.data[new + offset] = self.entry_of.data[old + offset]
            self.cell_of.data[self.entry_of.data[new + offset]] = new + offset
        self.column_start.data[column] = new
        self._column_room.data[column] = room
