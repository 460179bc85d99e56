"""The order in which procedures take turns at a query, on one process and beside workers alike.

The schedule is a generator that yields after each turn, so a caller can stop it and resume it. On one process turns are
measured in conflicts, which makes a run repeatable.
"""

from __future__ import annotations

import gc
from time import perf_counter

from prover.errors import NeedsRebuild
from prover.solving import methods
from prover.solving.search import Search

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence

    from prover.budget import Budget
    from prover.native.vectors import IntVector
    from prover.solving.context import Context
    from prover.solving.counting import Counting
    from prover.solving.options import Options
    from prover.solving.search import SearchResult, Turns
    from prover.terms.numbers import Number
    from prover.terms.table import Term, Terms

CONFLICTS_BEFORE_RECOVERY = 1000
CONFLICTS_BEFORE_SYMMETRY = 2000  # an easier problem is decided sooner than its symmetry is proved
FIRST_SYMMETRIC_TURN = 4000  # conflicts
RIVAL_TURN = 4000  # conflicts of the search that has counts as clauses
RIVAL_SPEED = 5  # how many it has in the time of one beside the simplex
LITTLE_GARBAGE = 10_000  # variables


class SearchGoal:
    """What to decide: terms that are asserted for good and terms that are assumed, or the literals of a DIMACS file."""

    def __init__(
        self, permanent: Sequence[Term] = (), assumed: Sequence[Term] = (), clauses: IntVector | None = None
    ) -> None:
        self.permanent = permanent
        self.assumed = assumed
        self.clauses = clauses


class Strategy:
    """Decides one goal. `context` is that of an earlier goal, and is used again if it suits this one."""

    def __init__(
        self, terms: Terms, options: Options, budget: Budget, goal: SearchGoal, context: Context | None = None
    ) -> None:
        self.terms = terms
        self.options = options
        self.budget = budget
        self.goal = goal
        self.context = context
        self.search: Search | None = None
        self.allow_difference = context is None or context.allow_difference
        self.solve: Callable[[Search, int | None], SearchResult | None] = Search.solve  # workers may join in
        self.objective: dict[Term, Number] | None = None  # to be minimised by queries that ask for less and less
        self.on_bound: Callable[[float], None] | None = None  # told now and then what the objective cannot go below
        self._others: list[tuple[Search, str]] = []  # further searches, each with the name of its counter
        self._counted: Context | None = None  # the latest to which counting has been applied
        self._counters: dict[str, float] = {}

    def run(self) -> SearchResult:
        """Return a model or a refutation. Raises GaveUp, or InputError if the chosen method does not fit."""
        found: set[int] = set()  # the term literals that were true when the last search had to be given up
        while True:
            search, started = self.encode(), perf_counter()
            solver = search.solver
            for literal in range(2 * len(solver.atoms)) if found else ():
                if solver.term_literal(literal) in found:
                    solver.prefer(literal)
            try:
                if self.options.split is not None and self._can_split():
                    return self.options.split(self, search)
                return next(result for result in self.turns(search) if result is not None)
            except NeedsRebuild:  # an equation between two arguments of a function can be any linear one
                assert self.context is not None
                if self.options.method == "difference":
                    raise methods.refusal("difference", self.context.encoder) from None
                found = set(map(solver.term_literal, solver.trail.items() if solver.level else ()))
                self.context, self.allow_difference = None, False
            finally:
                self.count({"search_seconds": perf_counter() - started})

    def encode(self) -> Search:
        """Return a search that holds the goal."""
        goal = self.goal
        if goal.clauses is not None:
            from prover.solving.clause_search import ClauseSearch

            self.search = ClauseSearch(self.terms, self.options, self.budget, goal.clauses)
            return self.search
        from prover.solving.context import Context

        while True:
            if self.context is None or self.context.has_many_retracted(goal.assumed):
                garbage = self._drop_context()
                self.context = Context(self.terms, self.options, self.budget, self.allow_difference)
                self.context.garbage = garbage
            self.search = self.context
            try:
                self.context.prepare(goal.permanent, goal.assumed)
                return self.context
            except NeedsRebuild:
                self.allow_difference &= self.context.procedure != "difference"
                self.context = None

    def _drop_context(self) -> int:
        """Give up the context, and return how many variables of those given up are still in memory.

        A context is a cycle of references, and the command line turns the collector off. A collection visits every
        term, so it waits until it has enough to free.
        """
        garbage = self.context.garbage + len(self.context.solver.atoms) if self.context else 0
        self.context = self.search = None
        if garbage <= LITTLE_GARBAGE + len(self.terms.by_id) // 8:
            return garbage
        gc.collect()
        return 0

    def turns(self, search: Search) -> Turns:
        """Yield None after each turn, until one has a result."""
        options, context, solver = self.options, self.context, search.solver
        if options.decisions is not None:
            solver.decider.follow(tuple(options.decisions(search)), options.keep_deciding)
        if options.method == "bdd":
            yield self._by_diagrams(search)
        elif options.method == "walksat":
            from prover.sat.local_search import find_model

            find_model(solver, search.assumptions)
            yield search.model()
        elif options.method == "auto" and options.simplify:
            if not solver.theories:
                yield from self._with_recovery(search)
            elif context is not None and context.has_equality_alone() and not search.assumptions:
                yield from self._with_symmetry(context)
            elif context is not None and context.procedure in ("simplex", "branch-and-bound"):
                yield from self._with_counting(context)
            elif context is not None and context.procedure == "difference":
                yield from self._search(context, CONFLICTS_BEFORE_RECOVERY)
                yield (counting := self._counting(context)).refutation
                if counting.needs_simplex:
                    raise NeedsRebuild
        yield from self._search(search, None)

    def count(self, counters: Mapping[str, float]) -> None:
        """Add work that was done outside the search."""
        for name, count in counters.items():
            self._counters[name] = self._counters.get(name, 0) + count

    def statistics(self) -> dict[str, float]:
        """Return the counters of all the work on this goal."""
        while self._others:
            search, kind = self._others.pop()
            self.count(search.statistics() | {kind: 1})
        own = self.search.statistics() if self.search else {}
        return own | {name: own.get(name, 0) + count for name, count in self._counters.items()}

    def _can_split(self) -> bool:
        """With quantifiers the work is in finding instances, which each cube would have to do again."""
        return self.context is None or not self.context.encoder.occurrences.has_binders

    def _search(self, search: Search, conflicts: int | None) -> Turns:
        """Give a search so many conflicts, or with None all that it needs."""
        yield self.solve(search, conflicts)

    def _with_recovery(self, search: Search) -> Turns:
        solver, recovery, first = search.solver, None, search.solver.conflicts
        while recovery is None or not recovery.finished:
            yield from self._search(search, max(CONFLICTS_BEFORE_RECOVERY, (solver.conflicts - first) // 4))
            from prover.structure.recovery import Recovery

            counting = not self.options.clausal
            recovery = recovery or Recovery(self.terms, solver, search.recorder, search.assumptions, counting)
            yield recovery.advance()

    def _with_symmetry(self, context: Context) -> Turns:
        """Alternate between the ways to break it: which is best is hard to foresee, and can matter a hundredfold."""
        yield from self._search(context, CONFLICTS_BEFORE_SYMMETRY)
        from prover.solving.symmetric import symmetric_searches

        conflicts = FIRST_SYMMETRIC_TURN
        for fresh in symmetric_searches(context, self.goal.permanent):
            self._others.append((fresh, "symmetric_searches"))
            yield from self._search(fresh, conflicts)
        while self._others:
            conflicts *= 2
            for search, _ in self._others:
                yield from self._search(search, conflicts)

    def _counting(self, context: Context) -> Counting:
        from prover.solving.counting import Counting

        assumed = () if self.objective is not None else self.goal.assumed  # a bound on it is no assertion
        return Counting(context, self.goal.permanent, assumed, self.objective or ())

    def _with_counting(self, context: Context) -> Turns:
        """Once the search has proved hard, or at once for an objective, add what counting gives."""
        from prover.solving.tree_turns import TreeTurns

        counting: Counting | None = None

        def has_work() -> bool:
            nonlocal counting
            counting, self._counted = self._counting(context), context
            return counting.has_work()

        if self._counted is context or self.objective is None or not has_work():
            gives_way = None if self._counted is context else has_work
            yield from TreeTurns(context, self.objective, self.on_bound, gives_way).beside(self._search(context, None))
        if counting is not None and counting.has_work():
            yield counting.refutation
            counting.strengthen()
            rival = counting.rival() if self.objective is None else None
            turns = self._search(context, None) if rival is None else self._alternating(rival, context)
            yield from TreeTurns(context, self.objective, self.on_bound).beside(turns)

    def _alternating(self, rival: Search, search: Search) -> Turns:
        self._others.append((rival, "counted_searches"))
        while True:
            yield from self._search(rival, RIVAL_TURN)
            yield from self._search(search, RIVAL_TURN // RIVAL_SPEED)

    def _by_diagrams(self, search: Search) -> SearchResult:
        from prover.bdd.buckets import BucketElimination
        from prover.proof.input_formula import InputFormula

        formula = InputFormula(search.recorder, search.solver.atoms, search.assumptions)
        elimination = BucketElimination(formula, self.budget)
        satisfiable = elimination.solve()
        self.count({"diagram nodes": len(elimination.manager)})
        if not satisfiable:
            return elimination.refutation(self.terms)
        if not search.solver.solve(elimination.model()):  # only to store the values where `model` reads them
            raise RuntimeError("the decision diagrams gave a false model")
        return search.model()
