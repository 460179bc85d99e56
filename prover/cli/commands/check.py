"""`refute check`: `refute-check`, after translating the problem if it needs that."""

from __future__ import annotations

import json
import os
import tempfile
from contextlib import redirect_stdout
from io import StringIO

from prover.budget import Budget
from prover.certifying.checking import command_line
from prover.cli.arguments import add_problem, job_count, require_one_standard_input
from prover.cli.certified import certified_problem
from prover.cli.commands.solve import EXPECTED
from prover.cli.output import UNEXPECTED, note, print_remarks
from prover.frontend.premises import check_premises
from prover.frontend.run import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate, or an LRAT proof")
    parser.add_argument("--expect", choices=(*EXPECTED, "any"), default="unsat", help="default: unsat")
    parser.add_argument("--strict", action="store_true", help="exit 1 if there is a warning")
    parser.add_argument("--json", action="store_true", help="print the audit record in place of the verdicts")
    parser.add_argument("--jobs", type=job_count, default=1, metavar="N", help="processes to use")


def run(arguments: Namespace) -> int:
    require_one_standard_input(arguments)
    problem = certified_problem(arguments, arguments.expect in ("optimal", "unbounded", "unattained"))
    flags = [f"--expect={arguments.expect}", f"--jobs={arguments.jobs}", *["--json"] * arguments.json]
    flags += [*["--strict"] * arguments.strict, "--"]
    if not problem.translation and os.path.isfile(arguments.problem):
        return command_line([*flags, arguments.problem, arguments.certificate])
    if problem.translation:
        note("checking against the problem's translation to SMT-LIB, which `refute convert` prints")
    with tempfile.TemporaryDirectory(prefix="refute-") as folder:
        copy = os.path.join(folder, "translation.smt2" if problem.translation else "problem")
        with open(copy, "wb") as stream:
            stream.write(problem.checked_bytes)
        if not problem.translation:
            return command_line([*flags, copy, arguments.certificate])
        with redirect_stdout(StringIO()) as printed:
            code = command_line([*flags, copy, arguments.certificate])
    return _report(arguments, problem, printed.getvalue(), code)


def _report(arguments: Namespace, problem: Problem, printed: str, code: int) -> int:
    """Pass on the checker's output and exit code, with the warnings that the translation hides from it."""
    record = json.loads(printed) if arguments.json and printed else None
    if any(query["answer"] == "unsat" for query in record["queries"]) if record else "verified unsat" in printed:
        check_premises(problem, Budget())
    print_remarks(problem)
    if arguments.strict and problem.warnings and code == 0:
        code = UNEXPECTED
    if record:
        record |= {"verified": code == 0, "exit_code": code, "warnings": record["warnings"] + problem.warnings}
        printed = json.dumps(record) + "\n"
    print(printed, end="")
    return code
