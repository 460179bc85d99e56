"""What a person sees of a run: a progress bar on a terminal, each red obligation and warning, and a summary."""

from __future__ import annotations

import sys
import time
from collections import Counter
from typing import TYPE_CHECKING, TextIO

from prover.formats.display import printable
from prover.gate.record import PASSED, Record

if TYPE_CHECKING:
    from rich.progress import Progress

MOST_DETAILS = 20


class Tally:
    def __init__(self, skipped: int, warnings: int) -> None:
        self.statuses: Counter[str] = Counter()
        self.replayed = 0
        self.warnings = warnings
        self.skipped = skipped
        self._started = time.perf_counter()

    def count(self, record: Record) -> None:
        self.statuses[record.status] += 1
        self.warnings += len(record.warnings)
        self.replayed += record.status == PASSED and bool(record.certificate and record.certificate["replayed"])

    def red(self) -> int:
        return self.statuses.total() - self.statuses[PASSED]

    def is_green(self) -> bool:
        return self.statuses[PASSED] > 0 and not self.red()

    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def summary(self) -> str:
        parts = [f"{self.statuses[PASSED]} of {self.statuses.total()} passed"]
        if self.replayed:
            parts[0] += f" ({self.replayed} by a stored certificate)"
        parts += [f"{count} {status}" for status, count in sorted(self.statuses.items()) if status != PASSED]
        if self.warnings:
            parts.append(f"{self.warnings} warning{'s' * (self.warnings > 1)}")
        if self.skipped:
            parts.append(f"{self.skipped} skipped")
        return f"{'green' if self.is_green() else 'red'}: {', '.join(parts)}, in {self.seconds():.1f} s"


class Console:
    """A context manager, within which the bar is drawn on standard error."""

    def __init__(self, out: TextIO, total: int, tally: Tally) -> None:
        self._out = out
        self._tally = tally
        self._bar = _progress_bar(total) if sys.stderr is not None and sys.stderr.isatty() else None

    def __enter__(self) -> Console:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def advance(self, record: Record) -> None:
        self._tally.count(record)
        if self._bar:
            self._bar.update(self._bar.task_ids[0], advance=1, red=self._tally.red())

    def show(self, record: Record) -> None:
        if record.status != PASSED:
            details = [f"  {line}" for line in record.details(MOST_DETAILS)]
            self._print([f"{record.status}: {record.path}: {record.message}", *details])
        for warning in record.warnings:
            self.warn(record.path, warning)

    def warn(self, path: str, warning: str) -> None:
        self._print([f"warning: {path}: {warning}"])

    def _print(self, lines: list[str]) -> None:
        text = "\n".join(map(printable, lines))
        if self._bar and self._out.isatty():
            self._bar.console.out(text, highlight=False)  # above the bar
        else:
            print(text, file=self._out, flush=True)


def _progress_bar(total: int) -> Progress:
    from rich import console, progress

    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "{task.fields[red]} red",
        progress.TimeElapsedColumn(),
    )
    bar = progress.Progress(
        *columns, console=console.Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
    )
    bar.add_task("", total=total, red=0)
    return bar
