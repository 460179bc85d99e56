"""Diophantine equation solving, by a change of basis that keeps the integer points (Griggio, 2012).

Think of some variables of the tableau as *given*. Each is rewritten by Euclid's algorithm on its coefficients, which
replaces an unknown by a new integer *parameter*, until one open symbol is left in it. That symbol is then *pinned*:
it is a rational combination of the given variables. The coefficients of the given variables over the pinned symbols are
their Hermite normal form. The given variables can take some values together exactly if every pinned integer comes out
whole, and the open symbols are then free. A Real unknown is solved for directly, as in Gaussian elimination.

A *symbol* is a variable of the tableau, or a parameter numbered after them.
"""

from __future__ import annotations

from heapq import heapify, heappop, heappush

from prover.terms.numbers import Number, plain, quotient
from prover.theories.integers.relaxation import Relaxation, WeightedSum

Row = dict[int, Number]

OVERHEAD = 10  # in steps, of whatever is done with one variable


def add_multiple(total: Row, factor: Number, row: WeightedSum) -> None:
    for key, coefficient in row.items():
        if updated := total.get(key, 0) + factor * coefficient:
            total[key] = updated if type(updated) is int else plain(updated)
        else:
            del total[key]


def _cost(number: Number) -> int:
    """In steps, of arithmetic with a number like this one."""
    return (1 if type(number) is int else 8) * (1 + number.numerator.bit_length() // 256)


class Lattice:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.integral = list(relaxation.integral)  # by symbol
        self.pinned: dict[int, Row] = {}  # each over the given variables
        self._replaced: dict[int, tuple[int, Row]] = {}  # the time, and a sum of symbols that were current then

    def change_basis(self, basis: list[Row]) -> None:
        """Before anything is given: have a parameter for each of these vectors, which span the same integer points."""
        for vector in basis:
            parameter = self._new_symbol(integral=True)
            for unknown, factor in vector.items():
                self._replaced.setdefault(unknown, (len(self._replaced), {}))[1][parameter] = factor

    def rewrite(self, variable: int) -> Row:
        """The variable over open and pinned symbols."""
        row: Row = dict(self.relaxation.sums[variable])
        replaced = self._replaced
        pending = [(replaced[symbol][0], symbol) for symbol in row if symbol in replaced]
        heapify(pending)
        while pending:
            symbol = heappop(pending)[1]
            if factor := row.pop(symbol, 0):
                replacement = replaced[symbol][1]
                for other in replacement:
                    if other in replaced and other not in row:
                        heappush(pending, (replaced[other][0], other))
                add_multiple(row, factor, replacement)
                self.relaxation.steps += len(replacement) * _cost(factor)
        self.relaxation.steps += len(row) + OVERHEAD
        return row

    def give(self, variable: int) -> int | None:
        """The integer symbol that this variable pins, if it pins one."""
        row = self.rewrite(variable)
        unpinned = [symbol for symbol in row if symbol not in self.pinned]
        if not unpinned:
            return None
        if real := [symbol for symbol in unpinned if not self.integral[symbol]]:
            self._solve_for_real(variable, row, real[-1])
            return None
        while True:
            symbol = min(unpinned, key=lambda each: (abs(row[each]), -each))
            parameter = self._reduce(row, symbol)
            unpinned = [symbol for symbol in row if symbol not in self.pinned]
            if len(unpinned) == 1:
                break
        leading = row.pop(parameter)
        origin: Row = {variable: quotient(1, leading)}
        for symbol, coefficient in row.items():
            add_multiple(origin, quotient(-coefficient, leading), self.pinned[symbol])
        self.relaxation.steps += len(origin) * len(row)
        self.pinned[parameter] = origin
        return parameter

    def _reduce(self, row: Row, symbol: int) -> int:
        """Let a parameter absorb the nearest multiples of this symbol's coefficient in the others, and return it."""
        leading = row.pop(symbol)
        replacement: Row = {}
        for other, coefficient in list(row.items()):
            if self.integral[other] and (times := (2 * coefficient + leading) // (2 * leading)):
                replacement[other] = -times
                add_multiple(row, -times, {other: leading})
        self.relaxation.steps += (len(row) + len(replacement)) * _cost(leading)
        parameter = symbol
        if replacement:
            parameter = self._new_symbol(integral=True)
            self._replaced[symbol] = len(self._replaced), replacement | {parameter: 1}
        row[parameter] = leading
        return parameter

    def _solve_for_real(self, variable: int, row: Row, real: int) -> None:
        leading = row.pop(real)
        given = self._new_symbol(integral=False)
        self.pinned[given] = {variable: 1}
        replacement = {symbol: quotient(-coefficient, leading) for symbol, coefficient in row.items()}
        self._replaced[real] = len(self._replaced), replacement | {given: quotient(1, leading)}

    def _new_symbol(self, integral: bool) -> int:
        self.integral.append(integral)
        return len(self.integral) - 1

    def value(self, pinned: int) -> Number:
        """At the assignment of the simplex."""
        return sum(factor * self.relaxation.value(variable) for variable, factor in self.pinned[pinned].items())

    def separate(self, variable: int) -> tuple[Row, Row]:
        """A variable as the sum of two parts: one over open symbols, and one over given variables."""
        unpinned: Row = {}
        given: Row = {}
        for symbol, coefficient in self.rewrite(variable).items():
            if symbol in self.pinned:
                add_multiple(given, coefficient, self.pinned[symbol])
                self.relaxation.steps += len(self.pinned[symbol]) * _cost(coefficient)
            else:
                unpinned[symbol] = coefficient
        return unpinned, given
