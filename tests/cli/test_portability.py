"""What Windows or macOS lacks is taken away here: /proc, `resource`, SIGPIPE and interval timers."""

import os
import subprocess
import sys

import pytest

from prover.budget import Budget
from prover.parallel.workers import Worker
from tests.oracle import ROOT

WITHOUT = {
    "resource": "import sys, psutil; sys.modules['resource'] = None",
    "psutil": "import sys; sys.modules['psutil'] = None",
    "signals": "import _signal; del _signal.SIGPIPE, _signal.SIGALRM, _signal.setitimer",
    "/proc": "import prover.budget as budget; budget.open = lambda *_: open('/proc/absent')",
}


def refute_without(lacking, *words, **streams):
    program = "\n".join([*map(WITHOUT.get, lacking), "from prover.cli.main import main; main()"])
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run(
        [sys.executable, "-c", program, *words], input="x < 0\nx > 0\n", text=True, cwd=ROOT, **streams
    )


@pytest.mark.parametrize("lacking", [["resource"], ["resource", "/proc", "signals"], ["/proc", "psutil"]])
def test_the_memory_limit_holds_with_any_one_way_to_measure(lacking):
    assert refute_without(lacking, "-", "--memory", "100000").stdout.startswith("unsat")
    small = refute_without(lacking, "-", "--memory", "1")
    assert small.stdout == "unknown\n" and "memout" in small.stderr


def test_a_limit_that_cannot_be_kept_is_not_ignored():
    run = refute_without(["resource", "/proc", "psutil"], "-", "--memory", "100000")
    assert run.stdout == "unknown\n" and "install psutil" in run.stderr


def test_a_closed_pipe_without_sigpipe():
    reading, writing = os.pipe()
    os.close(reading)
    run = refute_without(["signals"], "-", stdout=writing)
    os.close(writing)
    assert run.returncode == 141 and "error" not in run.stderr.lower()


@pytest.mark.parametrize("lacking", [["/proc"], ["/proc", "psutil"]])
def test_an_earlier_peak_is_not_charged_to_the_next_call(lacking):
    worker, budget = Worker(stateless=True), Budget()
    worker.call(exec, "\n".join(map(WITHOUT.get, lacking)))
    before = worker.call(eval, "__import__('prover.budget').budget.used_megabytes()")
    worker.call(exec, "b'x' * (40 << 20)")
    budget.start(None, before + 10)
    try:
        assert worker.call(Budget.check, budget, megabytes=budget.megabytes) is None
    finally:
        worker.close()
