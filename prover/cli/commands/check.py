"""`refute check`: `refute-check`, after translating the problem if it needs that."""

from __future__ import annotations

import os
import tempfile

from prover.certifying.checking import command_line
from prover.cli.arguments import add_problem, job_count, require_one_standard_input
from prover.cli.output import note
from prover.formats.source import load
from prover.frontend.run import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate, or an LRAT proof")
    parser.add_argument("--expect", choices=("unsat", "sat", "any"), default="unsat", help="default: unsat")
    parser.add_argument("--json", action="store_true", help="print the audit record in place of the verdicts")
    parser.add_argument("--jobs", type=job_count, default=1, metavar="N", help="processes to use")


def run(arguments: Namespace) -> int:
    require_one_standard_input(arguments)
    problem = Problem(load(arguments.problem, arguments.format))
    flags = [f"--expect={arguments.expect}", f"--jobs={arguments.jobs}", *["--json"] * arguments.json, "--"]
    if not problem.translation and os.path.isfile(arguments.problem):
        return command_line([*flags, arguments.problem, arguments.certificate])
    if problem.translation:
        note("checking against the problem's translation to SMT-LIB, which `refute convert` prints")
    with tempfile.TemporaryDirectory(prefix="refute-") as folder:
        copy = os.path.join(folder, "translation.smt2" if problem.translation else "problem")
        with open(copy, "wb") as stream:
            stream.write(problem.checked_bytes)
        return command_line([*flags, copy, arguments.certificate])
