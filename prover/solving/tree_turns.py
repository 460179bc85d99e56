"""When branch and cut gets its turns beside the search.

The simplex calls for a turn once the search has made a certain effort. The search is not disturbed by it, and is
interrupted only if the tree has found something. With an objective the tree goes first, and gets most of the time.
"""

from __future__ import annotations

from prover.budget import ConflictLimit
from prover.solving import methods

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.solving.branch_and_cut import BranchAndCut
    from prover.solving.context import Context
    from prover.solving.search import Turns
    from prover.terms.numbers import Number
    from prover.terms.table import Term

FIRST_EFFORT = 1_200_000  # of the search, as the simplex counts it
FIRST_EFFORT_PER_ENTRY = 300  # of the sums
FACT_SHARE = 0.9  # of the rows that must be facts, and without an objective of the integers that must have a bound
STRETCH = 10_000_000  # of the tree's work, of which a unit takes about a sixth of the time of one of effort
WORK_PER_EFFORT = 3
BUDGETED_WORK_PER_EFFORT = 24  # where a bound on the cost stands in for an objective
LEADING_STRETCHES = 20  # in a turn, with an objective
LEADING_WORK_PER_EFFORT = 60


class TreeTurns:
    """For one query. `gives_way` is asked once, before the tree's first turn, whether to end all the turns instead."""

    def __init__(
        self,
        context: Context,
        objective: dict[Term, Number] | None,
        on_bound: Callable[[float], None] | None,
        gives_way: Callable[[], bool] | None = None,
    ) -> None:
        self._objective, self._on_bound, self._gives_way = objective, on_bound, gives_way
        self.context, self.simplex = context, methods.simplex_of(context.encoder)
        self._forms = len(self.simplex.atoms.forms)  # the search may add others
        self._start = self.simplex.effort()
        self._tree: BranchAndCut | None = None
        self._has_found = False

    def beside(self, search: Turns) -> Turns:
        """Yield the search's turns, until the tree has a finding. Where the search has none, go on without it."""
        simplex = self.simplex
        if self._objective is None:
            self._pause_after(FIRST_EFFORT)
        else:
            simplex.listening = True
            is_open = self.context.solver.assume_only(self.context.assumptions)
            simplex.listening = False
            if is_open:
                self._take_turn()
        for result in () if self._has_found else search:
            if result is not None:
                simplex.on_pause = None
            yield result
            if self._has_found:
                break
        while simplex.on_pause is not None:
            self._take_turn()
            yield None
        if self._has_found and self._tree is not None:
            yield self._tree.conclude()

    def _pause_after(self, effort: int) -> None:
        self.simplex.on_pause, self.simplex.pause = self._interrupt, self.simplex.effort() + effort

    def _interrupt(self) -> None:
        if self._tree is None:
            early = self._start + FIRST_EFFORT_PER_ENTRY * len(self.simplex.tableau.summand) - self.simplex.effort()
            if early > 0 or self.context.solver.level < len(self.context.assumptions):
                self._pause_after(early)
                return
        gives_way, self._gives_way = self._gives_way, None
        if gives_way is not None and gives_way():
            self.simplex.on_pause, self._has_found = None, True
        else:
            self._take_turn()
        if self._has_found:
            raise ConflictLimit("branch and cut has a finding")

    def _is_program(self) -> bool:
        rows, integers = self.simplex.bounded_shares(len(self.context.assumptions), self._forms)
        return rows >= FACT_SHARE and (integers >= FACT_SHARE or self._objective is not None)

    def _prepare(self) -> BranchAndCut | None:
        context = self.context
        if context.branch_and_cut is None:
            if not self._is_program():
                return None
            from prover.solving.branch_and_cut import BranchAndCut

            context.branch_and_cut = BranchAndCut(context, self.simplex)
        is_ready = context.branch_and_cut.prepare(self._objective, self._forms, self._is_program)
        return context.branch_and_cut if is_ready else None

    def _take_turn(self) -> None:
        self.simplex.on_pause = None
        tree = self._tree = self._tree or self._prepare()
        if tree is None:
            return
        leads, work = self._objective is not None, 0
        for _ in range(LEADING_STRETCHES if leads else 1):
            work += tree.advance(STRETCH)
            self._has_found = tree.has_finding()
            if self._has_found or not tree.is_under_way():
                return
            if self._on_bound is not None and (bound := tree.lower_bound()) is not None:
                self._on_bound(bound)
        rate = BUDGETED_WORK_PER_EFFORT if tree.has_budget() else WORK_PER_EFFORT
        self._pause_after(work // (LEADING_WORK_PER_EFFORT if leads else rate))
