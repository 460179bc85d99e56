"""A worker's side of cube-and-conquer. The functions are its requests, in the order in which they come.

Proofs stay in the worker's recorder until the whole tree is refuted, so only what the root needs is ever written.
"""

from __future__ import annotations

from array import array
from tempfile import TemporaryFile
from time import process_time
from typing import NamedTuple

from prover.budget import Budget, ConflictLimit
from prover.formats.dimacs import Cnf
from prover.native.vectors import IntVector
from prover.parallel.cubes import snapshot
from prover.parallel.cubes.lookahead import choose_variable
from prover.parallel.cubes.tree import Cube
from prover.proof.fragments import write_fragment
from prover.proof.trimming import assumed_below, lemmas_below
from prover.solving.clause_search import ClauseSearch
from prover.solving.context import Context
from prover.solving.options import Options
from prover.solving.search import Search
from prover.terms.model import Value

FIRST_CONFLICTS = 100
CHUNK_BYTES = 1 << 22


class Query(NamedTuple):
    """Either the literals of a DIMACS file, or the ids of the terms that are asserted and of those that are assumed."""

    terms: snapshot.Snapshot
    clauses: array[int] | None
    permanent: list[int]
    assumed: list[int]
    options: Options
    megabytes: float | None


class Satisfied(NamedTuple):
    tables: dict[int, dict[tuple[Value, ...], Value]]  # by the function's place in `snapshot.functions_of`


class Refuted(NamedTuple):
    failed: frozenset[int]  # of the cube's literals and the query's assumptions
    clause: int


class Undecided(NamedTuple):
    variable: int | None  # to split on


class Written(NamedTuple):
    """How the fragment spells the variables and the clauses asked for, and the term literals that it rests on."""

    variables: dict[int, bytes]
    clauses: dict[int, bytes]
    terms: dict[int, int]  # of each literal that the query assumes
    assumed: list[int]


class Part:
    def __init__(self, query: Query) -> None:
        terms, budget = snapshot.restore(query.terms), Budget()
        budget.start(None, query.megabytes)
        self.functions = snapshot.functions_of(terms)
        self.search: Search
        if query.clauses is not None:
            self.search = ClauseSearch(terms, query.options, budget, Cnf(0, IntVector(query.clauses), 0, []))
        else:
            self.search = context = Context(terms, query.options, budget)
            context.prepare(*([terms.by_id[each] for each in ids] for ids in (query.permanent, query.assumed)))
        self.shared = len(self.search.solver.atoms)  # later variables are this part's own
        self.conflicts = FIRST_CONFLICTS  # for one slice of search
        self.fragment = TemporaryFile()  # noqa: SIM115


_parts: list[Part] = []  # the one that this process holds


def load(query: Query) -> None:
    _parts[:] = [Part(query)]


def solve(cube: Cube, seconds: float, split: bool) -> tuple[Satisfied | Refuted | Undecided, dict[str, float]]:
    """Search for about so long. Also gives the counters since the last call."""
    (part,) = _parts
    return _search(part, [*part.search.assumptions, *cube], seconds, split), part.search.statistics()


def write(clauses: list[int], variables: list[int], suffix: bytes, track: bool) -> Written:
    """Write the proofs of these clauses, once and for all. Only with `track` are the assertions used worked out."""
    (part,) = _parts
    search, solver = part.search, part.search.solver
    goal = search.recorder.resolve(IntVector([2 * each for each in variables]), IntVector(clauses))
    assumed = assumed_below(lemmas_below(search.recorder, goal, search.budget)) if track else []
    literals, hints = write_fragment(search.terms, search.recorder, solver.atoms, goal, suffix, part.fragment)
    part.fragment.seek(0)
    return Written(
        dict(zip(variables, literals, strict=True)),
        dict(zip(clauses, hints, strict=True)),
        {literal: solver.term_literal(literal) for literal in search.assumptions},
        [step.literals[0] for step in assumed],
    )


def read() -> bytes:
    """The next piece of the fragment, and nothing at its end."""
    (part,) = _parts
    return part.fragment.read(CHUNK_BYTES)


def _search(part: Part, assumptions: list[int], seconds: float, split: bool) -> Satisfied | Refuted | Undecided:
    """The search can pause only after a count of conflicts, so that count is fitted to the time as it goes."""
    solver, end = part.search.solver, process_time() + seconds
    while True:
        solver.conflict_limit, started = part.conflicts, process_time()
        try:
            if not solver.solve(assumptions):
                return Refuted(frozenset(solver.failed), solver.refutation)
            tables = part.search.model().tables
            return Satisfied({place: tables[each] for place, each in enumerate(part.functions) if each in tables})
        except ConflictLimit:
            pass
        now = process_time()
        part.conflicts = max(FIRST_CONFLICTS, int(part.conflicts * min(4, seconds / max(now - started, 1e-6))))
        if now > end - seconds / 3:
            return Undecided(choose_variable(solver, assumptions, part.shared) if split else None)
