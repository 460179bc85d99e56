"""The comments by which a DIMACS file asks a model counter for something other than the number of its models."""

from __future__ import annotations

import re

from prover.errors import InputError

SHOW = re.compile(r"^[ \t]*c[ \t]+(?:p[ \t]+show\b|ind(?=[ \t]+[-\d]))(.*)", re.MULTILINE)
WEIGHT = re.compile(r"^[ \t]*c[ \t]+p[ \t]+weight\b", re.MULTILINE)


def shown_variables(text: str, variables: int) -> set[int] | None:
    """The variables onto which the lines `c p show 1 2 0`, or the older `c ind 1 2 0`, project. None without any."""
    shown: set[int] | None = None
    for line in SHOW.finditer(text):
        shown = shown or set()
        words = line[1].split()
        for word in words[:-1] if words[-1:] == ["0"] else words:
            if not (word.isascii() and word.isdigit() and len(word) < 20 and 1 <= int(word) <= variables):
                cause = f"expected a variable from 1 to {variables} to project onto, but found {word!r}"
                raise InputError(cause, text.count("\n", 0, line.start()) + 1, excerpt=line[0])
            shown.add(int(word))
    return shown


def has_weights(text: str) -> bool:
    return WEIGHT.search(text) is not None
