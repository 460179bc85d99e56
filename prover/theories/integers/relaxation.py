"""The simplex as the integer techniques see it: plain numbers, and sums of its variables.

It is consulted only while the assignment is within all bounds. Non-basic integers are always whole.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import lcm

import cython

from prover.native.vectors import IntVector
from prover.terms.numbers import Number, quotient
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Form
from prover.theories.simplex.matrix import Matrix
from prover.theories.simplex.solver import Simplex
from prover.theories.simplex.tableau import NONBASIC, Tableau
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER, VariableBounds

WeightedSum = Mapping[int, Number]  # coefficients by variable of the tableau


@cython.final
@cython.cclass
class Relaxation:
    simplex: Simplex
    tableau: Tableau
    bounds: VariableBounds
    integral: list[bool]  # by variable: it can take only integers
    sums: list[dict[int, int]]  # by variable: as a sum of the variables that are unknowns
    steps: int  # spent by the techniques, as schedule.py counts them
    _matrix: Matrix

    def __init__(self, simplex: Simplex) -> None:
        self.simplex = simplex
        self.tableau = simplex.tableau
        self.bounds = simplex.bounds
        self._matrix = self.tableau.matrix
        self.integral, self.sums = [], []
        self.steps = 0

    def refresh(self) -> None:
        """Take in the variables that the simplex has gained."""
        for variable in range(len(self.sums), self.tableau.size):
            meaning = self.simplex.meanings[variable]
            self.sums.append(self.tableau.definition(variable))
            self.integral.append(meaning.integral if isinstance(meaning, Form) else meaning.sort is INT)

    def count(self, what: str) -> None:
        self.simplex.counters[what] = self.simplex.counters.get(what, 0) + 1

    @cython.ccall
    def value(self, variable: cython.int) -> Number:
        """Without its infinitesimal part."""
        return quotient(self.tableau.value.get(variable), self.tableau.denominator.get(variable) * self.bounds.unit)

    @cython.ccall
    def floor(self, variable: cython.int) -> int:
        whole, rest = divmod(
            self.tableau.value.get(variable), self.tableau.denominator.get(variable) * self.bounds.unit
        )
        return whole - 1 if rest == 0 and self.tableau.epsilon.data[variable] < 0 else whole

    @cython.ccall
    def is_whole(self, variable: cython.int) -> cython.bint:
        if self.tableau.epsilon.data[variable]:
            return False
        return self.tableau.value.get(variable) % (self.tableau.denominator.get(variable) * self.bounds.unit) == 0

    @cython.ccall
    def bound(self, variable: cython.int, side: cython.int) -> cython.int:
        return self.bounds.active.data[2 * variable + side]

    @cython.ccall
    def bound_value(self, variable: cython.int, side: cython.int) -> Number | None:
        """Where the bound in force stands, strict or not."""
        bound: cython.int = self.bound(variable, side)
        return None if bound == NONE else self.position(bound)

    @cython.ccall
    def is_strict(self, variable: cython.int, side: cython.int) -> cython.bint:
        bound: cython.int = self.bound(variable, side)
        return bound != NONE and self.bounds.epsilon.data[bound] != 0

    @cython.ccall
    def position(self, bound: cython.int) -> Number:
        units = self.bounds.value.get(bound)
        return units if self.bounds.unit == 1 else quotient(units, self.bounds.unit)

    @cython.ccall
    def literal(self, bound: cython.int) -> cython.int:
        return self.bounds.literal.data[bound]

    @cython.ccall
    def resting_side(self, variable: cython.int) -> cython.int:
        """The side whose bound the variable is on, or NONE."""
        side: cython.int
        for side in range(2):
            bound: cython.int = self.bound(variable, side)
            if bound != NONE and self.tableau.excess(variable, bound) == 0:
                return side
        return NONE

    @cython.ccall
    def fact(self, variable: cython.int, side: cython.int) -> cython.int:
        """The tightest bound that holds without any decision, or NONE."""
        bound: cython.int = self.bound(variable, side)
        while bound != NONE and self.simplex.host.levels.data[self.literal(bound) >> 1]:
            bound = self.bounds.replaced.data[bound]
        return bound

    def facts(self, start: cython.int) -> list[tuple[int, int]]:
        """The variables and sides of such bounds, oldest first, from the one with this number on."""
        found = []
        position: cython.int
        for position in range(start, self.bounds.trail.size):
            bound: cython.int = self.bounds.trail.data[position]
            if self.simplex.host.levels.data[self.literal(bound) >> 1]:
                break
            found.append((self.bounds.side.data[bound] >> 1, self.bounds.side.data[bound] & 1))
        return found

    def age(self, fixed: int) -> int:
        """The place on the search's trail where a variable became fixed."""
        positions: IntVector = self.simplex.host.positions
        upper: cython.int = self.literal(self.bound(fixed, UPPER))
        lower: cython.int = self.literal(self.bound(fixed, LOWER))
        return max(positions.data[upper >> 1], positions.data[lower >> 1])

    @cython.ccall
    def fixed(self) -> list[int]:
        variable: cython.int
        return [variable for variable in range(self.tableau.size) if self.bounds.is_fixed(variable)]

    @cython.ccall
    def bounded(self) -> list[int]:
        """The variables that have a bound in force."""
        variable: cython.int
        return [variable for variable in range(self.tableau.size) if not self.bounds.is_free(variable)]

    @cython.ccall
    def row_size(self, variable: cython.int) -> cython.int:
        return self._matrix.row_size.data[variable]

    @cython.ccall
    def expand(self, combination: WeightedSum) -> dict[int, Number]:
        """The same sum over the variables that are unknowns."""
        total: dict[int, Number] = {}
        for variable, factor in combination.items():
            for unknown, coefficient in self.sums[variable].items():
                total[unknown] = total.get(unknown, 0) + factor * coefficient
        return {unknown: coefficient for unknown, coefficient in total.items() if coefficient}

    def over_terms(self, combination: WeightedSum) -> dict[Term, Number]:
        meanings = self.simplex.meanings
        return {cython.cast(Term, meanings[each]): factor for each, factor in self.expand(combination).items()}

    @cython.ccall
    def try_shift(self, variable: cython.int, units: int) -> cython.bint:
        """Move a non-basic variable, unless that breaks a bound or makes an integer fractional."""
        tableau: Tableau = self.tableau
        if tableau.epsilon.data[variable] or not self._admits(variable, units):
            return False
        cell: cython.int
        for cell in range(self._matrix.column_start.data[variable], self._matrix.column_end(variable)):
            row: cython.int = self._matrix.row_of.data[cell]
            change = self._matrix.coefficient.get(self._matrix.entry_of.data[cell]) * units
            if not self._admits(row, change):
                return False
            if tableau.definition_size(row) == 0 and self.integral[row] and self.is_whole(row):  # noqa: SIM102
                if change % (tableau.denominator.get(row) * self.bounds.unit):
                    return False
        tableau.move_to(variable, tableau.value.get(variable) + units)
        return True

    @cython.cfunc
    def _admits(self, variable: cython.int, change: int) -> cython.bint:
        """Whether the bounds allow this change to the numerator of the variable's value."""
        tableau: Tableau = self.tableau
        bound: cython.int = self.bound(variable, UPPER if change > 0 else LOWER)
        if bound == NONE:
            return True
        before = tableau.value.get(variable)
        tableau.value.set(variable, before + change)
        within: cython.bint = tableau.excess(variable, bound) <= 0
        tableau.value.set(variable, before)
        return within

    def move_to_vertex(self, rows: list[int]) -> None:
        """Put the non-basic variables of these rows on bounds, where they have any, and repair the assignment."""
        tableau: Tableau = self.tableau
        entry: cython.int
        for row in rows:
            for entry in range(self._matrix.row_start.data[row], self._matrix.row_end(row)):
                variable: cython.int = self._matrix.column_of.data[entry]
                if not self.bounds.is_free(variable) and self.resting_side(variable) == NONE:
                    lower: cython.int = self.bound(variable, LOWER)
                    tableau.move_to_bound(variable, lower if lower != NONE else self.bound(variable, UPPER))
        self.simplex.pivoting.repair(0, 0)

    def accept(self, point: dict[int, Number]) -> None:
        """Make a point within all bounds the solution. Moving to a fractional one would refine the unit for good."""
        if all(value.denominator == 1 for value in point.values()):
            self.move_to(point)
        else:
            self.simplex.point = point

    def move_to(self, point: WeightedSum) -> None:
        """The point is given by its unknowns, and those left out are 0."""
        tableau: Tableau = self.tableau
        places = {}
        variable: cython.int
        for variable in range(tableau.size):
            if tableau.state.data[variable] == NONBASIC:
                places[variable] = sum([point.get(each, 0) * factor for each, factor in self.sums[variable].items()])
        unit = lcm(self.bounds.unit, *[place.denominator for place in places.values()])
        tableau.refine_unit(unit // self.bounds.unit)
        for variable, place in places.items():
            tableau.move_to(variable, place.numerator * (unit // place.denominator))
            tableau.suspect(variable)
