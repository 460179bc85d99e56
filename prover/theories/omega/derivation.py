"""What the Omega test records so that a refutation can be spelled out later.

Most rows are sums and need no step of their own. A *stated* row is one that a plain sum does not give, because it is
rounded or because the opposite case was refuted. In the proof it is a new comparison term, with a lemma.
"""

from __future__ import annotations

from collections.abc import Iterable

from prover.terms.traversal import pre_order
from prover.theories.elimination.rows import Elimination, Inequality, negated


class Infeasibility:
    """Rows that have no solution together, and the false row that follows from them."""

    __slots__ = ("conflict", "derived", "premises")

    def __init__(self, conflict: Inequality, given: Iterable[Inequality]) -> None:
        inputs = set(given)
        reached = pre_order([conflict], lambda row: [] if row in inputs else [parent for parent, _ in row.parents])
        reached.sort(key=lambda row: row.number)
        self.conflict = conflict
        self.premises = [row for row in reached if row in inputs]
        self.derived = [row for row in reached if row not in inputs]  # all that lies between, and the conflict


class Derivation:
    def __init__(self, run: Elimination) -> None:
        self.run = run
        self.stated: dict[Inequality, Infeasibility | None] = {}  # None if the row is a sum of its parents, rounded

    def rounded(self, row: Inequality) -> Inequality:
        """The tightest row with the same integer solutions."""
        if not row.direction or (type(row.value) is int and not row.strict):
            return row
        tight = self.run.row(row.coefficients, -(-row.value // 1) - 1 if row.strict else row.value // 1)
        self.prove_by_sum(tight, row)
        return tight

    def prove_by_sum(self, row: Inequality, parallel: Inequality) -> None:
        """Record that a row follows from a parallel one, over the integers."""
        row.parents = ((parallel, 1),)
        self.stated[row] = None

    def conclude(self, refutation: Infeasibility, premises: list[Inequality], case: Inequality | None) -> Inequality:
        """What a refuted subproblem shows: the opposite of its case, or a false row if it has done without that."""
        if case is not None and case in premises:
            row = self.run.row(negated(case.coefficients), -case.value - 1)
        else:
            row = self.run.row({}, -1)
        row.parents = tuple([(premise, 1) for premise in premises if premise is not case])
        self.stated[row] = refutation
        return row

    def trimmed(self, root: Infeasibility) -> Derivation:
        """Only what a refutation uses, since that is kept until the search has ended."""
        run = Elimination(self.run.terms, self.run.budget)
        run.given = {premise: self.run.given[premise] for premise in root.premises}
        run.definitions = self.run.definitions
        kept, reached, pending = Derivation(run), {root}, [root]
        while pending:
            for row in pending.pop().derived:
                if row in self.stated:
                    inner = kept.stated[row] = self.stated[row]
                    if inner is not None and inner not in reached:
                        reached.add(inner)
                        pending.append(inner)
        return kept
