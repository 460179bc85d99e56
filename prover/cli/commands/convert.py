"""`refute convert`."""

from __future__ import annotations

import sys

from prover.budget import Budget
from prover.cli.arguments import add_problem
from prover.cli.output import print_remarks
from prover.errors import InputError
from prover.formats.conversion import commands_of, dimacs_to_smtlib, smtlib_to_dimacs
from prover.formats.dimacs import format_dimacs
from prover.formats.smtlib.reader import ScriptReader
from prover.formats.source import load
from prover.frontend.run import Problem
from prover.terms.table import Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--to", choices=("smtlib", "dimacs"), default="smtlib", help="default: smtlib")


def run(arguments: Namespace) -> int:
    problem = Problem(load(arguments.problem, arguments.format))
    try:
        sys.stdout.write(_convert(problem, arguments.to))
    except InputError as error:
        raise problem.locate(error) from None
    print_remarks(problem)
    return 0


def _convert(problem: Problem, language: str) -> str:
    if problem.source.language == "dimacs":
        cnf = problem.read_clauses()
        return dimacs_to_smtlib(cnf) if language == "smtlib" else format_dimacs(cnf.variables, cnf.clauses())
    if language == "dimacs":
        return smtlib_to_dimacs(problem.text, problem.translation.variables if problem.translation else None)
    for _ in commands_of(ScriptReader(Terms(), Budget()), problem.text):
        pass  # only to refuse a script that is broken
    return problem.text
