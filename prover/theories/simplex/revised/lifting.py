"""Exact solutions of a basis's equations from its floating-point factors (Wan, 2006).

Each round solves for the exact residual in floating point, which adds some 30 bits to a binary expansion of the
solution. Now and then continued fractions guess the rational numbers that the expansion stands for, and the guess is
put into the equations. A basis that floating point cannot handle goes to exact elimination.
"""

from __future__ import annotations

from math import frexp, gcd, ldexp

import cython

from prover.budget import Budget
from prover.native.vectors import DoubleVector
from prover.theories.simplex import equations
from prover.theories.simplex.big_int_vector import HUGE, rough_quotient
from prover.theories.simplex.revised.factors import Factors

Equations = list[list[tuple[int, int]]]  # each has the places of its unknowns, with their coefficients

MANTISSA_BITS = 50
LEAST_GAIN = 3  # bits in a round
FIRST_GUESS = 60  # bits
TAIL_BITS = 1000
SURE_BITS = 1000  # beyond twice the determinant's, by which a guess should long have been right
MIXTURE_WEIGHTS = 7
DOUBT_BITS = 12  # by which a guess must fit better than any fraction of its size would


class _Expansion:
    """Binary expansions. New digits gather in a short tail, since appending to a long number copies it."""

    def __init__(self, size: int) -> None:
        self._head, self._tail, self._tail_bits = [0] * size, [0] * size, 0

    def extend(self, digits: list[int], bits: int) -> None:
        self._tail = [(known << bits) + digit for known, digit in zip(self._tail, digits, strict=True)]
        self._tail_bits += bits
        if self._tail_bits > TAIL_BITS:
            self.whole()

    def whole(self) -> list[int]:
        self._head = [(head << self._tail_bits) + tail for head, tail in zip(self._head, self._tail, strict=True)]
        self._tail, self._tail_bits = [0] * len(self._head), 0
        return self._head


@cython.final
@cython.cclass
class NumericLifting:
    """The system is the basis or its transpose. `inward` scales a right-hand side, and `outward` a solution."""

    _equations: Equations
    _factors: Factors
    _transposed: cython.bint
    _inward: DoubleVector
    _outward: DoubleVector
    _vector: DoubleVector

    def __init__(
        self, system: Equations, factors: Factors, transposed: bool, inward: list[float], outward: list[float]
    ) -> None:
        self._equations, self._factors, self._transposed = system, factors, transposed
        self._inward, self._outward, self._vector = DoubleVector(inward), DoubleVector(outward), DoubleVector(inward)

    def solve(self, totals: list[int], budget: Budget) -> tuple[list[int], int] | None:
        """Numerators and their positive denominator, or None if the equations have no solution."""
        residual, expansion = totals, _Expansion(len(totals))
        bits, next_guess, accuracy = 0, FIRST_GUESS, -10_000
        room = MANTISSA_BITS + max(0, 1 - frexp(min(self._outward.items(), default=1))[1])
        while any(residual):
            budget.check()
            size = self._approximate(residual)
            if not 0 < size < HUGE or bits - frexp(size)[1] < accuracy + LEAST_GAIN:
                return eliminate(self._equations, totals, budget)
            accuracy = bits - frexp(size)[1]
            shift = max(0, room - frexp(size)[1])
            digits = self._digits(shift)
            if bits >= next_guess:
                next_guess = bits + bits // 2
                guess = _fractions(expansion.whole(), bits, (2 * max(map(abs, digits)) >> shift) + 2)
                if guess is not None and not any(self._residual(totals, guess[1], guess[0])):
                    return guess
                if bits > SURE_BITS and bits > 2 * (self._determinant_bits() + SURE_BITS):
                    return eliminate(self._equations, totals, budget)
            residual = self._residual(residual, 1 << shift, digits)
            expansion.extend(digits, shift)
            bits += shift
        common = gcd(1 << bits, *expansion.whole())
        return [each // common for each in expansion.whole()], (1 << bits) // common

    def _determinant_bits(self) -> int:
        """At least as many as the determinant has, by Hadamard's inequality."""
        return sum([sum([abs(factor) for _, factor in equation]).bit_length() for equation in self._equations])

    @cython.cfunc
    def _approximate(self, totals: list[int]) -> cython.double:
        """Solve in floating point, and return the size of the scaled solution, or HUGE if that fails."""
        vector: DoubleVector = self._vector
        place: cython.int
        largest: cython.double = 0
        for place in range(vector.size):
            vector.data[place] = rough_quotient(totals[place], 1)
            if abs(vector.data[place]) >= HUGE:
                return HUGE
            vector.data[place] *= self._inward.data[place]
            largest = max(largest, abs(vector.data[place]))
        for place in range(vector.size):  # the factors take small numbers for 0
            vector.data[place] = vector.data[place] / largest * 2.0**40
        if self._transposed:
            self._factors.solve_transposed(vector.data)
        else:
            self._factors.solve(vector.data)
        size: cython.double = 0
        for place in range(vector.size):
            vector.data[place] *= largest / 2.0**40
            size = max(size, abs(vector.data[place])) if abs(vector.data[place]) < HUGE else HUGE
        return size

    @cython.cfunc
    def _digits(self, shift: cython.int) -> list[int]:
        factor: cython.double = ldexp(1, min(shift, 1000))
        place: cython.int
        return [
            round(self._vector.data[place] * factor * self._outward.data[place]) for place in range(self._vector.size)
        ]

    @cython.cfunc
    def _residual(self, totals: list[int], factor: int, values: list[int]) -> list[int]:
        place: cython.Py_ssize_t
        row: cython.Py_ssize_t
        equation: list[tuple[int, int]]
        residual = []
        for row in range(len(totals)):
            total = totals[row] * factor
            equation = self._equations[row]
            for place, coefficient in equation:
                if values[place]:
                    total -= coefficient * values[place]
            residual.append(total)
        return residual


def _fractions(expansion: list[int], bits: int, error: int) -> tuple[list[int], int] | None:
    """Fractions with one denominator that are each within the error of their expansion, if there are simple ones."""
    # An uneven sum of them all is likely to need nearly the whole denominator, so the others take no more search.
    mixture = sum([(1 + place % MIXTURE_WEIGHTS) * digits for place, digits in enumerate(expansion)])
    denominator = _widening(mixture, bits, error * MIXTURE_WEIGHTS * len(expansion), 1)
    numerators: list[int] = []
    for digits in expansion:
        scaled = digits * denominator
        widening = denominator and _widening(scaled, bits, error, denominator)
        if not widening:
            return None
        if widening != 1:
            numerators = [each * widening for each in numerators]
            denominator *= widening
        numerators.append(((scaled * widening >> (bits - 1)) + 1) >> 1)
    return numerators, denominator


def _widening(scaled: int, bits: int, error: int, denominator: int) -> int:
    """The least factor that makes a multiple of an expansion about whole, by its continued fraction. 0 for none."""
    before, earlier, widening = 1 << bits, 0, 1
    rest, tolerance = scaled & (before - 1), (error * denominator).bit_length()
    most = (bits - DOUBT_BITS - error.bit_length()) // 2 - denominator.bit_length()
    while rest.bit_length() > tolerance + widening.bit_length():
        times, following = divmod(before, rest)
        before, rest, earlier, widening = rest, following, widening, earlier + times * widening
        if widening != 1 and widening.bit_length() > most:
            return 0
    return widening


def eliminate(system: Equations, totals: list[int], budget: Budget) -> tuple[list[int], int] | None:
    """Like `NumericLifting.solve`, with no floating point."""
    sums = [
        dict(each) | ({equations.CONSTANT: -total} if total else {}) for each, total in zip(system, totals, strict=True)
    ]
    values = equations.solve(sums, budget)
    return (
        None if values is None else ([values.get(place, 0) for place in range(len(totals))], values[equations.CONSTANT])
    )
