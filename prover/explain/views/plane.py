"""Linear constraints in two variables, as plots that keep their axes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from prover.analysis.rows import Row, add_rows, conjuncts, row_for
from prover.explain.certificate import CitedConstraint
from prover.explain.document import Border, Plot, Point
from prover.explain.drawing.plot import landmarks
from prover.explain.notation import Notation
from prover.terms.numbers import Number, quotient
from prover.terms.symbols import INT
from prover.terms.table import Term

MOST_LINES = 10
LARGEST_NUMBER = 10**12
KEY = "Each line is shaded on the side that it rules out; what is left, if anything, is green."

Line = tuple[str, Row, str]  # a legend, a row and the style of a `Border`


class Plane:
    """It is `drawable` for a few rows over two variables, or over three of which an equation gives the last."""

    def __init__(self, notation: Notation, rows: list[Row]) -> None:
        self._notation = notation
        unknowns = sorted({unknown for row in rows for unknown in row.coefficients}, key=notation.term)
        numbers = [number for row in rows for number in (row.bound, *row.coefficients.values())]
        modest = all(max(abs(number.numerator), number.denominator) < LARGEST_NUMBER for number in numbers)
        self.axes, self._third = unknowns[:2], unknowns[2:]
        self._equation = next(
            (row for row in rows if row.relation == "=" and row.coefficients.keys() & self._third), None
        )
        fits = len(unknowns) == 2 + bool(self._equation) and not any(unknown.arguments for unknown in unknowns)
        self.drawable = fits and modest and len(rows) <= MOST_LINES
        self.view = landmarks(self._borders([("", row, "") for row in rows])) if self.drawable else []
        self.drawable &= bool(self.view)

    def point(self, values: Mapping[Term, Number]) -> Point:
        return values.get(self.axes[0], 0), values.get(self.axes[1], 0)

    def plot(self, lines: Iterable[Line], path: Iterable[Point] = (), caption: str = KEY) -> Plot:
        x, y = self.axes
        axes = self._notation.term(x), self._notation.term(y)
        if self._equation:
            caption += f" {self._notation.term(self._third[0])} follows from {self._notation.row(self._equation)}."
        lattice = self._is_whole if x.sort is y.sort is INT else None
        plot = Plot(caption, axes, self._borders(lines), self.view, lattice, list(path))
        self.view += plot.path
        return plot

    def _is_whole(self, point: Point) -> bool:
        """Whether the third variable, if it is an integer, has a whole value there."""
        if self._equation is None or self._third[0].sort is not INT:
            return True
        row = self._equation
        rest = row.bound - sum(
            factor * value for factor, value in zip(self.point(row.coefficients), point, strict=True)
        )
        return rest % row.coefficients[self._third[0]] == 0

    def _borders(self, lines: Iterable[Line]) -> list[Border]:
        borders = []
        for legend, row, style in lines:
            if self._equation and (factor := row.coefficients.get(self._third[0])):
                row = add_rows(
                    [(row, 1), (self._equation, quotient(-factor, self._equation.coefficients[self._third[0]]))]
                )
            if row.coefficients:
                borders.append(Border(legend, *self.point(row.coefficients), row, style))
        return borders


def stated_plot(
    notation: Notation, constraints: Iterable[CitedConstraint], values: Mapping[Term, Number]
) -> list[Plot]:
    """The comparisons that the constraints state outright, with the point of a model; if they can be drawn."""
    terms = notation.terms
    parts = [
        (each.label, part) for each in constraints if len(each.clause) == 1 for part in conjuncts(terms, *each.clause)
    ]
    rows = [(label, part, row) for label, part in parts[: 4 * MOST_LINES] if (row := row_for(terms, part))]
    plane = Plane(notation, [row for *_, row in rows])
    if not plane.drawable:
        return []
    lines = [(f"{label}: {notation.literal(part)}", row, "") for label, part, row in rows]
    caption = KEY + " Constraints with cases are not drawn." * (len(rows) < len(parts))
    return [plane.plot(lines, [plane.point(values)] if values else [], caption)]
