"""Decision diagrams: that of each conjunction and quantification in a bucket elimination."""

from __future__ import annotations

from typing import Any

from prover.analysis.enumeration import diagram_of
from prover.bdd.circuit import Circuit
from prover.bdd.manager import FALSE, NODE_LIMIT, TRUE
from prover.bdd.operations import table
from prover.explain.document import Block, Edge, Graph, Node, Span, Table, Text, counted, faint, listed, math
from prover.explain.traces.trace_context import Telling

MOST_VARIABLES = 12
MOST_NODES = 60

Nodes = dict[int, tuple[Span, int, int]]  # the test of each inner node, and its low and its high child


class DiagramTeller:
    def __init__(self, telling: Telling) -> None:
        self.telling = telling
        self._clauses: list[Text] = []  # those taken since the last frame
        self._seen = False

    def on_bdd(self, details: dict[str, Any]) -> None:
        telling, root, nodes, self._seen = self.telling, details["root"], details["nodes"], True
        if details["operation"] == "clause":
            self._clauses.append([telling.clause(_clause(root, nodes))] if nodes else ["a long clause"])
            return
        variable = telling.literal(2 * details["variable"])
        if self._clauses:
            telling.tell(
                ["Take up the bucket of ", variable, ", with these clauses:"],
                Table("w", [[each] for each in self._clauses]),
            )
            self._clauses = []
        sentence: Text = (
            ["Quantify ", variable, " away"]
            if details["operation"] == "exists"
            else ["Conjoin the bucket of ", variable]
        )
        tests = {node: (telling.literal(2 * test), low, high) for node, (test, low, high) in (nodes or {}).items()}
        self._tell(sentence, root, tests)

    def finish(self) -> None:
        """The run never builds the diagram of the whole problem, but for a small one that is what people draw."""
        telling = self.telling
        terms, atoms = telling.trace.terms, [telling.trace.terms.by_id[atom] for atom in telling.atoms]
        variables = {atom.function: place for place, atom in enumerate(atoms, 1) if atom.function}
        if not self._seen or not 0 < len(atoms) == len(variables) <= MOST_VARIABLES:
            return
        circuit, output = Circuit(), TRUE
        for constraint in telling.trace.constraints:
            clause = FALSE
            for literal in constraint.clause:
                clause = circuit.ite(circuit.term(terms.of_literal(literal), variables), TRUE, clause)
            output = circuit.ite(clause, output, FALSE)
        manager, root = diagram_of(circuit, output, list(variables.values()), NODE_LIMIT)
        names = [math(telling.notation.term(atom)) for atom in atoms]
        tests = {node: (names[variable - 1], low, high) for node, variable, low, high in table(manager, root)}
        order = listed(([name] for name in names), ", ")
        self._tell(
            ["For comparison, take the whole problem, in the order ", *order],
            root,
            tests if len(tests) <= MOST_NODES else {},
        )

    def _tell(self, sentence: Text, root: int, nodes: Nodes) -> None:
        if root <= TRUE:
            self.telling.tell([*sentence, ". The result is ", math(str(root)), "."])
        elif not nodes:
            self.telling.tell([*sentence, ". The diagram is too large to show."])
        else:
            self.telling.tell(
                [*sentence, f". The diagram has {counted(len(nodes), 'inner node')}:"], self._diagram(root, nodes)
            )

    def _diagram(self, root: int, nodes: Nodes) -> Block:
        order = [root]
        for node in order:
            order += [child for child in nodes[node][1:] if child > 1 and child not in order]
        tests = {node: nodes[node][0] for node in order}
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


def _clause(root: int, nodes: dict[int, tuple[int, int, int]]) -> list[int]:
    """The search literals of the clause that a diagram stands for."""
    literals = []
    while root > TRUE:
        variable, low, high = nodes[root]
        literals.append(2 * variable + (low == TRUE))
        root = high if low == TRUE else low
    return literals
