"""A user's own text: made safe to show, or taken apart at its commas."""

from __future__ import annotations


def printable(text: str) -> str:
    """With control and direction characters spelled out, so that a name cannot act on a terminal or break a report."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def split_commas(text: str) -> list[str]:
    """The parts between the commas that no bracket encloses."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and depth <= 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]
