"""The two ways to reach a worker. Either has at most one request under way, and never makes the leader wait for it."""

from __future__ import annotations

import gc
import os
import pickle
import select
import signal
import threading
from contextlib import suppress
from time import process_time
from typing import Any, NoReturn, Protocol

from prover.certifying.children import Fork
from prover.parallel.cubes import worker
from prover.parallel.workers import Caller, Lost, follow_parent
from prover.solving.search import Search

LISTENING_SECONDS = 0.004  # of a forked worker's search, between two looks for a request
SLICE_SECONDS = 0.2  # of any other worker's search, for each request
LENGTH_BYTES = 8  # before each message
PIPE_BYTES = 1 << 20


class Link(Protocol):
    """The first reply comes unasked: how many variables and records the two searches have in common."""

    def exchange(self, order: worker.Order) -> None:
        """Ask for a `Report`."""

    def justify(self, lemmas: list[int]) -> None:
        """Ask for a `Justification`."""

    def is_ready(self, seconds: float = ...) -> bool:
        """Return whether the reply has come, after waiting for it at most so long."""

    def reply(self) -> Any:
        """Raises Lost."""

    def rest(self) -> None:
        """Pause the search until the next request."""

    def retire(self) -> None:
        """End the search. The worker can still justify its lemmas."""

    def close(self) -> None: ...


class ForkedLink:
    """A copy of this process, made between two steps of a search. It searches on while it waits for a request."""

    def __init__(self, search: Search) -> None:
        parent, self._fork = os.getpid(), Fork()
        _widen(self._fork.input)
        if not self._fork.child:
            _live(search, self._fork, parent)

    def exchange(self, order: worker.Order) -> None:
        _send(self._fork, ("exchange", order))

    def justify(self, lemmas: list[int]) -> None:
        _send(self._fork, ("justify", lemmas))

    def is_ready(self, seconds: float = 0) -> bool:
        return _has_message(self._fork, seconds)

    def reply(self) -> Any:
        if isinstance(reply := _receive(self._fork), Lost):
            raise reply
        return reply

    def rest(self) -> None:
        _send(self._fork, ("rest",))

    def retire(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._fork.child, signal.SIGUSR1)

    def close(self) -> None:
        self._fork.kill()


class CallerLink:
    """A worker that encodes the goal for itself: one on a cluster, or a local one where this process cannot fork."""

    def __init__(self, caller: Caller, goal: worker.Goal) -> None:
        from concurrent.futures import Future, ThreadPoolExecutor

        self._caller, self._thread = caller, ThreadPoolExecutor(1)
        self._reply: Future[Any] = self._thread.submit(caller.call, worker.load, goal)

    def exchange(self, order: worker.Order) -> None:
        self._reply = self._thread.submit(self._caller.call, worker.work, order, SLICE_SECONDS)

    def justify(self, lemmas: list[int]) -> None:
        self._reply = self._thread.submit(self._caller.call, worker.justify, lemmas)

    def is_ready(self, seconds: float = 0) -> bool:
        with suppress(TimeoutError):
            self._reply.exception(seconds)
        return self._reply.done()

    def reply(self) -> Any:
        if error := self._reply.exception():
            raise Lost(str(error))
        return self._reply.result()

    def rest(self) -> None:
        """It searches only during a call."""

    def retire(self) -> None:
        """Likewise."""

    def close(self) -> None:
        self._caller.close()
        self._thread.shutdown(wait=False, cancel_futures=True)


def _send(fork: Fork, message: object) -> None:
    data = pickle.dumps(message)
    fork.send(len(data).to_bytes(LENGTH_BYTES) + data)


def _has_message(fork: Fork, seconds: float = 0) -> bool:
    watch = select.poll()
    watch.register(fork.input, select.POLLIN)
    return bool(watch.poll(1000 * seconds))


def _receive(fork: Fork) -> Any:
    return pickle.loads(_read(fork.input, int.from_bytes(_read(fork.input, LENGTH_BYTES))))


def _read(pipe: int, count: int) -> bytearray:
    data = bytearray()
    while len(data) < count:
        if not (piece := os.read(pipe, min(count - len(data), PIPE_BYTES))):
            raise Lost("a worker died")
        data += piece
    return data


def _widen(pipe: int) -> None:
    """A message that does not fit into the pipe holds up its sender, until the other process next looks."""
    import fcntl

    with suppress(AttributeError, OSError):
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)


def _live(search: Search, fork: Fork, parent: int) -> NoReturn:
    """The life of a forked worker. It never returns into the leader's code."""
    try:
        solver, budget = search.solver, search.solver.budget
        budget.deadline = budget.chore = None
        signal.signal(signal.SIGUSR1, lambda *_: setattr(budget, "deadline", 0))
        gc.disable()  # the leader's garbage has files and processes
        threading.Thread(target=follow_parent, args=[parent], daemon=True).start()
        search.detach()
        search.statistics()  # so far the work is the leader's
        _send(fork, (len(solver.atoms), search.recorder.count))
        solver.reset()
        for variable in range(len(solver.atoms)):  # so that the two searches part at once
            solver.phases.storage[variable] *= -1
        _serve(worker.Part(search, len(search.terms.by_id), True), fork)
    except Exception as error:
        _send(fork, Lost(f"a worker failed: {type(error).__name__}: {error}"))
    finally:
        os._exit(0)


def _serve(part: worker.Part, fork: Fork) -> NoReturn:
    due = 0.0

    def listen() -> bool:
        nonlocal due
        if process_time() >= due:
            answer()
            due = process_time() + LISTENING_SECONDS
        return False

    def answer() -> None:
        while part.resting or part.retired or _has_message(fork):
            request, *arguments = _receive(fork)
            if request == "exchange":
                part.take(*arguments)
                _send(fork, part.report())
            elif request == "justify":
                _send(fork, part.justify(*arguments))
            else:
                part.resting = True

    while True:
        answer()
        part.run(listen)
