"""Runs one command and measures it.

A child's peak memory starts from its parent's, so the parent is this file, run as a small process of its own. It also
ends the command's whole process group, so that nothing is left running beside the next measurement.
"""

import contextlib
import json
import math
import os
import resource
import signal
import sys
import time

WALL_ALLOWANCE = 5  # when CPU time is limited, how many times as long a run may take on the clock


def measure(command, scratch, timeout, by_cpu=False):
    """The command's exit code, output, errors, wall and cpu seconds, megabytes, and whether it timed out."""
    import subprocess

    launcher = [sys.executable, "-I", "-S", __file__, str(scratch), str(timeout), "cpu" if by_cpu else "wall"]
    finished = subprocess.run([*launcher, *map(str, command)], stdout=subprocess.PIPE, check=True)
    run = json.loads(finished.stdout)
    for stream in ("output", "errors"):
        run[stream] = (scratch / stream).read_text(errors="replace")
    return run


def _launch(scratch, timeout, by_cpu, command):
    def end_group(*_):
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(child, signal.SIGKILL)

    if by_cpu:
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(timeout) + 1,) * 2)
    wall_limit = timeout * WALL_ALLOWANCE if by_cpu else timeout
    writing = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    streams = [
        (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
        (os.POSIX_SPAWN_OPEN, 1, f"{scratch}/output", writing, 0o600),
        (os.POSIX_SPAWN_OPEN, 2, f"{scratch}/errors", writing, 0o600),
    ]
    environment = {**os.environ, "TMPDIR": scratch}
    start = time.perf_counter()
    child = os.posix_spawnp(command[0], command, environment, file_actions=streams, setpgroup=0)
    for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, end_group)
    signal.setitimer(signal.ITIMER_REAL, wall_limit)
    _, status, usage = os.wait4(child, 0)
    wall = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    end_group()
    cpu = usage.ru_utime + usage.ru_stime
    return {
        "exit": os.waitstatus_to_exitcode(status),
        "wall": wall,
        "cpu": cpu,
        "megabytes": usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        "timed_out": wall >= wall_limit or (by_cpu and cpu > timeout),
    }


if __name__ == "__main__":
    print(json.dumps(_launch(sys.argv[1], float(sys.argv[2]), sys.argv[3] == "cpu", sys.argv[4:])))
