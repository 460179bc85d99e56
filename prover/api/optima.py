"""The objectives of a solver, and what a query has found of each."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from prover.api.expressions import Expression
from prover.api.translation import Translator
from prover.solving.optimisation.objective import Preference
from prover.solving.optimisation.optimum import Optimum
from prover.terms.symbols import INT


class Wish(NamedTuple):
    """One call of `minimize`, `maximize` or `add_soft`, and how many levels were pushed at the time."""

    level: int
    command: str
    expression: Expression
    name: str
    weight: Expression | None = None

    def preference(self, translator: Translator) -> Preference:
        weight = None if self.weight is None else translator.term(self.weight)
        return Preference(self.command, translator.term(self.expression), self.name, weight)


class Objective(NamedTuple):
    """What is known of one objective.

    `status` is `optimal`, `unbounded`, `unattained`, or `feasible` if it is not settled. `value` is that in the model.
    `bound` is the optimum, the limit that is not attained, an unchecked bound on a `feasible` one, or else None.
    """

    name: str
    status: str
    value: int | Fraction
    bound: int | Fraction | None


def objectives_in(optimum: Optimum) -> list[Objective]:
    found = []
    for rank, objective in enumerate(optimum.objectives):
        value, bound = optimum.model.evaluate(objective.term), optimum.bound_of(rank)
        value = value if objective.term.sort is INT else Fraction(value)
        exact = Fraction(bound) if isinstance(bound, float) else bound
        found.append(Objective(objective.name, optimum.status_of(rank), value, exact))
    return found
