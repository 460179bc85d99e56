"""Refute in the place of z3 and Yices, and the evidence that REFUTE_CERTIFICATES keeps."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from checker.cli import main as refute_check
from tests.manual import blocks
from tests.oracle import EXAMPLES, ROOT

SCRIPT = "(declare-const x Int)(assert (= x 3))(check-sat)(assert (< x 0))(check-sat)\n"
# Far too hard to finish: that a large prime has no factors.
HARD = """(declare-const a (_ BitVec 64))(declare-const b (_ BitVec 64))
(assert (= (bvmul ((_ zero_extend 64) a) ((_ zero_extend 64) b)) (_ bv170141183460469231731687303715884105727 128)))
(check-sat)"""


@pytest.fixture(autouse=True)
def solvers(tmp_path, monkeypatch):
    """Works in an empty folder, with Refute on the PATH under three names."""
    (tmp_path / "bin").mkdir()
    program = tmp_path / "bin" / "refute"
    program.write_text(f"#!{sys.executable}\nfrom prover.cli.main import main\nmain()\n")
    program.chmod(0o755)
    for name in ("z3", "yices-smt2"):
        (tmp_path / "bin" / name).symlink_to(program)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("REFUTE_CERTIFICATES", raising=False)
    monkeypatch.chdir(tmp_path)
    Path("a.smt2").write_text(SCRIPT)


def run(command, text=""):
    done = subprocess.run(command, shell=True, input=text, capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout, done.stderr


def kept():
    return sorted(path for path in Path("proofs").iterdir() if path.suffix != ".cert")


@pytest.mark.parametrize(
    "command",
    [
        "refute -smt2 -in",
        "refute -in -T:60 -t:60000 -memory:4000 -nw -v:0",
        "refute --incremental -t 60",
        "refute smt.random_seed=42 model.compact=false a.smt2",
        "z3 -smt2 -T:20 sat.random_seed=42 nlsat.randomize=false -st a.smt2",
        "z3 -file:a.smt2",
        "z3 -- a.smt2",
        "yices-smt2",
        "yices-smt2 --timeout=60 --smt2-model-format a.smt2",
    ],
)
def test_the_ways_of_starting_a_solver(command):
    assert run(command, SCRIPT)[:2] == (0, "sat\nunsat\n")


def test_a_name_with_an_equals_sign_is_still_a_name():
    shutil.copy("a.smt2", "n=3.smt2")
    assert run("refute n=3.smt2 --certificate n=3.cert")[:2] == (0, "sat\nunsat\n")
    assert refute_check(["n=3.smt2", "n=3.cert", "--expect", "any"]) == 0


def test_options_of_z3_in_the_script():
    script = "(set-option :smt.mbqi false)(declare-const p Bool)(assert p)(check-sat)"
    assert run("refute -", script)[1] == "unsupported\nsat\n"
    assert run("z3 -in smtlib2_compliant=true", script)[1].split() == ["success"] * 3 + ["sat"]
    assert run("z3 -in -model", script)[1].split() == ["sat", "(", "(define-fun", "p", "()", "Bool", "true)", ")"]


@pytest.mark.parametrize(
    ("command", "before", "output"),
    [
        ("z3 -in -T:1", "", "timeout\n"),
        ("z3 -in -t:200", "", "unknown\nunsat\n"),
        ("z3 -in", "(set-option :timeout 200)", "unknown\nunsat\n"),
        ("refute -", "(set-option :timeout 200)", "unknown\nunsat\n"),
    ],
)
def test_time_limits(command, before, output):
    after = "(reset)(set-option :timeout 0)(assert false)(check-sat)"
    assert run(command, before + HARD + after)[:2] == (0, output)


@pytest.mark.parametrize(
    ("own", "whole", "output"), [(200, 60, "unknown\nunsat\n"), (60_000, 0.5, "unknown\nunknown\n")]
)
def test_the_time_limit_of_a_script_lies_within_that_of_the_run(own, whole, output):
    Path("b.smt2").write_text(f"(set-option :timeout {own}){HARD}(reset)(assert false)(check-sat)")
    assert run(f"refute b.smt2 --timeout {whole}")[1] == output


def test_exit_codes_are_those_of_z3():
    Path("a.cnf").write_text("p cnf 1 1\n1 0\n")
    assert run("z3 a.cnf")[:2] == (0, "s SATISFIABLE\nv 1 0\n")
    assert run("z3 -in", "(assert q)")[0] == run("z3 absent.smt2")[0] == 1
    assert "Z3 version 4" in run("z3 -version")[1]


@pytest.mark.parametrize(
    ("command", "cause"),
    [("z3 -tptp a.smt2", "'-tptp' is none of"), ("z3 -T:soon a.smt2", "'soon'"), ("z3 a.smt2 b.smt2", "two problems")],
)
def test_bad_arguments(command, cause):
    code, output, errors = run(command)
    assert (code, output) == (2, "") and cause in errors


@pytest.mark.parametrize("command", ["z3 -in", "refute -", "z3 a.smt2"])
def test_evidence_is_kept_once(command, monkeypatch):
    monkeypatch.setenv("REFUTE_CERTIFICATES", "proofs")
    assert run(f"{command} && {command} < a.smt2", SCRIPT)[1] == "sat\nunsat\n" * 2
    (script,) = kept()
    assert script.read_text() == SCRIPT
    assert refute_check([str(script), f"{script}.cert", "--expect", "any"]) == 0
    assert run("refute gate proofs --check-only --expect any")[0] == 0
    assert run("refute gate proofs --check-only")[0] == 1


def test_a_killed_solver_leaves_what_it_has_answered_and_no_more(monkeypatch):
    monkeypatch.setenv("REFUTE_CERTIFICATES", "proofs")
    for further, code in (("", 0), (f'(reset)(echo "go"){HARD}', 1)):
        with subprocess.Popen(["z3", "-in"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as solver:
            solver.stdin.write(f"(assert false)(check-sat){further}".encode())
            assert solver.stdout.readline() == b"unsat\n"
            solver.kill()
        assert run("refute gate proofs --check-only")[0] == code


def test_a_script_with_an_error_is_kept_and_red(monkeypatch):
    monkeypatch.setenv("REFUTE_CERTIFICATES", "proofs")
    run("z3 -in", "(get-info :version)")
    assert kept() == []
    assert run("z3 -in", "(assert q)(assert false)(check-sat)")[1].endswith("unsat\n")
    assert "unreadable" in run("refute gate proofs --check-only")[1]


def test_a_folder_that_cannot_be_written(monkeypatch):
    monkeypatch.setenv("REFUTE_CERTIFICATES", "a.smt2")
    code, output, errors = run("refute a.smt2")
    assert (code, output) == (2, "") and "REFUTE_CERTIFICATES cannot be written" in errors
    assert Path("a.smt2").read_text() == SCRIPT


needs_yosys = pytest.mark.skipif(not shutil.which("yosys-smtbmc"), reason="Yosys is not installed")


def run_recipe(number):
    Path("examples").symlink_to(EXAMPLES)
    setup, *recipes = blocks("docs/verifiers.md", "sh")
    code, output, errors = run(f"set -e\n{setup}{recipes[number]}")
    assert code == 0 and "green" in output, output + errors
    return output


@needs_yosys
def test_bounded_checking_and_induction_with_yosys():
    assert run_recipe(0).count("Status: PASSED") == 2
    assert len(kept()) == 2


@needs_yosys
@pytest.mark.parametrize("solver", ["-s z3", "-s yices --unroll"])
def test_a_counterexample_trace_from_yosys(solver, monkeypatch):
    monkeypatch.setenv("REFUTE_CERTIFICATES", "proofs")
    design = f"read_verilog -formal -DFAULT {EXAMPLES}/verifiers/mailbox.v"
    assert run(f"yosys -q -p '{design}; prep -top mailbox; dffunmap; write_smt2 -wires m.smt2'")[0] == 0
    code, output, _ = run(f"yosys-smtbmc --noprogress {solver} -t 4 --dump-vcd trace.vcd m.smt2")
    assert code == 1 and "Assert failed in mailbox" in output
    assert "watched" in Path("trace.vcd").read_text()
    assert "sat, but unsat was expected" in run("refute gate proofs --check-only")[1].replace("unsat, ", "")


@pytest.mark.skipif(not shutil.which("esbmc"), reason="ESBMC is not installed")
def test_a_function_with_esbmc():
    run_recipe(1)


needs_why3 = pytest.mark.skipif(not shutil.which("why3"), reason="Why3 is not installed")


@needs_why3
def test_a_right_program_with_why3():
    assert "Valid" in run_recipe(2)
    assert len(kept()) == 1


@needs_why3
def test_a_faulty_program_with_why3():
    program = (EXAMPLES / "verifiers" / "search.mlw").read_text()
    Path("faulty.mlw").write_text(program.replace("low <- middle + 1", "low <- middle"))
    run("refute why3-config > refute.conf")
    goal = "why3 --extra-config refute.conf prove -P Refute -a split_vc -t 2 faulty.mlw"
    code, output, _ = run(goal)
    unproved = [report for report in output.split("\n\n") if report.strip() and "Valid" not in report]
    assert code != 0 and len(unproved) == 1 and "variant decrease" in unproved[0].lower()


@pytest.mark.skipif(not shutil.which("frama-c"), reason="Frama-C is not installed")
def test_a_function_with_frama_c():
    assert re.search(r"Proved goals: +(\d+) / \1\n", run_recipe(3))
