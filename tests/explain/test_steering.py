"""Choices in a trace: the legal ones are offered and obeyed, and an illegal one is explained."""

import random
import re

import pytest

from prover.errors import InputError
from prover.explain.walk import walk
from prover.formats.source import from_bytes
from prover.problems import problem_of
from tests.explain.running import explained, words
from tests.explain.worked import FOLDER, WORKED


def problem(name):
    return WORKED[name][0] if name in WORKED else (FOLDER / f"{name}.txt").read_text("utf-8")


def walked(name, *arguments, **settings):
    return walk(problem_of(from_bytes(problem(name).encode())), *arguments, **settings)


@pytest.mark.parametrize("name", ["learning", "multiplexer", "farkas", "pivots", "cut", "shadow", "job-shop-early"])
def test_any_offered_choice_can_be_given_back(name):
    _, answer, method = WORKED[name]
    pick, choices = random.Random(name), []
    while (run := walked(name, method, choices)).question:
        assert (run.answer, run.taken) == ("", choices)
        assert "verified" not in run.text()
        choices.append(pick.choice(run.question.options) if len(choices) < 4 else run.question.default)
    assert choices and run.answer == answer


def test_the_defaults_make_a_worked_solution():
    assert walked("pivots", "simplex", pause=False).taken == ["pivot s1 with x", "pivot s3 with y"]
    assert walked("pivots", "simplex", ["pivot s1"]).question.options == ["pivot s3 with y"]


@pytest.mark.parametrize(
    ("name", "choices", "cause"),
    [
        ("pivots", "pivot s2:x", "s2 is within its bounds. The choices here are: pivot s1 with x, pivot s1 with y,"),
        ("pivots", "pivot x:s1", "x is not basic"),
        ("pivots", "pivot s1:s2", "s2 is basic already"),
        ("pivots", "pivot s1:z", "'z' is no variable of the tableau"),
        ("pivots", "pivot s1:x; pivot s3:s1", "s1 would have to fall, and it is at its lower bound"),
        ("pivots", "pivot s1; pivot s3; pivot s2", "the run ends after 2 of that kind"),
        ("pivots", "pivot s1; eliminate x", "the run has no choice of that kind"),
        ("farkas", "eliminate x1; eliminate x1", "it is in no row"),
        ("modulo", "eliminate z", "equations go first"),
        ("gomory", "branch x1", "x1 = 1 is an integer already"),
        ("gomory", "branch x3 >= 5", "x3 lies between 1 and 2"),
        ("gomory", "cut x2", "x2 is not basic"),
        ("gomory", "cut s1", "s1 need not be an integer"),
        ("branching-never-shown", "cut x", "y, in the row of x, is not at a bound"),
        ("multiplexer", "order x2; order x2", "it has its place already"),
        ("multiplexer", "order y", "it is no variable"),
        ("learning", "decide -6; decide 5", "not x5 holds since level 1"),
        ("learning", "decide 7", "it is no variable or atom"),
        ("learning", "guess 1", "it must start with one of decide, pivot"),
    ],
)
def test_an_illegal_choice_is_explained(name, choices, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        walked(name, "auto", choices.split("; "), pause=name == "learning")


@pytest.mark.parametrize(
    ("name", "decision", "taken"),
    [
        ("stations", "!s3", "decide not s3"),
        ("job-shop-late", "a2+1<=b2", "decide e7"),
        ("job-shop-late", "not (a1 + 2 ≤ b1)", "decide not e5"),
        ("job-shop-late", "¬e₅", "decide not e5"),
        ("multiplexer", "x1 and x2", "decide t1"),
    ],
)
def test_a_decision_goes_by_its_letter_or_its_formula(name, decision, taken):
    assert walked(name, "cdcl", [f"decide {decision}"]).taken == [taken]


def test_the_model_is_the_one_that_the_run_reaches():
    for pivot, values in (("x", "x = 2 y = 0"), ("y", "x = 0 y = 2")):
        assert f"constraint: {values}" in words(explained("x + y >= 2", trace=True, choices=[f"pivot s1:{pivot}"]))


def test_invented_names_avoid_the_users():
    text = explained("s1 + s_2 >= 2\nr1: s1 <= 1", "simplex", trace=True).text()
    assert "with s3 = s1 + s_2" in text
    assert "R1 " in explained("s1 + s_2 >= 2\nr1: s1 <= 1", "fourier-motzkin", trace=True).text()
    assert "x_1" in explained("x1 + x_1 >= x2").html() and "x₂" in explained("x1 + x_1 >= x2").html()


@pytest.mark.parametrize(
    ("text", "method", "remark"),
    [
        ("p or q", "walksat", "There is no trace: local search has no trace."),
        (" + ".join(f"x{k}" for k in range(101)) + " >= 1", "auto", "more than 100 numeric unknowns"),
        ("int x, y\n270 <= 110x + 131y <= 290\n-10 <= 71x - 90y <= 4\nx + y >= 0", "omega", ""),
    ],
)
def test_a_trace_beyond_its_limits_still_has_its_answer(text, method, remark, monkeypatch):
    monkeypatch.setattr("prover.explain.traces.recording.MOST_STEPS", 3)
    shown = words(explained(text, method, trace=True))
    assert "(verified by the checker)" in shown
    assert (remark or "only its first 3 steps are shown") in shown


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.txt")), ids=lambda path: path.stem)
def test_each_lesson_reads_rightly(path):
    satisfiable = ("diagram-of-tseitin-variables", "gauss-hides-the-system", "gomory", "latex", "no-bellman-ford")
    explanation = explained(path.read_text("utf-8"), trace=True)
    assert explanation.answer == explanation.trace.answer == ("sat" if path.stem in satisfiable else "unsat")
