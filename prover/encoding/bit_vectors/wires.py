"""Bit-blasting: the signals of each word, and the gates behind them. No variable or clause is made here.

The nodes are exactly the terms that the checker's rule `gate` knows. Like the checker, this looks through the operators
that only move, copy, negate or fix bits, so those cost nothing in the search or in the proof.
"""

from __future__ import annotations

import cython

from proofs_format import limits
from prover.budget import GaveUp
from prover.encoding.bit_vectors.gates import CHOICE, COPY, MAJORITY, ONE, PARITY, TERM, ZERO, Gates
from prover.native.vectors import IntVector
from prover.terms.table import Term
from prover.terms.words import (
    BVADD,
    BVAND,
    BVASHR,
    BVNOT,
    BVOR,
    BVSGE,
    BVSGT,
    BVSHL,
    BVSLE,
    BVSLT,
    BVSUB,
    BVUGE,
    BVUGT,
    BVULT,
    BVXOR,
    CONCAT,
    EXTRACT,
    LITERAL,
    REPEAT,
    ROTATE_LEFT,
    ROTATE_RIGHT,
    SIGN_EXTEND,
    ZERO_EXTEND,
    width_of,
)

UNBLASTED = -1


@cython.final
@cython.cclass
class Wires:
    """Bit i of a word is `signals.data[start(word) + i]`. Each method takes a term whose arguments are blasted."""

    signals: IntVector
    gates: Gates
    _starts: IntVector  # by term id
    _carries: dict[tuple[int, int], int]  # by the ids of two summands: where the carries into their places start

    def __init__(self, gates: Gates) -> None:
        self.signals = IntVector()
        self.gates = gates
        self._starts = IntVector()
        self._carries = {}

    @cython.cfunc
    def is_blasted(self, word: Term) -> cython.bint:
        return word.id < self._starts.size and self._starts.data[word.id] != UNBLASTED

    @cython.cfunc
    def start(self, word: Term) -> cython.int:
        """Return where the signals of a word begin. One that has not been blasted gets bits without a definition."""
        place: cython.int
        if not self.is_blasted(word):
            self._open(word)
            for place in range(width_of(word)):
                self.signals.push(self.gates.free(word.id, 0, place))
        return self._starts.data[word.id]

    @cython.cfunc
    def _open(self, word: Term) -> None:
        """Note that the signals to be pushed next are those of this word."""
        if self.signals.size + width_of(word) > limits.WIRES:
            raise GaveUp(f"bit-blasting is past the limit of {limits.WIRES} bits in all")
        if word.id >= self._starts.size:
            self._starts.resize(len(self.gates.terms.by_id), UNBLASTED)
        self._starts.data[word.id] = self.signals.size

    @cython.cfunc
    def rewire(self, term: Term) -> None:
        """Blast a term of which `is_wiring` holds."""
        width: cython.int = width_of(term)
        place: cython.int
        if term.operator == LITERAL:
            self._open(term)
            for digit in format(term.indices[0], "b").zfill(width)[::-1]:
                self.signals.push(ONE if digit == "1" else ZERO)
            return
        first: cython.int = self.start(term.arguments[0])
        size: cython.int = width_of(term.arguments[0])
        second: cython.int = self.start(term.arguments[1]) if term.operator == CONCAT else 0
        sign: cython.int = self.signals.data[first + size - 1]
        distance: cython.int
        self._open(term)
        if term.operator == CONCAT:
            self._copy(second, width - size)
            self._copy(first, size)
        elif term.operator == EXTRACT:
            self._copy(first + term.indices[1], width)
        elif term.operator == BVNOT:
            for place in range(width):
                self.signals.push(self.signals.data[first + place] ^ 1)
        elif term.operator in (ZERO_EXTEND, SIGN_EXTEND):
            self._copy(first, size)
            self._fill(sign if term.operator == SIGN_EXTEND else ZERO, width - size)
        elif term.operator == REPEAT:
            for _ in range(width // size):
                self._copy(first, size)
        elif term.operator in (ROTATE_LEFT, ROTATE_RIGHT):
            distance = (term.indices[0] if term.operator == ROTATE_RIGHT else -term.indices[0]) % width
            self._copy(first + distance, width - distance)
            self._copy(first, distance)
        elif term.operator == BVSHL:
            distance = min(term.arguments[1].indices[0], width)
            self._fill(ZERO, distance)
            self._copy(first, width - distance)
        else:
            distance = min(term.arguments[1].indices[0], width)
            self._copy(first + distance, width - distance)
            self._fill(sign if term.operator == BVASHR else ZERO, distance)

    @cython.cfunc
    def _copy(self, start: cython.int, count: cython.int) -> None:
        position: cython.int
        for position in range(start, start + count):
            self.signals.push(self.signals.data[position])

    @cython.cfunc
    def _fill(self, signal: cython.int, count: cython.int) -> None:
        self.signals.resize(self.signals.size + count, signal)

    @cython.cfunc
    def combine(self, term: Term) -> None:
        """Blast `bvand`, `bvor`, `bvxor`, `bvadd` or `bvsub`."""
        place: cython.int
        left: cython.int = self.start(term.arguments[0])
        right: cython.int = self.start(term.arguments[1])
        is_sum: cython.bint = term.operator in (BVADD, BVSUB)
        carries: cython.int = self._carry(term.arguments[0], term.arguments[1], term.operator == BVSUB) if is_sum else 0
        kind: cython.int = MAJORITY if term.operator in (BVAND, BVOR) else PARITY
        self._open(term)
        for place in range(width_of(term)):
            third: cython.int = self.signals.data[carries + place] if is_sum else term.operator == BVOR
            self._push_gate(term, place, kind, self.signals.data[left + place], self.signals.data[right + place], third)

    @cython.cfunc
    def choose(self, term: Term, condition: cython.int) -> None:
        """Blast an `ite`, given the signal of its condition."""
        place: cython.int
        then: cython.int = self.start(term.arguments[1])
        other: cython.int = self.start(term.arguments[2])
        self._open(term)
        for place in range(width_of(term)):
            self._push_gate(
                term, place, CHOICE, condition, self.signals.data[then + place], self.signals.data[other + place]
            )

    @cython.cfunc
    def identify(self, term: Term, equal: Term) -> None:
        """Give a term the bits of one that is known to be equal."""
        place: cython.int
        source: cython.int = self.start(equal)
        self._open(term)
        for place in range(width_of(term)):
            self._push_gate(term, place, COPY, self.signals.data[source + place], ZERO, ZERO)

    @cython.cfunc
    def _push_gate(
        self, word: Term, place: cython.int, kind: cython.int, x: cython.int, y: cython.int, z: cython.int
    ) -> None:
        self.signals.push(self.gates.define(self.gates.free(word.id, 0, place), kind, x, y, z))

    @cython.cfunc
    def compare(self, atom: Term) -> cython.int:
        """Return the node of a comparison: a < b exactly if a - b borrows from beyond the highest place."""
        swapped: cython.bint = atom.operator not in (BVULT, BVSLT, BVUGE, BVSGE)
        negated: cython.int = atom.operator not in (BVULT, BVSLT, BVUGT, BVSGT)
        is_signed: cython.int = atom.operator in (BVSLT, BVSLE, BVSGT, BVSGE)
        a: Term = atom.arguments[swapped]
        b: Term = atom.arguments[1 - swapped]
        top: cython.int = width_of(a) - 1
        left: cython.int = self.start(a) + top
        right: cython.int = self.start(b) + top
        borrow: cython.int = self._carry(a, b, True) + top
        node: cython.int = self.gates.free(0, 0, 0)
        self.gates.store(node, TERM, atom.id)
        x: cython.int = self.signals.data[left] ^ 1 ^ is_signed ^ negated
        y: cython.int = self.signals.data[right] ^ is_signed ^ negated
        return self.gates.define(node, MAJORITY, x, y, self.signals.data[borrow] ^ negated)

    @cython.cfunc
    def differences(self, a: Term, b: Term) -> cython.int:
        """Return where the signals begin that say of each place whether two words differ in it."""
        difference: Term = self.gates.terms.make(BVXOR, (a, b))
        if not self.is_blasted(difference):
            self.combine(difference)
        return self.start(difference)

    @cython.cfunc
    def _carry(self, a: Term, b: Term, borrow: cython.bint) -> cython.int:
        """Return where the carries into the places of a + b begin. The borrows of a - b are those of (bvnot a) + b."""
        place: cython.int
        if borrow:
            a = self.gates.terms.make(BVNOT, (a,))
            if not self.is_blasted(a):
                self.rewire(a)
        left: cython.int = self.start(a)
        right: cython.int = self.start(b)
        start: cython.int = self._carries.setdefault((a.id, b.id), self.signals.size)
        if start == self.signals.size:
            carry: cython.int = ZERO
            self.signals.push(carry)
            for place in range(width_of(a) - 1):
                x: cython.int = self.signals.data[left + place]
                y: cython.int = self.signals.data[right + place]
                carry = self.gates.define(self.gates.free(a.id, b.id, place + 1), MAJORITY, x, y, carry)
                self.signals.push(carry)
        return start
