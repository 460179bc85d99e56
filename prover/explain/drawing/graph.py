"""A graph as SVG: boxes with their text, and arrows that go round them."""

from __future__ import annotations

import cmath
from itertools import pairwise
from textwrap import wrap

from prover.explain.document import Figure, FigureEdge, FigureNode
from prover.explain.drawing.layers import Layers
from prover.explain.drawing.svg import arrowhead, element, markup, picture, width
from prover.formats.display import printable

MOST_NODES = 150
MOST_EDGES = 400
LINE_LENGTH, MOST_LINES = 22, 6
CHARACTER, SMALL_CHARACTER, LINE_HEIGHT, PADDING = 8.5, 7.3, 17, 7


def fits(graph: Figure) -> bool:
    return 0 < len(graph.nodes) <= MOST_NODES and len(graph.edges) <= MOST_EDGES


def _lines(text: str) -> list[str]:
    """A clause is broken between its literals, and a literal only if it is too long by itself."""
    lines: list[str] = []
    for piece in text.replace(" ∨ ", "\n∨ ").split("\n"):
        if lines and len(lines[-1]) + len(piece) < LINE_LENGTH:
            lines[-1] += " " + piece
        else:
            lines += wrap(piece, LINE_LENGTH + 6)
    return [*lines[: MOST_LINES - 1], "…"] if len(lines) > MOST_LINES else lines or [""]


class _Box:
    def __init__(self, node: FigureNode) -> None:
        self.node = node
        self.lines = _lines(printable(node.text))
        self.tags = wrap(printable(node.tag), LINE_LENGTH + 4, max_lines=2, placeholder=" …")
        widths = [CHARACTER * width(line) for line in self.lines] + [SMALL_CHARACTER * width(tag) for tag in self.tags]
        self.size = complex(max(*widths, 16) + 2 * PADDING, LINE_HEIGHT * len(widths) + 2 * PADDING - 3)
        self.centre = 0j

    def border(self, towards: complex) -> complex:
        """Where the line from the centre to a point leaves the box."""
        step = towards - self.centre
        return self.centre + step / max(
            abs(step.real) / (self.size.real / 2 + 2), abs(step.imag) / (self.size.imag / 2 + 2), 1
        )

    def svg(self) -> str:
        corner = self.centre - self.size / 2
        parts = [element("title", markup(self.node.text))]
        parts.append(element("rect", x=corner.real, y=corner.imag, width=self.size.real, height=self.size.imag, rx=6))
        for place, line in enumerate(self.lines + self.tags):
            baseline = corner.imag + PADDING + LINE_HEIGHT * place + 11.5
            style = "tag" if place >= len(self.lines) else "label"
            parts.append(element("text", markup(line), x=self.centre.real, y=baseline, class_=style))
        return element("g", "".join(parts), class_=f"node {self.node.style}")


def draw_graph(graph: Figure) -> str:
    boxes = [_Box(node) for node in graph.nodes]
    curves = _ring(graph, boxes) if graph.layout == "ring" else _layered(graph, boxes)
    corners = [box.centre + sign * box.size / 2 for box in boxes for sign in (1, -1)]
    corners += [point for curve in curves for point in curve]
    arrows = [_arrow(edge, curve) for edge, curve in zip(graph.edges, curves, strict=True)]
    labels = []
    for edge, curve in zip(graph.edges, curves, strict=True):
        if edge.text:
            middle, text = (
                _label_place(curve, graph.layout),
                edge.text if len(edge.text) <= 24 else edge.text[:23] + "…",
            )
            half = complex(SMALL_CHARACTER * width(text) / 2 + 3, 8)
            corner, size = middle - half, 2 * half
            labels += [
                element(
                    "rect", x=corner.real, y=corner.imag, width=size.real, height=size.imag, rx=4, class_="backing"
                ),
                element("text", markup(text), x=middle.real, y=middle.imag + 4, class_=f"weight {edge.style}"),
            ]
            corners += [corner, corner + size]
    xs, ys = [point.real for point in corners], [point.imag for point in corners]
    frame = (min(xs) - 8, min(ys) - 8, max(xs) - min(xs) + 16, max(ys) - min(ys) + 16)
    return picture("".join([*arrows, *(box.svg() for box in boxes), *labels]), frame, graph.caption)


def _layered(graph: Figure, boxes: list[_Box]) -> list[list[complex]]:
    """Each curve is a start, and three points for each of its cubic pieces."""

    def turned(point: complex) -> complex:
        return point if graph.layout == "down" else complex(point.imag, point.real)

    longest = max((min(width(edge.text), 24) for edge in graph.edges), default=0)
    spacing = 34 + (SMALL_CHARACTER * longest if graph.layout == "right" else 16 * bool(longest))
    sizes = [(turned(box.size).real, turned(box.size).imag) for box in boxes]
    given = [node.rank for node in graph.nodes if node.rank is not None]
    ranks = [sorted(set(given)).index(rank) for rank in given]
    layers = Layers(sizes, [(edge.source, edge.target) for edge in graph.edges], spacing, ranks)
    centres = [complex(*centre) for centre in layers.centres]
    for box, centre in zip(boxes, centres, strict=False):
        box.centre = turned(centre)
    arriving: dict[int, list[float]] = {}
    for route in layers.routes:
        arriving.setdefault(route[-1], []).append(centres[route[-2]].real)
    curves = []
    for route in layers.routes:
        others, last = sorted(arriving[route[-1]]), route[-1]
        port = (others.index(centres[route[-2]].real) - (len(others) - 1) / 2) * min(16, sizes[last][0] / len(others))
        stops = [centres[route[0]] + 0.5j * sizes[route[0]][1]]
        for node in route[:-1]:
            half = 0.5j * layers.depths[layers.ranks[node]]
            stops += [centres[node] - half] * (node != route[0]) + [centres[node] + half]
        entry = centres[last] + port - 0.5j * layers.depths[layers.ranks[last]]
        stops += [entry - 8j, centres[last] + port - 0.5j * sizes[last][1]]
        curve = [stops[0]]
        for start, end in pairwise(stops[:-1]):
            bend = 0.5j * (end - start).imag
            curve += [start + bend, end - bend, end]
        curves.append([turned(point) for point in [*curve, stops[-1]]])
    return curves


def _ring(graph: Figure, boxes: list[_Box]) -> list[list[complex]]:
    widest = max(box.size.real for box in boxes)
    radius = max(80, (widest + 95) / (2 * cmath.sin(cmath.pi / max(2, len(boxes))).real))
    for place, box in enumerate(boxes):
        turn = place / len(boxes) - (0.25 if len(boxes) > 2 else 0.5)
        box.centre = radius * cmath.exp(2j * cmath.pi * turn)
    curves = []
    for edge in graph.edges:
        source, target = boxes[edge.source], boxes[edge.target]
        control = (source.centre + target.centre) / 2 - 0.2j * (target.centre - source.centre)
        start, tip = source.border(control), target.border(control)
        end = tip + 8 * (control - tip) / (abs(control - tip) or 1)
        curves.append([start, (start + 2 * control) / 3, (end + 2 * control) / 3, end, tip])
    return curves


def _label_place(curve: list[complex], layout: str) -> complex:
    """On the last cubic piece. In a ring it is off the middle, where edges cross."""
    share, (start, first, second, end) = 0.42 if layout == "ring" else 0.5, curve[-5:-1]
    rest = 1 - share
    return rest**3 * start + 3 * rest * share * (rest * first + share * second) + share**3 * end


def _arrow(edge: FigureEdge, curve: list[complex]) -> str:
    start, *rest, tip = curve
    path = f"M{start.real:.1f},{start.imag:.1f}C" + " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in rest)
    line = element(
        "path", d=f"{path}L{(tip + rest[-1]).real / 2:.1f},{(tip + rest[-1]).imag / 2:.1f}", class_=f"edge {edge.style}"
    )
    return line + arrowhead((tip.real, tip.imag), (rest[-1].real, rest[-1].imag), edge.style)
