"""The errors that cross layers. One for bad input always names a cause, and the place where there is one."""

from __future__ import annotations

EXCERPT_WIDTH = 100


class NeedsRebuild(Exception):
    """The theories that were chosen for a search cannot take a new term, so the query must be encoded afresh."""


class Lost(Exception):
    """A worker process died, failed or cannot be reached, and its state is gone."""


class InputError(Exception):
    """Input that cannot be used. Lines and columns count from 1, and 0 means unknown.

    `excerpt` is the offending source line; the caret under it is drawn from `column`.
    """

    def __init__(self, cause: str, line: int = 0, column: int = 0, path: str = "", excerpt: str = "") -> None:
        super().__init__(cause, line, column, path, excerpt)
        self.cause = cause
        self.line = line
        self.column = column
        self.path = path
        self.excerpt = excerpt

    def __str__(self) -> str:
        parts = (self.path, self.line, self.column if self.line else 0)
        place = ":".join(str(part) for part in parts if part)
        message = f"{place}: {self.cause}" if place else self.cause
        return f"{message}\n{_underline(self.excerpt, self.column)}" if self.excerpt else message


def _underline(line: str, column: int) -> str:
    """The part of the line around the column, free of control characters, with a caret below it."""
    start = 0 if column < EXCERPT_WIDTH else column - EXCERPT_WIDTH // 2
    end = start + EXCERPT_WIDTH
    shown = "".join(character if character.isprintable() else " " for character in line[start:end])
    margin = "  ..." if start else "  "
    excerpt = margin + shown + ("..." if end < len(line) else "")
    if not column:
        return excerpt
    return f"{excerpt}\n{' ' * (len(margin) + column - 1 - start)}^"
