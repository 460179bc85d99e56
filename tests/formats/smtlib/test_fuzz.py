"""A short seeded run of each fuzzer of the prover's readers."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest


@pytest.mark.skipif(not find_spec("atheris"), reason="atheris is not installed")
@pytest.mark.parametrize("fuzzer", ["tests.formats.smtlib.fuzz", "tests.formats.fuzz"])
def test_the_fuzzer_finds_no_crash(tmp_path, fuzzer):
    command = [sys.executable, "-m", fuzzer, "-seed=1", "-runs=2000", f"-artifact_prefix={tmp_path}/"]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    result = subprocess.run(command, cwd=Path(__file__).parents[3], env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "Done 2000 runs" in result.stderr
