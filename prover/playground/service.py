"""What the playground's page asks of the prover. Requests and replies are JSON, and nothing is kept between them."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from prover.budget import GaveUp
from prover.errors import InputError
from prover.explain.notation import Notation
from prover.explain.pipeline import Request, explain
from prover.explain.walk import walk
from prover.formats.source import from_bytes
from prover.frontend.run import Problem
from prover.grading.task import Task
from prover.problems import problem_of
from prover.solving.options import Options
from prover.terms.table import Terms

MOST_LISTED = 60  # constraints, or variables of one sort

Reply = dict[str, Any]


def respond(action: str, arguments: str) -> str:
    """An error has a line and a column if it is about a place in the problem."""
    try:
        reply = ACTIONS[action](**json.loads(arguments))
    except InputError as error:
        reply = {"error": error.cause, "line": error.line, "column": error.column}
    except (GaveUp, MemoryError) as limit:
        reply = {"error": f"unknown: {limit or 'out of memory'}"}
    return json.dumps(reply)


def _problem(text: str) -> Problem:
    return problem_of(from_bytes(text.encode(errors="replace")))


def _read(problem: str) -> Reply:
    """The problem as it was understood, as pairs of a label and a text."""
    parsed = _problem(problem)
    parsed.read(Terms())
    remarks = [*parsed.notes, *(f"warning: {text}" for text in parsed.warnings)]
    try:
        task = Task(parsed)
    except InputError:
        return {"rows": [], "remarks": [*remarks, "this kind of problem is not listed here"]}
    notation = Notation(task.terms, parsed.names, typeset=True)
    by_sort: dict[str, list[str]] = {}
    for name, term in task.constants.items():
        by_sort.setdefault(term.sort.name, []).append(name)
    rows = [
        (sort, ", ".join(names[:MOST_LISTED] + ["…"] * (len(names) > MOST_LISTED))) for sort, names in by_sort.items()
    ]
    rows += [(each.label, notation.term(each.formula)) for each in task.constraints[:MOST_LISTED]]
    rows += notation.definitions(MOST_LISTED)
    rest = len(task.constraints) - MOST_LISTED
    return {"rows": rows, "remarks": [f"and {rest:,} more constraints"] * (rest > 0) + remarks}


def _explain(problem: str, method: str) -> Reply:
    return {"html": explain(_problem(problem), Request(Options(method))).fragment()}


def _step(problem: str, method: str, choices: list[str], finish: bool) -> Reply:
    run = walk(_problem(problem), method, choices, pause=not finish)
    question = run.question and {key: getattr(run.question, key) for key in ("prompt", "options", "default")}
    return {"html": run.fragment(), "question": question, "taken": run.taken, "answer": run.answer}


def _grade(problem: str, answer: str, hint: bool) -> Reply:
    from prover.grading.grader import grade_answer

    return grade_answer(_problem(problem), answer, hint=hint).record()


def _exercise(kind: str, seed: int) -> Reply:
    from prover.exercises.kinds import make_exercise

    exercise = make_exercise(kind, seed)
    return {"problem": exercise.problem, "method": exercise.method}


ACTIONS: dict[str, Callable[..., Reply]] = {
    "read": _read,
    "explain": _explain,
    "step": _step,
    "grade": _grade,
    "exercise": _exercise,
}
