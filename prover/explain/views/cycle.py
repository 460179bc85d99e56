"""Difference constraints as a walk with its running total, and as a graph with the walk marked.

`x - y <= c` is an edge from x to y of weight c. A bound on one variable has the vertex 0 at its other end.
"""

from __future__ import annotations

from typing import NamedTuple

from prover.analysis.rows import Row, row_for
from prover.explain.argument import Line, Sum
from prover.explain.document import Block, Figure, FigureEdge, FigureNode, Span, Table, Text, math
from prover.explain.notation import Notation
from prover.explain.views.citing import Citations
from prover.terms.numbers import Number
from prover.terms.table import Term

MOST_VERTICES = 16
MOST_OTHER_EDGES = 14

Vertex = Term | None


class Leg(NamedTuple):
    source: Vertex
    target: Vertex
    weight: Number
    strict: bool


class Stop(NamedTuple):
    """An edge of a walk, with the reason for it and the comparison that it stands for."""

    leg: Leg
    label: Text
    text: Span


def leg_of(row: Row) -> Leg | None:
    ends = row.ends()
    return Leg(*ends, row.primitive().bound, row.relation == "<") if ends else None


def walk_of(citations: Citations, line: Line, addition: Sum) -> list[Stop] | None:
    """The summands in the order of a cycle, or of a path if the line is no contradiction."""
    stops: dict[Vertex, Stop] = {}
    for summand in addition.summands:
        leg = leg_of(summand.row.times(summand.multiplier))
        if leg is None or leg.source in stops:
            return None
        label = [citations.label(summand.premise), *[Span("faint", ", rounded")] * bool(summand.before)]
        text = (
            math(citations.notation.row(summand.row, turn=False))
            if summand.before
            else citations.statement(summand.premise)
        )
        stops[leg.source] = Stop(leg, label, text)
    whole = leg_of(addition.total)
    if len(stops) < 2 or bool(line.clause) != bool(whole):
        return None
    vertex, walk = whole.source if whole else next(iter(stops)), []
    while vertex in stops:
        walk.append(stops.pop(vertex))
        vertex = walk[-1].leg.target
    return None if stops else walk


def walk_blocks(citations: Citations, walk: list[Stop]) -> list[Block]:
    notation, rows = citations.notation, []
    total: Number = 0
    strict = False
    for leg, label, text in walk:
        total, strict = total + leg.weight, strict or leg.strict
        edge = f"{_name(notation, leg.source)} {notation.sign('->')} {_name(notation, leg.target)}"
        weights = [[math(_weight(notation, leg.weight, leg.strict))], [math(_weight(notation, total, strict))]]
        rows.append([label, [text], [math(edge)], *weights])
    first, last = walk[0].leg.source, walk[-1].leg.target
    ends = {} if first is last else {end: sign for end, sign in ((first, 1), (last, -1)) if end is not None}
    outcome = math(notation.row(Row(dict(ends), "<" if strict else "<=", total), turn=False))
    table = Table("lolrr", rows, [[], [], ["edge"], ["weight"], ["total"]], [[], [], [outcome], [], []])
    return [table, _drawing(citations, walk)] if citations.figures and len(walk) <= MOST_VERTICES else [table]


def _drawing(citations: Citations, walk: list[Stop]) -> Figure:
    notation, marked = citations.notation, [stop.leg for stop in walk]
    rows = [row for literal in citations.edges if (row := row_for(notation.terms, literal))]
    legs = [leg for row in rows for sign in (1, -1) if (leg := leg_of(row.half(sign)))]
    on_walk = {(leg.source, leg.target) for leg in marked}
    others = {(leg.source, leg.target): leg for leg in sorted(legs, key=lambda leg: -leg.weight)}
    rest = [leg for ends, leg in others.items() if ends not in on_walk]
    if len(rest) > MOST_OTHER_EDGES or len({end for leg in marked + rest for end in leg[:2]}) > MOST_VERTICES:
        rest = []
    closed = marked[0].source is marked[-1].target
    graph = Figure(f"The constraint graph, with the {'negative cycle' if closed else 'path'} marked.", "ring")
    places: dict[Vertex, int] = {}
    for style, group in (("marked", marked), ("faint", rest)):
        for leg in group:
            for end in (leg.source, leg.target):
                if end not in places:
                    places[end] = graph.add(
                        FigureNode(_name(notation, end), style="marked" if group is marked else "plain")
                    )
            graph.edges.append(FigureEdge(places[leg.source], places[leg.target], _weight(notation, *leg[2:]), style))
    return graph


def _name(notation: Notation, vertex: Vertex) -> str:
    return "0" if vertex is None else notation.term(vertex)


def _weight(notation: Notation, weight: Number, strict: bool) -> str:
    return "< " * strict + notation.number(weight)
