"""The questions that an optimisation puts to the search, and the best answer so far."""

from __future__ import annotations

from prover.budget import GaveUp
from prover.solving.optimisation.optimum import Optimum
from prover.solving.strategy import SearchGoal, Strategy
from prover.terms.model import Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from prover.budget import Budget
    from prover.proof.refutation import Refutation
    from prover.proof.steps import Step
    from prover.solving.context import Context
    from prover.solving.optimisation.objective import Objective
    from prover.solving.options import Options
    from prover.terms.numbers import Number
    from prover.terms.table import Term, Terms


class Inquiry:
    """Bounds on objectives are only ever assumed, so a refutation of one ends in a clause that denies it."""

    def __init__(
        self,
        terms: Terms,
        options: Options,
        budget: Budget,
        goal: SearchGoal,
        objectives: Sequence[Objective],
        progress: Callable[[Optimum | None], None] | None,
    ) -> None:
        self.terms, self.goal, self.objectives = terms, goal, objectives
        self.objective = objectives[0]
        self.held: list[Term] = []  # that the earlier objectives have their optima
        self.optimum: Optimum | None = None  # once there is a model
        self._progress = progress
        options = options.replace(split=None)  # the procedures read the state of the search after each answer
        self.strategy = Strategy(terms, options, budget, goal)

    @property
    def context(self) -> Context:
        assert self.strategy.context is not None
        return self.strategy.context

    def formulas(self) -> list[Term]:
        return [*self.goal.permanent, *self.goal.assumed, *self.held]

    def start_afresh(self) -> None:
        """Put the questions to come to a new search."""
        if self.strategy.search is not None:
            self.strategy.count(self.strategy.search.statistics())
        self.strategy.context = self.strategy.search = self.strategy.objective = None

    def ask(self, assumed: Sequence[Term]) -> Model | Refutation | Step:
        self.strategy.goal = SearchGoal(self.goal.permanent, [*self.goal.assumed, *self.held, *assumed])
        self.strategy.count({"rounds": 1})
        result = self.strategy.run()
        if isinstance(result, Model) and result.witnesses is not None:
            raise GaveUp("the checker cannot confirm an optimum under quantifiers")
        return result

    def offer(self, model: Model) -> Optimum:
        """Keep a model if it is the best so far."""
        if self.optimum is None:
            self.optimum = Optimum(self.objectives, model)
        elif self.objective.cost(model) < self.objective.cost(self.optimum.model):
            self.optimum.model = model
        self._report()
        return self.optimum

    def note_bound(self, cost: Number | float) -> None:
        """Take note that no model costs less."""
        optimum, sign = self.optimum, self.objective.sign
        if optimum is not None and (optimum.bound is None or cost > sign * optimum.bound):
            optimum.bound = sign * min(cost, self.objective.cost(optimum.model))
            self._report()

    def settle(self, cost: Number, refutation: Refutation | Step) -> None:
        """Record the objective's least cost, with the refutation of anything better."""
        assert self.optimum is not None
        self.optimum.values.append(self.objective.sign * cost)
        self.optimum.refutations.append(refutation)
        self.optimum.bound = None
        self.held.append(self.objective.at_most(cost))

    def close(self) -> None:
        if self._progress is not None:
            self._progress(None)

    def _report(self) -> None:
        if self._progress is not None and self.optimum is not None:
            self._progress(self.optimum)
