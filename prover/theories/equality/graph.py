"""The terms and atoms that the equality theory knows, as numbered nodes. Nodes are only ever added.

| kind        | stands for                                | arguments          | literal               |
| ----------- | ----------------------------------------- | ------------------ | --------------------- |
| LEAF        | a term whose inside does not matter here  | none               | none                  |
| TRUTH       | a Boolean term where it is an argument    | none               | the term's            |
| APPLICATION | a function or operator applied, not Bool  | the term's         | none                  |
| PREDICATE   | a Boolean function or operator applied    | the term's         | its own               |
| EQUATION    | an equation                               | its two sides      | its own               |
| MEMBER      | one position of a large `distinct`        | the term there     | that of the `distinct`|

The first three kinds are *values*, which the closure puts into classes. The others are *atoms*. The symbol of a member
is the first member of its `distinct`, which alone is tied to the variable.
"""

from __future__ import annotations

import cython

from prover.native.hashing import HASH_MASK, mix
from prover.native.vectors import ByteVector, IntVector, LongVector
from prover.terms.table import Term, Terms

LEAF = 0
TRUTH = 1
APPLICATION = 2
PREDICATE = 3
EQUATION = 4
MEMBER = 5

NONE = -1
TRUE_NODE = 0
FALSE_NODE = 1


@cython.final
@cython.cclass
class PairTable:
    """A map from unordered pairs of nodes to numbers, by open addressing."""

    count: cython.int
    _slots: LongVector  # a key and its number in turn; the key of an empty slot is NONE
    _mask: cython.int

    def __init__(self) -> None:
        self._slots = LongVector()
        self.clear(64)

    @cython.cfunc
    def clear(self, capacity: cython.int) -> None:
        """Start afresh with so many slots, a power of two."""
        self.count = 0
        self._mask = capacity - 1
        self._slots.size = 0
        self._slots.resize(2 * capacity, NONE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def get(self, first: cython.int, second: cython.int) -> cython.longlong:
        """The pair's number, or NONE."""
        return self._slots.data[self._place(_key(first, second)) + 1]

    @cython.cfunc
    def replace(self, first: cython.int, second: cython.int, number: cython.longlong) -> cython.longlong:
        """Set the pair's number, and return the one that it had, or NONE."""
        if 2 * self.count > self._mask:
            self._grow()
        return self._store(_key(first, second), number)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _store(self, key: cython.longlong, number: cython.longlong) -> cython.longlong:
        place: cython.int = self._place(key)
        before: cython.longlong = self._slots.data[place + 1]
        self.count += self._slots.data[place] == NONE
        self._slots.data[place] = key
        self._slots.data[place + 1] = number
        return before

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _place(self, key: cython.longlong) -> cython.int:
        slot: cython.int = mix(mix(0, key >> 31), key & HASH_MASK) & self._mask
        while self._slots.data[2 * slot] != key and self._slots.data[2 * slot] != NONE:
            slot = (slot + 1) & self._mask
        return 2 * slot

    @cython.cfunc
    def _grow(self) -> None:
        old: LongVector = self._slots
        place: cython.Py_ssize_t
        self._slots = LongVector()
        self.clear(2 * (self._mask + 1))
        for place in range(0, old.size, 2):
            if old.data[place] != NONE:
                self._store(old.data[place], old.data[place + 1])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _key(first: cython.longlong, second: cython.longlong) -> cython.longlong:
    return first << 31 | second if first < second else second << 31 | first


@cython.final
@cython.cclass
class Graph:
    """Vectors are by node unless they say otherwise. The linked lists end in NONE."""

    terms: list[Term]
    kinds: ByteVector
    symbols: IntVector  # equal for two nodes of one kind exactly if equal arguments make them congruent
    literals: IntVector
    starts: IntVector  # a node's arguments are `arguments[starts[node] : starts[node + 1]]`
    arguments: IntVector
    users: IntVector  # by place in `arguments`: the node whose argument it is
    first_use: IntVector  # the places at which a node is an argument: the head of a list,
    next_use: IntVector  # and by place its links
    first_tied: IntVector  # by search variable: the nodes that take their truth value from it, as a list,
    next_tied: IntVector  # and by node its links
    equations: PairTable  # by the two sides: the literal of their equation
    _values: IntVector  # by term id

    def __init__(self, terms: Terms) -> None:
        self.terms = []
        self.kinds = ByteVector()
        self.symbols = IntVector()
        self.literals = IntVector()
        self.starts = IntVector([0])
        self.arguments = IntVector()
        self.users = IntVector()
        self.first_use = IntVector()
        self.next_use = IntVector()
        self.first_tied = IntVector()
        self.next_tied = IntVector()
        self.equations = PairTable()
        self._values = IntVector()
        self.add(terms.true, LEAF, 0, NONE, [])
        self.add(terms.false, LEAF, 0, NONE, [])

    @cython.ccall
    def value_node(self, term: Term) -> cython.int:
        """The value that stands for a term, or NONE."""
        return self._values.data[term.id] if term.id < self._values.size else NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def argument(self, node: cython.int, position: cython.int) -> cython.int:
        return self.arguments.data[self.starts.data[node] + position]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def arity(self, node: cython.int) -> cython.int:
        return self.starts.data[node + 1] - self.starts.data[node]

    @cython.cfunc
    def add(
        self, term: Term, kind: cython.int, symbol: cython.int, literal: cython.int, arguments: list[int]
    ) -> cython.int:
        node: cython.int = self.kinds.size
        argument: cython.int
        self.terms.append(term)
        self.kinds.push(kind)
        self.symbols.push(symbol)
        self.literals.push(literal)
        self.first_use.push(NONE)
        self.next_tied.push(NONE)
        for argument in arguments:
            self.next_use.push(self.first_use.data[argument])
            self.first_use.data[argument] = self.arguments.size
            self.arguments.push(argument)
            self.users.push(node)
        self.starts.push(self.arguments.size)
        if kind <= APPLICATION:
            self._values.resize(max(self._values.size, term.id + 1), NONE)
            self._values.data[term.id] = node
        elif kind == EQUATION:
            self.equations.replace(arguments[0], arguments[1], literal)
        if literal != NONE and (kind != MEMBER or symbol == node):
            self.first_tied.resize(max(self.first_tied.size, (literal >> 1) + 1), NONE)
            self.next_tied.data[node] = self.first_tied.data[literal >> 1]
            self.first_tied.data[literal >> 1] = node
        return node
