"""Rules for the operators on words, each applied to a term whose arguments are simplified already."""

from __future__ import annotations

import cython

from prover.encoding.bit_vectors.definitions import Definitions, is_power_of_two
from prover.encoding.bit_vectors.gates import ONE, WORD, Gates
from prover.encoding.bit_vectors.rewriting.connectives import branches
from prover.encoding.bit_vectors.rewriting.links import Link, by_definition, equivalent, schemas
from prover.encoding.bit_vectors.rewriting.polynomials import RING, Polynomials
from prover.encoding.bit_vectors.rewriting.rings import BitwiseRing
from prover.encoding.bit_vectors.wires import Wires
from prover.encoding.literals import define
from prover.native.hashing import mix
from prover.native.index import Index
from prover.proof.steps import Step, derive
from prover.terms.operators import ITE, OPERATORS
from prover.terms.table import Term, Terms
from prover.terms.words import (
    BVADD,
    BVAND,
    BVMUL,
    BVNOT,
    BVOR,
    BVSHL,
    BVSUB,
    BVUDIV,
    BVUREM,
    BVXOR,
    CARRIES,
    LITERAL,
    is_derived,
    literal,
    width_of,
)


@cython.final
@cython.cclass
class WordRules:
    polynomials: Polynomials
    _bitwise: BitwiseRing
    _terms: Terms
    _wires: Wires
    _gates: Gates
    _definitions: Definitions
    _by_signals: Index  # the ids of the simplified words

    def __init__(self, wires: Wires, definitions: Definitions) -> None:
        self._wires = wires
        self._gates = wires.gates
        self._terms = wires.gates.terms
        self._definitions = definitions
        self._by_signals = Index()
        self._bitwise = BitwiseRing(self._terms)
        self.polynomials = Polynomials(self._terms)

    def forget_terms(self) -> None:
        """Offer none of the terms so far in place of another, since they may hold variables that are now replaced."""
        self._by_signals = Index()
        self.polynomials.forget_terms()
        self._bitwise.forget_terms()

    @cython.cfunc
    def simplify_operation(self, term: Term) -> Link | None:
        """Simplify an application of an operator of this theory."""
        argument: Term
        values = [argument.indices[0] for argument in term.arguments if argument.operator == LITERAL]
        if len(values) == len(term.arguments) and not term.sort.numeric:
            value = OPERATORS[term.operator].meaning(values, term)
            if not term.literal:
                return Link(self._terms, term, literal(self._terms, value, width_of(term)), by_definition)
            return Link(self._terms, term, self._terms.true if value else self._terms.false, _by_evaluation)
        link: Link | None = self._simplify_product(term) if term.operator == BVMUL else None
        if link is not None:
            return link
        if is_derived(term) and self._is_better_defined(term):
            return Link(self._terms, term, self._definitions.of(term), by_definition)
        if term.operator in RING:
            if term in self.polynomials.inner:
                return None
            first: Term = term.arguments[0]
            is_wiring: cython.bint = term.operator == BVNOT and first.operator not in RING
            if not is_wiring and width_of(term) > 1:
                return self.polynomials.simplify(term) or self.simplify_by_signals(term)
        if term.operator in (BVAND, BVOR, BVXOR, BVNOT) and width_of(term) > 1:
            return self.simplify_by_signals(term) or self._bitwise.simplify(term)
        return None if term.literal or term.sort.numeric else self.simplify_by_signals(term)

    @cython.cfunc
    def _is_better_defined(self, term: Term) -> cython.bint:
        """Return whether to replace a derived operation by its definition now, so that this is simplified too."""
        last: Term = term.arguments[-1]
        if term.operator in (BVUDIV, BVUREM):
            return bool(is_power_of_two(last))
        if term.operator == BVSHL:  # it is of use in polynomials, unless some stages of its shifter would go
            return self._wires.unknown_bits(last) < (width_of(term) - 1).bit_length()
        return term.operator not in RING

    @cython.cfunc
    def _simplify_product(self, term: Term) -> Link | None:
        """Put a literal factor second, shift for a power of two, and cancel a divisor."""
        terms: Terms = self._terms
        first: Term
        second: Term
        for first, second in (term.arguments, term.arguments[::-1]):
            if first.operator == BVUDIV and first.arguments[1] is second:
                whole: Term = terms.make(BVSUB, (first.arguments[0], terms.make(BVUREM, first.arguments)))
                return Link(terms, term, whole, _by_division, first)
            if is_power_of_two(second):
                distance: Term = literal(terms, second.indices[0].bit_length() - 1, width_of(term))
                return Link(terms, term, terms.make(BVSHL, (first, distance)), _by_both_sides)
        return (
            Link(terms, term, terms.make(BVMUL, (first, second)), _by_both_sides)
            if second.operator == LITERAL
            else None
        )

    @cython.cfunc
    def simplify_by_signals(self, word: Term) -> Link | None:
        """Replace a word by a literal, by the word whose bits it has, or by the first word that had its signals."""
        place: cython.int
        width: cython.int = width_of(word)
        start: cython.int = self._wires.start(word)
        source: cython.int = self._gates.field(self._wires.signals.data[start], WORD)
        is_constant: cython.bint = True
        code: cython.int = 0
        for place in range(width):
            signal: cython.int = self._wires.signals.data[start + place]
            is_constant &= signal <= ONE
            code = mix(code, signal)
        simpler: Term = self._terms.by_id[source] if source else word
        if is_constant:
            digits = [str(self._wires.signals.data[start + place]) for place in range(width - 1, -1, -1)]
            simpler = literal(self._terms, int("".join(digits), 2), width)
        elif not source or simpler.operator == CARRIES or not self._same_signals(simpler, word):
            simpler = self._first_like(word, code)
        return None if simpler is word else Link(self._terms, word, simpler, _by_signals)

    @cython.cfunc
    def _first_like(self, word: Term, code: cython.int) -> Term:
        slot: cython.Py_ssize_t = self._by_signals.first(code)
        while self._by_signals.slots.data[slot + 1]:
            other: Term = self._terms.by_id[self._by_signals.slots.data[slot + 1]]
            if self._same_signals(other, word):
                return other
            slot = self._by_signals.onward(code, slot + 2)
        self._by_signals.add(code, word.id)
        return word

    @cython.cfunc
    def _same_signals(self, first: Term, second: Term) -> cython.bint:
        if first.sort is not second.sort:
            return False
        left: cython.int = self._wires.start(first)
        right: cython.int = self._wires.start(second)
        place: cython.int = width_of(first) - 1
        while place >= 0 and self._wires.signals.data[left + place] == self._wires.signals.data[right + place]:
            place -= 1
        return place < 0

    @cython.cfunc
    def simplify_equation(self, equation: Term) -> Link | None:
        terms: Terms = self._terms
        left: Term = equation.arguments[0]
        right: Term = equation.arguments[1]
        differences: list[int] = self._wires.differences(equation)
        if not differences or differences[0] == ONE:
            return Link(terms, equation, terms.false if differences else terms.true, self._by_differences)
        if len(differences) == 1 and not self._gates.field(differences[0], WORD):
            return Link(terms, equation, terms.of_literal(-self._gates.literal(differences[0])), self._by_differences)
        if width_of(left) > 1 and (left.operator in RING or right.operator in RING):
            link: Link | None = self.polynomials.simplify_equation(equation)
            return link
        if left.operator == LITERAL:
            left, right = right, left
        if left.operator == ITE and right.operator == LITERAL:
            condition, then, otherwise = left.arguments
            if then.operator == LITERAL or otherwise.operator == LITERAL:
                cases = (condition, terms.equation(then, right), terms.equation(otherwise, right))
                return Link(terms, equation, terms.make(ITE, cases), _by_lifting, left)
        return None

    @cython.ccall
    def meaning(self, equation: Term) -> list[Step]:
        """Return the clauses by which an equation between words says that none of its differences is true."""
        differences: list[int] = self._wires.differences(equation)
        if differences == [ONE]:
            return [define(equation, (-equation.id,))]
        literals = [self._gates.literal(signal) for signal in differences]
        return [
            define(equation, (equation.id, *literals)),
            *[define(equation, (-equation.id, -each)) for each in literals],
        ]

    def _by_differences(self, link: Link, equivalence: Term) -> Step:
        constant = [] if link.right.arguments else [link.right]
        return equivalent(link, equivalence, self.meaning(link.left) + schemas(link.terms, constant))


def _by_evaluation(link: Link, equivalence: Term) -> Step:
    value = define(link.left, (link.left.id if link.right is link.terms.true else -link.left.id,))
    return equivalent(link, equivalence, [value, *schemas(link.terms, [link.right])])


def _by_division(link: Link, equation: Term) -> Step:
    """The evidence is a quotient, whose product with its divisor is the dividend less the remainder."""
    terms, quotient, (dividend, remainder) = link.terms, link.evidence, link.right.arguments
    product = terms.make(BVMUL, (quotient, quotient.arguments[1]))
    total = terms.make(BVADD, (product, remainder))
    law = terms.equation(dividend, total)
    listed = (link.left.id, product.id, total.id, link.right.id)
    return derive((equation.id,), [define(quotient, (law.id,)), Step("polynomial", (-law.id, equation.id), listed)])


def _by_both_sides(link: Link, equation: Term) -> Step:
    return Step("polynomial", (equation.id,), (link.left.id, link.right.id))


def _by_signals(_: Link, equation: Term) -> Step:
    return define(equation, (equation.id,))


def _by_lifting(link: Link, equivalence: Term) -> Step:
    """The evidence is the `ite` on one side of an equation, which the right side of the link takes by cases."""
    whole, premises = link.left, branches(link.terms, link.evidence)
    for selection, case in zip(premises.copy(), link.right.arguments[1:], strict=True):
        for first, second in ((whole.id, case.id), (case.id, whole.id)):
            premises.append(Step("congruence", (-selection.literals[1], -first, second), (first, second)))
    return equivalent(
        link, equivalence, premises + schemas(link.terms, [link.right]), [link.right.arguments[0].literal]
    )
