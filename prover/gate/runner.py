"""Shares the obligations among workers, and yields exactly one record for each, in their order.

Each lane is a thread that takes the next obligation and waits for workers to check and solve it.
"""

from __future__ import annotations

import os
import pickle
import threading
import time
from collections.abc import Callable, Generator
from queue import Empty, LifoQueue, Queue, SimpleQueue
from tempfile import SpooledTemporaryFile, TemporaryDirectory
from typing import TYPE_CHECKING, TypeVar

from prover.budget import GaveUp
from prover.gate.check_obligation import ObligationTask, Progress, begin, resume
from prover.gate.discovery import Obligation
from prover.gate.record import Failure, Record
from prover.gate.solve_obligation import solve
from prover.gate.store import Store
from prover.parallel.workers import Lost, Worker

if TYPE_CHECKING:
    from prover.parallel.cluster import Cluster

Value = TypeVar("Value")

LANES_PER_THREAD = 2  # of a cluster, so that none waits while its certificate is checked
MOST_LANES = 512
BACKLOG = 64  # records that the lanes may be ahead of whoever reads them
EARLY_BYTES = 1 << 20


class _ReorderBuffer:
    """Records that have overtaken a slow obligation. They wait on disk when they are many."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(EARLY_BYTES)  # noqa: SIM115
        self._offsets: dict[int, int] = {}

    def keep(self, place: int, record: Record) -> None:
        if not self._offsets:
            self._file.truncate(0)
        self._offsets[place] = self._file.seek(0, os.SEEK_END)
        pickle.dump(record, self._file)

    def take(self, place: int) -> Record | None:
        if place not in self._offsets:
            return None
        self._file.seek(self._offsets.pop(place))
        record: Record = pickle.load(self._file)
        return record

    def close(self) -> None:
        self._file.close()


class _Pool:
    """Local workers. Each starts its process when it is first called."""

    def __init__(self, size: int) -> None:
        self._workers = [Worker(stateless=True) for _ in range(size)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def call(
        self, function: Callable[..., Value], *arguments: object, seconds: float, megabytes: float | None
    ) -> Value:
        worker = self._idle.get()
        try:
            return worker.call(function, *arguments, seconds=seconds, megabytes=megabytes)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.close()


class Runner:
    """`jobs` local workers read and check. As many others solve, unless a cluster does."""

    def __init__(self, jobs: int, store: Store | None, check_only: bool, cluster: Cluster | None) -> None:
        self._store = store
        self._check_only = check_only
        self._cluster = cluster
        self._checkers, self._provers = _Pool(jobs), _Pool(jobs)
        self._lanes = jobs + (min(LANES_PER_THREAD * sum(cluster.threads().values()), MOST_LANES) if cluster else 0)

    def run(self, obligations: list[Obligation], finished: Callable[[Record], None]) -> Generator[Record, None, None]:
        """`finished` hears of each record as soon as there is one. Closing the iterator ends the workers."""
        waiting: SimpleQueue[int] = SimpleQueue()
        for place in range(len(obligations)):
            waiting.put(place)
        done: Queue[tuple[int, Record]] = Queue(self._lanes + BACKLOG)
        early, stopped = _ReorderBuffer(), threading.Event()
        scratch = TemporaryDirectory(prefix="refute-", ignore_cleanup_errors=True)  # for large certificates

        def lane(overflow: str) -> None:
            while not stopped.is_set():
                try:
                    place = waiting.get_nowait()
                except Empty:
                    return
                done.put((place, self._record(obligations[place], overflow)))

        try:
            for number in range(min(self._lanes, len(obligations))):
                threading.Thread(target=lane, args=[os.path.join(scratch.name, str(number))], daemon=True).start()
            for place in range(len(obligations)):
                record = early.take(place)
                while record is None:
                    arrived, fresh = done.get()
                    finished(fresh)
                    if arrived == place:
                        record = fresh
                    else:
                        early.keep(arrived, fresh)
                yield record
        finally:
            stopped.set()
            early.close()
            self._checkers.close()
            self._provers.close()
            scratch.cleanup()

    def _record(self, obligation: Obligation, overflow: str) -> Record:
        path, requirements, failure = obligation
        if failure:
            return Record(path, requirements.expect, requirements.optimum).fail(failure)
        started = time.perf_counter()
        record = self._decide(ObligationTask(path, requirements, self._store, self._check_only), overflow)
        if requirements.strict:
            record.fail_on_warnings()
        record.seconds = round(time.perf_counter() - started, 4)
        return record

    def _decide(self, task: ObligationTask, overflow: str) -> Record:
        """Pass the case between a checking worker and a prover until it has its record."""
        case, memory = Progress(task), task.requirements.memory
        try:
            result = self._checkers.call(begin, task, seconds=case.seconds_left(), megabytes=memory)
            while isinstance(result, Progress):
                case = result
                reply = self._solve(case, overflow)
                if isinstance(reply, Failure):
                    return case.fail_in_goal(reply)
                result = self._checkers.call(resume, case, reply, seconds=case.seconds_left(), megabytes=memory)
            return result
        except GaveUp as limit:
            return case.fail(Failure.gave_up(str(limit)))
        except Lost as loss:
            return case.fail(Failure("crashed", str(loss)))
        except Exception as error:  # a lane must never end without a record
            return case.fail(Failure("crashed", f"{type(error).__name__}: {error}"))

    def _solve(self, case: Progress, overflow: str) -> bytes | str | Failure:
        """The certificate that the case needs, or its path. Time on a cluster includes waiting, and is not counted."""
        goal, started = case.goal(), time.perf_counter()
        if self._cluster:
            reply = self._cluster.call(solve, goal, None, seconds=goal.seconds, megabytes=goal.megabytes)
        else:
            reply = self._provers.call(solve, goal, overflow, seconds=goal.seconds, megabytes=goal.megabytes)
            case.seconds_spent += time.perf_counter() - started
            if reply is None:
                return overflow
        if isinstance(reply, Failure):  # its status is not the prover's to choose
            return Failure("unreadable", *reply.args[1:])
        return reply if isinstance(reply, bytes) else Failure("rejected", "the prover's reply is no certificate")
