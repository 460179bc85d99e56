"""A decision diagram as a figure, with a row for each variable."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import NamedTuple, TypeVar

from prover.explain.document import Figure, FigureEdge, FigureNode
from prover.terms.numbers import Number, format_number

KEY = "Dashed edges are for 0, and solid ones for 1."

Inner = TypeVar("Inner", bound=Hashable)
Outer = TypeVar("Outer", bound=Hashable)


class Fork(NamedTuple):
    variable: str
    level: int
    low: Hashable
    high: Hashable
    name: str = ""


def diagram_graph(forks: Mapping[Inner, Fork], leaves: Mapping[Outer, Number], caption: str = KEY) -> Figure:
    graph, bottom = Figure(caption), 1 + max((fork.level for fork in forks.values()), default=0)
    places: dict[Hashable, int] = {
        key: graph.add(FigureNode(fork.variable, fork.name, rank=fork.level)) for key, fork in forks.items()
    }
    is_boolean = set(leaves.values()) <= {0, 1}
    for leaf, value in leaves.items():
        style = ("good" if value else "bad") if is_boolean else "lemma"
        places[leaf] = graph.add(FigureNode(format_number(value).replace("-", "−"), style=style, rank=bottom))
    for key, fork in forks.items():
        graph.edges += [
            FigureEdge(places[key], places[fork.low], style="dashed"),
            FigureEdge(places[key], places[fork.high]),
        ]
    return graph
