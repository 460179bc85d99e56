"""*Choices*: nests of numeric `ite` whose leaves are all constants, and the values that each can take."""

from __future__ import annotations

import cython

from prover.terms.numbers import Number
from prover.terms.operators import EQUAL, GREATER, ITE, LESS, LESS_EQUAL
from prover.terms.symbols import BOOL
from prover.terms.table import Term

OPEN = 0  # a verdict; the others are 1 for always and -1 for never


@cython.final
@cython.cclass
class Values:
    """A set, as one bit for each constant met so far, and its extremes."""

    members: int
    least: Number
    greatest: Number

    def __init__(self, members: int, least: Number, greatest: Number) -> None:
        self.members = members
        self.least = least
        self.greatest = greatest


@cython.final
@cython.cclass
class Choices:
    _bits: dict[Number, int]
    _values: dict[Term, Values | None]

    def __init__(self) -> None:
        self._bits = {}
        self._values = {}

    @cython.ccall
    def values(self, root: Term) -> Values | None:
        """None unless the term is a constant or a choice."""
        pending: list[Term] = [root]
        while root not in self._values:
            term: Term = pending.pop()
            if term.value is not None:
                bit = self._bits.setdefault(term.value, len(self._bits))
                self._values[term] = Values(1 << bit, term.value, term.value)
            elif term.operator != ITE or term.sort is BOOL or term.sort.declared:
                self._values[term] = None
            elif missing := [branch for branch in term.arguments[1:] if branch not in self._values]:
                pending += [term, *missing]
            else:
                self._values[term] = _union(self._values[term.arguments[1]], self._values[term.arguments[2]])
        return self._values[root]

    @cython.ccall
    def side(self, atom: Term) -> cython.int:
        """If a comparison or equation is between a choice and a constant, the position of the choice; else -1."""
        position: cython.int
        for position in range(2):
            choice: Term = atom.arguments[position]
            other: Term = atom.arguments[1 - position]
            if choice.operator == ITE and other.value is not None and self.values(choice) is not None:
                return position
        return -1

    @cython.ccall
    def verdict(self, test: Term, side: cython.int, choice: Term) -> cython.int:
        """Whether such an atom holds with this choice or constant on that side."""
        values: Values | None = self._values[choice]
        other: Term = test.arguments[1 - side]
        constant = other.value
        assert values is not None and constant is not None
        if test.operator == EQUAL:
            if values.least == values.greatest:
                return 1 if values.least == constant else -1
            return OPEN if constant in self._bits and values.members >> self._bits[constant] & 1 else -1
        below: cython.bint = (test.operator in (LESS, LESS_EQUAL)) == (side == 0)  # it says that the choice is less
        if (test.operator in (LESS, GREATER)) == below:  # the constant itself goes with the greater values
            low, high = values.greatest < constant, values.least >= constant
        else:
            low, high = values.greatest <= constant, values.least > constant
        return OPEN if low == high else 1 if low == below else -1


@cython.cfunc
def _union(first: Values | None, second: Values | None) -> Values | None:
    if first is None or second is None:
        return None
    return Values(first.members | second.members, min(first.least, second.least), max(first.greatest, second.greatest))
