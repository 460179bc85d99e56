"""`refute models`: one model a line, with the variables as they were declared. The list carries no certificate."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from prover.bdd.operations import models
from prover.cli.arguments import positive_integer
from prover.cli.diagrams import add_diagram, build_diagram
from prover.cli.output import note
from prover.solving.resource_limits import Limits


def configure(parser: ArgumentParser) -> None:
    add_diagram(parser, "auto")
    parser.add_argument("--limit", type=positive_integer, metavar="N", help="print at most so many")


def run(arguments: Namespace) -> int:
    with Limits(arguments.timeout, arguments.memory):
        diagram = build_diagram(arguments, projected=True)
        columns = [
            (diagram.manager.level_of[variable], (f"-{name}", name) if diagram.is_dimacs else _settings(name))
            for variable, name in diagram.names.items()
        ]
        printed = 0
        for values in models(diagram.manager, diagram.root):
            if printed == arguments.limit:
                note(f"there are more than {printed} models; `refute count` tells how many")
                break
            words = [spellings[values[level]] for level, spellings in columns]
            print(" ".join(["v", *words, "0"]) if diagram.is_dimacs else ", ".join(words))
            printed += 1
        if not printed:
            note("there is no model")
    return 0


def _settings(name: str) -> tuple[str, str]:
    return f"{name} = false", f"{name} = true"
