"""`--timeout` and `--memory` for a whole command, or for one obligation of the gate.

The procedures look at their budget by themselves. A timer backs them up where they cannot: in a library's parser,
inside one operation on huge numbers, or while waiting for the checker.
"""

from __future__ import annotations

import time

from prover.budget import Budget, GaveUp
from prover.signals import signal

PATIENCE = 0.25  # seconds that the procedures get to notice the deadline, and between looks at the memory


class Limits(Budget):
    """A budget that starts at once. As a context manager it raises GaveUp, once, soon after a limit has passed."""

    def __init__(self, seconds: float | None, megabytes: float | None) -> None:
        super().start(seconds, megabytes)
        self._end, self._ceiling = self.deadline, megabytes
        self._armed = (seconds is not None or megabytes is not None) and hasattr(signal, "setitimer")

    def start(self, seconds: float | None, megabytes: float | None = None) -> None:
        """Set the limits of one query, within those of the whole."""
        super().start(seconds, megabytes or self._ceiling)
        self.deadline = min(filter(None, (self.deadline, self._end)), default=None)

    def __enter__(self) -> Limits:
        if self._armed:
            signal.signal(signal.SIGALRM, self._look)
            signal.setitimer(signal.ITIMER_REAL, PATIENCE, PATIENCE)
        return self

    def __exit__(self, *_: object) -> None:
        if self._armed:
            signal.setitimer(signal.ITIMER_REAL, 0)

    def _look(self, *_: object) -> None:
        deadline = self.deadline
        if deadline is not None and deadline < time.monotonic() < deadline + PATIENCE:
            return
        try:
            self.enforce()
        except GaveUp:
            self.__exit__()
            raise
