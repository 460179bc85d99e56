"""Exact evidence for what the floating-point tableau finds, without the exact tableau.

A conflict needs only the multipliers of one row, and a solution only the point where the non-basic variables rest on
their limits. Either is one system of equations, far cheaper than all the rows. Where a guess does not hold up, the
exact tableau is pivoted to the same basis and finishes from there.
"""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from prover.terms.numbers import Number, quotient
from prover.theories.simplex.equations import CONSTANT, solve
from prover.theories.simplex.floating import FloatingTableau
from prover.theories.simplex.pivoting import FEASIBLE, UNFINISHED
from prover.theories.simplex.tableau import DORMANT, NONBASIC
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from prover.budget import Budget
    from prover.theories.simplex.pivoting import Pivoting


class ExactCheck:
    def __init__(self, pivoting: Pivoting, budget: Budget) -> None:
        self.pivoting = pivoting
        self.tableau = pivoting.tableau
        self.limits = self.tableau.limits
        self.budget = budget
        self.floating = FloatingTableau(self.tableau, budget)
        self._sums: list[dict[int, int]] = []

    def check(self) -> dict[int, int] | None:
        """Bounds that conflict, with their multipliers; nothing if there seem to be none; None if it cannot tell."""
        if not self.floating.update():
            return None
        self._sums += [self.tableau.definition(each) for each in range(len(self._sums), self.tableau.size)]
        row = self.floating.repair()
        conflict = self._confirm(row)
        if conflict is None and row != UNFINISHED and self.floating.age:
            self.floating.rebuild()
            conflict = self._confirm(self.floating.repair())
        return conflict

    def _confirm(self, row: int) -> dict[int, int] | None:
        if row in (FEASIBLE, UNFINISHED):
            return {} if row == FEASIBLE else None
        identity = self._express(row, self.floating.row(row)) or self._express(row, self.floating.nonbasic.items())
        return identity and (self._contradiction(identity, 1) or self._contradiction(identity, -1))

    def _express(self, basic: int, others: Iterable[int]) -> dict[int, int] | None:
        """Coefficients with which these variables add up to 0."""
        equations = {unknown: {CONSTANT: factor} for unknown, factor in self._sums[basic].items()}
        for variable in others:
            for unknown, factor in self._sums[variable].items():
                equations.setdefault(unknown, {})[variable] = factor
        identity = solve(list(equations.values()), self.budget)
        if identity is not None:
            identity[basic] = identity.pop(CONSTANT)
        return identity

    def _contradiction(self, identity: dict[int, int], sign: int) -> dict[int, int] | None:
        """The limits that keep this multiple of the sum positive, if they do."""
        limits, active = self.limits, self.limits.active.items()
        supports = {active[2 * each + (LOWER if sign * c > 0 else UPPER)]: sign * c for each, c in identity.items()}
        if NONE in supports:
            return None
        least = [sum(c * part.get(limit) for limit, c in supports.items()) for part in (limits.value, limits.epsilon)]
        return {limit: abs(c) for limit, c in supports.items()} if least > [0, 0] else None

    def point(self) -> dict[int, Number] | None:
        """After a check without conflict: values for the variables that are unknowns, within all limits."""
        point = self._vertex()
        if point is None and self.floating.age:
            self.floating.rebuild()
            point = self._vertex() if self.floating.repair() == FEASIBLE else None
        return point

    def _vertex(self) -> dict[int, Number] | None:
        limits, rest = self.limits, self.floating.rest.items()
        places = {each: self._position(each, rest[each]) for each in self.floating.nonbasic.items()}
        unit = lcm(limits.unit, *[place.denominator for place in places.values()])
        equations = [
            self._sums[each] | ({CONSTANT: -(place * unit).numerator} if place else {})
            for each, place in places.items()
        ]
        values = solve(equations, self.budget)
        if values is None:
            return None
        unit *= values.pop(CONSTANT)
        step = unit // limits.unit
        for side, limit in enumerate(limits.active.items()):
            if limit != NONE:
                total = sum(factor * values.get(unknown, 0) for unknown, factor in self._sums[side >> 1].items())
                room = (limits.value.get(limit) * step - total) * (-1 if side & 1 else 1)
                if room < 0 or (room == 0 and limits.epsilon.get(limit)):
                    return None
        return {unknown: quotient(value, unit) for unknown, value in values.items()}

    def _position(self, variable: int, limit: int) -> Number:
        if limit == NONE:
            return 0
        position = quotient(self.limits.value.get(limit), self.limits.unit)
        epsilon = self.limits.epsilon.get(limit)
        return position + epsilon * Fraction(self.floating.margin(variable)) if epsilon else position

    def hand_back(self) -> None:
        """Bring the exact tableau to the same basis, as far as it is one, and the same resting places."""
        tableau, rest = self.tableau, self.floating.rest.items()
        nonbasic = dict.fromkeys(self.floating.nonbasic.items())
        for variable in sorted(nonbasic, key=lambda each: len(self._sums[each])):
            if tableau.state_of(variable) == DORMANT:
                tableau.wake(variable)
            if tableau.state_of(variable) != NONBASIC:
                self.pivoting.exchange(variable, nonbasic)
        for variable in nonbasic:
            if tableau.state_of(variable) == NONBASIC:
                tableau.move_to_limit(variable, rest[variable])
