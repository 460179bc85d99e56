"""A model that serves the next query too, and verdicts that are taken while the next query is searched."""

import io
import json
import random

import pytest

from prover.budget import GaveUp
from prover.certifying import background, store
from prover.cli.main import execute
from prover.errors import InputError
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving import session
from prover.solving.options import Options
from prover.solving.strategy import Strategy
from prover.terms.model import Model
from tests.benchmarks.families import many_queries
from tests.oracle import solve

XY = "(declare-const x Int)(declare-const y Int)(declare-fun f (Int) Int)(assert (= (f x) x 3))(check-sat)"


@pytest.mark.parametrize(
    ("formula", "answer", "reused"),
    [
        ("(> (f 3) 2)", "sat", 1),
        ("(> x 3)", "unsat", 0),
        ("(>= y 0)", "sat", 0),  # the default would do, but a model lists each symbol that its formulas have
        ("(>= (f 4) 0)", "sat", 0),
        ("(> (* x x) 0)", "sat", 0),
        ("(exists ((z Int)) (> z x))", "sat", 0),
    ],
)
def test_a_model_is_used_again_if_its_entries_satisfy_the_new_formulas(formula, answer, reused):
    first, second = solve(f"{XY}(assert {formula})(check-sat)")[0]
    assert (second.answer, second.checked, second.statistics.get("reused_models", 0)) == (answer, True, reused)
    assert "conflicts" in first.statistics and "conflicts" in second.statistics


def test_the_search_catches_up_with_the_assertions_that_a_model_has_served():
    outcomes = solve(f"{XY}(assert (<= x (f 3)))(check-sat)(push 1)(assert (> 3 (f 3)))(check-sat)(pop 1)(check-sat)")[
        0
    ]
    assert [outcome.answer for outcome in outcomes] == ["sat", "sat", "unsat", "sat"]


@pytest.fixture
def forked(monkeypatch):
    """Returns a function that runs a script beside a checking process, and appends what it prints to `out`."""
    monkeypatch.setattr(store, "WORTH_FORKING_BYTES", 0)
    monkeypatch.setattr(background, "is_available", lambda: True)
    monkeypatch.setattr(session, "LONGEST_DELAY", 100)

    def run(text, out=None, background=True):
        out = out or io.StringIO()
        with Run(problem_of(from_bytes(text.encode(), "p.smt2")), Options(), background=background) as job:
            assert job.certificate.is_forked() == background
            outcomes = job.solve(out)
        assert all(outcome.checked for outcome in outcomes if outcome.answer != "unknown")
        return out.getvalue()

    return run


def test_responses_keep_their_order(forked):
    source, text = random.Random(0), XY
    commands = [
        *['(echo "e")', "(get-value (x))", "(get-unsat-core)", "(set-option :none 1)", "(push 1)(pop 1)"],
        *["(check-sat)", "(check-sat-assuming ((> y 5)))", "(check-sat-assuming ((> x 5)))"] * 3,
        *[f"(set-option :print-success {value})" for value in ("true", "false", "false", "false")],
        *[f'(set-option :regular-output-channel "{name}")' for name in ("stdout", "stdout", "/dev/null")],
    ]
    text += "".join(source.choices(commands, k=300))
    assert forked(text) == forked(text, background=False)


def test_an_answer_comes_before_the_error_of_a_later_command(forked):
    with pytest.raises(InputError):
        forked(XY + "(assert z)(check-sat)", out := io.StringIO())
    assert out.getvalue().startswith("sat\n(error")


def test_a_wrong_model_is_never_announced(forked, monkeypatch):
    monkeypatch.setattr(Model, "confirms", lambda *_: True)
    assert forked(XY + "(assert (> x 3))(check-sat)(check-sat)(check-sat)").split() == ["sat", *["unknown"] * 3]


@pytest.mark.parametrize(("delay", "printed"), [(100, ""), (-1, "sat\n")])
def test_a_long_search_does_not_hold_up_the_answer_before_it(forked, monkeypatch, delay, printed):
    out, seen, run = io.StringIO(), [], Strategy.run

    def search(strategy):
        strategy.budget.check()
        seen.append(out.getvalue())
        if len(seen) == 2:
            raise GaveUp("timeout")
        return run(strategy)

    monkeypatch.setattr(session, "LONGEST_DELAY", delay)
    monkeypatch.setattr(Strategy, "run", search)
    assert forked(XY + "(assert (> y 7))(check-sat)(check-sat)", out).split() == ["sat", "unknown", "sat"]
    assert seen[1] == printed


@pytest.mark.parametrize("shape", range(3))
def test_the_generated_shapes_are_answered(forked, shape):
    _, text, answers = list(many_queries(30, random.Random(0)))[shape]
    assert forked(text).split() == answers.split()


def test_json_gives_each_query_the_symbols_and_names_in_force(tmp_path, capsys):
    queries = [f"(declare-const {v} Int)(assert (! (= {v} {n}) :named is_{v}))(check-sat)" for n, v in enumerate("ab")]
    queries.append("(assert (! false :named never))(check-sat)")
    (path := tmp_path / "p.smt2").write_text("".join(f"(push 1){query}(pop 1)" for query in queries))
    assert execute(["solve", str(path), "--json"]) == 0
    details = [query.get("model", query.get("core")) for query in json.loads(capsys.readouterr().out)["queries"]]
    assert details == [{"a": "0"}, {"b": "1"}, ["never"]]
