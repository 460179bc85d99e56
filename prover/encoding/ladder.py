"""Why a choice that equals one constant selects none of its other constant leaves, in a few steps for each constant.

A Farkas step for each pair of constants would be quadratic. So the leaves are sorted into rungs by value, and each rung
gets two terms: that a leaf at or below it is selected, and that one at or above it is. The first bounds the choice from
above and the second from below, and at every gap between rungs one of them holds, unless the leaf is no constant.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from prover.encoding.literals import define
from prover.proof.steps import Step, derive
from prover.terms.operators import GREATER_EQUAL, LESS_EQUAL, OR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.encoding.cases import Cases
    from prover.terms.numbers import Number
    from prover.terms.table import Term, Terms

    # Proves that the selector of a selection, whose leaf is given, implies a literal about the root.
    Settle = Callable[[int, Term, Step], Step]


class _Reach:
    """A rung together with all those beyond it, in one direction."""

    def __init__(self, selected: Term, bound: int, bounded: Step) -> None:
        self.selected = selected
        self.bound = bound
        self.bounded = bounded  # `selected` implies `bound`

    def from_parts(self) -> list[Step]:
        return [define(self.selected, (self.selected.id, -part.literal)) for part in self.selected.arguments]


class Ladder:
    def __init__(self, terms: Terms, cases: Cases, settle: Settle) -> None:
        self._terms, self._root, self._settle = terms, cases.root, settle
        self._rungs: dict[Number, list[tuple[Term, Step]]] = {}
        others = []
        for leaf, selection in zip(cases.leaves, cases.selections, strict=True):
            if leaf.value is None:
                others.append(-selection.literals[0])
            else:
                self._rungs.setdefault(leaf.value, []).append((leaf, selection))
        self._values = sorted(self._rungs)
        self._below = self._climb(self._values, LESS_EQUAL)
        self._above = self._climb(self._values[::-1], GREATER_EQUAL)[::-1]
        self._gaps: list[list[Step]] = [cases.cover()]  # the i-th proves the clause for the gap before rung i
        if self._values:
            premises = [step for reach in self._above for step in reach.from_parts()] + cases.cover()
            self._gaps = [[derive((self._above[0].selected.id, *others), premises)]]
        for rung, reach in enumerate(self._below):
            clause = (reach.selected.id, *[each.selected.id for each in self._above[rung + 1 : rung + 2]], *others)
            premises = [*reach.from_parts(), _some_part(self._above[rung].selected), *self._gaps[-1]]
            self._gaps.append([derive(clause, premises)])

    def _climb(self, values: list[Number], operator: int) -> list[_Reach]:
        terms = self._terms
        reaches: list[_Reach] = []
        for value in values:
            bound = terms.make(operator, (self._root, terms.number(value))).id
            parts = [terms.of_literal(-selection.literals[0]) for _, selection in self._rungs[value]]
            premises = [self._settle(bound, leaf, selection) for leaf, selection in self._rungs[value]]
            for beyond in reaches[-1:]:
                parts.append(beyond.selected)
                premises += [Step("farkas", (-beyond.bound, bound), (1, 1)), beyond.bounded]
            selected = terms.make(OR, tuple(parts))
            reaches.append(_Reach(selected, bound, derive((-selected.id, bound), [*premises, _some_part(selected)])))
        return reaches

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
        return premises + self._gaps[first]


def _some_part(disjunction: Term) -> Step:
    return define(disjunction, (-disjunction.id, *[part.literal for part in disjunction.arguments]))
