"""Negative cycles, given by their edges or by their vertices. `x - y <= c` is an edge between x and y of weight c."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from prover.grading.facts import Logic, ProvedFact
from prover.grading.sums import StatedSum, conclude_sum
from prover.grading.verdict import Fault, Wrong
from prover.terms.numbers import Number, quotient
from prover.terms.table import Term

Vertex = Term | None  # None stands for zero


class FactEdge(NamedTuple):
    fact: ProvedFact
    multiplier: Number
    ends: tuple[Vertex, Vertex]
    weight: Number
    is_weak: bool


def by_edges(logic: Logic, cited: list[ProvedFact], weight: Number | None) -> ProvedFact:
    """The edges may come in any order. One of several in a constraint is taken where the walk has got to."""
    remaining = [list(_edges(logic, [fact])) for fact in cited]
    for fact, edges in zip(cited, remaining, strict=True):
        if not edges:
            raise Wrong(f"{fact.name} is {logic.task.show(fact.formula)}, which is no edge: it bounds no difference")
    faults: list[Fault] = []
    for first in remaining[0]:
        walk, others = [first], remaining[1:]
        while onward := [(edges, edge) for edges in others for edge in edges if edge.ends[0] is walk[-1].ends[1]]:
            others = [edges for edges in others if edges is not onward[0][0]]
            walk.append(onward[0][1])
        try:
            if others or walk[-1].ends[1] is not first.ends[0]:
                vertex = _name(logic, walk[-1].ends[1])
                gap = f"{others[0][0].fact.name} is not on it" if walk[-1].ends[1] is first.ends[0] else ""
                gap = gap or f"{walk[-1].fact.name} subtracts {vertex}, and no further edge adds it"
                raise Wrong(f"these edges do not form a cycle: {gap}")
            return _close(logic, walk, weight)
        except Wrong as fault:
            faults.append(fault)
    raise faults[0]


def by_vertices(logic: Logic, names: list[str], known: Sequence[ProvedFact], weight: Number | None) -> ProvedFact:
    """Courses differ on which way an edge points, so both ways are tried. Of parallel edges the lightest is taken."""
    stops = [logic.task.constants.get(name) for name in names]
    steps = list(pairwise(stops if stops[0] is stops[-1] else [*stops, stops[0]]))
    edges = sorted(_edges(logic, known), key=lambda edge: (edge.weight, edge.is_weak), reverse=True)
    lightest = {edge.ends: edge for edge in edges}
    ways = sorted([steps, [(end, start) for start, end in steps]], key=lambda way: sum(s not in lightest for s in way))
    walks = [[lightest[step] for step in way] for way in ways if all(step in lightest for step in way)]
    if not walks:
        start, end = (_name(logic, vertex) for vertex in next(step for step in ways[0] if step not in lightest))
        raise Wrong(f"the walk needs an edge for {start} - {end}, and no constraint bounds that from above")
    return _close(logic, min(walks, key=lambda walk: sum(edge.weight for edge in walk)), weight)


def _close(logic: Logic, walk: list[FactEdge], stated: Number | None) -> ProvedFact:
    total, number = sum(edge.weight for edge in walk), logic.task.notation.number
    if stated is not None and stated != total:
        raise Wrong(f"the cycle has the weight {number(total)}, not {number(stated)}")
    if total > 0 or (total == 0 and all(edge.is_weak for edge in walk)):
        raise Wrong(f"the cycle has the weight {number(total)}, which is not negative")
    return conclude_sum(logic, StatedSum([(edge.fact, edge.multiplier) for edge in walk]), logic.terms.false)


def _edges(logic: Logic, facts: Sequence[ProvedFact]) -> Iterator[FactEdge]:
    for part in (part for fact in facts for part in logic.parts(fact)):
        row = logic.row(part)
        for sign in () if row is None else (1, -1) if row.relation == "=" else (1,):
            assert row is not None
            half = row.half(sign)
            if ends := half.ends():
                yield FactEdge(part, quotient(sign, half.divisor()), ends, *half.strength())


def _name(logic: Logic, vertex: Vertex) -> str:
    return logic.task.show(vertex) if vertex else "0"
