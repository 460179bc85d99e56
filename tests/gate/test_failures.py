"""Workers that die, hang or grow, a full disk, and a gate that is killed. Only processes started here are signalled."""

import errno
import json
import os
import pty
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from prover.budget import GaveUp
from prover.gate import runner, store
from prover.parallel import workers
from prover.parallel.workers import Lost, Worker
from tests.gate.harness import UNSAT, Gate, eventually, multiplier, write

ROOT = Path(__file__).parents[2]
needs_proc = pytest.mark.skipif(not os.path.exists("/proc/self/statm"), reason="needs /proc")


def start_gate(*words, **options):
    command = [sys.executable, "-m", "prover", "gate", "p", "--jobs", "1", "--certificates", "store", *words]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen(command, env={**os.environ, "PYTHONPATH": str(ROOT), "TERM": "xterm"}, text=True, **options)


def busy_worker(gate):
    """The gate's prover, once it has settled p/a and is deep in p/b.cnf."""
    eventually(lambda: os.path.exists("store/p/a.cert"))
    _, worker = sorted(psutil.Process(gate.pid).children(), key=psutil.Process.create_time)
    before = worker.cpu_times().user
    eventually(lambda: worker.cpu_times().user > before + 0.05)
    return worker


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, "crashed"), (signal.SIGSTOP, "timeout")])
def test_a_worker_that_dies_or_hangs_costs_one_obligation(number, status):
    write({"p/a": UNSAT, "p/b.cnf": multiplier(12), "p/c": UNSAT})
    write({"refute-gate.toml": f"[[rule]]\nfiles = 'b.cnf'\ntimeout = {2 if status == 'timeout' else 200}"})
    with start_gate("--json") as gate:
        busy_worker(gate).send_signal(number)
        records = json.loads(gate.communicate()[0])["obligations"]
    assert (gate.returncode, [each["status"] for each in records]) == (1, ["passed", status, "passed"])


@pytest.mark.parametrize(("number", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_after_a_kill_no_worker_is_left_and_the_next_run_carries_on(number, code):
    write({"p/a": UNSAT, "p/b.cnf": multiplier(12)})
    reports = ["--junit", "junit.xml", "--audit", "audit.json.gz"]
    assert Gate("p/a", *reports).code == 0
    with start_gate(*reports) as gate:
        busy_worker(gate)
        children = psutil.Process(gate.pid).children()
        gate.send_signal(number)
        assert "Traceback" not in gate.communicate()[1]
    assert gate.returncode == code
    eventually(lambda: all(map(has_ended, children)))
    assert (os.listdir("store/p"), sorted(os.listdir())) == (["a.cert"], ["p", "store"])
    write({"p/b.cnf": multiplier(2)})
    assert "2 of 2 passed (1 by a stored certificate)" in Gate("p", "--certificates", "store").text


def test_a_file_that_cannot_be_written_is_red_and_leaves_nothing():
    write({"p/a": UNSAT, "p/b.cnf": multiplier(3)})
    with start_gate(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))) as gate:
        assert "unstored: p/b.cnf: verified, but store/p/b.cnf.cert cannot be written" in gate.communicate()[0]
    assert (gate.returncode, os.listdir("store/p")) == (1, ["a.cert"])
    assert Gate("p", "--certificates", "store").code == 0


@pytest.mark.parametrize("nameless", [True, False])
def test_a_full_disk_keeps_the_old_file(nameless, monkeypatch):
    def chunks():
        yield b"new" * 10000
        raise OSError(errno.ENOSPC, "No space left on device")

    if not nameless:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    store.keep("store/a.cert", [b"old"])
    with pytest.raises(OSError, match="No space"):
        store.keep("store/a.cert", chunks())
    assert {path.name: path.read_bytes() for path in Path("store").iterdir()} == {"a.cert": b"old"}


def test_only_stale_partial_files_are_swept():
    write(dict.fromkeys(["store/p/.refute-1.partial", "store/p/.refute-2.partial", "store/p/mine.partial"], ""))
    os.utime("store/p/.refute-1.partial", (0, 0))
    os.utime("store/p/mine.partial", (0, 0))
    store.Store("store").prepare()
    assert sorted(os.listdir("store/p")) == [".refute-2.partial", "mine.partial"]


def test_a_fault_in_the_prover_is_red(monkeypatch):
    write({"a": UNSAT})
    lie = b"refute-certificate 1\nquery 1\nterm 1 false\nassume 1 1\ndefine 2 -1 : 1\nresolve 3 : 1 2\nunsat 3\n"
    monkeypatch.setattr(runner.Runner, "_solve", lambda *_: lie)
    assert Gate("a", "--certificates", "store").statuses == {"a": "rejected"}
    assert os.listdir("store") == []


def test_bad_settings_leave_no_green_report_of_an_earlier_run():
    write({"p/a": UNSAT, "mine.json": "{}"})
    assert Gate("p", "--junit", "junit.xml").code == 0
    write({"refute-gate.toml": "expct = 'sat'"})
    assert Gate("p", "--junit", "junit.xml", "--audit", "mine.json").code == 2
    assert (os.path.exists("junit.xml"), Path("mine.json").read_text()) == (False, "{}")


def test_a_memory_limit_costs_one_obligation():
    write({"p/a.cnf": multiplier(12), "p/b": UNSAT, "refute-gate.toml": "[[rule]]\nfiles = 'a.cnf'\nmemory = 5"})
    assert Gate("p", "--memory", "500").statuses == {"p/a.cnf": "memout", "p/b": "passed"}


@needs_proc
def test_a_worker_is_reused_until_it_fails_overruns_or_has_grown(monkeypatch):
    monkeypatch.setattr(workers, "GRACE_SECONDS", 0)
    worker = Worker(stateless=True)
    processes = [worker.call(os.getpid)]
    assert worker.call(print, "noise") is None
    assert worker.call(os.getpid) == processes[0]
    worker.call(exec, "import sys; sys.kept = b'x' * 2**26")
    processes.append(worker.call(os.getpid))
    with pytest.raises(Lost, match="ValueError"):
        worker.call(int, "x")
    processes.append(worker.call(os.getpid))
    with pytest.raises(GaveUp, match="timeout"):
        worker.call(time.sleep, 100, seconds=0.01)
    with pytest.raises(GaveUp, match="memout"):
        worker.call(exec, "import time; kept = b'x' * 2**27; time.sleep(100)", megabytes=1)
    processes.append(worker.call(os.getpid))
    worker.close()
    assert len(set(processes)) == 4
    assert not any(map(psutil.pid_exists, processes))


def test_a_terminal_gets_a_progress_bar():
    write({"p/a": UNSAT, "p/[bold]b": "("})
    ours, theirs = pty.openpty()
    with start_gate(stdout=theirs, stderr=theirs) as gate, open(ours, "rb", 0) as terminal:
        os.close(theirs)
        screen = b""
        while b"passed" not in screen:
            screen += terminal.read(4096)
        assert gate.wait() == 1
    assert b"2/2" in screen
    assert b"unreadable: p/[bold]b" in screen
