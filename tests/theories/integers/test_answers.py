"""Integer and mixed problems through the engine, against z3, with every certificate replayed."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker.audit import check
from tests.oracle import EXAMPLES, solve, solve_script, z3_answers
from tests.theories.simplex.problems import AROUND_A_WORD, SMALL, scripts

WORKED = [*sorted(EXAMPLES.glob("integer-*.smt2")), EXAMPLES / "projection-triangle-integers.smt2"]


def agree(text):
    """z3 does not end on every unbounded problem, so its effort is limited. Ours must always answer."""
    answers = solve_script(text)
    assert "unknown" not in answers
    for ours, theirs in zip(answers, z3_answers(text, effort=50_000), strict=True):
        assert theirs in (ours, "unknown")


@settings(max_examples=70, deadline=None, derandomize=True)
@given(scripts(["Int"], SMALL))
def test_unbounded_integers(text):
    agree(text)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(scripts(["Int", "Real"], SMALL))
def test_mixed_sorts(text):
    agree(text)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(scripts(["Int", "Int", "Real"], st.one_of(SMALL, AROUND_A_WORD), most_unknowns=3))
def test_coefficients_around_a_word(text):
    agree(text)


@pytest.mark.parametrize("method", ["auto", "branch-and-bound", "omega"])
@pytest.mark.parametrize("path", WORKED, ids=lambda path: path.stem)
def test_worked_examples(path, method):
    assert solve_script(path.read_text(), method=method) == ["unsat"]


@pytest.mark.parametrize("path", [path for path in WORKED if "loop" not in path.stem], ids=lambda path: path.stem)
def test_a_refutation_does_not_carry_over_to_the_reals(path):
    certificate = solve(path.read_text())[1]
    relaxed = path.read_text().replace("Int)", "Real)").replace("QF_LIA", "QF_LRA")
    assert solve_script(relaxed) == ["sat"]
    failure = check(relaxed.encode(), io.BytesIO(certificate.replace(" Int\n", " Real\n").encode())).failure
    assert failure is not None
    assert certificate.splitlines()[failure.line - 1].startswith(("farkas", "cycle"))
