"""Branch and cut beside the search, for a problem whose rows all hold without any decision.

It sees only the bounds that are facts. A refutation of those enters the search as a lemma, and a solution as the
simplex's witness, which the decisions then follow. So the search has the last word, and Boolean structure is respected.
A tree outlives its query: if the next one only has a tighter bound on the objective, it goes on where it was.
"""

from __future__ import annotations

from prover.theories.programming.program import Program, goal_of, stated_by, tightest_bounds
from prover.theories.programming.tree import NoAnswer, Tree
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.variable_bounds import UPPER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from prover.solving.search import Search, SearchResult
    from prover.terms.numbers import Number
    from prover.terms.table import Term
    from prover.theories.programming.program import Goal, StatedBound
    from prover.theories.simplex.solver import Simplex

    Point = dict[Term, Number]

CONCLUDING_CONFLICTS = 100


class BranchAndCut:
    def __init__(self, search: Search, simplex: Simplex) -> None:
        self.search, self.simplex = search, simplex
        self.tree: Tree | None = None
        self.solution: Point | None = None  # the last one, until a cutoff excludes it
        self._steps: Iterator[Point | None] | None = None  # None once the tree has no more to say
        self._goal: Goal | None = None
        self._cutoff: StatedBound | None = None
        self._facts: set[int] = set()
        self._objective: Point = {}

    def prepare(self, objective: Point | None, forms: int, is_program: Callable[[], bool]) -> bool:
        """Take in the facts of the present query, on the first so many forms. False if there is nothing to do."""
        simplex, atoms = self.simplex, self.simplex.atoms
        by_bound = simplex.bounds.literal.items()
        literals = [by_bound[bound] for bound in simplex.facts(len(self.search.assumptions))]
        bounds = [stated_by(atoms, literal) for literal in literals]
        tightest = tightest_bounds([bound for bound in bounds if bound.form.number < forms])
        self._objective = objective or {}
        goal = goal_of(atoms, objective) if objective else _budget_row(tightest)
        cutoff = tightest_bounds(bounds).get(goal) if goal else None
        facts = {bound.literal for key, bound in tightest.items() if key != goal}
        if not self._can_go_on(goal, cutoff, set(literals), facts):
            if not is_program():
                self.tree = self.solution = None
                return False
            self.tree = Tree(Program(tightest, goal), atoms, needs_bounds=objective is None)
            self._steps, self._facts = self.tree.search(), facts
        elif self.solution is not None and not self._excludes_solution(cutoff):
            return False
        self._goal, self._cutoff, self.solution = goal, cutoff, None
        if cutoff is not None and self.tree is not None:
            self.tree.domain.set_cutoff(cutoff)
        return self._steps is not None

    def _can_go_on(self, goal: Goal | None, cutoff: StatedBound | None, true: set[int], facts: set[int]) -> bool:
        """Whether the tree is still valid. One that has ended is replaced if there are new facts."""
        if self.tree is None or goal != self._goal or not self._facts <= true:
            return False
        if self._cutoff is not None and self._cutoff.is_tighter(cutoff):
            return False
        is_stuck = self._steps is None or (self.solution is not None and not self._excludes_solution(cutoff))
        return not is_stuck or facts == self._facts

    def _excludes_solution(self, cutoff: StatedBound | None) -> bool:
        if cutoff is None or self.solution is None:
            return False
        parts = zip(cutoff.form.unknowns, cutoff.form.coefficients, strict=True)
        value = sum(factor * self.solution[unknown] for unknown, factor in parts)
        return not cutoff.admits(value.numerator, value.denominator)

    def advance(self, work: int) -> int:
        """Go on for about so much work, or until there is a finding or no way on. Returns the work done."""
        assert self.tree is not None and self._steps is not None
        start = self.tree.relaxation.work()
        try:
            while self.solution is None and self.tree.relaxation.work() < start + work:
                self.solution = next(self._steps)
        except (NoAnswer, StopIteration):
            self._steps = None
        self.simplex.counters |= self.tree.statistics()
        return self.tree.relaxation.work() - start

    def has_finding(self) -> bool:
        return self.solution is not None or (self.tree is not None and self.tree.root.conflict is not None)

    def conclude(self) -> SearchResult | None:
        """Give the search the finding, and let it confirm that. A refutation needs only unit propagation."""
        assert self.tree is not None
        self.search.solver.reset()
        if self.solution is not None:
            self.simplex.adopt(self.solution)
        else:
            self.simplex.encoder.add_and_register(self.tree.refutation())
            self.simplex.listening, self._steps = True, None
        result = self.search.solve(CONCLUDING_CONFLICTS)
        self.simplex.listening = False
        return result

    def has_budget(self) -> bool:
        """Whether the tree's objective has most of the columns, and far more than the other rows do on average."""
        assert self.tree is not None
        objective, *rows = self.tree.program.sums
        is_wide = 2 * len(objective) >= self.tree.program.width
        return is_wide and len(objective) * len(rows) >= 2 * sum(map(len, rows))

    def is_under_way(self) -> bool:
        return self.tree is not None and self._steps is not None

    def is_model_for(self, objective: Point) -> bool:
        """Whether the search's model is the last solution, whose reals are then the best for its integers."""
        return self.solution is not None and self.simplex.witness is self.solution and objective == self._objective

    def lower_bound(self) -> float | None:
        """On the objective's values that are better than the last solution's, as floating point sees it."""
        bound = self.tree.lower_bound() if self.tree is not None and self._objective else None
        if bound is None:
            return None
        factor = self.simplex.atoms.normalise(self._objective)[1]
        return bound * abs(rough_quotient(factor.numerator, factor.denominator))


def _budget_row(bounds: dict[Goal, StatedBound]) -> Goal | None:
    """Without an objective, the longest inequality stands in for one: it is often a bound on the cost."""
    rows = [(form, side) for form, side in bounds if (form, side ^ 1) not in bounds and len(form.unknowns) > 1]
    return max(
        rows, key=lambda row: (len(row[0].unknowns), len(set(row[0].coefficients)), row[1] == UPPER), default=None
    )
