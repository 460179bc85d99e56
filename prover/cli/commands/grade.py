"""`refute grade`."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from prover.cli.arguments import add_problem, positive_number
from prover.cli.output import UNEXPECTED, print_remarks
from prover.cli.report import print_error
from prover.errors import InputError
from prover.formats.source import load
from prover.grading.grader import KINDS, SECONDS, grade_answer, read_kinds
from prover.grading.verdict import Grade
from prover.output_files import TRANSLATION_SUFFIX, require_writable, write_whole
from prover.problems import problem_of


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "answer", metavar="ANSWER", help="a file with a model, a proof or a core, or - for standard input"
    )
    parser.add_argument("--accept", metavar="KINDS", help=f"the kinds of answer that count: {', '.join(KINDS)}")
    parser.add_argument("--minimal", dest="accept", action="store_const", const="minimal-core", help="ask for that")
    parser.add_argument("--hint", action="store_true", help="add a hint if the answer is not correct")
    parser.add_argument("--json", action="store_true", help="print one JSON object, for an autograder")
    parser.add_argument("--certificate", metavar="FILE", help="keep the certificate of a correct answer")
    parser.add_argument(
        "--timeout", type=positive_number, default=SECONDS, metavar="SECONDS", help="for each call of the solver"
    )


def run(arguments: Namespace) -> int:
    try:
        grade = _grade(arguments)
    except InputError as error:
        if arguments.json:
            print_error(error)
        raise
    text = "".join(each if each.isprintable() or each == "\n" else " " for each in str(grade))
    print(json.dumps(grade.record()) if arguments.json else text)
    return 0 if grade.correct else UNEXPECTED


def _grade(arguments: Namespace) -> Grade:
    if arguments.problem == arguments.answer == "-":
        raise InputError("only one of the problem and the answer can be standard input")
    accept = () if arguments.accept is None else read_kinds(arguments.accept)
    problem, path = problem_of(load(arguments.problem, arguments.format)), arguments.certificate
    if path is not None:
        for each in [path, path + TRANSLATION_SUFFIX] if problem.translation else [path]:
            require_writable(each, arguments.problem, arguments.answer)
    grade = grade_answer(problem, load(arguments.answer, "text").text, accept, arguments.hint, arguments.timeout)
    print_remarks(problem)
    if path is not None and grade.certificate:
        write_whole(path, [grade.certificate.encode()])
        if problem.translation:
            write_whole(path + TRANSLATION_SUFFIX, [problem.checked_bytes])
    return grade
