"""The one module through which the prover reaches the checker."""

from __future__ import annotations

from checker.errors import Rejected, Unreadable
from checker.files import decompress
from checker.replay import Replay, Verdict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

__all__ = ["Rejected", "Replay", "Unreadable", "Verdict", "judge", "open_replay"]


def open_replay(problem: bytes) -> Replay:
    """For a problem file's bytes as they are stored."""
    return Replay(decompress(problem))


def judge(replay: Replay, lines: Iterable[bytes]) -> str:
    """The answer that the next section proves, or else why it proves none."""
    try:
        return replay.verify(lines).answer
    except (Rejected, Unreadable) as error:
        return f"rejected: {error}"
