"""A conjunction of the search's bounds as a mixed-integer program.

Its variables are numbered: first the columns, which are the unknowns, then the objective, then the other sums. The
upper bound on the objective is kept apart as the *cutoff*, since it changes while all else stays.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm

from prover.terms.numbers import Number, quotient
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Bounds, Form
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

Goal = tuple[Form, int]  # a form, and the side on which its bound is a cutoff: UPPER if it is to be minimised


class StatedBound:
    """A bound on one side of a form. That of a true search literal has the literal, and its bound's scale."""

    __slots__ = ("form", "literal", "scale", "side", "strict", "value")

    def __init__(
        self, form: Form, side: int, value: Number, strict: bool, literal: int = NONE, scale: Number = 1
    ) -> None:
        self.form, self.side, self.value, self.strict, self.literal, self.scale = (
            form,
            side,
            value,
            strict,
            literal,
            scale,
        )

    def height(self) -> Number:
        """The value as an upper bound: on the form, or on its negation."""
        return self.value if self.side == UPPER else -self.value

    def is_tighter(self, other: StatedBound | None) -> bool:
        return other is None or (self.height(), other.strict) < (other.height(), self.strict)

    def admits(self, numerator: int, denominator: int) -> bool:
        room = self.value.numerator * denominator - numerator * self.value.denominator
        return (room if self.side == UPPER else -room) >= self.strict


def stated_by(atoms: Bounds, literal: int) -> StatedBound:
    bound = atoms.by_variable[literal >> 1]
    form = bound.form
    if literal == bound.literal:
        return StatedBound(form, UPPER, bound.value, bound.strict, literal, bound.scale)
    return StatedBound(
        form, LOWER, bound.value + form.integral, not (bound.strict or form.integral), literal, bound.scale
    )


def tightest_bounds(bounds: Iterable[StatedBound]) -> dict[Goal, StatedBound]:
    """By form and side."""
    tightest: dict[Goal, StatedBound] = {}
    for bound in bounds:
        if bound.is_tighter(tightest.get((bound.form, bound.side))):
            tightest[bound.form, bound.side] = bound
    return tightest


def goal_of(bounds: Bounds, objective: dict[Term, Number]) -> Goal | None:
    """For an objective that is to be minimised. None if it is constant."""
    if not objective:
        return None
    form, factor = bounds.normalise(objective)
    return form, UPPER if factor > 0 else LOWER


class Program:
    """`sums[0]` is the objective, to be minimised. `bounds` are those of the others, by `2 * variable + side`."""

    def __init__(self, bounds: dict[Goal, StatedBound], goal: Goal | None) -> None:
        forms = sorted({form for form, side in bounds if (form, side) != goal}, key=lambda form: form.number)
        summed = [*forms, goal[0]] if goal else forms
        self.unknowns: list[Term] = sorted({unknown for form in summed for unknown in form.unknowns}, key=hash)
        self.width = len(self.unknowns)
        self.integers = [column for column, unknown in enumerate(self.unknowns) if unknown.sort is INT]
        columns = {unknown: column for column, unknown in enumerate(self.unknowns)}

        def as_sum(form: Form, sign: int) -> dict[int, int]:
            return {columns[each]: sign * factor for each, factor in zip(form.unknowns, form.coefficients, strict=True)}

        self.sums = [as_sum(goal[0], 1 if goal[1] == UPPER else -1) if goal else {}]
        self.bounds: dict[int, StatedBound] = {}
        for form in forms:
            variable = columns[form.unknowns[0]]
            if len(form.unknowns) > 1:
                variable = self.width + len(self.sums)
                self.sums.append(as_sum(form, 1))
            for side in (UPPER, LOWER):
                if (form, side) in bounds and (form, side) != goal:
                    self.bounds[2 * variable + side] = bounds[form, side]
        self.unit = lcm(*{bound.value.denominator for bound in self.bounds.values()})

    def units(self, side: int) -> int | None:
        """The bound on a side of a variable, if it has one."""
        bound = self.bounds.get(side)
        return None if bound is None else bound.value.numerator * (self.unit // bound.value.denominator)

    def admits(self, values: list[int], denominator: int, cutoff: StatedBound | None) -> bool:
        """Whether the columns meet all bounds, strict ones too, with these values."""
        totals = [sum([factor * values[column] for column, factor in total.items()]) for total in self.sums]
        if cutoff and not cutoff.admits(totals[0] if cutoff.side == UPPER else -totals[0], denominator):
            return False
        values = values[: self.width] + totals
        return all(bound.admits(values[side >> 1], denominator) for side, bound in self.bounds.items())

    def point(self, values: list[int], denominator: int) -> dict[Term, Number]:
        return {unknown: quotient(value, denominator) for unknown, value in zip(self.unknowns, values, strict=False)}
