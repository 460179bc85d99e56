"""The tableau and the assignment, without a single fraction.

The row of a basic variable x says `denominator[x] * x = sum of coefficient * y` over non-basic variables y, in coprime
integers with a positive denominator. A non-basic variable has the denominator 1 and rests on a whole number of units
(see variable_bounds.py), as every bound does. So each variable stands at `(value / unit + epsilon * e) / denominator`,
where `value` and `epsilon` are integers that behave like two more columns, and only a pivot ever takes a gcd.

A slack variable with no bound in force constrains nothing. Once keeping its row has cost as much as building it anew
from its definition would, the row is dropped and the variable is *dormant* until it gets a bound.
A row that has grown far longer than its definition is dropped in the same way even under a bound, unless it is
violated. Its variable is then *shelved*, and wakes only when its definition shows a violation (pivoting.py).

Backtracking changes nothing here: it only loosens bounds.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Bytes, Ints, Longs
from prover.native.vectors import ByteVector, IntVector
from prover.theories.simplex.big_int_vector import BigIntVector
from prover.theories.simplex.matrix import Matrix
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER, VariableBounds

NONBASIC = 0
BASIC = 1
DORMANT = 2

# The registers in `_scratch`.
STEP = 0
EPSILON_STEP = 1
OWN_FACTOR = 2
FACTOR = 3
DIVISOR = 4
REGISTERS = 5

HALF_BIG = 1 << 61
HALF_WORD = 1 << 30  # the product of two smaller numbers is below HALF_BIG
BULKY = 12  # entries; a longer row seldom propagates a bound
IDLE_UPDATES = 2  # for each unknown of its definition, before an unbounded slack loses its row; `wake` needs 1


@cython.final
@cython.cclass
class Tableau:
    """Every variable that may violate a bound is among the `suspects`."""

    matrix: Matrix
    bounds: VariableBounds
    size: cython.int
    state: ByteVector
    denominator: BigIntVector
    value: BigIntVector
    epsilon: BigIntVector
    suspects: IntVector
    suspected: ByteVector
    work: cython.longlong  # entries visited
    definition_start: IntVector  # by variable, and one more: its run in the next two, empty unless it is a slack
    summand: IntVector
    weight: BigIntVector
    idle: IntVector  # by variable: updates of its row since it was last of use
    may_shelve: cython.bint  # only while this holds can a dormant variable have a bound
    shelf: IntVector
    shelf_place: IntVector  # by variable, or NONE
    has_moved: cython.bint  # the assignment has changed since the shelf was last found within its bounds
    _place: IntVector  # by variable: its entry in the row being substituted, or NONE
    _merged: ByteVector  # by variable: the target of the substitution has it too
    _scratch: BigIntVector

    def __init__(self, bounds: VariableBounds) -> None:
        self.matrix = Matrix()
        self.bounds = bounds
        self.size = self.work = 0
        self.denominator, self.value, self.epsilon = BigIntVector(), BigIntVector(), BigIntVector()
        self.state, self.suspected, self._merged = ByteVector(), ByteVector(), ByteVector()
        self.suspects, self.idle, self._place = IntVector(), IntVector(), IntVector()
        self.definition_start, self.summand, self.weight = IntVector([0]), IntVector(), BigIntVector()
        self._scratch = BigIntVector(REGISTERS)
        self.may_shelve = self.has_moved = False
        self.shelf, self.shelf_place = IntVector(), IntVector()

    @cython.ccall
    def add_variable(self, summands: list[int], weights: tuple[int, ...]) -> cython.int:
        """A slack for a weighted sum of unknowns, or with no summands an unknown."""
        for position in range(len(summands)):
            self.summand.push(summands[position])
            self.weight.push(weights[position])
        self.definition_start.push(self.summand.size)
        self.matrix.grow()
        self.bounds.add_variable()
        self.state.push(DORMANT if summands else NONBASIC)
        self.denominator.push(1)
        self.value.push(0)
        self.epsilon.push(0)
        self.suspected.push(False)
        self._merged.push(False)
        self.idle.push(0)
        self._place.push(NONE)
        self.shelf_place.push(NONE)
        self.size += 1
        return self.size - 1

    @cython.ccall
    def refine_unit(self, factor: int) -> None:
        """Split each unit into so many."""
        self.bounds.unit *= factor
        for bound in range(self.bounds.value.size):
            self.bounds.value.set(bound, self.bounds.value.get(bound) * factor)
        for variable in range(self.size):
            self.value.set(variable, self.value.get(variable) * factor)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def definition_size(self, variable: cython.int) -> cython.int:
        return self.definition_start.data[variable + 1] - self.definition_start.data[variable]

    @cython.cfunc
    @cython.inline
    def suspect(self, variable: cython.int) -> None:
        if not self.suspected.data[variable]:
            self.suspected.data[variable] = True
            self.suspects.push(variable)

    @cython.cfunc
    @cython.inline
    def excess(self, variable: cython.int, bound: cython.int) -> cython.longlong:
        """A word that is positive if the variable is beyond the bound, 0 if it is on it, and negative within."""
        sign: cython.longlong = self.value.compare_product(
            variable, self.denominator, variable, self.bounds.value, bound
        )
        if sign == 0:
            sign = self.epsilon.compare_product(variable, self.denominator, variable, self.bounds.epsilon, bound)
        return -sign if bound & 1 else sign

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def obstacle(self, entry: cython.int, violated: cython.int) -> cython.int:
        """The bound in force, if any, toward which an entry's variable moves to repair the row's violation."""
        side: cython.int = (violated & 1) ^ (self.matrix.coefficient.data[entry] > 0)
        return self.bounds.active.data[2 * self.matrix.column_of.data[entry] + side]

    @cython.cfunc
    @cython.inline
    def can_repair(self, entry: cython.int, violated: cython.int) -> cython.bint:
        bound: cython.int = self.obstacle(entry, violated)
        return bound == NONE or self.excess(self.matrix.column_of.data[entry], bound) != 0

    @cython.ccall
    def violated(self, variable: cython.int) -> cython.int:
        """The bound in force that the variable is beyond, or NONE."""
        bound: cython.int = self.bounds.active.data[2 * variable + LOWER]
        if bound != NONE and self.excess(variable, bound) > 0:
            return bound
        bound = self.bounds.active.data[2 * variable + UPPER]
        return bound if bound != NONE and self.excess(variable, bound) > 0 else NONE

    @cython.ccall
    def wake(self, slack: cython.int) -> None:
        """Build the row of a dormant variable."""
        place: cython.int = self.shelf_place.data[slack]
        if place != NONE:
            self.shelf.data[place] = self.shelf.pop()
            self.shelf_place.data[self.shelf.data[place]] = place
            self.shelf_place.data[slack] = NONE
        self.state.data[slack] = BASIC
        self.idle.data[slack] = 0
        self.denominator.data[slack] = 1
        self.value.data[slack] = self.epsilon.data[slack] = 0
        start: cython.int = self.definition_start.data[slack]
        self.matrix.make_room(slack, self.definition_size(slack))
        position: cython.int
        unknown: cython.int
        for position in range(start, start + self.definition_size(slack)):
            unknown = self.summand.data[position]
            entry: cython.int = self.matrix.add(slack, unknown)
            self.matrix.coefficient.copy(entry, self.weight, position)
            if self.state.data[unknown] == NONBASIC:
                self.value.add_product(slack, self.weight, position, self.value, unknown)
                self.epsilon.add_product(slack, self.weight, position, self.epsilon, unknown)
        for position in range(start, start + self.definition_size(slack)):
            unknown = self.summand.data[position]
            if self.state.data[unknown] == BASIC:
                self._substitute_everywhere(unknown)

    @cython.cfunc
    def stop_shelving(self) -> None:
        """Give every variable with a bound its row, so that a check is exact."""
        place: cython.int
        for place in range(self.shelf.size - 1 if self.may_shelve else -1, -1, -1):
            slack: cython.int = self.shelf.data[place]
            if not self.bounds.is_free(slack):
                self.wake(slack)
                self.suspect(slack)
        self.may_shelve = False

    @cython.ccall
    def enforce(self, bound: cython.int) -> None:
        """Put a bound in force. It must be tighter than the last on its side, and not cross the other side's."""
        variable: cython.int = self.bounds.side.data[bound] >> 1
        self.bounds.enforce(bound)
        if self.state.data[variable] == DORMANT and not (self.may_shelve and self.shelf_place.data[variable] != NONE):
            self.wake(variable)
        self.suspect(variable)

    @cython.ccall
    def move_to_bound(self, variable: cython.int, bound: cython.int) -> None:
        """Put a non-basic variable on a bound, or with NONE on 0."""
        self.suspect(variable)
        if bound == NONE:
            self.move_to(variable, 0)
            return
        self._scratch.copy(STEP, self.bounds.value, bound)
        self._scratch.copy(EPSILON_STEP, self.bounds.epsilon, bound)
        self._move(variable)

    @cython.ccall
    def move_to(self, variable: cython.int, units: int) -> None:
        """Put a non-basic variable on a whole number of units."""
        self._scratch.set(STEP, units)
        self._scratch.data[EPSILON_STEP] = 0
        self._move(variable)

    @cython.cfunc
    def shift(self, row: cython.int, entry: cython.int, bound: cython.int, stride: cython.longlong) -> cython.bint:
        """Put a basic variable on a bound by moving the variable of an entry, if that can go there and rest.

        Unless the stride is 0, the step must be a multiple of so many units.
        """
        scratch: BigIntVector = self._scratch
        coefficient: cython.longlong = self.matrix.coefficient.data[entry]
        variable: cython.int = self.matrix.column_of.data[entry]
        scratch.copy(STEP, self.value, row)
        scratch.subtract_product(STEP, self.denominator, row, self.bounds.value, bound)
        scratch.copy(EPSILON_STEP, self.epsilon, row)
        scratch.subtract_product(EPSILON_STEP, self.denominator, row, self.bounds.epsilon, bound)
        excess: cython.longlong = scratch.data[STEP]
        tiny: cython.longlong = scratch.data[EPSILON_STEP]
        sizes: cython.longlong = abs(excess) | abs(tiny) | abs(coefficient)
        if sizes | abs(self.value.data[variable]) | abs(self.epsilon.data[variable]) >= HALF_BIG:
            return False
        if excess % coefficient or tiny % coefficient or (stride and (tiny or excess // coefficient % stride)):
            return False
        value: cython.longlong = self.value.data[variable] - excess // coefficient
        epsilon: cython.longlong = self.epsilon.data[variable] - tiny // coefficient
        obstacle: cython.int = self.obstacle(entry, bound)
        if obstacle != NONE:
            beyond: cython.longlong = value - self.bounds.value.data[obstacle]
            beyond = beyond or epsilon - self.bounds.epsilon.data[obstacle]
            if (-beyond if obstacle & 1 else beyond) > 0:
                return False
        scratch.data[STEP], scratch.data[EPSILON_STEP] = value, epsilon
        self._move(variable)
        return True

    @cython.cfunc
    def _move(self, variable: cython.int) -> None:
        """The step registers hold the destination."""
        matrix: Matrix = self.matrix
        scratch: BigIntVector = self._scratch
        scratch.subtract_product(STEP, self.value, variable, self.denominator, variable)
        scratch.subtract_product(EPSILON_STEP, self.epsilon, variable, self.denominator, variable)
        if scratch.data[STEP] == 0 and scratch.data[EPSILON_STEP] == 0:
            return
        self.value.add_product(variable, scratch, STEP, self.denominator, variable)
        self.epsilon.add_product(variable, scratch, EPSILON_STEP, self.denominator, variable)
        self.work += matrix.column_size.data[variable]
        self.has_moved = True
        cell: cython.int
        for cell in range(matrix.column_start.data[variable], matrix.column_end(variable)):
            row: cython.int = matrix.row_of.data[cell]
            self.value.add_product(row, matrix.coefficient, matrix.entry_of.data[cell], scratch, STEP)
            if scratch.data[EPSILON_STEP]:
                self.epsilon.add_product(row, matrix.coefficient, matrix.entry_of.data[cell], scratch, EPSILON_STEP)
            self.suspect(row)

    @cython.cfunc
    def pivot(self, leaving: cython.int, entry: cython.int, bound: cython.int) -> None:
        """Solve a row for the variable of one of its entries. Its old variable comes to rest on the bound, or on 0."""
        matrix: Matrix = self.matrix
        coefficient: BigIntVector = matrix.coefficient
        entering: cython.int = matrix.column_of.data[entry]
        self._scratch.data[STEP] = self._scratch.data[EPSILON_STEP] = 0
        self.has_moved = True
        self._move(entering)  # so that the values of the rows no longer count it
        self.denominator.copy(entering, coefficient, entry)
        self.value.copy(entering, self.value, leaving)
        self.epsilon.copy(entering, self.epsilon, leaving)
        matrix.remove(leaving, entry)
        matrix.hand_over(leaving, entering)
        entry = matrix.add(entering, leaving)
        coefficient.copy(entry, self.denominator, leaving)
        coefficient.negate(entry)
        self.denominator.data[leaving] = 1
        self.value.data[leaving] = self.epsilon.data[leaving] = 0
        if bound != NONE:
            self.value.copy(leaving, self.bounds.value, bound)
            self.epsilon.copy(leaving, self.bounds.epsilon, bound)
        self.value.add_product(entering, coefficient, entry, self.value, leaving)
        self.epsilon.add_product(entering, coefficient, entry, self.epsilon, leaving)
        self._change_sides(entering)
        self.state.data[leaving] = NONBASIC
        self.state.data[entering] = BASIC
        self.idle.data[entering] = 0
        self.suspect(entering)
        self._substitute_everywhere(entering)

    @cython.cfunc
    def _change_sides(self, row: cython.int) -> None:
        """Turn `denominator * x + sum = 0` into a row."""
        if self.denominator.data[row] < 0:
            self.denominator.negate(row)
            return
        entry: cython.int
        for entry in range(self.matrix.row_start.data[row], self.matrix.row_end(row)):
            self.matrix.coefficient.negate(entry)
        self.value.negate(row)
        self.epsilon.negate(row)

    @cython.cfunc
    def _substitute_everywhere(self, source: cython.int) -> None:
        """Replace a basic variable by its row in the rows that mention it, whose values do not count it yet."""
        matrix: Matrix = self.matrix
        entry: cython.int
        for entry in range(matrix.row_start.data[source], matrix.row_end(source)):
            self._place.data[matrix.column_of.data[entry]] = entry
        while matrix.column_size.data[source]:
            cell: cython.int = matrix.column_end(source) - 1
            target: cython.int = matrix.row_of.data[cell]
            if self._is_worth_keeping(target):
                self._substitute(source, target, matrix.entry_of.data[cell])
                self.suspect(target)
            else:
                if self._is_bulky(target):
                    self.shelf_place.data[target] = self.shelf.size
                    self.shelf.push(target)
                matrix.clear_row(target)
                self.state.data[target] = DORMANT
        for entry in range(matrix.row_start.data[source], matrix.row_end(source)):
            self._place.data[matrix.column_of.data[entry]] = NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_worth_keeping(self, row: cython.int) -> cython.bint:
        if self.definition_size(row) == 0 or not (self.bounds.is_free(row) or self._is_bulky(row)):
            self.idle.data[row] = 0
            return True
        self.idle.data[row] += 1
        return self.idle.data[row] <= IDLE_UPDATES * self.definition_size(row)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_bulky(self, row: cython.int) -> cython.bint:
        return self.may_shelve and self.matrix.row_size.data[row] > max(BULKY, 2 * self.definition_size(row))

    @cython.cfunc
    def _substitute(self, source: cython.int, target: cython.int, occurrence: cython.int) -> None:
        scratch: BigIntVector = self._scratch
        scratch.copy(FACTOR, self.matrix.coefficient, occurrence)
        self.matrix.remove(target, occurrence)
        self.work += self.matrix.row_size.data[source] + self.matrix.row_size.data[target]
        if self.denominator.data[source] != 1:
            scratch.copy(OWN_FACTOR, self.denominator, source)
            scratch.copy(DIVISOR, self.denominator, source)
            scratch.take_gcd(DIVISOR, scratch, FACTOR)
            scratch.divide(OWN_FACTOR, scratch, DIVISOR)
            scratch.divide(FACTOR, scratch, DIVISOR)
            if scratch.data[OWN_FACTOR] != 1:
                self._scale(target)
        self._add_multiple(source, target)
        if self.denominator.data[target] != 1:
            self._reduce(target)

    @cython.cfunc
    def _scale(self, row: cython.int) -> None:
        coefficient: BigIntVector = self.matrix.coefficient
        scratch: BigIntVector = self._scratch
        entry: cython.int
        for entry in range(self.matrix.row_start.data[row], self.matrix.row_end(row)):
            coefficient.multiply(entry, scratch, OWN_FACTOR)
        self.denominator.multiply(row, scratch, OWN_FACTOR)
        self.value.multiply(row, scratch, OWN_FACTOR)
        self.epsilon.multiply(row, scratch, OWN_FACTOR)

    @cython.cfunc
    def _add_multiple(self, source: cython.int, target: cython.int) -> None:
        matrix: Matrix = self.matrix
        coefficient: BigIntVector = matrix.coefficient
        scratch: BigIntVector = self._scratch
        place: Ints = self._place.data
        merged: Bytes = self._merged.data
        column_of: Ints = matrix.column_of.data
        words: Longs = coefficient.data
        factor: cython.longlong = scratch.data[FACTOR]
        small: cython.longlong = HALF_WORD if -HALF_WORD < factor < HALF_WORD else 0
        missing: cython.int = matrix.row_size.data[source]
        entry: cython.int
        for entry in range(matrix.row_end(target) - 1, matrix.row_start.data[target] - 1, -1):
            twin: cython.int = place[column_of[entry]]
            if twin != NONE:
                merged[column_of[entry]] = True
                missing -= 1
                if -small < words[twin] < small and -HALF_BIG < words[entry] < HALF_BIG:
                    words[entry] += factor * words[twin]
                else:
                    coefficient.add_product(entry, scratch, FACTOR, coefficient, twin)
                if words[entry] == 0:
                    matrix.remove(target, entry)
        matrix.make_room(target, missing)
        column_of, words = matrix.column_of.data, coefficient.data
        for twin in range(matrix.row_start.data[source], matrix.row_end(source)):
            if merged[column_of[twin]]:
                merged[column_of[twin]] = False
                continue
            entry = matrix.add(target, column_of[twin])
            if -small < words[twin] < small:
                words[entry] = factor * words[twin]
            else:
                coefficient.add_product(entry, scratch, FACTOR, coefficient, twin)
        self.value.add_product(target, scratch, FACTOR, self.value, source)
        self.epsilon.add_product(target, scratch, FACTOR, self.epsilon, source)

    @cython.cfunc
    def _reduce(self, row: cython.int) -> None:
        """Divide a row by the common divisor of its denominator and coefficients."""
        coefficient: BigIntVector = self.matrix.coefficient
        scratch: BigIntVector = self._scratch
        scratch.copy(DIVISOR, self.denominator, row)
        entry: cython.int
        for entry in range(self.matrix.row_start.data[row], self.matrix.row_end(row)):
            scratch.take_gcd(DIVISOR, coefficient, entry)
            if scratch.data[DIVISOR] == 1:
                return
        for entry in range(self.matrix.row_start.data[row], self.matrix.row_end(row)):
            coefficient.divide(entry, scratch, DIVISOR)
        self.denominator.divide(row, scratch, DIVISOR)
        self.value.divide(row, scratch, DIVISOR)
        self.epsilon.divide(row, scratch, DIVISOR)

    def definition(self, variable: cython.int) -> dict[int, int]:
        """The variable as a sum of those that are unknowns."""
        positions = range(self.definition_start.data[variable], self.definition_start.data[variable + 1])
        return {self.summand.data[each]: self.weight.get(each) for each in positions} or {variable: 1}

    @cython.ccall
    def row(self, basic: cython.int) -> dict[int, int]:
        """The coefficients by non-basic variable, for code that is not compiled."""
        entry: cython.int
        coefficients = {}
        for entry in range(self.matrix.row_start.data[basic], self.matrix.row_end(basic)):
            coefficients[self.matrix.column_of.data[entry]] = self.matrix.coefficient.get(entry)
        return coefficients
