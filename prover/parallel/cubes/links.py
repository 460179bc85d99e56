"""The two ways to reach a worker. Either has at most one request under way, and never makes the leader wait for it."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
from array import array
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from time import process_time
from typing import Any, NoReturn, Protocol

from prover.parallel.cubes import worker
from prover.parallel.cubes.splitting import Cube
from prover.parallel.workers import Caller, Lost, follow_parent
from prover.solving.search import Search

LISTENING_SECONDS = 0.004  # of a forked worker's search, between two looks for a request
SLICE_SECONDS = 0.2  # of any other worker's search, for each request


class Link(Protocol):
    """The first reply comes unasked: how many variables and records the two searches have in common."""

    def exchange(self, batch: array[int], cube: Cube) -> None:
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
        self._connection, theirs = Pipe()
        parent = os.getpid()
        self._process = os.fork()
        if self._process == 0:
            _live(search, theirs, parent)
        theirs.close()

    def exchange(self, batch: array[int], cube: Cube) -> None:
        self._send("exchange", batch, cube)

    def justify(self, lemmas: list[int]) -> None:
        self._send("justify", lemmas)

    def is_ready(self, seconds: float = 0) -> bool:
        return self._connection.poll(seconds)

    def reply(self) -> Any:
        try:
            return self._connection.recv()
        except (OSError, EOFError):
            raise Lost("a worker died") from None

    def rest(self) -> None:
        self._send("rest")

    def retire(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._process, signal.SIGUSR1)

    def close(self) -> None:
        self._connection.close()
        with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored, the system reaps it
            os.kill(self._process, signal.SIGKILL)
            os.waitpid(self._process, 0)

    def _send(self, *request: object) -> None:
        with suppress(OSError):  # the reply will tell
            self._connection.send(request)


class CallerLink:
    """A worker that encodes the goal for itself: one on a cluster, or a local one where this process cannot fork."""

    def __init__(self, caller: Caller, goal: worker.Goal) -> None:
        from concurrent.futures import Future, ThreadPoolExecutor

        self._caller, self._thread = caller, ThreadPoolExecutor(1)
        self._reply: Future[Any] = self._thread.submit(caller.call, worker.load, goal)

    def exchange(self, batch: array[int], cube: Cube) -> None:
        self._reply = self._thread.submit(self._caller.call, worker.work, batch, cube, SLICE_SECONDS)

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


def _live(search: Search, connection: Connection, parent: int) -> NoReturn:
    """The life of a forked worker. It never returns into the leader's code."""
    try:
        budget = search.solver.budget
        budget.deadline = budget.chore = None
        signal.signal(signal.SIGUSR1, lambda *_: setattr(budget, "deadline", 0))
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the leader's to handle
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        gc.disable()  # the leader's garbage has files and processes
        search.detach()
        kept = sorted({-1, connection.fileno(), 2 if os.environ.get("REFUTE_TRACEBACK") else -1})
        for low, high in zip(kept, [*kept[1:], os.sysconf("SC_OPEN_MAX")], strict=True):
            os.closerange(low + 1, high)  # or whoever reads the leader's pipes would wait for this process too
        threading.Thread(target=follow_parent, args=[parent], daemon=True).start()
        connection.send((len(search.solver.atoms), search.recorder.count))
        search.statistics()  # so far the work is the leader's
        _serve(worker.Part(search, len(search.terms.by_id), True), connection)
    except (EOFError, ConnectionError):
        pass
    except BaseException:
        sys.excepthook(*sys.exc_info())
    finally:
        os._exit(0)


def _serve(part: worker.Part, connection: Connection) -> NoReturn:
    due = 0.0

    def listen() -> bool:
        nonlocal due
        if process_time() >= due:
            answer()
            due = process_time() + LISTENING_SECONDS
        return False

    def answer() -> None:
        while part.resting or part.retired or connection.poll():
            request, *arguments = connection.recv()
            if request == "exchange":
                part.take(*arguments)
                connection.send(part.report())
            elif request == "justify":
                connection.send(part.justify(*arguments))
            else:
                part.resting = True

    while True:
        answer()
        part.run(listen)
