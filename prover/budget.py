"""Limits on one call of the solver.

Every loop that can run long calls `Budget.check` about once a millisecond. This module is never compiled, so the call
also lets the interpreter run signal handlers: that is how Ctrl-C reaches compiled code. Whatever was interrupted, by
either exception, is thrown away afterwards and need not be left consistent.
"""

from __future__ import annotations

import sys
import time


class GaveUp(Exception):
    """The answer is `unknown`, for the reason given."""


class Budget:
    """A deadline and a ceiling on the process's peak memory, both optional."""

    def __init__(self) -> None:
        self.deadline: float | None = None
        self.megabytes: float | None = None

    def start(self, seconds: float | None, megabytes: float | None = None) -> None:
        self.deadline = None if seconds is None else time.monotonic() + seconds
        self.megabytes = megabytes

    def check(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise GaveUp("timeout")
        if self.megabytes is not None and peak_megabytes() > self.megabytes:
            raise GaveUp("memout")


def peak_megabytes() -> float:
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20
