"""A linear program in floating point, with a basis and the values and reduced costs that go with it.

The program is to minimise the sum of `cost * variable`, subject to the equations of a `ScaledMatrix` and to bounds.
The vectors hold scaled numbers. Methods that take or give single numbers use the true ones.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from math import frexp, ldexp

import cython

from prover.native.pointers import Doubles
from prover.native.vectors import ByteVector, DoubleVector, IntVector
from prover.theories.simplex.revised.factors import Factors
from prover.theories.simplex.revised.sparse import ScaledMatrix

INFINITY = 1e300
PRIMAL_TOLERANCE = 1e-8
DUAL_TOLERANCE = 1e-9

# The states of a variable. Those on a bound are also the sign that its reduced cost should have.
AT_LOWER = 1
AT_UPPER = -1
IN_BASIS = 0
AT_ZERO = 2  # for want of a bound


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def clear(vector: DoubleVector) -> None:
    place: cython.Py_ssize_t
    items: Doubles = vector.data
    for place in range(vector.size):
        items[place] = 0


@cython.cclass
@cython.infer_types(True)
class Basis:
    """It starts with every variable free, no costs, and the slacks in the basis."""

    matrix: ScaledMatrix
    factors: Factors
    lower: DoubleVector
    upper: DoubleVector
    cost: DoubleVector
    cost_scale: cython.double  # the true objective over the one here
    working_cost: DoubleVector  # the costs, perturbed against cycling
    value: DoubleVector
    reduced: DoubleVector  # of the working costs
    state: ByteVector
    basic: IntVector  # by row
    by_row: DoubleVector  # scratch
    updates: cython.int  # of the factors; negative if they or the reduced costs are out of date

    def __init__(self, width: int, sums: list[dict[int, int]]) -> None:
        self.matrix = ScaledMatrix(width, sums)
        self.factors = Factors()
        size, height = self.matrix.size, self.matrix.height
        self.lower, self.upper = DoubleVector([-INFINITY] * size), DoubleVector([INFINITY] * size)
        self.cost, self.working_cost = DoubleVector([0] * size), DoubleVector([0] * size)
        self.value, self.reduced = DoubleVector([0] * size), DoubleVector([0] * size)
        self.cost_scale = 1
        self.basic, self.by_row = IntVector(), DoubleVector([0] * height)
        self.restore([AT_ZERO] * width + [IN_BASIS] * height)

    @cython.cfunc
    def bound(self, variable: cython.int, lower: cython.double, upper: cython.double) -> None:
        scale = self.matrix.scale.data[variable]
        self.lower.data[variable] = lower / scale if lower > -INFINITY else -INFINITY
        self.upper.data[variable] = upper / scale if upper < INFINITY else INFINITY

    def set_bounds(self, variable: int, lower: float, upper: float) -> None:
        self.bound(variable, lower, upper)

    def set_costs(self, costs: dict[int, float], scale: float = 0) -> None:
        """Those left out are 0. Unless a scale is given, it is one that brings their typical size near 1."""
        scaled = {variable: cost * self.matrix.scale.data[variable] for variable, cost in costs.items()}
        typical = sum([frexp(cost)[1] for cost in scaled.values()]) // max(len(scaled), 1)
        self.cost_scale = scale or ldexp(1, typical)
        for variable in range(self.matrix.size):
            self.cost.data[variable] = self.working_cost.data[variable] = scaled.get(variable, 0) / self.cost_scale
        self.updates = -1

    def save(self) -> array[int]:
        return self.state.items()

    def restore(self, states: Iterable[int]) -> None:
        """Go to a saved basis. One for another matrix will do, if it has the right number of basic variables."""
        self.state = ByteVector(states)
        self.basic.size = 0
        variable: cython.int
        for variable in range(self.matrix.size):
            if self.state.data[variable] == IN_BASIS:
                self.basic.push(variable)
        self.updates = -1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def value_of(self, variable: cython.int) -> cython.double:
        return self.value.data[variable] * self.matrix.scale.data[variable]

    @cython.ccall
    def objective(self) -> cython.double:
        total: cython.double = 0
        for variable in range(self.matrix.size):
            total += self.cost.data[variable] * self.value.data[variable]
        return total * self.cost_scale

    @cython.cfunc
    def factorise(self) -> None:
        if not self.factors.factorise(self.matrix, self.basic):
            for variable in range(self.matrix.size):
                if self.state.data[variable] == IN_BASIS:
                    self.state.data[variable] = AT_LOWER
            for row in range(self.basic.size):
                self.state.data[self.basic.data[row]] = IN_BASIS
        self.updates = 0
        self.compute_reduced_costs()

    @cython.cfunc
    def compute_reduced_costs(self) -> None:
        duals, reduced = self.by_row.data, self.reduced.data
        for row in range(self.basic.size):
            duals[row] = self.working_cost.data[self.basic.data[row]]
        self.factors.solve_transposed(duals)
        for variable in range(self.matrix.size):
            reduced[variable] = self.working_cost.data[variable]
        for row in range(self.basic.size):
            if duals[row]:
                self.matrix.rows.add_to(reduced, row, -duals[row])
                self.factors.work += self.matrix.rows.length(row)
        for row in range(self.basic.size):
            reduced[self.basic.data[row]] = 0

    @cython.cfunc
    def compute_values(self) -> cython.double:
        """Put each non-basic variable on the bound that its reduced cost asks for, and solve for the others.

        Returns the largest reduced cost that asks for a bound that is not there.
        """
        lower, upper, value, state = self.lower.data, self.upper.data, self.value.data, self.state.data
        totals = self.by_row.data
        clear(self.by_row)
        worst: cython.double = 0
        for variable in range(self.matrix.size):
            if state[variable] == IN_BASIS:
                continue
            reduced = self.reduced.data[variable]
            rises = reduced < -DUAL_TOLERANCE or (reduced <= DUAL_TOLERANCE and state[variable] == AT_UPPER)
            if upper[variable] < INFINITY and (rises or lower[variable] == -INFINITY):
                state[variable], value[variable] = AT_UPPER, upper[variable]
                worst = max(worst, reduced)
            elif lower[variable] > -INFINITY:
                state[variable], value[variable] = AT_LOWER, lower[variable]
                worst = max(worst, -reduced)
            else:
                state[variable], value[variable] = AT_ZERO, 0
                worst = max(worst, abs(reduced))
            if value[variable]:
                self.matrix.columns.add_to(totals, variable, -value[variable])
        self.factors.solve(totals)
        for row in range(self.basic.size):
            value[self.basic.data[row]] = totals[row]
        self.factors.work += 2 * self.matrix.size
        return worst

    @cython.cfunc
    def compute_inverse_row(self, row: cython.int, result: DoubleVector) -> None:
        """The multipliers with which the equations add up to a row of the tableau."""
        clear(result)
        result.data[row] = 1
        self.factors.solve_transposed(result.data)
