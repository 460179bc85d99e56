"""Sifting (Rudell, 1993): each variable in turn is tried at every level, and left where the diagrams are smallest.

Exchanging two neighbouring levels rewrites nodes in place, each keeping its function. That needs reference counts and a
table for each variable, so it is done on a copy.
"""

from __future__ import annotations

from prover.bdd.manager import FALSE, LEAF, TRUE, Manager

GROWTH = 1.3  # a variable goes no further in a direction once the size is this multiple of the best


def sift(manager: Manager, roots: list[int]) -> tuple[Manager, list[int]]:
    """The same Boolean functions in a new manager, with no more nodes than before."""
    forest = _Forest(manager, roots)
    for variable in sorted(manager.order, key=lambda variable: -len(forest.tables[variable])):
        if forest.tables[variable]:
            forest.settle(variable)
    sifted = Manager(forest.order, manager.limit, manager.budget)
    copies = {FALSE: FALSE, TRUE: TRUE}
    for level in reversed(range(len(forest.order))):
        for (low, high), node in forest.tables[forest.order[level]].items():
            copies[node] = sifted.node(level, copies[low], copies[high])
    return sifted, [copies[root] for root in roots]


class _Forest:
    """Holds exactly the nodes that the roots reach."""

    def __init__(self, manager: Manager, roots: list[int]) -> None:
        self.order = list(manager.order)
        self.tables: dict[int, dict[tuple[int, int], int]] = {variable: {} for variable in self.order}
        self._budget = manager.budget
        self.size = 0  # inner nodes
        self._references = dict.fromkeys([FALSE, TRUE, *manager.below(roots)], 0)
        self._latest = len(manager)
        for node in self._references:
            level, low, high = manager.parts(node)
            if level != LEAF:
                self._place(node, self.order[level], low, high)
                self.size += 1
        for root in roots:
            self._references[root] += 1

    def settle(self, variable: int) -> None:
        level = best_level = self.order.index(variable)
        best = self.size
        bottom = len(self.order) - 1
        for end in (0, bottom) if 2 * level < bottom else (bottom, 0):
            while level != end and self.size <= GROWTH * best + len(self.order):
                level = self._move(level, end)
                if self.size < best:
                    best, best_level = self.size, level
            while level != best_level:
                level = self._move(level, best_level)

    def _move(self, level: int, goal: int) -> int:
        """Take the variable of a level one step toward another."""
        self._exchange(level if goal > level else level - 1)
        return level + 1 if goal > level else level - 1

    def _exchange(self, level: int) -> None:
        self._budget.check()
        upper, lower = self.order[level : level + 2]
        self.order[level : level + 2] = lower, upper
        splits = {node: children for children, node in self.tables[lower].items()}
        mixed = [children for children in self.tables[upper] if children[0] in splits or children[1] in splits]
        for low, high in mixed:
            node = self.tables[upper].pop((low, high))
            low_low, low_high = splits.get(low, (low, low))
            high_low, high_high = splits.get(high, (high, high))
            self._place(node, lower, self._node(upper, low_low, high_low), self._node(upper, low_high, high_high))
            self._references[low] -= 1
            self._references[high] -= 1
        for node, (low, high) in splits.items():
            if not self._references[node]:  # its children have new parents, so the loss goes no deeper
                del self.tables[lower][low, high], self._references[node]
                self.size -= 1
                self._references[low] -= 1
                self._references[high] -= 1

    def _node(self, variable: int, low: int, high: int) -> int:
        node = low if low == high else self.tables[variable].get((low, high))
        if node is None:
            node = self._latest = self._latest + 1
            self._references[node] = 0
            self.size += 1
            self._place(node, variable, low, high)
        return node

    def _place(self, node: int, variable: int, low: int, high: int) -> None:
        self.tables[variable][low, high] = node
        self._references[low] += 1
        self._references[high] += 1
