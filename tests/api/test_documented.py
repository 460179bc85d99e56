"""The examples in docs/api.md and docs/smtlib.md do what the pages say."""

import os
import re
import subprocess
import sys

import pytest

import prover
from checker.cli import main as refute_check
from tests.formats.smtlib.running import responses
from tests.manual import blocks
from tests.oracle import ROOT


def test_the_api_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in blocks("docs/api.md", "python"):
        exec(block, {})
    assert refute_check(["rush.cert.problem.smt2", "rush.cert"]) == 0


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "api.md").read_text()
    assert [name for name in prover.__all__ if not re.search(f"`{name}[`(]", page)] == []


def test_the_script_example():
    [script], [output] = blocks("docs/smtlib.md", "smtlib"), blocks("docs/smtlib.md", "text")
    assert responses(script) == output.splitlines()


def test_the_pysmt_example():
    pytest.importorskip("pysmt")
    [block] = blocks("docs/smtlib.md", "python")
    subprocess.run([sys.executable, "-c", block], env={**os.environ, "PYTHONPATH": str(ROOT)}, check=True, timeout=120)
