"""The general simplex (Dutertre and de Moura, 2006), with Bland's rule as the default choice of pivot."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from prover.analysis.rows import Row, add_rows
from prover.terms.numbers import Number, quotient
from prover.terms.symbols import REAL
from prover.terms.table import Term
from prover.textbook.facts import Fact, Start, Value, limit_of, refute_constants, small_delta, support_of, unknowns_of
from prover.textbook.steps import Choice, Event, Fresh, Steps, Values, Verdict

Sum = dict[Term, Number]
LOWER, UPPER = -1, 1


class Bound(NamedTuple):
    value: Value
    fact: Fact


@dataclass(frozen=True)
class Tableau:
    """`values` has the variables in the order of Bland's rule: the problem's own, and then the slacks."""

    values: dict[Term, Value]
    slacks: dict[Term, Sum] = field(default_factory=dict)  # over the problem's variables
    rows: dict[Term, Sum] = field(default_factory=dict)  # each basic variable, over the non-basic ones
    bounds: dict[tuple[Term, int], Bound] = field(default_factory=dict)  # by variable and side

    def excess(self, variable: Term) -> int:
        """The side of the bound that the variable violates, or 0."""
        return next((side for side in (LOWER, UPPER) if self._room(variable, side) < (0, 0)), 0)

    def can_move(self, variable: Term, side: int) -> bool:
        return self._room(variable, side) > (0, 0)

    def _room(self, variable: Term, side: int) -> Value:
        bound = self.bounds.get((variable, side))
        return bound.value.plus(self.values[variable], -1).times(side) if bound else Value(1)

    def repair_side(self, basic: Term, other: Term) -> int:
        """The side towards which a variable of the row has to move, to bring the basic one back to its bound."""
        return -self.excess(basic) if self.rows[basic][other] > 0 else self.excess(basic)

    def moved(self, variable: Term, step: Value) -> Tableau:
        """With a step added to a non-basic variable. The basic ones follow."""
        factors = {variable: 1} | {basic: row.get(variable, 0) for basic, row in self.rows.items()}
        return replace(self, values={each: old.plus(step, factors.get(each, 0)) for each, old in self.values.items()})

    def pivoted(self, leaving: Term, entering: Term) -> Tableau:
        row = self.rows[leaving]
        solved = {each: quotient(-factor, row[entering]) for each, factor in row.items() if each is not entering}
        solved[leaving] = quotient(1, row[entering])
        rows = {basic: substitute(old, {entering: solved}) for basic, old in self.rows.items() if basic is not leaving}
        return replace(self, rows=rows | {entering: solved})

    def with_fact(self, fact: Fact, fresh: Fresh) -> Tableau:
        """With the fact as a bound on a variable, or on a slack for its sum. A weaker bound changes nothing."""
        sums = {each: self.slacks.get(each, {each: 1}) for each in self.values}
        tableau, row = self, fact.row
        for sign in (1, -1):
            if variable := next((each for each in sums if sums[each] == row.times(sign).coefficients), None):
                break
        else:
            sign = -1 if fact.turned else 1
            written = row.times(sign).coefficients
            variable = fresh.variable("s", REAL, frozenset(written.items()))
            tableau = self._with_slack(variable, written)
        bounds = dict(tableau.bounds)
        for side in (LOWER, UPPER) if row.relation == "=" else (sign,):
            value, old = limit_of(row).times(sign), bounds.get((variable, side))
            if old is None or value.times(side) < old.value.times(side):
                bounds[variable, side] = Bound(value, fact)
        return replace(tableau, bounds=bounds)

    def _with_slack(self, slack: Term, written: Sum) -> Tableau:
        value = Value(0)
        for each, factor in written.items():
            value = value.plus(self.values[each], factor)
        rows = self.rows | {slack: substitute(written, self.rows)}
        return Tableau(self.values | {slack: value}, self.slacks | {slack: written}, rows, self.bounds)

    def delta(self) -> Number:
        """A δ at which all bounds hold, if they do with the infinitesimal."""
        pairs = self.bounds.items()
        return small_delta((self.values[each].times(side), bound.value.times(side)) for (each, side), bound in pairs)

    def solution(self) -> Values:
        delta = self.delta()
        return {each: value.at(delta) for each, value in self.values.items() if each not in self.slacks}


@dataclass
class SetUp(Event):
    facts: list[Fact]
    tableau: Tableau


@dataclass
class Move(Event):
    """A non-basic variable is set to the bound that it violated."""

    variable: Term
    before: Tableau
    after: Tableau


@dataclass
class ChoosePivot(Choice):
    """An option is a leaving and an entering variable."""

    tableau: Tableau


@dataclass
class Pivot(Event):
    """`theta` is added to the entering variable."""

    leaving: Term
    entering: Term
    theta: Value
    before: Tableau
    after: Tableau


@dataclass
class Feasible(Event):
    tableau: Tableau


@dataclass
class Infeasible(Event):
    """The variable's bounds cross; or else it is basic, and the bounds of its row keep it from its own."""

    variable: Term
    crossed: bool
    facts: list[Fact]
    tableau: Tableau


def substitute(coefficients: Sum, sums: dict[Term, Sum]) -> Sum:
    parts = [(Row(sums.get(each, {each: 1}), "=", 0), factor) for each, factor in coefficients.items()]
    return add_rows(parts).coefficients


def simplex(facts: list[Fact], fresh: Fresh) -> Steps[Verdict]:
    yield Start("Simplex", facts, by_rows=False)
    if verdict := (yield from refute_constants(facts)):
        return verdict
    end = yield from repair((yield from set_up(facts, fresh)))
    if isinstance(end, Infeasible):
        return Verdict("unsat", core=support_of(end.facts))
    return Verdict("sat", end.tableau.solution())


def set_up(facts: list[Fact], fresh: Fresh) -> Steps[Tableau]:
    tableau = Tableau(dict.fromkeys(unknowns_of(facts), Value(0)))
    for fact in facts:
        if fact.row.coefficients:
            tableau = tableau.with_fact(fact, fresh)
    yield SetUp(facts, tableau)
    return tableau


def repair(tableau: Tableau) -> Steps[Feasible | Infeasible]:
    """Move and pivot until every bound holds, or none can be repaired."""
    end: Feasible | Infeasible | None = _crossed(tableau)
    for variable in tableau.values:
        if end is None and variable not in tableau.rows and (side := tableau.excess(variable)):
            step = tableau.bounds[variable, side].value.plus(tableau.values[variable], -1)
            before, tableau = tableau, tableau.moved(variable, step)
            yield Move(variable, before, tableau)
    while end is None:
        violated = [each for each in tableau.values if tableau.excess(each)]
        if not violated:
            end = Feasible(tableau)
        elif not _partners(tableau, violated[0]):
            end = _stuck(tableau, violated[0])
        else:
            options = [(basic, other) for basic in violated for other in _partners(tableau, basic)]
            leaving, entering = yield ChoosePivot(options, options[0], tableau)
            gap = tableau.bounds[leaving, tableau.excess(leaving)].value.plus(tableau.values[leaving], -1)
            theta = gap.times(quotient(1, tableau.rows[leaving][entering]))
            before, tableau = tableau, tableau.moved(entering, theta).pivoted(leaving, entering)
            yield Pivot(leaving, entering, theta, before, tableau)
    yield end
    return end


def _partners(tableau: Tableau, basic: Term) -> list[Term]:
    row = tableau.rows[basic]
    return [each for each in tableau.values if each in row and tableau.can_move(each, tableau.repair_side(basic, each))]


def _crossed(tableau: Tableau) -> Infeasible | None:
    for variable in tableau.values:
        lower, upper = tableau.bounds.get((variable, LOWER)), tableau.bounds.get((variable, UPPER))
        if lower and upper and lower.value > upper.value:
            return Infeasible(variable, True, [lower.fact, upper.fact], tableau)
    return None


def _stuck(tableau: Tableau, basic: Term) -> Infeasible:
    sides = [
        (basic, tableau.excess(basic)),
        *((each, tableau.repair_side(basic, each)) for each in tableau.rows[basic]),
    ]
    return Infeasible(basic, False, [tableau.bounds[each].fact for each in sides], tableau)
