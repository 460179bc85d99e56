"""Text that is set on one line if it fits, and is otherwise broken and indented, to z3py's measures."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

# What `set_option` can change. Beyond the last four, `...` stands for the rest.
LIMITS = {"max_width": 60, "max_indent": 40, "max_lines": 200, "max_args": 128, "max_depth": 20, "max_visited": 10000}


class Break(NamedTuple):
    """A place where a line may end. `flat` stands there if it does not."""

    flat: str


class Block(NamedTuple):
    """Pieces in a row. Either all of its own breaks end a line, or none. `width` is that on one line."""

    pieces: tuple[Piece, ...]
    indent: int
    width: int


Piece: TypeAlias = "str | Break | Block"

SPACE = Break(" ")


def width_of(piece: Piece) -> int:
    return len(piece) if isinstance(piece, str) else len(piece.flat) if isinstance(piece, Break) else piece.width


def block(*pieces: Piece, indent: int = 0) -> Block:
    return Block(pieces, indent, sum(map(width_of, pieces)))


def joined(items: Iterable[Piece], *separator: Piece) -> list[Piece]:
    return [piece for item in items for piece in (*separator, item)][len(separator) :]


def bracketed(opening: str, items: Iterable[Piece], closing: str) -> Block:
    """Return the items with commas between them, aligned after the opening if they need several lines."""
    return block(opening, *joined(items, ",", SPACE), closing, indent=len(opening))


def render(root: Piece) -> str:
    lines = [""]
    pending = [(root, 0, False)]  # each with the indentation of its block, and whether that is on one line
    while pending:
        piece, indent, is_flat = pending.pop()
        if isinstance(piece, Block):
            is_flat = is_flat or len(lines[-1]) + piece.width <= LIMITS["max_width"]
            indent = min(indent + piece.indent, LIMITS["max_indent"])
            pending += [(part, indent, is_flat) for part in reversed(piece.pieces)]
        elif isinstance(piece, str) or is_flat:
            lines[-1] += piece if isinstance(piece, str) else piece.flat
        elif len(lines) < LIMITS["max_lines"]:
            lines.append(" " * indent)
        else:
            return "\n".join([*lines, "..."])
    return "\n".join(lines)
