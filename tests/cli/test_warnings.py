"""A warning reaches every output, and `--strict` makes it a failure."""

import json
import warnings

import pytest

from prover import Ints, Solver
from prover.cli.main import execute
from prover.frontend import premises
from prover.testing import assert_proved

TWO_SETS = "NAME t\nROWS\n N obj\n G c1\n L c2\nCOLUMNS\n x obj 1 c1 1\n x c2 1\nRHS\n r1 c1 3\n r2 c2 5\nENDATA\n"
WARNED = {
    "contradictory-premises.txt": ("x > 1\nx < 0\nprove x = 42\n", "follow from them: line1, line2"),
    "claim-in-core.txt": ("int x, y\na: x > 1\nodd: 2*x = 2*y + 1\nprove x > 1\n", "follow from them: odd"),
    "cut-short.cnf": ("p cnf 1 2\n1 0\n", "declares 2 clauses"),
    "own-abs.smt2": ("(define-fun abs ((x Int)) Int x)(assert (< (abs (- 1)) 0))(check-sat)", "built-in name abs"),
    "two-rhs-sets.mps": (TWO_SETS, "only the first set"),
}
SOUND = "x > 1\nprove x > 0\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, (text, _) in [*WARNED.items(), ("sound.txt", (SOUND, ""))]:
        (tmp_path / name).write_text(text)
    return lambda *words: (execute(words), *capsys.readouterr())


def warning_in(stream):
    return "\n".join(line for line in stream.splitlines() if "warning: " in line)


@pytest.mark.parametrize("name", WARNED)
def test_a_warning_reaches_the_outputs_of_solve_and_explain(name, run, tmp_path):
    words = WARNED[name][1]
    code, answer, errors = run("solve", name, "--certificate", "proof")
    assert code in (0, 10) and words in warning_in(errors)
    assert run("solve", name, "--strict")[:2] == (1, answer)
    [warning] = json.loads(run("solve", name, "--json")[1])["warnings"]
    assert words in warning
    for stored in ([], ["proof"]):
        _, text, errors = run("explain", name, *stored, "--html", "page.html")
        assert words in warning_in(errors)
        assert "Warning:" in text and "Warning:" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("name", WARNED)
def test_a_warning_survives_the_check_of_a_stored_certificate(name, run):
    run("solve", name, "--certificate", "proof")
    code, verdict, errors = run("check", name, "proof", "--expect", "any")
    assert (code, verdict[:8]) == (0, "verified") and WARNED[name][1] in warning_in(errors)
    code, printed, _ = run("check", name, "proof", "--expect", "any", "--json", "--strict")
    record = json.loads(printed)
    [warning] = record["warnings"]
    assert (code, record["verified"]) == (1, False) and WARNED[name][1] in warning


def test_a_note_is_no_warning(run):
    code, printed, errors = run("solve", "sound.txt", "--strict", "--json")
    record = json.loads(printed)
    assert (code, record["warnings"], warning_in(errors)) == (0, [], "") and record["notes"]


def test_premises_that_cannot_be_decided_in_time_leave_the_answer_and_warn(run, monkeypatch):
    monkeypatch.setattr(premises, "seconds_for_premises", lambda _: -1)
    code, printed, errors = run("solve", "sound.txt", "--expect", "unsat")
    assert code == 0 and "proved" in printed and "could not be decided (timeout)" in warning_in(errors)


def test_the_api_warns_while_the_premises_are_contradictory():
    [x], solver = Ints("x"), Solver()
    solver.add(x > 1, name="big")
    solver.push()
    solver.add(x < 0, name="small")
    with pytest.warns(UserWarning, match="big, small"):
        result = solver.prove(x > 1)
    assert result.proved and "big, small" in result.warnings[0] and result.explain().warnings == result.warnings
    solver.pop()
    with warnings.catch_warnings(action="error"):
        assert solver.prove(x > 0).warnings == []


def test_assert_proved_warns_at_the_callers_line_or_fails():
    [x] = Ints("x")
    given = {"big": x > 1, "idle": x != 7, "small": x < 0}
    with pytest.warns(UserWarning, match="big, small") as caught:
        assert_proved(x == 42, given=given)
    assert [each.filename for each in caught] == [__file__]
    with pytest.raises(AssertionError, match="big, small"):
        assert_proved(x == 42, given=given, strict=True)
    assert assert_proved(x > 0, given=x > 1, strict=True)
