"""The coordinator of cube-and-conquer.

A query is split only once it has proved hard here. From then on a worker gets one slice of time on one open cube, and
a cube that outlasts its slice is split while few are open. A lost worker costs what it had refuted, and the others
take that over. Meanwhile this process gives their turns to the strategy's other procedures, since no number of cubes
would make up for a counting argument or a broken symmetry.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import islice
from tempfile import TemporaryFile
from time import monotonic, process_time
from typing import TYPE_CHECKING, Any

from prover.budget import GaveUp
from prover.errors import NeedsRebuild
from prover.parallel.cubes import snapshot
from prover.parallel.cubes import worker as part
from prover.parallel.cubes.joining import ProofFragment, join, suffixes
from prover.parallel.cubes.tree import Cube, CubeLeaf, CubeTree
from prover.parallel.workers import Caller, Lost
from prover.solving.search import Search
from prover.solving.strategy import Strategy
from prover.terms.model import Model

if TYPE_CHECKING:
    from prover.solving.search import SearchResult

ALONE_SECONDS = 0.3  # of search in this process, before any worker is started
SHORTEST_SLICE = 0.05  # seconds; also while some workers have no cube
LONGEST_SLICE = 2.0
SLICES = 20  # between those, a slice is this fraction of the time so far
CUBES_PER_WORKER = 3  # more open cubes than so many would only repeat work
LOOK_SECONDS = 0.05
SIZES = ("variables", "clauses")  # counters that every part repeats


class Coordinator:
    """Decides the goal of a strategy, which `search` has encoded."""

    def __init__(self, strategy: Strategy, search: Search) -> None:
        self._strategy = strategy
        self._search = search
        self._turns = strategy.turns(search)
        self._started = monotonic()
        self._workers: dict[int, Caller] = {}  # those not lost, by the number of their part
        self._loss = "there are no workers"

    def run(self, hire: Callable[[], Sequence[Caller]]) -> SearchResult:
        """Return a model or a refutation. `hire` gives the workers, and is called only for a hard goal."""
        strategy, end = self._strategy, process_time() + ALONE_SECONDS
        strategy.turn_seconds = SHORTEST_SLICE
        while process_time() < end:
            if (result := next(self._turns)) is not None:
                return result
        strategy.delegated = True
        task, workers = self._describe(), hire()
        self._workers = dict(enumerate(workers))
        threads = ThreadPoolExecutor(len(workers) or 1)
        try:
            while (result := self._attempt(threads, task, suffixes(len(workers), strategy.goal.number))) is None:
                pass
            return result
        finally:
            for worker in workers:
                worker.close()
            threads.shutdown(wait=False, cancel_futures=True)

    def _describe(self) -> part.PartInput:
        strategy, goal, options = self._strategy, self._strategy.goal, self._strategy.options.replace(split=None)
        clauses = None if goal.clauses is None else goal.clauses.items()
        permanent, assumed = ([term.id for term in terms] for terms in (goal.permanent, goal.assumed))
        terms, megabytes = snapshot.take(strategy.terms), strategy.budget.megabytes
        return part.PartInput(terms, clauses, permanent, assumed, options, strategy.allow_difference, megabytes)

    def _attempt(self, threads: ThreadPoolExecutor, task: part.PartInput, endings: list[bytes]) -> SearchResult | None:
        """Return None if a worker was lost while the proofs were collected: a part can write only once."""
        tree = CubeTree()
        running: dict[Future[Any], tuple[int, Cube | None]] = {
            threads.submit(worker.call, part.load, task): (number, None) for number, worker in self._workers.items()
        }
        latest: dict[int, Cube] = {}  # of each part that is loaded
        while not tree.is_refuted():
            if not self._workers:
                raise GaveUp(self._loss)
            self._hand_out(threads, tree, running, latest)
            patient = True
            for result in islice(self._turns, 1):
                if result is not None:
                    return result
                patient = False
            for future in self._finished(running, patient):
                number, cube = running.pop(future)
                latest[number] = cube or ()
                if (model := self._take(future, tree, number, cube)) is not None:
                    return model
        self._strategy.count({"cubes": len(tree)})
        return self._collect(threads, tree, running, endings)

    def _hand_out(
        self,
        threads: ThreadPoolExecutor,
        tree: CubeTree,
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
        self._strategy.budget.check()
        done, _ = wait(futures, LOOK_SECONDS if patient else 0.001, FIRST_COMPLETED)
        return [future for future in futures if future in done]

    def _take(self, future: Future[Any], tree: CubeTree, number: int, cube: Cube | None) -> Model | None:
        """Enter the result of a request into the tree."""
        try:
            returned = future.result()
        except Lost as loss:
            self._lose(number, loss)
            tree.forget(number)
            return None
        if cube is None:
            return None
        reply, counters = returned
        self._strategy.count({name: count for name, count in counters.items() if name not in SIZES})
        if isinstance(reply, part.Unfit):
            self._strategy.hint = reply.assignment
            raise NeedsRebuild
        if isinstance(reply, part.Satisfied):
            model, functions = Model(), snapshot.functions_of(self._search.terms)
            model.tables = {functions[place]: table for place, table in reply.tables.items()}
            return model
        if isinstance(reply, part.Refuted):
            tree.refute(cube, CubeLeaf(reply.failed, number, reply.clause))
        elif reply.variable is not None:
            tree.split(cube, reply.variable)
        return None

    def _lose(self, number: int, loss: Lost) -> None:
        self._workers.pop(number).close()
        self._loss = str(loss)
        self._strategy.count({"lost_workers": 1})

    def _collect(
        self,
        threads: ThreadPoolExecutor,
        tree: CubeTree,
        running: dict[Future[Any], tuple[int, Cube | None]],
        endings: list[bytes],
    ) -> SearchResult | None:
        """A part that is still searching a cube that no longer matters is waited for only if it holds a leaf."""
        proof, slices = tree.proof(), {number: future for future, (number, _) in running.items()}
        leaves = [step for step in proof.values() if isinstance(step, CubeLeaf)]
        fetching = {}
        for number in sorted({leaf.part for leaf in leaves}):
            own = [leaf for leaf in leaves if leaf.part == number]
            clauses = sorted({leaf.clause for leaf in own})
            variables = sorted({literal >> 1 for leaf in own for literal in leaf.failed})
            request = (clauses, variables, endings[number], self._strategy.goal.needs_core)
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


def _fetch(worker: Caller, earlier: Future[Any] | None, request: tuple[Any, ...]) -> ProofFragment:
    if earlier is not None:
        earlier.result()
    written, file = worker.call(part.write, *request), TemporaryFile()  # noqa: SIM115
    while chunk := worker.call(part.read):
        file.write(chunk)
    return written, file
