"""`refute count`. The number carries no certificate."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from prover.bdd.operations import count_models
from prover.cli.diagrams import add_diagram, build_diagram
from prover.solving.resource_limits import Limits


def configure(parser: ArgumentParser) -> None:
    add_diagram(parser, "auto")


def run(arguments: Namespace) -> int:
    with Limits(arguments.timeout, arguments.memory):
        diagram = build_diagram(arguments, projected=True)
        print(count_models(diagram.manager, diagram.root))
    return 0
