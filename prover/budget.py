"""Limits on one call of the solver.

Every loop that can run long calls `Budget.check` about once a millisecond. This module is never compiled, so the call
also lets the interpreter run signal handlers: that is how Ctrl-C reaches compiled code. Whatever was interrupted, by
either exception, is thrown away afterwards and need not be left consistent.
"""

from __future__ import annotations

import os
import sys
import time


class GaveUp(Exception):
    """The answer is `unknown`, for the reason given."""


class OverBudget(GaveUp):
    """The user's limit on time or memory has passed, so no other procedure may be tried instead."""


class ConflictLimit(GaveUp):
    """The search has had the conflicts that its caller allowed, and can be resumed."""


class Budget:
    """A deadline and a ceiling on the process's memory, both optional."""

    def __init__(self) -> None:
        self.deadline: float | None = None
        self.megabytes: float | None = None

    def start(self, seconds: float | None, megabytes: float | None = None) -> None:
        self.deadline = None if seconds is None else time.monotonic() + seconds
        self.megabytes = megabytes

    def check(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise OverBudget("timeout")
        if self.megabytes is not None and _uses_more_than(self.megabytes):
            raise OverBudget("memout")


def resident_megabytes(process: int | str = "self") -> float | None:
    """The memory that a process uses now, where the system tells."""
    try:
        with open(f"/proc/{process}/statm", "rb") as counts:
            return int(counts.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    except (OSError, IndexError):
        return None


def _uses_more_than(megabytes: float) -> bool:
    """The peak is quick to read, but it may date from earlier work, or from the process that started this one."""
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20
    return peak > megabytes and (resident_megabytes() or peak) > megabytes
