"""The single-file checker."""

import shutil
import subprocess
import sys

from tests.checker.pack import ROOT, packed


def test_the_archive_is_reproducible_and_runs_on_a_bare_python(tmp_path):
    subprocess.run([sys.executable, ROOT / "tests/checker/pack.py", "check.pyz"], cwd=tmp_path, check=True)
    for package in ("checker", "proofs_format"):
        shutil.copytree(ROOT / package, tmp_path / "copy" / package, copy_function=shutil.copyfile)
    assert packed(tmp_path / "copy") == (tmp_path / "check.pyz").read_bytes()

    stored = ROOT / "tests/checker/stored"
    for problem, code, output in [("farkas", 0, "verified unsat"), ("cycle", 1, "rejected")]:
        command = [sys.executable, "-I", "-S", "check.pyz", stored / f"{problem}.smt2", stored / "farkas.cert"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (result.returncode, result.stdout[: len(output)]) == (code, output)
