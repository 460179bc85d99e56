"""What a theory may ask of the encoder, before the search or during it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol

    from prover.proof.steps import Step
    from prover.sat.theory import Host
    from prover.terms.table import Term, Terms
    from prover.theories.dont_cares import DontCares
    from prover.theories.plugin import Plugins

    class EncoderServices(Protocol):
        """`literal` and `add_and_register` call the theories back to register the atoms that they meet."""

        terms: Terms
        host: Host
        plugins: Plugins
        dont_cares: DontCares

        def known(self, literal: int) -> int:
            """Return the search literal of a term literal, or -1 if it is not encoded."""

        def literal(self, term: Term) -> int:
            """Return the search literal of a Boolean term, encoded if new. Equivalent terms may share a variable."""

        def add_and_register(self, step: Step, redundant: bool = False) -> None:
            """Give the search the clause that a step proves, encoding its literals as needed."""

        def encode_and_add(self, step: Step, redundant: bool = False) -> None:
            """Like `add_and_register`, but leave the new atoms in their queues, for one call after many clauses."""

        def alias(self, term: Term, target: int, implication: Callable[[int, int], Step]) -> None:
            """From `Plugin.encode`: let an atom share the variable of an equivalent, encoded term literal."""

        def bridge(self, step: Step) -> Step:
            """Return a step for the same clause, with each literal replaced by that of its search variable."""

        def ite_clauses(self, ite: Term) -> list[Step]:
            """Return the clauses by which a nest of `ite` equals the leaf that its conditions select."""
