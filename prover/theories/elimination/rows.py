"""Linear inequalities that remember how they were derived.

Variables are numbers: the id of an unknown's term, or a negative number for one that a procedure made up. An equation
is two opposite rows, so every multiplier is positive.
"""

from __future__ import annotations

from collections.abc import Container
from heapq import heappop, heappush
from math import gcd

from prover.budget import Budget
from prover.terms.numbers import Number, quotient
from prover.terms.table import Terms
from prover.theories.arithmetic.bounds import Bounds

Coefficients = dict[int, int]
Direction = tuple[tuple[int, int], ...]
Values = dict[int, Number]  # a variable that is missing counts as 0

WORK_BETWEEN_CHECKS = 500


class Exhausted(Exception):
    """A run has used up its effort or outgrown its row limit. The message says which."""


class Inequality:
    """`sum of coefficient * variable <= value`, or `<` if strict, with coprime integer coefficients.

    It is the sum of its parents, each times its multiplier, over `divisor`.
    """

    __slots__ = ("coefficients", "direction", "divisor", "number", "parents", "strict", "value")

    def __init__(self, number: int, coefficients: Coefficients, value: Number, strict: bool) -> None:
        self.number = number  # younger rows have greater ones
        self.coefficients = coefficients
        self.direction: Direction = tuple(sorted(coefficients.items()))
        self.value = value
        self.strict = strict
        self.parents: tuple[tuple[Inequality, int], ...] = ()
        self.divisor = 1

    def opposite_direction(self) -> Direction:
        return tuple([(variable, -coefficient) for variable, coefficient in self.direction])

    def admits(self, total: Number) -> bool:
        """Whether the row holds when its left side has this value."""
        return total < self.value if self.strict else total <= self.value

    def implies(self, parallel: Inequality) -> bool:
        return self.value < parallel.value or (self.value == parallel.value and self.strict >= parallel.strict)

    def total(self, values: Values) -> Number:
        return sum([coefficient * values.get(variable, 0) for variable, coefficient in self.direction])


class Elimination:
    """One call of a procedure: it makes and numbers the rows, and pays for them."""

    def __init__(self, terms: Terms, budget: Budget, effort: int | None = None) -> None:
        self.terms = terms
        self.budget = budget
        self.effort = effort
        self.rows = 0
        self.work = 0
        self.given: dict[Inequality, int] = {}  # the search literal of each row that came from one
        self.definitions: dict[int, Coefficients] = {}  # of each made-up variable, over unknowns
        self._next_check = 0

    def spend(self, work: int) -> None:
        self.work += work
        if self.work >= self._next_check:
            self._next_check = self.work + WORK_BETWEEN_CHECKS
            self.budget.check()
        if self.effort is not None and self.work > self.effort:
            raise Exhausted("the effort is spent")

    def row(self, coefficients: Coefficients, value: Number, strict: bool = False) -> Inequality:
        self.rows += 1
        self.spend(1 + len(coefficients) // 8)
        return Inequality(self.rows, coefficients, value, strict)

    def give(self, bounds: Bounds, literal: int) -> Inequality:
        """The row that a search literal asserts."""
        bound = bounds.by_variable[literal >> 1]
        form = bound.form
        coefficients = {unknown.id: each for unknown, each in zip(form.unknowns, form.coefficients, strict=True)}
        if literal == bound.literal:
            row = self.row(coefficients, bound.value, bound.strict)
        elif form.integral:
            row = self.row(negated(coefficients), -bound.value - 1)
        else:
            row = self.row(negated(coefficients), -bound.value, not bound.strict)
        self.given[row] = literal
        return row

    def combine(self, *parents: tuple[Inequality, int]) -> Inequality:
        """The sum of rows, each with its multiplier."""
        total: Coefficients = {}
        value: Number = 0
        strict = False
        for parent, multiplier in parents:
            for variable, coefficient in parent.direction:
                total[variable] = total.get(variable, 0) + multiplier * coefficient
            value += multiplier * parent.value
            strict = strict or parent.strict
        divisor = gcd(*total.values()) or 1
        coefficients = {variable: coefficient // divisor for variable, coefficient in total.items() if coefficient}
        row = self.row(coefficients, quotient(value, divisor), strict)
        row.parents, row.divisor = parents, divisor
        return row

    def cancel(self, variable: int, first: Inequality, second: Inequality) -> Inequality:
        """The sum without the variable of two rows that bound it from opposite sides."""
        first_size, second_size = abs(first.coefficients[variable]), abs(second.coefficients[variable])
        common = gcd(first_size, second_size)
        return self.combine((first, second_size // common), (second, first_size // common))

    def expand(self, coefficients: Coefficients) -> Coefficients:
        """The same sum without made-up variables."""
        total: Coefficients = {}
        for variable, coefficient in coefficients.items():
            for unknown, share in self.definitions.get(variable, {variable: 1}).items():
                total[unknown] = total.get(unknown, 0) + coefficient * share
        return {unknown: total[unknown] for unknown in sorted(total) if total[unknown]}


def negated(coefficients: Coefficients) -> Coefficients:
    return {variable: -coefficient for variable, coefficient in coefficients.items()}


def multipliers(row: Inequality, leaves: Container[Inequality]) -> dict[Inequality, Number]:
    """A derived row as a combination of its nearest ancestors among the leaves, oldest first."""
    weights: dict[Inequality, Number] = {row: 1}
    pending = [(-row.number, row)]
    found: dict[Inequality, Number] = {}
    while pending:
        current = heappop(pending)[1]
        if current is not row and current in leaves:
            found[current] = weights[current]
            continue
        share = quotient(weights[current], current.divisor)
        for parent, multiplier in current.parents:
            if parent not in weights:
                heappush(pending, (-parent.number, parent))
            weights[parent] = weights.get(parent, 0) + share * multiplier
    return dict(reversed(found.items()))
