"""The one module through which the prover reaches the checker."""

from __future__ import annotations

from io import BufferedIOBase, BytesIO

from checker.dimacs import Formula
from checker.errors import Invalid, Rejected, Unreadable
from checker.files import blocks, certificate_lines, open_file, problem_bytes
from checker.replay import Observer, Replay, Verdict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from checker.audit import Audit

__all__ = [
    "Formula",
    "Rejected",
    "Replay",
    "Unreadable",
    "Verdict",
    "audit",
    "blocks",
    "certificate_lines",
    "command_line",
    "denied_positions",
    "is_version_2",
    "judge",
    "open_file",
    "open_replay",
]


def command_line(words: list[str]) -> int:
    """Run `refute-check`."""
    from checker.cli import main

    return main(words)


def audit(problem: bytes, certificate: BufferedIOBase) -> Audit:
    """The whole check that `refute-check` makes, for both files as they are stored."""
    from checker.audit import check

    return check(problem_bytes(BytesIO(problem)), certificate)


def is_version_2(certificate: BufferedIOBase) -> bool:
    """Whether a stored certificate begins so. For LP and MPS that means that it speaks of the objective."""
    try:
        records = (line.split() for line in certificate_lines(certificate) if line.lstrip()[:1] not in (b"", b";"))
        return next(records, []) == [b"refute-certificate", b"2"]
    except Invalid:
        return False  # the check will report it


def open_replay(problem: bytes, observer: Observer | None = None) -> Replay:
    """For a problem file's bytes as they are stored."""
    return Replay(problem_bytes(BytesIO(problem)), observer=observer)


def denied_positions(replay: Replay, verdict: Verdict) -> list[int]:
    """The positions of the constraints that make the closing clause of a refutation false."""
    return [replay.problem.position([-literal]) for literal in replay.context.clauses[verdict.clause]]


def judge(replay: Replay, lines: Iterable[bytes]) -> str:
    """The answer that the next section proves, or else why it proves none."""
    try:
        return replay.verify(lines).answer
    except (Rejected, Unreadable) as error:
        return f"rejected: {error}"
