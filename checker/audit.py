"""A whole check, from two files to the record of what was verified."""

from __future__ import annotations

import io

from checker.errors import Invalid, Rejected, Unreadable
from checker.files import blocks, certificate_lines, decode
from checker.lrat import Lrat
from checker.replay import Replay, Verdict, is_dimacs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO


class Audit:
    """The verdicts up to the first failure. The check has succeeded only if `failure` is None."""

    def __init__(self) -> None:
        self.format = "refute-certificate 1"
        self.verdicts: list[Verdict] = []
        self.steps: dict[str, int] = {}
        self.failure: Rejected | Unreadable | None = None


def check(problem: bytes, certificate: BinaryIO, share: tuple[int, int] = (0, 1)) -> Audit:
    """Check a seekable certificate, or an LRAT proof, against a decompressed problem."""
    audit = Audit()
    try:
        if _is_lrat(certificate) and is_dimacs(decode(problem)):
            _check_lrat(audit, problem, certificate)
        else:
            _check_certificate(audit, Replay(problem, share), certificate)
    except (Rejected, Unreadable) as failure:
        audit.failure = failure.with_traceback(None)
    return audit


def check_in_parallel(problem: bytes, certificate: BinaryIO, jobs: int) -> Audit:
    """Every share is given the same bytes, and the one that fails first in the certificate decides."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    if _is_lrat(certificate):
        return check(problem, certificate)
    certificate.seek(0)
    copy = io.BytesIO(certificate.read())
    try:
        with ProcessPoolExecutor(jobs) as pool:
            audits = list(pool.map(check, [problem] * jobs, [copy] * jobs, [(share, jobs) for share in range(jobs)]))
    except BrokenExecutor:
        raise OSError("a checking process has died") from None
    rejected = {audit.failure.line: audit for audit in audits if isinstance(audit.failure, Rejected)}
    failed = [audit for audit in audits if audit.failure]
    return rejected[min(rejected)] if rejected else (failed or audits)[0]


def _is_lrat(certificate: BinaryIO) -> bool:
    try:
        start = next(blocks(certificate), b"").lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    except Invalid:
        return False  # the replay will meet the damage and report it
    return start[:1].isdigit() or start.startswith((b"a", b"d", b"c"))


def _check_certificate(audit: Audit, replay: Replay, certificate: BinaryIO) -> None:
    lines = certificate_lines(certificate)
    while replay.advance():
        verdict = replay.verify(lines)
        verdict.model = None  # it would keep every query's values in memory
        audit.verdicts.append(verdict)
        audit.steps = {rule.decode(): count for rule, count in replay.steps.items()}
    if not audit.verdicts:
        raise Unreadable(1, 1, "the problem has no query")
    replay.finish(lines)


def _check_lrat(audit: Audit, problem: bytes, certificate: BinaryIO) -> None:
    audit.format = "LRAT"
    proof = Lrat(decode(problem))
    proof.verify(certificate)
    verdict = Verdict("unsat")
    verdict.used = sorted(proof.used)
    audit.verdicts.append(verdict)
    audit.steps = proof.steps
