"""The table that finds congruent nodes: those with one symbol and arguments in the same classes.

A node's *signature* is its symbol with the roots of its arguments, which for an equation count in either order. When a
signature changes, the node is entered again and the old entry stays: a look-up compares the present roots, so it passes
over stale entries, and backtracking only has to drop the newest ones.
"""

from __future__ import annotations

import cython

from prover.native.hashing import mix
from prover.native.pointers import Ints
from prover.native.vectors import ByteVector, IntVector
from prover.theories.equality.graph import EQUATION, NONE, Graph

# The fields of an entry.
CODE = 0
NODE = 1
OLDER = 2  # the entry before it in its bucket
ENTRY_SIZE = 3


@cython.final
@cython.cclass
class Signatures:
    entries: IntVector
    _graph: Graph
    _roots: IntVector
    _retired: ByteVector
    _buckets: IntVector  # the newest entry of each; their number is a power of two

    def __init__(self, graph: Graph, roots: IntVector, retired: ByteVector) -> None:
        self.entries = IntVector()
        self._graph = graph
        self._roots = roots
        self._retired = retired
        self._buckets = IntVector([NONE] * 256)

    @cython.cfunc
    def leader(self, node: cython.int) -> cython.int:
        """The node in the table that has this one's signature. If there is none, this one is entered and returned."""
        graph: Graph = self._graph
        roots: Ints = self._roots.data
        code: cython.int
        found: cython.int
        place: cython.int
        if graph.kinds.data[node] == EQUATION:
            left: cython.int = roots[graph.argument(node, 0)]
            right: cython.int = roots[graph.argument(node, 1)]
            code = _pair_code(left, right)
            found = self._find_equation(code, left, right)
        else:
            code = mix(0, graph.symbols.data[node])
            for place in range(graph.starts.data[node], graph.starts.data[node + 1]):
                code = mix(code, roots[graph.arguments.data[place]])
            found = self._find_application(code, node)
        if found != NONE:
            return found
        self._enter(code, node)
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def equation_between(self, left: cython.int, right: cython.int) -> cython.int:
        """The equation in the table whose sides have these roots, or NONE."""
        return self._find_equation(_pair_code(left, right), left, right)

    @cython.cfunc
    @cython.exceptval(check=False)
    def truncate(self, size: cython.int) -> None:
        """Drop the entries made since `entries` had this size."""
        entries: IntVector = self.entries
        while entries.size > size:
            entries.size -= ENTRY_SIZE
            bucket: cython.int = entries.data[entries.size + CODE] & (self._buckets.size - 1)
            self._buckets.data[bucket] = entries.data[entries.size + OLDER]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _find_equation(self, code: cython.int, left: cython.int, right: cython.int) -> cython.int:
        entries: Ints = self.entries.data
        entry: cython.int = self._buckets.data[code & (self._buckets.size - 1)]
        while entry != NONE:
            node: cython.int = entries[entry + NODE]
            if entries[entry + CODE] == code and self._graph.kinds.data[node] == EQUATION:
                first: cython.int = self._roots.data[self._graph.argument(node, 0)]
                second: cython.int = self._roots.data[self._graph.argument(node, 1)]
                same: cython.bint = (first == left and second == right) or (first == right and second == left)
                if same and not self._retired.data[node]:
                    return node
            entry = entries[entry + OLDER]
        return NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _find_application(self, code: cython.int, wanted: cython.int) -> cython.int:
        entries: Ints = self.entries.data
        entry: cython.int = self._buckets.data[code & (self._buckets.size - 1)]
        while entry != NONE:
            node: cython.int = entries[entry + NODE]
            if entries[entry + CODE] == code and not self._retired.data[node] and self._congruent(node, wanted):
                return node
            entry = entries[entry + OLDER]
        return NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _congruent(self, first: cython.int, second: cython.int) -> cython.bint:
        roots: Ints = self._roots.data
        position: cython.int
        if self._graph.kinds.data[first] != self._graph.kinds.data[second]:
            return False
        if self._graph.symbols.data[first] != self._graph.symbols.data[second]:
            return False
        for position in range(self._graph.arity(first)):
            if roots[self._graph.argument(first, position)] != roots[self._graph.argument(second, position)]:
                return False
        return True

    @cython.cfunc
    @cython.inline
    def _enter(self, code: cython.int, node: cython.int) -> None:
        if self.entries.size > self._buckets.size:
            self._grow()
        bucket: cython.int = code & (self._buckets.size - 1)
        self.entries.push(code)
        self.entries.push(node)
        self.entries.push(self._buckets.data[bucket])
        self._buckets.data[bucket] = self.entries.size - ENTRY_SIZE

    @cython.cfunc
    def _grow(self) -> None:
        count: cython.Py_ssize_t = 2 * self._buckets.size
        entry: cython.int
        self._buckets.size = 0
        self._buckets.resize(count, NONE)
        for entry in range(0, self.entries.size, ENTRY_SIZE):
            bucket: cython.int = self.entries.data[entry + CODE] & (count - 1)
            self.entries.data[entry + OLDER] = self._buckets.data[bucket]
            self._buckets.data[bucket] = entry


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _pair_code(left: cython.int, right: cython.int) -> cython.int:
    return mix(mix(0, min(left, right)), max(left, right))
