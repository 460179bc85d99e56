"""Large products and quotients are unknowns at first, and get their circuits only once a model has gone wrong.

A wide one is first given for narrow arguments only, as narrow as those of that model, since most of its circuit is then
constant. The width doubles with each further model that goes wrong.
"""

from __future__ import annotations

from prover.proof.steps import Step
from prover.terms import words as bv

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from prover.encoding.bit_vectors.definitions import Definitions
    from prover.terms.model import Model
    from prover.terms.table import Term, Terms

LARGE_CIRCUIT = 1024  # pairs of bits that are not constant
WIDE = 128
NARROWEST = 8


class Abstraction:
    def __init__(self, terms: Terms, definitions: Definitions) -> None:
        self.formulas: Sequence[Term] = ()  # that a model must satisfy
        self.undefined: dict[Term, int] = {}  # each with the width of the arguments for which it is defined so far
        self._exact: set[Term] = set()  # the narrow stand-ins, which get their circuits at once
        self._terms = terms
        self._definitions = definitions

    def suits(self, term: Term, pairs: int) -> bool:
        """Return whether to hold back a circuit that combines so many pairs of bits."""
        return pairs >= LARGE_CIRCUIT and term not in self._exact

    def objections(self, model: Model, agrees: Callable[[Term, int], bool]) -> list[Step]:
        """Return lemmas for the terms to which the search gave other values than the model does, if that matters."""
        wrong = [term for term in self.undefined if not agrees(term, model.evaluate(term))]
        if not wrong or all(map(model.evaluate, self.formulas)):
            return []
        return [self._refine(term, model) for term in wrong]

    def _refine(self, term: Term, model: Model) -> Step:
        needed = max(model.evaluate(argument).bit_length() for argument in term.arguments)
        narrow = max(NARROWEST, 2 * self.undefined[term], 1 << (needed - 1).bit_length())
        terms, width = self._terms, bv.width_of(term)
        if width < WIDE or 4 * narrow > width:
            del self.undefined[term]
            return self._definitions.step(term)
        self.undefined[term] = narrow
        lows = [terms.make(bv.EXTRACT, (argument,), (narrow - 1, 0)) for argument in term.arguments]
        stand_in = terms.make(
            term.operator, tuple(terms.make(bv.ZERO_EXTEND, (low,), (width - narrow,)) for low in lows)
        )
        self._exact.add(stand_in)
        fits = [-terms.equation(*pair).id for pair in zip(term.arguments, stand_in.arguments, strict=True)]
        return Step("congruence", (*fits, terms.equation(term, stand_in).id), (term.id, stand_in.id))
