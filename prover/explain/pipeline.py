"""From a problem to its explanation: solve it unless there is a certificate, have that verified, and trace a run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial

from prover.budget import Budget
from prover.errors import InputError
from prover.explain.argument import Line, lines_below
from prover.explain.certificate import Query, read_query
from prover.explain.explanation import Detail, Explanation
from prover.explain.folding import fold
from prover.explain.notation import is_compound
from prover.explain.traces.decisions import Decisions, atom_literals
from prover.explain.traces.recording import Recorder
from prover.explain.views.lines import is_shown
from prover.frontend.premises import check_premises
from prover.frontend.run import Problem, Run
from prover.solving.options import Options
from prover.solving.search import Search
from prover.terms.table import Terms

LONGEST_AS_WRITTEN = 100_000  # characters
MOST_EVENTS_AS_WRITTEN = 10_000
MOST_ATOMS_TO_SPLIT = 40
PRICE_OF_COMPOUND_CASE = 5  # in lines


@dataclass
class Request:
    """`labels` names constraints by position."""

    options: Options
    detail: Detail = field(default_factory=Detail)
    query: int | None = None
    trace: bool = False
    decisions: list[str] = field(default_factory=list)
    labels: Mapping[int, str] = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)


def explain(problem: Problem, request: Request, certificate: Iterable[bytes] | None = None) -> Explanation:
    """Raises what the checker raises, if it does not accept the certificate, whether given or made here."""
    decisions = Decisions(request.decisions, problem.names)
    if request.decisions:
        request = replace(request, options=copy(request.options))
        request.options.decisions = decisions.search_literals
    query = _solve(problem, request) if certificate is None else _read(problem, request, certificate)
    as_it_stands = request.detail.all_steps or request.detail.step
    end = fold(query) if query.answer == "unsat" and not as_it_stands else None
    if end and certificate is None and _may_choose(request) and len(query.written) <= MOST_ATOMS_TO_SPLIT:
        query, end = _shorter(problem, request, query, end)
    trace = None
    if request.trace:
        options = copy(request.options)
        recorder = Recorder(options, query)
        with Run(problem, options, check=False, budget=request.budget) as run:
            trace = recorder.record(run)
    if query.answer != "unknown" and (certificate is None or trace):
        decisions.require_all_found()
    if query.answer == "unsat":
        check_premises(problem, request.budget)
    return Explanation(problem, query, end, trace, request.detail)


def _read(problem: Problem, request: Request, certificate: Iterable[bytes]) -> Query:
    terms = Terms()
    try:
        problem.read(terms)
    except InputError as error:
        raise problem.locate(error) from None
    return read_query(problem, terms, certificate, request.query, request.labels)


def _solve(problem: Problem, request: Request) -> Query:
    """A small problem is first tried as it is written, which gives a proof that is easier to follow."""
    if len(problem.text) <= LONGEST_AS_WRITTEN:
        with suppress(_TooHard):
            return _solve_with(problem, request, _Attempt(copy(request.options)).options)
    return _solve_with(problem, request, copy(request.options))


def _solve_with(problem: Problem, request: Request, options: Options) -> Query:
    with Run(problem, options, check=False, budget=request.budget) as run:
        outcomes = run.solve()
        query = read_query(problem, run.session.terms, run.certificate.lines(), request.query, request.labels)
    if query.answer == "unknown":
        problem.notes.append(f"unknown: {outcomes[query.number - 1].reason}")
    return query


def _may_choose(request: Request) -> bool:
    """Whether the user has left it open how the proof is found."""
    return request.options.method == request.options.heuristic == "auto" and not (request.trace or request.decisions)


def _shorter(problem: Problem, request: Request, query: Query, end: Line) -> tuple[Query, Line]:
    """Learnt clauses speak of subformulas, where a person would split on the atoms. So DPLL on those gets a try."""
    if not any(line.kind == "case" for line in lines_below([end])):
        return query, end
    attempt = _Attempt(copy(request.options))
    attempt.split_on_atoms()
    with suppress(_TooHard):
        unnoted = copy(problem)  # the user need not hear why this attempt fails
        unnoted.notes = []
        rival = _solve_with(unnoted, replace(request, query=query.number), attempt.options)
        if rival.answer == "unsat" and (other := fold(rival)) and _length(rival, other) <= _length(query, end):
            return rival, other
    return query, end


def _length(query: Query, end: Line) -> int:
    lines = lines_below([end])
    supposed = [query.terms.by_id[abs(line.clause[0])] for line in lines if line.kind == "supposed"]
    return sum(map(is_shown, lines)) + PRICE_OF_COMPOUND_CASE * sum(map(is_compound, supposed))


class _TooHard(Exception):
    pass


class _Attempt:
    """Sets options for a short run on the problem as written. Its limit counts events, so it ends alike everywhere."""

    def __init__(self, options: Options) -> None:
        self.options = options
        options.simplify, options.observer = False, self._observe
        self._events = 0
        self._after_backjump: Callable[[], None] = lambda: None

    def split_on_atoms(self) -> None:
        self.options.method, self.options.decisions = "dpll", self._atoms

    def _atoms(self, search: Search) -> tuple[int, ...]:
        literals = atom_literals(search)
        self._after_backjump = partial(search.solver.decider.follow, literals)
        return literals

    def _observe(self, event: str, _: object) -> None:
        self._events += 1
        if self._events > MOST_EVENTS_AS_WRITTEN:
            raise _TooHard
        if event == "backjump":
            self._after_backjump()
