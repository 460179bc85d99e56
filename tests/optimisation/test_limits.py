"""Wherever a limit strikes, the best model so far is the checked answer."""

import io

import pytest

from prover.budget import Budget, OverBudget
from prover.formats.source import from_bytes
from prover.frontend.optima import objective_lines
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options
from tests.checker.writing import outcome as checked

RING = "".join(f"(declare-const p{n} Bool)" for n in range(7))
RING += "".join(f"(assert (or p{n} p{(n + 1) % 7}))(assert-soft (not p{n}) :weight {n + 5})" for n in range(7))
CHOICES = "(declare-const x Int)(assert (or (= x 3) (= x 40) (= x 500)))(maximize x)"


class Countdown(Budget):
    """Its deadline passes at a chosen look at it."""

    def __init__(self, looks):
        self.looks, self.deadline, self.megabytes = looks, 0.0, None

    def check(self):
        self.looks -= 1
        if self.deadline is not None and self.looks < 0:
            raise OverBudget("timeout")


@pytest.mark.parametrize(("script", "optimum"), [(RING, 29), (CHOICES, 500)])
def test_every_moment_of_a_time_out(script, optimum):
    text, statuses = script + "(check-sat)(get-model)", []
    while "optimal" not in statuses:
        budget, out = Countdown(len(statuses)), io.StringIO()
        with Run(problem_of(from_bytes(text.encode())), Options(), budget=budget) as run:
            [outcome] = run.solve(out)
            certificate = run.certificate.text()
        statuses.append(outcome.status)
        if outcome.status == "feasible":
            best, sign = outcome.optimum, outcome.optimum.open_objective.sign
            assert (outcome.checked, outcome.reason, checked(text, certificate)) == (True, "timeout", "sat")
            assert sign * best.best >= sign * optimum and (best.bound is None or sign * best.bound <= sign * optimum)
            assert out.getvalue().startswith("unknown\n(\n") and next(objective_lines(best)).startswith(
                "best objective"
            )
    assert outcome.optimum.values == [optimum] and "feasible" in statuses
