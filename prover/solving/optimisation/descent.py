"""Optimisation from above: take a model, improve it within its cell, and ask for a better one, until there is none.

A *cell* is what remains when the search's Boolean values are kept: a linear program. Over the reals there are finitely
many, and each is left at its own optimum. Where the steps stay small, the questions grow bolder by doubling.
"""

from __future__ import annotations

from collections.abc import Mapping

from prover.budget import GaveUp
from prover.proof.refutation import Refutation
from prover.proof.steps import Step
from prover.solving.optimisation.cells import Cell, improve
from prover.solving.optimisation.inquiry import Inquiry
from prover.solving.optimisation.paths import moved, stays_true, stepped
from prover.terms.model import BY_ZERO, Model
from prover.terms.numbers import Number, quotient
from prover.terms.table import Term

PLAIN_STEPS = 4  # improvements in a row, before a question demands more than any improvement at all
MOST_STALLS = 100  # cells in which the objective has no optimum, and yet no path shows it


class Descent:
    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry, self.objective = inquiry, inquiry.objective
        self._mention = inquiry.terms.equation(self.objective.term, self.objective.term)  # has its unknowns encoded
        self._floor: Number | None = None  # no model costs this or less
        self._streak = self._stalls = 0
        self._gain: Number = 0  # of the latest step

    def run(self) -> Refutation | Step | None:
        """Settle the objective. Return the refutation if the assertions have no model at all. Raises GaveUp."""
        strategy = self.inquiry.strategy
        strategy.objective = self.objective.coefficients
        strategy.on_bound = lambda bound: self.inquiry.note_bound(bound + self.objective.constant)
        result = self._ask()
        if not isinstance(result, Model):
            return result
        model: Model | None = result
        while model is not None:
            model = self._step(model)
        return None

    def _ask(self, *bounds: Term) -> Model | Refutation | Step:
        return self.inquiry.ask([self._mention, *bounds])

    def _step(self, found: Model) -> Model | None:
        """Go on from a model that the search has just found. Return the next, or None if the objective is settled."""
        inquiry, objective = self.inquiry, self.objective
        before = None if inquiry.optimum is None else objective.cost(inquiry.optimum.model)
        optimum = inquiry.offer(found)
        cell = improve(inquiry.context, objective.coefficients)
        if cell.ray is not None:
            if self._take_path(stepped(found, cell.ray, 1), stepped(found, cell.ray, 2), "unbounded"):
                return None
            self._stall("the objective seems to be unbounded, but no ray of models has been found to show it")
        else:
            model = self._improved(found, cell.point)
            inquiry.offer(model)
            if (limit := cell.infimum + objective.constant) < objective.cost(optimum.model):
                result = self._ask(objective.at_most(limit))
                if isinstance(result, Model):
                    return result
                if self._approach(model, cell, limit):
                    inquiry.settle(limit, result)
                    return None
                self._raise_floor(limit)
                self._stall("the objective seems to have no optimum, but no path of models has been found to show it")
        cost = objective.cost(optimum.model)
        self._gain = 0 if before is None else before - cost
        if (target := self._bold_target(cost)) is not None:
            if isinstance(result := self._ask(objective.at_most(target)), Model):
                return result
            self._raise_floor(target)
        if isinstance(result := self._ask(objective.below(cost)), Model):
            return result
        inquiry.settle(cost, result)
        return None

    def _improved(self, model: Model, point: Mapping[Term, Number]) -> Model:
        """Return the model moved to a point of its cell, unless another theory than arithmetic objects."""
        encoder, better = self.inquiry.context.encoder, moved(model, point)
        is_safe = not encoder.occurrences.has_functions and not encoder.plugins.has_extensions()
        return better if is_safe or all(map(better.evaluate, self.inquiry.formulas())) else model

    def _approach(self, model: Model, cell: Cell, limit: Number) -> bool:
        """Try the path towards the cell's vertex. It starts halfway, so that no bound is tight only at its start."""
        way = {unknown: value - model.evaluate(unknown) for unknown, value in cell.vertex.items()}
        first, second = stepped(model, way, quotient(1, 2)), stepped(model, way, quotient(3, 4))
        aims_right = 2 * self.objective.cost(second) - self.objective.cost(first) == limit
        return aims_right and self._take_path(first, second, "unattained")

    def _take_path(self, first: Model, second: Model, status: str) -> bool:
        """Make a path the result, if it is one that the checker accepts."""
        inquiry, objective, optimum = self.inquiry, self.objective, self.inquiry.optimum
        assert optimum is not None
        terms = [each.term for each in inquiry.objectives[: len(inquiry.held) + 1]]
        if objective.cost(second) >= objective.cost(first):
            return False
        if any(value for function in BY_ZERO.values() for value in second.tables.get(function, {}).values()):
            return False  # in a certificate's second model, every division by zero gives 0
        if not stays_true(inquiry.formulas(), terms, first, second, status == "unbounded"):
            return False
        optimum.status, optimum.model, optimum.onward, optimum.bound = status, first, second, None
        return True

    def _bold_target(self, cost: Number) -> Number | None:
        """Return a cost to ask for: twice the last gain below this one, but at most halfway to the floor."""
        self._streak += 1
        tree = self.inquiry.context.branch_and_cut
        if self._streak <= PLAIN_STEPS or (tree is not None and tree.is_under_way()):
            return None  # a tree of branch and cut goes on where it was only if the bound keeps tightening
        stride = 2 * self._gain if self._floor is None else min(2 * self._gain, quotient(cost - self._floor, 2))
        return cost - stride if stride > 0 else None

    def _raise_floor(self, cost: Number) -> None:
        self._floor = cost if self._floor is None else max(self._floor, cost)
        self._streak = PLAIN_STEPS - 1
        self.inquiry.note_bound(cost)

    def _stall(self, reason: str) -> None:
        self._stalls += 1
        if self._stalls > MOST_STALLS:
            raise GaveUp(reason)
