"""Anything follows from premises that contradict each other, so those of a proved claim are also decided alone.

The core of the proof cannot tell: a refutation may use the negated claim although it need not.
"""

from __future__ import annotations

from prover.budget import Budget, GaveUp
from prover.frontend.run import Problem, Run
from prover.solving.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.solving.outcome import Outcome

LEAST_SECONDS = 10.0
MOST_NAMED = 20
UNREFUTED_NOTE = "no contradiction was found in the premises; with quantifiers, that does not show that there is none"


def seconds_for_premises(proof_seconds: float) -> float:
    """The time allowed. Premises can be far harder than the claim, whose answer must not wait for ever."""
    return max(LEAST_SECONDS, 2 * proof_seconds)


def seconds_spent(outcome: Outcome) -> float:
    return sum(value for name, value in outcome.statistics.items() if name.endswith("_seconds"))


def contradiction_warning(names: Sequence[str]) -> str:
    listed = ", ".join(names[:MOST_NAMED]) + f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
    return f"the premises are contradictory, so any claim would follow from them: {listed}"


def undecided_warning(reason: str) -> str:
    return f"the premises may be contradictory: that could not be decided ({reason})"


def has_quantifiers(premises: bytes) -> bool:
    """Whether a script that Refute wrote has any. Sound axioms then often have no model that can be checked.

    So it is no sign of a fault if they stay undecided, and draws a note in place of the warning.
    """
    return b"(forall ((" in premises or b"(exists ((" in premises


def check_proved_claim(run: Run) -> None:
    """If the run has proved a claim, warn of premises that contradict each other."""
    if run.outcomes and run.outcomes[-1].answer == "unsat":
        check_premises(run.problem, run.session.budget, seconds_spent(run.outcomes[-1]))


def check_premises(problem: Problem, limits: Budget, proof_seconds: float = 0.0) -> None:
    """Add a warning to a problem whose claim is proved, unless its premises have a checked model."""
    premises = problem.premises()
    if premises is None:
        return
    budget = Budget()
    budget.start(seconds_for_premises(proof_seconds), limits.megabytes)
    budget.deadline = min(deadline for deadline in (budget.deadline, limits.deadline) if deadline is not None)
    try:
        with Run(premises, Options(), budget=budget) as run:
            [outcome] = run.solve()
            if outcome.answer == "unknown":
                raise GaveUp(outcome.reason)
            if outcome.answer == "unsat":
                labels = {each.name: each.label for each in problem.constraints}
                problem.warnings.append(contradiction_warning([labels[each.name or ""] for each in outcome.core()[0]]))
    except GaveUp as limit:
        if has_quantifiers(premises.checked_bytes):
            problem.notes.append(UNREFUTED_NOTE)
        else:
            problem.warnings.append(undecided_warning(str(limit)))
