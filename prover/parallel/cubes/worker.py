"""A worker's side: a search that goes on between the leader's requests."""

from __future__ import annotations

import os
from array import array
from collections.abc import Callable, Sequence
from time import process_time
from typing import TYPE_CHECKING, NamedTuple

from prover.budget import Budget, ConflictLimit, GaveUp
from prover.errors import NeedsRebuild
from prover.native.random import Random
from prover.native.vectors import IntVector
from prover.parallel.cubes import snapshot
from prover.parallel.cubes.sharing import Exchange, learn_refutation
from prover.parallel.cubes.snapshot import Parcel, TermChannel
from prover.parallel.cubes.splitting import Cube, enter_branch
from prover.parallel.cubes.transcript import Flattener, records_from
from prover.solving.options import Options
from prover.solving.search import Search
from prover.solving.strategy import SearchGoal, Strategy
from prover.terms.model import Model, Table

if TYPE_CHECKING:
    from prover.parallel.cubes.transcript import FlatStep

STEPS = 64  # of a search, between two looks at the clock
GLUE = 3  # the most that a shared clause has


class Goal(NamedTuple):
    """For a worker that is no copy of the leader: the literals of a DIMACS file, or the ids of the formulas."""

    terms: snapshot.Snapshot
    clauses: array[int] | None
    permanent: list[int]
    assumed: list[int]
    options: Options
    allow_difference: bool
    megabytes: float | None


class Order(NamedTuple):
    """From the leader, in the worker's literals."""

    batch: array[int]
    cube: Cube  # to assume
    branch: Cube  # to decide first, in a search by look-ahead


class Report(NamedTuple):
    """What is new since the last one, in the worker's own numbers."""

    terms: Parcel
    atoms: array[int]  # of its variables
    records: array[int]
    batch: array[int]
    refuted: list[list[int]]  # the literals of each cube that its refutation used
    model: tuple[dict[int, Table], Sequence[int]] | None  # the table at each function's place, and the literals
    counters: dict[str, float]


class Farewell(NamedTuple):
    """In place of a report, from a worker that has retired. Its search may have been interrupted anywhere."""

    literals: list[int]  # that were true, if its theories could not go on. The leader is to fall back there too


class Justification(NamedTuple):
    """The proofs of some recorded lemmas."""

    steps: list[FlatStep]
    places: list[int]  # of each lemma's last step
    terms: Parcel


class Part:
    """The search of a worker. It is `resting` until the leader's next request, and `retired` for good."""

    def __init__(self, search: Search, common_terms: int, is_copy: bool) -> None:
        """With `is_copy`, the leader has the same variables and records so far."""
        solver = search.solver
        solver.decider.random = Random(os.getpid())  # for its local search
        self.search = search
        self.cube: Cube = ()
        self.resting = self.retired = False
        self._terms = TermChannel(search.terms, common_terms)
        self._exchange = Exchange(solver, is_copy, GLUE)
        self._flattener = Flattener(solver)
        self._variables, self._records = (len(solver.atoms), solver.recorder.count) if is_copy else (0, 0)
        self._refuted: list[list[int]] = []
        self._stuck_at: list[int] = []
        self._model: tuple[dict[int, Table], Sequence[int]] | None = None

    def run(self, pause: Callable[[], bool]) -> None:
        """Search until there is a result, or the cube changes, or `pause`, which is called often, says to stop."""
        search, solver, cube = self.search, self.search.solver, self.cube

        def on_pause() -> int:
            if pause() or self.cube != cube:
                raise ConflictLimit("interrupted")
            return STEPS

        solver.on_pause = on_pause
        try:
            result = search.solve(None, cube)
        except (GaveUp, NeedsRebuild, MemoryError) as obstacle:
            self.retired = True
            if isinstance(obstacle, NeedsRebuild):
                self._stuck_at = [literal for literal in solver.trail.items() if literal >> 1 < self._variables]
            return
        if isinstance(result, Model):
            places = self._terms.places
            tables = {places[function]: table for function, table in result.tables.items() if function in places}
            self._model, self.resting = (tables, result.literals), True
        elif result is not None:
            self._exchange.offer_refutation()
            learn_refutation(solver)
            self._refuted.append([literal for literal in solver.failed if literal in cube])
            self.cube, self.resting = (), not self._refuted[-1]

    def take(self, order: Order) -> None:
        self.cube, self.resting = order.cube, self._model is not None
        if not self.retired and not self.resting:
            self._exchange.deliver(IntVector(order.batch), -1)
            enter_branch(self.search.solver, order.branch)

    def report(self) -> Report | Farewell:
        if self.retired:
            return Farewell(self._stuck_at)
        solver, batch = self.search.solver, self._exchange.collect().items()
        atoms = solver.atoms.storage[self._variables : len(solver.atoms)]
        records = records_from(solver.recorder, self._records + 1).items()
        self._variables, self._records = len(solver.atoms), solver.recorder.count
        refuted, self._refuted = self._refuted, []
        return Report(self._terms.pack(), atoms, records, batch, refuted, self._model, self.search.statistics())

    def justify(self, lemmas: list[int]) -> Justification:
        self.retired, self.search.solver.budget.deadline = True, None
        return Justification(*self._flattener.flatten(lemmas), self._terms.pack())


def describe(strategy: Strategy) -> Goal:
    goal, options = strategy.goal, strategy.options.replace(split=None, decisions=None)
    clauses = None if goal.clauses is None else goal.clauses.items()
    permanent, assumed = ([term.id for term in terms] for terms in (goal.permanent, goal.assumed))
    terms, megabytes = snapshot.take(strategy.terms), strategy.budget.megabytes
    return Goal(terms, clauses, permanent, assumed, options, strategy.allow_difference, megabytes)


# The rest runs in a process that has been started for one part, and that works only during a call.

_parts: list[Part] = []


def load(goal: Goal) -> tuple[int, int]:
    """Return how many variables and records the leader has in common with this search."""
    terms, budget = snapshot.restore(goal.terms), Budget()
    budget.start(None, goal.megabytes)
    common_terms = len(terms.by_id)
    permanent, assumed = ([terms.by_id[each] for each in ids] for ids in (goal.permanent, goal.assumed))
    clauses = None if goal.clauses is None else IntVector(goal.clauses)
    strategy = Strategy(terms, goal.options, budget, SearchGoal(permanent, assumed, clauses))
    strategy.allow_difference = goal.allow_difference
    search = strategy.encode()
    _parts[:] = [Part(search, common_terms, clauses is not None)]
    return (0, 0) if clauses is None else (len(search.solver.atoms), search.recorder.count)


def work(order: Order, seconds: float) -> Report | Farewell:
    """Search for so long, or until the cube is decided."""
    (part,) = _parts
    end = process_time() + seconds
    part.take(order)
    if not part.retired and not part.resting:
        part.run(lambda: process_time() > end)
    return part.report()


def justify(lemmas: list[int]) -> Justification:
    (part,) = _parts
    return part.justify(lemmas)
