"""Text from a user's file, made safe to show."""

from __future__ import annotations


def printable(text: str) -> str:
    """With control and direction characters spelled out, so that a name cannot act on a terminal or break a report."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)
