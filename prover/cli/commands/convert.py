"""`refute convert`: print a problem as SMT-LIB or DIMACS."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from prover.cli.arguments import add_problem
from prover.cli.output import print_remarks
from prover.errors import InputError
from prover.formats.source import load
from prover.problems import problem_of


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--to", choices=("smtlib", "dimacs"), default="smtlib", help="default: smtlib")
    parser.add_argument("--objective", action="store_true", help="keep the objective of an LP or MPS file")


def run(arguments: Namespace) -> int:
    problem = problem_of(load(arguments.problem, arguments.format), arguments.objective)
    try:
        sys.stdout.write(problem.convert(arguments.to))
    except InputError as error:
        raise problem.locate(error) from None
    print_remarks(problem)
    return 0
