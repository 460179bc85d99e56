"""From a problem to its explanation: solve it unless there is a certificate, have that verified, and trace a run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from prover.budget import Budget
from prover.engine.options import Options
from prover.engine.run import Problem, Run
from prover.explain.certificate import Query, read_query
from prover.explain.explanation import Detail, Explanation
from prover.explain.traces.decisions import search_literals
from prover.explain.traces.recording import Recorder
from prover.formats.conversion import commands_of
from prover.formats.smtlib.reader import ScriptReader
from prover.terms.table import Terms

LONGEST_AS_WRITTEN = 100_000  # characters
MOST_EVENTS_AS_WRITTEN = 10_000


@dataclass
class Request:
    """`limit` is told of each budget. `labels` names constraints by position. `claim` says that the last one is the
    negation of a claim. `notes` collects what the user should be told beside the explanation.
    """

    options: Options
    detail: Detail = field(default_factory=Detail)
    query: int | None = None
    trace: bool = False
    decisions: list[str] = field(default_factory=list)
    labels: Mapping[int, str] = field(default_factory=dict)
    claim: bool = False
    limit: Callable[[Budget], None] = lambda _: None
    notes: list[str] = field(default_factory=list)


class _TooHard(Exception):
    pass


def explain(problem: Problem, request: Request, certificate: Iterable[bytes] | None = None) -> Explanation:
    """Raises what the checker raises, if it does not accept the certificate, whether given or made here."""
    query = _solve(problem, request) if certificate is None else _read(problem, request, certificate)
    trace = None
    if request.trace:
        options = _options(problem, request)
        recorder = Recorder(options, query)
        with Run(problem, options, check=False) as run:
            request.limit(run.session.budget)
            trace = recorder.record(run)
    claim = request.claim or bool(problem.translation and problem.translation.claim)
    return Explanation(problem, query, trace, request.detail, claim)


def _read(problem: Problem, request: Request, certificate: Iterable[bytes]) -> Query:
    terms = Terms()
    if problem.source.language != "dimacs":
        for _ in commands_of(ScriptReader(terms, Budget()), problem.text):
            pass  # reading fills the table
    return read_query(problem, terms, certificate, request.query, request.labels)


def _options(problem: Problem, request: Request) -> Options:
    options = copy(request.options)
    if request.decisions:
        names = problem.translation.variables if problem.translation else {}
        options.decisions = partial(search_literals, request.decisions, names)
    return options


def _solve(problem: Problem, request: Request) -> Query:
    """A small problem is first tried as it is written, which gives the proof that is easiest to follow."""
    events = 0

    def count(*_: Any) -> None:
        nonlocal events
        events += 1
        if events > MOST_EVENTS_AS_WRITTEN:
            raise _TooHard

    if len(problem.text) <= LONGEST_AS_WRITTEN:
        options = _options(problem, request)
        options.simplify, options.observer = False, count
        try:
            return _solve_with(problem, request, options)
        except _TooHard:
            pass
    return _solve_with(problem, request, _options(problem, request))


def _solve_with(problem: Problem, request: Request, options: Options) -> Query:
    with Run(problem, options, check=False) as run:
        request.limit(run.session.budget)
        outcomes = run.solve()
        request.notes += run.cnf.warnings if run.cnf else []
        query = read_query(problem, run.session.terms, run.evidence.lines(), request.query, request.labels)
    if query.answer == "unknown":
        request.notes.append(f"unknown: {outcomes[query.number - 1].reason}")
    return query
