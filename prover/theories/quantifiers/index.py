"""The relevant terms by symbol and by congruence class, as they stand at one complete assignment.

A *class* is named by the id of a member, and that of a formula is `true` or `false`. An *entry* is an application; of
those that are congruent, only the one of the least generation is entered. Each entry is in several lists, whose codes
`code_of` gives. Two lists may share a code, so whoever follows one compares the entries.
"""

from __future__ import annotations

import cython

from prover.native.hashing import mix
from prover.native.sorting import Ranking
from prover.native.vectors import IntVector
from prover.terms.operators import EQUAL, ITE
from prover.terms.quantifiers import WITNESS
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import NONE, Graph
from prover.theories.quantifiers.relevancy import Relevancy

# What the entries of a list have in common beside their symbol. From FIRST_ARGUMENT on: the class of that argument.
NOTHING = 0
OWN_CLASS = 1
SIGNATURE = 2
FIRST_ARGUMENT = 3

# The fields of an entry, which its arguments follow as pairs of a term id and a class.
SYMBOL = 0
TERM = 1
CLASS = 2
ARITY = 3
ARGUMENTS = 4

# The fields of a link.
CODE = 0
ENTRY = 1
NEXT = 2


@cython.ccall
def symbol_of(term: Term) -> cython.int:
    return 2 * term.function.number if term.function is not None else 2 * term.operator + 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def code_of(symbol: cython.int, common: cython.int, value: cython.int) -> cython.int:
    return mix(mix(symbol, common), value)


@cython.final
@cython.cclass
class TermIndex:
    terms: Terms
    relevancy: Relevancy
    generations: IntVector  # by term id: how many instances, each resting on the one before, led to the term
    entries: IntVector
    links: IntVector
    _graph: Graph
    _roots: IntVector
    _classes: IntVector  # by term id, as far as they have been asked for; otherwise 0
    _buckets: IntVector
    _signature: IntVector
    _ranking: Ranking

    def __init__(
        self, terms: Terms, graph: Graph, roots: IntVector, relevancy: Relevancy, generations: IntVector
    ) -> None:
        self.terms, self.relevancy, self.generations = terms, relevancy, generations
        self._graph, self._roots = graph, roots
        self.entries, self.links = IntVector(), IntVector()
        self._classes, self._buckets, self._signature = IntVector(), IntVector(), IntVector()
        self._ranking = Ranking()

    @cython.ccall
    def class_of(self, number: cython.int) -> cython.int:
        """Return the class of the term with this id. One that the closure does not know is alone in its class."""
        if number < self._classes.size and self._classes.data[number]:
            return self._classes.data[number]
        term: Term = self.terms.by_id[number]
        found: cython.int = number
        node: cython.int = self._graph.value_node(term)
        if term.literal:
            truth: cython.int = self.relevancy.truth(term.literal)
            found = number if truth == 0 else self.terms.true.id if truth > 0 else self.terms.false.id
        elif node != NONE:
            root: Term = self._graph.terms[self._roots.data[node]]
            found = root.id
        if number < self._classes.size:
            self._classes.data[number] = found
        return found

    @cython.ccall
    def generation(self, number: cython.int) -> cython.int:
        return self.generations.data[number] if number < self.generations.size else 0

    def mark_every_value(self) -> None:
        """Make all the terms relevant that the closure knows, formulas aside."""
        term: Term
        for term in self._graph.terms:
            if not term.literal:
                self.relevancy.mark(term.id)

    @cython.ccall
    def build(self) -> None:
        """Enter the terms that are relevant now. Each list then begins with its lowest generation."""
        relevant: IntVector = self.relevancy.terms
        position: cython.int
        buckets: cython.int = 64
        while buckets < 8 * relevant.size:
            buckets *= 2
        self.entries.size = self.links.size = self._buckets.size = self._classes.size = 0
        self._buckets.resize(buckets, NONE)
        self._classes.resize(len(self.terms.by_id), 0)
        self._ranking.entries.size = 0
        for position in range(relevant.size):
            self._ranking.add(self.generation(relevant.data[position]), relevant.data[position])
        self._ranking.sort()
        entered: IntVector = IntVector()
        for position in range(relevant.size):
            term: Term = self.terms.by_id[self._ranking.item(position)]
            if term.arguments and term.value is None and term.operator not in (ITE, WITNESS):
                self._enter(term, entered)
        while entered.size:
            self._link_entry(entered.pop())

    @cython.cfunc
    def _enter(self, term: Term, entered: IntVector) -> None:
        argument: Term
        position: cython.int
        self._signature.size = 0
        for argument in term.arguments:
            self._signature.push(self.class_of(argument.id))
        symbol: cython.int = symbol_of(term)
        if self.find(symbol, self._signature) != NONE:
            return
        entry: cython.int = self.entries.size
        self.entries.push(symbol)
        self.entries.push(term.id)
        self.entries.push(self.class_of(term.id))
        self.entries.push(self._signature.size)
        for position in range(self._signature.size):
            argument = term.arguments[position]
            self.entries.push(argument.id)
            self.entries.push(self._signature.data[position])
        self._link(_signature_code(symbol, self._signature), entry)
        if term.operator != EQUAL:  # no trigger holds an equation
            entered.push(entry)

    @cython.cfunc
    def _link_entry(self, entry: cython.int) -> None:
        position: cython.int
        symbol: cython.int = self.entries.data[entry + SYMBOL]
        self._link(code_of(symbol, NOTHING, 0), entry)
        self._link(code_of(symbol, OWN_CLASS, self.entries.data[entry + CLASS]), entry)
        for position in range(self.entries.data[entry + ARITY]):
            argument: cython.int = self.entries.data[entry + ARGUMENTS + 2 * position + 1]
            self._link(code_of(symbol, FIRST_ARGUMENT + position, argument), entry)

    @cython.cfunc
    def _link(self, code: cython.int, entry: cython.int) -> None:
        bucket: cython.int = code & (self._buckets.size - 1)
        link: cython.int = self.links.size
        self.links.push(code)
        self.links.push(entry)
        self.links.push(self._buckets.data[bucket])
        self._buckets.data[bucket] = link

    @cython.cfunc
    @cython.exceptval(check=False)
    def first(self, code: cython.int) -> cython.int:
        """The first link of a list, or NONE."""
        return self._onward(self._buckets.data[code & (self._buckets.size - 1)], code)

    @cython.cfunc
    @cython.exceptval(check=False)
    def after(self, link: cython.int) -> cython.int:
        return self._onward(self.links.data[link + NEXT], self.links.data[link + CODE])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _onward(self, link: cython.int, code: cython.int) -> cython.int:
        while link != NONE and self.links.data[link + CODE] != code:
            link = self.links.data[link + NEXT]
        return link

    @cython.cfunc
    def find(self, symbol: cython.int, signature: IntVector) -> cython.int:
        """The class of the entry that applies a symbol to these classes, or NONE."""
        link: cython.int = self.first(_signature_code(symbol, signature))
        while link != NONE:
            entry: cython.int = self.links.data[link + ENTRY]
            if self.entries.data[entry + SYMBOL] == symbol and self.entries.data[entry + ARITY] == signature.size:
                position: cython.int = 0
                while (
                    position < signature.size
                    and self.entries.data[entry + ARGUMENTS + 2 * position + 1] == signature.data[position]
                ):
                    position += 1
                if position == signature.size:
                    return self.entries.data[entry + CLASS]
            link = self.after(link)
        return NONE

    @cython.ccall
    def applications(self, like: Term) -> list[Term]:
        """Return the entered terms that have the symbol and the arity of this one."""
        found = []
        symbol: cython.int = symbol_of(like)
        link: cython.int = self.first(code_of(symbol, NOTHING, 0))
        while link != NONE:
            entry: cython.int = self.links.data[link + ENTRY]
            if self.entries.data[entry + SYMBOL] == symbol and self.entries.data[entry + ARITY] == len(like.arguments):
                found.append(self.terms.by_id[self.entries.data[entry + TERM]])
            link = self.after(link)
        return found


@cython.cfunc
@cython.exceptval(check=False)
def _signature_code(symbol: cython.int, signature: IntVector) -> cython.int:
    position: cython.int
    code: cython.int = code_of(symbol, SIGNATURE, 0)
    for position in range(signature.size):
        code = mix(code, signature.data[position])
    return code
