"""The linear relaxation of a node: the domain's bounds and the cuts in use, in the revised simplex."""

from __future__ import annotations

from math import frexp, ldexp

import cython

from prover.budget import Budget
from prover.native.vectors import IntVector
from prover.theories.programming.domain import CUTOFF, Domain
from prover.theories.simplex.revised.basis import IN_BASIS, INFINITY
from prover.theories.simplex.revised.dual import CUT_OFF, INFEASIBLE, OPTIMAL, DualSimplex
from prover.theories.simplex.revised.exact import ExactProgram
from prover.theories.simplex.variable_bounds import LOWER, UPPER

WHOLE = 1e-6  # a value this near to an integer counts as one
NEAR = 1e-9  # and one this near to the cutoff, for its size, may be on either side of it
MULTIPLIER_BITS = 40
EXACT_WORK = 1000  # for each entry of the matrix


@cython.final
@cython.cclass
@cython.infer_types(True)
class NodeProgram:
    domain: Domain
    exact: ExactProgram
    floating: DualSimplex
    slacks: IntVector  # by row: its variable in the domain
    own_rows: cython.int  # those before the cuts
    exact_solves: cython.int
    _budget: Budget
    _earlier_work: cython.longlong
    _earlier_pivots: cython.longlong
    _solved: bytes  # the premises of the last exact solve
    _status: cython.int  # and its outcome

    def __init__(self, domain: Domain, budget: Budget) -> None:
        self.domain, self._budget = domain, budget
        self.own_rows = len(domain.sums) - 1
        self.exact_solves = self._earlier_work = self._earlier_pivots = 0
        self._build(list(range(domain.width + 1, domain.width + len(domain.sums))))

    def _build(self, slacks: list[int]) -> None:
        domain = self.domain
        sums = [domain.sums[slack - domain.width] for slack in slacks]
        self.exact = ExactProgram(domain.width, sums, domain.sums[0], domain.unit, self._budget)
        self.floating, self.slacks, self._solved = self.exact.floating, IntVector(slacks), b""
        for variable, slack in enumerate(slacks, domain.width):
            self.exact.set_bounds(variable, domain.units(2 * slack + LOWER), domain.units(2 * slack + UPPER))
        self._earlier_work += 100 * self.floating.matrix.rows.index.size

    def renew_cuts(self, cuts: list[int]) -> None:
        """Drop the cuts that the basis does not rest on, and add these."""
        width, states = self.domain.width, self.floating.save()
        kept = [row for row in range(self.slacks.size) if row < self.own_rows or states[width + row] != IN_BASIS]
        self._earlier_work += self.floating.factors.work
        self._earlier_pivots += self.floating.pivots
        self._build([self.slacks.data[row] for row in kept] + cuts)
        self.floating.restore([*states[:width], *[states[width + row] for row in kept], *[IN_BASIS] * len(cuts)])

    @cython.ccall
    def work(self) -> cython.longlong:
        """About the number of entries visited so far."""
        return self._earlier_work + self.floating.factors.work + self.domain.work

    def pivots(self) -> int:
        return self._earlier_pivots + self.floating.pivots

    @cython.ccall
    def cutoff(self, hairs: cython.int = 1) -> cython.double:
        """Beyond the cutoff by so many hairs."""
        cutoff = self.domain.position.data[CUTOFF]
        return cutoff + hairs * NEAR * (abs(cutoff) + self.floating.cost_scale) if cutoff < INFINITY else INFINITY

    @cython.ccall
    def solve(self, early: cython.bint = True) -> cython.int:
        """With `early`, it stops as soon as the objective passes the cutoff."""
        for column in range(self.domain.width):
            self.floating.bound(column, self.domain.bound(column, LOWER), self.domain.bound(column, UPPER))
        status = self.floating.solve(self.cutoff() if early else INFINITY)
        return CUT_OFF if status == OPTIMAL and self.floating.objective() > self.cutoff() else status

    @cython.ccall
    def fractional(self, tolerance: cython.double = WHOLE) -> list[tuple[int, float]]:
        """The integer columns that are not whole, with their values."""
        found = []
        for row in range(self.slacks.size):
            column = self.floating.basic.data[row]
            if column < self.domain.width and self.domain.integral.data[column]:
                value = self.floating.value_of(column)
                within = self.domain.bound(column, LOWER) < value < self.domain.bound(column, UPPER)
                if within and tolerance < value % 1 < 1 - tolerance:
                    found.append((column, value))
        return found

    def values(self) -> list[float]:
        column: cython.int
        return [self.floating.value_of(column) for column in range(self.domain.width)]

    @cython.ccall
    def safe_conflict(self, status: cython.int) -> dict[int, int] | None:
        """The conflict that floating point has found, if its multipliers make one when they are rounded."""
        floating, domain = self.floating, self.domain
        if status == CUT_OFF:
            return self._rounded(floating.reduced.items()[domain.width :].tolist(), 1 / floating.cost_scale)
        if status != INFEASIBLE:
            return None
        sign = 1 if floating.value.data[floating.leaving] < floating.lower.data[floating.leaving] else -1
        return self._rounded([sign * each for each in floating.inverse_row.items()], 0)

    @cython.cfunc
    def _rounded(self, duals: list[float], objective: cython.double) -> dict[int, int] | None:
        """`duals` are for the scaled rows, and `objective` is for the true objective."""
        domain, scale = self.domain, self.floating.matrix.scale.data
        rows = [(row, dual) for row, dual in enumerate(duals) if dual]
        row: cython.int
        dual: cython.double
        largest: cython.double = 0
        widest: cython.double = 1 / objective if objective else 0
        for row, dual in rows:
            largest, widest = max(largest, abs(dual)), max(widest, scale[domain.width + row])
        if not largest < INFINITY:
            return None
        factor: cython.double = ldexp(
            widest, MULTIPLIER_BITS - max(-100, min(frexp(largest)[1], 0 if objective else 100))
        )
        multipliers = {domain.width: -round(objective * factor)} if objective else {}
        for row, dual in rows:
            slack = self.slacks.data[row]
            has_bound = abs(domain.bound(slack, LOWER if dual > 0 else UPPER)) < INFINITY
            if has_bound and abs(dual) * factor >= widest:
                multipliers[slack] = round(dual / scale[domain.width + row] * factor)
        return domain.conflict(domain.identity(multipliers))

    def solve_exactly(self) -> int:
        """The outcome is in `exact`. It may be STOPPED."""
        domain = self.domain
        premises = domain.active.items()[: 2 * domain.width].tobytes()
        if premises != self._solved:
            for column in range(domain.width):
                self.exact.set_bounds(column, domain.units(2 * column + LOWER), domain.units(2 * column + UPPER))
            self._solved, self._status = premises, self.exact.solve()
            self._earlier_work += EXACT_WORK * self.floating.matrix.rows.index.size
            self.exact_solves += 1
        return self._status

    def exact_conflict(self) -> dict[int, int] | None:
        """After an exact solve that was OPTIMAL or INFEASIBLE."""
        width, exact = self.domain.width, self.exact
        identity = {width: -exact.weight} if exact.weight else {}
        for variable, factor in exact.multipliers.items():
            identity[variable if variable < width else self.slacks.data[variable - width]] = factor
        return self.domain.conflict(identity)
