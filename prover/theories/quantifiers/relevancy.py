"""The terms on which the truth of the assertions rests, under a complete assignment (de Moura and Bjørner, 2007).

A true disjunction needs one true disjunct, and an `ite` one branch. Matching the rest would only breed instances.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.terms.operators import AND, IMPLIES, ITE, OR
from prover.terms.quantifiers import EXISTS, FORALL, WITNESS
from prover.terms.table import Term


@cython.final
@cython.cclass
class Relevancy:
    terms: IntVector  # the ids of the relevant terms that are neither junctions nor quantifiers
    quantifiers: IntVector  # the true literals of the relevant ones that have no witnesses
    _witnessed: dict[int, int]  # by the literal of any other: that of its body at the witnesses
    _by_id: list[Term]
    _encoded: IntVector
    _values: ByteVector
    _marks: IntVector  # by term id: the pass in which it was last relevant
    _seen: IntVector  # by term id: the search for a true disjunct that last met it
    _passes: cython.int
    _searches: cython.int
    _pending: IntVector
    _disjuncts: IntVector

    def __init__(self, by_id: list[Term], encoded: IntVector, values: ByteVector, witnessed: dict[int, int]) -> None:
        self._witnessed = witnessed
        self.terms, self.quantifiers = IntVector(), IntVector()
        self._by_id, self._encoded, self._values = by_id, encoded, values
        self._marks, self._seen, self._pending, self._disjuncts = IntVector(), IntVector(), IntVector(), IntVector()
        self._passes = self._searches = 0

    @cython.ccall
    def clear(self) -> None:
        self._passes += 1
        self.terms.size = self.quantifiers.size = 0
        self._marks.resize(len(self._by_id), 0)
        self._seen.resize(len(self._by_id), 0)

    @cython.ccall
    def holds(self, term: cython.int) -> cython.bint:
        return term < self._marks.size and self._marks.data[term] == self._passes

    @cython.ccall
    def truth(self, literal: cython.int) -> cython.int:
        """Return 1 or -1 for a term literal that is true or false, and 0 for one that has no variable."""
        atom: cython.int = abs(literal)
        if atom >= self._encoded.size or self._encoded.data[atom] < 0:
            return 0
        return self._values.data[self._encoded.data[atom] ^ (literal < 0)]

    @cython.ccall
    def mark(self, root: cython.int) -> None:
        """Make a true term literal relevant, or the id of a term of another sort, and all that it rests on."""
        argument: Term
        position: cython.int
        self._pending.push(root)
        while self._pending.size:
            literal: cython.int = self._pending.pop()
            if self._marks.data[abs(literal)] == self._passes:
                continue
            term: Term = self._by_id[abs(literal)]
            self._marks.data[term.id] = self._passes
            if _is_disjunctive(term, literal):
                self._choose_disjunct(literal)
            elif _is_disjunctive(term, -literal):
                for position in range(len(term.arguments)):
                    self._pending.push(-_disjunct(term, position))
            elif term.operator in (FORALL, EXISTS):
                if literal in self._witnessed:
                    self._pending.push(self._witnessed[literal])
                else:
                    self.quantifiers.push(literal)
            elif term.operator == ITE:
                self.terms.push(term.id)
                argument = term.arguments[0]
                self._push(argument)
                self._push(term.arguments[1 if self.truth(argument.literal) > 0 else 2])
            else:
                self.terms.push(term.id)
                if term.operator != WITNESS and term.value is None:
                    for argument in term.arguments:
                        self._push(argument)

    @cython.cfunc
    def _push(self, term: Term) -> None:
        """An atom that was lifted or rewritten may hold a formula that has no variable, and so no bearing."""
        if not term.literal:
            self._pending.push(term.id)
        elif self.truth(term.literal):
            self._pending.push(term.literal * self.truth(term.literal))

    @cython.cfunc
    def _choose_disjunct(self, root: cython.int) -> None:
        """Take the first true one, unless another is relevant already. Those without a variable are looked into."""
        position: cython.int
        chosen: cython.int = 0
        self._searches += 1
        self._disjuncts.size = 0
        self._disjuncts.push(root)
        while self._disjuncts.size:
            literal: cython.int = self._disjuncts.pop()
            term: Term = self._by_id[abs(literal)]
            if literal != root and self.truth(literal) > 0:
                if self._marks.data[term.id] == self._passes:
                    return
                chosen = chosen or literal
            elif (
                self.truth(literal) >= 0
                and _is_disjunctive(term, literal)
                and self._seen.data[term.id] != self._searches
            ):
                self._seen.data[term.id] = self._searches
                for position in range(len(term.arguments) - 1, -1, -1):
                    self._disjuncts.push(_disjunct(term, position))
        if chosen:
            self._pending.push(chosen)


@cython.cfunc
def _is_disjunctive(term: Term, literal: cython.int) -> cython.bint:
    return term.operator in (OR, IMPLIES) if literal > 0 else term.operator == AND


@cython.cfunc
def _disjunct(term: Term, position: cython.int) -> cython.int:
    argument: Term = term.arguments[position]
    negated: cython.bint = term.operator == AND or (term.operator == IMPLIES and position < len(term.arguments) - 1)
    return -argument.literal if negated else argument.literal
