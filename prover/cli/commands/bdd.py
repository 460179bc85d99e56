"""`refute bdd`: build the decision diagram of a formula or a numeric term over Booleans, and describe or draw it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from prover.bdd.dot import dot_lines
from prover.bdd.manager import FALSE, TRUE
from prover.bdd.operations import count_models, table
from prover.cli.diagrams import Diagram, add_diagram, build_diagram
from prover.cli.forms import Form, Forms
from prover.errors import InputError
from prover.formats.source import load
from prover.problems import problem_of
from prover.solving.resource_limits import Limits
from prover.terms.numbers import format_number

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
    forms, subject = Forms(arguments, arguments.problem), None
    with Limits(arguments.timeout, arguments.memory) as budget:
        source = load(arguments.problem, arguments.format)
        try:
            diagram = build_diagram(arguments, problem=(problem := problem_of(source)))
        except InputError:
            from prover.cli.diagram_terms import numeric_subject

            if (subject := numeric_subject(source)) is None:
                raise
            diagram = subject.numeric_diagram(arguments.order, arguments.nodes)
        drawings: dict[str, Form] = {}
        fixed, steps = 0, ""
        if arguments.restrict or arguments.trace or arguments.html or arguments.latex:
            from prover.cli.diagram_terms import Subject
            from prover.cli.diagram_views import Views

            views = Views(subject or Subject(problem), diagram, arguments.restrict, arguments.trace, budget)
            drawings, fixed, steps = {"html": views.html, "latex": views.latex}, len(views.fixed), views.steps()
        forms.write(
            lambda: [*(line + "\n" for line in _description(diagram, fixed)), steps],
            dot=lambda: (
                line + "\n" for line in dot_lines(diagram.manager, diagram.root, diagram.names, diagram.values)
            ),
            **drawings,
        )
    return 0


def _description(diagram: Diagram, fixed: int) -> Iterator[str]:
    """Models are counted over the variables that are not fixed."""
    manager, root, values = diagram.manager, diagram.root, diagram.values
    rows, leaves = table(manager, root), diagram.leaves()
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
