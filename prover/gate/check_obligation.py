"""Reads an obligation and checks certificates for it, in a worker process that never loads the compiled prover.

There is one way to green, `Progress._verify`: the checker accepts a whole certificate. It is the same for a certificate
from the store, from a local prover and from another machine. The obligation and each certificate are read once, so the
digests in the record are of the bytes that were checked.
"""

from __future__ import annotations

import hashlib
import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from io import BufferedIOBase, BytesIO
from typing import TYPE_CHECKING, NamedTuple

from prover.budget import Budget, GaveUp
from prover.certifying.checking import Unreadable, audit, blocks, open_file
from prover.errors import InputError
from prover.formats.source import load
from prover.frontend.premises import (
    UNREFUTED_NOTE,
    contradiction_warning,
    has_quantifiers,
    seconds_for_premises,
    undecided_warning,
)
from prover.gate.record import PASSED, Failure, Record, describe
from prover.gate.settings import Requirements
from prover.gate.solve_obligation import SolverJob
from prover.gate.store import PREMISES_SUFFIX, SUFFIX, Store, keep
from prover.output_files import TRANSLATION_SUFFIX
from prover.problems import problem_of
from prover.solving.resource_limits import Limits

if TYPE_CHECKING:
    from prover.formats.translation import Translation


class ObligationTask(NamedTuple):
    path: str
    requirements: Requirements
    store: Store | None
    check_only: bool


def begin(task: ObligationTask) -> Record | Progress:
    """Read the obligation and replay what is stored. Return its record, or the progress if it needs solving."""
    progress = Progress(task)
    return progress.step(progress.read_and_replay)


def resume(progress: Progress, certificate: bytes | str) -> Record | Progress:
    """Check the certificate for `progress.goal()`, which is given as bytes or by its path. Return as `begin` does."""
    return progress.step(lambda: progress.accept(certificate))


class Progress:
    """An obligation in progress, which travels between the runner and the checking workers.

    It needs one certificate for its answer. If that proves a claim, it needs another for the premises alone.
    """

    def __init__(self, task: ObligationTask) -> None:
        self.task = task
        self.record = Record(task.path, task.requirements.expect, task.requirements.optimum)
        self.seconds_spent = 0.0
        self._problem, self._language = b"", ""  # for which a certificate is needed now
        self._stored: str | None = None  # where that certificate is kept
        self._translation: Translation | None = None
        self._premises: bytes | None = None
        self._at_premises = self._finished = False
        self._budget = Budget()

    def seconds_left(self) -> float:
        return self.task.requirements.timeout - self.seconds_spent

    def goal(self) -> SolverJob:
        seconds = self.seconds_left()
        if self._at_premises:
            seconds = min(seconds, seconds_for_premises(self.seconds_spent))
        return SolverJob(self._problem, self._language, seconds, self.task.requirements.memory)

    def fail(self, failure: Failure) -> Record:
        """End without the certificate that is needed. If the claim is proved already, that is only a warning."""
        if self._at_premises:
            if has_quantifiers(self._problem):
                self.record.notes.append(UNREFUTED_NOTE)
            else:
                self.record.warnings.append(undecided_warning(failure.message))
            return self.record
        return self.record.fail(failure)

    def fail_in_goal(self, failure: Failure) -> Record:
        """As `fail`, for a failure with a place in the goal. A place in a translation would mislead, so it goes."""
        return self.fail(Failure(failure.status, failure.cause) if self._translation else failure)

    def step(self, work: Callable[[], None]) -> Record | Progress:
        """Do some work within the obligation's limits."""
        started = time.perf_counter()
        try:
            with Limits(self.seconds_left(), self.task.requirements.memory) as self._budget:
                work()
        except Failure as failure:
            return self.fail_in_goal(failure)
        except InputError as error:
            return self.fail(Failure.unreadable(error))
        except (GaveUp, MemoryError) as limit:
            return self.fail(Failure.gave_up(str(limit) or "memout"))
        except OSError as error:  # of a temporary file
            return self.fail(Failure("crashed", error.strerror or str(error)))
        self.seconds_spent += time.perf_counter() - started
        return self.record if self._finished else self

    def read_and_replay(self) -> None:
        path, record = self.task.path, self.record
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError("this is not a regular file")
        source = load(os.path.join(os.curdir, path) if path == "-" else path)
        record.sha256 = hashlib.sha256(source.raw).hexdigest()
        problem = problem_of(source, self.task.requirements.optimising)
        record.notes, record.warnings = problem.notes, problem.warnings
        self._problem, self._language = problem.checked_bytes, source.language
        if problem.translation:
            self._translation, self._language = problem.translation, "smtlib"
            record.translation_sha256 = hashlib.sha256(self._problem).hexdigest()
        if premises := problem.premises():
            self._premises = premises.checked_bytes
        self._stored = self.task.store.place(path) if self.task.store else None
        if self.task.check_only and not (self._stored and os.path.isfile(self._stored)):
            self._stored = path + SUFFIX  # where REFUTE_CERTIFICATES leaves it
        self._replay()

    def accept(self, reply: bytes | str) -> None:
        """Conclude from a fresh certificate, and store it if it shows the expected answer."""
        with _snapshot(reply) as certificate:
            self._verify(certificate)
            entry = {"path": None, "sha256": _sha256(blocks(certificate)), "replayed": False}
            self.record.set_certificate(entry, self._at_premises)
            if self._stored and self.record.status == PASSED:
                try:
                    self._keep_translation()
                    keep(self._stored, blocks(certificate))
                except OSError as error:
                    cause = f"verified, but {self._stored} cannot be written: {error.strerror}"
                    self.record.fail(Failure("unstored", cause))
                else:
                    entry["path"] = self._stored
        self._advance()

    def _replay(self) -> None:
        """Conclude from the stored certificate, if it serves. If it does not, only `--check-only` fails."""
        try:
            if self._stored is None or not os.path.isfile(self._stored):
                raise Failure("missing", "no certificate is stored" + " for them" * self._at_premises)
            with _snapshot(self._stored) as certificate:
                self._verify(certificate)
                certificate.seek(0)
                digest = hashlib.file_digest(certificate, "sha256").hexdigest()
        except Failure:
            if self.task.check_only:
                raise
            return
        self.record.set_certificate({"path": self._stored, "sha256": digest, "replayed": True}, self._at_premises)
        if self.record.status == PASSED and not self.task.check_only:
            with suppress(OSError):  # a certificate can outlive an edit, and the translation can be made again
                self._keep_translation()
        self._advance()

    def _advance(self) -> None:
        """Go on from a proved claim to its premises, or else finish."""
        is_proved = self.record.status == PASSED and self.record.queries[-1]["answer"] == "unsat"
        if self._at_premises or self._premises is None or not is_proved:
            self._finished = True
            return
        self._at_premises, self._problem = True, self._premises
        self._stored = self._stored and self._stored + PREMISES_SUFFIX
        self._replay()

    def _verify(self, certificate: BufferedIOBase) -> None:
        result = audit(self._problem, certificate)
        if result.failure:
            self._budget.check()  # the checker takes a limit that interrupts its reading for damage to the file
        if isinstance(failure := result.failure, Unreadable):
            raise Failure.unreadable(InputError(failure.cause, failure.line, failure.column))
        if result.failure:
            raise Failure("rejected", f"the checker rejects the certificate: {result.failure}")
        if any(verdict.answer == "unknown" for verdict in result.verdicts):
            raise Failure("rejected", "the certificate has no evidence for a query")
        if not self._at_premises:
            self.record.warnings += result.warnings
            self.record.extensions = list(result.extensions)
            self.record.conclude(result.verdicts, self._translation)
        elif result.verdicts[0].answer == "unsat":
            names = describe(result.verdicts[0], self._translation)["names"]
            self.record.warnings.append(contradiction_warning([names[position] for position in sorted(names)]))

    def _keep_translation(self) -> None:
        if self._stored and self._translation and not self._at_premises:
            path = self._stored + TRANSLATION_SUFFIX
            with suppress(OSError), open(path, "rb") as kept:
                if kept.read(len(self._problem) + 1) == self._problem:
                    return
            keep(path, [self._problem])


def _snapshot(certificate: bytes | str) -> BufferedIOBase:
    """A private copy of a certificate, which no other process can change between its check and its digest."""
    if isinstance(certificate, bytes):
        return BytesIO(certificate)
    try:
        return open_file(certificate, private=True)
    except OSError as error:
        raise Failure("missing", f"the certificate cannot be read: {error.strerror}") from None


def _sha256(chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()
