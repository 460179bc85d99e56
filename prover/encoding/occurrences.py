"""A pass over the assertions before they are encoded, to learn what is shared."""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.terms.operators import APPLY, DISTINCT, DIV, IS_INT, MOD, NOT, TO_INT
from prover.terms.symbols import INT, REAL
from prover.terms.table import Term, Terms

# From so many arguments on, the equality theory takes a `distinct` whole, and not pair by pair.
LARGE_DISTINCT = 40
LARGE_NUMERIC_DISTINCT = 150


@cython.cfunc
def is_large_distinct(term: Term) -> cython.bint:
    if term.operator != DISTINCT or len(term.arguments) < LARGE_DISTINCT:
        return False
    first: Term = term.arguments[0]
    suits: cython.bint = first.sort.declared or (
        first.sort in (INT, REAL) and len(term.arguments) >= LARGE_NUMERIC_DISTINCT
    )
    return suits and len(set(term.arguments)) == len(term.arguments)


@cython.final
@cython.cclass
class Census:
    has_functions: cython.bint  # or a large `distinct`, which likewise needs to hear of every equation
    has_integers: cython.bint  # an `ite` does not count, for it is integral whenever its branches are
    _terms: Terms
    _uses: IntVector  # by term id: how often it is an argument or an assertion, looking through negations

    def __init__(self, terms: Terms) -> None:
        self.has_functions = False
        self.has_integers = False
        self._terms = terms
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
                if (term.operator == APPLY and term.arguments) or is_large_distinct(term):
                    self.has_functions = True
                if (term.operator == APPLY and term.sort is INT) or term.operator in (IS_INT, TO_INT, DIV, MOD):
                    self.has_integers = True

    @cython.ccall
    def used_once(self, term: cython.int) -> cython.bint:
        return term < self._uses.size and self._uses.data[term] == 1

    @cython.ccall
    def is_used(self, term: cython.int) -> cython.bint:
        return term < self._uses.size and self._uses.data[term] > 0
