"""The values that a *constant ite* can take: a nest of numeric `ite` whose leaves are all constants."""

from __future__ import annotations

import cython

from prover.terms.numbers import Number
from prover.terms.operators import EQUAL, GREATER, ITE, LESS, LESS_EQUAL
from prover.terms.table import Term
from prover.terms.traversal import post_order

OPEN = 0  # a verdict; the others are 1 for always and -1 for never


@cython.final
@cython.cclass
class ValueSet:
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
class ValueSets:
    _bits: dict[Number, int]
    _values: dict[Term, ValueSet | None]

    def __init__(self) -> None:
        self._bits = {}
        self._values = {}

    @cython.ccall
    def values(self, root: Term) -> ValueSet | None:
        """None unless the term is a constant or a constant ite."""
        term: Term
        if root not in self._values:
            for term in post_order(root, _branches, self._values):
                if term.value is not None:
                    bit = self._bits.setdefault(term.value, len(self._bits))
                    self._values[term] = ValueSet(1 << bit, term.value, term.value)
                elif branches := _branches(term):
                    self._values[term] = _union(self._values[branches[0]], self._values[branches[1]])
                else:
                    self._values[term] = None
        return self._values[root]

    @cython.ccall
    def side(self, atom: Term) -> cython.int:
        """If a comparison or equation is between a constant ite and a constant, the position of the ite; else -1."""
        position: cython.int
        for position in range(2):
            ite: Term = atom.arguments[position]
            other: Term = atom.arguments[1 - position]
            if ite.operator == ITE and other.value is not None and self.values(ite) is not None:
                return position
        return -1

    @cython.ccall
    def verdict(self, atom: Term, side: cython.int, ite: Term) -> cython.int:
        """Whether such an atom holds with this ite or constant on that side."""
        values: ValueSet | None = self._values[ite]
        other: Term = atom.arguments[1 - side]
        constant = other.value
        assert values is not None and constant is not None
        if atom.operator == EQUAL:
            if values.least == values.greatest:
                return 1 if values.least == constant else -1
            return OPEN if constant in self._bits and values.members >> self._bits[constant] & 1 else -1
        below: cython.bint = (atom.operator in (LESS, LESS_EQUAL)) == (side == 0)  # it says that the ite is less
        if (atom.operator in (LESS, GREATER)) == below:  # the constant itself goes with the greater values
            low, high = values.greatest < constant, values.least >= constant
        else:
            low, high = values.greatest <= constant, values.least > constant
        return OPEN if low == high else 1 if low == below else -1


def _branches(term: Term) -> tuple[Term, ...]:
    return term.arguments[1:] if term.operator == ITE and term.sort.numeric else ()


@cython.cfunc
def _union(first: ValueSet | None, second: ValueSet | None) -> ValueSet | None:
    if first is None or second is None:
        return None
    return ValueSet(
        first.members | second.members, min(first.least, second.least), max(first.greatest, second.greatest)
    )
