"""A worker's side of cube-and-conquer. The functions are its requests, in the order in which they come.

Proofs stay in the worker's recorder until the whole tree is refuted, so only what the root needs is ever written.
"""

from __future__ import annotations

from array import array
from tempfile import TemporaryFile
from typing import NamedTuple

from prover.budget import Budget
from prover.errors import NeedsRebuild
from prover.native.vectors import IntVector
from prover.parallel.cubes import snapshot
from prover.parallel.cubes.lookahead import choose_variable
from prover.parallel.cubes.tree import Cube
from prover.proof.trimming import assumed_below, lemmas_below
from prover.proof.writer import CertificateWriter
from prover.solving.options import Options
from prover.solving.strategy import SearchGoal, Strategy
from prover.terms.model import Model, Value

CHUNK_BYTES = 1 << 22


class PartInput(NamedTuple):
    """Either the literals of a DIMACS file, or the ids of the terms that are asserted and of those that are assumed."""

    terms: snapshot.Snapshot
    clauses: array[int] | None
    permanent: list[int]
    assumed: list[int]
    options: Options
    allow_difference: bool
    megabytes: float | None


class Satisfied(NamedTuple):
    tables: dict[int, dict[tuple[Value, ...], Value]]  # by the function's place in `snapshot.functions_of`


class Refuted(NamedTuple):
    failed: frozenset[int]  # of the cube's literals and the query's assumptions
    clause: int


class Undecided(NamedTuple):
    variable: int | None  # to split on


class Unfit(NamedTuple):
    """The part's theories cannot go on."""

    assignment: set[int]  # the term literals that were true by then


Reply = Satisfied | Refuted | Undecided | Unfit


class Written(NamedTuple):
    """How the fragment spells the variables and the clauses asked for, and the term literals that it rests on."""

    variables: dict[int, bytes]
    clauses: dict[int, bytes]
    terms: dict[int, int]  # of each literal that the query assumes
    assumed: list[int]


class Part:
    def __init__(self, task: PartInput) -> None:
        terms, budget = snapshot.restore(task.terms), Budget()
        budget.start(None, task.megabytes)
        self.functions = snapshot.functions_of(terms)
        permanent, assumed = ([terms.by_id[each] for each in ids] for ids in (task.permanent, task.assumed))
        goal = SearchGoal(permanent, assumed, None if task.clauses is None else IntVector(task.clauses))
        strategy = Strategy(terms, task.options, budget, goal)
        strategy.allow_difference = task.allow_difference
        self.search = strategy.encode()
        self.shared = len(self.search.solver.atoms)  # later variables are this part's own
        self.fragment = TemporaryFile()  # noqa: SIM115


_parts: list[Part] = []  # the one that this process holds


def load(task: PartInput) -> None:
    _parts[:] = [Part(task)]


def solve(cube: Cube, seconds: float, split: bool) -> tuple[Reply, dict[str, float]]:
    """Search for about so long. Return what came of it, and the counters since the last call."""
    (part,) = _parts
    try:
        reply = _search(part, cube, seconds, split)
    except NeedsRebuild:
        solver = part.search.solver
        values = solver.values.items()[: 2 * part.shared]
        reply = Unfit({solver.term_literal(literal) for literal, value in enumerate(values) if value > 0})
    return reply, part.search.statistics()


def write(clauses: list[int], variables: list[int], suffix: bytes, track: bool) -> Written:
    """Write the proofs of these clauses, once and for all. Only with `track` are the assertions used worked out."""
    (part,) = _parts
    search, solver = part.search, part.search.solver
    goal = search.recorder.resolve(IntVector([2 * each for each in variables]), IntVector(clauses))
    assumed = assumed_below(lemmas_below(search.recorder, goal, solver.budget)) if track else []
    numbers = CertificateWriter(search.terms, part.fragment, None, suffix).fragment(search.recorder, solver.atoms, goal)
    literals, hints = ([b"%d%s" % (number, suffix) for number in each] for each in numbers)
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


def _search(part: Part, cube: Cube, seconds: float, split: bool) -> Reply:
    search, solver = part.search, part.search.solver
    result = search.solve_for(seconds, cube)
    if result is None:
        return Undecided(choose_variable(solver, [*search.assumptions, *cube], part.shared) if split else None)
    if isinstance(result, Model):
        tables = result.tables
        return Satisfied({place: tables[each] for place, each in enumerate(part.functions) if each in tables})
    return Refuted(frozenset(solver.failed), solver.refutation)
