"""`refute count`. The number carries no certificate."""

from __future__ import annotations

from prover.bdd.operations import count_models
from prover.cli.diagrams import add_diagram, build_diagram
from prover.solving.resource_limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    add_diagram(parser, "auto")


def run(arguments: Namespace) -> int:
    with Limits(arguments.timeout, arguments.memory):
        diagram = build_diagram(arguments, projected=True)
        print(count_models(diagram.manager, diagram.root))
    return 0
