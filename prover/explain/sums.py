"""Arithmetic lines as one sum each, over the comparisons as the user wrote them.

Where a premise was itself found by a sum, that sum takes its place, with the multipliers carried through. Every result
is added up again, exactly, and is used only if it still proves the line. Rounding is kept only where it is needed.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from heapq import heappop, heappush

from prover.analysis.rows import Row, add_rows
from prover.explain.argument import Line, Sum, Summand
from prover.explain.notation import stated_row
from prover.terms.numbers import Number, plain, quotient, whole_scale
from prover.terms.table import Terms

Weights = dict[tuple[Line, int], Number]  # positive; by premise, and for an equation by the half of it that is used


def compose(terms: Terms, line: Line, may_open: Callable[[Line], bool], written: Container[int] | None = None) -> None:
    """Give a line its sum, and make the summands its premises. Those that `may_open` allows are replaced.

    `written` has the atoms of the user's, if the others are to be shown rounded.
    """
    adder = _Adder(terms, line, written)
    attempts = (may_open, lambda premise: may_open(premise) and adder.loses_nothing(premise), lambda _: False)
    for opens in attempts:
        weights, walk = adder.expand(opens)
        if adder.proves(weights, set(weights)):
            line.sum = adder.finish(weights, walk)
            line.premises = list(dict.fromkeys(summand.premise for summand in line.sum.summands))
            return
    raise AssertionError("the checker has added this step up")


class _Adder:
    def __init__(self, terms: Terms, line: Line, written: Container[int] | None) -> None:
        self._terms = terms
        self._written = written
        self._line = line
        self._rows: dict[int, Row] = {}

    def _row(self, literal: int) -> Row:
        if literal not in self._rows:
            self._rows[literal] = stated_row(self._terms, literal, self._written)
        return self._rows[literal]

    def _half(self, key: tuple[Line, int], rounded: bool) -> Row:
        half = self._row(key[0].clause[0]).half(key[1])
        return half.rounded() if rounded else half

    def _weights(self, line: Line) -> Weights:
        """Those of the line's own step. The denial of what the line states is left out."""
        assert line.step is not None
        premises = {premise.clause[0]: premise for premise in line.premises}
        weights: Weights = {}
        for place, literal in enumerate(line.step.literals):
            if -literal in premises:
                weight = line.step.evidence[place] if line.step.evidence else quotient(1, self._row(-literal).divisor())
                key = premises[-literal], 1 if weight > 0 else -1
                weights[key] = weights.get(key, 0) + abs(weight)
        return weights

    def _total(self, weights: Weights, rounded: set[tuple[Line, int]]) -> Row:
        return add_rows((self._half(key, key in rounded), weight) for key, weight in weights.items())

    def loses_nothing(self, premise: Line) -> bool:
        """Whether the premise's sum says as much as the premise, with no rounding of its total."""
        weights = self._weights(premise)
        total = self._total(weights, set(weights))
        return len(weights) == 1 or total.strength() <= self._row(premise.clause[0]).rounded().strength()

    def expand(self, opens: Callable[[Line], bool]) -> tuple[Weights, bool]:
        """Weights flow from later lines to earlier ones, so each is opened once."""
        weights, final = self._weights(self._line), {}
        pending = sorted((-premise.place, sign, premise) for premise, sign in weights)
        walk = _is_walk(self._line)
        while pending:
            _, sign, premise = heappop(pending)
            weight, stated = weights[premise, sign], self._row(premise.clause[0])
            inner = self._weights(premise) if premise.kind == "sum" and opens(premise) else {}
            total = self._total(inner, set())
            if not inner or total.direction() != stated.direction() or not total.coefficients:
                final[premise, sign] = weight
                continue
            walk |= _is_walk(premise)
            for key, share in inner.items():
                if key not in weights:
                    heappush(pending, (-key[0].place, key[1], key[0]))
                weights[key] = weights.get(key, 0) + share * weight * quotient(stated.divisor(), total.divisor())
        return final, walk

    def proves(self, weights: Weights, rounded: set[tuple[Line, int]]) -> bool:
        return self._settles(self._total(weights, rounded), over_integers=True)

    def _settles(self, total: Row, over_integers: bool) -> bool:
        """Whether a total is false, or implies the line's statement."""
        if total.is_false() or not self._line.clause:
            return total.is_false()
        literal = self._line.clause[0]
        if (excluded := self._row(-literal)).relation == "=":
            goals = [excluded.times(sign).under("<") for sign in (1, -1)]
        else:
            goals = [self._row(literal)]
        known = [total.half(sign).rounded() if over_integers else total.half(sign) for sign in (1, -1)]
        return any(_implies(row, goal) for row in known for goal in goals)

    def finish(self, weights: Weights, walk: bool) -> Sum:
        rounded = {key for key in weights if self._half(key, True) != self._half(key, False)}
        summands = self._summands(weights, set() if self.proves(weights, set()) else rounded)
        if summands:
            total = add_rows((summand.row, summand.multiplier) for summand in summands)
            scale = whole_scale(summand.multiplier for summand in summands)
            scale *= -1 if total.relation == "=" and total.leads_negative() else 1
            summands = [summand._replace(multiplier=plain(summand.multiplier * scale)) for summand in summands]
        total = add_rows((summand.row, summand.multiplier) for summand in summands)
        return Sum(summands, total, not self._settles(total, over_integers=False), walk)

    def _summands(self, weights: Weights, rounded: set[tuple[Line, int]]) -> list[Summand]:
        """In the order of the constraints. The halves of an equation are put together again, unless rounded."""
        whole: dict[Line, Number] = {}
        summands = []
        for key, weight in weights.items():
            if key in rounded:
                before = self._half(key, False)
                summands.append(Summand(key[0], before.rounded().primitive(), weight * before.divisor(), before))
            else:
                whole[key[0]] = whole.get(key[0], 0) + key[1] * weight
        summands += [Summand(line, self._row(line.clause[0]), weight) for line, weight in whole.items() if weight]
        return sorted(summands, key=lambda summand: (summand.premise.source().place, summand.premise.place))


def is_indivisible(row: Row) -> bool:
    """Whether it is an equation over integers whose right side is no multiple of the left side's common divisor."""
    return row.relation == "=" and row.half(1).rounded() != row.half(1)


def _implies(row: Row, goal: Row) -> bool:
    if not goal.coefficients:
        return not goal.is_false()
    return row.direction() == goal.direction() and row.strength() <= goal.strength()


def _is_walk(line: Line) -> bool:
    return line.step is not None and line.step.rule == "cycle"
