"""A conjunction of rows, with the tightest row for each direction and the rows of each variable.

Opposite rows are compared as they arrive, which finds both equations and the plainest conflicts. Each variable that is
eliminated leaves the rows that bounded it, and going through those backwards extends a solution of what remains.
"""

from __future__ import annotations

from collections.abc import Iterable

from prover.terms.numbers import Number, plain, quotient
from prover.theories.elimination.rows import Direction, Elimination, Inequality, Values

Rows = dict[Direction, Inequality]


class System:
    def __init__(self, run: Elimination, rows: Iterable[Inequality] = ()) -> None:
        self.run = run
        self.rows: Rows = {}
        self.sides: dict[int, tuple[Rows, Rows]] = {}  # by variable: its lower bounds and its upper bounds
        self.equations: dict[Direction, tuple[Inequality, Inequality]] = {}
        self.conflict: Inequality | None = None  # a false row with no variable
        self.eliminated: list[tuple[int, list[Inequality]]] = []
        for row in rows:
            self.add(row)

    def add(self, row: Inequality) -> None:
        if not row.direction:
            if self.conflict is None and not row.admits(0):
                self.conflict = row
            return
        rival = self.rows.get(row.direction)
        if rival is not None and rival.implies(row):
            return
        self.rows[row.direction] = row
        for variable, coefficient in row.direction:
            if variable not in self.sides:
                self.sides[variable] = ({}, {})
            self.sides[variable][coefficient > 0][row.direction] = row
        opposite = self.rows.get(row.opposite_direction())
        if opposite is not None and self.conflict is None:
            self._compare(row, opposite)

    def _compare(self, row: Inequality, opposite: Inequality) -> None:
        width = row.value + opposite.value
        if width < 0 or (width == 0 and (row.strict or opposite.strict)):
            self.conflict = self.run.combine((opposite, 1), (row, 1))
        elif width == 0:
            self.equations[max(row.direction, opposite.direction)] = (opposite, row)

    def remove(self, row: Inequality) -> None:
        del self.rows[row.direction]
        for variable, coefficient in row.direction:
            sides = self.sides[variable]
            del sides[coefficient > 0][row.direction]
            if not (sides[0] or sides[1]):
                del self.sides[variable]
        if self.equations:
            self.equations.pop(max(row.direction, row.opposite_direction()), None)

    def bounds_of(self, variable: int) -> tuple[list[Inequality], list[Inequality]]:
        lower, upper = self.sides[variable]
        return list(lower.values()), list(upper.values())

    def take(self, variable: int) -> tuple[list[Inequality], list[Inequality]]:
        """Remove the lower and the upper bounds of a variable, and return them."""
        lower, upper = self.bounds_of(variable)
        for row in lower + upper:
            self.remove(row)
        return lower, upper

    def occurrences(self, variable: int) -> int:
        return sum(map(len, self.sides[variable]))

    def cheapest(self, variables: list[int]) -> int:
        """A variable that is bounded on one side only, or else the one whose elimination adds the fewest rows."""

        def cost(variable: int) -> tuple[bool, int, int]:
            lower, upper = map(len, self.sides[variable])
            return (True, lower * upper - lower - upper, variable) if lower and upper else (False, 0, variable)

        self.run.spend(len(variables) // 16)
        return min(variables, key=cost)

    def back_substitute(self, values: Values) -> None:
        """Extend a solution to the eliminated variables, over the reals."""
        for variable, rows in reversed(self.eliminated):
            values[variable] = simplest_value(variable, rows, values)


def interval(variable: int, rows: list[Inequality], values: Values) -> tuple[Number | None, Number | None]:
    """The greatest lower and the least upper bound that rows put on a variable, given the values of the others."""
    lower: list[Number] = []
    upper: list[Number] = []
    for row in rows:
        coefficient = row.coefficients[variable]
        others = row.total(values) - coefficient * values.get(variable, 0)
        (upper if coefficient > 0 else lower).append(quotient(row.value - others, coefficient))
    return max(lower, default=None), min(upper, default=None)


def nearest_integer(lower: Number | None, upper: Number | None) -> int:
    """The integer nearest to 0 within an interval, if it has any."""
    if lower is not None and lower > 0:
        return -(-lower // 1)
    return upper // 1 if upper is not None and upper < 0 else 0


def simplest_value(variable: int, rows: list[Inequality], values: Values) -> Number:
    """A value that satisfies rows which allow one: a small integer if possible, and otherwise their midpoint."""
    lower, upper = interval(variable, rows, values)
    whole = nearest_integer(lower, upper)
    for candidate in (whole, whole + 1, whole - 1):
        values[variable] = candidate
        if all(row.admits(row.total(values)) for row in rows):
            return candidate
    return plain(quotient((lower or 0) + (upper or 0), 2))


def components(rows: list[Inequality]) -> list[list[Inequality]]:
    """The rows in groups that share no variable, the smallest group first."""
    users: dict[int, list[Inequality]] = {}
    for row in rows:
        for variable in row.coefficients:
            users.setdefault(variable, []).append(row)
    groups, placed = [], set()
    for first in rows:
        if first in placed:
            continue
        group = [first]
        placed.add(first)
        for row in group:
            for variable in row.coefficients:
                joined = [user for user in users.pop(variable, ()) if user not in placed]
                placed.update(joined)
                group += joined
        groups.append(group)
    return sorted(groups, key=len)
