"""Shares the obligations among workers, and yields exactly one record for each, in their order.

Each lane is a thread that takes the next obligation and waits for workers to settle it.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import threading
import time
from collections.abc import Callable, Generator
from queue import Empty, LifoQueue, Queue, SimpleQueue
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, TypeVar

from prover.budget import GaveUp
from prover.gate import check_obligation
from prover.gate.check_obligation import Task
from prover.gate.discovery import Obligation
from prover.gate.record import Record
from prover.gate.store import Store
from prover.parallel.workers import Lost, Worker

if TYPE_CHECKING:
    from prover.parallel.cluster import Cluster

Value = TypeVar("Value")

LANES_PER_THREAD = 2  # of a cluster, so that none waits while its certificate is checked
MOST_LANES = 512
BACKLOG = 64  # records that the lanes may be ahead of whoever reads them
EARLY_BYTES = 1 << 20


class _Early:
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


class Runner:
    """With a cluster, the `jobs` local workers only read and check."""

    def __init__(self, jobs: int, store: Store | None, check_only: bool, cluster: Cluster | None) -> None:
        self._store = store
        self._check_only = check_only
        self._cluster = cluster
        self._workers = [Worker(stateless=True) for _ in range(jobs)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._lanes = jobs + (min(LANES_PER_THREAD * sum(cluster.threads().values()), MOST_LANES) if cluster else 0)

    def run(self, obligations: list[Obligation], finished: Callable[[Record], None]) -> Generator[Record, None, None]:
        """`finished` hears of each record as soon as there is one. Closing the iterator ends the workers."""
        waiting: SimpleQueue[int] = SimpleQueue()
        for place in range(len(obligations)):
            waiting.put(place)
        done: Queue[tuple[int, Record]] = Queue(self._lanes + BACKLOG)
        early, stopped = _Early(), threading.Event()

        def lane() -> None:
            while not stopped.is_set():
                try:
                    place = waiting.get_nowait()
                except Empty:
                    return
                done.put((place, self._record(obligations[place])))

        try:
            for _ in range(min(self._lanes, len(obligations))):
                threading.Thread(target=lane, daemon=True).start()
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
            for worker in self._workers:
                worker.close()

    def _record(self, obligation: Obligation) -> Record:
        path, demands, fault = obligation
        record, started = Record(path, demands.expect), time.perf_counter()
        try:
            if fault:
                return record.fail("unreadable", fault)
            record = self._settle(Task(path, demands, self._store.place(path) if self._store else None), record)
        except GaveUp as limit:
            record.give_up(str(limit))
        except Lost as loss:
            record.fail("crashed", str(loss))
        except Exception as error:  # a lane must never end without a record
            record.fail("crashed", f"{type(error).__name__}: {error}")
        record.seconds = round(time.perf_counter() - started, 4)
        return record

    def _settle(self, task: Task, blank: Record) -> Record:
        if self._cluster is None:
            return self._locally(check_obligation.replay if self._check_only else check_obligation.settle, task)
        problem = self._locally(check_obligation.replay_or_read, task)
        if isinstance(problem, Record):
            return problem
        blank.sha256 = hashlib.sha256(problem).hexdigest()
        _, timeout, memory = task.demands
        reply = self._cluster.call(
            check_obligation.prove_elsewhere, problem, task.path, task.demands, seconds=timeout, megabytes=memory
        )
        if isinstance(reply, bytes):
            return self._locally(check_obligation.accept, task, reply)
        if isinstance(reply, str):
            return blank.fail("unreadable", reply)
        return blank.fail("rejected", "the Dask worker's reply is no certificate")

    def _locally(self, function: Callable[..., Value], task: Task, *arguments: object) -> Value:
        worker = self._idle.get()
        try:
            return worker.call(function, task, *arguments, seconds=task.demands.timeout, megabytes=task.demands.memory)
        finally:
            self._idle.put(worker)
