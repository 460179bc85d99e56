"""A verdict comes from processes that have never loaded the compiled prover, and is about the bytes that it names."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

from prover.gate import check_obligation, solve_obligation
from prover.gate.check_obligation import ObligationTask
from prover.gate.settings import Requirements
from prover.gate.store import Store
from tests.gate.harness import SAT, UNSAT, write
from tests.gate.test_gate import EVERY_LANGUAGE
from tests.oracle import ROOT

# Runs the gate, and prints the modules of its own process and of each worker that has checked anything.
SPY = """
import json, sys
from prover.cli.main import execute
from prover.gate.check_obligation import begin, resume
from prover.parallel.workers import Worker

call, loaded = Worker.call, set()
def spy(worker, function, *arguments, **limits):
    value = call(worker, function, *arguments, **limits)
    if function in (begin, resume):
        loaded.update(call(worker, eval, "list(__import__('sys').modules)"))
    return value
Worker.call = spy
assert execute(["gate", "p", "--jobs", "1", "--certificates", "store", "--audit", "audit.json"]) == 0
print(json.dumps([*loaded, *sys.modules]))
"""


def test_no_process_that_gives_a_verdict_loads_a_compiled_module():
    mps = "NAME t\nROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 1\nRHS\n r c -1\nENDATA\n"
    write({**EVERY_LANGUAGE, "p/claim.txt": "x > 1\nprove x > 0\n", "p/f.mps": mps})
    output = subprocess.check_output([sys.executable, "-c", SPY], env={**os.environ, "PYTHONPATH": str(ROOT)})
    loaded = json.loads(output.splitlines()[-1])
    sources = [ROOT / f"{name.replace('.', '/')}.py" for name in loaded if name.startswith("prover.")]
    assert "checker.replay" in loaded and len(sources) > 20
    assert [path for path in sources if path.exists() and "\nimport cython\n" in path.read_text("utf-8")] == []


def test_the_digests_are_of_the_bytes_that_were_checked(monkeypatch):
    write({"a": UNSAT})
    task = ObligationTask("a", Requirements(), Store("store"), check_only=False)
    case = check_obligation.begin(task)
    certificate = solve_obligation.solve(case.goal(), "overflow")
    digests = [hashlib.sha256(each).hexdigest() for each in (UNSAT.encode(), certificate)]
    write({"a": SAT})
    solved = check_obligation.resume(case, certificate)
    write({"a": UNSAT})
    honest = check_obligation.audit

    def check_and_replace(problem, stream):
        result = honest(problem, stream)
        write({"a": SAT, "store/a.cert": "changed in place"})
        return result

    monkeypatch.setattr(check_obligation, "audit", check_and_replace)
    for record in (solved, check_obligation.begin(task)):
        assert [record.status, record.sha256, record.certificate["sha256"]] == ["passed", *digests]


def test_a_large_certificate_travels_in_a_file(monkeypatch):
    monkeypatch.setattr(solve_obligation, "IN_MEMORY_BYTES", 10)
    write({"a": UNSAT})
    case = check_obligation.begin(ObligationTask("a", Requirements(), Store("store"), check_only=False))
    assert solve_obligation.solve(case.goal(), "overflow") is None
    assert check_obligation.resume(case, "overflow").status == "passed"
    assert Path("store/a.cert").read_bytes() == Path("overflow").read_bytes()
