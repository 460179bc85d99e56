"""The work on one obligation, in a worker process.

There is one way to green, `_Case.verify`: the checker accepts a whole certificate against the bytes just read. It is
the same for a certificate from the store, from the prover in this process, and from another machine.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from io import BufferedIOBase, BytesIO
from tempfile import SpooledTemporaryFile
from typing import NamedTuple, cast

from prover.budget import Budget, GaveUp
from prover.certifying.checking import Unreadable, audit, blocks
from prover.certifying.store import IN_MEMORY_BYTES
from prover.errors import InputError
from prover.formats.source import from_bytes, load
from prover.frontend.run import Problem, Run
from prover.gate.record import PASSED, Record, Red
from prover.gate.settings import Demands
from prover.gate.store import keep
from prover.output_files import TRANSLATION_SUFFIX, compressed
from prover.solving.options import Options
from prover.solving.resource_limits import Limits


class Task(NamedTuple):
    path: str
    demands: Demands
    stored: str | None  # where its certificate is kept


def settle(task: Task) -> Record:
    """Replay the stored certificate, and solve here if that fails."""

    def work(case: _Case) -> None:
        if not case.is_settled_by_store():
            with SpooledTemporaryFile(IN_MEMORY_BYTES) as certificate:
                _prove(case.problem, case.limits, certificate.writelines)
                case.accept(cast(BufferedIOBase, certificate))

    return _examine(task, work)


def replay(task: Task) -> Record:
    """Replay the stored certificate, and never solve."""

    def work(case: _Case) -> None:
        if objection := case.replay():
            raise objection

    return _examine(task, work)


def replay_or_read(task: Task) -> Record | bytes:
    """The record, if the stored certificate settles it; else the problem, to be solved elsewhere."""
    unsettled = []

    def work(case: _Case) -> None:
        if not case.is_settled_by_store():
            unsettled.append(case.problem.source.raw)

    record = _examine(task, work)
    return unsettled[0] if unsettled else record


def prove_elsewhere(problem: bytes, path: str, demands: Demands) -> bytes | str:
    """A compressed certificate, or why the problem is unreadable. It opens no file: `path` is only a name."""
    certificate = BytesIO()
    try:
        with Limits(demands.timeout, demands.memory) as limits:
            source = from_bytes(problem, path)
            _prove(Problem(source), limits, lambda chunks: certificate.writelines(compressed(chunks, ".gz")))
    except InputError as error:
        return _located(error)
    return certificate.getvalue()


def accept(task: Task, certificate: bytes) -> Record:
    """Check a certificate from elsewhere."""
    return _examine(task, lambda case: case.accept(BytesIO(certificate)))


def _examine(task: Task, work: Callable[[_Case], None]) -> Record:
    record = Record(task.path, task.demands.expect)
    try:
        with Limits(task.demands.timeout, task.demands.memory) as limits:
            work(_Case(task, record, limits))
    except Red as red:
        record.fail(red.status, red.message)
    except InputError as error:
        record.fail("unreadable", _located(error))
    except (GaveUp, MemoryError) as limit:
        record.give_up(str(limit) or "memout")
    except OSError as error:  # of a temporary file
        record.fail("crashed", error.strerror or str(error))
    return record


def _located(error: InputError) -> str:
    return f"line {error.line}, column {error.column or 1}: {error.cause}" if error.line else error.cause


def _prove(problem: Problem, limits: Limits, write: Callable[[Iterable[bytes]], None]) -> None:
    with Run(problem, Options(), check=False) as run:
        limits.apply_to(run.session.budget)
        outcomes = run.solve()
        if not outcomes:
            raise InputError("the problem has no query")
        for outcome in outcomes:
            if outcome.answer == "unknown":
                raise GaveUp(outcome.reason)
        write(run.evidence.chunks())


class _Case:
    def __init__(self, task: Task, record: Record, limits: Limits) -> None:
        if os.path.exists(task.path) and not os.path.isfile(task.path):
            raise InputError("this is not a regular file")
        source = load(os.path.join(os.curdir, task.path) if task.path == "-" else task.path)
        record.sha256 = _sha256([source.raw])
        self.problem = Problem(source)
        self.limits = limits
        self._record = record
        self._stored = task.stored
        if self.problem.translation:
            record.translation_sha256 = _sha256([self.problem.checked_bytes])

    def replay(self) -> Red | None:
        """Conclude from the stored certificate, or else say why that cannot be done."""
        if self._stored is None or not os.path.isfile(self._stored):
            return Red("missing", "no certificate is stored")
        try:
            with open(self._stored, "rb") as certificate:
                self.verify(certificate)
                certificate.seek(0)
                digest = hashlib.file_digest(certificate, "sha256").hexdigest()
        except OSError as error:
            return Red("missing", f"the stored certificate cannot be read: {error.strerror}")
        except Red as objection:
            return Red(objection.status, objection.message)  # without the traceback, which holds the checker's memory
        self._record.certificate = {"path": self._stored, "sha256": digest, "replayed": True}
        return None

    def is_settled_by_store(self) -> bool:
        """An old certificate can outlive an edit. The translation beside it is then brought up to date."""
        if self.replay():
            return False
        if self.problem.translation and self._record.status == PASSED:
            with suppress(OSError):  # it can be made again at any time
                self._keep_translation()
        return True

    def accept(self, certificate: BufferedIOBase) -> None:
        """Conclude from a fresh certificate, and store it if the obligation is green."""
        self.verify(certificate)
        entry = self._record.certificate = {"path": None, "sha256": _sha256(blocks(certificate)), "replayed": False}
        if self._stored and self._record.status == PASSED:
            try:
                self._keep_translation()
                keep(self._stored, blocks(certificate))
            except OSError as error:
                raise Red("unstored", f"verified, but {self._stored} cannot be written: {error.strerror}") from None
            entry["path"] = self._stored

    def verify(self, certificate: BufferedIOBase) -> None:
        result = audit(self.problem.checked_bytes, certificate)
        if result.failure:
            budget = Budget()
            self.limits.apply_to(budget)
            budget.check()  # the checker takes a limit that interrupts its reading for damage to the file
        if isinstance(failure := result.failure, Unreadable):
            raise Red("unreadable", _located(InputError(failure.cause, failure.line, failure.column)))
        if result.failure:
            raise Red("rejected", f"the checker rejects the certificate: {result.failure}")
        if any(verdict.answer == "unknown" for verdict in result.verdicts):
            raise Red("rejected", "the certificate has no evidence for a query")
        self._record.conclude(result.verdicts, self.problem.translation)

    def _keep_translation(self) -> None:
        if self._stored and self.problem.translation:
            path, script = self._stored + TRANSLATION_SUFFIX, self.problem.checked_bytes
            with suppress(OSError), open(path, "rb") as kept:
                if kept.read(len(script) + 1) == script:
                    return
            keep(path, [script])


def _sha256(chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()
