"""The Boolean skeleton of an argument as a resolution graph.

Its leaves are clauses of the constraints and lemmas of the theories. Every other node is the resolvent of its parents,
taken in their order.
"""

from __future__ import annotations

from prover.explain.argument import Line, lines_below
from prover.explain.document import Figure, FigureEdge, FigureNode, Table, Text, faint, math
from prover.explain.notation import is_compound
from prover.explain.views.citing import Citations
from prover.explain.views.lines import is_shown

LEMMAS = {  # for the kinds of line that do not go by their own names
    "sum": "arithmetic",
    "trichotomy": "arithmetic",
    "chain": "transitivity",
    "multiply": "arithmetic",
    "meaning": "definition",
    "part": "logic",
}


class Resolution:
    """With `binary`, a node has two parents."""

    def __init__(self, citations: Citations, end: Line, binary: bool) -> None:
        self.graph = Figure("Binary resolutions." if binary else "Each clause is the resolvent of those above it.")
        self.clauses: list[tuple[int, ...]] = []  # by node
        self._citations = citations
        self._binary = binary
        self._nodes: dict[Line, int] = {}
        self._leaves: dict[tuple[frozenset[int], str], int] = {}
        for line in lines_below([end]):
            if not line.hypothetical and (is_shown(line) or line is end):
                self._nodes[line] = self._derive(line)

    def table(self) -> Table:
        parents: dict[int, list[str]] = {}
        for edge in self.graph.edges:
            parents.setdefault(edge.target, []).append(f"R{edge.source + 1}")
        rows: list[list[Text]] = [
            [[f"R{place + 1}"], [math(node.text)], [faint(" with ".join(parents.get(place, [node.tag])))]]
            for place, node in enumerate(self.graph.nodes)
        ]
        return Table("lwl", rows)

    def _derive(self, line: Line) -> int:
        if line.kind == "given":
            return self._fact(line)
        chain = lines_below(line.premises, within_case=True)[::-1] if line.kind == "case" else [line]
        parents: list[int] = []
        lasting: list[Line] = []
        for each in chain:
            if is_shown(each):
                reason, facts = self._reason(each)
                parents.append(reason)
                lasting += [fact for fact in facts if not fact.hypothetical]
        parents += dict.fromkeys(map(self._fact, lasting))
        node = self._resolve(parents)
        if not self.graph.nodes[node].tag and (label := self._citations.label(line)).style == "reference":
            self.graph.nodes[node].tag = label.text
        return node

    def _resolve(self, parents: list[int]) -> int:
        """A parent is passed over if folding has left it nothing to resolve with."""
        clause, taken = self.clauses[parents[0]], [parents[0]]
        for parent in parents[1:]:
            pivot = next((literal for literal in self.clauses[parent] if -literal in clause), 0)
            if pivot:
                clause = tuple(each for each in dict.fromkeys(clause + self.clauses[parent]) if abs(each) != abs(pivot))
                taken = [self._resolvent(clause, [*taken, parent])] if self._binary else [*taken, parent]
        return taken[0] if len(taken) == 1 else self._resolvent(clause, taken)

    def _resolvent(self, clause: tuple[int, ...], parents: list[int]) -> int:
        node = self._node(clause, "", "plain" if clause else "bad")
        self.graph.edges += [FigureEdge(parent, node) for parent in parents]
        return node

    def _reason(self, line: Line) -> tuple[int, list[Line]]:
        """The clause that gives a line, and the facts that make its other literals false."""
        if line.kind == "logic" and len(line.premises[0].clause) > 1:
            whole, *denials = line.premises
            bridges = [self._bridge(each) for each in denials if _stated(each) is not each]
            return self._resolve([self._fact(whole), *bridges]), [_stated(each) for each in denials]
        premises, pending = [], line.premises[::-1]
        while pending:
            premise = pending.pop()
            if premise.inlined:
                pending += premise.premises[::-1]
            else:
                premises.append(_stated(premise))
        formulas = [each for each in premises if line.kind == "logic" and self._is_given_formula(each)]
        facts = [each for each in premises if each not in formulas]
        clause = tuple(sorted({*line.clause, *(-fact.clause[0] for fact in facts)}, key=abs))
        if formulas:
            labels = dict.fromkeys(self._citations.label(each).text for each in formulas)
            return self._leaf(clause, ", ".join(labels), "given"), facts
        return self._leaf(clause, LEMMAS.get(line.kind, line.kind), "lemma"), facts

    def _bridge(self, part: Line) -> int:
        """That a line which is cited by its source follows from that."""
        return self._leaf((-part.source().clause[0], part.clause[0]), LEMMAS["part"], "lemma")

    def _is_given_formula(self, line: Line) -> bool:
        return line.source().kind == "given" and is_compound(self._citations.notation.terms.by_id[abs(line.clause[0])])

    def _fact(self, line: Line) -> int:
        if line in self._nodes:
            return self._nodes[line]
        return self._leaf(line.clause, self._citations.label(line).text, "given")

    def _leaf(self, clause: tuple[int, ...], tag: str, style: str) -> int:
        key = frozenset(clause), tag
        if key not in self._leaves:
            self._leaves[key] = self._node(clause, tag, style)
        return self._leaves[key]

    def _node(self, clause: tuple[int, ...], tag: str, style: str) -> int:
        self.clauses.append(clause)
        return self.graph.add(FigureNode(self._citations.notation.clause(sorted(clause, key=abs)), tag, style))


def _stated(line: Line) -> Line:
    return line if line.source().kind == "given" else line.source()
