"""The bounds on the variables of the tableau, and which of them are in force.

Each atom gives two bounds: `2 * k` is its upper bound and `2 * k + 1` the lower bound that its negation states.
Likewise `2 * x` is the upper *side* of variable x and `2 * x + 1` the lower one. A bound stands at
`value / unit + epsilon * e` for an infinitesimal e, where `unit` is a common denominator of all bounds, so that both
parts are integers. The bounds of one side form a list from the loosest to the tightest.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.theories.simplex.big_int_vector import BigIntVector, is_word

UPPER = 0
LOWER = 1
NONE = -1


@cython.final
@cython.cclass
class VariableBounds:
    unit: int
    value: BigIntVector  # by bound
    epsilon: BigIntVector  # by bound: -1, 0 or 1
    side: IntVector  # by bound
    literal: IntVector  # by bound: the search literal that states it
    tighter: IntVector  # by bound: the next of its side, or NONE
    replaced: IntVector  # by bound, while it is on the trail: the one in force before it, or NONE
    loosest: IntVector  # by side, or NONE
    active: IntVector  # by side: the tightest bound asserted, or NONE
    trail: IntVector  # the bounds that came into force, in order
    _newest: IntVector  # by variable: its last upper bound, where the search for the next one's place begins

    def __init__(self) -> None:
        self.unit = 1
        self.value, self.epsilon = BigIntVector(), BigIntVector()
        self.side, self.literal, self.tighter, self.replaced = IntVector(), IntVector(), IntVector(), IntVector()
        self.loosest, self.active, self.trail, self._newest = IntVector(), IntVector(), IntVector(), IntVector()

    @cython.cfunc
    def add_variable(self) -> None:
        self.loosest.resize(self.loosest.size + 2, NONE)
        self.active.resize(self.active.size + 2, NONE)
        self._newest.push(NONE)

    @cython.ccall
    def add(
        self, variable: cython.int, literal: cython.int, value: int, strict: cython.bint, integral: cython.bint
    ) -> cython.int:
        """Add an upper bound at so many units, and its negation."""
        upper: cython.int = self.side.size
        self.value.push(value)
        self.value.push(value + self.unit if integral else value)
        self.epsilon.push(-1 if strict else 0)
        self.epsilon.push(0 if strict or integral else 1)
        which: cython.int
        for which in range(2):
            self.side.push(2 * variable + which)
            self.literal.push(literal ^ which)
            self.tighter.push(NONE)
            self.replaced.push(NONE)
        self._link(variable, upper)
        return upper

    @cython.cfunc
    def _link(self, variable: cython.int, upper: cython.int) -> None:
        """The lower bounds run in the opposite order, so the two lists together can be walked both ways."""
        below: cython.int = self._newest.data[variable]
        above: cython.int = NONE
        if below != NONE:
            above = self.tighter.data[below ^ 1] ^ 1 if self.tighter.data[below ^ 1] != NONE else NONE
        while below != NONE and self.compare(below, upper) > 0:
            above, below = below, self.tighter.data[below]
        while above != NONE and self.compare(above, upper) < 0:
            below = above
            above = self.tighter.data[below ^ 1] ^ 1 if self.tighter.data[below ^ 1] != NONE else NONE
        self._newest.data[variable] = upper
        if above == NONE:
            self.loosest.data[2 * variable + UPPER] = upper
        else:
            self.tighter.data[above] = upper
            self.tighter.data[upper ^ 1] = above ^ 1
        if below == NONE:
            self.loosest.data[2 * variable + LOWER] = upper ^ 1
        else:
            self.tighter.data[below ^ 1] = upper ^ 1
            self.tighter.data[upper] = below

    @cython.cfunc
    @cython.inline
    def compare(self, left: cython.int, right: cython.int) -> cython.longlong:
        """A word with the sign of the first bound less the second."""
        if self.value.data[left] != self.value.data[right]:
            return 1 if self.value.data[left] > self.value.data[right] else -1
        if not is_word(self.value.data[left]) and self.value.get(left) != self.value.get(right):
            return 1 if self.value.get(left) > self.value.get(right) else -1
        return self.epsilon.data[left] - self.epsilon.data[right]

    @cython.cfunc
    @cython.inline
    def is_tighter(self, bound: cython.int, other: cython.int) -> cython.bint:
        """Whether the bound cuts off the point where another stands, if there is another."""
        if other == NONE:
            return False
        return self.compare(bound, other) > 0 if bound & 1 else self.compare(bound, other) < 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_free(self, variable: cython.int) -> cython.bint:
        return self.active.data[2 * variable + UPPER] == NONE and self.active.data[2 * variable + LOWER] == NONE

    @cython.ccall
    def is_fixed(self, variable: cython.int) -> cython.bint:
        upper: cython.int = self.active.data[2 * variable + UPPER]
        lower: cython.int = self.active.data[2 * variable + LOWER]
        return upper != NONE and lower != NONE and self.compare(upper, lower) == 0

    @cython.cfunc
    @cython.inline
    def enforce(self, bound: cython.int) -> None:
        self.replaced.data[bound] = self.active.data[self.side.data[bound]]
        self.active.data[self.side.data[bound]] = bound
        self.trail.push(bound)

    @cython.cfunc
    @cython.exceptval(check=False)
    def retract(self, length: cython.int) -> None:
        """Shorten the trail."""
        while self.trail.size > length:
            bound: cython.int = self.trail.pop()
            self.active.data[self.side.data[bound]] = self.replaced.data[bound]
