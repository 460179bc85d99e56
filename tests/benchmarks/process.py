"""Runs one command and measures it.

A child's peak memory starts from its parent's, so the parent is this file, run as a small process of its own. It also
ends the command's whole process group, so that nothing is left running beside the next measurement.
The peak memory is that of the largest process, or the largest sample of all the processes together if that is more.
"""

import contextlib
import json
import math
import os
import resource
import signal
import sys
import threading
import time

SAMPLE_SECONDS = 0.05  # the least time between two looks at the memory
SAMPLE_SHARE = 0.02  # and the most of a core that looking may take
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


def _shared_megabytes(group):
    """The memory of a process group, with each page that its processes share counted once. Without /proc it is 0."""
    kilobytes = 0
    for name in filter(str.isdigit, os.listdir("/proc") if os.path.isdir("/proc") else ()):
        with contextlib.suppress(OSError):  # the process has ended
            if os.getpgid(int(name)) == group:
                with open(f"/proc/{name}/smaps_rollup") as sizes:
                    kilobytes += sum(int(line.split()[1]) for line in sizes if line.startswith("Pss:"))
    return kilobytes / 2**10


def _sample_memory(group, samples):
    cost = 0
    while True:
        time.sleep(max(SAMPLE_SECONDS, cost / SAMPLE_SHARE))
        started = time.thread_time()
        samples.append(_shared_megabytes(group))
        cost = time.thread_time() - started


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
    samples = []
    threading.Thread(target=_sample_memory, args=(child, samples), daemon=True).start()
    _, status, usage = os.wait4(child, 0)
    wall = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    end_group()
    cpu = usage.ru_utime + usage.ru_stime
    return {
        "exit": os.waitstatus_to_exitcode(status),
        "wall": wall,
        "cpu": cpu,
        "megabytes": max([usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), *samples]),
        "timed_out": wall >= wall_limit or (by_cpu and cpu > timeout),
    }


if __name__ == "__main__":
    print(json.dumps(_launch(sys.argv[1], float(sys.argv[2]), sys.argv[3] == "cpu", sys.argv[4:])))
