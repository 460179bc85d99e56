"""`refute grade` as an autograder calls it, and the examples on its page."""

import json
import re

import pytest

from checker.cli import main as refute_check
from prover import grade
from prover.cli.main import execute
from tests.grading.fuzz import fuzz
from tests.manual import blocks
from tests.oracle import EXAMPLES, ROOT

BUDGET = str(EXAMPLES / "budget.txt")


@pytest.fixture
def run(tmp_path, capsys):
    def run(answer, *options, problem=BUDGET):
        (tmp_path / "answer").write_bytes(answer if isinstance(answer, bytes) else answer.encode())
        return execute(["grade", problem, str(tmp_path / "answer"), *options]), *capsys.readouterr()

    return run


def test_a_correct_answer_leaves_a_certificate_that_the_checker_accepts_alone(run, tmp_path):
    kept = str(tmp_path / "kept")
    assert run("budget + 2·order + stock\r\n".encode("utf-16"), "--certificate", kept)[0] == 0
    assert refute_check([kept + ".problem.smt2", kept]) == 0


def test_a_wrong_answer_leaves_none(run, tmp_path):
    assert run("budget + order", "--certificate", str(tmp_path / "kept"))[0] == 1
    assert not (tmp_path / "kept").exists()


def test_the_json_object(run):
    code, output, _ = run("# first y\n5: x <= -2 by budget + 2*order\n5 + shelf\n", "--json")
    record = json.loads(output)
    assert "not cancelled" in record.pop("message")
    place = {"line": 3, "text": "5 + shelf", "rules": ["sum"], "hint": None}
    assert (code, record) == (1, {"correct": False, "status": "wrong", "kind": "proof", **place})


def test_the_exercise_decides_what_counts(run):
    assert [run("core: 1, 2, 3", *options)[0] for options in ([], ["--minimal"], ["--accept", "proof"])] == [0, 0, 1]


@pytest.mark.parametrize(
    ("answer", "options", "cause"),
    [
        (b"abc\0", [], "binary"),
        ("x", ["--accept", "essay"], "no kind of answer"),
        ("x", ["--certificate", BUDGET], "overw"),
    ],
)
def test_bad_input(run, answer, options, cause):
    code, output, errors = run(answer, "--json", *options)
    assert code == 2 and cause in errors and cause in json.loads(output)["error"]["cause"]


def test_a_script_with_two_queries_is_refused():
    with pytest.raises(ValueError, match="2:1: an answer is to one query"):
        grade("(check-sat)\n(check-sat)", "sat")


def test_nothing_is_correct_without_the_checker(monkeypatch):
    """With a rule that believes any sum, the wrong proof reaches the checker and no further."""
    monkeypatch.setattr("prover.analysis.rows.Row.is_false", lambda row: not row.coefficients)
    with pytest.raises(RuntimeError, match="the checker rejected"):
        grade("a: x <= 0\nb: x >= 0", "a + b")


def test_the_examples_on_the_page(monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(*blocks("docs/grading.md", "python"), {})
    shown = re.findall(r"```answer (\S+)\n(.*?)```", (ROOT / "docs/grading.md").read_text("utf-8"), re.DOTALL)
    assert [grade(EXAMPLES / name, answer).status for name, answer in shown] == ["correct"] * 3
    for line in blocks("docs/grading.md", "text")[0].splitlines():
        assert grade(EXAMPLES / "budget.txt", f"{line}\n(5) + stock").correct, line


def test_garbled_answers_get_a_grade():
    assert set(fuzz(150)) == {"correct", "wrong", "unfinished", "unclear"}


@pytest.mark.parametrize("command", ["(minimize x)", "(assert (> (* x x) 3))", "(declare-const w (_ BitVec 4))"])
def test_a_problem_beyond_the_course_is_refused(command):
    with pytest.raises(ValueError, match="can be graded only"):
        grade(f"(declare-const x Int)(assert (> x 3)){command}(check-sat)", "x = 4")
