"""Runs a textbook procedure with the user's choices, and keeps its steps."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from prover.budget import Budget
from prover.explain.certificate import CitedConstraint
from prover.explain.notation import Notation
from prover.explain.traces.steering import Question, Steering
from prover.terms.table import Term, Terms
from prover.textbook.procedures import DEPTH
from prover.textbook.steps import Choice, Event, Fresh, Steps, Unsuitable, Values, Verdict

MOST_STEPS = 1000
MOST_WORK = 1_000_000  # steps times the size of the problem
LARGEST = 20_000  # terms and constraints


@dataclass
class Lesson:
    """What can be asked of a trace, beside its method and its choices. For `pause` see `record`."""

    preprocess: bool = False
    depth: int = DEPTH
    restrictions: list[str] = field(default_factory=list)
    pause: bool = False
    by_simplex: bool = False  # where the method is left open


@dataclass
class Trace:
    """The answer is the run's own, and is empty if it did not end. Then it waits on `question`, or `remark` says why.

    `invented` has the variables that the procedure made up. `folded` names the steps that are routine: those of a
    `theory` within a search, the `tableaux` below the root of a tree, and the `splinters` after the first.
    """

    terms: Terms
    constraints: list[CitedConstraint]
    folded: tuple[str, ...] = ()
    steps: list[Event] = field(default_factory=list)
    answer: str = ""
    values: Values = field(default_factory=dict)
    question: Question | None = None
    remark: str = ""
    invented: set[Term] = field(default_factory=set)
    taken: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def record(
    trace: Trace,
    procedure: Callable[[Fresh], Steps[Verdict]],
    names: Mapping[str, str],
    choices: list[str],
    budget: Budget,
    pause: bool = False,
) -> Trace:
    """Fill an empty trace. With `pause`, stop at the first choice that is not given, in place of taking the default."""
    size = len(trace.terms.by_id) + len(trace.constraints)
    if size > LARGEST:
        trace.remark = "There is no trace: the problem is too large."
        return trace
    fresh = Fresh(trace.terms, names.values())
    literals = [literal for each in trace.constraints for literal in each.clause]
    steering = Steering(Notation(trace.terms, names, typeset=False), choices, literals, strict=pause)
    steps, reply, most = procedure(fresh), None, min(MOST_STEPS, MOST_WORK // size)
    try:
        while len(trace.steps) < most and not trace.question:
            budget.check()
            step, reply = steps.send(reply), None
            if not isinstance(step, Choice):
                steering.watch(step)
                trace.steps.append(step)
            elif (reply := steering.reply(step, or_default=not pause)) is None:
                trace.question = steering.question(step)
        trace.remark = "" if trace.question else f"The run goes on; only its first {most:,} steps are shown."
    except StopIteration as end:
        trace.answer, trace.values = end.value.answer, end.value.values
        steering.require_all_taken()
    except Unsuitable as reason:
        trace.remark = f"{'The trace stops here' if trace.steps else 'There is no trace'}: {reason}."
    trace.invented, trace.taken, trace.notes = set(fresh.made.values()), steering.taken, steering.notes
    return trace
