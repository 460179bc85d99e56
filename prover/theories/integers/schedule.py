"""When a technique is worth trying again.

The clock counts steps, never seconds, so that runs repeat exactly. A step is about what it takes interpreted code to
handle one coefficient.
"""

from __future__ import annotations

WORK_PER_STEP = 64  # as the tableau counts it


class Clock:
    def __init__(self) -> None:
        self.rounds = 0
        self.steps = 0  # of the plain search, without the scheduled techniques


class Schedule:
    """Due once in so many rounds, and after a pause in proportion to its last cost. A failure lengthens both."""

    def __init__(self, clock: Clock, period: int, first_round: int, first_step: int) -> None:
        self._clock = clock
        self._shortest, self._period = period, max(period, first_round)
        self._round, self._step = first_round, first_step

    def is_due(self) -> bool:
        return self._clock.rounds >= self._round and self._clock.steps >= self._step

    def note(self, success: bool, cost: int) -> bool:
        if success:
            self._period = max(self._shortest, self._period // 2)
        else:
            self._period += self._period // 2 + 1
        self._round = self._clock.rounds + self._period
        self._step = self._clock.steps + (cost // 2 if success else 2 * cost)
        return success
