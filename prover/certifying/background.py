"""The checker in a second process: it reads the problem while the prover searches, and each section as it is written.

The prover announces a section by one line that says among how many processes to share it. For two, the checking process
forks, so that the problem is read only once. Each process answers with one line.
"""

from __future__ import annotations

import os
import sys

from prover.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO, NoReturn

    from prover.certifying.checking import Replay

SHARES = 2
PIPE_BYTES = 1 << 20
MOST_INDEXED_EARLY = 300_000  # clauses. With more, a model could be kept waiting for an index that it does not need


def is_available() -> bool:
    """Not beside other threads: a lock that one of them holds would stay locked in the child."""
    threading = sys.modules.get("threading")
    alone = threading is None or threading.active_count() == 1
    return alone and hasattr(os, "fork") and (os.cpu_count() or 1) > 1


class BackgroundChecker:
    def __init__(self, problem: bytes) -> None:
        pipes = [os.pipe() for _ in range(SHARES)]
        replies, reply_end = os.pipe()
        self._process = os.fork()
        if self._process == 0:
            for descriptor in (replies, *(writing for _, writing in pipes)):
                os.close(descriptor)
            _serve(problem, [reading for reading, _ in pipes], reply_end)
        for descriptor in (reply_end, *(reading for reading, _ in pipes)):
            os.close(descriptor)
        self._inputs = [writing for _, writing in pipes]
        self._replies = open(replies, "rb")  # noqa: SIM115
        self._shares = 1
        for descriptor in self._inputs:
            _widen(descriptor)

    def begin(self, shared: bool) -> None:
        """Only the last section can be shared."""
        self._shares = SHARES if shared else 1
        self._send(self._inputs[0], b"%d\n" % self._shares)

    def write(self, data: bytes) -> None:
        for descriptor in self._inputs[: self._shares]:
            self._send(descriptor, data)

    def verdict(self) -> str:
        """The answer on which all the shares agree, or else an objection."""
        replies = {self._replies.readline().decode().strip() for _ in range(self._shares)}
        objections = sorted(reply for reply in replies if reply.startswith("rejected"))
        if objections:
            return objections[0]
        return replies.pop() if len(replies) == 1 and "" not in replies else "rejected: the checker ended early"

    def close(self) -> None:
        """A second share, if one is left, ends when it finds its pipe closed."""
        try:  # noqa: SIM105
            os.kill(self._process, signal.SIGKILL)
        except ProcessLookupError:
            pass  # as in `_reap`
        for descriptor in self._inputs:
            os.close(descriptor)
        self._replies.close()
        _reap(self._process)

    def _send(self, descriptor: int, data: bytes) -> None:
        rest = memoryview(data)
        try:
            while rest:
                rest = rest[os.write(descriptor, rest) :]
        except BrokenPipeError:
            pass  # the checker has objected already, and `verdict` will say why


def _reap(child: int) -> None:
    try:  # noqa: SIM105
        os.waitpid(child, 0)
    except ChildProcessError:
        pass  # where SIGCHLD is ignored, the system does it


def _widen(pipe: int) -> None:
    import fcntl

    try:  # noqa: SIM105
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    except (AttributeError, OSError):
        pass  # a narrow pipe is only slower


def _serve(problem: bytes, inputs: list[int], replies: int) -> NoReturn:
    """The life of the checking process. It never returns into the prover's code."""
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        os.closerange(0, 3)  # or a caller who reads the prover's output would wait for this process too
        from prover.certifying.checking import open_replay

        _judge_sections(open_replay(problem), [open(each, "rb", PIPE_BYTES) for each in inputs], replies)  # noqa: SIM115
    except Exception as error:
        _reply(replies, f"rejected: {str(error) or type(error).__name__}")
    finally:
        os._exit(0)


def _judge_sections(replay: Replay, inputs: list[BinaryIO], replies: int) -> None:
    from prover.certifying.checking import Formula, judge

    if isinstance(replay.problem, Formula) and len(replay.problem.bounds) <= MOST_INDEXED_EARLY:
        import select

        if not select.select(inputs[:1], [], [], 0)[0]:  # the search is still running
            _ = replay.problem.positions
    while replay.advance() and (announcement := inputs[0].readline()):
        share = 0
        if announcement == b"%d\n" % SHARES:
            share = 0 if os.fork() else 1
            replay.share, replay.shares = share, SHARES
            inputs[1 - share].close()
        verdict = judge(replay, inputs[share])
        if replay.shares > 1 and share == 0 and not verdict.startswith("rejected"):
            inputs[0].close()
            _reap(-1)  # for the other share, which has the whole section too; an orphan might never be reaped
        _reply(replies, verdict)
        if verdict.startswith("rejected") or announcement != b"1\n":
            return
    _reply(replies, "rejected: the problem has no further query")


def _reply(descriptor: int, text: str) -> None:
    """An objection is short enough to be written in one piece, whoever else is writing. Answers come in turn."""
    line = " ".join(text.split()).encode("ascii", "replace")
    os.write(descriptor, (line[:500] if text.startswith("rejected") else line) + b"\n")
