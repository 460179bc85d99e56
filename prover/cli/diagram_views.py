"""What `refute bdd` does beyond describing a diagram: it restricts it, draws it, and traces its construction."""

from __future__ import annotations

import os
from functools import partial

from prover.bdd.operations import restrict, table
from prover.budget import Budget
from prover.cli.diagram_terms import Subject
from prover.cli.diagrams import Diagram
from prover.explain.document import Block, Paragraph
from prover.explain.forms.html import as_page
from prover.explain.forms.latex import as_latex
from prover.explain.forms.text import as_text
from prover.explain.notation import Notation
from prover.explain.traces.narration import narrate
from prover.explain.traces.recording import Trace, record
from prover.explain.traces.steering import restrictions
from prover.explain.views.diagram import Fork, diagram_graph
from prover.formats.display import split_commas
from prover.textbook.procedures import by_diagram

MOST_DRAWN = 100  # inner nodes


class Views:
    """Making one restricts the diagram. `fixed` has the variables by which it does."""

    def __init__(self, subject: Subject, diagram: Diagram, values: list[str], traced: bool, budget: Budget) -> None:
        self._subject, self._diagram, self._names = subject, diagram, subject.problem.names
        numbers = {term: number for number, term in subject.variables.items()}
        self.fixed = restrictions(Notation(subject.terms, self._names, typeset=False), split_commas(",".join(values)))
        diagram.root = restrict(diagram.manager, diagram.root, {numbers[each]: self.fixed[each] for each in self.fixed})
        self._trace = None
        if traced:
            order = [subject.variables[number] for number in diagram.manager.order]
            procedure = partial(by_diagram, subject.term(), self.fixed, order=order)
            self._trace = record(Trace(subject.terms, []), procedure, self._names, [], budget)

    def steps(self) -> str:
        return "\n" + as_text(narrate(self._trace, self._names, page=False), colour=False) if self._trace else ""

    def html(self) -> str:
        name = os.path.basename(self._subject.problem.source.path) or "the problem"
        return as_page(f"The decision diagram of {name}", self._blocks())

    def latex(self) -> str:
        return as_latex(self._blocks())

    def _blocks(self) -> list[Block]:
        if self._trace:
            return narrate(self._trace, self._names, page=True)
        diagram, notation = self._diagram, Notation(self._subject.terms, self._names, typeset=True)
        rows = table(diagram.manager, diagram.root)
        if len(rows) > MOST_DRAWN:
            return [Paragraph([f"The diagram has {len(rows):,} inner nodes, too many to draw here; --dot writes it."])]
        forks = {
            node: Fork(notation.term(self._subject.variables[number]), diagram.manager.level_of[number], low, high)
            for node, number, low, high in rows
        }
        return [
            diagram_graph(forks, {leaf: diagram.values[leaf] if diagram.values else leaf for leaf in diagram.leaves()})
        ]
