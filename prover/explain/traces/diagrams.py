"""Decision diagrams: that of each clause, conjunction and quantification in a bucket elimination."""

from __future__ import annotations

from typing import Any

from prover.explain.document import Block, Edge, Graph, Node, Table, Text, counted, faint, math
from prover.explain.traces.telling import Telling

Nodes = dict[int, tuple[int, int, int]]  # the search variable of each inner node, and its low and its high child


class DiagramTeller:
    def __init__(self, telling: Telling) -> None:
        self.telling = telling

    def on_bdd(self, details: dict[str, Any]) -> None:
        root, nodes, operation = details["root"], details["nodes"], details["operation"]
        sentence: Text = ["Take a clause"] if operation == "clause" else ["Conjoin two diagrams"]
        if operation == "exists":
            sentence = ["Quantify ", self.telling.literal(2 * details["variable"]), " away"]
        if root <= 1:
            self.telling.tell([*sentence, ". The result is ", math(str(root)), "."])
        elif nodes is None:
            self.telling.tell([*sentence, ". The diagram is too large to show."])
        else:
            self.telling.tell(
                [*sentence, f". The diagram has {counted(len(nodes), 'inner node')}:"], self._diagram(root, nodes)
            )

    def _diagram(self, root: int, nodes: Nodes) -> Block:
        order = [root]
        for node in order:
            order += [child for child in nodes[node][1:] if child > 1 and child not in order]
        tests = {node: self.telling.literal(2 * nodes[node][0]) for node in order}
        if not self.telling.wants_figure():
            names = {0: "0", 1: "1"} | {node: f"n{place}" for place, node in enumerate(order, 1)}
            rows: list[list[Text]] = [
                [
                    [names[node]],
                    [faint("if "), tests[node]],
                    [faint("then "), names[nodes[node][2]]],
                    [faint("else "), names[nodes[node][1]]],
                ]
                for node in order
            ]
            return Table("llll", rows)
        graph = Graph("A solid edge is taken if the test is true, and a dashed one if it is false.")
        places = {node: graph.add(Node(tests[node].text)) for node in order}
        places |= {0: graph.add(Node("0", style="bad")), 1: graph.add(Node("1", style="good"))}
        for node in order:
            graph.edges += [
                Edge(places[node], places[nodes[node][1]], style="dashed"),
                Edge(places[node], places[nodes[node][2]]),
            ]
        return graph
