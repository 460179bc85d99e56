"""The theory of bit-vectors, as the encoder sees it."""

from __future__ import annotations

import cython

from prover.encoding.bit_vectors.abstraction import Abstraction
from prover.encoding.bit_vectors.clauses import GateClauses
from prover.encoding.bit_vectors.definitions import Definitions
from prover.encoding.bit_vectors.gates import NO_VARIABLE, ONE, VARIABLE, Gates
from prover.encoding.bit_vectors.orders import Orders, has_unknown_sides
from prover.encoding.bit_vectors.rewriting.links import Link, by_definition, is_truth
from prover.encoding.bit_vectors.rewriting.rewriter import Rewriter
from prover.encoding.bit_vectors.rewriting.substitution import Substitution
from prover.encoding.bit_vectors.rewriting.words import WordRules
from prover.encoding.bit_vectors.wires import Wires
from prover.encoding.encoder import Encoder
from prover.encoding.literals import define
from prover.encoding.occurrences import Occurrences
from prover.proof.steps import Step, derive
from prover.terms.bit_vectors import WORD
from prover.terms.operators import APPLY, EQUAL, ITE
from prover.terms.table import Term, Terms
from prover.terms.words import (
    BVMUL,
    BVUDIV,
    BVUREM,
    INT_TO_BV,
    UBV_TO_INT,
    is_comparison,
    is_derived,
    is_wiring,
    width_of,
)
from prover.theories.plugin import Plugin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from prover.encoding.literals import Implication
    from prover.terms.model import Model, Value
    from prover.theories.combination import Combination

MOST_COMPARED = 8
FEWEST_COMPARISONS = 3
COMPARISONS_PER_CIRCUIT = 4  # with fewer, a search with theories is slower than one on clauses alone


@cython.final
@cython.cclass
class BitVectorPlugin(Plugin):
    _encoder: Encoder
    _gates: Gates
    _wires: Wires
    _clauses: GateClauses
    _definitions: Definitions
    _rewriter: Rewriter
    _substitution: Substitution
    _abstraction: Abstraction
    _orders: Orders
    _is_lazy: cython.bint  # the problem may be simplified, so large circuits may be held back
    _constants: list[Term]  # the declared ones that have been blasted
    _converted: dict[int, list[Term]]  # the conversions to Int, by the width of their words
    _shared: set[Term]
    _axioms: set[Term]  # valid equations, which are only for congruence closure and get no bits

    def __init__(self, encoder: Encoder) -> None:
        Plugin.__init__(self, encoder)
        self._encoder = encoder
        self._gates = Gates(encoder.terms)
        self._wires = Wires(self._gates)
        self._clauses = GateClauses(encoder, self._wires)
        self._definitions = Definitions(encoder.terms)
        self._rewriter = Rewriter(encoder, WordRules(self._wires, self._definitions))
        self._substitution = Substitution(encoder, self._rewriter)
        self._abstraction = Abstraction(encoder.terms, self._definitions)
        self._orders = Orders(encoder)
        self._is_lazy = False
        self._constants = []
        self._converted = {}
        self._shared = set()
        self._axioms = set()

    def rewrite(self, facts: list[Step]) -> list[Step]:
        fact: Step
        self._is_lazy = True
        simplified, unchanged = self._substitution.simplify(facts), set(facts)
        for fact in simplified:
            if fact not in unchanged:
                self._encoder.occurrences.count(self._encoder.terms.by_id[abs(fact.literals[0])])
        if not self._encoder.host.atoms.size and self._mostly_compares(simplified):
            self._encoder.occurrences.has_functions = self._encoder.plugins.needs_equality = True
        return simplified

    @cython.cfunc
    def _mostly_compares(self, facts: list[Step]) -> cython.bint:
        """Return whether the lemmas of order are worth running congruence closure for."""
        fact: Step
        term: Term
        comparisons: cython.int = 0
        circuits: cython.int = 0
        pending = [self._encoder.terms.by_id[abs(fact.literals[0])] for fact in facts]
        seen: set[Term] = set()
        while pending:
            term = pending.pop()
            if term.arguments and term not in seen:
                seen.add(term)
                pending += term.arguments
                if is_comparison(term):
                    comparisons += has_unknown_sides(term)
                elif term.sort.kind is WORD:
                    circuits += term.operator != ITE and not is_wiring(term)
        return comparisons >= max(COMPARISONS_PER_CIRCUIT * circuits, FEWEST_COMPARISONS)

    def restate(self, atom: Term) -> tuple[int, Implication] | None:
        self._substitution.survey()
        link: Link | None = self._rewriter.simplify(atom)
        if link is None:
            return None
        if atom.operator == EQUAL and self._encoder.occurrences.has_functions:  # noqa: SIM102
            if not any(map(self._rewriter.simplify, atom.arguments)):
                return None  # congruence closure may come to need this very equation
        self._encoder.occurrences.count(link.right)
        return link.right.literal, link.carry

    @cython.ccall
    def prerequisites(self, term: Term) -> tuple[Term, ...]:
        is_defined: cython.bint = term.operator not in (APPLY, ITE, EQUAL) and is_derived(term)
        return (self._definitions.of(term),) if is_defined and not self._is_held_back(term) else term.arguments

    @cython.cfunc
    def _is_held_back(self, term: Term) -> cython.bint:
        if term.operator not in (BVMUL, BVUDIV, BVUREM) or not self._is_lazy:
            return False
        rows: cython.longlong = self._wires.unknown_bits(term.arguments[0])
        columns: cython.longlong = self._wires.unknown_bits(term.arguments[1])
        is_large: cython.bint = self._abstraction.suits(term, rows * columns)
        return is_large

    @cython.ccall
    def encode(self, term: Term) -> Sequence[Step]:
        """Most words need nothing here: they are blasted when an atom asks for their signals."""
        occurrences: Occurrences = self._encoder.occurrences
        has_closure: cython.bint = occurrences.has_functions and not occurrences.has_binders
        if has_closure and term.sort.kind is WORD and term.arguments and term.operator not in (APPLY, INT_TO_BV):
            self._encoder.plugins.add_to_closure(term)
        if term.operator == APPLY:
            if not term.arguments:
                self._constants.append(term)
        elif term.operator == ITE:
            return self._branches(term) if has_closure and not is_truth(term.arguments[0]) else ()
        elif term.operator == EQUAL:
            if term not in self._axioms:
                self._clauses.encode_equation(term)
        elif is_comparison(term):
            self._clauses.encode_comparison(term)
            if has_closure:
                self._orders.add(term)
        elif term.sort.numeric or term.operator == INT_TO_BV:
            step: Step = self._definitions.step(term)
            self._encoder.occurrences.count(self._encoder.terms.by_id[step.literals[0]])
            return (step, *self._same_orders(term)) if term.operator == UBV_TO_INT else (step,)
        elif is_derived(term) and term.literal:
            link = Link(self._encoder.terms, term, self._definitions.of(term), by_definition)
            self._encoder.alias(term, link.right.literal, link.carry)
        elif self._is_held_back(term):
            self._abstraction.undefined[term] = 0
        elif is_derived(term):
            self._wires.identify(term, self._definitions.of(term))
            self._clauses.proofs.equal_words[term.id] = self._definitions.step(term)
        return (self._definitions.bounds(term),) if term.operator in (BVUDIV, BVUREM) else ()

    @cython.cfunc
    def _branches(self, ite: Term) -> list[Step]:
        """Return that `(ite true a b)` is a and `(ite false a b)` is b. So congruence joins the `ite` to a branch."""
        terms: Terms = self._encoder.terms
        facts: list[Step] = []
        for truth, branch in ((terms.true, ite.arguments[1]), (terms.false, ite.arguments[2])):
            decided: Term = terms.make(ITE, (truth, *ite.arguments[1:]))
            equation: Term = terms.equation(decided, branch)
            holds: cython.int = truth.id if truth is terms.true else -truth.id
            self._axioms.add(equation)
            facts.append(derive((equation.id,), [define(truth, (holds,)), define(decided, (-holds, equation.id))]))
        return facts

    def _same_orders(self, conversion: Term) -> list[Step]:
        """Relate a conversion to the latest others, since the sums of two words' bits compare only by enumeration."""
        others = self._converted.setdefault(width_of(conversion.arguments[0]), [])
        pairs = [pair for other in others[-MOST_COMPARED:] for pair in ((conversion, other), (other, conversion))]
        others.append(conversion)
        return [self._definitions.same_order(*pair) for pair in pairs]

    @cython.ccall
    def share(self, term: Term) -> Sequence[Step]:
        place: cython.int
        if term not in self._shared:
            self._shared.add(term)
            start: cython.int = self._wires.start(term)
            for place in range(width_of(term)):
                signal: cython.int = self._gates.resolve(self._wires.signals.data[start + place])
                if signal > ONE:
                    self._encoder.host.freeze(self._clauses.require(signal))
        return ()

    def begin_query(self, formulas: Sequence[Term]) -> None:
        self._abstraction.formulas = formulas
        if self._encoder.plugins.needs_equality:
            self.solver = self._orders

    def offset(self, term: Term) -> tuple[object, object]:
        offset: tuple[object, object] = self._rewriter.words.polynomials.offset(term)
        return offset

    def prove_apart(self, equation: Term) -> Step:
        step: Step = self._rewriter.words.polynomials.step(-equation.id)
        return step

    def interprets(self, application: Term) -> bool:
        return True

    def values(self, shared: list[Term], combination: Combination) -> list[Value]:
        """A word that the closure knows only as part of an operation needs none."""
        return [self._value(term) if term in self._shared else None for term in shared]

    def extend_model(self, model: Model) -> None:
        for term in self._constants:
            assert term.function is not None
            model.assign(term.function, (), self._abstraction.guess.get(term, self._value(term)))

    def finish_model(self, model: Model) -> None:
        self._substitution.finish_model(model)

    def objections(self, model: Callable[[], Model]) -> Sequence[Step]:
        return self._abstraction.objections(model, self._agrees) if self._abstraction.undefined else ()

    def _agrees(self, word: Term, value: int) -> bool:
        """Return whether the search has given a word this value, as far as its free bits have variables."""
        start, wrong = self._wires.start(word), self._value(word) ^ value
        signals = [self._wires.signals.data[start + place] for place in range(width_of(word)) if wrong >> place & 1]
        return all([self._gates.field(signal, VARIABLE) == NO_VARIABLE for signal in signals])  # noqa: C419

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
