"""Mixed-integer rounding in floating point (Marchand and Wolsey, 2001), of any sum that is always 0.

Each variable is measured by its distance t >= 0 from its nearer bound, which gives `sum of g * t = b`. Divide by some
d, and let f be the fraction of b. Rounding each integer's g down, or up if its fraction is above f, gives an integer
sum z. Both where z <= floor(b) and where z is larger, the row implies the cut

    sum over integers of (floor(g) + max(0, fraction(g) - f) / (1 - f)) * t
        + sum over reals of min(0, g) / (1 - f) * t  <=  floor(b).

On a row of the tableau this is Gomory's mixed-integer cut. What comes out is a candidate, for cuts.py to prove.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, DoubleVector, IntVector
from prover.theories.programming.node_program import WHOLE, NodeProgram
from prover.theories.simplex.revised.basis import INFINITY
from prover.theories.simplex.revised.sparse import Sparse
from prover.theories.simplex.variable_bounds import LOWER, UPPER

NOISE = 1e-11
LEAST_FRACTION = 0.001
LEAST_EFFICACY = 1e-4
MOST_DIVISORS = 8
LARGEST_QUOTIENT = 1e7
LARGEST_WHOLE_ROW = 1000  # a slack counts as an integer if no coefficient of its sum is larger


@cython.final
@cython.cclass
class Accumulator:
    """A sparse vector that is being added up."""

    values: DoubleVector
    support: IntVector  # includes all that are not 0
    _listed: ByteVector

    def __init__(self, size: int) -> None:
        self.values, self.support, self._listed = DoubleVector([0] * size), IntVector(), ByteVector(bytes(size))

    @cython.cfunc
    def add(self, index: cython.int, value: cython.double) -> None:
        if not self._listed.data[index]:
            self._listed.data[index] = True
            self.support.push(index)
        total: cython.double = self.values.data[index] + value
        self.values.data[index] = total if abs(total) > NOISE * abs(value) else 0

    @cython.cfunc
    def add_row(self, rows: Sparse, row: cython.int, factor: cython.double) -> None:
        entry: cython.int
        for entry in range(rows.start.data[row], rows.start.data[row + 1]):
            self.add(rows.index.data[entry], factor * rows.value.data[entry])

    @cython.cfunc
    def clear(self) -> None:
        while self.support.size:
            index: cython.int = self.support.pop()
            self.values.data[index] = 0
            self._listed.data[index] = False


@cython.final
@cython.cclass
class Candidate:
    """A cut over the columns, of length 1. Its variables are numbered as in the node's program.

    On each side of the split, the cut's sum is a multiple of the split's, plus multiples of slacks, plus a rest on the
    columns. `cases` has the first multiple, and the others by slack.
    """

    total: dict[int, float]
    efficacy: cython.double  # the distance by which it cuts the point off
    split: dict[int, int]
    threshold: int
    cases: list[tuple[float, dict[int, float]]]


@cython.final
@cython.cclass
@cython.infer_types(True)
class Rounding:
    """Holds the solved relaxation in true numbers."""

    width: cython.int
    rows: Sparse  # each adds up to 0, with -1 for its slack
    lower: DoubleVector
    upper: DoubleVector
    value: DoubleVector
    integral: ByteVector
    work: cython.longlong
    _variables: IntVector  # of the sum at hand, the integers first
    _integers: cython.int
    _factor: DoubleVector  # beside the variables: g, which is also signed by the bound
    _distance: DoubleVector  # t at the point
    _sign: IntVector  # 1 from the lower bound, -1 from the upper one
    _constant: cython.double  # b
    _real_activity: cython.double  # of the reals that stay in the cut
    _real_norm: cython.double
    _cut: Accumulator

    def __init__(self, node: NodeProgram) -> None:
        floating, domain = node.floating, node.domain
        scale, scaled = floating.matrix.scale.data, floating.matrix.rows
        self.width, self.work = domain.width, 0
        self.rows, self.lower, self.upper = Sparse(), DoubleVector(), DoubleVector()
        self.value, self.integral = DoubleVector(), ByteVector()
        for variable in range(floating.matrix.size):
            own = variable if variable < self.width else node.slacks.data[variable - self.width]
            self.lower.push(domain.bound(own, LOWER))
            self.upper.push(domain.bound(own, UPPER))
            self.value.push(floating.value_of(variable))
            self.integral.push(domain.integral.data[own])
        for row in range(node.slacks.size):
            for entry in range(scaled.start.data[row], scaled.start.data[row + 1]):
                factor = -scaled.value.data[entry] * scale[self.width + row] / scale[scaled.index.data[entry]]
                self.rows.add(scaled.index.data[entry], factor)
                if abs(factor) > LARGEST_WHOLE_ROW:
                    self.integral.data[self.width + row] = False
            self.rows.close()
        self._variables, self._sign = IntVector(), IntVector()
        self._factor, self._distance, self._cut = DoubleVector(), DoubleVector(), Accumulator(floating.matrix.size)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def room(self, variable: cython.int) -> cython.double:
        """The distance to its nearer bound."""
        return min(
            self.value.data[variable] - self.lower.data[variable], self.upper.data[variable] - self.value.data[variable]
        )

    @cython.cfunc
    def cut(self, total: Accumulator, sign: cython.int, whole_slacks: cython.bint) -> Candidate | None:
        """The best cut from this multiple of a sum, if the point violates it."""
        if not self._measure(total, sign, whole_slacks):
            return None
        divisor = self._best_divisor()
        if divisor == 0:
            return None
        best = self._efficacy(divisor)
        for place in range(self._integers):
            if self._distance.data[place] > WHOLE and self._span(place) < LARGEST_QUOTIENT:
                self._complement(place)
                efficacy = self._efficacy(divisor)
                if efficacy > best:
                    best = efficacy
                else:
                    self._complement(place)
        return self._candidate(divisor) if best > 0 else None

    @cython.cfunc
    def _measure(self, total: Accumulator, sign: cython.int, whole_slacks: cython.bint) -> cython.bint:
        """Measure each variable from its nearer bound. False if one has none."""
        self._variables.size = self._factor.size = self._distance.size = self._sign.size = 0
        self._constant = self._real_activity = self._real_norm = 0
        self.work += 20 * total.support.size
        for integers in range(1, -1, -1):
            for place in range(total.support.size):
                variable = total.support.data[place]
                factor = sign * total.values.data[variable]
                is_integer = self.integral.data[variable] and (variable < self.width or whole_slacks)
                if factor == 0 or is_integer != integers:
                    continue
                lower, value, upper = self.lower.data[variable], self.value.data[variable], self.upper.data[variable]
                if lower == -INFINITY and upper == INFINITY:
                    return False
                way = (1 if factor > 0 else -1) if lower == upper else 1 if value - lower <= upper - value else -1
                self._variables.push(variable)
                self._sign.push(way)
                self._factor.push(way * factor)
                self._distance.push(value - lower if way > 0 else upper - value)
                self._constant -= factor * (lower if way > 0 else upper)
                if not integers and way * factor < 0:
                    self._real_activity += way * factor * self._distance.data[self._distance.size - 1]
                    self._real_norm += factor * factor
            if integers:
                self._integers = self._variables.size
        return True

    @cython.cfunc
    def _span(self, place: cython.int) -> cython.double:
        return self.upper.data[self._variables.data[place]] - self.lower.data[self._variables.data[place]]

    @cython.cfunc
    def _complement(self, place: cython.int) -> None:
        """Measure a variable from its other bound."""
        self._constant -= self._factor.data[place] * self._span(place)
        self._factor.data[place] = -self._factor.data[place]
        self._distance.data[place] = self._span(place) - self._distance.data[place]
        self._sign.data[place] = -self._sign.data[place]

    @cython.cfunc
    def _best_divisor(self) -> cython.double:
        """Among the coefficients of integers that are off their bounds, and some fractions of the best. 0 for none."""
        tried: list[float] = []
        best: cython.double = 0
        highest: cython.double = -INFINITY
        for place in range(self._integers):
            divisor = abs(self._factor.data[place])
            if self._distance.data[place] > WHOLE and divisor not in tried and len(tried) < MOST_DIVISORS:
                tried.append(divisor)
                efficacy = self._efficacy(divisor)
                if efficacy > highest:
                    best, highest = divisor, efficacy
        divisor = best
        for _ in range(3 if best else 0):
            divisor /= 2
            efficacy = self._efficacy(divisor)
            if efficacy > highest:
                best, highest = divisor, efficacy
        return best

    @cython.cfunc
    def _efficacy(self, divisor: cython.double) -> cython.double:
        """By how far the cut is violated, in the space of the distances."""
        constant = self._constant / divisor
        fraction = constant - _floor(constant)
        if not LEAST_FRACTION < fraction < 1 - LEAST_FRACTION or abs(constant) > LARGEST_QUOTIENT:
            return -INFINITY
        stretch = 1 / (divisor * (1 - fraction))
        violation = self._real_activity * stretch - _floor(constant)
        norm = self._real_norm * stretch * stretch
        for place in range(self._integers):
            coefficient = _rounded(self._factor.data[place] / divisor, fraction)
            violation += coefficient * self._distance.data[place]
            norm += coefficient * coefficient
        self.work += 5 * self._integers
        return violation * abs(violation) / norm if norm > 0 else -INFINITY

    @cython.cfunc
    def _candidate(self, divisor: cython.double) -> Candidate | None:
        constant = self._constant / divisor
        fraction = constant - _floor(constant)
        cut, split, below, above = self._cut, {}, {}, {}
        cut.clear()
        threshold = int(_floor(constant))
        violation = -_floor(constant)
        for place in range(self._variables.size):
            variable, way = self._variables.data[place], self._sign.data[place]
            factor = self._factor.data[place] / divisor
            coefficient = min(factor, 0.0) / (1 - fraction)
            whole: cython.double = 0
            if place < self._integers:
                if abs(factor) > LARGEST_QUOTIENT:
                    return None
                coefficient = _rounded(factor, fraction)
                whole = _floor(factor) + (factor - _floor(factor) > fraction)
            if whole:
                split[variable] = way * int(whole)
                threshold += split[variable] * round(
                    self.lower.data[variable] if way > 0 else self.upper.data[variable]
                )
            violation += coefficient * self._distance.data[place]
            cut.add(variable, way * coefficient)
            if variable >= self.width:
                below[variable] = way * (coefficient - whole)
                above[variable] = way * (coefficient - (factor - fraction * whole) / (1 - fraction))
                if coefficient:
                    cut.add_row(self.rows, variable - self.width, way * coefficient)
                    self.work += 4 * self.rows.length(variable - self.width)
        norm: cython.double = 0
        for place in range(cut.support.size):
            norm += cut.values.data[cut.support.data[place]] * cut.values.data[cut.support.data[place]]
        norm = norm**0.5
        if not violation > LEAST_EFFICACY * norm > 0:
            return None
        found: Candidate = Candidate()
        found.total = {each: cut.values.data[each] / norm for each in cut.support.items() if cut.values.data[each]}
        found.efficacy, found.split, found.threshold = violation / norm, split, threshold
        found.cases = [
            (multiple / norm, {slack: rest / norm for slack, rest in slacks.items()})
            for multiple, slacks in ((1, below), (-fraction / (1 - fraction), above))
        ]
        self.work += 100 * cut.support.size
        return found


@cython.cfunc
@cython.inline
def _floor(value: cython.double) -> cython.double:
    """A value a hair below an integer counts as that integer."""
    return (value + 1e-10) // 1


@cython.cfunc
@cython.inline
def _rounded(factor: cython.double, fraction: cython.double) -> cython.double:
    return _floor(factor) + max(0.0, factor - _floor(factor) - fraction) / (1 - fraction)
