"""Bucket elimination: conjoin the diagrams whose top variable is the first, quantify it away, and go on with the next.

The event `bdd` shows each diagram: its `operation` (clause, and, exists), the bucket's search `variable`, its `root`,
and its inner `nodes` as {node: (search variable, low, high)}, or None if they are many. 0 and 1 are the terminals.
"""

from __future__ import annotations

from prover.bdd.deduction import Deduction
from prover.bdd.manager import FALSE, NODE_LIMIT, TRUE, Manager
from prover.bdd.operations import follow, table
from prover.bdd.ordering import elimination_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from prover.budget import Budget
    from prover.proof.premises import Premises, Refutation
    from prover.terms.table import Terms

    Observer = Callable[[str, dict[str, Any]], None]

MOST_SHOWN = 60  # nodes


class BucketElimination:
    def __init__(self, premises: Premises, budget: Budget, observer: Observer | None = None) -> None:
        order = elimination_order([[literal >> 1 for literal in clause] for clause in premises.clauses], budget)
        self.manager = Manager(order, NODE_LIMIT, budget)
        self._premises = premises
        self._observer = observer
        self._deduction = Deduction(premises, self.manager)
        self._buckets: list[list[int]] = [[] for _ in order]
        self._conjunctions: list[int] = []  # by level

    def solve(self) -> bool:
        """Whether the premises have a model. Raises GaveUp at the node limit."""
        manager, deduction = self.manager, self._deduction
        for index in range(len(self._premises.clauses)):
            diagram = deduction.clause(index)
            self._show("clause", None, diagram)
            if not self._file(diagram):
                return False
        for level, bucket in enumerate(self._buckets):
            manager.budget.check()
            conjunction = TRUE
            for diagram in bucket:
                conjunction = deduction.conjoin(conjunction, diagram)
            if len(bucket) > 1:
                self._show("and", manager.order[level], conjunction)
            low, high = (manager.cofactor(conjunction, level, value) for value in (False, True))
            left = deduction.infer(manager.ite(low, TRUE, high), conjunction)
            self._conjunctions.append(conjunction)
            if bucket:
                self._show("exists", manager.order[level], left)
            if not self._file(left):
                return False
        return True

    def model(self) -> list[int]:
        """Search literals that satisfy the premises. Each conjunction can be satisfied, given the later variables."""
        values: dict[int, bool] = {}
        for variable, conjunction in zip(reversed(self.manager.order), reversed(self._conjunctions), strict=True):
            values[variable] = False
            values[variable] = follow(self.manager, conjunction, values) == FALSE
        return [*self._premises.fixed, *(2 * variable + (not value) for variable, value in values.items())]

    def refutation(self, terms: Terms) -> Refutation:
        return self._deduction.refutation(terms)

    def _file(self, root: int) -> bool:
        """Put a diagram into the bucket of its top variable. False if it is FALSE."""
        self.manager.budget.check()
        if root > TRUE:
            self._buckets[self.manager.parts(root)[0]].append(root)
        return root != FALSE

    def _show(self, operation: str, variable: int | None, root: int) -> None:
        if self._observer is not None:
            rows = table(self.manager, root)
            nodes = {row[0]: row[1:] for row in rows} if len(rows) <= MOST_SHOWN else None
            self._observer("bdd", {"operation": operation, "variable": variable, "root": root, "nodes": nodes})
