"""Sparse matrices in floating point, and the scaled matrix of a linear program."""

from __future__ import annotations

from math import frexp, ldexp

import cython

from prover.native.pointers import Doubles
from prover.native.vectors import DoubleVector, IntVector
from prover.theories.simplex.big_int_vector import rough_quotient

SCALING_PASSES = 3
MOST_SCALE_BITS = 200


@cython.final
@cython.cclass
@cython.infer_types(True)
class Sparse:
    """A list of sparse vectors. The entries of vector k lie from `start[k]` up to `start[k + 1]`."""

    start: IntVector
    index: IntVector
    value: DoubleVector

    def __init__(self) -> None:
        self.start, self.index, self.value = IntVector([0]), IntVector(), DoubleVector()

    @cython.cfunc
    @cython.inline
    def add(self, index: cython.int, value: cython.double) -> None:
        """Give the next vector an entry. `close` ends that vector."""
        self.index.push(index)
        self.value.push(value)

    @cython.cfunc
    @cython.inline
    def close(self) -> None:
        self.start.push(self.index.size)

    @cython.cfunc
    @cython.exceptval(check=False)
    def truncate(self, count: cython.int) -> None:
        self.start.size = count + 1
        self.index.size = self.value.size = self.start.data[count]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def length(self, vector: cython.int) -> cython.int:
        return self.start.data[vector + 1] - self.start.data[vector]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add_to(self, dense: Doubles, vector: cython.int, factor: cython.double) -> None:
        entry: cython.int
        for entry in range(self.start.data[vector], self.start.data[vector + 1]):
            dense[self.index.data[entry]] += factor * self.value.data[entry]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def dot(self, dense: Doubles, vector: cython.int) -> cython.double:
        entry: cython.int
        total: cython.double = 0
        for entry in range(self.start.data[vector], self.start.data[vector + 1]):
            total += dense[self.index.data[entry]] * self.value.data[entry]
        return total

    @cython.cfunc
    def transposed(self, width: cython.int) -> Sparse:
        other = Sparse()
        other.start.resize(width + 2, 0)
        other.index.resize(self.index.size, 0)
        other.value.resize(self.index.size, 0)
        free = other.start.data  # shifted by one place, until filling the vectors has shifted it back
        for entry in range(self.index.size):
            free[self.index.data[entry] + 2] += 1
        for index in range(width):
            free[index + 2] += free[index + 1]
        for vector in range(self.start.size - 1):
            for entry in range(self.start.data[vector], self.start.data[vector + 1]):
                place = free[self.index.data[entry] + 1]
                free[self.index.data[entry] + 1] += 1
                other.index.data[place] = vector
                other.value.data[place] = self.value.data[entry]
        other.start.size = width + 1
        return other


@cython.final
@cython.cclass
@cython.infer_types(True)
class ScaledMatrix:
    """The equations `slack - sum = 0`, one for each sum of columns. Variable `width + i` is the slack of sum i.

    Each variable is divided by a power of 2, its scale, so as to bring the coefficients near 1. An equation is divided
    by its slack's scale.
    """

    width: cython.int
    height: cython.int
    size: cython.int
    scale: DoubleVector
    rows: Sparse
    columns: Sparse

    def __init__(self, width: int, sums: list[dict[int, int]]) -> None:
        self.width, self.height, self.size = width, len(sums), width + len(sums)
        self.rows = rows = Sparse()
        for row in range(self.height):
            for column, factor in sums[row].items():
                rows.add(column, -rough_quotient(factor, 1))
            rows.add(self.width + row, 1)
            rows.close()
        self.scale = DoubleVector([1] * self.size)
        for turn in range(2 * SCALING_PASSES + 1):
            self._rescale(turn % 2 == 1)
        for row in range(self.height):
            for entry in range(rows.start.data[row], rows.start.data[row + 1]):
                rows.value.data[entry] *= self.scale.data[rows.index.data[entry]] / self.scale.data[self.width + row]
        self.columns = rows.transposed(self.size)

    @cython.cfunc
    def _rescale(self, columns: cython.bint) -> None:
        """Divide each row, or each column, by the geometric mean of its extreme coefficients."""
        rows, scale = self.rows, self.scale.data
        least, most = DoubleVector([0] * self.size), DoubleVector([0] * self.size)
        for row in range(self.height):
            for entry in range(rows.start.data[row], rows.start.data[row + 1] - 1):
                column = rows.index.data[entry]
                owner = column if columns else self.width + row
                size = abs(rows.value.data[entry]) * (scale[column] / scale[self.width + row])
                least.data[owner] = min(least.data[owner], size) if most.data[owner] else size
                most.data[owner] = max(most.data[owner], size)
        for variable in range(self.size):
            if most.data[variable]:
                change: cython.int = (frexp(least.data[variable])[1] + frexp(most.data[variable])[1]) // 2 - 1
                exponent: cython.int = frexp(scale[variable])[1] - 1 + (-change if columns else change)
                scale[variable] = ldexp(1, max(-MOST_SCALE_BITS, min(exponent, MOST_SCALE_BITS)))
