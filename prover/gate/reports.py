"""JUnit XML and the JSON audit record. Entries wait in a temporary file, so memory does not grow with their number."""

from __future__ import annotations

import json
import os
import platform
import time
from collections.abc import Iterator
from contextlib import suppress
from html import escape
from tempfile import SpooledTemporaryFile

from proofs_format import RELEASE
from prover.errors import InputError
from prover.formats.display import printable
from prover.gate.console import Tally
from prover.gate.record import PASSED, UNEXPECTED, Record
from prover.native import is_compiled
from prover.output_files import require_writable

CHUNK_BYTES = 1 << 18
MOST_DETAILS = 1000  # in JUnit, whose viewers show all that they are given


def require_replaceable(path: str, *others: str) -> None:
    """A report is passed over as an obligation and then overwritten, so no problem may stand at its path."""
    require_writable(path, *others)
    if os.path.isfile(path):
        from prover.formats.source import load

        with suppress(InputError):
            if load(path).text.lstrip()[:1] in ("", "<", "{"):
                return
        raise InputError("this file is not a report, and will not be overwritten", path=path)


class Report:
    def __init__(self) -> None:
        self._entries = SpooledTemporaryFile(CHUNK_BYTES)  # noqa: SIM115

    def add(self, record: Record) -> None:
        self._entries.write(self._entry(record, first=not self._entries.tell()).encode())

    def chunks(self, tally: Tally) -> Iterator[bytes]:
        opening, closing = self._frame(tally)
        yield opening.encode()
        self._entries.seek(0)
        while chunk := self._entries.read(CHUNK_BYTES):
            yield chunk
        yield closing.encode()

    def close(self) -> None:
        self._entries.close()

    def _entry(self, record: Record, first: bool) -> str:
        raise NotImplementedError

    def _frame(self, tally: Tally) -> tuple[str, str]:
        raise NotImplementedError


class JUnit(Report):
    """An unexpected answer is a failure. Whatever else is red is an error."""

    def _entry(self, record: Record, first: bool) -> str:
        folder, name = os.path.split(record.path.rstrip(os.sep))
        case = (
            f'    <testcase classname="{_xml(folder or os.curdir)}" name="{_xml(name)}" file="{_xml(record.path)}"'
            f' time="{record.seconds:.4f}"'
        )
        if record.status == PASSED:
            return case + "/>\n"
        tag = "failure" if record.status == UNEXPECTED else "error"
        body = "\n".join(map(_xml, [record.message, *record.details(MOST_DETAILS)]))
        finding = f'<{tag} type="{record.status}" message="{_xml(record.message)}">{body}</{tag}>'
        return f"{case}>\n      {finding}\n    </testcase>\n"

    def _frame(self, tally: Tally) -> tuple[str, str]:
        failures = tally.statuses[UNEXPECTED]
        counts = (
            f'name="refute gate" tests="{tally.statuses.total()}" failures="{failures}"'
            f' errors="{tally.red() - failures}" time="{tally.seconds():.3f}"'
        )
        opening = f'<?xml version="1.0" encoding="utf-8"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n'
        return opening, "  </testsuite>\n</testsuites>\n"


class AuditRecord(Report):
    """One JSON object, with a line for each obligation."""

    def __init__(self, settings: list[str], skipped: list[str]) -> None:
        super().__init__()
        self._context = {
            "started": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
            "versions": {
                "refute": RELEASE,
                "checker": RELEASE,
                "python": platform.python_version(),
                "compiled": is_compiled(),
            },
            "settings": settings,
            "skipped": skipped,
        }

    def _entry(self, record: Record, first: bool) -> str:
        return ("\n" if first else ",\n") + json.dumps(vars(record))

    def _frame(self, tally: Tally) -> tuple[str, str]:
        counts = dict(sorted(tally.statuses.items()))
        head = {"green": tally.is_green(), "counts": counts, "seconds": round(tally.seconds(), 3), **self._context}
        return json.dumps(head).removesuffix("}") + ', "obligations": [', "\n]}\n"


def _xml(text: str) -> str:
    return escape(printable(text))
