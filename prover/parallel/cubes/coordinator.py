"""The coordinator of cube-and-conquer.

A query is split only once it has proved hard here. From then on a worker gets one slice of time on one open cube, and
a cube that outlasts its slice is split while few are open. A lost worker costs what it had refuted, and the others
take that over.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from copy import copy
from functools import partial
from tempfile import TemporaryFile
from time import monotonic, process_time
from typing import TYPE_CHECKING, Any

from prover.budget import ConflictLimit, GaveUp
from prover.parallel.cubes import snapshot
from prover.parallel.cubes import worker as part
from prover.parallel.cubes.joining import Fragment, join, suffixes
from prover.parallel.cubes.tree import Cube, Leaf, Tree
from prover.parallel.workers import Caller, Lost
from prover.solving.clause_search import ClauseSearch
from prover.solving.search import Search
from prover.structure.recovery import Recovery
from prover.terms.model import Model
from prover.terms.table import Term

if TYPE_CHECKING:
    from prover.solving.search import Finding

ALONE_SECONDS = 0.3  # of search in this process, before any worker is started
SHORTEST_SLICE = 0.05  # seconds; also while some workers have no cube
LONGEST_SLICE = 2.0
SLICES = 20  # between those, a slice is this fraction of the time so far
CUBES_PER_WORKER = 3  # more open cubes than so many would only repeat work
LOOK_SECONDS = 0.05
SIZES = ("variables", "clauses")  # counters that every part repeats
RECOVERY_STEP = 20_000  # units of its work between two looks at the workers


class Conquest:
    """For one query, whose terms `search` has encoded.

    `query` is its number, or None if it is the only one. With `track` a refutation tells which assertions it uses.
    """

    def __init__(
        self, search: Search, permanent: Sequence[Term], assumed: Sequence[Term], query: int | None, track: bool
    ) -> None:
        self._search = search
        self._permanent = [term.id for term in permanent]
        self._assumed = [term.id for term in assumed]
        self._query = query
        self._track = track
        self._started = monotonic()
        self._recovery: Recovery | None = None
        self._workers: dict[int, Caller] = {}  # those not lost, by the number of their part
        self._loss = "there are no workers"
        if search.options.method == "auto" and search.options.simplify and not search.theories:
            counting = not search.options.clausal
            self._recovery = Recovery(search.terms, search.solver, search.recorder, search.assumptions, counting)

    def run(self) -> Finding:
        search, assumptions = self._search, set(self._search.assumptions)
        opposed = any(literal ^ 1 in assumptions for literal in assumptions)
        if search.options.workers is None or search.options.method in ("bdd", "walksat") or opposed:
            return search.run()
        if (finding := self._search_alone()) is not None:
            return finding
        query, workers = self._describe(), search.options.workers()
        self._workers = dict(enumerate(workers))
        threads = ThreadPoolExecutor(len(workers) or 1)
        try:
            while (finding := self._attempt(threads, query, suffixes(len(workers), self._query))) is None:
                pass
            return finding
        finally:
            for worker in workers:
                worker.close()
            threads.shutdown(wait=False, cancel_futures=True)

    def _search_alone(self) -> Finding | None:
        solver, end, conflicts = self._search.solver, process_time() + ALONE_SECONDS, part.FIRST_CONFLICTS
        while process_time() < end:
            solver.conflict_limit = conflicts
            try:
                return self._search.run()
            except ConflictLimit:
                pass
            finally:
                solver.conflict_limit = -1
            if (refutation := self._recover(0)) is not None:
                return refutation
            conflicts += conflicts // 4
        return None

    def _recover(self, bonus: int) -> Finding | None:
        """No number of cubes would make up for a counting or parity argument, so this process goes on looking."""
        if self._recovery is None or self._recovery.finished:
            self._recovery = None
            return None
        return self._recovery.advance(bonus)

    def _describe(self) -> part.Query:
        search, options = self._search, copy(self._search.options)
        options.workers = None
        clauses = search.cnf.literals.items() if isinstance(search, ClauseSearch) else None
        terms = snapshot.take(search.terms)
        return part.Query(terms, clauses, self._permanent, self._assumed, options, search.budget.megabytes)

    def _attempt(self, threads: ThreadPoolExecutor, query: part.Query, endings: list[bytes]) -> Finding | None:
        """None if a worker was lost while the proofs were collected: a part can write only once."""
        tree = Tree()
        running: dict[Future[Any], tuple[int, Cube | None]] = {
            threads.submit(worker.call, part.load, query): (number, None) for number, worker in self._workers.items()
        }
        latest: dict[int, Cube] = {}  # of each part that is loaded
        while not tree.is_refuted():
            if not self._workers:
                raise GaveUp(self._loss)
            self._hand_out(threads, tree, running, latest)
            if (refutation := self._recover(RECOVERY_STEP)) is not None:
                return refutation
            for future in self._finished(running, patient=self._recovery is None):
                number, cube = running.pop(future)
                latest[number] = cube or ()
                if (model := self._take(future, tree, number, cube)) is not None:
                    return model
        self._count({"cubes": len(tree)})
        return self._collect(threads, tree, running, endings)

    def _hand_out(
        self,
        threads: ThreadPoolExecutor,
        tree: Tree,
        running: dict[Future[Any], tuple[int, Cube | None]],
        latest: dict[int, Cube],
    ) -> None:
        """An idle part gets the open cube nearest to its last, where what it has learnt helps most."""
        busy = dict(running.values())
        idle = [number for number in self._workers if number not in busy]
        if not idle:
            return
        cubes = tree.open_cubes()
        free = [cube for cube in cubes if cube not in busy.values()]
        seconds = (monotonic() - self._started) / SLICES if len(cubes) >= len(self._workers) else 0
        seconds = min(max(seconds, SHORTEST_SLICE), LONGEST_SLICE)
        split = len(cubes) < CUBES_PER_WORKER * len(self._workers)
        for number in idle[: len(free)]:
            cube = max(free, key=partial(_kinship, latest[number]))
            free.remove(cube)
            running[threads.submit(self._workers[number].call, part.solve, cube, seconds, split)] = (number, cube)

    def _finished(self, futures: dict[Future[Any], Any], patient: bool = True) -> list[Future[Any]]:
        self._search.budget.check()
        done, _ = wait(futures, LOOK_SECONDS if patient else 0.001, FIRST_COMPLETED)
        return [future for future in futures if future in done]

    def _take(self, future: Future[Any], tree: Tree, number: int, cube: Cube | None) -> Model | None:
        """Enter the result of a request into the tree."""
        try:
            reply = future.result()
        except Lost as loss:
            self._lose(number, loss)
            tree.forget(number)
            return None
        if cube is None:
            return None
        result, counters = reply
        self._count(counters)
        if isinstance(result, part.Satisfied):
            model, functions = Model(), snapshot.functions_of(self._search.terms)
            model.tables = {functions[place]: table for place, table in result.tables.items()}
            return model
        if isinstance(result, part.Refuted):
            tree.refute(cube, Leaf(result.failed, number, result.clause))
        elif result.variable is not None:
            tree.split(cube, result.variable)
        return None

    def _lose(self, number: int, loss: Lost) -> None:
        self._workers.pop(number).close()
        self._loss = str(loss)
        self._count({"lost_workers": 1})

    def _count(self, counters: dict[str, float]) -> None:
        totals = self._search.delegated
        for name in [name for name in counters if name not in SIZES]:
            totals[name] = totals.get(name, 0) + counters[name]

    def _collect(
        self,
        threads: ThreadPoolExecutor,
        tree: Tree,
        running: dict[Future[Any], tuple[int, Cube | None]],
        endings: list[bytes],
    ) -> Finding | None:
        """A part that is still searching a cube that no longer matters is waited for only if it holds a leaf."""
        proof, slices = tree.proof(), {number: future for future, (number, _) in running.items()}
        leaves = [step for step in proof.values() if isinstance(step, Leaf)]
        fetching = {}
        for number in sorted({leaf.part for leaf in leaves}):
            own = [leaf for leaf in leaves if leaf.part == number]
            clauses = sorted({leaf.clause for leaf in own})
            variables = sorted({literal >> 1 for leaf in own for literal in leaf.failed})
            request = (clauses, variables, endings[number], self._track)
            fetching[threads.submit(_fetch, self._workers[number], slices.get(number), request)] = number
        fragments, whole = {}, True
        while fetching:
            for future in self._finished(fetching):
                number = fetching.pop(future)
                try:
                    fragments[number] = future.result()
                except Lost as loss:
                    self._lose(number, loss)
                    whole = False
        if whole:
            return join(proof, dict(sorted(fragments.items())), endings[-1])
        while running:
            for future in self._finished(running):
                del running[future]
        return None


def _kinship(first: Cube, second: Cube) -> int:
    return len(set(first) & set(second))


def _fetch(worker: Caller, earlier: Future[Any] | None, request: tuple[Any, ...]) -> Fragment:
    if earlier is not None:
        earlier.result()
    written, file = worker.call(part.write, *request), TemporaryFile()  # noqa: SIM115
    while chunk := worker.call(part.read):
        file.write(chunk)
    return written, file
