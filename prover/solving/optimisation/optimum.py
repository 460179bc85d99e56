"""The result of optimising, and its evidence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from prover.proof.refutation import Refutation
from prover.proof.steps import Step
from prover.proof.symbols import table_lines, value_lines
from prover.solving.optimisation.objective import Objective
from prover.terms.model import Model
from prover.terms.numbers import Number, format_number
from prover.terms.symbols import Function


class Optimum:
    """How far the objectives have been settled, in the order of their rank.

    | status     | `values` holds                                     | of the next objective, if any              |
    | ---------- | -------------------------------------------------- | ------------------------------------------ |
    | optimal    | every optimum                                      |                                            |
    | unbounded  | the optima before the objective that has no bound  | `onward` is one step further along a ray   |
    | unattained | the optima, and last the limit that no model has   | `onward` is halfway from `model` to that   |
    | feasible   | the optima found, for which no proof is written    | `model` is the best found, `bound` unproved |
    """

    def __init__(self, objectives: Sequence[Objective], model: Model) -> None:
        self.objectives = objectives
        self.status = "feasible"
        self.model = model
        self.onward: Model | None = None
        self.values: list[Number] = []
        self.refutations: list[Refutation | Step] = []  # of anything better, one for each value
        self.bound: Number | float | None = None  # on the value of the open objective, on the side that is better

    @property
    def attained(self) -> int:
        """How many objectives have an optimum, with evidence."""
        return 0 if self.status == "feasible" else len(self.values) - (self.status == "unattained")

    @property
    def rank(self) -> int:
        """The place of the first objective that has no optimum, or else of the last."""
        return min(len(self.values) - (self.status == "unattained"), len(self.objectives) - 1)

    @property
    def open_objective(self) -> Objective:
        return self.objectives[self.rank]

    @property
    def best(self) -> Number:
        """The model's value of the open objective."""
        value: Number = self.model.evaluate(self.open_objective.term)
        return value

    def status_of(self, rank: int) -> str:
        return "optimal" if rank < self.attained else self.status if rank == self.rank else "feasible"

    def bound_of(self, rank: int) -> Number | float | None:
        """Return an objective's optimum or limit, or failing that what bound is known."""
        return self.values[rank] if rank < len(self.values) else self.bound if rank == self.rank else None

    def gap(self) -> float | None:
        """Return the distance from the best value to the bound, as a share of the larger of the two in size."""
        if self.bound is None:
            return None
        from fractions import Fraction

        best, bound = Fraction(self.best), Fraction(self.bound)
        return float(abs(best - bound) / max(abs(best), abs(bound))) if best != bound else 0.0

    def claim(self) -> str:
        """Return the verdict that the checker is to give."""
        return " ".join([self.status, *map(format_number, self.values)])

    def bounds(self) -> list[tuple[str, Refutation | Step]]:
        return list(zip(map(format_number, self.values), self.refutations, strict=True))

    def abandon_proof(self) -> None:
        """Claim no more than the model, since the rest could not be found, written or checked in time."""
        if self.status != "feasible":
            self.bound = None if self.status == "unbounded" else self.values.pop()
        self.status, self.onward = "feasible", None

    def records(self, functions: Sequence[Function]) -> Iterator[str]:
        """Yield the lines of the certificate that give the models."""
        yield from value_lines(self.model, functions)
        if self.onward is not None:
            for function in functions:
                yield from ("onward" + line.removeprefix("value") for line in table_lines(self.onward, function))
