"""A newcomer's slips get a message about what they wrote, and cost them no file."""

import json
import subprocess
import sys

import pytest

from prover.budget import GaveUp
from prover.cli.main import execute
from tests.oracle import EXAMPLES, ROOT, solve_script

BUDGET = str(EXAMPLES / "budget.txt")
CLAUSES = str(EXAMPLES / "frequencies.cnf")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (execute(words), *capsys.readouterr())


@pytest.mark.parametrize("words", [("solve", "--certificate"), ("explain", "--html"), ("bdd", "--dot")])
def test_the_file_on_standard_input_is_not_overwritten(words, tmp_path):
    path = tmp_path / "problem"
    path.write_text("p cnf 1 1\n1 0\n")
    with path.open() as stream:
        command = [sys.executable, "-m", "prover", *words, path, "-"]
        assert subprocess.run(command, stdin=stream, cwd=ROOT, capture_output=True).returncode == 2
    assert path.read_text() == "p cnf 1 1\n1 0\n"


@pytest.mark.parametrize(
    "words", [("solve", "--certificate"), ("solve", "--lrat"), ("explain", "--html"), ("gate", "--junit")]
)
def test_a_dash_names_no_output_file(words, run, tmp_path):
    assert run(*words, "-", CLAUSES)[0] == 2
    assert not list(tmp_path.iterdir())


def test_graphs_go_to_standard_output(run, tmp_path):
    code, output, _ = run("explain", CLAUSES, "--dot", "-")
    assert (code, output.split()[0]) == (0, "digraph")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["solve", "core", "explain"])
def test_an_error_is_not_placed_in_the_translation(command, run):
    code, _, errors = run(command, BUDGET, "--method", "bdd")
    assert code == 2
    assert errors.startswith(f"refute: error: {BUDGET}: the method")
    assert "check-sat" not in errors


def test_a_broken_problem_is_named_beside_a_certificate(run, tmp_path):
    (tmp_path / "broken.smt2").write_text("(assert q)")
    (tmp_path / "proof").touch()
    assert "broken.smt2:1:9: undeclared" in run("explain", "broken.smt2", "proof")[2]


@pytest.mark.parametrize("command", ["check", "explain", "lemmas"])
def test_standard_input_is_only_one_file(command, run):
    code, _, errors = run(command, "-", "-")
    assert code == 2
    assert "only one" in errors


def test_a_refused_output_is_an_error_in_json_too(run):
    code, output, _ = run(BUDGET, "--json", "--certificate", "missing/proof")
    assert (code, json.loads(output)["error"]["file"]) == (2, "missing/proof")


def test_a_limit_while_loading_is_answered_as_dimacs(run, monkeypatch):
    def load(*_):
        raise GaveUp("timeout")

    monkeypatch.setattr("prover.cli.commands.solve.load", load)
    assert run(CLAUSES)[:2] == (0, "s UNKNOWN\n")


def test_commands_in_the_wrong_spelling_or_place(run):
    assert "'explian' is neither a file nor a command" in run("explian", BUDGET)[2]
    assert "the command comes before" in run("--timeout", "1", "core", BUDGET)[2]
    assert "unrecognized arguments" in run(BUDGET, BUDGET)[2]
    assert "--minimal" in run("help", "core")[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("forall x > 0: x > 1", "goes into the body"),
        ("prove (exists)", "a quantifier reads"),
        ("int x: 2x = 1", "declaration"),
        ("prove sqrt(4) = 2", "not built in"),
        ("x > inf", "not built in"),
        ("x <= 3 -- note", "ambiguous"),
        ("2. x <= 3", "'(2):' for a label"),
        ("assume x > 0", "a premise stands by itself"),
    ],
)
def test_blackboard_habits_are_not_misread(text, cause, run, tmp_path):
    (tmp_path / "problem.txt").write_text(text)
    code, output, errors = run("problem.txt")
    assert (code, output) == (2, "")
    assert cause in errors


@pytest.mark.parametrize(
    "text",
    ['"for all x": false', "real sqrt(real), pi\nsqrt(pi) < sqrt(pi)", "3 -- 2 != 5", "show and not show", "log < log"],
)
def test_their_innocent_neighbours_are_read(text):
    assert solve_script(text) == ["unsat"]
