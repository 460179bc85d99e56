"""What GitHub Actions shows of a run: an annotation on each file that is red or has a warning, and a step summary."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from html import escape
from typing import TextIO

from prover.formats.display import printable
from prover.gate.console import MOST_DETAILS, Tally
from prover.gate.paths import absolute
from prover.gate.record import PASSED, WARNED, Record

MOST_ROWS = 100
LONGEST_FINDING = 1500  # characters. Escaped, all the rows stay within the 1 MiB that GitHub allows a summary


def is_github_actions() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


class GitHub:
    """Prints workflow commands to `out`, and keeps the rows of the summary."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._rows: dict[str, list[str]] = {"error": [], "warning": []}
        self._findings = 0

    def add(self, record: Record) -> None:
        if record.status not in (PASSED, WARNED):
            self._annotate(
                "error", record.status, record.path, record.line, [record.message, *record.details(MOST_DETAILS)]
            )
        for warning in record.warnings:
            place = re.match(r"line (\d+)", warning)
            level = "error" if record.status == WARNED else "warning"
            self._annotate(level, "warning", record.path, int(place[1]) if place else None, [warning])

    def warn(self, path: str, warning: str) -> None:
        self._annotate("warning", "warning", path, None, [warning])

    def write_summary(self, tally: Tally) -> None:
        """Append to the step's summary, with the errors first. Raises OSError."""
        rows = [*self._rows["error"], *self._rows["warning"]][:MOST_ROWS]
        lines = ["", "### refute gate", "", tally.summary(), ""]
        if rows:
            lines += ["<table>", "<tr><th>status</th><th>obligation</th><th>finding</th></tr>", *rows, "</table>", ""]
        if self._findings > len(rows):
            lines += [f"The log has {self._findings - len(rows)} more.", ""]
        if path := os.environ.get("GITHUB_STEP_SUMMARY"):
            with open(path, "a", encoding="utf-8") as summary:
                summary.write("\n".join(lines))

    def _annotate(self, level: str, status: str, path: str, line: int | None, texts: Iterable[str]) -> None:
        text = "\n".join(map(printable, texts))
        file = printable(_from_workspace(path))
        properties = {"file": file, **({"line": str(line)} if line else {}), "title": f"refute gate: {status}"}
        listed = ",".join(f"{key}={_escape_property(value)}" for key, value in properties.items())
        print(f"::{level} {listed}::{_escape_message(text)}", file=self._out, flush=True)
        self._findings += 1
        if len(self._rows[level]) < MOST_ROWS:
            finding = escape(text[:LONGEST_FINDING]).replace("\n", "<br>")
            self._rows[level].append(f"<tr><td>{status}</td><td>{escape(file)}</td><td><pre>{finding}</pre></td></tr>")


def _from_workspace(path: str) -> str:
    """GitHub finds a file by its path from the root of the checkout, whatever the step's working directory."""
    root = os.path.join(os.path.realpath(os.environ.get("GITHUB_WORKSPACE") or os.curdir), "")
    return absolute(path).removeprefix(root).replace(os.sep, "/")


def _escape_message(text: str) -> str:
    return text.replace("%", "%25").replace("\n", "%0A")


def _escape_property(text: str) -> str:
    return _escape_message(text).replace(":", "%3A").replace(",", "%2C")
