"""Difference logic by Bellman-Ford. `x - y <= c` is an edge from x to y of weight c, and the vertex None stands for 0.

Every distance starts at 0, as if a source had an edge to each vertex. A round reads only the distances of the last.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from prover.analysis.rows import Row
from prover.terms.numbers import Number
from prover.terms.table import Term
from prover.textbook.facts import (
    Fact,
    Start,
    Value,
    limit_of,
    normalise,
    small_delta,
    support_of,
    unknowns_of,
)
from prover.textbook.steps import Event, Steps, Values, Verdict

Vertex = Term | None
Distances = dict[Vertex, Value]


class Edge(NamedTuple):
    source: Vertex
    target: Vertex
    weight: Value
    fact: Fact


@dataclass
class ConstraintGraph(Event):
    edges: list[Edge]
    distances: Distances


@dataclass
class Relax(Event):
    """One round. `shortened` has the edge by which each distance fell."""

    number: int
    shortened: dict[Vertex, Edge]
    distances: Distances


@dataclass
class NegativeCycle(Event):
    edges: list[Edge]


@dataclass
class Potentials(Event):
    """Each variable is the distance of the vertex 0, less its own."""

    distances: Distances
    delta: Number
    values: Values


def are_differences(rows: list[Row]) -> bool:
    """Whether they are all differences or bounds, over unknowns of one sort."""
    sorts = {unknown.sort for row in rows for unknown in row.coefficients}
    return len(sorts) <= 1 and all(row.ends() for row in rows if row.coefficients)


def bellman_ford(facts: list[Fact]) -> Steps[Verdict]:
    yield Start("Bellman-Ford", facts)
    rest = yield from normalise(facts)
    if isinstance(rest, Verdict):
        return rest
    facts = rest
    edges = [edge for fact in facts for edge in _edges(fact)]
    vertices: list[Vertex] = [*unknowns_of(facts), *[None] * any(None in edge[:2] for edge in edges)]
    distances = dict.fromkeys(vertices, Value(0))
    yield ConstraintGraph(edges, distances)
    arrivals: dict[Vertex, Edge] = {}
    for number in range(1, max(len(vertices), 1) + 1):
        before, distances, shortened = distances, dict(distances), {}
        for edge in edges:
            if (distance := before[edge.source].plus(edge.weight)) < distances[edge.target]:
                distances[edge.target], shortened[edge.target] = distance, edge
        yield Relax(number, shortened, distances)
        if not shortened:
            yield (potentials := _potentials(edges, distances))
            return Verdict("sat", potentials.values)
        arrivals |= shortened
    cycle = _cycle(arrivals, next(iter(shortened)))
    yield NegativeCycle(cycle)
    return Verdict("unsat", core=support_of(edge.fact for edge in cycle))


def _edges(fact: Fact) -> list[Edge]:
    halves = [fact.row.half(sign).primitive() for sign in ((1, -1) if fact.row.relation == "=" else (1,))]
    return [Edge(*ends, limit_of(row), fact) for row in halves if (ends := row.ends())]


def _potentials(edges: list[Edge], distances: Distances) -> Potentials:
    delta = small_delta((distances[edge.target], distances[edge.source].plus(edge.weight)) for edge in edges)
    zero = distances.get(None, Value(0))
    values = {vertex: zero.plus(distance, -1).at(delta) for vertex, distance in distances.items() if vertex}
    return Potentials(distances, delta, values)


def _cycle(arrivals: dict[Vertex, Edge], vertex: Vertex) -> list[Edge]:
    """The way back from a vertex that fell in the last round has more edges than a path can, so it meets itself."""
    way: list[Vertex] = []
    while vertex not in way:
        way.append(vertex)
        vertex = arrivals[vertex].source
    return [arrivals[each] for each in reversed(way[way.index(vertex) :])]
