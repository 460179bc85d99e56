"""The certificate of one run as it grows, and the replay of each of its sections by the checker."""

from __future__ import annotations

from io import BytesIO

from prover.output_files import scratch_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO

    from prover.budget import Budget
    from prover.certifying.background import BackgroundChecker
    from prover.certifying.checking import Replay

IN_MEMORY_BYTES = 1 << 21
CHUNK_BYTES = 1 << 18
WORTH_FORKING_BYTES = 1 << 13  # a smaller problem is read sooner than a process is started


class CertificateStore:
    """Takes the certificate from its writer, keeps it, and gets the checker's verdict on each section.

    `problem` is the user's file as stored; without one, the script comes through `feed`. With `background` the checker
    gets a process of its own, which needs the whole problem at once.
    """

    def __init__(self, problem: bytes = b"", check: bool = True, background: bool = False) -> None:
        self.checked = check
        self.size = 0
        self._problem = problem
        self._fed: list[str] = []
        self._store: BinaryIO = BytesIO()
        self._whole = 0  # where the last finished section ends
        self._finished = 0  # how many sections there are up to there
        self._replay: Replay | None = None
        self._replayed = 0  # how many of the fed pieces it has seen
        self._verified = 0  # how far into the certificate it has got
        self._judged = 0  # how many queries it has judged
        self._background: BackgroundChecker | None = None
        self.may_fork = check and background
        if len(problem) >= WORTH_FORKING_BYTES:
            self.fork()

    def fork(self) -> bool:
        """Start the checking process if it may be, before anything is written. Return whether it is running."""
        if self.may_fork and not self._background:
            from prover.certifying import background

            try:
                if background.is_available():
                    self._spill()
                    self._background = background.BackgroundChecker(self._problem, self._store.fileno())
            except OSError:
                pass  # no process or no file is to be had
            self.may_fork = self._background is not None
        return self._background is not None

    def is_forked(self) -> bool:
        """Return whether another process checks, so that verdicts can be taken later, in their order."""
        return self._background is not None

    def _spill(self) -> None:
        if isinstance(self._store, BytesIO):
            held, self._store = self._store.getvalue(), scratch_file()
            self._store.write(held)

    def feed(self, text: str) -> None:
        """Append whole commands to the script."""
        self._fed.append(text + "\n")

    def retract(self) -> None:
        """Take back the piece fed last: a query for which no section was begun."""
        self._fed.pop()

    def problem(self) -> bytes:
        return self._problem + "".join(self._fed).encode()

    def begin(self, large: bool = False) -> None:
        """Open a section. `large` says that it is the last, and long enough to share between two processes."""
        if large and not self.size:
            self.fork()
        if large and self._background:
            self._background.share()

    def begin_ahead(self) -> None:
        """After `fork`: open the only section for lines that other processes write. `begin` or `withdraw` follows."""
        assert self._background is not None
        self._background.begin_ahead()

    def withdraw(self) -> None:
        self.abandon()
        if self._background:
            self._background.withdraw()

    def write(self, data: bytes) -> int:
        if self.size + len(data) > IN_MEMORY_BYTES:
            self._spill()
        self._store.seek(self.size)
        self._store.write(data)
        self.size += len(data)
        if self._background:
            self._store.flush()
            self._background.note_written()
        return len(data)

    def flush(self) -> None:
        self._store.flush()

    def verdict(self, budget: Budget) -> str:
        """Return the answer that the open section proves, or a text that starts with `rejected`."""
        if self._background:
            return self._background.verdict()
        from prover.certifying.checking import Unreadable, judge, open_replay

        replay, self._replay = self._replay, None  # one that is interrupted cannot go on, and a new one catches up
        try:
            if replay is None:
                replay, self._replayed, self._verified, self._judged = open_replay(self._problem), 0, 0, 0
            if self._replayed < len(self._fed):
                replay.feed("".join(self._fed[self._replayed :]))
                self._replayed = len(self._fed)
        except Unreadable as error:
            return f"rejected: {error}"
        verdict, lines = "", self._lines(budget)
        # Queries are counted here, since the text is not trusted: it could hold the section of a later query too.
        while self._judged <= self._finished and not verdict.startswith("rejected"):
            verdict = judge(replay, lines)
            self._judged += 1
        self._replay = replay
        if self._verified < self.size and not verdict.startswith("rejected"):
            return "rejected: the evidence goes on after the section of this query"
        return verdict

    def end(self) -> None:
        """Close the open section, if there is one."""
        self._finished += self.size > self._whole
        self._whole = self.size

    def abandon(self) -> None:
        """Take back the unfinished section."""
        self.size = self._whole
        self._store.truncate(self.size)

    def stop_background(self) -> None:
        """End the checking process. Later sections are checked in this process."""
        if self._background:
            self._background.close()
        self._background, self.may_fork = None, False

    def close(self) -> None:
        self.stop_background()
        self._store.close()

    def chunks(self, start: int = 0) -> Iterator[bytes]:
        """Yield the certificate so far, from an offset on."""
        self._store.seek(start)
        while chunk := self._store.read(CHUNK_BYTES):
            yield chunk

    def lines(self) -> Iterator[bytes]:
        self._store.seek(0)
        while lines := self._store.readlines(CHUNK_BYTES):
            yield from lines

    def text(self) -> str:
        return b"".join(self.chunks()).decode("ascii")

    def _lines(self, budget: Budget) -> Iterator[bytes]:
        self._store.seek(self._verified)
        while lines := self._store.readlines(CHUNK_BYTES):
            for line in lines:
                self._verified += len(line)
                yield line
            budget.check()
