"""Sorts and declared functions. A term table interns both, so they compare by identity."""

from __future__ import annotations


class Sort:
    """Bool, Int, Real, or an instance of a declared sort."""

    __slots__ = ("arguments", "declared", "name")

    def __init__(self, name: str, arguments: tuple[Sort, ...] = (), declared: bool = False) -> None:
        self.name = name
        self.arguments = arguments
        self.declared = declared


BOOL = Sort("Bool")
INT = Sort("Int")
REAL = Sort("Real")


class Function:
    """A declared symbol. With no parameters it is a constant."""

    __slots__ = ("name", "number", "parameters", "result")

    def __init__(self, number: int, name: str, parameters: tuple[Sort, ...], result: Sort) -> None:
        self.number = number
        self.name = name
        self.parameters = parameters
        self.result = result
