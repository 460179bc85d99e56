"""What `refute optimise` prints, and its exit codes."""

import json
from pathlib import Path

import pytest

from prover.cli import optima
from tests.gate.harness import command
from tests.optimisation.problems import solved

PLAN = "Maximize\n 3 x + 2 y\nSubject To\n r: 2 x + 2 y <= 7\nEnd\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(name, text, *words):
    Path(name).write_text(text)
    return command(words[0], name, *words[1:])[:2]


@pytest.mark.parametrize(
    ("name", "text", "start", "expect"),
    [
        ("a.lp", PLAN, "optimal\nobjective = 21/2 (10.5)\nx = 7/2\ny = 0\n", "optimal"),
        ("a.lp", PLAN.replace("<=", ">="), "unbounded\nobjective has no upper bound\nx = ", "unbounded"),
        ("a.lp", PLAN.replace("7", "-7"), "unsat\nr: 2 x + 2 y <= -7", "unsat"),
        (
            "a.txt",
            "minimize x\nx > 3",
            "unknown\nobjective has no optimum: its infimum 3 is not attained\n",
            "unattained",
        ),
        (
            "a.smt2",
            '(echo "a")(minimize 1)(maximize 2)(check-sat)',
            "optimal\nobjective = 1\nobjective 2 = 2\n",
            "optimal",
        ),
    ],
)
def test_answers_and_their_certificates(name, text, start, expect):
    code, output = run(name, text, "optimize", "--certificate", "c", "--expect", expect)
    assert (code, output[: len(start)]) == (0, start)
    assert run(name, text, "optimise", "--expect", "optimal")[0] == (expect != "optimal")
    assert command("check", name, "c", "--expect", "any")[1].startswith(f"verified {expect}")
    assert command("check", name, "c", "--expect", "optimal")[0] == (0 if expect == "optimal" else 3)


@pytest.mark.parametrize("change", [("3 x", "4 x"), ("Max", "Min"), ("7", "8"), ("2 y\nS", "2 y + 1\nS")])
def test_a_certificate_for_another_objective_is_rejected(change):
    run("a.lp", PLAN, "optimise", "--certificate", "c")
    code, output = run("a.lp", PLAN.replace(*change), "check", "c", "--expect", "any")
    assert (code, output[:9]) == (1, "rejected:")


def test_solve_ignores_the_objective_of_a_linear_program():
    assert run("a.lp", PLAN, "solve", "--certificate", "c") == (0, "sat\nx = 0\ny = 0\n")
    assert Path("c").read_text().startswith("refute-certificate 1\n")
    assert command("check", "a.lp", "c", "--expect", "sat")[:2] == (0, "verified sat\n")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.wcnf", "p wcnf 4 3 99\n99 1 3 0\n4 -1 0\n2 -3 0", (30, "o 2\ns OPTIMUM FOUND\nv 0010\n")),
        ("a.wcnf", "h 1 0\nh -1 0", (20, "s UNSATISFIABLE\n")),
        ("a.opb", "min: -1 x10 x2 +1 x1;\n+1 x1 +1 x2 >= 1;", (30, "o -1\ns OPTIMUM FOUND\nv -x1 x2 x10\n")),
        ("a.opb", "* #variable= 2 #constraint= 2\n+1 x2 >= 1; 1 ~x1 = 1;", (10, "s SATISFIABLE\nv -x1 x2\n")),
    ],
)
def test_the_lines_of_the_competitions(name, text, expected):
    assert run(name, text, "solve") == expected


@pytest.mark.parametrize("text", ["p cnf 1 1\n1 0", "x > 1", "; minimize\n(check-sat)"])
def test_a_problem_without_an_objective_is_refused(text):
    assert run("a", text, "optimise") == (2, "")


def test_json():
    [query] = json.loads(run("a.lp", PLAN, "optimise", "--json")[1])["queries"]
    assert (query["status"], query["objective"], query["checked"], query["model"]["x"]) == (
        "optimal",
        "21/2",
        True,
        "7/2",
    )


def test_strict():
    assert run("a.txt", "minimize 1 subject to x + y > 0", "optimise", "--strict")[0] == 1


def test_progress_is_one_line_that_is_erased(monkeypatch, capsys):
    optimum = solved("(minimize 8)(check-sat)")[0][0].optimum
    optimum.bound, line = 6, optima.ProgressLine()
    monkeypatch.setattr(optima, "QUIET_SECONDS", -1)
    line(optimum)
    line(None)
    assert capsys.readouterr().err.endswith(" s  best 8  bound 6  gap 25.00%\r\x1b[K")


@pytest.mark.parametrize(
    ("name", "text", "passages"),
    [
        ("a.lp", PLAN, ["sat and optimal", "at most 21/2", "r 2 x + 2 y <= 7 3/2 (1.5) y.lower y >= 0 -1 "]),
        ("a.lp", "Minimize\n x + 3 y\nSubject To\n e: 2 x - y = 4\nEnd", ["2 x - y = 4 1/2 (0.5)", "y >= 0 7/2"]),
        ("a.lp", "Minimize\n x\nSubject To\n x >= 1.0000000002\n x <= 1\nEnd", ["fail by 1/10000000000 (1e-10)"]),
        ("a.lp", "Minimize\n x\nSubject To\n 2 x = 1\nGeneral\n x\nEnd", ["Real values can meet all"]),
        ("a.lp", "Minimize\n [ x^2 ] / 2\nSubject To\n x >= 1\nEnd", ["sat (verified"]),
        ("a.lp", PLAN.replace("End", "General\n x y\nEnd"), ["is 9.", "better", "rounds to"]),
        ("a.txt", "minimize x + y\nx > 3, 1 <= y <= 5", ["as near to 4", "x falls by", "1 <= y 1 "]),
        (
            "a.txt",
            "maximize x\nminimize y\n0 <= x <= 3",
            ["greatest value of x is 3", "y has no lower bound", "y falls"],
        ),
    ],
)
def test_explanations(name, text, passages):
    code, output = run(name, text, "explain")
    assert (code, [each for each in passages if each not in " ".join(output.split())]) == (0, [])


def test_explanations_of_a_stored_optimum_and_of_feasibility():
    run("a.lp", PLAN, "optimise", "--certificate", "c")
    assert "shadow price" in command("explain", "a.lp", "c")[1]
    assert command("explain", "a.lp", "--feasibility")[1].startswith("sat (verified")
