"""The constraints of a problem in two variables, as a plot."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from prover.analysis.rows import conjuncts, row_for
from prover.explain.certificate import Constraint
from prover.explain.document import Plot, Point
from prover.explain.notation import Notation, stated_row
from prover.terms.numbers import Number
from prover.terms.symbols import INT
from prover.terms.table import Term

MOST_LINES = 10
LARGEST_NUMBER = 10**12


class Plane:
    """It is `drawable` if the constraints state a few comparisons outright, over two variables in all."""

    def __init__(self, notation: Notation, constraints: Iterable[Constraint]) -> None:
        self.notation = notation
        self._stated: list[tuple[str, int]] = []
        self._partial = False
        for constraint in constraints:
            for literal in conjuncts(notation.terms, constraint.clause[0]) if len(constraint.clause) == 1 else ():
                row = row_for(notation.terms, literal)
                self._partial |= row is None
                if row and row.coefficients:
                    self._stated.append((f"{constraint.label}: {notation.literal(literal)}", literal))
            if len(self._stated) > MOST_LINES:
                break
        rows = [row for _, literal in self._stated if (row := row_for(notation.terms, literal))]
        self.unknowns = sorted({unknown for row in rows for unknown in row.coefficients}, key=notation.term)
        numbers = [number for row in rows for number in (row.bound, *row.coefficients.values())]
        modest = all(max(abs(number.numerator), number.denominator) < LARGEST_NUMBER for number in numbers)
        variables = len(self.unknowns) == 2 and not any(unknown.arguments for unknown in self.unknowns)
        self.drawable = variables and modest and len(rows) <= MOST_LINES

    def point(self, values: Mapping[Term, Number]) -> Point:
        return values.get(self.unknowns[0], 0), values.get(self.unknowns[1], 0)

    def plot(self, path: list[Point], caption: str = "", further: Iterable[tuple[str, int]] = ()) -> Plot:
        """`further` has more comparisons, with their legends."""
        x, y = self.unknowns
        lines = []
        terms = self.notation.terms
        for legend, literal in [*self._stated, *further]:
            row = row_for(terms, literal) and stated_row(terms, literal, self.notation.written)
            if row and row.coefficients and row.coefficients.keys() <= {x, y}:
                lines.append((legend, *self.point(row.coefficients), row))
        words = "Each line is shaded on the side that it rules out; what is left, if anything, is green."
        words += " Constraints with cases are not drawn." * self._partial
        axes = self.notation.term(x), self.notation.term(y)
        return Plot(f"{caption} {words}".strip(), axes, (x.sort is INT, y.sort is INT), lines, path)
