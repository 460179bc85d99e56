"""Linear constraints that remember where they come from, and numbers with an infinitesimal."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import lcm
from typing import NamedTuple

from prover.analysis.rows import Row, add_rows
from prover.terms.numbers import Number, plain, quotient
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.textbook.steps import Event, Steps, Values, Verdict


@dataclass(eq=False)
class Fact:
    """A row, and the term literals that it rests on. If it has parents, it is their sum with these multipliers."""

    row: Row
    support: frozenset[int] = frozenset()
    parents: tuple[tuple[Fact, Number], ...] = ()
    literal: int = 0  # the term literal that states it, if one does
    turned: bool = False  # people write it with `>=`


@dataclass
class Start(Event):
    """Unless it works `by_rows`, the procedure turns them into a tableau."""

    method: str
    facts: list[Fact]
    by_rows: bool = True


@dataclass
class Round(Event):
    """Rows over the integers, each with the one that replaces it. Unless `by_gcd`, that is just not strict."""

    changes: list[tuple[Fact, Fact]]
    by_gcd: bool


@dataclass
class Contradiction(Event):
    """A row with no variable is false."""

    fact: Fact


@dataclass
class Indivisible(Event):
    """The greatest common divisor of an equation's coefficients does not divide its right side."""

    equation: Fact


def combine(*parents: tuple[Fact, Number]) -> Fact:
    return Fact(add_rows((fact.row, factor) for fact, factor in parents), support_of(f for f, _ in parents), parents)


def support_of(facts: Iterable[Fact]) -> frozenset[int]:
    return frozenset(literal for fact in facts for literal in fact.support)


def unknowns_of(facts: Iterable[Fact]) -> list[Term]:
    """In the order of their first use in the problem."""
    return sorted({unknown for fact in facts for unknown in fact.row.coefficients}, key=hash)


def total(coefficients: Mapping[Term, Number], values: Values) -> Number:
    """An unknown with no value counts as 0."""
    return plain(sum(factor * values.get(unknown, 0) for unknown, factor in coefficients.items()))


def holds(row: Row, values: Values) -> bool:
    return not Row({}, row.relation, row.bound - total(row.coefficients, values)).is_false()


def round_rows(facts: list[Fact], by_gcd: bool = True) -> Steps[list[Fact]]:
    """Divide the rows over the integers by the gcd and round them; or else only make the strict ones non-strict."""
    integral = [fact for fact in facts if {unknown.sort for unknown in fact.row.coefficients} == {INT}]
    rounded = {fact: fact.row.rounded().primitive() if by_gcd else _not_strict(fact.row) for fact in integral}
    changes = {old: Fact(row, old.support, turned=old.turned) for old, row in rounded.items() if row != old.row}
    if changes:
        yield Round(list(changes.items()), by_gcd)
    return [changes.get(fact, fact) for fact in facts]


def _not_strict(row: Row) -> Row:
    """With whole numbers, `t < c` is `t <= c - 1`."""
    whole = row.times(lcm(*[each.denominator for each in (row.bound, *row.coefficients.values())]))
    return Row(whole.coefficients, "<=", whole.bound - 1) if row.relation == "<" else row


def normalise(facts: list[Fact]) -> Steps[list[Fact] | Verdict]:
    """The rows, with those over the integers divided and rounded; unless one is false by itself."""
    if verdict := (yield from refute_constants(facts)):
        return verdict
    for fact in facts:
        if fact.row.relation == "=" and fact.row.half(1).rounded() != fact.row.half(1):
            yield Indivisible(fact)
            return Verdict("unsat", core=fact.support)
    return (yield from round_rows(facts))


def refute_constants(facts: list[Fact]) -> Steps[Verdict | None]:
    for fact in facts:
        if fact.row.is_false():
            yield Contradiction(fact)
            return Verdict("unsat", core=fact.support)
    return None


class Value(NamedTuple):
    """`number + deltas * δ`, for a δ that is positive and small enough. Tuples compare just as these do."""

    number: Number
    deltas: Number = 0

    def plus(self, other: Value, factor: Number = 1) -> Value:
        return Value(plain(self.number + factor * other.number), plain(self.deltas + factor * other.deltas))

    def times(self, factor: Number) -> Value:
        return Value(0).plus(self, factor)

    def at(self, delta: Number) -> Number:
        return plain(self.number + self.deltas * delta)

    def floor(self) -> int:
        return self.number // 1 - (self.number.denominator == 1 and self.deltas < 0)


def limit_of(row: Row) -> Value:
    """The greatest value that an inequality allows its sum."""
    return Value(row.bound, -(row.relation == "<"))


def small_delta(pairs: Iterable[tuple[Value, Value]]) -> Number:
    """A δ at which the first of each pair is still at most the second."""
    gaps = [high.plus(low, -1) for low, high in pairs]
    return min([1, *(quotient(gap.number, -gap.deltas) for gap in gaps if gap.deltas < 0)])
