"""Half-planes, lattice points and a path, as SVG. The geometry is exact until it becomes coordinates."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, floor

from prover.analysis.rows import Row
from prover.explain.document import Border, Plot, Point
from prover.explain.drawing.svg import arrowhead, element, markup, picture, points
from prover.terms.numbers import Number, format_number

SIDE = 360
COLOURS = 6
MOST_LATTICE_LINES = 40
LONGEST_LEGEND = 46

Line = tuple[Number, Number, Number]  # `a * x + b * y <= c`


def draw_plot(plot: Plot) -> str:
    return _Drawing(plot).svg()


def landmarks(borders: list[Border]) -> list[Point]:
    """The corners that are nearly feasible; failing those any corners, or the points nearest to the origin."""
    lines: list[Line] = [(each.a, each.b, each.row.bound) for each in borders]
    corners = [point for pair in combinations(lines, 2) if (point := _crossing(*pair))]
    near = [point for point in corners if sum(a * point[0] + b * point[1] > c for a, b, c in lines) <= 1]
    return near or corners or [(Fraction(a * c, a * a + b * b), Fraction(b * c, a * a + b * b)) for a, b, c in lines]


class _Drawing:
    def __init__(self, plot: Plot) -> None:
        self.plot = plot
        self.excluding = [border for border in plot.borders if border.style != "grey"]
        self.spans = [_span([point[axis] for point in plot.view]) for axis in (0, 1)]
        sizes = [high - low for low, high in self.spans]
        if max(sizes) <= 3 * min(sizes):  # then both axes can have one scale
            widened = zip(self.spans, [Fraction(max(sizes) - size, 2) for size in sizes], strict=True)
            self.spans = [(low - more, high + more) for (low, high), more in widened]
        (left, right), (bottom, top) = self.spans
        self.frame: list[Point] = [(left, bottom), (right, bottom), (right, top), (left, top)]

    def place(self, point: Point) -> tuple[float, float]:
        x, y = (
            float(SIDE * (value - low) / (high - low)) for value, (low, high) in zip(point, self.spans, strict=True)
        )
        return x, SIDE - y

    def shape(self, name: str, corners: list[Point], style: str) -> str:
        return element(name, points=points([self.place(corner) for corner in corners]), class_=style)

    def svg(self) -> str:
        parts = [self.shape("polygon", self.frame, "paper"), *self._axes(), *self._half_planes(), *self._shadows()]
        parts += [*self._lattice(), *self._path()]
        keys = {border.legend: _style(border, place) for place, border in enumerate(self.plot.borders)}
        keys |= {shadow.legend: f"bar {shadow.style}" for shadow in self.plot.shadows}
        legends = [text if len(text) <= LONGEST_LEGEND else text[: LONGEST_LEGEND - 1] + "…" for text in keys]
        for place, (legend, style) in enumerate(zip(legends, keys.values(), strict=True)):
            y = SIDE + 52 + 20 * place
            parts.append(element("polyline", points=points([(-30, y - 4), (-4, y - 4)]), class_=style))
            parts.append(element("text", markup(legend), x=4, y=y, class_="legend"))
        return picture("".join(parts), (-50, -26, SIDE + 70, SIDE + 70 + 20 * len(legends)), self.plot.caption, 17)

    def _axes(self) -> list[str]:
        parts = []
        for axis, (low, high) in enumerate(self.spans):
            for tick in _ticks(low, high):
                ends: list[Point] = [(tick, end) if axis == 0 else (end, tick) for end in self.spans[1 - axis]]
                x, y = self.place(ends[0])
                text = format_number(tick) if tick.denominator == 1 and abs(tick) < 10**5 else f"{float(tick):.4g}"
                x, y, style = (x, y + 16, "tick") if axis == 0 else (x - 6, y + 4, "tick left")
                parts.append(self.shape("polyline", ends, "axis" if tick == 0 else "grid"))
                parts.append(element("text", text.replace("-", "−"), x=x, y=y, class_=style))
        parts.append(element("text", markup(self.plot.axes[0][:24]), x=SIDE, y=SIDE + 33, class_="variable left"))
        return [*parts, element("text", markup(self.plot.axes[1][:24]), x=-14, y=-10, class_="variable")]

    def _half_planes(self) -> list[str]:
        shades, lines, feasible = [], [], self.frame
        for place, border in enumerate(self.plot.borders):
            a, b, c = border.a, border.b, border.row.bound
            beyond = _clip(self.frame, (-a, -b, -c))
            lines.append(self.shape("polyline", _clip(beyond, (a, b, c)), _style(border, place)))
            if border.style == "grey":
                continue
            feasible = _clip(feasible, (a, b, c))
            if border.row.relation == "=":
                feasible = _clip(feasible, (-a, -b, -c))
            else:
                shades.append(self.shape("polygon", beyond, f"beyond {_colour(border, place)}"))
        return [*shades, self.shape("polygon", feasible, "feasible"), *lines]

    def _shadows(self) -> list[str]:
        """Each is a bar on its axis, and a band across the plot."""
        parts = []
        for shadow in self.plot.shadows:
            (least, most), (near, far) = self.spans[shadow.axis], self.spans[1 - shadow.axis]
            low = least if shadow.low is None else max(shadow.low, least)
            high = most if shadow.high is None else min(shadow.high, most)
            band: list[Point] = [(low, near), (high, near), (high, far), (low, far)]
            band = [(y, x) for x, y in band] if shadow.axis else band
            if low <= high:
                parts.append(self.shape("polygon", band, f"band {shadow.style}"))
                parts.append(self.shape("polyline", band[:2], f"bar {shadow.style}"))
        return parts

    def _lattice(self) -> list[str]:
        xs, ys = (range(ceil(low), floor(high) + 1) for low, high in self.spans)
        counts = self.plot.lattice
        if counts is None or any(high - low > MOST_LATTICE_LINES for low, high in self.spans):
            return []
        dots = []
        for x, y in [(x, y) for x in xs for y in ys if counts((x, y))]:
            rests = [Row({}, each.row.relation, each.row.bound - each.a * x - each.b * y) for each in self.excluding]
            radius, style = (2, "lattice") if any(rest.is_false() for rest in rests) else (3.5, "solution")
            across, down = self.place((x, y))
            dots.append(element("circle", cx=across, cy=down, r=radius, class_=style))
        return dots

    def _path(self) -> list[str]:
        stops = [self.place(point) for point in self.plot.path]
        parts = [element("polyline", points=points(stops), class_="route")]
        parts += [
            arrowhead(((x + u) / 2, (y + v) / 2), (x, y), "route")
            for (x, y), (u, v) in pairwise(stops)
            if (x, y) != (u, v)
        ]
        for place, (x, y) in enumerate(stops, 1):
            parts.append(element("circle", cx=x, cy=y, r=6 if place == len(stops) else 4, class_="stop"))
        if stops:  # its coordinates stand above the plot, where they hide nothing
            text = f"({', '.join(map(format_number, self.plot.path[-1]))})".replace("-", "−")
            parts.append(element("circle", cx=SIDE - 6, cy=-14, r=6, class_="stop"))
            parts.append(element("text", text, x=SIDE - 18, y=-10, class_="point left"))
        return parts


def _colour(border: Border, place: int) -> str:
    return border.style or f"colour{place % COLOURS}"


def _style(border: Border, place: int) -> str:
    return f"bound {_colour(border, place)}" + " strict" * (border.row.relation == "<")


def _crossing(first: Line, second: Line) -> Point | None:
    (a, b, c), (d, e, f) = first, second
    determinant = a * e - b * d
    return (Fraction(c * e - b * f, determinant), Fraction(a * f - c * d, determinant)) if determinant else None


def _span(values: list[Number]) -> tuple[Number, Number]:
    margin = max(Fraction(max(values) - min(values), 5), Fraction(5, 4))
    return min(values) - margin, max(values) + margin


def _ticks(low: Number, high: Number) -> list[int]:
    """At most eight whole numbers, 1, 2 or 5 times a power of ten apart."""
    power = 10 ** max(0, len(str(floor(high - low))) - 2)
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if high - low < 8 * power * factor)
    return [step * multiple for multiple in range(ceil(low / step), floor(high / step) + 1)]


def _clip(polygon: list[Point], line: Line) -> list[Point]:
    """The part of a convex polygon that lies in a half-plane (Sutherland and Hodgman, 1974)."""
    a, b, c = line
    kept = []
    for (x, y), (u, v) in pairwise(polygon + polygon[:1]):
        here, there = a * x + b * y - c, a * u + b * v - c
        if here <= 0:
            kept.append((x, y))
        if here * there < 0:
            share = Fraction(here, here - there)
            kept.append((x + share * (u - x), y + share * (v - y)))
    return kept
