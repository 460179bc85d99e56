"""Before an arithmetic procedure: rows over the integers are rounded, bounds tightened, and implied rows dropped."""

from __future__ import annotations

from dataclasses import dataclass

from prover.terms.numbers import Number, magnitude, quotient
from prover.terms.table import Term
from prover.textbook.elimination import Drop, drop_redundant
from prover.textbook.facts import Fact, Start, combine, normalise, unknowns_of
from prover.textbook.steps import Event, Steps, Verdict

MOST_PASSES = 3  # two rows can tighten each other's bounds for ever

Bounds = dict[tuple[Term, bool], Fact]  # by variable, and whether it is the upper one


@dataclass
class Tighten(Event):
    """The new bound is the sum of a row and of bounds on its other variables."""

    old: Fact
    new: Fact


def preprocess(facts: list[Fact]) -> Steps[list[Fact] | Verdict]:
    yield Start("Preprocessing", facts)
    for _ in range(MOST_PASSES):
        before, rest = facts, (yield from normalise(facts))
        if isinstance(rest, Verdict):
            return rest
        facts = yield from drop_redundant(rest)
        for fact in [fact for fact in facts if len(fact.row.coefficients) > 1 and fact.row.relation != "="]:
            facts = yield from _use_row(fact, facts)
        if facts == before:
            break
    return facts


def _use_row(fact: Fact, facts: list[Fact]) -> Steps[list[Fact]]:
    row, bounds = fact.row, _bounds(facts)
    worst = [bound for each, factor in row.coefficients.items() if (bound := bounds.get((each, factor > 0)))]
    is_bounded = len(worst) == len(row.coefficients)
    if is_bounded and combine(*(_cancelling(fact, bound) for bound in worst)).row.strength() <= row.strength():
        yield Drop([(fact, worst)])
        return [each for each in facts if each is not fact]
    for variable in unknowns_of([fact]):
        old = bounds.get((variable, row.coefficients[variable] > 0))
        others = [bounds.get((each, factor < 0)) for each, factor in row.coefficients.items() if each is not variable]
        if old and all(others):
            parents = [(fact, 1), *(_cancelling(fact, bound) for bound in others if bound)]
            scale = magnitude(row.coefficients[variable])
            new = combine(*((parent, quotient(factor, scale)) for parent, factor in parents))
            if new.row.strength() < old.row.strength():
                new.turned = new.row.leads_negative()
                yield Tighten(old, new)
                facts = [new if each is old else each for each in facts]
    return facts


def _bounds(facts: list[Fact]) -> Bounds:
    single = [fact for fact in facts if len(fact.row.coefficients) == 1 and fact.row.relation != "="]
    return {(each, factor > 0): fact for fact in single for each, factor in fact.row.coefficients.items()}


def _cancelling(fact: Fact, bound: Fact) -> tuple[Fact, Number]:
    """The bound, with the multiplier that makes its coefficient as large as the row's."""
    ((variable, factor),) = bound.row.coefficients.items()
    return bound, magnitude(quotient(fact.row.coefficients[variable], factor))
