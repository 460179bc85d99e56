"""The walk that simplifies a term from its leaves up, and replaces variables by their definitions on the way.

A term that is not simplest has a link to an equal one. It is *finished* once that link leads straight to a simplest
term. New definitions begin a new *round*, in which finished terms are looked at again.

A definition is only *proposed* at first. If the walk comes back to a variable while it simplifies its definition, the
definition is circular and is dropped. The same stops a circle of rules.
"""

from __future__ import annotations

import cython

from prover.encoding.bit_vectors.rewriting.connectives import simplify_core
from prover.encoding.bit_vectors.rewriting.links import Link, by_congruence, by_transitivity
from prover.encoding.bit_vectors.rewriting.polynomials import RING
from prover.encoding.bit_vectors.rewriting.words import WordRules
from prover.encoding.encoder import Encoder
from prover.encoding.literals import UNENCODED
from prover.native.vectors import ByteVector, IntVector
from prover.terms.bit_vectors import WORD, WORDS
from prover.terms.operators import APPLY, CONGRUENT, CORE_OPERATORS, EQUAL, OPERATORS
from prover.terms.symbols import ARITHMETIC
from prover.terms.table import Term, Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.encoding.bit_vectors.rewriting.reads import Reads

# The marks of a term.
ACTIVE = 1  # the walk has begun with it, and has not finished
PROPOSED = 2

TERMS_BETWEEN_CHECKS = 1024


@cython.final
@cython.cclass
class Rewriter:
    words: WordRules
    accepted: list[Link]  # the definitions of this round, each after those on which it depends
    _encoder: Encoder
    _terms: Terms
    _links: list[Link | None]  # by term id, like the next two
    _finished: IntVector  # the round in which it last was
    _marks: ByteVector
    _round: cython.int
    _reads: Reads | None
    _stack: list[Term]

    def __init__(self, encoder: Encoder, words: WordRules) -> None:
        self.words = words
        self.accepted = []
        self._encoder = encoder
        self._terms = encoder.terms
        self._links, self._stack = [], []
        self._finished = IntVector()
        self._marks = ByteVector()
        self._round = 1
        self._reads = None

    @cython.ccall
    def is_free(self, variable: Term) -> cython.bint:
        """Return whether a variable has neither a definition nor a place in the search."""
        self._grow()
        return self._links[variable.id] is None and self._encoder.known(variable.id) == UNENCODED

    def propose(self, definition: Link) -> None:
        self._links[definition.left.id] = definition
        self._marks.data[definition.left.id] |= PROPOSED

    def begin_round(self) -> None:
        self._round += 1
        self.accepted = []
        self.words.forget_terms()

    @cython.ccall
    def simplify(self, root: Term) -> Link | None:
        """Return the link from a term to its simplest form, or None if it is that."""
        self._stack.append(root)
        self._grow()
        while self._stack:
            term: Term = self._stack[-1]
            if self._finished.data[term.id] == self._round:
                self._stack.pop()
                continue
            self._marks.data[term.id] |= ACTIVE
            link: Link | None = self._links[term.id]
            if link is not None:
                self._follow(term, link)
            elif term.value is not None or self._encoder.known(term.id) != UNENCODED:
                self._finish(term)
            elif self._has_finished_arguments(term):
                self._improve(term)
        return self._links[root.id]

    @cython.cfunc
    def _grow(self) -> None:
        count: cython.Py_ssize_t = len(self._terms.by_id)
        if count > self._marks.size:
            self._encoder.host.budget.check()
            self._links.extend([None] * (count + TERMS_BETWEEN_CHECKS - self._marks.size))
            self._finished.resize(len(self._links), 0)
            self._marks.resize(len(self._links), 0)

    @cython.cfunc
    def _finish(self, term: Term) -> None:
        if self._marks.data[term.id] & PROPOSED:
            definition: Link = self._links[term.id]  # type: ignore[assignment]
            self.accepted.append(definition)
        self._marks.data[term.id] = 0
        self._finished.data[term.id] = self._round

    @cython.cfunc
    def _follow(self, term: Term, link: Link) -> None:
        if self._finished.data[link.right.id] != self._round:
            self._visit(link.right)
            return
        onward: Link | None = self._links[link.right.id]
        if onward is not None:
            self._links[term.id] = Link(self._terms, term, onward.right, by_transitivity, (link, onward))
        self._finish(term)

    @cython.cfunc
    def _has_finished_arguments(self, term: Term) -> cython.bint:
        argument: Term
        position: cython.Py_ssize_t
        depth: cython.Py_ssize_t = len(self._stack)
        for position in range(len(term.arguments) - 1, -1, -1):
            argument = term.arguments[position]
            if self._finished.data[argument.id] != self._round:
                if term.operator in RING and argument.operator in RING:  # noqa: SIM102
                    if self._encoder.occurrences.used_once(argument.id):
                        self.words.polynomials.inner.add(argument)
                if not self._visit(argument):
                    return False
        return len(self._stack) == depth

    @cython.cfunc
    def _visit(self, term: Term) -> cython.bint:
        """Have a term simplified next. If the walk is within it already, break that circle and return False."""
        if not self._marks.data[term.id] & ACTIVE:
            self._stack.append(term)
            return True
        broken: Term = self._weakest(term)
        while self._marks.data[broken.id] & ACTIVE:
            left: Term = self._stack.pop()
            self._marks.data[left.id] &= ~ACTIVE
        self._links[broken.id] = None
        self._marks.data[broken.id] &= ~PROPOSED
        self._stack.append(broken)
        if broken.arguments:
            self._finish(broken)
        return False

    @cython.cfunc
    def _weakest(self, start: Term) -> Term:
        """Return the latest proposed variable in the circle from this term, or failing that its latest link."""
        latest: Term | None = None
        term: Term
        for term in reversed(self._stack):
            if self._marks.data[term.id] & ACTIVE:
                if self._marks.data[term.id] & PROPOSED:
                    return term
                if latest is None and self._links[term.id] is not None and term.operator != APPLY:
                    latest = term
                if term is start:
                    break
        return latest or start

    @cython.cfunc
    def _improve(self, term: Term) -> None:
        """Link a term to one with simpler arguments, or else to what a rule makes of it, or else finish it."""
        link: Link | None = self._with_simpler_arguments(term) if term.arguments else None
        if link is None and term.arguments:
            link = self._apply_rules(term)
        self._grow()
        self._links[term.id] = link
        if link is None:
            self._finish(term)

    @cython.cfunc
    def _with_simpler_arguments(self, term: Term) -> Link | None:
        argument: Term
        link: Link | None
        links: dict[Link, None] | None = None
        for argument in term.arguments:
            link = self._links[argument.id]
            if link is not None:
                links = links or {}
                links[link] = None
        if links is None or not _has_congruence(term):
            return None
        arguments: list[Term] = []
        for argument in term.arguments:
            link = self._links[argument.id]
            arguments.append(argument if link is None else link.right)
        simpler: Term
        if term.function is not None:
            simpler = self._terms.apply(term.function, tuple(arguments))
        else:
            simpler = self._terms.make(term.operator, tuple(arguments), term.indices)
        if term in self.words.polynomials.inner:
            self.words.polynomials.inner.add(simpler)
        return Link(self._terms, term, simpler, by_congruence, links)

    @cython.cfunc
    def _apply_rules(self, term: Term) -> Link | None:
        link: Link | None = None
        first: Term = term.arguments[0]
        if term.operator in CORE_OPERATORS:
            link = simplify_core(self._terms, term)
            if link is None and term.operator == EQUAL and first.sort.kind is WORD:
                link = self.words.simplify_equation(term)
            elif link is None and term.sort.kind is WORD:
                link = self.words.simplify_by_signals(term)
        elif first.sort.name == "Array" and term.operator != APPLY and OPERATORS[term.operator].name == "select":
            if self._reads is None:
                from prover.encoding.bit_vectors.rewriting import reads

                self._reads = reads.Reads(self._terms, self.words.polynomials)
            link = self._reads.simplify(term)
        elif term.operator != APPLY and OPERATORS[term.operator].theory is WORDS:
            link = self.words.simplify_operation(term)
        return link


@cython.cfunc
def _has_congruence(term: Term) -> cython.bint:
    """Return whether equal terms may be put in place of the arguments, which is not so under a binder."""
    if term.operator == APPLY or term.operator in CORE_OPERATORS or term.operator in CONGRUENT:
        return True
    return OPERATORS[term.operator].theory in (WORDS, ARITHMETIC)
