"""Branch and bound: each branch and cut as it comes, and at the end the tree that they make."""

from __future__ import annotations

from typing import Any

from prover.analysis.rows import Row
from prover.explain.document import Block, Edge, Graph, Node, Paragraph, Span, Table, Text, math
from prover.explain.traces.simplex import SimplexTeller
from prover.explain.traces.trace_context import Telling

MOST_VALUES = 4  # in a node

Details = dict[str, Any]


class IntegerTeller:
    """A node of the tree is known by the branching literals that are true, in their order on the trail."""

    def __init__(self, telling: Telling, simplex: SimplexTeller) -> None:
        self.telling = telling
        self._simplex = simplex
        self._branching: set[int] = set()  # search variables
        self._nodes: dict[tuple[int, ...], list[str]] = {(): []}  # what happened at each

    def _note(self, remark: str) -> None:
        path = tuple(literal for literal, _ in self.telling.trail if literal >> 1 in self._branching)
        for length in range(len(path) + 1):
            self._nodes.setdefault(path[:length], [])
        if remark not in self._nodes[path]:
            self._nodes[path].append(remark)

    def _point(self) -> str:
        solution = self._simplex.solution
        spans = [part for part in self.telling.values(solution) if isinstance(part, Span)]
        return ", ".join(span.text for span in spans) if 0 < len(solution) <= MOST_VALUES else "feasible"

    def _sides(self, total: Any, threshold: int) -> Text:
        below, above = Row(total, "<=", threshold), Row(total, "<=", threshold + 1).times(-1)
        return [math(self.telling.notation.row(below)), " or ", math(self.telling.notation.row(above))]

    def on_simplex_feasible(self, _: Details) -> None:
        self._note(self._point())

    def on_simplex_conflict(self, _: Details) -> None:
        self._note("infeasible")

    def on_branch(self, details: Details) -> None:
        notation = self.telling.notation
        self._branching.add(details["literal"] >> 1)
        value = math(f"{notation.sum(details['sum'])} = {notation.number(details['value'])}")
        self.telling.tell([value, " is no integer. Branch: ", *self._sides(details["sum"], details["threshold"]), "."])

    def on_cut(self, details: Details) -> None:
        cut = self.telling.notation.row(Row(details["sum"], "<=", details["bound"]))
        self._note(f"cut: {cut}")
        self.telling.tell(["Add the cut ", math(cut), f" ({details['technique']})."], self._split(details, "gives it"))

    def on_integer_conflict(self, details: Details) -> None:
        self._note("infeasible")
        sentence: Text = [Span("bad", "No integer solution"), f" ({details['technique']})."]
        self.telling.tell(sentence, self._split(details, "is impossible"))

    def _split(self, details: Details, outcome: str) -> Paragraph:
        sides, bounds = (
            self._sides(details["split"], details["threshold"]),
            self.telling.quoted_all(details["literals"]),
        )
        return Paragraph(["Either ", *sides, f", and each {outcome}, given ", *bounds, "."])

    def finish(self) -> None:
        if len(self._nodes) > 1:
            self.telling.tell(["This is the tree of the branches:"], self._tree())

    def _tree(self) -> Block:
        literal = self.telling.literal
        if not self.telling.notation.typeset:
            order = {path: place for place, path in enumerate(self._nodes)}
            paths = sorted(order, key=lambda path: [order[path[:length]] for length in range(len(path) + 1)])
            labels = [["  " * len(path), literal(path[-1]) if path else "at the root"] for path in paths]
            return Table(
                "lw", [[label, ["; ".join(self._nodes[path])]] for label, path in zip(labels, paths, strict=True)]
            )
        graph, places = Graph("Branch and bound. Each node has what the relaxation gave there."), {}
        for path, remarks in self._nodes.items():
            style = "bad" if "infeasible" in remarks else "plain"
            places[path] = graph.add(Node(remarks[0] if remarks else "…", "; ".join(remarks[1:]), style))
            if path:
                graph.edges.append(Edge(places[path[:-1]], places[path], literal(path[-1]).text))
        return graph
