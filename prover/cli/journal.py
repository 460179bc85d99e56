"""REFUTE_CERTIFICATES: keeps a run's problem beside its certificate, in a folder that many runs may share.

A client may kill its solver at any moment. So the problem is written before it is solved, and each section of the
certificate before its answer is given. A run that is cut short leaves a problem whose certificate the checker rejects.
"""

from __future__ import annotations

import hashlib
import io
import os

from prover.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TextIO

    from prover.frontend.run import Run

STEM_LENGTH = 80


class Journal(io.StringIO):
    """Stands in for the run's stream of responses, so that the evidence is kept before each answer goes out."""

    def __init__(self, folder: str, run: Run, responses: TextIO) -> None:
        super().__init__()
        self._run, self._responses = run, responses
        self._digest = hashlib.sha256()
        stem = os.path.basename(run.problem.source.path).partition(".")[0]
        stem = "".join(each if each.isalnum() or each == "_" else "-" for each in stem)[:STEM_LENGTH].strip("-")
        self._start = os.path.join(folder, stem or "script")
        self._ending = ".cnf" if run.problem.is_clausal else ".smt2"
        self._path = f"{self._start}-run-{os.urandom(6).hex()}{self._ending}"
        try:
            os.makedirs(folder, exist_ok=True)
            self._problem = open(self._path, "xb")  # noqa: SIM115
            self._certificate = open(self._path + ".cert", "xb")  # noqa: SIM115
        except OSError as error:
            raise InputError(f"REFUTE_CERTIFICATES cannot be written: {error.strerror}", path=folder) from None
        self._extend_problem(run.problem.checked_bytes)

    def copy(self, read: Callable[[int], bytes], size: int) -> bytes:
        """Read the next piece of a conversation, keep it, and return it."""
        chunk = read(size)
        self._extend_problem(chunk)
        return chunk

    def write(self, response: str) -> int:
        self._extend_certificate()
        return self._responses.write(response)

    def flush(self) -> None:
        self._responses.flush()

    def finish(self) -> None:
        """Name the files after the problem's content, so that a repeated run replaces them and adds nothing."""
        self._extend_certificate()
        self._problem.close()
        self._certificate.close()
        script = self._run.script
        if script and not (script.outcomes or script.assertions or script.failed):  # it only asked for the version, say
            os.unlink(self._path + ".cert")
            os.unlink(self._path)
            return
        final = f"{self._start}-{self._digest.hexdigest()[:16]}{self._ending}"
        os.replace(self._path + ".cert", final + ".cert")
        os.replace(self._path, final)

    def _extend_problem(self, data: bytes) -> None:
        self._digest.update(data)
        self._problem.write(data)
        self._problem.flush()

    def _extend_certificate(self) -> None:
        self._certificate.writelines(self._run.certificate.chunks(self._certificate.tell()))
        self._certificate.flush()
