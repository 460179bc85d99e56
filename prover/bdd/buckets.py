"""Bucket elimination: conjoin the diagrams whose top variable is the first, quantify it away, and go on with the next.

Event, for each variable that has a bucket: `bucket`, with the search `variable`, and the `conjunction` and what is
`left` of it. Each is a `root` with its inner `nodes` as (node, variable, low, high), bottom-up; 0 and 1 are terminals.
"""

from __future__ import annotations

from prover.bdd.deduction import Deduction
from prover.bdd.manager import FALSE, NODE_LIMIT, TRUE, Manager
from prover.bdd.operations import follow, table
from prover.bdd.ordering import elimination_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.budget import Budget
    from prover.proof.premises import Premises, Refutation
    from prover.sat.theory import Observer
    from prover.terms.table import Terms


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
        if not all(self._file(deduction.clause(index)) for index in range(len(self._premises.clauses))):
            return False
        for level, bucket in enumerate(self._buckets):
            manager.budget.check()
            conjunction = TRUE
            for diagram in bucket:
                conjunction = deduction.conjoin(conjunction, diagram)
            low, high = (manager.cofactor(conjunction, level, value) for value in (False, True))
            left = deduction.infer(manager.ite(low, TRUE, high), conjunction)
            self._conjunctions.append(conjunction)
            if self._observer is not None and bucket:
                details = {"conjunction": self._picture(conjunction), "left": self._picture(left)}
                self._observer("bucket", {"variable": manager.order[level], **details})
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

    def _picture(self, root: int) -> dict[str, object]:
        return {"root": root, "nodes": table(self.manager, root)}
