"""A long-lived process that calls functions for its parent, one at a time.

Whatever happens to the process, the call in progress ends, in a value or an exception, and the next call starts a new
process. No process outlives its parent by more than a moment.
"""

from __future__ import annotations

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, Protocol, TypeVar

from prover.budget import GaveUp, resident_megabytes, used_megabytes
from prover.errors import Lost as Lost

Value = TypeVar("Value")

BOOTSTRAP = "import sys; sys.path[:] = sys.argv[1:]; from prover.parallel.workers import serve; serve()"
LOOK_SECONDS = 0.1
IDLE_SECONDS = 900.0
# A worker keeps to its limits by itself. It is killed only when it is so far past them.
GRACE_SECONDS = 2.0
GRACE_MEGABYTES = 64.0
WEAR_MEGABYTES = 48.0  # what a worker without state may keep of the memory that its calls have used


class Caller(Protocol):
    """A worker on this machine or another."""

    def call(
        self,
        function: Callable[..., Value],
        *arguments: object,
        seconds: float | None = ...,
        megabytes: float | None = ...,
    ) -> Value: ...

    def close(self) -> None: ...


class Worker:
    """One thread calls; any thread may close. A `stateless` worker is replaced when its memory has grown.

    It is also replaced before a call whose limit it has passed already, so that no call pays for an earlier one.
    """

    def __init__(self, stateless: bool = False) -> None:
        self._stateless = stateless
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._closed = False
        self._deadline = self._ceiling = float("inf")
        self._killed_for = ""
        self._megabytes = 0.0  # what the process had in use after its last call

    def call(
        self,
        function: Callable[..., Value],
        *arguments: object,
        seconds: float | None = None,
        megabytes: float | None = None,
    ) -> Value:
        """Raises Lost, or GaveUp: the function's own, or for a limit that it overran."""
        value: Value
        process = self._begin(seconds, megabytes)
        assert process.stdin is not None and process.stdout is not None
        try:
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            value, failure, worn, self._megabytes = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            code = self._retire(process)
            raise GaveUp(self._killed_for) if self._killed_for else Lost(_cause_of_death(code)) from None
        self._deadline, self._ceiling = time.monotonic() + IDLE_SECONDS, float("inf")
        if isinstance(failure, Lost) or (worn and self._stateless):
            self._retire(process)
        if failure:
            raise failure
        return value

    def close(self) -> None:
        with self._lock:
            self._closed = True
            process = self._process
        if process:
            process.kill()
            process.wait()

    def _begin(self, seconds: float | None, megabytes: float | None) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise Lost("the worker has been stopped")
            self._deadline = float("inf") if seconds is None else time.monotonic() + seconds + GRACE_SECONDS
            self._ceiling = float("inf") if megabytes is None else megabytes + GRACE_MEGABYTES
            too_large = self._stateless and megabytes is not None and self._megabytes > megabytes
            if self._process is not None and (too_large or self._killed_for or self._process.poll() is not None):
                self._retire(self._process)
            self._killed_for = ""
            if self._process is None:
                self._process = _start()
                self._deadline += GRACE_SECONDS
                threading.Thread(target=self._watch, args=[self._process], daemon=True).start()
            return self._process

    def _retire(self, process: subprocess.Popen[bytes]) -> int:
        process.kill()
        with suppress(OSError), process:  # closes the pipes, one of which may be broken
            pass
        self._process = None
        return process.wait()

    def _watch(self, process: subprocess.Popen[bytes]) -> None:
        while process.poll() is None:
            with self._lock:
                late = time.monotonic() > self._deadline
                large = self._ceiling < float("inf") and (resident_megabytes(process.pid) or 0) > self._ceiling
                if (late or large) and process is self._process:
                    self._killed_for = "timeout" if late else "memout"
                    process.kill()
            time.sleep(LOOK_SECONDS)


def _start() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-c", BOOTSTRAP, *sys.path]
    errors = None if os.environ.get("REFUTE_TRACEBACK") else subprocess.DEVNULL
    try:
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors)
    except OSError as error:
        raise Lost(f"a worker cannot be started: {error.strerror}") from None


def _cause_of_death(code: int) -> str:
    return f"the worker died of signal {-code}" if code < 0 else f"the worker ended with exit code {code}"


def serve() -> NoReturn:
    """The life of a worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    sys.set_int_max_str_digits(0)
    gc.disable()
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    threading.Thread(target=follow_parent, args=[os.getppid()], daemon=True).start()
    at_birth = used_megabytes() or 0
    with suppress(EOFError, BrokenPipeError):
        while True:
            value, failure = _answer(*pickle.load(requests))
            gc.collect()
            gc.freeze()  # what has survived is not looked at again
            used = used_megabytes() or 0
            worn = isinstance(failure, GaveUp) or used > at_birth + WEAR_MEGABYTES
            pickle.dump((value, failure, worn, used), replies)
            replies.flush()
    os._exit(0)


def _answer(function: Callable[..., Value], arguments: tuple[object, ...]) -> tuple[Value | None, Exception | None]:
    try:
        return function(*arguments), None
    except (GaveUp, MemoryError) as limit:
        return None, GaveUp(str(limit) or "memout")
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return None, Lost(f"the worker failed: {type(error).__name__}: {error}")


def follow_parent(parent: int) -> NoReturn:
    """End this process once its parent has ended."""
    while os.getppid() == parent:
        time.sleep(5 * LOOK_SECONDS)
    os._exit(1)
