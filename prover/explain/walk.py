"""A trace that is steered one choice at a time, as by a student."""

from __future__ import annotations

from collections.abc import Iterable

from prover.explain.explanation import Detail, Explanation
from prover.explain.pipeline import Request, explain
from prover.explain.traces.recording import Lesson
from prover.frontend.run import Problem
from prover.solving.options import Options


class Walk:
    """A run so far. Its forms have the problem and the steps, and not the checked answer.

    `question` is what it waits for, if it has not ended. `taken` has its choices, defaults included. `answer` is its
    own, and is empty until it ends.
    """

    def __init__(self, explanation: Explanation) -> None:
        trace = explanation.trace
        assert trace is not None
        self.question, self.taken, self.answer, self.steps = trace.question, trace.taken, trace.answer, trace.steps
        self.text, self.fragment, self.latex = explanation.text, explanation.fragment, explanation.latex


def walk(
    problem: Problem,
    method: str = "auto",
    choices: Iterable[str] = (),
    *,
    heuristic: str = "auto",
    lazy: str = "less",
    preprocess: bool = False,
    pause: bool = True,
) -> Walk:
    """Run a procedure until it needs a choice that is not given; or without `pause`, to its end by the defaults.

    Raises InputError, with the reason, for an illegal choice.
    """
    request = Request(Options(method, heuristic, lazy), Detail(answer="never"), trace=True, choices=list(choices))
    request.lesson = Lesson(preprocess, pause=pause)
    return Walk(explain(problem, request))
