"""The theory of bit-vectors, as the encoder sees it."""

from __future__ import annotations

import cython

from prover.encoding.bit_vectors.clauses import GateClauses
from prover.encoding.bit_vectors.definitions import Definitions
from prover.encoding.bit_vectors.gates import NO_VARIABLE, ONE, VARIABLE, Gates
from prover.encoding.bit_vectors.wires import Wires
from prover.encoding.encoder import Encoder
from prover.encoding.literals import define
from prover.proof.steps import Step, derive
from prover.terms.operators import APPLY, EQUAL, ITE
from prover.terms.table import Term
from prover.terms.words import (
    BVADD,
    BVAND,
    BVOR,
    BVSGE,
    BVSGT,
    BVSLE,
    BVSLT,
    BVSUB,
    BVUGE,
    BVUGT,
    BVULE,
    BVULT,
    BVXOR,
    INT_TO_BV,
    SBV_TO_INT,
    UBV_TO_INT,
    is_wiring,
    width_of,
)
from prover.theories.plugin import Plugin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.terms.model import Model, Value
    from prover.theories.combination import Combination

# How a term is encoded.
UNKNOWN = 0  # a declared symbol: its bits are free
WIRING = 1
BITWISE = 2  # by one gate for each bit, and for a sum its carries
CHOICE = 3
COMPARISON = 4
EQUATION = 5
CONVERSION = 6  # by an equation of arithmetic
DERIVED = 7  # as the simpler term that defines it


@cython.cfunc
def _method(term: Term) -> cython.int:
    operator: cython.int = term.operator
    if operator in (BVAND, BVOR, BVXOR, BVADD, BVSUB):
        return BITWISE
    if operator in (BVULT, BVULE, BVUGT, BVUGE, BVSLT, BVSLE, BVSGT, BVSGE):
        return COMPARISON
    if operator in (UBV_TO_INT, SBV_TO_INT, INT_TO_BV):
        return CONVERSION
    if operator in (APPLY, ITE, EQUAL):
        return UNKNOWN if operator == APPLY else CHOICE if operator == ITE else EQUATION
    return WIRING if is_wiring(term) else DERIVED


@cython.final
@cython.cclass
class BitVectorPlugin(Plugin):
    _encoder: Encoder
    _gates: Gates
    _wires: Wires
    _clauses: GateClauses
    _definitions: Definitions
    _constants: list[Term]  # the declared ones that have been blasted
    _shared: set[Term]

    def __init__(self, encoder: Encoder) -> None:
        Plugin.__init__(self, encoder)
        self._encoder = encoder
        self._gates = Gates(encoder.terms)
        self._wires = Wires(self._gates)
        self._clauses = GateClauses(encoder, self._wires)
        self._definitions = Definitions(encoder.terms)
        self._constants = []
        self._shared = set()

    @cython.ccall
    def prerequisites(self, term: Term) -> tuple[Term, ...]:
        return (self._definitions.of(term),) if _method(term) == DERIVED else term.arguments

    @cython.ccall
    def encode(self, term: Term) -> Sequence[Step]:
        method: cython.int = _method(term)
        if method == WIRING:
            if not self._wires.is_blasted(term):
                self._wires.rewire(term)
        elif method == BITWISE:
            if not self._wires.is_blasted(term):
                self._wires.combine(term)
        elif method == CHOICE:
            self._wires.choose(term, self._clauses.signal(term.arguments[0].literal))
        elif method == COMPARISON:
            self._clauses.encode_comparison(term)
        elif method == EQUATION:
            self._clauses.encode_equation(term)
        elif method == CONVERSION:
            step: Step = self._definitions.step(term)
            self._encoder.occurrences.count(self._encoder.terms.by_id[step.literals[0]])
            return (step,)
        elif method == DERIVED and term.literal:
            self._encoder.alias(term, self._definitions.of(term).literal, self._by_definition)
        elif method == DERIVED:
            self._wires.identify(term, self._definitions.of(term))
            self._clauses.proofs.equal_words[term.id] = self._definitions.step(term)
        elif not term.arguments:
            self._constants.append(term)
        return ()

    def _by_definition(self, literal: int, target: int) -> Step:
        """Prove that a literal of a derived predicate implies the like literal of its definition."""
        equal = self._definitions.step(self._encoder.terms.by_id[abs(literal)])
        equation = self._encoder.terms.by_id[equal.literals[0]]
        return derive((-literal, target), [equal, define(equation, (-equation.id, -literal, target))])

    @cython.ccall
    def share(self, term: Term) -> Sequence[Step]:
        place: cython.int
        if term not in self._shared:
            self._shared.add(term)
            start: cython.int = self._wires.start(term)
            for place in range(width_of(term)):
                signal: cython.int = self._gates.representative(self._wires.signals.data[start + place])
                if signal > ONE:
                    self._encoder.host.freeze(self._clauses.require(signal))
        return ()

    def values(self, shared: list[Term], combination: Combination) -> list[Value]:
        return [self._value(term) for term in shared]

    def extend_model(self, model: Model) -> None:
        for term in self._constants:
            assert term.function is not None
            model.assign(term.function, (), self._value(term))

    @cython.cfunc
    def _value(self, word: Term) -> Value:
        """Return the value of a word under the search's assignment. A bit that has no variable counts as clear."""
        place: cython.int
        start: cython.int = self._wires.start(word)
        value = 0
        chunk: cython.longlong = 0
        for place in range(width_of(word) - 1, -1, -1):
            signal: cython.int = self._gates.representative(self._wires.signals.data[start + place])
            variable: cython.int = self._gates.field(signal, VARIABLE)
            is_set: cython.bint = variable != NO_VARIABLE and self._encoder.host.values.data[2 * variable] > 0
            chunk = chunk << 1 | (is_set ^ (signal & 1))
            if place % 32 == 0:
                value, chunk = value << 32 | chunk, 0
        return value
