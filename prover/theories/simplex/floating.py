"""A dense copy of the tableau in floating point, for problems whose exact coefficients grow long.

It runs the dual simplex method of pricing.py, and its findings are mere guesses: exact_check.py works out exactly what
they amount to. Each variable is scaled by a power of 2 to bring the coefficients near 1, and a strict limit is drawn in
by a small number. Rounding errors pile up with the pivots, so the copy is now and then built anew for its basis.
"""

from __future__ import annotations

from math import frexp, ldexp

import cython

from prover.budget import Budget
from prover.native.pointers import Doubles, Ints
from prover.native.vectors import DoubleVector, IntVector
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.pivoting import FEASIBLE, UNFINISHED
from prover.theories.simplex.tableau import Tableau
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER, VariableBounds

MOST_CELLS = 1 << 23
MARGIN = 2.0**-20  # stands in for the infinitesimal
TOLERANCE = 1e-9  # of a violation
NOISE = 1e-13  # smaller coefficients are 0
CANCELLATION = 1e-13  # and so is a sum that keeps less than this share of its summands
LEAST_PIVOT = 1e-9
PIVOT_SHARE = 0.1  # of the largest coefficient that could serve
LEAST_PRICE = 1e-4
SCALING_PASSES = 4
MOST_SCALE = 2.0**200
PIVOTS_PER_VARIABLE = 10  # before a check is given up
PIVOTS_BETWEEN_CHECKS = 16


@cython.final
@cython.cclass
class FloatingTableau:
    pivots: cython.longlong
    age: cython.int  # pivots since the copy was built
    nonbasic: IntVector  # by column
    rest: IntVector  # by non-basic variable: the limit where it stands, in force or not, or NONE for 0
    _basic: IntVector  # by row
    _place: IntVector  # by variable: its row, or the complement of its column
    _cells: DoubleVector  # row after row
    _scale: DoubleVector  # by variable: the true value over the one here
    _value: DoubleVector  # by variable
    _position: DoubleVector  # by limit
    _price: DoubleVector  # by column
    _norm: DoubleVector  # by row, or 0 if not known
    _support: IntVector  # the columns in which the pivot row is not 0
    _tableau: Tableau
    _limits: VariableBounds
    _budget: Budget

    def __init__(self, tableau: Tableau, budget: Budget) -> None:
        self._tableau, self._limits, self._budget = tableau, tableau.limits, budget
        self.nonbasic, self.rest, self._basic = IntVector(), IntVector(), IntVector()
        self._place, self._support = IntVector(), IntVector()
        self._cells, self._scale, self._value = DoubleVector(), DoubleVector(), DoubleVector()
        self._position, self._price, self._norm = DoubleVector(), DoubleVector(), DoubleVector()
        self.pivots = self.age = 0

    def update(self) -> bool:
        """Take in new variables and limits. False if the copy would be too large."""
        tableau: Tableau = self._tableau
        variable: cython.int
        if self._place.size < tableau.size:
            unknowns: cython.longlong = 0
            for variable in range(tableau.size):
                unknowns += tableau.definition_size(variable) == 0
            if unknowns * (tableau.size - unknowns) > MOST_CELLS:
                return False
            self.rest.resize(tableau.size, NONE)
            self._choose_scales()
            self._position.size = 0
        limit: cython.int
        for limit in range(self._position.size, self._limits.side.size):
            position: cython.double = rough_quotient(self._limits.value.get(limit), self._limits.unit)
            position /= self._scale.data[self._limits.side.data[limit] >> 1]
            self._position.push(position + self._limits.epsilon.data[limit] * MARGIN)
        if self._place.size < tableau.size:
            self.rebuild()
        return True

    @cython.cfunc
    def _choose_scales(self) -> None:
        """Divide the rows and the columns in turn by the geometric mean of their extreme coefficients."""
        tableau: Tableau = self._tableau
        self._scale.size = 0
        self._scale.resize(tableau.size, 1)
        variable: cython.int
        position: cython.int
        for turn in range(2 * SCALING_PASSES + 1):
            least: DoubleVector = DoubleVector([0] * tableau.size)
            most: DoubleVector = DoubleVector([0] * tableau.size)
            for variable in range(tableau.size):
                for position in range(
                    tableau.definition_start.data[variable], tableau.definition_start.data[variable + 1]
                ):
                    owner: cython.int = tableau.summand.data[position] if turn % 2 else variable
                    size: cython.double = abs(self._weight(variable, position))
                    least.data[owner] = min(least.data[owner], size) if most.data[owner] else size
                    most.data[owner] = max(most.data[owner], size)
            for variable in range(tableau.size):
                if most.data[variable]:
                    exponent = (frexp(least.data[variable])[1] + frexp(most.data[variable])[1]) // 2 - 1
                    scale = ldexp(self._scale.data[variable], max(-100, min(-exponent if turn % 2 else exponent, 100)))
                    self._scale.data[variable] = max(1 / MOST_SCALE, min(scale, MOST_SCALE))

    @cython.cfunc
    def _weight(self, slack: cython.int, position: cython.int) -> cython.double:
        unknown: cython.int = self._tableau.summand.data[position]
        return self._tableau.weight.estimate(position) * (self._scale.data[unknown] / self._scale.data[slack])

    @cython.ccall
    def rebuild(self) -> None:
        """Start from the definitions, and pivot back to the basis on the largest coefficients."""
        tableau: Tableau = self._tableau
        variable: cython.int
        column: cython.int
        was_basic = [self.is_basic(variable) for variable in range(self._place.size)]
        returning = [each for each in self.nonbasic.items() if tableau.definition_size(each)]
        self._load_definitions()
        for variable in returning:
            cells: Doubles = self._cells.data
            start: cython.int = self._place.data[variable] * self.nonbasic.size
            best: cython.int = NONE
            largest: cython.double = NOISE
            for column in range(self.nonbasic.size):
                if abs(cells[start + column]) > largest and self._was_basic_unknown(column, was_basic):
                    best, largest = column, abs(cells[start + column])
            if best != NONE:
                self._pivot(self._place.data[variable], best)
        self._value.size = 0
        self._value.resize(tableau.size, 0)
        for column in range(self.nonbasic.size):
            self._move(column, self.rest.data[self.nonbasic.data[column]])
        self.age = 0

    @cython.cfunc
    def _was_basic_unknown(self, column: cython.int, was_basic: list[bool]) -> cython.bint:
        variable: cython.int = self.nonbasic.data[column]
        return variable < len(was_basic) and was_basic[variable]

    @cython.cfunc
    def _load_definitions(self) -> None:
        tableau: Tableau = self._tableau
        self._basic.size = self.nonbasic.size = self._place.size = self._cells.size = self._norm.size = 0
        variable: cython.int
        position: cython.int
        for variable in range(tableau.size):
            if tableau.definition_size(variable):
                self._place.push(self._basic.size)
                self._basic.push(variable)
            else:
                self._place.push(~self.nonbasic.size)
                self.nonbasic.push(variable)
        self._cells.resize(self._basic.size * self.nonbasic.size, 0)
        self._norm.resize(self._basic.size, 0)
        self._price.resize(self.nonbasic.size, 1)
        for variable in range(tableau.size):
            for position in range(tableau.definition_start.data[variable], tableau.definition_start.data[variable + 1]):
                column: cython.int = ~self._place.data[tableau.summand.data[position]]
                start: cython.int = self._place.data[variable] * self.nonbasic.size
                self._cells.data[start + column] = self._weight(variable, position)

    @cython.ccall
    def is_basic(self, variable: cython.int) -> cython.bint:
        return self._place.data[variable] >= 0

    def margin(self, variable: int) -> float:
        """How far a strict limit of the variable is drawn in."""
        return MARGIN * self._scale.data[variable]

    def row(self, basic: int) -> list[int]:
        """The non-basic variables that seem to occur in it."""
        start: cython.int = self._place.data[basic] * self.nonbasic.size
        column: cython.int
        return [self.nonbasic.data[column] for column in range(self.nonbasic.size) if self._cells.data[start + column]]

    @cython.ccall
    def satisfies(self, limit: cython.int) -> cython.bint:
        """False too for a limit that is newer than the copy."""
        return limit < self._position.size and self._excess(self._limits.side.data[limit] >> 1, limit) <= 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _excess(self, variable: cython.int, limit: cython.int) -> cython.double:
        """How far the variable is beyond the limit, less the tolerance."""
        gap: cython.double = self._value.data[variable] - self._position.data[limit]
        return (-gap if limit & 1 else gap) - TOLERANCE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _violated(self, variable: cython.int) -> cython.int:
        limit: cython.int = self._limits.active.data[2 * variable + LOWER]
        if limit != NONE and self._excess(variable, limit) > 0:
            return limit
        limit = self._limits.active.data[2 * variable + UPPER]
        return limit if limit != NONE and self._excess(variable, limit) > 0 else NONE

    def repair(self) -> int:
        """Like `Pivoting.repair`."""
        column: cython.int
        for column in range(self.nonbasic.size):
            variable: cython.int = self.nonbasic.data[column]
            if self._violated(variable) != NONE:
                self._move(column, self._violated(variable))
        self._reset_prices()
        for _ in range(PIVOTS_PER_VARIABLE * self._place.size):
            if self.age > self.nonbasic.size + 100:
                self.rebuild()
                self._reset_prices()
            row: cython.int = self._choose_row()
            if row == NONE:
                return FEASIBLE
            leaving: cython.int = self._basic.data[row]
            limit: cython.int = self._violated(leaving)
            column = self._choose_column(row, 1 if limit & 1 else -1)
            if column == NONE:
                return leaving
            self._pivot(row, column)
            self._move(column, limit)
        return UNFINISHED

    @cython.cfunc
    def _reset_prices(self) -> None:
        column: cython.int
        for column in range(self.nonbasic.size):
            self._price.data[column] = 1 + ((column & 0xFFFF) * 633 & 1023) / 1024

    @cython.cfunc
    def _choose_row(self) -> cython.int:
        best: cython.int = NONE
        farthest: cython.double = 0
        row: cython.int
        cell: cython.int
        for row in range(self._basic.size):
            limit: cython.int = self._violated(self._basic.data[row])
            if limit == NONE:
                continue
            if self._norm.data[row] == 0:
                norm: cython.double = 1
                for cell in range(row * self.nonbasic.size, (row + 1) * self.nonbasic.size):
                    norm += self._cells.data[cell] * self._cells.data[cell]
                self._norm.data[row] = norm
            gap: cython.double = self._excess(self._basic.data[row], limit)
            if best == NONE or gap * gap / self._norm.data[row] > farthest:
                best, farthest = row, gap * gap / self._norm.data[row]
        return best

    @cython.cfunc
    def _choose_column(self, row: cython.int, sign: cython.int) -> cython.int:
        """The variable that repairs the row most cheaply. Prices are made up, so they yield to a pivot's size."""
        cells: Doubles = self._cells.data
        price: Doubles = self._price.data
        start: cython.int = row * self.nonbasic.size
        largest: cython.double = 0
        column: cython.int
        for column in range(self.nonbasic.size):
            if abs(cells[start + column]) > largest and self._can_repair(column, sign * cells[start + column]):
                largest = abs(cells[start + column])
        if largest < LEAST_PIVOT:
            return NONE
        best: cython.int = NONE
        cost: cython.double = 0
        for column in range(self.nonbasic.size):
            size: cython.double = abs(cells[start + column])
            cheaper: cython.bint = size >= PIVOT_SHARE * largest and (best == NONE or price[column] < cost * size)
            if cheaper and self._can_repair(column, sign * cells[start + column]):
                best, cost = column, price[column] / size
        for column in range(self.nonbasic.size):
            if cells[start + column]:
                change: cython.double = cost * abs(cells[start + column])
                helps: cython.bint = self._can_repair(column, sign * cells[start + column])
                price[column] = max(price[column] - change, LEAST_PRICE) if helps else price[column] + change
        price[best] = cost
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _can_repair(self, column: cython.int, rate: cython.double) -> cython.bint:
        variable: cython.int = self.nonbasic.data[column]
        limit: cython.int = self._limits.active.data[2 * variable + (UPPER if rate > 0 else LOWER)]
        return limit == NONE or self._excess(variable, limit) < -2 * TOLERANCE

    @cython.cfunc
    def _move(self, column: cython.int, limit: cython.int) -> None:
        variable: cython.int = self.nonbasic.data[column]
        destination: cython.double = 0 if limit == NONE else self._position.data[limit]
        step: cython.double = destination - self._value.data[variable]
        self._value.data[variable] = destination
        self.rest.data[variable] = limit
        row: cython.int
        for row in range(self._basic.size if step else 0):
            self._value.data[self._basic.data[row]] += step * self._cells.data[row * self.nonbasic.size + column]

    @cython.cfunc
    def _pivot(self, row: cython.int, column: cython.int) -> None:
        """Exchange two variables. No value changes."""
        cells: Doubles = self._cells.data
        width: cython.int = self.nonbasic.size
        source: cython.int = row * width
        inverse: cython.double = 1 / cells[source + column]
        cells[source + column] = -1
        self._support.size = 0
        other: cython.int
        for other in range(width):
            if cells[source + other]:
                cells[source + other] *= -inverse
                self._support.push(other)
        for other in range(self._basic.size):
            factor: cython.double = cells[other * width + column]
            if factor and other != row:
                cells[other * width + column] = 0
                self._add_multiple(source, other * width, factor)
                self._norm.data[other] = 0
        self._norm.data[row] = 0
        self._basic.data[row], self.nonbasic.data[column] = self.nonbasic.data[column], self._basic.data[row]
        self._place.data[self._basic.data[row]] = row
        self._place.data[self.nonbasic.data[column]] = ~column
        self.age += 1
        self.pivots += 1
        if self.pivots % PIVOTS_BETWEEN_CHECKS == 0:
            self._budget.check()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_multiple(self, source: cython.int, target: cython.int, factor: cython.double) -> None:
        cells: Doubles = self._cells.data
        support: Ints = self._support.data
        position: cython.int
        for position in range(self._support.size):
            addend: cython.double = factor * cells[source + support[position]]
            total: cython.double = cells[target + support[position]] + addend
            cells[target + support[position]] = total if abs(total) > NOISE + CANCELLATION * abs(addend) else 0
