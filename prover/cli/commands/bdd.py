"""`refute bdd`: build the decision diagram of a formula or a numeric term over Booleans, and describe or draw it."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from functools import partial

from prover.bdd.dot import dot_lines
from prover.bdd.manager import FALSE, LEAF, TRUE, Manager
from prover.bdd.multi_terminal import MultiTerminal
from prover.bdd.operations import count_models, restrict, table, top_down
from prover.budget import Budget
from prover.cli.diagram_terms import Subject, load_problem
from prover.cli.diagrams import Diagram, add_diagram, build_diagram, given_order
from prover.cli.forms import Forms
from prover.cli.output import print_remarks
from prover.explain.document import Block, Paragraph
from prover.explain.forms.html import as_page
from prover.explain.forms.latex import as_latex
from prover.explain.forms.text import as_text
from prover.explain.notation import Notation
from prover.explain.traces.decisions import split_decisions
from prover.explain.traces.narration import narrate
from prover.explain.traces.recording import Trace, record
from prover.explain.traces.steering import restrictions
from prover.explain.views.diagram import Fork, diagram_graph
from prover.solving.resource_limits import Limits
from prover.terms.numbers import Number, format_number
from prover.terms.table import Term
from prover.textbook.procedures import by_diagram

NEGATABLE = ("--restrict",)
MOST_LISTED = 100  # nodes


def configure(parser: ArgumentParser) -> None:
    add_diagram(parser, "declared")
    parser.add_argument("--restrict", action="append", default=[], metavar="VALUES", help="fix variables: x2=0,x3=1")
    parser.add_argument("--trace", action="store_true", help="also show the tree, its reductions and each apply")
    parser.add_argument("--dot", metavar="FILE", help="write the diagram for Graphviz; - is standard output")
    parser.add_argument("--html", metavar="FILE", help="draw it on a page that needs no other file")
    parser.add_argument("--latex", metavar="FILE", help="draw it in a LaTeX fragment; - is standard output")


def run(arguments: Namespace) -> int:
    forms = Forms(arguments, arguments.problem)
    with Limits(arguments.timeout, arguments.memory) as budget:
        subject = Subject(load_problem(arguments.problem, arguments.format))
        diagram, values = _numeric(subject, arguments) or (build_diagram(arguments, problem=subject.problem), None)
        fixed = _restrict(subject, diagram, split_decisions(arguments.restrict))
        trace = _trace(subject, diagram, fixed, budget) if arguments.trace else None
        names = subject.problem.names

        def blocks() -> list[Block]:
            return narrate(trace, names, page=True) if trace else _figure(subject, diagram, values)

        def text() -> str:
            steps = "\n" + as_text(narrate(trace, names, page=False), colour=False) if trace else ""
            return "".join(line + "\n" for line in _description(diagram, values, len(fixed))) + steps

        forms.write(
            text,
            dot=lambda: "".join(
                line + "\n" for line in dot_lines(diagram.manager, diagram.root, diagram.names, values)
            ),
            html=lambda: as_page(f"The decision diagram of {os.path.basename(arguments.problem)}", blocks()),
            latex=lambda: as_latex(blocks()),
        )
    return 0


def _numeric(subject: Subject, arguments: Namespace) -> tuple[Diagram, Mapping[int, Number]] | None:
    """The multi-terminal diagram and the values of its terminals, if the problem is a numeric term."""
    if subject.numeric is None:
        return None
    print_remarks(subject.problem)
    variables = {term.function: variable for variable, term in subject.variables.items() if term.function}
    names = {variable: subject.problem.names.get(each.name, each.name) for each, variable in variables.items()}
    order = given_order("declared" if arguments.order in ("auto", "sift") else arguments.order, names)
    terminals = MultiTerminal(Manager(order, arguments.nodes))
    return Diagram(terminals.manager, terminals.term(subject.numeric, variables), names, False), terminals.values


def _restrict(subject: Subject, diagram: Diagram, texts: list[str]) -> dict[Term, bool]:
    if not texts:
        return {}
    variables = {term: variable for variable, term in subject.variables.items()}
    fixed = restrictions(Notation(subject.terms, subject.problem.names, typeset=False), texts)
    diagram.root = restrict(diagram.manager, diagram.root, {variables[term]: value for term, value in fixed.items()})
    return fixed


def _trace(subject: Subject, diagram: Diagram, fixed: dict[Term, bool], budget: Budget) -> Trace:
    order = [subject.variables[variable] for variable in diagram.manager.order]
    procedure = partial(by_diagram, subject.term(), fixed, order=order)
    return record(Trace(subject.terms, []), procedure, subject.problem.names, [], budget)


def _figure(subject: Subject, diagram: Diagram, values: Mapping[int, Number] | None) -> list[Block]:
    manager, notation = diagram.manager, Notation(subject.terms, subject.problem.names, typeset=True)
    rows = table(manager, diagram.root)
    if len(rows) > MOST_LISTED:
        return [Paragraph([f"The diagram has {len(rows):,} inner nodes, too many to draw here; --dot writes it."])]
    forks = {
        node: Fork(notation.term(subject.variables[variable]), manager.level_of[variable], low, high)
        for node, variable, low, high in rows
    }
    return [diagram_graph(forks, {leaf: values[leaf] if values else leaf for leaf in _leaves(diagram)})]


def _leaves(diagram: Diagram) -> list[int]:
    return [node for node in top_down(diagram.manager, diagram.root) if diagram.manager.parts(node)[0] == LEAF]


def _description(diagram: Diagram, values: Mapping[int, Number] | None, fixed: int) -> Iterator[str]:
    """Models are counted over the variables that are not fixed."""
    manager, root = diagram.manager, diagram.root
    rows, leaves = table(manager, root), _leaves(diagram)
    yield f"nodes: {len(rows) + len(leaves)} ({len(rows)} inner)"
    if values is None:
        labels = {FALSE: "false", TRUE: "true"}
        yield f"models: {count_models(manager, root) >> fixed}"
    else:
        labels = {leaf: format_number(values[leaf]) for leaf in sorted(leaves, key=values.__getitem__)}
        yield f"values: {', '.join(list(labels.values())[:MOST_LISTED])}" + ", ..." * (len(labels) > MOST_LISTED)
    yield f"order: {', '.join(diagram.names[variable] for variable in manager.order)}"
    if len(rows) <= MOST_LISTED:
        labels |= {row[0]: f"#{place}" for place, row in enumerate(rows, 1)}
        yield f"root: {labels[root]}"
        for node, variable, low, high in rows:
            yield f"{labels[node]} = if {diagram.names[variable]} then {labels[high]} else {labels[low]}"
