"""Warnings about text that has a reading, where the writer may well have meant another.

Each check yields the offset and the wording of what it doubts. The wording gives the reading, and a way to write either
meaning that draws no warning. An ordinary, well-formed problem must draw none, since `--strict` makes each a failure.
"""

from __future__ import annotations

from prover.formats.source import Source
from prover.formats.text.doubts.grouping import doubt_grouping
from prover.formats.text.doubts.layout import doubt_layout
from prover.formats.text.doubts.names import doubt_names
from prover.formats.text.sorts import InferredSymbol
from prover.formats.text.syntax import Syntax, bottom_up

MOST_WARNINGS = 10


def find_warnings(program: Syntax, symbols: dict[str, InferredSymbol], source: Source) -> list[str]:
    nodes = [node for items in program.statements for item in items for node in bottom_up(item.formula)]
    doubts = [
        *doubt_layout(program, source),
        *doubt_grouping(nodes, symbols, source),
        *doubt_names(nodes, symbols, source),
    ]
    if any(item.sense for items in program.statements for item in items):
        from prover.formats.text.doubts.signs import doubt_signs

        doubts += doubt_signs(program, nodes, symbols)
    doubts = sorted(set(doubts))
    lines = [source.text.count("\n", 0, offset) + 1 for offset, _ in doubts[:MOST_WARNINGS]]
    warnings = [f"line {line}: {wording}" for line, (_, wording) in zip(lines, doubts, strict=False)]
    if len(doubts) > MOST_WARNINGS:
        warnings.append(f"{len(doubts) - MOST_WARNINGS} more warnings are left out")
    return warnings
