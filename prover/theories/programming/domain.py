"""The bounds in force at a node of the tree, and what follows from them in exact arithmetic.

Every bound that the tree ever uses is a numbered *premise*: one of the program's, a branch, or one that was deduced. A
set of premises is an integer with a bit for each. Premise 0 is the cutoff, which only ever gets tighter.

Any multipliers for the sums give an identity, `sum of multiplier * (slack - sum) = 0`, whether or not they are the
ones that floating point meant. So rounded multipliers are put into the identity exactly, and whatever they leave on
the columns is taken up by the columns' bounds (Neumaier and Shcherbina, 2004).
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, DoubleVector, IntVector
from prover.theories.programming.program import Program, StatedBound
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.revised.basis import INFINITY
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

CUTOFF = 0


@cython.ccall
def set_of(premises: dict[int, int]) -> int:
    premise: cython.int
    members: ByteVector = ByteVector(bytes((max(premises, default=0) >> 3) + 1))
    for premise in premises:
        members.data[premise >> 3] |= 1 << (premise & 7) if premise & 7 < 7 else -128
    return int.from_bytes(members.storage, "little")


@cython.final
@cython.cclass
class DeducedBound:
    """A premise that follows from the set `uses`.

    In each case, the premises so multiplied and `weight` times the negation of the conclusion add up to a falsehood.
    The deductions from one row share a case, from which each leaves out the premise `spare`. A cut has two cases.
    """

    premise: cython.int
    uses: int
    cases: list[dict[int, int]]
    weight: int
    spare: cython.int

    def __init__(self, premise: int, uses: int, cases: list[dict[int, int]], weight: int, spare: int) -> None:
        self.premise, self.uses, self.cases, self.weight, self.spare = premise, uses, cases, weight, spare


@cython.final
@cython.cclass
class Domain:
    width: cython.int
    unit: int
    sums: list[dict[int, int]]  # the program's, then those of cuts and splits
    integral: ByteVector  # by variable
    side: IntVector  # by premise: `2 * variable + side`
    value: list[int]  # by premise: in units
    position: DoubleVector  # by premise: about its true value
    given: dict[int, StatedBound]  # by premise, for the program's own
    active: IntVector  # by side: a premise, or NONE
    root: IntVector  # the same at the root
    trail: IntVector  # since the root: each premise, and the one that it replaced
    work: cython.longlong
    _deduced: dict[tuple[int, int], int]  # premises by side and value
    _cutoff_denominator: int  # of its value, which need not be a whole number of units

    def __init__(self, program: Program) -> None:
        self.width, self.unit, self.work = program.width, program.unit, 0
        self.integral = ByteVector(bytes(program.width))
        for column in program.integers:
            self.integral.data[column] = True
        self.active, self.root = IntVector([NONE] * 2 * self.width), IntVector([NONE] * 2 * self.width)
        self.sums, self.trail = [], IntVector()
        for total in program.sums:
            self.add_sum(total)
        self.side, self.value, self.position = IntVector([2 * self.width + UPPER]), [0], DoubleVector([INFINITY])
        self.given, self._deduced, self._cutoff_denominator = {}, {}, 1
        for side, bound in program.bounds.items():
            self.given[self.side.size] = bound
            self.establish(self._add_premise(side, program.units(side) or 0))

    @cython.ccall
    def add_sum(self, total: dict[int, int]) -> cython.int:
        """The new variable that stands for it."""
        self.sums.append(total)
        self.integral.push(all([self.integral.data[column] for column in total]))  # noqa: C419
        self.active.resize(self.active.size + 2, NONE)
        self.root.resize(self.root.size + 2, NONE)
        return self.width + len(self.sums) - 1

    @cython.cfunc
    def _add_premise(self, side: cython.int, units: int) -> cython.int:
        self.side.push(side)
        self.value.append(units)
        self.position.push(rough_quotient(units, self.unit))
        return self.side.size - 1

    @cython.ccall
    def premise(self, side: cython.int, units: int) -> cython.int:
        key = (side, units)
        if key not in self._deduced:
            self._deduced[key] = self._add_premise(side, units)
        return self._deduced[key]

    @cython.ccall
    def branch(self, variable: cython.int, side: cython.int, threshold: int) -> cython.int:
        """The premise that an integer is at most the threshold, or else above it."""
        return self.premise(2 * variable + side, (threshold + side) * self.unit)

    @cython.ccall
    def implied(self, side: cython.int, numerator: int, denominator: int) -> cython.int:
        """The premise for a bound of so many units: rounded inwards for an integer, and else outwards."""
        sign = 1 if side & 1 == UPPER else -1
        if self.integral.data[side >> 1]:
            return self.premise(side, sign * (sign * numerator // (denominator * self.unit)) * self.unit)
        return self.premise(side, -sign * (-sign * numerator // denominator))

    def set_cutoff(self, bound: StatedBound) -> None:
        units = bound.height() * self.unit
        self.given[CUTOFF], self.value[CUTOFF], self._cutoff_denominator = bound, units.numerator, units.denominator
        self.position.data[CUTOFF] = rough_quotient(units.numerator, units.denominator * self.unit)
        self.active.data[2 * self.width + UPPER] = self.root.data[2 * self.width + UPPER] = CUTOFF

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def bound(self, variable: cython.int, side: cython.int) -> cython.double:
        premise: cython.int = self.active.data[2 * variable + side]
        return self.position.data[premise] if premise != NONE else INFINITY if side == UPPER else -INFINITY

    @cython.ccall
    def units(self, side: cython.int) -> int | None:
        return None if self.active.data[side] == NONE else self.value[self.active.data[side]]

    @cython.ccall
    def is_news(self, premise: cython.int) -> cython.bint:
        """Whether it is tighter than the one in force."""
        other: cython.int = self.active.data[self.side.data[premise]]
        if other == NONE:
            return True
        if self.side.data[premise] & 1 == LOWER:
            return self.value[premise] > self.value[other]
        return self.value[premise] < self.value[other]

    @cython.ccall
    def assume(self, premise: cython.int) -> None:
        if self.is_news(premise):
            self.trail.push(premise)
            self.trail.push(self.active.data[self.side.data[premise]])
            self.active.data[self.side.data[premise]] = premise

    @cython.ccall
    def retract(self, length: cython.int) -> None:
        """Shorten the trail."""
        while self.trail.size > length:
            replaced: cython.int = self.trail.pop()
            self.active.data[self.side.data[self.trail.pop()]] = replaced

    @cython.ccall
    def establish(self, premise: cython.int) -> None:
        """With an empty trail: make a premise hold at the root."""
        if self.is_news(premise):
            self.active.data[self.side.data[premise]] = self.root.data[self.side.data[premise]] = premise

    @cython.cfunc
    def crossed(self, column: cython.int) -> dict[int, int] | None:
        """The conflict between a column's two bounds, if they have one."""
        upper: cython.int = self.active.data[2 * column + UPPER]
        lower: cython.int = self.active.data[2 * column + LOWER]
        if upper != NONE and lower != NONE and self.value[upper] < self.value[lower]:
            return {upper: 1, lower: 1}
        return None

    def crossing(self) -> dict[int, int] | None:
        """The same for any column on the trail. The root may have gained bounds since a node was made."""
        place: cython.int
        for place in range(0, self.trail.size, 2):
            if (conflict := self.crossed(self.side.data[self.trail.data[place]] >> 1)) is not None:
                return conflict
        return None

    def side_of(self, premise: cython.int) -> int:
        return self.side.data[premise]

    @cython.ccall
    def identity(self, multipliers: dict[int, int]) -> dict[int, int]:
        """Given coefficients for slacks, add those for the columns with which all add up to 0."""
        column: cython.Py_ssize_t
        slack: cython.Py_ssize_t
        totals = [0] * self.width
        for slack, multiplier in multipliers.items():
            total: dict[int, int] = self.sums[slack - self.width]
            for column, factor in total.items():
                totals[column] -= multiplier * factor
            self.work += 40 * len(total)
        for column in range(self.width):
            if totals[column]:
                multipliers[column] = totals[column]
        return multipliers

    @cython.ccall
    def supports(self, coefficients: dict[int, int]) -> dict[int, int] | None:
        """The premises that give a sum its least value, with their multipliers. None if it has no least value."""
        variable: cython.int
        found = {}
        for variable, factor in coefficients.items():
            is_positive: cython.bint = factor > 0
            premise: cython.int = self.active.data[2 * variable + (LOWER if is_positive else UPPER)]
            if premise == NONE:
                return None
            found[premise] = factor if is_positive else -factor
        self.work += 100 * len(found)
        return found

    @cython.ccall
    def least(self, supports: dict[int, int]) -> int:
        """That value in units, rounded down."""
        premise: cython.int
        total = 0
        for premise, multiplier in supports.items():
            if premise == CUTOFF:
                total += -multiplier * self.value[CUTOFF] // self._cutoff_denominator
            elif not self.value[premise]:
                continue
            elif self.side.data[premise] & 1 == LOWER:
                total += multiplier * self.value[premise]
            else:
                total -= multiplier * self.value[premise]
        return total

    @cython.ccall
    def conflict(self, identity: dict[int, int]) -> dict[int, int] | None:
        """Multipliers for premises, if the bounds keep a sum that is always 0 above 0."""
        supports = self.supports(identity)
        if supports is None:
            return None
        surplus = self.least(supports)
        if surplus > 0:
            return self._weakened(supports, surplus)
        if surplus < 0:
            return None
        was_rounded = supports.get(CUTOFF, 0) * self.value[CUTOFF] % self._cutoff_denominator
        return supports if was_rounded or [each for each in supports if self._is_strict(each)] else None

    @cython.cfunc
    def _is_strict(self, premise: cython.int) -> cython.bint:
        return premise in self.given and self.given[premise].strict

    @cython.cfunc
    def _weakened(self, supports: dict[int, int], surplus: int) -> dict[int, int]:
        """Spend the surplus on using older bounds, latest first. A conflict without a branch closes its sibling too."""
        place: cython.int
        for place in range(self.trail.size - 2, -1, -2):
            premise: cython.int = self.trail.data[place]
            older: cython.int = self.trail.data[place + 1]
            if older != NONE and premise in supports:
                loss = supports[premise] * abs(self.value[premise] - self.value[older])
                if loss < surplus:
                    surplus -= loss
                    supports[older] = supports.pop(premise)
        return supports
