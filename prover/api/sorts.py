"""Sorts and symbols, which belong to no solver."""

from __future__ import annotations

from typing import NamedTuple


class Sort(NamedTuple):
    """Bool, Int, Real, a declared sort, or a built-in sort with parameters. Sorts are equal if their parts are."""

    name: str
    arguments: tuple[Sort, ...] = ()  # of an array: the sorts of its indices and elements
    indices: tuple[int, ...] = ()  # of a word: its width

    def __repr__(self) -> str:
        parameters = ", ".join(map(repr, self.arguments + self.indices))
        return f"{self.name}({parameters})" if parameters else self.name


BOOL, INT, REAL = Sort("Bool"), Sort("Int"), Sort("Real")


class Symbol(NamedTuple):
    """A variable or a function. Symbols are equal if their names and sorts are."""

    name: str
    parameters: tuple[Sort, ...]
    result: Sort
