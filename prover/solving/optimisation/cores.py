"""Optimisation from below, for a cost that is a weighted count of literals: the OLL algorithm (Morgado, Dodaro and
Marques-Silva, 2014), with the refinements of RC2.

The search assumes that no literal with a weight is true. A refutation names a *core*, literals of which one must be.
Their least weight is paid, and taken off each. It goes to a new literal, which says that two of them are true, and when
that has paid all of it, to one for three. A model under all the assumptions costs just what has been paid.
"""

from __future__ import annotations

from collections.abc import Sequence

from prover.budget import ConflictLimit
from prover.encoding.literals import UNENCODED
from prover.proof.refutation import Refutation
from prover.proof.steps import Step
from prover.solving.optimisation.accounts import Accounts, Charge
from prover.solving.optimisation.inquiry import Inquiry
from prover.terms.model import Model
from prover.terms.numbers import quotient
from prover.terms.operators import OR
from prover.terms.table import Term

SHRINKING_CONFLICTS = 200  # for each attempt to drop a literal from a core
SHRINKING_TICKS = 20_000_000  # for all of them, beyond the rest of the search's
EXHAUSTING_CONFLICTS = 2000  # for each attempt to show that one more literal of a core is true
PROBING_TICKS = 20_000_000
LARGEST_CLIQUE = 60
HARDENED_SHARE = 0.1  # each hardening takes a Farkas step as long as the objective


class CoreGuided:
    """Literals are term literals, except where they are handed to the solver."""

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry, self.objective = inquiry, inquiry.objective
        self._dormant: set[int] = set()  # new literals wait until the others yield no more cores (Berg and Järvisalo)
        self._hard: set[int] = set()  # too heavy to be true in a better model
        self._bound: Term | None = None  # that the model is better, which is assumed once there are such literals
        self._shrinking_ticks = 0

    def run(self) -> Refutation | Step | None:
        """Settle the objective. Return the refutation if the assertions have no model at all. Raises GaveUp."""
        inquiry, terms = self.inquiry, self.inquiry.terms
        conditions = [choice.arguments[0] for choice in self.objective.coefficients]
        result = inquiry.ask([terms.make(OR, (terms.true, *conditions))])  # so that their theories are there
        if not isinstance(result, Model):
            return result
        self._best = self.objective.cost(inquiry.offer(result).model)
        context = inquiry.context
        self._encoder, self._solver = context.encoder, context.solver
        self._solver.reset()
        for condition in conditions:
            self._encoder.literal(condition)
        accounts = self._accounts = Accounts(self._encoder, self.objective)
        self._prices = [(self._encoder.known(literal), weight) for literal, weight in accounts.weights.items()]
        self._base = accounts.paid
        self._charge_cliques()
        self._raise_bound()
        self._deny(())
        proof = context.solve(cube=self._supposed())
        assert proof is not None and not isinstance(proof, Model)
        inquiry.settle(self._best, proof)
        return None

    def _raise_bound(self) -> None:
        """Take cores until the best model's cost is paid. The heavy literals go first, in strata."""
        weights = self._accounts.weights
        threshold = max(weights.values(), default=0)
        while self._accounts.paid < self._best:
            self.inquiry.note_bound(self._accounts.paid)
            self._harden()
            waiting = self._dormant | self._hard
            active = [each for each, weight in weights.items() if weight >= threshold and each not in waiting]
            active.sort(key=weights.__getitem__, reverse=True)
            if (core := self._core(active, None)) == []:
                return  # nothing is better, whatever is paid
            if core is not None:
                self._charge(self._shrunk(core), 1)
            elif self._dormant:  # back to the top, since a core of heavy literals pays more
                self._dormant.clear()
                threshold = quotient(max(weights.values(), default=0), 2)
            else:
                threshold = quotient(max([weight for weight in weights.values() if weight < threshold], default=0), 2)

    def _harden(self) -> None:
        """Rule out the literals that weigh as much as is left to pay, once they are a fair share of all."""
        weights, gap = self._accounts.weights, self._best - self._accounts.paid
        heavy = [each for each, weight in weights.items() if weight >= gap and each not in self._hard]
        if heavy and len(heavy) >= HARDENED_SHARE * (len(weights) - len(self._hard)):
            self._hard.update(heavy)
            self._deny(heavy)

    def _deny(self, heavy: Sequence[int]) -> None:
        """From now on suppose a model better than the best, and tell the search what the accounts say of one."""
        encoder, before, bound = self._encoder, self._bound, self.objective.below(self._best)
        self._solver.reset()
        if encoder.known(bound.id) == UNENCODED:
            encoder.leave_undefined(bound)
        if before is not None and before is not bound:
            encoder.add_encoded(Step("farkas", (-bound.id, before.id), (1, 1)))
        if heavy or self._accounts.paid >= self._best:
            encoder.add_encoded(self._accounts.denial(bound, heavy))
        self._bound = bound

    def _supposed(self) -> list[int]:
        return [] if self._bound is None else [self._encoder.own_variable(self._bound.id)]

    def _core(self, literals: Sequence[int], conflicts: int | None) -> list[int] | None:
        """Return some of the literals of which one is true, or None if all can be false or the conflicts run out."""
        solver, known = self._solver, self._encoder.known
        denied = {known(-literal): literal for literal in literals}
        solver.conflict_limit = -1 if conflicts is None else conflicts
        try:
            if not self.inquiry.context.satisfy([*self.inquiry.context.assumptions, *self._supposed(), *denied]):
                return [denied[each] for each in solver.failed if each in denied]
        except ConflictLimit:
            return None
        finally:
            solver.conflict_limit = -1
        values = solver.values.items()
        if self._base + sum(weight for literal, weight in self._prices if values[literal] > 0) < self._best:
            self._best = self.objective.cost(self.inquiry.offer(self.inquiry.context.model()).model)
        return None

    def _shrunk(self, core: list[int]) -> list[int]:
        """Drop what literals a short search shows to be needless, the lightest first."""
        solver = self._solver
        needed: list[int] = []
        doubtful = sorted(core, key=self._accounts.weights.__getitem__, reverse=True)
        while doubtful and len(needed) + len(doubtful) > 1:
            if 2 * self._shrinking_ticks > solver.ticks + SHRINKING_TICKS:
                break
            literal, ticks = doubtful.pop(), solver.ticks
            if (smaller := self._core([*needed, *doubtful], SHRINKING_CONFLICTS)) is None:
                needed.append(literal)
            else:
                kept = set(smaller)
                doubtful = [each for each in doubtful if each in kept]
            self._shrinking_ticks += solver.ticks - ticks
        return needed + doubtful or core

    def _charge(self, literals: list[int], least: int) -> None:
        """Pay for literals of which at least so many are true, and for any more that a short search shows to be."""
        accounts = self._accounts
        self._solver.reset()
        count = accounts.totaliser.count(sorted(literals))
        self._core([accounts.totaliser.at_least(count, least)], None)  # the search learns it, for the last step
        while least < count.size:
            self._solver.reset()
            if self._core([accounts.totaliser.at_least(count, least + 1)], EXHAUSTING_CONFLICTS) is None:
                break
            least += 1
        self._solver.reset()
        self._dormant.update(accounts.charge(literals, Charge(count, least)))
        self.inquiry.strategy.count({"cores": 1})

    def _charge_cliques(self) -> None:
        """Pay at once for each set of literals of which propagation shows that at most one is false."""
        weights, rivals = self._accounts.weights, self._rivals()
        for first in sorted(rivals, key=lambda each: len(rivals[each])):
            while first in weights and rivals[first]:
                clique, allowed = [first], rivals[first]
                for other in sorted(allowed, key=lambda each: (len(rivals[each]), each)):
                    if other in allowed and len(clique) < LARGEST_CLIQUE:
                        clique.append(other)
                        allowed = allowed & rivals[other]
                self._charge(clique, len(clique) - 1)
                for spent in [each for each in clique if each not in weights]:
                    for other in rivals.pop(spent):
                        rivals[other].discard(spent)
        self._dormant.clear()

    def _rivals(self) -> dict[int, set[int]]:
        """Return for each literal the others that are true if it is false."""
        solver, known, assumptions = self._solver, self._encoder.known, self.inquiry.context.assumptions
        by_search_literal = {known(literal): literal for literal in self._accounts.weights}
        rivals: dict[int, set[int]] = {}
        end = solver.ticks + PROBING_TICKS
        solver.assume_only(assumptions)
        for literal in list(by_search_literal.values()):
            if solver.ticks < end and solver.assume_only([*assumptions, known(-literal)]):
                start = solver.level_starts.items()[len(assumptions)]
                for implied in solver.trail.items()[start:]:
                    if (other := by_search_literal.get(implied)) is not None:
                        rivals.setdefault(literal, set()).add(other)
                        rivals.setdefault(other, set()).add(literal)
                end -= solver.trail.size
        return rivals
