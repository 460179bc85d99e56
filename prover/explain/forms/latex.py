"""A document as a LaTeX fragment for a handout. It needs amsmath, graphicx and tikz. Folds are left out."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest

from prover.explain.document import Block, Figure, Frame, Heading, Indented, Paragraph, Plot, Span, Table, Text
from prover.explain.drawing.graph import draw_graph, fits
from prover.explain.drawing.plot import draw_plot
from prover.explain.forms.tex import escape, formula
from prover.explain.forms.tikz import as_tikz

OPENING = r"""% Written by Refute. Put \usepackage{amsmath,graphicx,tikz} in the preamble, and \input this file.
\begingroup
\setlength{\parindent}{0pt}\setlength{\parskip}{0.4em}\raggedright
% A table or a figure is shrunk if it is wider than the line.
\def\refutefit#1{\par\sbox0{#1}\ifdim\wd0>\dimexpr\linewidth-\leftskip\relax
  \resizebox{\dimexpr\linewidth-\leftskip\relax}{!}{\usebox0}\else\leavevmode\usebox0\fi\par}"""
LONGEST_CELL = 60  # characters; a column with a longer cell wraps
DEEPEST_INDENT = 6
ALIGNMENTS = {"r": "r", "n": r"@{\ }l", "t": r"@{\ }r", "v": "|r"}
FONTS = {"name": "textsf", "good": "textbf", "bad": "textbf"}


def as_latex(blocks: list[Block]) -> str:
    return "\n".join([OPENING, *_blocks(blocks, 0), r"\par\endgroup", ""])


def _blocks(blocks: list[Block], depth: int) -> Iterator[str]:
    for block, following in zip_longest(blocks, blocks[1:]):
        match block:
            case Heading(text):
                yield rf"\par\medskip\textbf{{{escape(text)}}}\par\nopagebreak"
            case Paragraph(text):
                yield _text(text) + r"\par" + r"\nopagebreak" * isinstance(following, Table | Figure | Plot)
            case Table() if block.rows or block.total:
                yield _table(block)
            case Figure() | Plot() if isinstance(block, Plot) or fits(block):
                drawing = (
                    as_tikz(draw_graph(block), 0.62) if isinstance(block, Figure) else as_tikz(draw_plot(block), 0.48)
                )
                yield rf"\refutefit{{{drawing}}}\nopagebreak{{\footnotesize {escape(block.caption)}\par}}"
            case Frame(label, inner):
                tag = (
                    rf"\leavevmode\llap{{{escape(label)}\enspace}}"
                    if len(label) <= 5
                    else rf"\textbf{{{escape(label)}}} "
                )
                yield rf"\par\smallskip{{\advance\leftskip 2.5em {tag}%" if label else "{%"
                yield from _blocks(inner, depth)
                yield r"\par}"
            case Indented(inner):
                yield rf"{{\advance\leftskip {1.2 * (depth < DEEPEST_INDENT)}em"
                yield from _blocks(inner, depth + 1)
                yield r"\par}"


def _text(text: Text) -> str:
    return "".join(escape(part) if isinstance(part, str) else _span(part) for part in text)


def _span(span: Span) -> str:
    if span.style == "math":
        return formula(span.text)
    return f"\\{FONTS[span.style]}{{{escape(span.text)}}}" if span.style in FONTS else escape(span.text)


def _table(table: Table) -> str:
    def line(cells: list[Text]) -> str:
        return " & ".join(map(_text, cells)) + r" \tabularnewline"

    def is_long(column: int) -> bool:
        cells = [row[column] for row in table.rows]
        return any(
            sum(len(part if isinstance(part, str) else part.text) for part in cell) > LONGEST_CELL for cell in cells
        )

    long = [place for place, kind in enumerate(table.columns) if kind == "w" and is_long(place)]
    columns = [
        rf"p{{{0.7 / len(long):.2f}\linewidth}}" if place in long else ALIGNMENTS.get(kind, "l")
        for place, kind in enumerate(table.columns)
    ]
    lines = [line(table.header) + r"\hline"] if table.header else []
    lines += map(line, table.rows)
    if table.total:
        lines += [rf"\cline{{{table.ruled_from() + 1}-{len(columns)}}}", line(table.total)]
    opening = rf"\refutefit{{\renewcommand{{\arraystretch}}{{1.2}}\begin{{tabular}}{{{''.join(columns)}}}"
    return "\n".join([opening, *lines, r"\end{tabular}}" + rf"\dots\ and {table.more:,} more\par" * bool(table.more)])
