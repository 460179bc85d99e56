"""`refute explain`: show a checked proof or model, or the run that found it."""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentParser, Namespace

from prover.budget import GaveUp
from prover.certifying.checking import Rejected, Unreadable, certificate_lines, open_file
from prover.cli.arguments import (
    add_limits,
    add_problem,
    add_procedure,
    positive_integer,
    procedure_options,
    require_one_standard_input,
)
from prover.cli.output import FAULT, UNEXPECTED, note, print_remarks
from prover.errors import InputError
from prover.explain.explanation import Detail, Explanation
from prover.explain.pipeline import Request, explain
from prover.explain.traces.decisions import split_decisions
from prover.formats.source import load
from prover.frontend.run import Problem
from prover.output_files import require_writable, write_whole
from prover.problems import problem_of
from prover.solving.resource_limits import Limits


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", nargs="?", help="explain this one, and do not solve")
    parser.add_argument("--html", metavar="FILE", help="write a page that needs no other file")
    parser.add_argument("--dot", metavar="FILE", help="write the graphs for Graphviz; - is standard output")
    parser.add_argument("--query", type=positive_integer, metavar="N", help="default: the first unsat one, or the last")
    parser.add_argument("--all-steps", action="store_true", help="show each step, clause conversion included")
    parser.add_argument("--step", type=positive_integer, metavar="N", help="show only this step of the certificate")
    parser.add_argument("--binary", action="store_true", help="expand the resolutions to two parents each")
    parser.add_argument("--trace", action="store_true", help="show the run, step by step")
    parser.add_argument("--decide", action="append", default=[], metavar="LITERALS", help="the first decisions: -6,1")
    parser.add_argument("--bland", action="store_true", help="pivot by Bland's rule")
    add_procedure(parser)
    add_limits(parser)
    parser._negative_number_matcher = re.compile(r"-[^-]")  # so that `-6,1` and `-p` are values, not options


def run(arguments: Namespace) -> int:
    require_one_standard_input(arguments)
    inputs = [path for path in (arguments.problem, arguments.certificate) if path is not None]
    dot_file = None if arguments.dot == "-" else arguments.dot
    for path in (arguments.html, dot_file):
        if path is not None:
            require_writable(path, *inputs)
            inputs.append(path)
    options = procedure_options(arguments)
    options.bland = arguments.bland
    detail = Detail(arguments.all_steps, arguments.step and str(arguments.step), arguments.binary)
    request = Request(options, detail, arguments.query, arguments.trace, split_decisions(arguments.decide))
    try:
        with Limits(arguments.timeout, arguments.memory) as request.budget:
            problem = problem_of(load(arguments.problem, arguments.format))
            explanation = _explain(arguments, problem, request)
    except GaveUp as limit:
        note(f"unknown: {limit}")
        print("unknown")
        return 0
    except Unreadable as error:
        raise InputError(error.cause, error.line, error.column, arguments.problem) from None
    except Rejected as error:
        if arguments.certificate is None:
            note(f"this is a fault in Refute: the checker rejected its evidence ({error})")
            return FAULT
        note(f"the checker rejected {arguments.certificate}, so there is nothing to explain: {error}")
        return UNEXPECTED
    print_remarks(problem)
    for path, form in ((arguments.html, explanation.html), (dot_file, explanation.dot)):
        if path is not None:
            write_whole(path, [form().encode()])
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    sys.stdout.write(explanation.dot() if arguments.dot == "-" else explanation.text(colour))
    return 0


def _explain(arguments: Namespace, problem: Problem, request: Request) -> Explanation:
    if arguments.certificate is None:
        return explain(problem, request)
    try:
        stored = open_file(arguments.certificate)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path=arguments.certificate) from None
    with stored:
        return explain(problem, request, certificate_lines(stored))
