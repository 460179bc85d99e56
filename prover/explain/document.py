"""What an explanation consists of, before it takes a form. All strings here are raw text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from prover.analysis.rows import Row
from prover.terms.numbers import Number


@dataclass(frozen=True)
class Span:
    style: str  # math, name, reference (to the step with this label), faint, good or bad
    text: str


Text = Sequence[str | Span]
Point = tuple[Number, Number]


def math(text: str) -> Span:
    return Span("math", text)


def faint(text: str) -> Span:
    return Span("faint", text)


def listed(items: Iterable[Text], last: str = " and ") -> list[str | Span]:
    """As `a, b and c`."""
    members = list(items)
    text: list[str | Span] = []
    for place, member in enumerate(members):
        text += ["" if place == 0 else last if place == len(members) - 1 else ", ", *member]
    return text


def when(condition: object, *parts: str | Span) -> list[str | Span]:
    """The parts, or none."""
    return list(parts) if condition else []


def cited(label: Text) -> list[str | Span]:
    """A label to follow a formula: in parentheses, unless it is one such as `(1)`, or there is none."""
    is_enclosed = len(label) == 1 and isinstance(label[0], Span) and label[0].text.startswith("(")
    return [" ", *label] if is_enclosed else when(label, " (", *label, ")")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass
class Heading:
    text: str


@dataclass
class Paragraph:
    text: Text


@dataclass
class Table:
    """`columns` has a letter for each: `l` left, `r` right, `n` and `t` the same but tight after the last column,
    `w` left and free to wrap, `o` left and omitted on a narrow screen, `v` right and set off from those before it.
    """

    columns: str
    rows: list[list[Text]]
    header: list[Text] | None = None
    total: list[Text] | None = None  # under a rule
    more: int = 0  # rows that are left out

    def ruled_from(self) -> int:
        """The first column of the total."""
        first = next(place for place, cell in enumerate(self.total or ()) if cell)
        while self.columns[first] == "t":
            first -= 1
        return first


@dataclass
class FigureNode:
    text: str
    tag: str = ""  # a small second line
    style: str = "plain"  # or given, lemma, marked, bad, good
    rank: int | None = None  # its layer, if every node of the graph has one


@dataclass
class FigureEdge:
    source: int
    target: int
    text: str = ""
    style: str = "plain"  # or marked, dashed, faint


@dataclass
class Figure:
    """A figure. The layout is `down` or `right`, for a graph with no cycle, or else `ring`."""

    caption: str
    layout: str = "down"
    nodes: list[FigureNode] = field(default_factory=list)
    edges: list[FigureEdge] = field(default_factory=list)

    def add(self, node: FigureNode) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1


class Border(NamedTuple):
    """The row's relation and bound, for `a * x + b * y`. A `marked` one stands out; a `grey` one is no bound."""

    legend: str
    a: Number
    b: Number
    row: Row
    style: str = ""


class Shadow(NamedTuple):
    """An interval on one axis, which may have no end on a side, or be empty. Its style is `real` or `dark`."""

    legend: str
    axis: int
    low: Number | None
    high: Number | None
    style: str


@dataclass
class Plot:
    """A figure of the plane. Plots that share the list `view`, of the points to keep in sight, have the same axes."""

    caption: str
    axes: tuple[str, str]
    borders: list[Border]
    view: list[Point]
    lattice: Callable[[Point], bool] | None  # over the integers: which points with whole coordinates count
    path: list[Point] = field(default_factory=list)
    shadows: list[Shadow] = field(default_factory=list)


@dataclass
class Frame:
    """One step for the reader. Its first block is a paragraph, which the label goes before."""

    label: str
    blocks: list[Block]


@dataclass
class Indented:
    blocks: list[Block]


@dataclass
class Fold:
    """A part of a page that opens on demand. Text leaves it out."""

    title: Text
    blocks: list[Block]


@dataclass
class Abbreviations:
    """What abbreviations such as `[F1]` stand for, so that a page can show each where it is used."""

    texts: dict[str, str]


@dataclass
class Explorer:
    """The steps of a large proof, as data for the page's script. See prover.explain.views.overview."""

    data: dict[str, Any]


Block = Heading | Paragraph | Table | Figure | Plot | Frame | Indented | Fold | Abbreviations | Explorer


def every_block(blocks: list[Block]) -> Iterator[Block]:
    pending = blocks[::-1]
    while pending:
        block = pending.pop()
        yield block
        if isinstance(block, Frame | Indented | Fold):
            pending += block.blocks[::-1]
