"""Large products and quotients are unknowns at first, and get their circuits only once a model has gone wrong.

A wide product is first given for narrow factors only, since most of its circuit is then constant, and the search tries
such factors first. Their width grows with each further model that goes wrong. Before any wide circuit is built, a few
random values are tried, since they satisfy most constraints that only ask words to differ.
"""

from __future__ import annotations

from prover.proof.steps import Step
from prover.terms import words as bv
from prover.terms.bit_vectors import WORD
from prover.terms.traversal import post_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from prover.encoding.bit_vectors.definitions import Definitions
    from prover.terms.model import Model
    from prover.terms.table import Term, Terms

LARGE_CIRCUIT = 1024  # pairs of bits that are not constant
WIDE = 128
NARROWEST = 8
GUESSES = 8


class Abstraction:
    def __init__(self, terms: Terms, definitions: Definitions) -> None:
        self.formulas: Sequence[Term] = ()  # that a model must satisfy
        self.undefined: dict[Term, int] = {}  # each with the width of the arguments for which it is defined so far
        self.guess: dict[Term, int] = {}  # values of declared constants, which a model takes in place of the search's
        self._exact: set[Term] = set()  # the narrow stand-ins, which get their circuits at once
        self._terms = terms
        self._definitions = definitions

    def suits(self, term: Term, pairs: int) -> bool:
        """Return whether to hold back a circuit that combines so many pairs of bits."""
        return pairs >= LARGE_CIRCUIT and term not in self._exact

    def objections(self, make_model: Callable[[], Model], agrees: Callable[[Term, int], bool]) -> list[Step]:
        """Return lemmas for the terms to which the search gave other values than the model does, if that matters."""
        self.guess = {}
        model = make_model()
        wrong = [term for term in self.undefined if not agrees(term, model.evaluate(term))]
        if not wrong or all(map(model.evaluate, self.formulas)) or self._guesses_well(wrong, make_model):
            return []
        return [self._refine(term) for term in wrong]

    def _guesses_well(self, wrong: list[Term], make_model: Callable[[], Model]) -> bool:
        """Return whether random values for the constants within the wide terms give a model, and if so keep them."""
        within: dict[Term, None] = {}
        for root in [term for term in wrong if bv.width_of(term) >= WIDE and not self.undefined[term]]:
            for term in post_order(root, lambda term: term.arguments, within):
                within[term] = None
        if constants := [term for term in within if term.function and not term.arguments and term.sort.kind is WORD]:
            from random import Random

            random = Random(0)
            for _ in range(GUESSES):
                self.guess = {term: random.getrandbits(bv.width_of(term)) for term in constants}
                if all(map(make_model().evaluate, self.formulas)):
                    return True
        self.guess = {}
        return False

    def _refine(self, term: Term) -> Step:
        narrow = max(NARROWEST, 4 * self.undefined[term])
        terms, width = self._terms, bv.width_of(term)
        if term.operator != bv.BVMUL or width < WIDE or 4 * narrow > width:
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
