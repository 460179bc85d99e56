"""`refute explain`: show a checked proof or model, or the run that found it."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from functools import partial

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
from prover.cli.certified import certified_problem
from prover.cli.forms import Forms
from prover.cli.output import FAULT, UNEXPECTED, note, print_remarks
from prover.errors import InputError
from prover.explain.explanation import Detail, Explanation
from prover.explain.pipeline import Request, explain
from prover.explain.traces.recording import Lesson
from prover.formats.display import split_commas
from prover.formats.source import load
from prover.frontend.run import Problem
from prover.problems import problem_of
from prover.solving.resource_limits import Limits
from prover.textbook.procedures import DEPTH

NEGATABLE = ("--decide", "--restrict")  # as in `--decide -6,1`
CHOICES = {  # the options that steer a run; each is the verb of its choices
    "decide": ("LITERALS", "the first decisions: -6,1"),
    "pivot": ("PAIRS", "the first pivots, each as leaving:entering: s1:y,s3:x"),
    "eliminate": ("VARIABLES", "the first variables to eliminate"),
    "branch": ("CASES", "the first branches, each as a variable or as the case to try first: x,y>=2"),
    "cut": ("VARIABLES", "in its turn among the branches, a Gomory cut from this variable's row"),
    "order": ("VARIABLES", "the first variables of a decision diagram"),
}


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", nargs="?", help="explain this one, and do not solve")
    parser.add_argument("--html", metavar="FILE", help="write a page that needs no other file")
    parser.add_argument("--dot", metavar="FILE", help="write the graphs for Graphviz; - is standard output")
    parser.add_argument("--latex", metavar="FILE", help="write a LaTeX fragment; - is standard output")
    parser.add_argument("--hold-answer", action="store_true", help="keep the answer back until the last step")
    parser.add_argument("--query", type=positive_integer, metavar="N", help="default: the first unsat one, or the last")
    parser.add_argument("--all-steps", action="store_true", help="show each step, clause conversion included")
    parser.add_argument("--step", type=positive_integer, metavar="N", help="show only this step of the certificate")
    parser.add_argument("--binary", action="store_true", help="expand the resolutions to two parents each")
    parser.add_argument("--feasibility", action="store_true", help="ignore the objective of an LP or MPS file")
    parser.add_argument("--trace", action="store_true", help="show the run, step by step")
    for verb, (metavar, text) in CHOICES.items():
        read = partial(_choices, verb)
        parser.add_argument(
            f"--{verb}", dest="choices", action="extend", default=[], type=read, metavar=metavar, help=text
        )
    parser.add_argument(
        "--restrict", action="append", default=[], metavar="VALUES", help="fix these in a diagram: x2=0"
    )
    parser.add_argument("--preprocess", action="store_true", help="first round, tighten and drop linear constraints")
    parser.add_argument("--depth", type=positive_integer, metavar="N", help=f"of branch and bound (default {DEPTH})")
    parser.add_argument("--bland", action="store_true", help="trace by simplex, whose default is Bland's rule")
    add_procedure(parser)
    add_limits(parser)


def run(arguments: Namespace) -> int:
    require_one_standard_input(arguments)
    forms, request = Forms(arguments, arguments.problem, arguments.certificate), _request(arguments)
    try:
        with Limits(arguments.timeout, arguments.memory) as request.budget:
            problem = _problem(arguments, request)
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
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    forms.write(partial(explanation.text, colour), html=explanation.html, dot=explanation.dot, latex=explanation.latex)
    return 0


def _choices(verb: str, text: str) -> list[str]:
    return [f"{verb} {each}" for each in split_commas(text)]


def _request(arguments: Namespace) -> Request:
    """An option that only a trace can obey asks for one."""
    answer = "last" if arguments.hold_answer else "first"
    detail = Detail(arguments.all_steps, arguments.step and str(arguments.step), arguments.binary, answer)
    lesson = Lesson(arguments.preprocess, arguments.depth or DEPTH, split_commas(",".join(arguments.restrict)))
    lesson.by_simplex = arguments.bland or bool(arguments.depth)
    steered = any(not choice.startswith("decide ") for choice in arguments.choices)
    trace = bool(arguments.trace or steered or arguments.preprocess or arguments.depth or arguments.restrict)
    return Request(procedure_options(arguments), detail, arguments.query, trace, arguments.choices, lesson=lesson)


def _problem(arguments: Namespace, request: Request) -> Problem:
    """An LP or MPS file has its objective, if that is linear, unless the question is about feasibility."""
    if arguments.certificate is not None:
        return certified_problem(arguments)
    source = load(arguments.problem, arguments.format)
    if source.language in ("lp", "mps") and not (arguments.feasibility or request.trace):
        with suppress(InputError):  # any other fault is met again
            return problem_of(source, optimising=True)
    return problem_of(source)


def _explain(arguments: Namespace, problem: Problem, request: Request) -> Explanation:
    if arguments.certificate is None:
        return explain(problem, request)
    try:
        stored = open_file(arguments.certificate)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path=arguments.certificate) from None
    with stored:
        return explain(problem, request, certificate_lines(stored))
