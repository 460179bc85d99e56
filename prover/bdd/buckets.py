"""Bucket elimination: conjoin the diagrams whose top variable is the first, quantify it away, and go on."""

from __future__ import annotations

from prover.bdd.deduction import Deduction
from prover.bdd.manager import FALSE, NODE_LIMIT, TRUE, Manager
from prover.bdd.operations import follow
from prover.bdd.ordering import elimination_order
from prover.budget import Budget
from prover.proof.input_formula import InputFormula
from prover.proof.refutation import Refutation
from prover.terms.table import Terms

Spanning = tuple[int, set[int]]  # a diagram, and levels that include all of its own


class BucketElimination:
    def __init__(self, formula: InputFormula, budget: Budget) -> None:
        order = elimination_order([[literal >> 1 for literal in clause] for clause in formula.clauses], budget)
        self.manager = Manager(order, NODE_LIMIT, budget)
        self._formula = formula
        self._deduction = Deduction(formula, self.manager)
        self._waiting: list[list[Spanning]] = [[] for _ in order]  # by top level: clauses not yet conjoined
        self._buckets: list[list[Spanning]] = [[] for _ in order]  # likewise: what earlier buckets have left
        self._conjunctions: list[int] = []  # by level

    def solve(self) -> bool:
        """Whether the formula has a model. Raises GaveUp at the node limit."""
        manager, deduction = self.manager, self._deduction
        for index, clause in enumerate(self._formula.clauses):
            manager.budget.check()
            root = deduction.clause(index)
            if root == FALSE:
                return False
            levels = {manager.level_of[literal >> 1] for literal in clause}
            self._waiting[min(levels)].append((root, levels))
        for level in range(len(manager.order)):
            manager.budget.check()
            if not self._eliminate(level):
                return False
        return True

    def model(self) -> list[int]:
        """Search literals that satisfy the formula. Each conjunction can be satisfied, given the later variables."""
        values: dict[int, bool] = {}
        for variable, conjunction in zip(reversed(self.manager.order), reversed(self._conjunctions), strict=True):
            values[variable] = False
            values[variable] = follow(self.manager, conjunction, values) == FALSE
        return [*self._formula.fixed, *(2 * variable + (not value) for variable, value in values.items())]

    def refutation(self, terms: Terms) -> Refutation:
        return self._deduction.refutation(terms)

    def _eliminate(self, level: int) -> bool:
        """False on a contradiction."""
        manager, deduction = self.manager, self._deduction
        span = set[int]().union(*[levels for _, levels in self._waiting[level] + self._buckets[level]])
        diagrams = self._take_clauses(span) + [root for root, _ in self._buckets[level]]
        conjunction = TRUE
        for diagram in diagrams:
            conjunction = deduction.conjoin(conjunction, diagram)
        self._conjunctions.append(conjunction)
        low, high = (manager.cofactor(conjunction, level, value) for value in (False, True))
        left = deduction.infer(manager.ite(low, TRUE, high), conjunction)
        if left > TRUE:
            top = manager.parts(left)[0]
            self._buckets[top].append((left, {each for each in span if each >= top}))
        return left != FALSE

    def _take_clauses(self, span: set[int]) -> list[int]:
        """All that lie within these levels, bottom-up. Those of later buckets add no variable, and prune early."""
        taken = []
        for level in sorted(span, reverse=True):
            taken += [root for root, levels in self._waiting[level] if levels <= span]
            self._waiting[level] = [(root, levels) for root, levels in self._waiting[level] if not levels <= span]
        return taken
