"""A graph of gates, which are simplified and hashed when an atom first depends on them.

A *node* is a Boolean term of the proof: a bit of a word, or an atom. The term of a bit is made only once a clause or a
step needs it. A *signal* is `2 * node` or, negated, `2 * node + 1`. Node 0 is false.

A node keeps the inputs that the checker's definition gives it. Its *representative* is the simplest signal that is
known to have its value: a constant, the representative of an input, an older node that applies the same function to the
same representatives (its *twin*), or the node itself. Only representatives get variables and clauses.

Three functions of three inputs suffice: `and` is the majority with false, and `xor` the parity with false.
"""

from __future__ import annotations

import cython

from prover.native.hashing import mix
from prover.native.index import Index
from prover.native.pointers import Ints
from prover.native.vectors import IntVector
from prover.terms.table import Term, Terms
from prover.terms.words import BIT

ZERO = 0  # signals
ONE = 1

# The fields of a node.
KIND = 0
REPRESENTATIVE = 1
VARIABLE = 2  # of the search, or NO_VARIABLE
TERM = 3  # its id, or 0 until it is made
WORD = 4  # the id of the word of which it is a bit, or 0 for an atom
PLACE = 5
INPUTS = 6  # three signals
OPERANDS = 9  # of a gate that represents itself: three representatives in normal form, to which its kind applies
INVERTED = 12  # whether the node is the negation of that
FIELDS = 13

# The kinds of node. Those up to CHOICE represent themselves.
FREE = 0
MAJORITY = 1
PARITY = 2
CHOICE = 3  # if the first then the second, else the third
COLLAPSED = 4  # to a constant or an input
TWIN = 5
COPY = 6  # of its first input, which is the same bit of an equal word

NO_VARIABLE = -1
UNRESOLVED = -2  # in place of a representative


@cython.cfunc
@cython.exceptval(check=False)
def passed_on(kind: cython.int, x: cython.int, y: cython.int, z: cython.int) -> cython.int:
    """Return the signal that a gate merely passes on, in just the cases that the checker knows, or else UNRESOLVED."""
    if kind == CHOICE:
        return y if y == z else x ^ z if y + z == ONE else UNRESOLVED
    if x >> 1 != y >> 1 and x >> 1 != z >> 1 and y >> 1 != z >> 1:
        return UNRESOLVED
    if kind == PARITY:
        return x ^ y ^ z
    return x if x in (y, z) or y == z ^ 1 else y if z in (y, x ^ 1) else z


@cython.final
@cython.cclass
class Gates:
    nodes: IntVector
    terms: Terms
    _index: Index
    _atoms: dict[int, int]  # by term id
    _pending: IntVector

    def __init__(self, terms: Terms) -> None:
        self.nodes = IntVector()
        self.terms = terms
        self._index = Index()
        self._atoms = {}
        self._pending = IntVector()
        self.free(0, 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def field(self, signal: cython.int, field: cython.int) -> cython.int:
        return self.nodes.data[(signal >> 1) * FIELDS + field]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def store(self, signal: cython.int, field: cython.int, value: cython.int) -> None:
        self.nodes.data[(signal >> 1) * FIELDS + field] = value

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def representative(self, signal: cython.int) -> cython.int:
        return self.nodes.data[(signal >> 1) * FIELDS + REPRESENTATIVE] ^ (signal & 1)

    @cython.cfunc
    def term(self, signal: cython.int) -> Term:
        """Return the term of a signal's node, which is not the constant."""
        if not self.field(signal, TERM):
            word: Term = self.terms.by_id[self.field(signal, WORD)]
            term: Term = self.terms.make(BIT, (word,), (self.field(signal, PLACE),))
            self.store(signal, TERM, term.id)
        return self.terms.by_id[self.field(signal, TERM)]

    @cython.cfunc
    def literal(self, signal: cython.int) -> cython.int:
        """Return the term literal of a signal that is not constant."""
        term: Term = self.term(signal)
        return -term.id if signal & 1 else term.id

    @cython.cfunc
    def free(self, word: cython.int, place: cython.int) -> cython.int:
        """Return a new node without a definition."""
        signal: cython.int = 2 * (self.nodes.size // FIELDS)
        self.nodes.resize(self.nodes.size + FIELDS, 0)
        self.store(signal, REPRESENTATIVE, signal)
        self.store(signal, VARIABLE, NO_VARIABLE)
        self.store(signal, WORD, word)
        self.store(signal, PLACE, place)
        return signal

    @cython.cfunc
    def atom(self, literal: cython.int) -> cython.int:
        """Return the signal of a term literal."""
        node: cython.int = self._atoms.get(abs(literal), 0)
        if not node:
            node = self._atoms[abs(literal)] = self.free(0, 0)
            self.store(node, TERM, abs(literal))
        return node ^ (literal < 0)

    @cython.cfunc
    def merge(self, node: cython.int, kind: cython.int, representative: cython.int) -> None:
        self.store(node, KIND, kind)
        self.store(node, REPRESENTATIVE, representative)

    @cython.cfunc
    def define(self, node: cython.int, kind: cython.int, x: cython.int, y: cython.int, z: cython.int) -> cython.int:
        """Make a node that nothing has used a gate over three signals, and return it."""
        self.merge(node, kind, UNRESOLVED)
        self.store(node, INPUTS, x)
        self.store(node, INPUTS + 1, y)
        self.store(node, INPUTS + 2, z)
        return node

    @cython.cfunc
    def resolve(self, root: cython.int) -> cython.int:
        """Return the representative of a signal, after finding those of the gates below it."""
        node: cython.int
        while node := self.next_ready(root, REPRESENTATIVE, INPUTS):
            self._simplify(node)
        return self.representative(root)

    @cython.cfunc
    def next_ready(self, root: cython.int, result: cython.int, inputs: cython.int) -> cython.int:
        """Return the next node of a walk up to the root whose field `result` is still negative, or ZERO at the end.

        The three signals from its field `inputs` on have their results. The caller gives the node its own, and goes on.
        """
        pending: IntVector = self._pending
        position: cython.int
        if not pending.size and self._lacks(root, result):
            pending.push(root & ~1)
        while pending.size:
            node: cython.int = pending.data[pending.size - 1]
            for position in range(inputs, inputs + 3):
                signal: cython.int = self.field(node, position)
                if self._lacks(signal, result):
                    pending.push(signal & ~1)
                    break
                if position == INPUTS and self.field(node, KIND) == CHOICE and self.representative(signal) <= ONE:
                    self.store(node, INPUTS + 1 + self.representative(signal), ZERO)  # the branch that is never taken
            else:
                return pending.pop()
        return ZERO

    @cython.cfunc
    @cython.exceptval(check=False)
    def _lacks(self, signal: cython.int, result: cython.int) -> cython.bint:
        return signal > ONE and self.field(signal, result) < 0

    @cython.cfunc
    def _simplify(self, node: cython.int) -> None:
        kind: cython.int = self.field(node, KIND)
        x: cython.int = self.representative(self.field(node, INPUTS))
        y: cython.int = self.representative(self.field(node, INPUTS + 1))
        z: cython.int = self.representative(self.field(node, INPUTS + 2))
        if kind == MAJORITY:
            self._majority(node, x, y, z)
        elif kind == PARITY:
            self._parity(node, x, y, z)
        elif kind == CHOICE:
            self._choice(node, x, y, z)
        else:
            self.merge(node, COPY, x)

    @cython.cfunc
    def _majority(self, node: cython.int, x: cython.int, y: cython.int, z: cython.int) -> None:
        passed: cython.int = passed_on(MAJORITY, x, y, z)
        if passed != UNRESOLVED:
            self.merge(node, COLLAPSED, passed)
        else:
            x, y, z = min(x, y, z), max(min(x, y), min(max(x, y), z)), max(x, y, z)
            inverted: cython.int = x & 1
            self._enter(node, MAJORITY, x ^ inverted, y ^ inverted, z ^ inverted, inverted)

    @cython.cfunc
    def _parity(self, node: cython.int, x: cython.int, y: cython.int, z: cython.int) -> None:
        passed: cython.int = passed_on(PARITY, x, y, z)
        if passed != UNRESOLVED:
            self.merge(node, COLLAPSED, passed)
        else:
            middle: cython.int = max(min(x, y), min(max(x, y), z))
            self._enter(node, PARITY, min(x, y, z) & ~1, middle & ~1, max(x, y, z) & ~1, (x ^ y ^ z) & 1)

    @cython.cfunc
    def _choice(self, node: cython.int, condition: cython.int, then: cython.int, otherwise: cython.int) -> None:
        if condition & 1:
            condition, then, otherwise = condition ^ 1, otherwise, then
        if condition == ZERO or then == otherwise:
            self.merge(node, COLLAPSED, otherwise)
        elif then == otherwise ^ 1:
            self._parity(node, ZERO, condition, otherwise)
        elif then in (ONE, condition):
            self._majority(node, ONE, condition, otherwise)
        elif then in (ZERO, condition ^ 1):
            self._majority(node, ZERO, condition ^ 1, otherwise)
        elif otherwise in (ZERO, condition):
            self._majority(node, ZERO, condition, then)
        elif otherwise in (ONE, condition ^ 1):
            self._majority(node, ONE, condition ^ 1, then)
        else:
            inverted: cython.int = then & 1
            self._enter(node, CHOICE, condition, then ^ inverted, otherwise ^ inverted, inverted)

    @cython.cfunc
    def _enter(
        self, node: cython.int, kind: cython.int, x: cython.int, y: cython.int, z: cython.int, inverted: cython.int
    ) -> None:
        """Find the twin of a gate in normal form, or else let it represent itself."""
        code: cython.int = mix(mix(mix(kind, x), y), z)
        slot: cython.Py_ssize_t = self._index.first(code)
        fields: Ints = self.nodes.data
        while self._index.slots.data[slot + 1]:
            twin: cython.int = self._index.slots.data[slot + 1]
            start: cython.Py_ssize_t = (twin >> 1) * FIELDS + OPERANDS
            if fields[start] == x and fields[start + 1] == y and fields[start + 2] == z:  # noqa: SIM102
                if self.field(twin, KIND) == kind:
                    self.merge(node, TWIN, twin ^ self.field(twin, INVERTED) ^ inverted)
                    return
            slot = self._index.onward(code, slot + 2)
        self._index.add(code, node)
        self.merge(node, kind, node)
        self.store(node, OPERANDS, x)
        self.store(node, OPERANDS + 1, y)
        self.store(node, OPERANDS + 2, z)
        self.store(node, INVERTED, inverted)
