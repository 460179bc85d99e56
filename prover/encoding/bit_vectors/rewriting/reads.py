"""Reads of arrays that are indexed by words.

What remains of them is left to the theory of arrays. Splitting it into cases here would hide the equations of the
indices from congruence closure, and is several times slower on memories.
"""

from __future__ import annotations

from prover.encoding.bit_vectors.rewriting.links import Link
from prover.encoding.literals import define
from prover.proof.steps import Step, derive
from prover.terms.arrays import CONST, SELECT, STORE
from prover.terms.bit_vectors import WORD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.encoding.bit_vectors.rewriting.polynomials import Polynomials
    from prover.terms.table import Term, Terms


class Reads:
    def __init__(self, terms: Terms, polynomials: Polynomials) -> None:
        self._terms = terms
        self._polynomials = polynomials

    def simplify(self, read: Term) -> Link | None:
        """Pass the stores at indices that differ from the read's by a constant."""
        terms, (array, index), offset = self._terms, read.arguments, self._polynomials.offset
        if index.sort.kind is not WORD:
            return None
        base, constant = offset(index)
        while array.operator == STORE and (other := offset(array.arguments[1]))[0] is base and other[1] != constant:
            array = array.arguments[0]
        if array.operator == CONST or (array.operator == STORE and array.arguments[1] is index):
            return Link(terms, read, array.arguments[-1], self._by_passing, array)
        if array is not read.arguments[0]:
            return Link(terms, read, self._select(array, index), self._by_passing, array)
        return None

    def _select(self, array: Term, index: Term) -> Term:
        return self._terms.make(SELECT, (array, index))

    def _passes(self, read: Term) -> Step:
        """Return the clause by which the read of a store is at the store's index, or reads the array below."""
        (array, written, _), index = read.arguments[0].arguments, read.arguments[1]
        below = self._terms.equation(read, self._select(array, index))
        return define(read, (self._terms.equation(written, index).id, below.id))

    def _by_passing(self, link: Link, equation: Term) -> Step:
        """The evidence is the array at which the passing ends."""
        read, premises, chain = link.left, [], []
        while read.arguments[0] is not link.evidence:
            step = self._passes(read)
            premises += [self._polynomials.step(-step.literals[0]), step]
            chain.append(-step.literals[1])
            read = self._select(read.arguments[0].arguments[0], read.arguments[1])
        if read is not link.right:
            premises.append(define(read, (self._terms.equation(read, link.right).id,)))
            chain.append(-premises[-1].literals[0])
        return derive((equation.id,), [*premises, Step("transitivity", (*chain, equation.id), (link.left.id,))])
