"""Runs the real procedures on a problem as it is written, and keeps what they report about one query."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from prover.explain.certificate import Constraint, Query
from prover.frontend.run import Run
from prover.solving.options import Options
from prover.solving.search import Search
from prover.terms.table import Terms

MOST_EVENTS = 3000
MOST_DETAIL = 300_000  # list and table entries in all the events
MOST_LABELLED = 20_000  # constraints

Event = tuple[str, dict[str, Any]]


@dataclass
class Trace:
    """`atoms` gives the term of each search variable. The constraints are over the same table."""

    terms: Terms
    events: list[Event] = field(default_factory=list)
    atoms: list[int] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    answer: str = ""  # none if the recording was cut short


class _Enough(Exception):
    pass


class Recorder:
    """Pass `options`, which it changes, to a `Run`, and that to `record`."""

    def __init__(self, options: Options, query: Query) -> None:
        options.observer, options.simplify = self._observe, False
        self._query = query
        self._events: list[Event] = []
        self._detail = 0
        self._search: Search | None = None

    def record(self, run: Run) -> Trace:
        self._run = run
        trace = Trace(run.session.terms, self._events)
        with suppress(_Enough):
            run.solve()
        if len(run.outcomes) >= self._query.number:
            outcome = run.outcomes[self._query.number - 1]
            trace.answer = outcome.answer
            self._formulas = outcome.formulas()
        trace.atoms = list(self._search.solver.atoms.items()) if self._search else []
        if self._events and len(self._query.positions) <= MOST_LABELLED:
            written = [self._query.constraints[position] for position in self._query.positions]
            trace.constraints = [
                each._replace(clause=clause) for each, clause in zip(written, self._clauses(), strict=False)
            ]
        return trace

    def _clauses(self) -> list[tuple[int, ...]]:
        if not self._run.problem.is_clausal:
            return [(term.literal,) for term in self._formulas]
        variable = self._run.session.terms.variable
        return [
            tuple(variable(abs(each)).id * (1 if each > 0 else -1) for each in clause)
            for clause in self._run.problem.read_clauses().clauses()
        ]

    def _observe(self, name: str, details: dict[str, Any]) -> None:
        session, answered = self._run.session, len(self._run.outcomes)
        if answered >= self._query.number or len(self._events) >= MOST_EVENTS or self._detail > MOST_DETAIL:
            raise _Enough
        if answered + 1 < self._query.number or session.search is None:
            return
        if session.search is not self._search:
            self._search, self._formulas = session.search, [assertion.term for assertion in session.assertions]
            self._events.clear()
        if name in ("simplex-start", "elimination-start", "merge", "negative-cycle") and session.search.solver.tracer:
            session.search.solver.tracer.catch_up()  # so that what the theory was told comes before what it did
        self._events.append((name, details))
        self._detail += sum(len(each) for each in details.values() if isinstance(each, list | dict))
