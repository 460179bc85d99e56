"""The command `refute-check`: its output and its exit codes."""

import gc
import gzip
import hashlib
import json
import os
import runpy
import shutil
import subprocess
import sys
from concurrent import futures
from pathlib import Path

import pytest

from checker import audit, cli
from proofs_format import RELEASE, limits
from tests.checker.writing import START

ROOT = Path(__file__).parents[2]
FALSE = "(assert (! false :named no))(check-sat)"
REFUTATION = START + "term 1 false\ndefine 1 -1 : 1\nunsat 1\n"
BOTH = "(check-sat)" + FALSE, START + "model\n" + REFUTATION.replace(START, "query 2\n")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(problem, certificate, *options):
        Path("problem").write_text(problem)
        Path("certificate").write_bytes(gzip.compress(certificate.encode()))
        return cli.main(["problem", "certificate", *options]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("problem", "certificate", "options", "code", "output"),
    [
        (FALSE, REFUTATION, [], 0, "verified unsat\n"),
        (FALSE, REFUTATION, ["--expect", "sat"], 3, "verified unsat\n"),
        ("(check-sat)", START + "model", [], 3, "verified sat\n"),
        ("(check-sat)", START + "model", ["--expect=sat"], 0, "verified sat\n"),
        (*BOTH, [], 3, "verified sat\nverified unsat\n"),
        (*BOTH, ["--expect", "any"], 0, "verified sat\nverified unsat\n"),
        (FALSE, START + "unknown", ["--expect", "any"], 1, "rejected: query 1 has no evidence\n"),
        (
            FALSE,
            START + "model",
            ["--expect", "any"],
            1,
            "rejected: line 3 (model): the model makes assertion 1 false\n",
        ),
        (
            FALSE + "(check-sat)",
            REFUTATION,
            [],
            1,
            "verified unsat\nrejected: line 5 (start): expected the section: query 2\n",
        ),
        ("1 0 -1 0", "3 0 1 2 0", ["--jobs", "2"], 0, "verified unsat\n"),
    ],
)
def test_verdicts(command, problem, certificate, options, code, output):
    result = command(problem, certificate, *options)
    assert result[:2] == (code, output)
    assert ("was expected" in result[2]) == (code == 3)


def test_an_unreadable_problem(command):
    message = "refute-check: problem:2:9: \\x1b[2J is undeclared or unsupported\n"
    assert command(FALSE + "\n(assert \x1b[2J)", REFUTATION) == (2, "verified unsat\n", message)
    assert json.loads(command("(", REFUTATION, "--json")[1])["exit_code"] == 2


def test_printable_text_is_left_alone(command):
    assert command("(assert é\\)", "")[2] == "refute-check: problem:1:9: é\\ is undeclared or unsupported\n"


def test_the_garbage_collector_rests_during_a_check(command, monkeypatch):
    states = []
    monkeypatch.setattr(audit, "check", lambda *_: states.append(gc.isenabled()) or audit.Audit())
    assert command(FALSE, REFUTATION)[0] == 3
    assert (states, gc.isenabled()) == ([False], True)


def test_a_named_pipe(tmp_path):
    (tmp_path / "problem").write_text(FALSE)
    reading, writing = os.pipe()
    with open(writing, "w") as pipe:
        pipe.write(REFUTATION)
    with open(reading):
        assert cli.main([str(tmp_path / "problem"), f"/dev/fd/{reading}"]) == 0


def test_a_missing_file(capsys):
    assert cli.main(["no such problem", "certificate"]) == 2
    assert capsys.readouterr() == ("", "refute-check: no such problem: No such file or directory\n")


@pytest.mark.parametrize("arguments", ["a", "- -", "a b --jobs 0", "a b --jobs 257", "a b --expect unknown"])
def test_bad_usage(arguments, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(arguments.split())
    assert "usage: refute-check" in capsys.readouterr().err


def test_the_audit_record(command):
    code, output, _ = command(FALSE, REFUTATION, "--json")
    record = json.loads(output)
    assert {rule: count for rule, count in record.pop("steps").items() if count} == {"define": 1}
    assert record == {
        "verified": True,
        "exit_code": code,
        "expected": "unsat",
        **{
            name: {"path": name, "sha256": hashlib.sha256(Path(name).read_bytes()).hexdigest()}
            for name in ("problem", "certificate")
        },
        "versions": {"checker": RELEASE, "format": "refute-certificate 1", "python": sys.version.split()[0]},
        "queries": [{"answer": "unsat", "used": [1], "names": {"1": "no"}}],
        "extensions": [],
        "warnings": [],
        "failure": None,
    }
    record = json.loads(command(FALSE, START + "unsat 1", "--json")[1])
    assert (record["verified"], record["failure"]) == (
        False,
        {"step": "unsat 1", "line": 3, "reason": "1 is not available"},
    )


def test_every_share_must_accept(command):
    assert command(FALSE, REFUTATION, "--jobs", "2")[:2] == (0, "verified unsat\n")
    holes = START + "\n" * 40 + "resolve 1 :\n" + "\n" * 30 + "resolve 2 :\nunsat 1"
    for certificate in (holes, holes.replace("resolve 2 :", "")):
        assert command(FALSE, certificate, "--jobs", "2")[:2] == (
            1,
            "rejected: line 43 (resolve 1): there are no hints\n",
        )


@pytest.mark.parametrize(
    ("fault", "code", "message"),
    [
        (futures.BrokenExecutor, 2, "refute-check: a checking process has died\n"),
        (MemoryError, 2, "refute-check: out of memory\n"),
        (KeyboardInterrupt, 130, ""),
    ],
)
def test_faults_end_cleanly(command, monkeypatch, fault, code, message):
    def fail(jobs):
        raise fault

    monkeypatch.setattr(futures, "ProcessPoolExecutor", fail)
    assert command(FALSE, REFUTATION, "--jobs", "256") == (code, "", message)
    assert command("1 0 -1 0", "3 0 1 2 0", "--jobs", "2")[0] == 0
    assert command(FALSE, REFUTATION)[0] == 0


def test_a_closed_pipe(command, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert command(FALSE, REFUTATION) == (2, "", "")


def test_standard_input(tmp_path, monkeypatch):
    (tmp_path / "problem").write_text(FALSE)
    (tmp_path / "certificate").write_text("skipped by an earlier reader" + REFUTATION)
    with open(tmp_path / "certificate") as stream:
        os.read(stream.fileno(), 28)
        monkeypatch.setattr(sys, "stdin", stream)
        assert cli.main([str(tmp_path / "problem"), "-"]) == 0


def test_the_package_runs_as_a_module(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["checker", "--version"])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module("checker")
    assert capsys.readouterr().out == f"refute-check {RELEASE}\n"


def test_it_runs_alone_on_a_bare_python(tmp_path):
    for package in ("checker", "proofs_format"):
        shutil.copytree(ROOT / package, tmp_path / package)
    (tmp_path / "certificate").write_text(REFUTATION)
    arguments = [sys.executable, "-S", "-E", "-m", "checker", "/dev/stdin", "certificate"]
    result = subprocess.run(arguments, cwd=tmp_path, input=FALSE, capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "verified unsat\n", "")


@pytest.mark.parametrize("padding", [0, 32])
def test_a_limit_that_one_share_alone_passes_fails_the_check(command, monkeypatch, padding):
    """The `define` of `abs` makes the number 1 in its share only, which then never sees the false second section."""
    monkeypatch.setattr(futures, "ProcessPoolExecutor", futures.ThreadPoolExecutor)
    monkeypatch.setattr(limits, "TERMS", 9)
    problem = "(declare-const x Int)(check-sat-assuming (false))(declare-const p Bool)(check-sat)"
    terms = ["const x Int", "num 0", "< 1 2", "- 1", "ite 3 4 1", "abs 1", "= 6 5", "false"]
    certificate = START + "".join(f"term {number} {term}\n" for number, term in enumerate(terms, 1)) + "\n" * padding
    certificate += "define 9 7 : 6\ndefine 1 -8 : 8\nunsat 1\nquery 2\nresolve 2 : 1\nunsat 2"
    code, output, errors = command(problem, certificate, "--jobs", "2")
    assert (code, output) == (2, "verified unsat\n")
    assert "past the limit of 9 terms" in errors
