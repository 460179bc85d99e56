"""The gate requires an optimum, or a bound on it."""

import pytest

from tests.gate.harness import Gate, command, write

PLAN = "Maximize\n 3 x + 2 y\nSubject To\n r: 2 x + 2 y <= 7\nEnd\n"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('expect = "optimal"', ""),
        ('expect = "sat"', ""),
        ("optimum = 10.5", ""),
        ('optimum = [">= 10", "<= 21/2"]', ""),
        ('optimum = [">= 10", "< 21/2"]', "optimal 21/2, but an optimum < 21/2 was expected"),
        ("optimum = 10", "optimal 21/2, but an optimum = 10 was expected"),
        ('expect = "unbounded"', "optimal 21/2, but unbounded was expected"),
        ('expect = ["sat"]\noptimum = 10.5', "an optimum is required, but no query has one"),
    ],
)
def test_settings(setting, message):
    write({"p/plan.lp": PLAN, "refute-gate.toml": setting})
    run = Gate("p")
    assert (run.code, run.records["p/plan.lp"]["message"]) == (1 if message else 0, message)


def test_a_stored_optimum_is_held_to_the_present_bound():
    write({"p/plan.lp": PLAN, "p/soft.wcnf": "h 1 2 0\n4 -1 0\n9 -2 0\n", "p/a.smt2": "(maximize 4)(check-sat)"})
    first = Gate("p", "--optimum", ">= 4", "--certificates", "store")
    assert (first.code, first.records["p/plan.lp"]["queries"][0]["values"]) == (0, ["21/2"])
    second = Gate("p", "--optimum", "> 4", "--certificates", "store", "--check-only")
    assert second.statuses == {"p/plan.lp": "passed", "p/soft.wcnf": "unexpected", "p/a.smt2": "unexpected"}
    assert "  solution:\n    x1 = true\n" in second.text


@pytest.mark.parametrize("setting", ['optimum = "about 3"', "optimum = true", "optimum = inf", 'optimum = "1/0"'])
def test_a_condition_that_is_none_is_refused(setting):
    write({"p/plan.lp": PLAN, "refute-gate.toml": setting})
    assert command("gate", "p")[0] == 2
