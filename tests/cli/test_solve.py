"""`refute solve` as scripts see it: outputs, exit codes, files and signals."""

import gzip
import json
import lzma
import os
import random
import signal
import subprocess
import sys
import tempfile
import time

import pytest

from prover.cli.main import execute
from prover.theories.arithmetic import bounds
from tests.oracle import ROOT, refute

UNSAT = "(declare-const x Real)(assert (! (> x 1) :named big))(assert (! (< x 0) :named small))(check-sat)"
SAT = "(declare-const x Real)(assert (= (* 2 x) 1))(check-sat)"


@pytest.fixture
def write(tmp_path):
    def make(text, name="problem"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return make


@pytest.fixture
def run(capsys):
    def command(*words):
        code = execute([*map(str, words)])
        return code, *capsys.readouterr()

    return command


@pytest.fixture
def endless(write):
    """Random 3-SAT far beyond any solver's reach."""
    generator = random.Random(0)
    clauses = [[generator.choice([1, -1]) * v for v in generator.sample(range(1, 1001), 3)] for _ in range(4600)]
    return write("p cnf 1000 4600\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses))


@pytest.mark.parametrize(
    ("text", "flags", "code", "output"),
    [
        ("p cnf 3 2\n1 0\n-2 0\n", [], 10, "s SATISFIABLE\nv 1 -2 -3 0\n"),
        ("p cnf 1 2\n1 0\n-1 0\n", [], 20, "s UNSATISFIABLE\n"),
        ("p cnf 1 2\n1 0\n-1 0\n", ["--expect", "unsat"], 0, "s UNSATISFIABLE\n"),
        ("p cnf 2000000000 1\n-1999999999 0\n", [], 10, "s SATISFIABLE\nv -1999999999 0\n"),
        (UNSAT, [], 0, "unsat\n"),
        (UNSAT, ["--no-check"], 0, "unsat\n"),
        (UNSAT, ["--jobs", "1"], 0, "unsat\n"),
        (SAT, ["--expect", "unsat"], 1, "sat\n"),
        (SAT + "(assert false)(check-sat)", ["--expect", "unsat"], 1, "sat\nunsat\n"),
        ("(assert false)", ["--expect", "unsat"], 1, ""),
        ("half: 2x = 1\n", [], 0, "sat\nx = 1/2\n"),
    ],
)
def test_output_and_exit_code(run, write, text, flags, code, output):
    assert run(write(text), *flags)[:2] == (code, output)


def test_a_wrong_header_gets_a_warning_with_both_counts(run, write):
    code, _, errors = run(write("p cnf 1 7\n1 0\n1 0\n"))
    assert code == 10
    assert "warning" in errors and "7" in errors and "2" in errors


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("(declare-const x Real)\n(assert (< x y))(check-sat)", [], "problem:2:14: undeclared symbol"),
        (UNSAT, ["--method", "bdd"], "these do: auto, cdcl, dpll, simplex"),
        (UNSAT.replace("Real", "Int"), ["--method", "simplex"], "branch-and-bound, omega"),
        ("p cnf 1 1\n1 0\n", ["--method", "omega"], "these do: auto, cdcl, dpll, bdd, walksat"),
        (UNSAT, ["--timeout", "nan"], "expected a number"),
        (UNSAT, ["--expect", "unsat", "--no-check"], "cannot go with"),
        (UNSAT, ["--certificate", "/no/such/folder/proof"], "folder does not exist"),
    ],
)
def test_bad_input_gets_a_cause_and_no_answer(run, write, text, flags, cause):
    code, output, errors = run(write(text), *flags)
    assert code == 2
    assert cause in errors
    assert not {"sat", "unsat", "s"} & {line.split()[0] for line in output.splitlines()}


@pytest.mark.parametrize(("name", "unpack"), [("c", bytes), ("c.gz", gzip.decompress), ("c.xz", lzma.decompress)])
def test_a_kept_certificate_verifies(run, write, tmp_path, name, unpack):
    problem, certificate = write(UNSAT), tmp_path / name
    assert run(problem, "--certificate", certificate)[0] == 0
    assert unpack(certificate.read_bytes()).startswith(b"refute-certificate 1\n")
    assert run("check", problem, certificate)[:2] == (0, "verified unsat\n")
    assert run("check", write(UNSAT.replace("x 0", "x 2"), "other"), certificate)[0] == 1


def test_a_translation_is_saved_beside_its_certificate(run, write, tmp_path):
    problem, certificate = write("x > 1\nx < 0\n"), tmp_path / "c"
    run(problem, "--certificate", certificate)
    for checked in (problem, tmp_path / "c.problem.smt2"):
        assert run("check", checked, certificate)[:2] == (0, "verified unsat\n")


def test_the_input_is_never_overwritten(run, write, tmp_path):
    problem = write(UNSAT)
    os.symlink(problem, tmp_path / "link")
    for target in (problem, tmp_path / "link"):
        code, _, errors = run(problem, "--certificate", target)
        assert (code, problem.read_text()) == (2, UNSAT)
        assert "would overwrite" in errors


def test_json(run, write):
    record = json.loads(run(write(UNSAT), "--json")[1])
    assert record["queries"] == [{"answer": "unsat", "checked": True, "core": ["big", "small"]}]
    assert json.loads(run(write(SAT), "--json")[1])["queries"][0]["model"] == {"x": "1/2"}
    assert json.loads(run(write("(assert p)"), "--json")[1])["error"]["column"] == 9


def test_standard_input_goes_on_after_an_error():
    result = refute("-", stdin="(assert p)\n" + UNSAT)
    assert (result.returncode, result.stdout.splitlines()[1:]) == (2, ["unsat"])
    assert refute("-", stdin="p cnf 1 2\n1 0\n-1 0\n").returncode == 20


@pytest.mark.parametrize(("limit", "reason"), [(["--timeout", "0.3"], "timeout"), (["--memory", "1"], "memout")])
def test_a_limit_gives_unknown_and_keeps_the_old_certificate(endless, write, limit, reason):
    old = write("precious", "old")
    result = refute(endless, *limit, "--certificate", old)
    assert (result.returncode, result.stdout, old.read_text()) == (0, "s UNKNOWN\n", "precious")
    assert reason in result.stderr


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_the_search_cleanly(endless, tmp_path, number, code):
    os.mkfifo(tmp_path / "pipe")
    words = [sys.executable, "-m", "prover", tmp_path / "pipe", "--certificate", tmp_path / "c"]
    with subprocess.Popen(words, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        (tmp_path / "pipe").write_text(endless.read_text())  # returns once the command is reading
        time.sleep(0.5)
        process.send_signal(number)
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, output) == (code, "")
    assert "Traceback" not in errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pipe", "problem"]


def test_a_closed_pipe_ends_quietly(write):
    reading, writing = os.pipe()
    os.close(reading)
    words = [sys.executable, "-m", "prover", write(UNSAT)]
    result = subprocess.run(words, cwd=ROOT, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert result.returncode == 141
    assert "Traceback" not in result.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error(run, write):
    code, _, errors = run(write(UNSAT), "--certificate", "/dev/full")
    assert code == 2
    assert "No space left" in errors


@pytest.mark.parametrize("jobs", [[], ["--jobs", "1"]])
@pytest.mark.parametrize("fault", ["bound", "model"])
def test_a_fault_in_the_prover_is_never_an_answer(run, write, monkeypatch, tmp_path, fault, jobs):
    from prover.solving.context import Context
    from prover.terms.model import Model

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr("prover.certifying.store.WORTH_FORKING_BYTES", 0)
    if fault == "model":
        monkeypatch.setattr(Context, "model", lambda _: Model())
    else:
        monkeypatch.setattr(
            bounds, "quotient", lambda value, _: value
        )  # bounds are no longer divided by their coefficient
    code, output, errors = run(
        write("(declare-const x Real)(assert (< 3 (* 2 x) 4))(assert (< x 2))(check-sat)"), *jobs
    )
    assert (code, output) == (4, "unknown\n")
    [kept] = tmp_path.glob("refute-rejected-*")
    assert str(kept) in errors
    assert sorted(path.name for path in kept.iterdir()) == ["certificate", "problem"]
