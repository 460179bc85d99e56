"""JUnit XML and the JSON audit record. Entries wait in a temporary file, so memory does not grow with their number."""

from __future__ import annotations

import json
import os
import platform
import time
from collections.abc import Iterator
from html import escape
from tempfile import SpooledTemporaryFile

from proofs_format import RELEASE
from prover.errors import InputError
from prover.formats.display import printable
from prover.formats.source import load
from prover.gate.console import Tally
from prover.gate.record import PASSED, UNEXPECTED, WARNED, Record
from prover.native import is_compiled
from prover.output_files import require_writable

CHUNK_BYTES = 1 << 18
MOST_DETAILS = 1000  # in JUnit, whose viewers show all that they are given
FAILURES = (UNEXPECTED, WARNED, "vanished")
SUITE_NAME = 'name="refute gate"'


def require_replaceable(path: str, *others: str) -> None:
    """A report is passed over as an obligation and then overwritten, so no problem may stand at its path."""
    require_writable(path, *others)
    if os.path.isfile(path) and _opening(path)[:1] not in ("", "<", "{"):
        raise InputError("this file is not a report, and will not be overwritten", path=path)


def remove_earlier(path: str) -> None:
    """Remove the report of an earlier run, which would pass for this run's if this one were killed."""
    opening = _opening(path) if os.path.isfile(path) else ""
    if opening.startswith('{"green":') or SUITE_NAME in opening:
        try:
            os.unlink(os.path.realpath(path))
        except OSError as error:
            raise InputError(f"the earlier report cannot be removed: {error.strerror}", path=path) from None


def _opening(path: str) -> str:
    try:
        return load(path).text.lstrip()[:200]
    except InputError:
        return "no text"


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
    """An unexpected answer, or in strict mode a warning, is a failure. Whatever else is red is an error."""

    def __init__(self, warnings: dict[str, str]) -> None:
        super().__init__()
        self._warnings = [f"{path}: {warning}" for path, warning in warnings.items()]

    def _entry(self, record: Record, first: bool) -> str:
        folder, name = os.path.split(record.path.rstrip(os.sep))
        case = (
            f'    <testcase classname="{_xml(folder or os.curdir)}" name="{_xml(name)}" file="{_xml(record.path)}"'
            f' time="{record.seconds:.4f}"'
        )
        children = _system_err(record.warnings, "      ")
        if record.status != PASSED:
            tag = "failure" if record.status in FAILURES else "error"
            details = record.warnings if record.status == WARNED else record.details(MOST_DETAILS)
            body = "\n".join(map(_xml, [record.message, *details]))
            children = (
                f'      <{tag} type="{record.status}" message="{_xml(record.message)}">{body}</{tag}>\n{children}'
            )
        return f"{case}>\n{children}    </testcase>\n" if children else f"{case}/>\n"

    def _frame(self, tally: Tally) -> tuple[str, str]:
        failures = sum(tally.statuses[status] for status in FAILURES)
        counts = (
            f'{SUITE_NAME} tests="{tally.statuses.total()}" failures="{failures}"'
            f' errors="{tally.red() - failures}" time="{tally.seconds():.3f}"'
        )
        opening = f'<?xml version="1.0" encoding="utf-8"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n'
        return opening, _system_err(self._warnings, "    ") + "  </testsuite>\n</testsuites>\n"


class AuditRecord(Report):
    """One JSON object, with a line for each obligation."""

    def __init__(self, settings: list[str], skipped: list[str], warnings: dict[str, str]) -> None:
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
            "warnings": [f"{path}: {warning}" for path, warning in warnings.items()],
        }

    def _entry(self, record: Record, first: bool) -> str:
        return ("\n" if first else ",\n") + json.dumps(vars(record))

    def _frame(self, tally: Tally) -> tuple[str, str]:
        counts = dict(sorted(tally.statuses.items()))
        head = {"green": tally.is_green(), "counts": counts, "seconds": round(tally.seconds(), 3), **self._context}
        return json.dumps(head).removesuffix("}") + ', "obligations": [', "\n]}\n"


def _system_err(warnings: list[str], indent: str) -> str:
    text = "\n".join(f"warning: {_xml(warning)}" for warning in warnings)
    return f"{indent}<system-err>{text}</system-err>\n" if warnings else ""


def _xml(text: str) -> str:
    return escape(printable(text))
