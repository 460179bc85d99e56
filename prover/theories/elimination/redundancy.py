"""Finding every row that the others imply, by linear programming. Projections need it to stay small.

Each row has a slack, `value - sum`, that must not be negative. A row is implied when its slack cannot become negative
even without that demand. The slacks form a simplex dictionary in integers, pivoted by Bland's rule. Strict rows count
as non-strict, so a strict row is reported only if its slack stays above 0.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd

from prover.theories.elimination.rows import Elimination, Inequality

# A line of the dictionary says: line[SCALE] * its slack = line[CONSTANT] + sum of line[column] * that column's slack.
SCALE = 0
CONSTANT = 1
FIRST_COLUMN = 2


def implied_rows(run: Elimination, rows: list[Inequality]) -> list[Inequality] | None:
    """Rows that can all be dropped, tried in the order given, or None if the rows conflict even when not strict."""
    dictionary = _Dictionary(run, rows)
    if not dictionary.make_feasible():
        return None
    implied = []
    for slack, row in enumerate(rows):
        if dictionary.minimise(slack) and (dictionary.lines[slack][CONSTANT] > 0 or not row.strict):
            del dictionary.lines[slack]
            implied.append(row)
    return implied


class _Dictionary:
    def __init__(self, run: Elimination, rows: list[Inequality]) -> None:
        self.run = run
        variables = sorted({variable for row in rows for variable in row.coefficients})
        self.lines: dict[int, list[int]] = {}  # by basic slack
        self.columns: dict[int, int] = {}  # by non-basic slack
        for slack, row in enumerate(rows):
            scale = row.value.denominator
            entries = [-scale * row.coefficients.get(variable, 0) for variable in variables]
            self.lines[slack] = [scale, row.value.numerator, *entries]
        for column in range(FIRST_COLUMN, FIRST_COLUMN + len(variables)):  # a variable is free, so it needs no line
            for slack, line in self.lines.items():
                if line[column]:
                    self._exchange(slack, column)
                    break

    def _exchange(self, leaving: int, column: int) -> list[int]:
        """Give a column to a basic slack, and return the line for what had the column."""
        old = self.lines.pop(leaving)
        sign = 1 if old[column] > 0 else -1
        new = [-sign * entry for entry in old]
        new[SCALE], new[column] = sign * old[column], sign * old[SCALE]
        self.run.spend(len(self.lines))
        for slack, line in self.lines.items():
            if factor := line[column]:
                summed = [new[SCALE] * own + factor * other for own, other in zip(line, new, strict=True)]
                summed[SCALE], summed[column] = new[SCALE] * line[SCALE], factor * new[column]
                divisor = gcd(*summed)
                self.lines[slack] = summed if divisor == 1 else [entry // divisor for entry in summed]
        self.columns[leaving] = column
        return new

    def _pivot(self, leaving: int, entering: int) -> None:
        self.lines[entering] = self._exchange(leaving, self.columns.pop(entering))

    def _first_column(self, slack: int, sign: int) -> int | None:
        """The least non-basic slack whose growth moves a basic one in a direction."""
        line = self.lines[slack]
        return min([other for other, column in self.columns.items() if sign * line[column] > 0], default=None)

    def make_feasible(self) -> bool:
        while negative := [slack for slack, line in self.lines.items() if line[CONSTANT] < 0]:
            entering = self._first_column(min(negative), 1)
            if entering is None:
                return False
            self._pivot(min(negative), entering)
        return True

    def minimise(self, slack: int) -> bool:
        """Make a slack basic and as small as the others allow. False says that they allow it below 0."""
        if slack in self.columns:
            column = self.columns[slack]
            blocking = [other for other, line in self.lines.items() if line[CONSTANT] == 0 and line[column] > 0]
            if not blocking:
                return False
            self._pivot(min(blocking), slack)
        while (entering := self._first_column(slack, -1)) is not None:
            column = self.columns[entering]
            falling = [(other, line) for other, line in self.lines.items() if line[column] < 0]
            leaving = min([(Fraction(line[CONSTANT], -line[column]), other == slack, other) for other, line in falling])
            if leaving[2] == slack:
                return False
            self._pivot(leaving[2], entering)
        return True
