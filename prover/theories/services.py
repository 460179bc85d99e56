"""How a theory brings new atoms and clauses into the search, before it or during it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from prover.proof.steps import Step
    from prover.terms.table import Term
    from prover.theories.arithmetic.bounds import Bounds

    class EncoderServices(Protocol):
        """Implemented by the encoder, which may call the theory back to register the atoms that it meets."""

        bounds: Bounds

        def literal(self, term: Term) -> int:
            """The search literal for a Boolean term, encoded if new. Equivalent comparisons share one variable."""

        def add_and_register(self, step: Step, redundant: bool = False) -> None:
            """Give the search the clause that a step proves, encoding its literals as needed."""

        def bridge(self, step: Step) -> Step:
            """A step for the same clause, with each literal replaced by that of its search variable."""
