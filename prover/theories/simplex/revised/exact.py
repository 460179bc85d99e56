"""A linear program in integers, solved exactly under the guidance of floating point, as in SoPlex and QSopt_ex.

The vertex and the reduced costs of the final basis are worked out exactly. If they fall short, floating point solves
the program again as seen through a magnifying glass held over that vertex (iterative refinement: Gleixner, Steffy and
Wolter, 2016). If that fails too, criss_cross.py can finish the work by exact pivots, slowly but surely.
"""

from __future__ import annotations

from math import gcd

from prover.budget import Budget
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.revised.basis import AT_LOWER, AT_UPPER, AT_ZERO, INFINITY
from prover.theories.simplex.revised.dual import INFEASIBLE, OPTIMAL, STOPPED, UNBOUNDED, DualSimplex
from prover.theories.simplex.revised.lifting import Equations, NumericLifting, eliminate

REFINEMENTS = 8
MOST_MAGNIFICATION = 2.0**30  # in one refinement


class Singular(Exception):
    """Floating point has taken a set of variables for a basis that is none."""


class ExactProgram:
    """Minimises `costs` over columns and the slacks of their sums. Bounds are whole numbers of units, or None.

    The outcome of `solve` is left in three attributes:

    | status     | `values`, over `denominator` units | `multipliers`                                        |
    | ---------- | ---------------------------------- | ---------------------------------------------------- |
    | OPTIMAL    | the vertex                         | of variables that add up to `weight` times the costs |
    | INFEASIBLE |                                    | of variables that add up to 0, against their bounds  |
    | UNBOUNDED  | a ray along which the costs fall   |                                                      |

    A positive multiplier goes with a lower bound, and a negative one with an upper bound.
    """

    def __init__(
        self, width: int, sums: list[dict[int, int]], costs: dict[int, int], unit: int, budget: Budget
    ) -> None:
        self.width, self.sums, self.costs, self.unit, self.budget = width, sums, costs, unit, budget
        self.floating = DualSimplex(width, sums, budget)
        self.floating.set_costs({variable: rough_quotient(cost, 1) for variable, cost in costs.items()})
        self.lower: list[int | None] = [None] * (width + len(sums))
        self.upper = self.lower.copy()
        self.values: list[int] = []
        self.multipliers: dict[int, int] = {}
        self.denominator = self.weight = 1
        self._scale = self.floating.matrix.scale.items()
        self._columns: Equations = []
        self._magnified = False

    def set_bounds(self, variable: int, lower: int | None, upper: int | None) -> None:
        self.lower[variable], self.upper[variable] = lower, upper
        self.floating.set_bounds(
            variable,
            -INFINITY if lower is None else rough_quotient(lower, self.unit),
            INFINITY if upper is None else rough_quotient(upper, self.unit),
        )

    def solve(self) -> int:
        """Return a status of the table above, or STOPPED if floating point is no guide."""
        try:
            return self._refine()
        except Singular:
            return STOPPED

    def _refine(self) -> int:
        floating, cost_scale = self.floating, self.floating.cost_scale
        primal = dual = 1.0
        try:
            for _ in range(REFINEMENTS):
                status = floating.solve()
                if status == INFEASIBLE and self.is_conflict(floating.leaving):
                    return INFEASIBLE
                if status == UNBOUNDED and self._find_ray():
                    return UNBOUNDED
                self.compute_vertex()
                self.multipliers, self.weight = self.express(self.costs)
                violated, mispriced = self.violated(), self.mispriced()
                if not violated and not mispriced:
                    return OPTIMAL
                primal = self._magnify_bounds(violated, primal)
                dual = self._magnify_costs(mispriced, dual, cost_scale)
            return STOPPED
        finally:
            if self._magnified:
                self._magnified = False
                for variable, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
                    self.set_bounds(variable, lower, upper)
                floating.set_costs({variable: rough_quotient(cost, 1) for variable, cost in self.costs.items()})

    def _magnify_bounds(self, violated: dict[int, int], before: float) -> float:
        """Move the origin to the vertex, and stretch until the largest violation is about 1."""
        self._magnified = True
        unit = self.unit * self.denominator
        sizes = [abs(rough_quotient(excess, unit)) / self._scale[variable] for variable, excess in violated.items()]
        factor = 1 / max(*sizes, 1 / (before * MOST_MAGNIFICATION)) if sizes else 1
        for variable, (lower, value, upper) in enumerate(zip(self.lower, self.values, self.upper, strict=True)):
            self.floating.set_bounds(
                variable,
                -INFINITY if lower is None else rough_quotient(lower * self.denominator - value, unit) * factor,
                INFINITY if upper is None else rough_quotient(upper * self.denominator - value, unit) * factor,
            )
        return factor

    def _magnify_costs(self, mispriced: list[int], before: float, scale: float) -> float:
        costs = {variable: rough_quotient(each, self.weight) for variable, each in self.multipliers.items()}
        sizes = [abs(costs[variable]) * self._scale[variable] / scale for variable in mispriced]
        factor = 1 / max(*sizes, 1 / (before * MOST_MAGNIFICATION)) if sizes else 1
        self.floating.set_costs(costs, scale / factor)
        return factor

    def _find_ray(self) -> bool:
        """Minimise over the directions that the bounds leave open, within a box."""
        cone = ExactProgram(self.width, self.sums, self.costs, 1, self.budget)
        for variable, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            reach = max(1, int(self._scale[variable]))
            cone.set_bounds(variable, -reach if lower is None else 0, reach if upper is None else 0)
        cone.floating.restore(self.floating.save())
        if cone.solve() != OPTIMAL:
            return False
        common = gcd(*cone.values) or 1
        self.values = [value // common for value in cone.values]
        return sum(cost * self.values[variable] for variable, cost in self.costs.items()) < 0

    def is_conflict(self, basic: int) -> bool:
        """Whether the row of a basic variable, which is left in `multipliers`, contradicts the bounds."""
        row = self.row(basic)
        for sign in (1, -1):
            self.multipliers, self.weight = {variable: sign * factor for variable, factor in row.items()}, 0
            bounds = [(self.lower if factor > 0 else self.upper)[each] for each, factor in self.multipliers.items()]
            products = zip(self.multipliers.values(), bounds, strict=True)
            if None not in bounds and sum(factor * (bound or 0) for factor, bound in products) > 0:
                return True
        return False

    def violated(self) -> dict[int, int]:
        """The basic variables that are out of bounds at the vertex, and by how much they are too large."""
        found = {}
        for variable in self.floating.basic.items():
            lower, value, upper = self.lower[variable], self.values[variable], self.upper[variable]
            if lower is not None and value < lower * self.denominator:
                found[variable] = value - lower * self.denominator
            elif upper is not None and value > upper * self.denominator:
                found[variable] = value - upper * self.denominator
        return found

    def mispriced(self) -> list[int]:
        """The non-basic variables that could move so that the costs fall."""
        state = self.floating.state.items()
        return [each for each, factor in self.multipliers.items() if self.can_move(each, state[each], factor < 0)]

    def can_move(self, nonbasic: int, state: int, upwards: bool) -> bool:
        if state == AT_ZERO:
            return True
        return self.lower[nonbasic] != self.upper[nonbasic] and (state == AT_LOWER) == upwards

    def compute_vertex(self) -> None:
        places = zip(self.floating.state.items(), self.lower, self.upper, strict=True)
        resting = [
            (lower if state == AT_LOWER else upper if state == AT_UPPER else 0) or 0 for state, lower, upper in places
        ]
        self.values, self.denominator = self.complete(resting)

    def complete(self, resting: list[int]) -> tuple[list[int], int]:
        """The values of all variables, and their denominator, given those outside the basis. The others must be 0."""
        basic, width = self.floating.basic.items(), self.width
        place = {variable: row for row, variable in enumerate(basic)}
        system, totals = [], []
        for slack, total in enumerate(self.sums, width):
            equation = [(place[column], -factor) for column, factor in total.items() if column in place]
            system.append([*equation, (place[slack], 1)] if slack in place else equation)
            totals.append(sum([factor * resting[column] for column, factor in total.items()]) - resting[slack])
        solution, denominator = self._solve(system, totals, transposed=False)
        return [
            solution[place[each]] if each in place else rest * denominator for each, rest in enumerate(resting)
        ], denominator

    def express(self, costs: dict[int, int]) -> tuple[dict[int, int], int]:
        """A positive multiple of a sum, in terms of the non-basic variables; and which multiple it is."""
        if not costs:
            return {}, 1
        if not self._columns:
            self._columns = [[] for _ in range(self.width)] + [[(row, 1)] for row in range(len(self.sums))]
            for row, total in enumerate(self.sums):
                for column, factor in total.items():
                    self._columns[column].append((row, -factor))
        basic = self.floating.basic.items()
        system = [self._columns[variable] for variable in basic]
        duals, weight = self._solve(system, [costs.get(variable, 0) for variable in basic], transposed=True)
        reduced = {variable: cost * weight for variable, cost in costs.items()}
        for row, dual in enumerate(duals):
            if dual:
                reduced[self.width + row] = reduced.get(self.width + row, 0) - dual
                for column, factor in self.sums[row].items():
                    reduced[column] = reduced.get(column, 0) + dual * factor
        return {variable: factor for variable, factor in reduced.items() if factor}, weight

    def row(self, basic: int) -> dict[int, int]:
        """Multipliers with which a basic variable and the non-basic ones add up to 0."""
        others, weight = self.express({basic: 1})
        return others | {basic: -weight}

    def _solve(self, system: Equations, totals: list[int], transposed: bool) -> tuple[list[int], int]:
        if self.floating.updates < 0:  # the factors are not those of this basis
            solution = eliminate(system, totals, self.budget)
        else:
            solution = self._lifting(system, transposed).solve(totals, self.budget)
        if solution is None:
            raise Singular
        return solution

    def _lifting(self, system: Equations, transposed: bool) -> NumericLifting:
        by_row = [1 / scale for scale in self._scale[self.width :]]
        by_basic = [self._scale[variable] for variable in self.floating.basic.items()]
        scales = (by_basic, by_row) if transposed else (by_row, by_basic)
        return NumericLifting(system, self.floating.factors, transposed, *scales)
