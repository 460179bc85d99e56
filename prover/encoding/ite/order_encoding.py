"""Why an ite that equals one constant selects none of its other constant leaves, in a few steps for each constant.

A Farkas step for each pair of constants would be quadratic. So the leaves are sorted into rungs by value, and each rung
gets two terms: that a leaf at or below it is selected, and that one at or above it is. The first bounds the ite from
above and the second from below, and at every gap between rungs one of them holds, unless the leaf is no constant.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable

from prover.encoding.ite.flattening import Cases
from prover.encoding.literals import define
from prover.proof.steps import Step, deferred, derive
from prover.terms.numbers import Number
from prover.terms.operators import GREATER_EQUAL, LESS_EQUAL, OR
from prover.terms.table import Term, Terms

# The steps by which the selector of a selection, whose leaf is given, implies a literal about the root.
Settle = Callable[[int, Term, Step], list[Step]]


class _Reach:
    """A rung together with all those beyond it, in one direction."""

    __slots__ = ("bound", "bounded", "selected")

    def __init__(self, selected: Term, bound: int, bounded: Step) -> None:
        self.selected = selected
        self.bound = bound
        self.bounded = bounded  # `selected` implies `bound`

    def from_parts(self) -> list[Step]:
        return [define(self.selected, (self.selected.id, -part.literal)) for part in self.selected.arguments]


class OrderEncoding:
    """Its steps are deferred, so that their premises are dropped once they are written."""

    def __init__(self, terms: Terms, cases: Cases, settle: Settle) -> None:
        self._terms, self._cases, self._root, self._settle = terms, cases, cases.root, settle
        self._rungs: dict[Number, list[int]] = {}  # the places of the leaves
        self._others = []
        for place, leaf in enumerate(cases.leaves):
            if leaf.value is None:
                self._others.append(-cases.selections[place].literals[0])
            else:
                self._rungs.setdefault(leaf.value, []).append(place)
        self._values = sorted(self._rungs)
        self._below = self._climb(self._values, LESS_EQUAL)
        self._above = self._climb(self._values[::-1], GREATER_EQUAL)[::-1]
        self._gaps = [deferred(self._gap(rung), self._prove_gap, rung) for rung in range(len(self._values) + 1)]

    def _climb(self, values: list[Number], operator: int) -> list[_Reach]:
        terms = self._terms
        reaches: list[_Reach] = []
        for value in values:
            beyond = reaches[-1] if reaches else None
            bound = terms.make(operator, (self._root, terms.number(value))).id
            parts = [terms.of_literal(-self._cases.selections[place].literals[0]) for place in self._rungs[value]]
            selected = terms.make(OR, (*parts, beyond.selected) if beyond else tuple(parts))
            bounded = deferred((-selected.id, bound), self._prove_bound, selected, bound, value, beyond)
            reaches.append(_Reach(selected, bound, bounded))
        return reaches

    def _prove_bound(self, selected: Term, bound: int, value: Number, beyond: _Reach | None) -> Step:
        premises = [Step("farkas", (-beyond.bound, bound), (1, 1)), beyond.bounded] if beyond else []
        for place in self._rungs[value]:
            premises += self._settle(bound, self._cases.leaves[place], self._cases.selections[place])
        return derive((-selected.id, bound), [*premises, _some_part(selected)])

    def _gap(self, rung: int) -> list[int]:
        """The clause for the gap before a rung."""
        sides = [*self._below[max(rung - 1, 0) : rung], *self._above[rung : rung + 1]]
        return [*[reach.selected.id for reach in sides], *self._others]

    def _prove_gap(self, rung: int) -> Step:
        if rung:
            passed = _some_part(self._above[rung - 1].selected)
            premises = [*self._below[rung - 1].from_parts(), passed, self._gaps[rung - 1]]
        else:
            premises = [step for reach in self._above for step in reach.from_parts()] + self._cases.cover()
        return derive(self._gap(rung), premises)

    def exclusions(self, equation: Term, constant: Number) -> list[Step]:
        """Steps that conflict if the root equals the constant, yet selects a constant leaf of another value."""
        first, after = bisect_left(self._values, constant), bisect_right(self._values, constant)
        sign = 1 if equation.arguments[0] is self._root else -1
        premises = []
        for reach in self._below[first - 1 : first] if first else ():
            premises += [Step("farkas", (-equation.id, -reach.bound), (-sign, 1)), reach.bounded]
        for reach in self._above[after : after + 1]:
            premises += [Step("farkas", (-equation.id, -reach.bound), (sign, 1)), reach.bounded]
        if first < after:
            premises.append(_some_part(self._above[first].selected))
        return premises + ([self._gaps[first]] if self._values else self._cases.cover())


def _some_part(disjunction: Term) -> Step:
    return define(disjunction, (-disjunction.id, *[part.literal for part in disjunction.arguments]))
