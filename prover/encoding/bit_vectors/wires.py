"""Bit-blasting: the signals of each word, and the gates behind them. No variable or clause is made here.

The signals are exactly the checker's wires. So an operator that passes on, negates or fixes a bit costs nothing for
that bit, in the search or in the proof, and two words with the same signals are equal by one step.
"""

from __future__ import annotations

import cython

from proofs_format import limits
from prover.budget import GaveUp
from prover.encoding.bit_vectors.gates import CHOICE, COPY, MAJORITY, ONE, PARITY, UNRESOLVED, ZERO, Gates, passed_on
from prover.native.vectors import IntVector
from prover.terms.operators import ITE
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
    CARRIES,
    CONCAT,
    EXTRACT,
    LITERAL,
    REPEAT,
    ROTATE_LEFT,
    ROTATE_RIGHT,
    SIGN_EXTEND,
    ZERO_EXTEND,
    is_wiring,
    width_of,
)

UNBLASTED = -1


@cython.final
@cython.cclass
class Wires:
    """Bit i of a word is `signals.data[start(word) + i]`."""

    signals: IntVector
    gates: Gates
    _starts: IntVector  # by term id

    def __init__(self, gates: Gates) -> None:
        self.signals = IntVector()
        self.gates = gates
        self._starts = IntVector()

    @cython.cfunc
    def start(self, root: Term) -> cython.int:
        """Return where the signals of a word begin, after blasting what is new of it."""
        part: Term
        if not self._is_blasted(root):
            pending: list[Term] = [root]
            while pending:
                depth: cython.Py_ssize_t = len(pending)
                word: Term = pending[depth - 1]
                if not self._is_blasted(word):
                    inputs: tuple[Term, ...] = self._inputs(word)
                    for part in inputs:
                        if not self._is_blasted(part):
                            pending.append(part)
                    if len(pending) > depth:
                        continue
                    self._blast(word, inputs)
                pending.pop()
        return self._starts.data[root.id]

    @cython.cfunc
    def _is_blasted(self, word: Term) -> cython.bint:
        return word.id < self._starts.size and self._starts.data[word.id] != UNBLASTED

    @cython.cfunc
    def _inputs(self, word: Term) -> tuple[Term, ...]:
        """Return the words from whose signals those of this one come."""
        if word.operator in (BVADD, BVSUB):
            return (*word.arguments, self._carries(word.arguments[0], word.arguments[1], word.operator == BVSUB))
        if word.operator == ITE:
            return word.arguments[1:]
        return word.arguments if word.operator in (BVAND, BVOR, BVXOR, CARRIES) or is_wiring(word) else ()

    @cython.cfunc
    def _carries(self, a: Term, b: Term, borrow: cython.bint) -> Term:
        """Return the word of the carries of a + b. The borrows of a - b are the carries of (bvnot a) + b."""
        return self.gates.terms.make(CARRIES, (self.gates.terms.make(BVNOT, (a,)) if borrow else a, b))

    @cython.cfunc
    def _blast(self, word: Term, inputs: tuple[Term, ...]) -> None:
        place: cython.int
        self._open(word)
        if word.operator == LITERAL:
            for digit in format(word.indices[0], "b").zfill(width_of(word))[::-1]:
                self.signals.push(ONE if digit == "1" else ZERO)
        elif is_wiring(word):
            self._rewire(word)
        elif inputs:
            self._combine(word, inputs)
        else:
            for place in range(width_of(word)):
                self.signals.push(self.gates.free(word.id, place))

    @cython.cfunc
    def _open(self, word: Term) -> None:
        """Note that the signals to be pushed next are those of this word."""
        if self.signals.size + width_of(word) > limits.WIRES:
            raise GaveUp(f"bit-blasting is past the limit of {limits.WIRES} bits in all")
        if word.id >= self._starts.size:
            self._starts.resize(len(self.gates.terms.by_id), UNBLASTED)
        self._starts.data[word.id] = self.signals.size

    @cython.cfunc
    def _rewire(self, term: Term) -> None:
        width: cython.int = width_of(term)
        place: cython.int
        first: cython.int = self.start(term.arguments[0])
        size: cython.int = width_of(term.arguments[0])
        sign: cython.int = self.signals.data[first + size - 1]
        distance: cython.int
        if term.operator == CONCAT:
            self._copy(self.start(term.arguments[1]), width - size)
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
    def _combine(self, word: Term, inputs: tuple[Term, ...]) -> None:
        """Blast a word with a gate in each place."""
        place: cython.int
        operator: cython.int = word.operator
        left: cython.int = self.start(inputs[0])
        right: cython.int = self.start(inputs[1])
        carries: cython.int = self.start(inputs[2]) if len(inputs) > 2 else UNBLASTED
        third: cython.int = self.gates.atom(word.arguments[0].literal) if operator == ITE else operator == BVOR
        for place in range(width_of(word)):
            x: cython.int = self.signals.data[left + place]
            y: cython.int = self.signals.data[right + place]
            if operator == ITE:
                self.signals.push(self._gate(word, place, CHOICE, third, x, y))
            elif operator in (BVAND, BVOR):
                self.signals.push(self._gate(word, place, MAJORITY, x, y, third))
            elif operator == CARRIES:
                self.signals.push(third)
                third = self._gate(word, place + 1, MAJORITY, x, y, third)
            else:
                third = ZERO if operator == BVXOR else self.signals.data[carries + place]
                self.signals.push(self._gate(word, place, PARITY, x, y, third))

    @cython.cfunc
    def _gate(
        self, word: Term, place: cython.int, kind: cython.int, x: cython.int, y: cython.int, z: cython.int
    ) -> cython.int:
        signal: cython.int = passed_on(kind, x, y, z)
        return self.gates.define(self.gates.free(word.id, place), kind, x, y, z) if signal == UNRESOLVED else signal

    @cython.cfunc
    def identify(self, word: Term, equal: Term) -> None:
        """Make the bits of a word with a derived operator copies of those of its definition."""
        place: cython.int
        own: cython.int = self.start(word)
        source: cython.int = self.start(equal)
        for place in range(width_of(word)):
            self.gates.define(self.signals.data[own + place], COPY, self.signals.data[source + place], ZERO, ZERO)

    @cython.cfunc
    def compare(self, atom: Term) -> cython.int:
        """Define the node of a comparison, and return it: a < b exactly if a - b borrows at the top."""
        swapped: cython.bint = atom.operator not in (BVULT, BVSLT, BVUGE, BVSGE)
        negated: cython.int = atom.operator not in (BVULT, BVSLT, BVUGT, BVSGT)
        is_signed: cython.int = atom.operator in (BVSLT, BVSLE, BVSGT, BVSGE)
        a: Term = atom.arguments[swapped]
        b: Term = atom.arguments[1 - swapped]
        x: cython.int = self._top(a) ^ 1 ^ is_signed ^ negated
        y: cython.int = self._top(b) ^ is_signed ^ negated
        borrow: cython.int = self._top(self._carries(a, b, True)) ^ negated
        return self.gates.define(self.gates.atom(atom.id), MAJORITY, x, y, borrow)

    @cython.cfunc
    def unknown_bits(self, word: Term) -> cython.int:
        place: cython.int
        start: cython.int = self.start(word)
        count: cython.int = 0
        for place in range(width_of(word)):
            count += self.signals.data[start + place] > ONE
        return count

    @cython.cfunc
    def _top(self, word: Term) -> cython.int:
        start: cython.int = self.start(word)
        return self.signals.data[start + width_of(word) - 1]

    @cython.ccall
    def differences(self, equation: Term) -> list[int]:
        """Return the signals, each once and without ZERO, of which one is true exactly if the sides differ."""
        place: cython.int
        difference: Term = self.gates.terms.make(BVXOR, equation.arguments)
        start: cython.int = self.start(difference)
        signals = dict.fromkeys([self.signals.data[start + place] for place in range(width_of(difference))])
        signals.pop(ZERO, None)
        return [ONE] if ONE in signals else list(signals)
