"""The one module through which the prover reaches the checker."""

from __future__ import annotations

from io import BufferedIOBase, BytesIO

from checker.dimacs import Formula
from checker.errors import Rejected, Unreadable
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


def open_replay(problem: bytes, observer: Observer | None = None) -> Replay:
    """For a problem file's bytes as they are stored."""
    return Replay(problem_bytes(BytesIO(problem)), observer=observer)


def judge(replay: Replay, lines: Iterable[bytes]) -> str:
    """The answer that the next section proves, or else why it proves none."""
    try:
        return replay.verify(lines).answer
    except (Rejected, Unreadable) as error:
        return f"rejected: {error}"
