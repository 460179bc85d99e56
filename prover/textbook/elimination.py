"""Gauss and Fourier-Motzkin elimination, and the back-substitution that gives a solution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from prover.analysis.rows import Direction, Row
from prover.terms.numbers import Number, magnitude, plain, quotient, whole_scale
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.textbook.facts import Fact, Start, Value, combine, holds, refute_constants, total, unknowns_of
from prover.textbook.steps import Choice, Event, GiveUp, Steps, Values, Verdict

MOST_PAIRS = 400

Removed = list[tuple[Term, list[Fact]]]  # each variable that has gone, with the rows that decide its value


@dataclass
class ChooseVariable(Choice):
    """An option is a variable to eliminate. `rule` says why the others in the system are none."""

    system: list[Fact]
    rule: str


@dataclass
class Substitute(Event):
    """The equation is solved for the variable. `system` is all that is left."""

    variable: Term
    equation: Fact
    system: list[Fact]


@dataclass
class Pair(Event):
    """Each lower bound is paired with each upper bound. `kind` is empty over the reals, or names an integer shadow."""

    variable: Term
    lower: list[Fact]
    upper: list[Fact]
    derived: list[Fact]
    kept: list[Fact]
    kind: str = ""


@dataclass
class Drop(Event):
    """Rows go, each because of those beside it, or because it is true by itself."""

    reasons: list[tuple[Fact, list[Fact]]]


class Range(NamedTuple):
    """A strict end is off by δ."""

    variable: Term
    low: Value | None
    high: Value | None
    value: Number


@dataclass
class BackSubstitute(Event):
    """A variable that has no range and no value so far is free, and is taken as 0."""

    ranges: list[Range]
    known: Values


def fourier_motzkin(facts: list[Fact]) -> Steps[Verdict]:
    yield Start("Fourier-Motzkin elimination", facts)
    removed: Removed = []
    rest = yield from remove_reals(facts, removed)
    return rest if isinstance(rest, Verdict) else (yield from back_substitute(removed, {}))


def remove_reals(facts: list[Fact], removed: Removed) -> Steps[list[Fact] | Verdict]:
    """What is left when the real variables are gone, unless the run ends before that."""
    while not (verdict := (yield from refute_constants(facts))):
        facts = yield from drop_redundant(facts)
        reals = [each for each in unknowns_of(facts) if each.sort is not INT]
        if not reals:
            return facts
        equations = [fact for fact in facts if fact.row.relation == "="]
        solvable = [each for fact in equations for each in reals if each in fact.row.coefficients]
        default = solvable[0] if solvable else min(reals, key=lambda each: growth(facts, each))
        variable = yield ChooseVariable(reals, default, facts, "the real variables go before the integers")
        if variable in solvable:
            equation = next(fact for fact in equations if variable in fact.row.coefficients)
            facts = yield from substitute(facts, equation, variable, removed)
        elif verdict := (yield from refuse_growth(facts, variable)):
            break
        else:
            yield (step := pair(facts, variable))
            removed.append((variable, step.lower + step.upper))
            facts = step.kept + step.derived
    return verdict


def bounds_on(facts: list[Fact], variable: Term) -> tuple[list[Fact], list[Fact]]:
    """The lower and the upper ones."""
    factors = {fact: fact.row.coefficients.get(variable, 0) for fact in facts}
    return [fact for fact in facts if factors[fact] < 0], [fact for fact in facts if factors[fact] > 0]


def growth(facts: list[Fact], variable: Term) -> tuple[bool, int]:
    """Least for a variable that is bounded on one side only, and then for the one that leaves the fewest rows."""
    lower, upper = map(len, bounds_on(facts, variable))
    return (True, lower * upper - lower - upper) if lower and upper else (False, 0)


def refuse_growth(facts: list[Fact], variable: Term) -> Steps[Verdict | None]:
    lower, upper = map(len, bounds_on(facts, variable))
    if lower * upper <= MOST_PAIRS:
        return None
    yield GiveUp(f"the next elimination would make {lower * upper:,} rows")
    return Verdict("unknown")


def substitute(facts: list[Fact], equation: Fact, variable: Term, removed: Removed) -> Steps[list[Fact]]:
    system = []
    for fact in facts:
        if fact is not equation:
            factor = quotient(-fact.row.coefficients.get(variable, 0), equation.row.coefficients[variable])
            system.append(combine((fact, 1), (equation, factor)) if factor else fact)
    removed.append((variable, [equation]))
    yield Substitute(variable, equation, system)
    return system


def pair(facts: list[Fact], variable: Term, kind: str = "") -> Pair:
    """Over the reals the multipliers are in lowest terms. For `beta <= bz` and `cz <= gamma` a shadow takes c and b."""
    lower, upper = bounds_on(facts, variable)
    derived = []
    for below in lower:
        for above in upper:
            b, c = -below.row.coefficients[variable], above.row.coefficients[variable]
            scale = 1 if kind else whole_scale([b, c])
            derived.append(fact := combine((below, plain(c * scale)), (above, plain(b * scale))))
            if kind == "dark":
                fact.row = Row(fact.row.coefficients, "<=", fact.row.bound - (b - 1) * (c - 1))
    return Pair(
        variable, lower, upper, derived, [fact for fact in facts if variable not in fact.row.coefficients], kind
    )


def drop_redundant(facts: list[Fact]) -> Steps[list[Fact]]:
    """Without the rows that have no variable, and the inequalities of which another is a stronger multiple."""
    strongest: dict[Direction, Fact] = {}
    inequalities = [fact for fact in facts if fact.row.relation != "=" and fact.row.coefficients]
    for fact in sorted(inequalities, key=lambda fact: fact.row.strength()):
        strongest.setdefault(fact.row.direction(), fact)
    reasons: dict[Fact, list[Fact]] = {fact: [] for fact in facts if not fact.row.coefficients}
    reasons |= {fact: [best] for fact in inequalities if (best := strongest[fact.row.direction()]) is not fact}
    if reasons:
        yield Drop(list(reasons.items()))
    return [fact for fact in facts if fact not in reasons]


def back_substitute(removed: Removed, known: Values) -> Steps[Verdict]:
    values, ranges = dict(known), []
    for variable, facts in reversed(removed):
        for free in unknowns_of(facts):
            if free is not variable and free not in values:
                values[free] = 0
                ranges.append(Range(free, None, None, 0))
        ranges.append(_range(variable, [fact.row for fact in facts], values))
        values[variable] = ranges[-1].value
    yield BackSubstitute(ranges, known)
    return Verdict("sat", values)


def _range(variable: Term, rows: list[Row], values: Values) -> Range:
    """The value is the integer nearest to 0 if there is one, and otherwise the middle."""
    lows, highs = list[Value](), list[Value]()
    for row in (each.half(sign) for each in rows for sign in (1, -1)):
        factor = row.coefficients[variable]
        end = quotient(row.bound - total(row.coefficients, values), factor)
        (highs if factor > 0 else lows).append(Value(end, (row.relation == "<") * (-1 if factor > 0 else 1)))
    low, high = max(lows, default=None), min(highs, default=None)
    candidates: list[Number] = [0, *([-low.times(-1).floor()] if low else []), *([high.floor()] if high else [])]
    candidates.sort(key=magnitude)
    candidates += [quotient(low.number + high.number, 2)] if low and high else []
    value = next(each for each in candidates if all(holds(row, values | {variable: each}) for row in rows))
    return Range(variable, low, high, value)
