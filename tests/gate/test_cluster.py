"""A real Dask scheduler and workers, each a process on loopback in a folder of its own."""

import gzip
import json
import os
import random
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import distributed
import psutil
import pytest

from checker.cli import main as refute_check
from prover.parallel import cluster
from tests.benchmarks.parallel import small_obligation
from tests.gate import node
from tests.gate.harness import SAT, UNSAT, Gate, command, eventually, multiplier, write

ROOT = Path(__file__).parents[2]


class Nodes:
    def __init__(self, stack, folders):
        self.stack, self.folders, self.processes = stack, folders, {}
        self.address = self.start()
        self.client = stack.enter_context(distributed.Client(self.address, set_as_default=False))

    def start(self, *scheduler):
        process = subprocess.Popen(
            [sys.executable, "-m", "tests.gate.node", *scheduler],
            cwd=self.folders.mktemp("node"),
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        address = process.stdout.readline().strip()
        assert {each.laddr.ip for each in psutil.Process(process.pid).net_connections()} == {"127.0.0.1"}
        self.processes[address] = process
        return address

    def workers(self, count):
        """The addresses of at least so many."""
        while len(self.client.nthreads()) < count:
            self.start(self.address)
        return sorted(self.client.nthreads())


@pytest.fixture(scope="module")
def nodes(tmp_path_factory):
    with ExitStack() as stack:
        yield Nodes(stack, tmp_path_factory)


def test_a_scheduler_without_workers_is_an_error(nodes, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0)
    if nodes.workers(0):
        pytest.skip("another test has started workers")
    write({"a": UNSAT})
    run = Gate("a", "--scheduler", nodes.address)
    assert (run.code, "has no workers" in run.text) == (2, True)


def test_an_unreachable_scheduler_is_an_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONTACT_SECONDS", 0.2)
    write({"a": UNSAT})
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for name in ("gate", "solve"):
            code, output, errors = command(name, "a", "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
            assert (code, output, "cannot be reached" in errors) == (2, "", True)


def test_without_dask_the_extra_is_named(nodes, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    write({"a": UNSAT})
    assert "refute[dask]" in Gate("a", "--scheduler", nodes.address).text


def test_a_run_that_loses_a_worker_gives_the_local_verdicts(nodes):
    source = random.Random(0)
    write({f"p/{name}": text for name, text in (small_obligation(number, source) for number in range(16))})
    write(
        {"p/false.smt2": SAT, "p/broken.smt2": "(assert x)", "p/words.txt": "x < 1\nx > 2", "p/silent.smt2": "(exit)"}
    )
    write({"p/slow.cnf": multiplier(12), "refute-gate.toml": "[[rule]]\nfiles = 'slow.cnf'\ntimeout = 0.3"})
    doomed, survivor = nodes.workers(2)
    nodes.client.run(node.die_after, 1, workers=[doomed])
    remote = Gate("p", "--scheduler", nodes.address, "--certificates", "store")
    assert nodes.processes[doomed].poll() == -signal.SIGKILL
    assert psutil.Process(nodes.processes[survivor].pid).children() == []
    local = Gate("p", "--certificates", "local")
    assert sorted(set(local.statuses.values())) == ["passed", "timeout", "unexpected", "unreadable"]
    for field in ("status", "message", "queries", "sha256"):
        assert [each[field] for each in remote.records.values()] == [each[field] for each in local.records.values()]
    for path in Path("local/p").iterdir():
        assert Path("store/p", path.name).read_bytes() == path.read_bytes()


def test_the_premises_of_a_claim_are_decided_on_the_cluster_too(nodes):
    write({"p/sound.txt": "x > 1\nprove x > 0", "p/void.txt": "x > 1\nx < 0\nprove x > 0"})
    nodes.workers(1)
    assert Gate("p", "--strict", "--scheduler", nodes.address).statuses == {
        "p/sound.txt": "passed",
        "p/void.txt": "warned",
    }


def test_a_worker_that_returns_a_wrong_certificate_turns_the_gate_red(nodes):
    write({"true.smt2": UNSAT, "false.smt2": SAT})
    assert Gate("true.smt2", "--certificates", "store").code == 0
    genuine = Path("store/true.smt2.cert").read_bytes()
    nodes.workers(1)
    try:
        for reply in (gzip.compress(genuine), gzip.compress(genuine)[:-9], {"status": "passed"}):
            nodes.client.run(node.always_reply, reply)
            run = Gate("false.smt2", "true.smt2", "--scheduler", nodes.address, "--certificates", "store")
            assert (run.code, run.statuses) == (1, {"false.smt2": "rejected", "true.smt2": "passed"})
    finally:
        nodes.client.run(node.behave)
    assert os.listdir("store") == ["true.smt2.cert"]


@pytest.mark.usefixtures("eager_splitting")
def test_one_problem_is_split_over_a_cluster_that_loses_a_worker(nodes):
    write({"p.cnf": multiplier(5)})
    nodes.client.run(node.die_after, 2, workers=nodes.workers(2)[:1])
    code, output, _ = command("solve", "p.cnf", "--scheduler", nodes.address, "--certificate", "c", "--json")
    statistics = json.loads(output)["statistics"]
    assert (code, statistics["lost_workers"], statistics["cubes"] > 1) == (20, 1, True)
    assert refute_check(["p.cnf", "c"]) == 0


def test_a_run_ends_when_the_last_worker_dies(nodes, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0)
    write({f"p/{number}": UNSAT for number in range(4)})
    nodes.workers(1)
    nodes.client.run(node.die_after, 0)
    run = Gate("p", "--scheduler", nodes.address)
    assert (run.code, set(run.statuses.values())) == (1, {"crashed"})
    assert "no workers left" in run.text
    eventually(lambda: not nodes.workers(0))
