"""The examples of docs/gate.md, the assertion for test suites, and the benchmarks."""

import re
import shlex
import subprocess
import sys

import pytest
import yaml

from prover import Ints
from prover.gate.settings import GateSettings, Requirements
from prover.testing import assert_proved
from tests.benchmarks.command import main as benchmark
from tests.gate.harness import UNSAT, command, multiplier, write
from tests.manual import blocks
from tests.oracle import ROOT

PAGE = "docs/gate.md"


def test_the_opening_example():
    write({"proofs/margin.txt": blocks(PAGE, "text")[0]})
    typed, shown = blocks(PAGE, "console")[0].split("\n", 1)
    code, output, _ = command(*shlex.split(typed)[2:])
    assert (code, output.rpartition(" in ")[0]) == (1, shown.rpartition(" in ")[0])


def test_the_settings_example():
    write({"refute-gate.toml": blocks(PAGE, "toml")[0]})
    settings = GateSettings("refute-gate.toml", {})
    assert settings.excludes("drafts/a.smt2")
    assert settings.requirements("witnesses/a.smt2") == Requirements("sat", 60)
    assert settings.requirements("protocol/a.smt2") == Requirements(("sat", "unsat"), 600, 4000)


def test_the_commands_of_both_set_ups():
    write({"proofs/a.smt2": UNSAT})
    workflow, configuration = map(yaml.safe_load, blocks(PAGE, "yaml"))
    (step,) = [each["run"] for each in workflow["jobs"]["gate"]["steps"] if each.get("run", "").startswith("refute")]
    assert command(*shlex.split(step)[1:])[0] == 0
    (hook,), (use,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text()), configuration["repos"][0]["hooks"]
    assert hook["id"] == use["id"]
    assert "1 by a stored certificate" in command(*shlex.split(hook["entry"])[1:], *use["args"])[1]


def test_the_pytest_example_needs_no_pytest():
    example = blocks(PAGE, "python")[0]
    script = f"import sys; sys.modules['pytest'] = None\n{example}\ntest_clamping_stays_below_the_ceiling()"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_a_false_claim_fails_with_its_explanation():
    x, y = Ints("x y")
    assert assert_proved(x > 2, given=[x > y, y > 1]).core == ["#1", "#2"]
    assert assert_proved(x > 2, given=x > 3).checked
    with pytest.raises(AssertionError, match=r"(?s)the claim is false.*x += 3.*narrow"):
        assert_proved(x > 3, given={"narrow": x == 3})
    with pytest.raises(AssertionError, match="neither proved nor refuted: timeout"):
        assert_proved(x >= x, timeout=1e-9)


def test_the_benchmarks_run(capsys, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    write({"small.cnf": multiplier(3)})
    refute = ["--refute", shlex.join([sys.executable, "-m", "prover"])]
    assert benchmark(["gate", "--counts", "8", *refute]) == benchmark(["cubes", "small.cnf", *refute]) == 0
    assert re.search(r"(?s)\| 8 \| first .*\| 8 \| second .*\| small.cnf \| unsat ", capsys.readouterr().out)
