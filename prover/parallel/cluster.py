"""Workers on a Dask cluster. Nothing but the arguments and the value of a call travels, so no file system is shared.

A Dask worker hands each call to a child process of its own, where limits can be enforced and a crash harms nobody else.
"""

from __future__ import annotations

import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from proofs_format import RELEASE
from prover.budget import GaveUp
from prover.errors import InputError
from prover.parallel.workers import Caller, Lost, Worker

CONTACT_SECONDS = 15.0  # for the scheduler or a worker to answer
WORKER_SECONDS = 30.0  # for a cluster without workers to get one
LOOK_SECONDS = 0.5
QUEUE_SECONDS = 120.0  # what a call may wait for its turn, beyond three times its own limit

# On a Dask worker: the child processes, by the client that they serve and then by name.
_children: dict[str, dict[str, Worker]] = {}


class Cluster:
    """A connection to a scheduler that has workers, each with this release of Refute. Any thread may use it."""

    def __init__(self, address: str) -> None:
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError("--scheduler needs Dask: install Refute with its extra, as refute[dask]") from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._owner = os.urandom(8).hex()
        self._closed = self._deserted = False
        self._populated = time.monotonic()  # when a worker was last seen
        try:
            self._client = distributed.Client(address, timeout=CONTACT_SECONDS, set_as_default=False)
        except Exception as error:
            raise InputError(f"the scheduler at {address} cannot be reached: {error}") from None
        try:
            self._inspect(address)
        except BaseException:
            self._client.close()
            raise

    def close(self) -> None:
        """Also ends the child processes on the cluster."""
        self._closed = True
        with suppress(Exception):  # the cluster may be gone
            self._client.run(_dismiss, self._owner, "", on_error="ignore", callback_timeout=5)
        with suppress(Exception):
            self._client.close(timeout=5)

    def threads(self) -> dict[str, int]:
        """The number of threads of each worker, by its address. It is empty if the scheduler is lost."""
        try:
            return dict(self._client.nthreads(callback_timeout=CONTACT_SECONDS))
        except Exception:
            return {}

    def workers(self) -> list[Caller]:
        """One for each thread of the cluster, each with a process that keeps its state between calls."""
        return [RemoteWorker(self, address) for address, count in sorted(self.threads().items()) for _ in range(count)]

    def call(
        self,
        function: Callable[..., Any],
        *arguments: object,
        seconds: float | None = None,
        megabytes: float | None = None,
        remote: RemoteWorker | None = None,
    ) -> Any:
        """As `Worker.call`. Without `remote` any worker serves, and Dask repeats a call whose worker is lost."""
        patience = float("inf") if seconds is None else time.monotonic() + 3 * seconds + QUEUE_SECONDS
        request = _Request(self._owner, remote.name if remote else "", function, arguments, seconds, megabytes)
        future = None
        try:
            if self._deserted:
                self._check_alive(remote, patience)
            future = self._client.submit(_carry_out, request, pure=False, workers=[remote.address] if remote else None)
            while True:
                with suppress(TimeoutError):
                    value, failure = future.result(LOOK_SECONDS)
                    break
                self._check_alive(remote, patience)
        except Lost:
            raise
        except Exception as error:
            raise Lost(f"the cluster failed: {type(error).__name__}: {error}") from None
        finally:
            if future is not None:
                future.release()
        self._populated = time.monotonic()
        if failure is not None:
            raise (GaveUp if isinstance(failure, GaveUp) else Lost)(str(failure))
        return value

    def dismiss(self, remote: RemoteWorker) -> None:
        with suppress(Exception):  # its worker may be gone
            self._client.run(_dismiss, self._owner, remote.name, workers=[remote.address], callback_timeout=5)

    def _inspect(self, address: str) -> None:
        while not self.threads():
            if time.monotonic() > self._populated + WORKER_SECONDS:
                raise InputError(f"the scheduler at {address} has no workers")
            time.sleep(LOOK_SECONDS)
        try:
            releases = self._client.run(_release, on_error="return", callback_timeout=CONTACT_SECONDS)
        except Exception as error:
            raise InputError(f"the workers of {address} do not answer: {error or type(error).__name__}") from None
        for worker, release in releases.items():
            if release != RELEASE and not isinstance(release, OSError):  # one that has just died is no obstacle
                raise InputError(f"the Dask worker {worker} needs Refute {RELEASE}, but reports: {release}")

    def _check_alive(self, remote: RemoteWorker | None, patience: float) -> None:
        if self._closed or (remote and remote.closed):
            raise Lost("the worker has been stopped")
        now, threads = time.monotonic(), self.threads()
        if threads:
            self._populated = now
        if remote and remote.address not in threads:
            raise Lost(f"the Dask worker {remote.address} is gone")
        self._deserted = now > self._populated + WORKER_SECONDS
        if self._deserted:
            raise Lost("the cluster has no workers left")
        if now > patience:
            raise Lost("the cluster did not answer in time")


class RemoteWorker:
    """One child process on one Dask worker."""

    def __init__(self, cluster: Cluster, address: str) -> None:
        self.address = address
        self.name = os.urandom(8).hex()
        self.closed = False
        self._cluster = cluster

    def call(
        self,
        function: Callable[..., Any],
        *arguments: object,
        seconds: float | None = None,
        megabytes: float | None = None,
    ) -> Any:
        return self._cluster.call(function, *arguments, seconds=seconds, megabytes=megabytes, remote=self)

    def close(self) -> None:
        self.closed = True
        self._cluster.dismiss(self)


class _Request:
    """One object, so that Dask does not search the arguments for tasks."""

    def __init__(
        self,
        owner: str,
        name: str,
        function: Callable[..., Any],
        arguments: tuple[object, ...],
        seconds: float | None,
        megabytes: float | None,
    ) -> None:
        self.owner = owner
        self.name = name
        self.function = function
        self.arguments = arguments
        self.seconds = seconds
        self.megabytes = megabytes


# The rest runs on a Dask worker.


def _release() -> str:
    return RELEASE


def _carry_out(request: _Request) -> tuple[Any, Exception | None]:
    """A call without a name goes to the child of the thread that runs it."""
    name = request.name or f"thread {threading.get_ident()}"
    child = _children.setdefault(request.owner, {}).setdefault(name, Worker(stateless=not request.name))
    try:
        return child.call(
            request.function, *request.arguments, seconds=request.seconds, megabytes=request.megabytes
        ), None
    except (GaveUp, Lost) as failure:
        return None, failure


def _dismiss(owner: str, name: str) -> None:
    """End one child process, or without a name all of this client's."""
    children = _children.get(owner, {}) if name else _children.pop(owner, {})
    for each in [name] if name else list(children):
        if each in children:
            children.pop(each).close()
