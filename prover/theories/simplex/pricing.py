"""The pivot rule for checks that take long: the dual simplex method, with an objective made up on the spot.

Pivots chosen for sparsity alone measure no progress, and can wander for ages. Here each non-basic variable gets a price
for leaving its bound. Entering the one that repairs the row most cheaply keeps all prices non-negative and makes the
total rise, so no basis recurs. The row to repair is the one farthest from its bound, by Euclidean distance.

Prices and distances are floating-point numbers. They only choose among exact pivots that are all sound.
"""

from __future__ import annotations

import cython

from prover.native.vectors import DoubleVector
from prover.theories.simplex.matrix import Matrix
from prover.theories.simplex.tableau import Tableau
from prover.theories.simplex.variable_bounds import NONE, VariableBounds

INFINITESIMAL = 1e-12


@cython.final
@cython.cclass
class Pricing:
    _tableau: Tableau
    _bounds: VariableBounds
    _matrix: Matrix
    _price: DoubleVector  # by non-basic variable
    _norm: DoubleVector  # by basic variable: the sum of the squares of its row, or 0 if not known

    def __init__(self, tableau: Tableau) -> None:
        self._tableau = tableau
        self._bounds = tableau.bounds
        self._matrix = tableau.matrix
        self._price, self._norm = DoubleVector(), DoubleVector()

    @cython.cfunc
    def begin(self) -> None:
        """A variable that touches many rows is dear. The uneven factor breaks ties."""
        self._price.resize(self._tableau.size, 0)
        self._norm.resize(self._tableau.size, 0)
        variable: cython.int
        for variable in range(self._tableau.size):
            uneven: cython.double = 1 + ((variable & 0xFFFF) * 633 & 1023) / 1024
            self._price.data[variable] = uneven * (1 + self._matrix.column_size.data[variable])
            self._norm.data[variable] = 0

    @cython.cfunc
    def distance(self, row: cython.int, violated: cython.int) -> cython.double:
        """Its square, from the assignment to the hyperplane of a violated bound."""
        tableau: Tableau = self._tableau
        entry: cython.int
        if self._norm.data[row] == 0:
            self._norm.data[row] = 1
            for entry in range(self._matrix.row_start.data[row], self._matrix.row_end(row)):
                rate: cython.double = self._matrix.coefficient.ratio(entry, tableau.denominator, row)
                self._norm.data[row] += rate * rate
        gap: cython.double = tableau.value.ratio(row, tableau.denominator, row) - self._bounds.value.estimate(violated)
        if gap == 0:
            gap = tableau.epsilon.ratio(row, tableau.denominator, row) - self._bounds.epsilon.data[violated]
            gap *= INFINITESIMAL
        return gap * gap / self._norm.data[row]

    @cython.cfunc
    def choose_entering(self, leaving: cython.int, violated: cython.int) -> cython.int:
        """The entry of the variable that repairs the row most cheaply, or NONE. Prices are updated for that pivot."""
        matrix: Matrix = self._matrix
        best: cython.int = NONE
        least: cython.double = 0
        entry: cython.int
        for entry in range(matrix.row_start.data[leaving], matrix.row_end(leaving)):
            if self._tableau.can_repair(entry, violated):
                cost: cython.double = self._price.data[matrix.column_of.data[entry]] / self._rate(leaving, entry)
                if best == NONE or cost < least:
                    best, least = entry, cost
        if best != NONE:
            self._reprice(leaving, violated, least)
            entering: cython.int = matrix.column_of.data[best]
            cell: cython.int
            for cell in range(matrix.column_start.data[entering], matrix.column_end(entering)):
                self._norm.data[matrix.row_of.data[cell]] = 0
            self._norm.data[entering] = 0
        return best

    @cython.cfunc
    def _reprice(self, leaving: cython.int, violated: cython.int, cost: cython.double) -> None:
        matrix: Matrix = self._matrix
        entry: cython.int
        for entry in range(matrix.row_start.data[leaving], matrix.row_end(leaving)):
            variable: cython.int = matrix.column_of.data[entry]
            change: cython.double = cost * self._rate(leaving, entry)
            if self._tableau.can_repair(entry, violated):
                change = -change
            self._price.data[variable] = max(self._price.data[variable] + change, 0.0)
        self._price.data[leaving] = cost

    @cython.cfunc
    def _rate(self, row: cython.int, entry: cython.int) -> cython.double:
        return max(abs(self._matrix.coefficient.ratio(entry, self._tableau.denominator, row)), 1e-100)
