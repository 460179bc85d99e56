"""What `refute optimise` prints: its progress on a terminal, and the answer."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from time import monotonic

from prover.frontend.optima import approximately, objective_lines
from prover.frontend.run import Run
from prover.solving.optimisation.optimum import Optimum

QUIET_SECONDS = 0.5  # before the first line of progress, and between two
CLEAR_LINE = "\r\x1b[K"


class ProgressLine:
    """One line on standard error, which is rewritten. None of its numbers has been checked yet."""

    def __init__(self) -> None:
        self._started = self._shown = monotonic()

    def __call__(self, optimum: Optimum | None) -> None:
        """Show how things stand, or with None erase the line."""
        now = monotonic()
        if optimum is None and self._shown > self._started:
            print(CLEAR_LINE, end="", file=sys.stderr, flush=True)
        elif optimum is not None and now > self._shown + QUIET_SECONDS:
            self._shown = now
            line = f"{now - self._started:.0f} s  best {approximately(optimum.best)}"
            if optimum.bound is not None:
                line += f"  bound {approximately(optimum.bound)}  gap {optimum.gap():.2%}"
            print(CLEAR_LINE + line, end="", file=sys.stderr, flush=True)


def optimum_report(run: Run) -> Iterator[str]:
    """Yield for each query its answer, its objectives, and then the solution or the conflict."""
    for outcome in run.outcomes:
        yield "unknown" if outcome.status in ("unattained", "feasible") else outcome.status
        if outcome.optimum:
            yield from objective_lines(outcome.optimum)
        yield from run.problem.particulars(outcome, run)
