"""`refute bdd`: build the decision diagram of a propositional problem, and describe or draw it."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from prover.bdd.dot import dot_lines
from prover.bdd.manager import FALSE, TRUE
from prover.bdd.operations import count_models, table
from prover.cli.diagrams import Diagram, add_diagram, build_diagram
from prover.output_files import require_writable, write_whole
from prover.solving.resource_limits import Limits

MOST_LISTED = 100  # nodes


def configure(parser: ArgumentParser) -> None:
    add_diagram(parser, "declared")
    parser.add_argument("--dot", metavar="FILE", help="write the diagram for Graphviz; - is standard output")


def run(arguments: Namespace) -> int:
    if arguments.dot not in (None, "-"):
        require_writable(arguments.dot, arguments.problem)
    with Limits(arguments.timeout, arguments.memory):
        diagram = build_diagram(arguments)
        drawing = (line + "\n" for line in dot_lines(diagram.manager, diagram.root, diagram.names))
        if arguments.dot == "-":
            sys.stdout.writelines(drawing)
            return 0
        if arguments.dot is not None:
            write_whole(arguments.dot, map(str.encode, drawing))
        print(*_description(diagram), sep="\n")
    return 0


def _description(diagram: Diagram) -> Iterator[str]:
    manager, root = diagram.manager, diagram.root
    rows = table(manager, root)
    yield f"nodes: {len(rows) + (2 if rows else 1)} ({len(rows)} inner)"
    yield f"models: {count_models(manager, root)}"
    yield f"order: {', '.join(diagram.names[variable] for variable in manager.order)}"
    if len(rows) <= MOST_LISTED:
        labels = {FALSE: "false", TRUE: "true"} | {row[0]: f"#{place}" for place, row in enumerate(rows, 1)}
        yield f"root: {labels[root]}"
        for node, variable, low, high in rows:
            yield f"{labels[node]} = if {diagram.names[variable]} then {labels[high]} else {labels[low]}"
