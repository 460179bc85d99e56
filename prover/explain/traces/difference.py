"""Difference logic: the graph, the distances after each round of Bellman-Ford, and the model or the negative cycle."""

from __future__ import annotations

from dataclasses import dataclass, field

from prover.explain.document import Figure, FigureEdge, FigureNode, Span, Text, faint, math
from prover.explain.traces.board import Board, render, table
from prover.explain.views.citing import Citations
from prover.explain.views.cycle import MOST_VERTICES, Leg, Stop, walk_blocks
from prover.textbook import bellman_ford
from prover.textbook.bellman_ford import Distances, Vertex
from prover.textbook.facts import Value


@dataclass
class EdgePicture:
    edges: list[bellman_ford.Edge] = field(default_factory=list)
    distances: Distances = field(default_factory=dict)


def _name(board: Board, vertex: Vertex) -> str:
    return board.notation.term(vertex) if vertex else "0"


def _arrow(board: Board, edge: bellman_ford.Edge) -> Span:
    return math(f"{_name(board, edge.source)} {board.notation.sign('->')} {_name(board, edge.target)}")


def _draw(board: Board, marked: list[bellman_ford.Edge], caption: str) -> None:
    """Of parallel edges only the shortest is drawn."""
    network = board.state(EdgePicture)
    if not 0 < len(network.distances) <= MOST_VERTICES or not board.wants_figure():
        return
    graph, ends = Figure(caption, "ring"), {edge.target for edge in marked}
    places = {
        vertex: graph.add(
            FigureNode(_name(board, vertex), f"d = {board.value(distance)}", "marked" if vertex in ends else "plain")
        )
        for vertex, distance in network.distances.items()
    }
    longest_first = sorted(network.edges, key=lambda edge: (edge.weight, edge not in marked), reverse=True)
    for edge in {edge[:2]: edge for edge in longest_first}.values():
        style = "marked" if edge in marked else "plain"
        graph.edges.append(FigureEdge(places[edge.source], places[edge.target], board.value(edge.weight), style))
    board.add(graph)


@render.register
def _graph(step: bellman_ford.ConstraintGraph, board: Board) -> None:
    network, notation = board.state(EdgePicture), board.notation
    network.edges, network.distances = step.edges, step.distances
    rows: list[list[Text]] = [
        [board.quoted(edge.fact), [_arrow(board, edge)], [math(board.value(edge.weight))]] for edge in step.edges
    ]
    form = math(f"u {notation.sign('-')} v {notation.sign('<=')} c")
    sentence: list[str | Span] = [
        "Each ",
        form,
        " is an edge from ",
        math("u"),
        " to ",
        math("v"),
        " of weight ",
        math("c"),
        ".",
    ]
    if any(edge.weight.deltas for edge in step.edges):
        sentence += [" A strict one is shorter by the infinitesimal ", math(board.greek("delta")), "."]
    board.frame([*sentence, " Every distance ", math("d"), " starts at 0."], table("wlr", rows, ["", "edge", "weight"]))
    _draw(board, [], "The constraint graph.")


@render.register
def _relax(step: bellman_ford.Relax, board: Board) -> None:
    network = board.state(EdgePicture)
    before, network.distances = network.distances, step.distances
    if not step.shortened:
        board.frame([f"Round {step.number}: no edge shortens a distance."])
        return
    rows: list[list[Text]] = []
    for vertex, distance in step.distances.items():
        reason: Text = []
        if edge := step.shortened.get(vertex):
            reason = [faint("by "), _arrow(board, edge), faint(", from "), math(board.value(before[vertex]))]
        rows.append([[math(f"d({_name(board, vertex)}) =")], [math(board.value(distance))], reason])
    board.frame([f"Round {step.number}:"], table("lnl", rows))
    _draw(board, list(step.shortened.values()), "The edges that shortened a distance are marked.")


@render.register
def _potentials(step: bellman_ford.Potentials, board: Board) -> None:
    minus = board.notation.sign("-")
    rule = math(f"v = d(0) {minus} d(v)" if None in step.distances else f"v = {minus}d(v)")
    delta = math(f"{board.greek('delta')} = {board.notation.number(step.delta)}")
    small: Text = [" with ", delta] if any(each != Value(each.number) for each in step.distances.values()) else []
    board.frame([Span("good", "Solvable"), ": ", rule, *small, " gives ", *board.values(step.values), "."])


@render.register
def _cycle(step: bellman_ford.NegativeCycle, board: Board) -> None:
    walk = [
        Stop(
            Leg(source, target, weight.number, bool(weight.deltas)), [math(board.row_names[fact])], board.row(fact.row)
        )
        for source, target, weight, fact in step.edges
    ]
    shown = walk_blocks(Citations(board.notation, figures=False), walk)
    words = "A distance still fell after as many rounds as there are vertices, so there is a "
    board.frame([words, Span("bad", "negative cycle"), ":"], *shown)
    _draw(board, step.edges, "The negative cycle is marked.")
