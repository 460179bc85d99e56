"""The nodes of reduced ordered decision diagrams, and `ite`, from which every Boolean operation is made.

A diagram is the number of its root. No node has equal children and no two are alike, so two diagrams of one manager are
equivalent exactly when they are the same number. A node's children have smaller numbers than it has, so increasing
order is bottom-up. There are no complement edges. Nothing is freed: `copy` moves what is alive to a new manager.
"""

from __future__ import annotations

from collections.abc import Iterable

import cython

from prover.budget import Budget, GaveUp
from prover.native.pointers import Ints
from prover.native.vectors import IntVector

FALSE = 0
TRUE = 1
LEAF = (1 << 31) - 1  # the level of a terminal
NODE_LIMIT = 4_000_000

# An operator is its truth table: bit 2f + g holds the result for the operands f and g.
AND = 0b1000
OR = 0b1110
XOR = 0b0110
IFF = 0b1001
IMPLIES = 0b1011

ENTRY = 4  # integers in an entry of the cache, and in a task: three operands, then a result or a level
UNKNOWN = -1
TASKS_BETWEEN_CHECKS = 1 << 14


@cython.final
@cython.cclass
class Manager:
    """Variables are any integers. `order` lists them from the root down, and a variable's level is its place there."""

    order: list[int]
    level_of: dict[int, int]
    limit: cython.longlong
    budget: Budget
    levels: IntVector  # by node, like the next two
    lows: IntVector
    highs: IntVector
    _unique: IntVector  # a hash table of nodes, at most half full, in which FALSE marks a free slot
    _cache: IntVector  # results of `ite`, each overwriting whichever had its slot
    _tasks: IntVector
    _results: IntVector
    _work: cython.longlong

    def __init__(self, order: Iterable[int], limit: int = NODE_LIMIT, budget: Budget | None = None) -> None:
        self.order = list(order)
        self.level_of = {variable: level for level, variable in enumerate(self.order)}
        self.limit = min(limit, LEAF // 16)
        self.budget = budget or Budget()
        self.levels = IntVector([LEAF, LEAF])
        self.lows = IntVector([FALSE, TRUE])
        self.highs = IntVector([FALSE, TRUE])
        self._tasks = IntVector()
        self._results = IntVector()
        self._work = 0
        self._rehash(256)

    def __len__(self) -> int:
        return self.levels.size

    def parts(self, node: cython.int) -> tuple[int, int, int]:
        """Its level, its low child and its high child."""
        if not 0 <= node < self.levels.size:
            raise ValueError(f"{node} is no node of this manager")
        return self.levels.data[node], self.lows.data[node], self.highs.data[node]

    def variable(self, variable: int) -> int:
        return self.node(self.level_of[variable], FALSE, TRUE)

    @cython.ccall
    def node(self, level: cython.int, low: cython.int, high: cython.int) -> cython.int:
        """The children must lie below the level. Raises GaveUp at the node limit."""
        if low == high:
            return low
        slot: cython.Py_ssize_t = self._find(level, low, high)
        node: cython.int = self._unique.data[slot]
        if node == FALSE:
            node = self._append(level, low, high)
            self._unique.data[slot] = node
            if 2 * self.levels.size > self._unique.size:
                self._rehash(2 * self._unique.size)
        return node

    def new_leaf(self) -> int:
        """A further terminal, for diagrams with other values than false and true."""
        return self._append(LEAF, self.levels.size, self.levels.size)

    @cython.ccall
    def cofactor(self, node: cython.int, level: cython.int, value: cython.bint) -> cython.int:
        """What is left when the variable of this level, which is not below the node's, has the value."""
        if self.levels.data[node] != level:
            return node
        return self.highs.data[node] if value else self.lows.data[node]

    @cython.ccall
    def ite(self, condition: cython.int, then: cython.int, otherwise: cython.int) -> cython.int:
        """A task with the level UNKNOWN is to be split. One with a level joins the top two results."""
        tasks: IntVector = self._tasks
        results: IntVector = self._results
        tasks.size = results.size = 0
        self._schedule(condition, then, otherwise, UNKNOWN)
        while tasks.size:
            level: cython.int = tasks.pop()
            otherwise = tasks.pop()
            then = tasks.pop()
            condition = tasks.pop()
            if level == UNKNOWN:
                self._split(condition, then, otherwise)
            else:
                high: cython.int = results.pop()
                results.push(self.node(level, results.pop(), high))
                self._remember(condition, then, otherwise, results.data[results.size - 1])
        return results.pop()

    def negate(self, root: int) -> int:
        return self.ite(root, FALSE, TRUE)

    def apply(self, operator: int, first: int, second: int) -> int:
        """Any of the 16 binary operators."""
        branches = []
        for row in (operator >> 2 & 3, operator & 3):
            branches.append(self.ite(second, row >> 1, row & 1))
        return self.ite(first, branches[0], branches[1])

    @cython.ccall
    def below(self, roots: list[int]) -> list[int]:
        """The nodes of these diagrams, terminals included, bottom-up."""
        reached: set[int] = set()
        pending: IntVector = IntVector(roots)
        while pending.size:
            node: cython.int = pending.pop()
            if node not in reached:
                reached.add(node)
                pending.push(self.lows.data[node])
                pending.push(self.highs.data[node])
        return sorted(reached)

    def copy(self, source: Manager, roots: list[int]) -> list[int]:
        """Bring Boolean diagrams over from a manager with the same order."""
        node: cython.int
        copies: IntVector = IntVector([FALSE, TRUE])
        copies.resize(source.levels.size, FALSE)
        for node in source.below(roots):
            low: cython.int = copies.data[source.lows.data[node]]
            copies.data[node] = self.node(source.levels.data[node], low, copies.data[source.highs.data[node]])
        return [copies.data[node] for node in roots]

    @cython.cfunc
    def _split(self, condition: cython.int, then: cython.int, otherwise: cython.int) -> None:
        """Push the result if it is at hand, and otherwise the tasks that will."""
        then = TRUE if then == condition else then
        otherwise = FALSE if otherwise == condition else otherwise
        result: cython.int = self._recall(condition, then, otherwise)
        if result != UNKNOWN:
            self._results.push(result)
            return
        self._work += 1
        if self._work % TASKS_BETWEEN_CHECKS == 0:
            self.budget.check()
        levels: Ints = self.levels.data
        level: cython.int = min(levels[condition], levels[then], levels[otherwise])
        value: cython.int
        self._schedule(condition, then, otherwise, level)
        for value in range(1, -1, -1):
            self._schedule(
                self.cofactor(condition, level, value == 1),
                self.cofactor(then, level, value == 1),
                self.cofactor(otherwise, level, value == 1),
                UNKNOWN,
            )

    @cython.cfunc
    def _schedule(self, condition: cython.int, then: cython.int, otherwise: cython.int, level: cython.int) -> None:
        self._tasks.push(condition)
        self._tasks.push(then)
        self._tasks.push(otherwise)
        self._tasks.push(level)

    @cython.cfunc
    def _recall(self, condition: cython.int, then: cython.int, otherwise: cython.int) -> cython.int:
        if condition == TRUE or then == otherwise:
            return then
        if condition == FALSE:
            return otherwise
        if then == TRUE and otherwise == FALSE:
            return condition
        cache: Ints = self._cache.data
        entry: cython.Py_ssize_t = ENTRY * slot_for(condition, then, otherwise, self._unique.size >> 1)
        if cache[entry] == condition and cache[entry + 1] == then and cache[entry + 2] == otherwise:
            return cache[entry + 3]
        return UNKNOWN

    @cython.cfunc
    def _remember(self, condition: cython.int, then: cython.int, otherwise: cython.int, result: cython.int) -> None:
        cache: Ints = self._cache.data
        entry: cython.Py_ssize_t = ENTRY * slot_for(condition, then, otherwise, self._unique.size >> 1)
        cache[entry] = condition
        cache[entry + 1] = then
        cache[entry + 2] = otherwise
        cache[entry + 3] = result

    @cython.cfunc
    def _append(self, level: cython.int, low: cython.int, high: cython.int) -> cython.int:
        if self.levels.size >= self.limit:
            raise GaveUp(f"the decision diagrams need more than {self.limit} nodes")
        self.levels.push(level)
        self.lows.push(low)
        self.highs.push(high)
        return self.levels.size - 1

    @cython.cfunc
    def _find(self, level: cython.int, low: cython.int, high: cython.int) -> cython.Py_ssize_t:
        """The slot that holds this node, or the free one where it belongs."""
        slot: cython.Py_ssize_t = slot_for(level, low, high, self._unique.size)
        while True:
            node: cython.int = self._unique.data[slot]
            if node == FALSE:
                return slot
            if self.lows.data[node] == low and self.highs.data[node] == high and self.levels.data[node] == level:
                return slot
            slot = (slot + 1) & (self._unique.size - 1)

    @cython.cfunc
    def _rehash(self, slots: cython.Py_ssize_t) -> None:
        node: cython.int
        while slots < 2 * self.levels.size:
            slots *= 2
        self._unique = zeros(slots)
        self._cache = zeros(ENTRY * (slots >> 1))
        for node in range(TRUE + 1, self.levels.size):
            self._unique.data[self._find(self.levels.data[node], self.lows.data[node], self.highs.data[node])] = node


@cython.cfunc
def zeros(size: cython.Py_ssize_t) -> IntVector:
    vector: IntVector = IntVector()
    vector.reserve(size)
    vector.size = size
    return vector


@cython.cfunc
@cython.exceptval(check=False)
def slot_for(
    first: cython.longlong, second: cython.longlong, third: cython.longlong, slots: cython.longlong
) -> cython.int:
    """A hash of three numbers below 2^31, for a table whose size is a power of two."""
    mixed: cython.longlong = first * 1_000_000_007 + second * 625_341_583 + third * 433_494_437
    return (mixed ^ mixed >> 21) & (slots - 1)
