"""A pass over the assertions before they are encoded, to learn what is shared and which theories they need."""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.terms.operators import (
    ABS,
    ADD,
    AND,
    APPLY,
    BINDERS,
    CONGRUENT,
    DISTINCT,
    IS_INT,
    ITE,
    MULTIPLY,
    NOT,
    OPERATORS,
    OR,
    SUBTRACT,
    VARIABLE,
)
from prover.terms.symbols import BOOL, CORE, INT, Sort
from prover.terms.table import Term, Terms

# From so many arguments on, the equality theory takes a `distinct` whole, and not pair by pair.
LARGE_DISTINCT = 40
LARGE_NUMERIC_DISTINCT = 150


@cython.cfunc
def is_large_distinct(term: Term) -> cython.bint:
    if term.operator != DISTINCT or len(term.arguments) < LARGE_DISTINCT:
        return False
    first: Term = term.arguments[0]
    is_large: cython.bint = first.sort.declared or (
        first.sort.numeric and len(term.arguments) >= LARGE_NUMERIC_DISTINCT
    )
    return is_large and len(set(term.arguments)) == len(term.arguments)


@cython.final
@cython.cclass
class Occurrences:
    has_functions: cython.bint  # or anything else for which congruence closure must hear of every equation
    has_binders: cython.bint
    has_integers: cython.bint  # an `ite` does not count, for it is integral whenever its branches are
    theories: dict[str, None]  # of the sorts and operators, in the order of their first use
    _terms: Terms
    _seen: ByteVector  # by operator
    _last_sort: Sort
    _uses: IntVector  # by term id: how often it is an argument or an assertion, looking through negations

    def __init__(self, terms: Terms) -> None:
        self.has_functions = False
        self.has_binders = self.has_integers = False
        self.theories = {}
        self._terms = terms
        self._seen = ByteVector()
        self._last_sort = BOOL
        self._uses = IntVector()

    @cython.ccall
    def count(self, assertion: Term) -> None:
        self._uses.resize(len(self._terms.by_id), 0)
        pending: list[Term] = [assertion]
        while pending:
            term: Term = pending.pop()
            if term.operator == NOT:
                term = self._terms.by_id[abs(term.literal)]
            self._uses.data[term.id] += 1
            if self._uses.data[term.id] == 1 and term.value is None:
                pending.extend(term.arguments)
                if term.operator not in (AND, OR):
                    self._note_features(term)

    @cython.cfunc
    def _note_features(self, term: Term) -> None:
        if term.operator == APPLY:
            self.has_functions |= len(term.arguments) > 0
        elif term.operator >= self._seen.size or not self._seen.data[term.operator]:
            self._seen.resize(max(self._seen.size, term.operator + 1), False)
            self._seen.data[term.operator] = True
            self.has_binders |= term.operator in BINDERS
            self.has_functions |= term.operator in CONGRUENT or self.has_binders
            if term.operator != VARIABLE:
                self.theories[OPERATORS[term.operator].theory or CORE] = None
        if term.sort is INT or term.operator == IS_INT:
            self.has_integers |= term.operator not in (ITE, ADD, SUBTRACT, MULTIPLY, ABS)
        if term.sort is not BOOL and term.sort is not self._last_sort:
            self._last_sort = term.sort
            self.theories[term.sort.kind.theory] = None
            self.has_functions |= term.sort.kind.congruent and not term.sort.declared
        self.has_functions |= term.operator == DISTINCT and is_large_distinct(term)

    @cython.ccall
    def used_once(self, term: cython.int) -> cython.bint:
        return term < self._uses.size and self._uses.data[term] == 1

    @cython.ccall
    def is_used(self, term: cython.int) -> cython.bint:
        return term < self._uses.size and self._uses.data[term] > 0
