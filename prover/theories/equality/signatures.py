"""The table that finds congruent nodes: those with one symbol and arguments in the same classes.

A node's *signature* is its symbol with the roots of its arguments, which for an equation count in either order. When a
signature changes, the node is entered again and the old entry stays, so backtracking only has to drop the newest ones.

Up to two arguments, an entry holds the whole signature. A stale one then names a value that is no longer a root, and
matches nothing. With more it holds a hash code of the roots, and a match is confirmed against the node.
"""

from __future__ import annotations

import cython

from prover.native.hashing import mix
from prover.native.pointers import Ints
from prover.native.vectors import ByteVector, IntVector
from prover.theories.equality.graph import EQUATION, MEMBER, NONE, Graph

# The fields of an entry. The first three are also those of a pattern, which has arguments in the place of roots.
SYMBOL = 0
FIRST = 1
SECOND = 2  # a lone argument again, or NONE if there are more than two
PATTERN_SIZE = 3
NODE = 3
OLDER = 4  # the entry before it in its bucket
ENTRY_SIZE = 5

EQUALS = 0  # the symbol of an equation


@cython.final
@cython.cclass
class Signatures:
    entries: IntVector
    _graph: Graph
    _roots: IntVector
    _retired: ByteVector
    _patterns: IntVector  # by node
    _buckets: IntVector  # the newest entry of each; their number is a power of two

    def __init__(self, graph: Graph, roots: IntVector, retired: ByteVector) -> None:
        self.entries = IntVector()
        self._graph = graph
        self._roots = roots
        self._retired = retired
        self._patterns = IntVector()
        self._buckets = IntVector([NONE] * 256)

    @cython.cfunc
    def admit(self, node: cython.int) -> None:
        """Learn of the graph's next node."""
        graph: Graph = self._graph
        kind: cython.int = graph.kinds.data[node]
        arity: cython.int = graph.arity(node)
        self._patterns.push(EQUALS if kind == EQUATION else 2 * graph.symbols.data[node] + 1 + (kind == MEMBER))
        self._patterns.push(graph.argument(node, 0) if arity else NONE)
        self._patterns.push(graph.argument(node, arity - 1) if 0 < arity <= 2 else NONE)

    @cython.cfunc
    def leader(self, node: cython.int) -> cython.int:
        """The node in the table that has this one's signature. If there is none, this one is entered and returned."""
        patterns: Ints = self._patterns.data
        pattern: cython.Py_ssize_t = PATTERN_SIZE * node
        if patterns[pattern + SECOND] == NONE:
            return self._long_leader(node)
        symbol: cython.int = patterns[pattern + SYMBOL]
        first: cython.int = self._roots.data[patterns[pattern + FIRST]]
        second: cython.int = self._roots.data[patterns[pattern + SECOND]]
        if symbol == EQUALS:
            first, second = min(first, second), max(first, second)
        bucket: cython.int = self._bucket(symbol, first, second)
        entry: cython.int = self._match(self._buckets.data[bucket], symbol, first, second)
        if entry != NONE:
            return self.entries.data[entry + NODE]
        self._enter(bucket, symbol, first, second, node)
        return node

    @cython.cfunc
    def _long_leader(self, node: cython.int) -> cython.int:
        position: cython.int
        symbol: cython.int = self._patterns.data[PATTERN_SIZE * node + SYMBOL]
        code: cython.int = 0
        for position in range(self._graph.arity(node)):
            code = mix(code, self._roots.data[self._graph.argument(node, position)])
        bucket: cython.int = self._bucket(symbol, code, NONE)
        entry: cython.int = self._match(self._buckets.data[bucket], symbol, code, NONE)
        while entry != NONE:
            other: cython.int = self.entries.data[entry + NODE]
            if not self._retired.data[other] and self._congruent(other, node):
                return other
            entry = self._match(self.entries.data[entry + OLDER], symbol, code, NONE)
        self._enter(bucket, symbol, code, NONE, node)
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def equation_between(self, left: cython.int, right: cython.int) -> cython.int:
        """The equation in the table whose sides have these roots, or NONE."""
        left, right = min(left, right), max(left, right)
        entry: cython.int = self._match(self._buckets.data[self._bucket(EQUALS, left, right)], EQUALS, left, right)
        return NONE if entry == NONE else self.entries.data[entry + NODE]

    @cython.cfunc
    @cython.exceptval(check=False)
    def truncate(self, size: cython.int) -> None:
        """Drop the entries made since `entries` had this size."""
        entries: IntVector = self.entries
        while entries.size > size:
            entries.size -= ENTRY_SIZE
            self._buckets.data[self._bucket_of(entries.size)] = entries.data[entries.size + OLDER]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _bucket(self, symbol: cython.int, first: cython.int, second: cython.int) -> cython.int:
        return mix(mix(symbol, first), second + 1) & (self._buckets.size - 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _bucket_of(self, entry: cython.Py_ssize_t) -> cython.int:
        entries: Ints = self.entries.data
        return self._bucket(entries[entry + SYMBOL], entries[entry + FIRST], entries[entry + SECOND])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _match(self, entry: cython.int, symbol: cython.int, first: cython.int, second: cython.int) -> cython.int:
        """This entry or the next older one in its bucket that has these fields, or NONE."""
        entries: Ints = self.entries.data
        while entry != NONE and (
            entries[entry + FIRST] != first or entries[entry + SECOND] != second or entries[entry + SYMBOL] != symbol
        ):
            entry = entries[entry + OLDER]
        return entry

    @cython.cfunc
    @cython.exceptval(check=False)
    def _congruent(self, first: cython.int, second: cython.int) -> cython.bint:
        """For two applications of one function."""
        roots: Ints = self._roots.data
        position: cython.int
        for position in range(self._graph.arity(first)):
            if roots[self._graph.argument(first, position)] != roots[self._graph.argument(second, position)]:
                return False
        return True

    @cython.cfunc
    @cython.inline
    def _enter(
        self, bucket: cython.int, symbol: cython.int, first: cython.int, second: cython.int, node: cython.int
    ) -> None:
        entry: cython.Py_ssize_t = self.entries.size
        if entry + ENTRY_SIZE > self.entries.capacity:
            self.entries.reserve(entry + ENTRY_SIZE)
        self.entries.size = entry + ENTRY_SIZE
        entries: Ints = self.entries.data
        entries[entry + SYMBOL] = symbol
        entries[entry + FIRST] = first
        entries[entry + SECOND] = second
        entries[entry + NODE] = node
        entries[entry + OLDER] = self._buckets.data[bucket]
        self._buckets.data[bucket] = entry
        if entry > self._buckets.size:
            self._grow()

    @cython.cfunc
    def _grow(self) -> None:
        count: cython.Py_ssize_t = 2 * self._buckets.size
        entry: cython.int
        self._buckets.size = 0
        self._buckets.resize(count, NONE)
        for entry in range(0, self.entries.size, ENTRY_SIZE):
            bucket: cython.int = self._bucket_of(entry)
            self.entries.data[entry + OLDER] = self._buckets.data[bucket]
            self._buckets.data[bucket] = entry
