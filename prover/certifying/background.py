"""The checker in a second process: it reads the problem while the prover searches, and each section as it is written.

The certificate is in a file that both processes have open. The prover sends commands of one byte, and gets a line for
each query. The checking process forks whenever two are needed, so the problem is read only once.
"""

from __future__ import annotations

import os
import sys
from itertools import chain

from prover.certifying.children import Fork, cores

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import NoReturn

WRITTEN = b"w"  # the file has grown. After AHEAD or SHARE the checker looks for that by itself
AHEAD = b"a"  # the lines to come may be withdrawn, so a copy of the checker is to follow them
WITHDRAWN = b"x"  # they have been cut off the file
SHARE = b"s"  # the open section is the last, and stands. Two processes are to share the rest of it

CHUNK_BYTES = 1 << 16
PATIENCE = 0.001  # seconds between two looks at the file
MOST_INDEXED_EARLY = 300_000  # clauses. With more, a model could be kept waiting for an index that it does not need
ENDED_EARLY = "rejected: the checker ended early"


def is_available() -> bool:
    """Not beside other threads: a lock that one of them holds would stay locked in the child."""
    threading = sys.modules.get("threading")
    alone = threading is None or threading.active_count() == 1
    return alone and hasattr(os, "fork") and (len(cores()) or os.cpu_count() or 1) > 1


class BackgroundChecker:
    """The prover's side. `certificate` is the descriptor of the file."""

    def __init__(self, problem: bytes, certificate: int) -> None:
        self._fork = Fork()
        if not self._fork.child:
            _Judge(self._fork, certificate).serve(problem)
        self._latest = WRITTEN

    def note_written(self) -> None:
        if self._latest not in (AHEAD, SHARE):
            self._send(WRITTEN)

    def begin_ahead(self) -> None:
        self._send(AHEAD)

    def withdraw(self) -> None:
        self._send(WITHDRAWN)

    def share(self) -> None:
        self._send(SHARE)

    def verdict(self) -> str:
        """The answer on which all the shares agree, or else an objection."""
        return self._fork.receive() or ENDED_EARLY

    def close(self) -> None:
        """Its own children, if any are left, end when they find their pipes closed."""
        self._fork.kill()

    def _send(self, command: bytes) -> None:
        self._latest = command
        self._fork.send(command)


class _Judge:
    """A checking process. One that forks takes its child's verdict, and answers its own parent for both."""

    def __init__(self, parent: Fork, certificate: int) -> None:
        self._parent = parent
        self._certificate = certificate
        self._offset = 0
        self._copy: Fork | None = None  # which follows the lines in place of this process
        self._partner: Fork | None = None  # which has the other share
        self._is_copy = False  # and does not know yet whether its lines stand
        self._is_told = True  # whenever the file has grown

    def serve(self, problem: bytes) -> NoReturn:
        try:
            from prover.certifying.checking import Formula, judge, open_replay

            replay = self._replay = open_replay(problem)
            is_idle = not os.fstat(self._certificate).st_size
            if is_idle and isinstance(replay.problem, Formula) and len(replay.problem.bounds) <= MOST_INDEXED_EARLY:
                _ = replay.problem.positions
            lines = chain.from_iterable(self._chunks())
            while replay.advance():
                self._answer(judge(replay, lines))
            next(lines)
            self._answer("rejected: the problem has no further query")
        except Exception as error:
            self._answer(f"rejected: {str(error) or type(error).__name__}")
        finally:
            os._exit(0)

    def _answer(self, verdict: str) -> None:
        """Send the verdict, and end this process unless a further query can follow."""
        while self._is_copy:
            self._obey(None)
        if self._partner and not verdict.startswith("rejected") and (other := self._partner.receive()) != verdict:
            verdict = other if other.startswith("rejected") else ENDED_EARLY
        if child := self._partner or self._copy:
            child.kill()  # now, since an orphan might never be reaped
        self._parent.send(" ".join(verdict.split()).encode("ascii", "replace") + b"\n")
        if verdict.startswith("rejected") or child or not self._is_told:
            os._exit(0)

    def _chunks(self) -> Iterator[list[bytes]]:
        """The certificate's whole lines as they appear, without end."""
        size = CHUNK_BYTES
        while True:
            data = b"" if self._copy else os.pread(self._certificate, size, self._offset)
            end = data.rfind(b"\n")
            if end < 0 and len(data) == size:
                size *= 2
            # A command is sent before the lines that it bears on are written, so it is seen before they are taken.
            elif not self._obey(0 if end >= 0 else None if self._is_told else PATIENCE) and end >= 0:
                self._offset += end + 1
                yield data[:end].split(b"\n")

    def _obey(self, patience: float | None) -> bool:
        """Wait so many seconds for commands, and carry them out. Return whether one was more than WRITTEN."""
        from select import POLLIN, poll

        watch = poll()
        watch.register(self._parent.input, POLLIN)
        if not watch.poll(None if patience is None else 1000 * patience):
            return False
        commands = os.read(self._parent.input, CHUNK_BYTES)
        if not commands:
            os._exit(0)
        commands = commands.replace(WRITTEN, b"")
        for place in range(len(commands)):
            if not self._execute(commands[place : place + 1]):
                break
        return bool(commands)

    def _execute(self, command: bytes) -> bool:
        """Return False in a new process, to which the commands so far were not addressed."""
        if self._copy and command == WITHDRAWN:
            self._copy.kill()
            self._copy = None
            return True
        if self._copy:
            self._copy.leave_a_core(False)
            self._copy.send(SHARE)
            self._answer(self._copy.receive() or ENDED_EARLY)
        fork = Fork()
        if command == SHARE:
            self._replay.share, self._replay.shares = 0 if fork.child else 1, 2
            self._is_copy = self._is_told = False
        if not fork.child:
            self._parent.close()
            self._parent, self._is_copy, self._is_told = fork, command == AHEAD, False
        elif command == AHEAD:
            self._copy = fork
            fork.leave_a_core(True)
        else:
            self._partner = fork
        return bool(fork.child)
