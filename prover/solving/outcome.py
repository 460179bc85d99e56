"""The answer to a query, with its model or what its core is read from."""

from __future__ import annotations

from prover.proof.trimming import assumed_below

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from prover.proof.steps import Step
    from prover.solving.optimisation.optimum import Optimum
    from prover.terms.model import Model
    from prover.terms.table import Term


class Assertion:
    __slots__ = ("name", "term")

    def __init__(self, term: Term, name: str | None = None) -> None:
        self.term = term
        self.name = name


class Outcome:
    """`answer` is `sat`, `unsat`, or `unknown` with a `reason`.

    With objectives, `sat` means that they are settled. An `unknown` then has the best model found, if there is one.
    """

    def __init__(self, answer: str, reason: str = "") -> None:
        self.answer = answer
        self.reason = reason
        self.status = answer  # with objectives and a model, that of the optimum
        self.checked = False
        self.rejected = False  # the checker refused the prover's evidence
        self.statistics: dict[str, float] = {}
        self.drop_details()

    def withdraw(self, reason: str) -> None:
        """Turn it into `unknown`."""
        self.answer = self.status = "unknown"
        self.reason = reason
        self.drop_details()

    def drop_details(self) -> None:
        """Keep no model, and nothing from which to find a core."""
        self.model: Model | None = None
        self.optimum: Optimum | None = None
        self.assertions: Sequence[Assertion] = ()
        self.assumptions: Sequence[Term] = ()
        self.lemmas: Callable[[], Sequence[Step]] = tuple  # finds the steps that the search took a refutation from
        self.denied: Sequence[int] = ()  # the term literals that its closing clause negates

    def formulas(self) -> list[Term]:
        """Return the query's assertions, and then its assumptions."""
        return [*(assertion.term for assertion in self.assertions), *self.assumptions]

    def assumed(self) -> list[Step]:
        """Return the `assume` steps on which a refutation rests."""
        return assumed_below(list(self.lemmas()))

    def core(self) -> tuple[list[Assertion], list[Term]]:
        """Return the assertions and assumptions that the refutation uses. Of equal assertions, prefer one unnamed."""
        used = {*self.denied, *(step.literals[0] for step in self.assumed())}
        chosen: dict[int, Assertion] = {}
        for assertion in sorted(self.assertions, key=lambda assertion: assertion.name is not None):
            if assertion.term.literal in used:
                chosen.setdefault(assertion.term.literal, assertion)
        assertions = [assertion for assertion in self.assertions if chosen.get(assertion.term.literal) is assertion]
        return assertions, [term for term in dict.fromkeys(self.assumptions) if term.literal in used - chosen.keys()]
