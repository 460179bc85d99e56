"""Forked processes that work beside the prover, each joined to its parent by a pipe in either direction."""

from __future__ import annotations

import os

from prover.signals import signal


class Fork:
    """Both processes get this object. `child` is the new one's id in the parent, and 0 in the child.

    A child must end by `os._exit`, so that it never returns into the code that forked it.
    """

    def __init__(self) -> None:
        down, up = os.pipe(), os.pipe()
        self.child, self._received = os.fork(), b""
        (self.input, others_output), (others_input, self._output) = (up, down) if self.child else (down, up)
        os.close(others_input)
        os.close(others_output)
        if not self.child:
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, signal.SIG_DFL)
            _silence()

    def send(self, message: bytes) -> None:
        rest = memoryview(message)
        try:
            while rest:
                rest = rest[os.write(self._output, rest) :]
        except BrokenPipeError:
            pass  # the other process has ended, which `receive` will show

    def receive(self) -> str:
        """Wait for the other process's next line. Return "" if it has ended without one."""
        while b"\n" not in self._received and (piece := os.read(self.input, 1 << 16)):
            self._received += piece
        line, end, self._received = self._received.partition(b"\n")
        return line.decode() if end else ""

    def leave_a_core(self, leave: bool) -> None:
        """Keep the child off one core, so that it cannot slow the search, or give it all the cores again."""
        try:  # noqa: SIM105
            os.sched_setaffinity(self.child, cores()[1:] if leave else cores())
        except (AttributeError, OSError):
            pass  # the system has no such call, or the child has ended

    def close(self) -> None:
        os.close(self.input)
        os.close(self._output)

    def join(self) -> None:
        """In the parent: wait for the child's end."""
        try:  # noqa: SIM105
            os.waitpid(self.child, 0)
        except ChildProcessError:
            pass  # where SIGCHLD is ignored, the system does it
        self.close()

    def kill(self) -> None:
        try:  # noqa: SIM105
            os.kill(self.child, signal.SIGKILL)
        except ProcessLookupError:
            pass  # as in `join`
        self.join()


def cores() -> list[int]:
    """Those that this process may use, or none if the system does not tell."""
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


def _silence() -> None:
    """Give up the standard streams, or a caller who reads the prover's output would wait for this process too."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nowhere, stream)
