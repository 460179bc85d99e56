"""A document as lines for a terminal. Figures and folds are left out."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import wrap

from prover.explain.document import Block, Frame, Heading, Indented, Paragraph, Span, Table, Text
from prover.explain.drawing.svg import width
from prover.formats.display import printable

WIDTH = 100
WIDEST_COLUMN = 56  # a longer cell pushes its own row along, and no other
DEEPEST_INDENT = 6
GAPS = {"n": 1, "t": 1, "v": 5}  # before a column of each kind
COLOURS = {"name": "36", "reference": "35", "faint": "2", "good": "1;32", "bad": "1;31", "heading": "1"}


def as_text(blocks: list[Block], colour: bool) -> str:
    lines: list[str] = []
    for line in _Writer(colour).blocks(blocks, WIDTH, spaced=True):
        if line.strip() or (lines and lines[-1]):
            lines.append(line.rstrip())
    return "\n".join(lines).rstrip() + "\n"


def _plain(text: Text) -> str:
    return printable("".join(part if isinstance(part, str) else part.text for part in text))


class _Writer:
    def __init__(self, colour: bool) -> None:
        self._colour = colour

    def _paint(self, text: Text) -> str:
        painted = []
        for part in text:
            colour = COLOURS.get(part.style) if self._colour and isinstance(part, Span) else None
            painted.append(f"\x1b[{colour}m{_plain([part])}\x1b[0m" if colour else _plain([part]))
        return "".join(painted)

    def blocks(self, blocks: list[Block], room: int, spaced: bool = False) -> Iterator[str]:
        """`spaced` puts empty lines round whatever takes several lines."""
        for block in blocks:
            if isinstance(block, Heading):
                yield from ("", self._paint([Span("heading", block.text)]), "")
            elif isinstance(block, Paragraph):
                yield from self._wrapped(block.text, room)
            elif isinstance(block, Table) and (block.rows or block.total):
                yield from ["  " + line for line in self._table(block)] + [""] * spaced
            elif isinstance(block, Indented):
                yield from [
                    *[""] * spaced,
                    *[self._paint([Span("faint", "  | ")]) + line for line in self.blocks(block.blocks, room - 4)],
                ]
            elif isinstance(block, Frame):
                indent = " " * min(width(block.label) + bool(block.label), DEEPEST_INDENT)
                first, *rest = self.blocks(block.blocks, room - len(indent))
                label = self._paint([Span("reference", block.label), " "]) if block.label else ""
                gap = [""] * (spaced and bool(rest))
                yield from [*gap, label + first, *[indent + line for line in rest], *gap]

    def _wrapped(self, text: Text, room: int) -> Iterator[str]:
        """A line breaks between words, never within a formula."""
        words: list[list[str | Span]] = [[]]
        for part in text:
            first, *others = part.split(" ") if isinstance(part, str) else [part]
            words[-1].append(first)
            words += [[other] for other in others]
        line: list[str | Span] = []
        for word in words:
            if line and width(_plain([*line, " ", *word])) > room:
                yield self._paint(line)
                line = []
            line += [" ", *word] if line else word
        yield self._paint(line)

    def _table(self, table: Table) -> Iterator[str]:
        header: list[list[Text]] = [[[Span("faint", _plain(cell))] for cell in table.header]] if table.header else []
        rows = header + table.rows + ([table.total] if table.total else [])
        lengths = [[width(_plain(cell)) for cell in row] for row in rows]
        widths = [min(max(column), WIDEST_COLUMN) for column in zip(*lengths, strict=True)]
        gaps = [0 if place == 0 else GAPS.get(kind, 2) for place, kind in enumerate(table.columns)]
        for row, taken in zip(rows, lengths, strict=True):
            if row is table.total:
                first = table.ruled_from()
                start = sum(widths[:first]) + sum(gaps[: first + 1])
                yield " " * start + "-" * (sum(widths) + sum(gaps) - start)
            cells = []
            for kind, cell, length, room, gap in zip(table.columns, row, taken, widths, gaps, strict=True):
                padding = " " * (room - length)
                cells.append(
                    " " * gap + (padding + self._paint(cell) if kind in "rtv" else self._paint(cell) + padding)
                )
            if table.columns[-1] == "w" and taken[-1] > WIDTH:
                start = sum(widths[:-1]) + sum(gaps)
                opening, *rest = wrap(_plain(row[-1]), max(WIDTH - start, WIDEST_COLUMN), break_long_words=False)
                yield from [
                    "".join(cells[:-1]) + " " * gaps[-1] + opening,
                    *[" " * (start + 2) + line for line in rest],
                ]
            else:
                yield "".join(cells)
        if table.more:
            yield self._paint([Span("faint", f"... and {table.more:,} more")])
