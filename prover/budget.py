"""Limits on one call of the solver.

Every loop that can run long calls `Budget.check` about once a millisecond. This module is never compiled, so the call
also lets the interpreter run signal handlers: that is how Ctrl-C reaches compiled code. Whatever was interrupted, by
either exception, is thrown away afterwards and need not be left consistent.
"""

from __future__ import annotations

import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_optional_modules: dict[str, Any] = {}


class GaveUp(Exception):
    """The answer is `unknown`, for the reason given."""


class OverBudget(GaveUp):
    """The user's limit on time or memory has passed, so no other procedure may be tried instead."""


class ConflictLimit(GaveUp):
    """The search has had the conflicts that its caller allowed, and can be resumed."""


class Budget:
    """A deadline and a ceiling on the process's memory, both optional."""

    chore: tuple[float, Callable[[], None]] | None = None  # what a check after that time is to do first

    def __init__(self) -> None:
        self.deadline: float | None = None
        self.megabytes: float | None = None

    def start(self, seconds: float | None, megabytes: float | None = None) -> None:
        self.deadline = None if seconds is None else time.monotonic() + seconds
        self.megabytes = megabytes

    def check(self) -> None:
        if self.chore is not None and time.monotonic() > self.chore[0]:
            self.chore[1]()
        self.enforce()

    def enforce(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise OverBudget("timeout")
        if self.megabytes is not None and _uses_more_than(self.megabytes):
            raise OverBudget("memout")


def resident_megabytes(process: int | None = None) -> float | None:
    """The memory that a process, by default this one, uses now. None where neither /proc nor psutil tells."""
    try:
        with open(f"/proc/{process or 'self'}/statm", "rb") as counts:
            return int(counts.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    except (OSError, IndexError):
        pass
    try:
        return float(_optional("psutil").Process(process).memory_info().rss) / 2**20
    except Exception:  # it is not installed, or the process has ended
        return None


def used_megabytes() -> float | None:
    """The memory that counts against a limit: what this process uses now, or where that is unknown its peak."""
    return resident_megabytes() or _peak_megabytes()


def _peak_megabytes() -> float | None:
    if resource := _optional("resource"):
        unit = 1 if sys.platform == "darwin" else 1024
        return float(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss) * unit / 2**20
    return None


def _uses_more_than(megabytes: float) -> bool:
    """The peak is quick to read, but it may date from earlier work, or from the process that started this one."""
    peak = _peak_megabytes()
    if peak is not None and peak <= megabytes:
        return False
    used = used_megabytes()
    if used is None:
        raise OverBudget("memory cannot be measured on this system: install psutil, or set no limit")
    return used > megabytes


def _optional(name: str) -> Any:
    """A module that some systems lack, or None. A failed import is slow, so it is tried only once."""
    if name not in _optional_modules:
        try:
            _optional_modules[name] = __import__(name)
        except ImportError:
            _optional_modules[name] = None
    return _optional_modules[name]
