"""The dual simplex method in floating point, as Koberstein's thesis (2005) describes it.

The reduced costs always have the right signs, and each pivot takes a variable that violates a bound out of the basis.
The row is chosen by dual steepest edge, and the column by Harris's ratio test with bound flipping. Costs are perturbed
when the pivots stall, and restored at the end. The findings are guesses, for exact.py and the safe bounds to confirm.
"""

from __future__ import annotations

import cython

from prover.budget import Budget
from prover.native.vectors import ByteVector, DoubleVector, IntVector
from prover.theories.simplex.revised.basis import (
    AT_LOWER,
    AT_UPPER,
    AT_ZERO,
    DUAL_TOLERANCE,
    IN_BASIS,
    INFINITY,
    PRIMAL_TOLERANCE,
    Basis,
    clear,
)
from prover.theories.simplex.variable_bounds import NONE

# What a solve comes to.
OPTIMAL = 0
INFEASIBLE = 1  # the variable `leaving` cannot be brought within its bounds
UNBOUNDED = 2  # if it is feasible at all
CUT_OFF = 3  # the objective cannot come below the cutoff
STOPPED = 4

LEAST_PIVOT = 1e-9
SMALL_PIVOT = 1e-5
TOLERATED = 1e-6  # a violation that is put down to rounding, if no pivot can repair it
DRIFT = 1e-7  # between a pivot as its row and its column give it, before the factors are computed anew
LEAST_WEIGHT = 1e-4
PERTURBATION = 1e-6
STALLS_BEFORE_PERTURBING = 20
CLEANING_ROUNDS = 6
LEAST_UPDATES = 20
MOST_UPDATES = 100
PIVOTS_PER_VARIABLE = 20
WORK_BETWEEN_CHECKS = 500_000


@cython.final
@cython.cclass
@cython.infer_types(True)
class DualSimplex(Basis):
    pivots: cython.longlong
    leaving: cython.int  # of the last pivot that was tried
    inverse_row: DoubleVector  # of that pivot
    _budget: Budget
    _weight: DoubleVector  # by basic variable: about the squared norm of its inverse row
    _rates: DoubleVector  # by variable: the pivot's row of the tableau
    _column: DoubleVector  # by row: the pivot's column
    _movable: IntVector  # the non-basic variables that occur in the pivot's row
    _candidates: IntVector  # those that could repair it
    _perturbed: cython.bint
    _perturbation: cython.double  # 0 once it has been applied
    _fresh_size: cython.longlong  # of the factors when they were computed
    _last_pivot: cython.longlong  # that this solve may make
    _next_check: cython.longlong

    def __init__(self, width: int, sums: list[dict[int, int]], budget: Budget) -> None:
        Basis.__init__(self, width, sums)
        self._budget = budget
        self.pivots = self._next_check = self._fresh_size = 0
        self._weight, self._rates = DoubleVector([1] * self.matrix.size), DoubleVector([0] * self.matrix.size)
        self.inverse_row, self._column = DoubleVector([0] * len(sums)), DoubleVector([0] * len(sums))
        self._movable, self._candidates = IntVector(), IntVector()

    @cython.ccall
    def solve(self, cutoff: cython.double = INFINITY) -> cython.int:
        self._last_pivot = self.pivots + PIVOTS_PER_VARIABLE * self.matrix.size + 100
        if self.updates < 0:
            self._refactorise()
        self._perturbed = False
        perturbation: cython.double = PERTURBATION
        status: cython.int = STOPPED
        for _ in range(CLEANING_ROUNDS):
            self._perturbation = perturbation
            perturbation /= 8
            if self.compute_values() > DUAL_TOLERANCE and not self._find_dual_solution():
                self._remove_perturbation()
                return UNBOUNDED
            status = self._iterate(cutoff, True)
            if not self._remove_perturbation() or status in (INFEASIBLE, STOPPED):
                return status
        self.compute_values()
        return status

    @cython.cfunc
    def probe(
        self,
        variable: cython.int,
        lower: cython.double,
        upper: cython.double,
        pivots: cython.int,
        cutoff: cython.double,
    ) -> cython.double:
        """The objective after a few pivots with other bounds on a basic variable, or INFINITY. All is then undone."""
        if self.updates > LEAST_UPDATES:
            self._refactorise()
            self.compute_values()
        state, basic = ByteVector(self.state.items()), IntVector(self.basic.items())
        value, reduced = DoubleVector(self.value.items()), DoubleVector(self.reduced.items())
        weight, costs = DoubleVector(self._weight.items()), DoubleVector(self.working_cost.items())
        old_lower, old_upper = self.lower.data[variable], self.upper.data[variable]
        updates, etas = self.updates, self.factors.rows.size
        self.bound(variable, lower, upper)
        self._last_pivot, self._perturbation = self.pivots + pivots, 0
        status = self._iterate(cutoff, False)
        objective = INFINITY if status in (INFEASIBLE, CUT_OFF) else self.objective()
        self.lower.data[variable], self.upper.data[variable] = old_lower, old_upper
        self.state, self.basic, self.value, self.reduced = state, basic, value, reduced
        self._weight, self.working_cost, self.updates = weight, costs, updates
        self.factors.truncate(etas)
        return objective

    @cython.cfunc
    def _refactorise(self) -> None:
        self.factorise()
        self._fresh_size = self.factors.etas.index.size + self.basic.size

    @cython.cfunc
    def _find_dual_solution(self) -> cython.bint:
        """Give the reduced costs the right signs, by solving for the best ray within a box. False if that ray gains."""
        lower, upper = self.lower, self.upper
        self.lower = DoubleVector([-1 if each == -INFINITY else 0 for each in lower.items()])
        self.upper = DoubleVector([1 if each == INFINITY else 0 for each in upper.items()])
        self.compute_values()
        self._iterate(INFINITY, True)
        gain = -self.objective() / self.cost_scale
        self.lower, self.upper = lower, upper
        if self.compute_values() > TOLERATED and gain > TOLERATED:
            return False
        self._shift_costs()
        return True

    @cython.cfunc
    def _shift_costs(self) -> None:
        for variable in range(self.matrix.size):
            if self._has_wrong_sign(variable):
                self._shift_cost(variable)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _has_wrong_sign(self, variable: cython.int) -> cython.bint:
        state, reduced = self.state.data[variable], self.reduced.data[variable]
        return abs(reduced) > DUAL_TOLERANCE if state == AT_ZERO else state * reduced < -DUAL_TOLERANCE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _shift_cost(self, variable: cython.int) -> None:
        """Make a reduced cost 0."""
        self.working_cost.data[variable] -= self.reduced.data[variable]
        self.reduced.data[variable] = 0
        self._perturbed = True

    @cython.cfunc
    def _perturb(self) -> None:
        for variable in range(self.matrix.size):
            state = self.state.data[variable]
            if state in (AT_LOWER, AT_UPPER):
                uneven = 1 + ((variable & 0xFFFF) * 633 & 1023) / 1024.0
                change = state * uneven * self._perturbation * (1 + abs(self.cost.data[variable]))
                self.working_cost.data[variable] += change
                self.reduced.data[variable] += change
        self._perturbed, self._perturbation = True, 0

    @cython.cfunc
    def _remove_perturbation(self) -> cython.bint:
        """Whether there was any."""
        if not self._perturbed:
            return False
        for variable in range(self.matrix.size):
            self.working_cost.data[variable] = self.cost.data[variable]
        self.compute_reduced_costs()
        self._perturbed = False
        return True

    @cython.cfunc
    def _iterate(self, cutoff: cython.double, may_factorise: cython.bint) -> cython.int:
        stalls: cython.int = 0
        doubtful: cython.bint = False
        while True:
            if may_factorise and (doubtful or self._is_worn()):
                self._refactorise()
                self.compute_values()
                self._shift_costs()
            if cutoff < INFINITY and self.objective() > cutoff:
                return CUT_OFF
            row = self._choose_row()
            if row == NONE:
                return OPTIMAL
            if self.pivots >= self._last_pivot or (doubtful and not may_factorise):
                return STOPPED
            leaving = self.leaving = self.basic.data[row]
            violation = self._violation(leaving)
            self._compute_rates(row, AT_UPPER if violation > 0 else AT_LOWER)
            entering = self._choose_column(abs(violation))
            doubtful = False
            if entering == NONE and abs(violation) > TOLERATED:
                return INFEASIBLE
            if entering == NONE:
                self.value.data[leaving] -= violation
                self.pivots += 1
                continue
            stalls = stalls + 1 if abs(self.reduced.data[entering]) <= DUAL_TOLERANCE else 0
            doubtful = not self._pivot(row, entering, AT_UPPER if violation > 0 else AT_LOWER)
            if stalls >= STALLS_BEFORE_PERTURBING and self._perturbation:
                self._perturb()
            if self.factors.work >= self._next_check:
                self._next_check = self.factors.work + WORK_BETWEEN_CHECKS
                self._budget.check()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_worn(self) -> cython.bint:
        grown = self.factors.etas.index.size > 4 * self._fresh_size
        return self.updates >= (LEAST_UPDATES if grown else MOST_UPDATES)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _violation(self, variable: cython.int) -> cython.double:
        """Positive above the upper bound, and negative below the lower one."""
        value = self.value.data[variable]
        return value - max(self.lower.data[variable], min(value, self.upper.data[variable]))

    @cython.cfunc
    def _choose_row(self) -> cython.int:
        best: cython.int = NONE
        steepest: cython.double = 0
        for row in range(self.basic.size):
            violation = self._violation(self.basic.data[row])
            if abs(violation) > PRIMAL_TOLERANCE:
                weight = self._weight.data[self.basic.data[row]]
                if violation * violation > steepest * weight:
                    best, steepest = row, violation * violation / weight
        return best

    @cython.cfunc
    def _compute_rates(self, row: cython.int, destination: cython.int) -> None:
        """The row of the tableau, signed so that raising a variable with a positive rate repairs it."""
        inverse, rates, state = self.inverse_row.data, self._rates.data, self.state.data
        self.compute_inverse_row(row, self.inverse_row)
        clear(self._rates)
        for other in range(self.basic.size):
            if inverse[other]:
                self.matrix.rows.add_to(rates, other, -destination * inverse[other])
                self.factors.work += self.matrix.rows.length(other)
        self._movable.size = self._candidates.size = 0
        for variable in range(self.matrix.size):
            if rates[variable] and state[variable] != IN_BASIS:
                self._movable.push(variable)
                rate = abs(rates[variable]) if state[variable] == AT_ZERO else state[variable] * rates[variable]
                if rate > LEAST_PIVOT and self.lower.data[variable] < self.upper.data[variable]:
                    self._candidates.push(variable)
        self.factors.work += 2 * self.matrix.size + 4 * self.basic.size

    @cython.cfunc
    def _choose_column(self, violation: cython.double) -> cython.int:
        """Pass groups of candidates with about equal ratios, while moving them to their other bounds is not enough."""
        candidates, rates, reduced = self._candidates.data, self._rates.data, self.reduced.data
        chosen: cython.int = NONE
        while self._candidates.size:
            limit: cython.double = INFINITY
            for place in range(self._candidates.size):
                rate = rates[candidates[place]]
                room = (reduced[candidates[place]] if rate > 0 else -reduced[candidates[place]]) + DUAL_TOLERANCE / 2
                if room < limit * abs(rate):
                    limit = room / abs(rate)
            self.factors.work += 2 * self._candidates.size
            best: cython.int = NONE
            for place in range(self._candidates.size - 1, -1, -1):
                variable = candidates[place]
                if reduced[variable] / rates[variable] <= limit:
                    candidates[place] = self._candidates.pop()
                    violation -= abs(rates[variable]) * (self.upper.data[variable] - self.lower.data[variable])
                    if best == NONE or abs(rates[variable]) > abs(rates[best]):
                        best = variable
            if best == NONE:  # the tolerance is lost in the size of the reduced costs
                best = self._candidates.pop()
                violation = 0
            if violation <= PRIMAL_TOLERANCE:
                is_small = chosen != NONE and abs(rates[best]) < min(SMALL_PIVOT, abs(rates[chosen]))
                return chosen if is_small else best
            chosen = best
        return NONE

    @cython.cfunc
    def _pivot(self, row: cython.int, entering: cython.int, destination: cython.int) -> cython.bint:
        """False if rounding errors have grown so that the factors should be computed anew."""
        column, value, leaving = self._column.data, self.value.data, self.leaving
        clear(self._column)
        self.matrix.columns.add_to(column, entering, 1)
        self.factors.solve(column)
        pivot = column[row]
        self.pivots += 1
        drift = abs(pivot + destination * self._rates.data[entering])
        if pivot == 0 or (self.updates and drift > DRIFT * abs(pivot)):
            return False
        self._update_reduced_costs(entering, destination)
        self._update_weights(row, entering)
        bound = self.lower.data[leaving] if destination == AT_LOWER else self.upper.data[leaving]
        step = (value[leaving] - bound) / pivot
        for other in range(self.basic.size):
            value[self.basic.data[other]] -= step * column[other]
        value[entering] += step
        value[leaving] = bound
        self.state.data[leaving], self.state.data[entering] = destination, IN_BASIS
        self.basic.data[row] = entering
        self.factors.replace(row, self._column)
        self.updates += 1
        return True

    @cython.cfunc
    def _update_reduced_costs(self, entering: cython.int, destination: cython.int) -> None:
        """A variable whose reduced cost changes its sign moves to its other bound."""
        rates, reduced, value, totals = self._rates.data, self.reduced.data, self.value.data, self.by_row.data
        if reduced[entering] / rates[entering] < 0:
            self._shift_cost(entering)
        step = reduced[entering] / rates[entering]
        flipped: cython.bint = False
        for place in range(self._movable.size if step else 0):
            variable = self._movable.data[place]
            reduced[variable] -= step * rates[variable]
            if variable == entering or not self._has_wrong_sign(variable):
                continue
            lower, upper = self.lower.data[variable], self.upper.data[variable]
            if lower == -INFINITY or upper == INFINITY:
                self._shift_cost(variable)
                continue
            self.state.data[variable] = -self.state.data[variable]
            if lower < upper:
                if not flipped:
                    clear(self.by_row)
                flipped = True
                place_now = lower if self.state.data[variable] == AT_LOWER else upper
                self.matrix.columns.add_to(totals, variable, value[variable] - place_now)
                value[variable] = place_now
        reduced[entering], reduced[self.leaving] = 0, destination * step
        if flipped:
            self.factors.solve(totals)
            for row in range(self.basic.size):
                value[self.basic.data[row]] += totals[row]

    @cython.cfunc
    def _update_weights(self, row: cython.int, entering: cython.int) -> None:
        column, products, weight = self._column.data, self.by_row.data, self._weight.data
        norm: cython.double = 0
        for other in range(self.basic.size):
            products[other] = self.inverse_row.data[other]
            norm += products[other] * products[other]
        self.factors.solve(products)
        inverse = 1 / column[row]
        for other in range(self.basic.size):
            if column[other]:
                ratio = column[other] * inverse
                variable = self.basic.data[other]
                weight[variable] = max(LEAST_WEIGHT, weight[variable] + ratio * (ratio * norm - 2 * products[other]))
        weight[entering] = max(LEAST_WEIGHT, norm * inverse * inverse)
