"""The plug-in of non-linear arithmetic."""

from __future__ import annotations

from prover.budget import GaveUp
from prover.terms.model import BY_ZERO
from prover.terms.operators import NAMES
from prover.terms.products import PRODUCT
from prover.terms.symbols import ARITHMETIC
from prover.theories.plugin import Plugin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.proof.steps import Step
    from prover.terms.model import Model
    from prover.terms.table import Term
    from prover.theories.services import EncoderServices


class ProductsPlugin(Plugin):
    def __init__(self, encoder: EncoderServices) -> None:
        super().__init__(encoder)
        encoder.plugins.load(ARITHMETIC).is_shared = True  # type: ignore[attr-defined]
        encoder.plugins.needs_equality = True
        self._terms: list[Term] = []

    def encode(self, term: Term) -> Sequence[Step]:
        self._terms.append(term)
        return ()

    def finish_model(self, model: Model) -> None:
        combination = self.encoder.plugins.combination
        assert combination is not None
        for term in self._terms:
            if term.operator != PRODUCT and combination.value_of(term.arguments[1]) == 0:
                dividend = combination.value_of(term.arguments[0])
                model.assign(BY_ZERO[NAMES[term.operator]], (dividend,), combination.value_of(term))
        if any(model.evaluate(term) != combination.value_of(term) for term in self._terms):
            raise GaveUp("non-linear arithmetic is incomplete")
