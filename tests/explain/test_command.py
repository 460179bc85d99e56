"""`refute explain` and the multipliers of `refute solve`, as a user meets them."""

import json
import os
import pty
import re
import subprocess
import sys

import pytest

from prover.cli.main import execute
from tests.explain.running import assert_in_order, explained, words
from tests.explain.worked import WORKED
from tests.manual import blocks
from tests.oracle import EXAMPLES, ROOT, solve

BUDGET = str(EXAMPLES / "budget.txt")
SCRIPT = """
(declare-const x Real)(declare-const |a b| Bool)
(assert (> x 2))(check-sat)
(push 1)(assert (! (< (* 2 x) 1) :named small))(check-sat)(pop 1)
(assert (=> |a b| (= 0 x)))(check-sat-assuming (|a b|))
"""


@pytest.fixture
def refute(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, problem=None):
        if problem is not None:
            (tmp_path / "problem").write_text(problem)
        code = execute([*arguments, *["problem"] * (problem is not None)])
        return code, *capsys.readouterr()

    return run


def test_the_python_example_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(*blocks("docs/explaining.md", "python"), {})
    assert "y_positive" in (tmp_path / "why.html").read_text()


def test_a_stored_certificate_is_explained_only_if_it_verifies(refute, tmp_path):
    refute("solve", BUDGET, "--certificate", "proof.gz")
    assert refute("explain", BUDGET, "proof.gz")[:2] == refute("explain", BUDGET)[:2]
    (tmp_path / "richer.txt").write_text((EXAMPLES / "budget.txt").read_text().replace("300", "302"))
    code, out, err = refute("explain", "richer.txt", "proof.gz", "--html", "page.html")
    assert (code, out) == (1, "")
    assert "rejected" in err
    assert not (tmp_path / "page.html").exists()


def test_the_certificate_decides_what_is_shown():
    problem = "(declare-const x Real)(declare-const y Real)(assert (= x y))(assert (< x y))(assert (> x y))(check-sat)"
    terms = "refute-certificate 1\nquery 1\nterm 1 const x Real\nterm 2 const y Real\nterm 3 = 2 1\nterm 4 {} 1 2\n"
    steps = "assume 1 3\nassume 2 4\nfarkas 3 -3 -4 : {} 1\nresolve 4 : 1 2 3\nunsat 4\n"
    assert "-1 * assertion 1 x = y -x + y = 0 1 * assertion 2" in words(
        explained(problem, certificate=terms.format("<") + steps.format(1))
    )
    assert "assertion 2" not in words(explained(problem, certificate=terms.format(">") + steps.format(-1)))


def test_the_queries_of_a_script():
    assert_in_order(words(explained(SCRIPT)), "query 2 of 3", "assertion 1 x > 2 small 2x < 1", "0 < -3")
    assert words(explained(SCRIPT, query=1)).startswith("sat (verified by the checker, for query 1 of 3)")
    last = words(explained(SCRIPT, query=3, trace=True))
    assert_in_order(last, "assertion 3 |a b| -> 0 = x assumption 1 |a b|", "The run", "Contradiction")
    assert "small" not in last


def test_a_decision_need_not_be_in_every_query():
    script = "(declare-const p Bool)(declare-const q Bool)(check-sat)(assert (or p q))(check-sat)"
    assert "Decide not q" in words(explained(script, trace=True, choices=["decide -q"]))
    assert "q = false" in words(explained(script, choices=["decide -q"]))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--query", "2"], "there is no query 2"),
        (["--step", "999"], "no step 999"),
        (["--decide", "nobody"], "cannot decide 'nobody'"),
        (["--html", BUDGET], "would overwrite"),
        (["--html", "same", "--dot", "same"], "would overwrite"),
        (["--dot", "missing/graph.dot"], "folder does not exist"),
        (["--method", "bdd"], "does not fit"),
        (["missing.cert"], "missing.cert: cannot be read"),
    ],
)
def test_bad_usage(arguments, cause, refute):
    code, out, err = refute("explain", BUDGET, *arguments)
    assert (code, out) == (2, "")
    assert cause in err


def test_bad_input_and_no_answer(refute):
    assert refute("explain", problem="x + <= 3")[0] == 2
    assert "no query" in refute("explain", problem="(assert true)")[2]
    code, out, err = refute("explain", "--timeout", "0.000001", problem=WORKED["pigeons"][0])
    assert (code, out.split()[0]) == (0, "unknown")
    assert "timeout" in err


def test_conversion_is_folded_unless_asked_for():
    problem = WORKED["presents-139"][0]
    assert "meaning of or" not in explained(problem).text()
    assert "By the meaning of or" in explained(problem, all_steps=True).text()
    closing = solve(problem)[1].split()[-1]
    assert "By resolution" in explained(problem, certificate=solve(problem)[1], step=closing).text()


def test_binary_resolutions_have_two_parents():
    graph = explained(WORKED["pigeons"][0], binary=True).dot()
    targets = re.findall(r"-> (\w+)", graph)
    assert {targets.count(target) for target in targets} == {2}
    many = re.findall(r"-> (\w+)", explained(WORKED["pigeons"][0]).dot())
    assert max(map(many.count, many)) > 2


def test_names_stay_text_in_dot_and_in_a_terminal():
    name = '|"];&lt;\x1b[2J|'
    script = f"(declare-const {name} Bool)(assert (! {name} :named |a\nb|))(assert (not {name}))(check-sat)"
    explanation = explained(script)
    assert "\x1b" not in explanation.text()
    assert "a\\nb" in explanation.text()
    assert r'label="|\"];&amp;lt;\\x1b[2J|\na\\nb"' in explanation.dot()


def test_colour_is_for_terminals(refute):
    assert "\x1b" not in refute("explain", BUDGET)[1]
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "prover", "explain", BUDGET]
    subprocess.run(command, stdout=theirs, cwd=ROOT, env={**os.environ, "TERM": "xterm", "NO_COLOR": ""}, check=True)
    assert b"\x1b[36mbudget\x1b[0m" in os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)


def test_deep_and_shared_terms_stay_small():
    lets = "".join(f"(let ((t{k + 1} (f t{k} t{k}))) " for k in range(3000))
    declarations = "(declare-sort U 0)(declare-const t0 U)(declare-fun f (U U) U)"
    text = explained(f"{declarations}(assert {lets}(distinct t3000 t3000){')' * 3000})(check-sat)").text()
    assert_in_order(text, "[F1] != [F1]", "Abbreviations", "f([F2], [F2])")
    assert len(text) < 3000


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (WORKED["farkas"][0], {"a": "1", "c": "1", "d": "2"}),
        ("a: 0.5x + 0.5y <= 1\nb: 3x = 9\nc: y >= 0", {"a": "6", "b": "-1", "c": "3"}),
        ("box: 0 <= x <= 5\nfar: 2x > 10", {"box": "2 on x <= 5", "far": "1"}),
        ("both: x >= 1, y >= 1\nsum: x + y <= 1", {"both": "1 on x >= 1, 1 on y >= 1", "sum": "1"}),
        ("Minimize\n o: x\nSubject To\n r: 2 x + y <= -1\nEnd\n", {"r": "1", "x.lower": "2", "y.lower": "1"}),
        (WORKED["differences-integers"][0], None),
        (WORKED["presents-139"][0], None),
    ],
)
def test_solve_gives_multipliers_for_the_rows_as_written(problem, expected, refute):
    assert json.loads(refute("solve", "--json", problem=problem)[1])["queries"][0].get("multipliers") == expected


@pytest.mark.parametrize("method", ["auto", "simplex", "fourier-motzkin", "omega"])
def test_multipliers_do_not_depend_on_the_method(method, refute):
    out = refute("solve", "--method", method, problem="a: x = 2y\nb: y = z + 1\nc: z >= 0\nd: x <= 1")[1]
    assert re.findall(r"multiplier (\S+)\)", out) == ["-1", "-2", "2", "1"]


def test_solve_says_what_became_of_a_claim(refute):
    assert refute("solve", problem="x > 1\nprove x > 0")[1].startswith("unsat\nproved\n")
    assert refute("solve", problem="int x\nx >= 0\nprove x > 0")[1] == "sat\ncounterexample\nx = 0\n"
