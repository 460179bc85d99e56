"""`refute solve`."""

from __future__ import annotations

import os
import sys
from io import StringIO

from prover.budget import GaveUp
from prover.cli.arguments import add_limits, add_problem, add_procedure, job_count, procedure_options
from prover.cli.output import BAD_INPUT, FAULT, SATISFIABLE, UNEXPECTED, UNSATISFIABLE, note
from prover.errors import InputError
from prover.formats.language import detect_language
from prover.formats.source import load
from prover.frontend.run import Problem, Run
from prover.output_files import TRANSLATION_SUFFIX, require_writable, write_whole
from prover.parallel.pool import WorkerPool
from prover.solving.resource_limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace
    from typing import TextIO

    from prover.certifying.store import CertificateStore
    from prover.solving.outcome import Outcome


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--certificate", metavar="FILE", help="keep the certificate; compressed if FILE is .gz or .xz")
    parser.add_argument("--lrat", metavar="FILE", help="for DIMACS: write a refutation as LRAT too")
    parser.add_argument("--drat", metavar="FILE", help="for DIMACS: write a refutation as DRAT too")
    parser.add_argument("--no-check", action="store_true", help="leave the replay to a later refute-check")
    parser.add_argument("--expect", choices=("sat", "unsat"), help="exit 0 only if every query has this checked answer")
    parser.add_argument("--strict", action="store_true", help="exit 1 if there is a warning")
    add_limits(parser)
    add_procedure(parser)
    parser.add_argument("--jobs", type=job_count, metavar="N", help="processes to use; 2 or more split a hard query")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="split a hard query over this Dask cluster")
    parser.add_argument("--stats", action="store_true", help="print counters and times on standard error")
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the text")


def run(arguments: Namespace) -> int:
    responses = StringIO() if arguments.json else sys.stdout
    try:
        _require_usable(arguments)
        return _converse(arguments, responses) if _is_conversation(arguments) else _solve_file(arguments, responses)
    except InputError as error:
        if arguments.json:
            from prover.cli.report import print_error

            print_error(error)
        raise


def _require_usable(arguments: Namespace) -> None:
    if arguments.expect and arguments.no_check:
        raise InputError("--expect asks for a checked answer, so it cannot go with --no-check")
    outputs = [path for path in (arguments.certificate, arguments.lrat, arguments.drat) if path is not None]
    for place, path in enumerate(outputs):
        require_writable(path, arguments.problem, *outputs[:place])


def _is_conversation(arguments: Namespace) -> bool:
    """Whether a script comes on standard input, where each command must be answered before the next is sent."""
    if arguments.lrat or arguments.drat:
        return False
    if arguments.problem != "-" or arguments.format not in (None, "smtlib") or not hasattr(sys.stdin, "buffer"):
        return False
    opening: bytes = sys.stdin.buffer.peek() if hasattr(sys.stdin.buffer, "peek") else b""
    if not opening or b"\0" in opening or not (opening.isspace() or opening.lstrip().startswith((b"(", b";"))):
        return False
    return bool(arguments.format) or opening.isspace() or detect_language(opening.decode("latin-1"), "") == "smtlib"


def _converse(arguments: Namespace, responses: TextIO) -> int:
    from prover.certifying.store import CertificateStore
    from prover.frontend.script import Script
    from prover.solving.session import Session

    options = procedure_options(arguments)
    options.timeout, options.memory = arguments.timeout, arguments.memory
    evidence = CertificateStore(check=not arguments.no_check)
    script = Script(Session(options, evidence), responses, interactive=True, brief=not arguments.json)
    with WorkerPool(options, arguments.jobs, arguments.scheduler):
        script.run_stream(sys.stdin.buffer)
    code = _conclude(arguments, script.outcomes, evidence, None, responses)
    return BAD_INPUT if script.failed and code != FAULT else code


def _solve_file(arguments: Namespace, responses: TextIO) -> int:
    job = None
    try:
        with Limits(arguments.timeout, arguments.memory) as limits:
            problem = Problem(load(arguments.problem, arguments.format))
            if problem.translation and arguments.certificate:
                require_writable(arguments.certificate + TRANSLATION_SUFFIX, arguments.problem)
            options = procedure_options(arguments)
            options.clausal = bool(arguments.lrat or arguments.drat)
            if options.clausal and problem.source.language != "dimacs":
                raise InputError("--lrat and --drat need a DIMACS file", path=problem.source.path)
            job = Run(problem, options, not arguments.no_check, background=arguments.jobs != 1, budget=limits)
            with WorkerPool(options, arguments.jobs, arguments.scheduler):
                job.solve(responses if problem.source.language == "smtlib" else None, brief=not arguments.json)
            job.check_premises()
        return _conclude(arguments, job.outcomes, job.certificate, job, responses)
    except GaveUp as limit:  # before there was a session to answer for itself
        from prover.solving.outcome import Outcome

        language = arguments.format or detect_language("", arguments.problem)
        responses.write("s UNKNOWN\n" if language == "dimacs" else "unknown\n")
        return _conclude(arguments, [Outcome("unknown", str(limit))], None, None, responses)
    finally:
        if job:
            job.certificate.close()


def _conclude(
    arguments: Namespace, outcomes: list[Outcome], evidence: CertificateStore | None, job: Run | None, responses: TextIO
) -> int:
    """Save the certificate, print what has not been printed yet, and give the exit code."""
    from prover.cli import report

    rejected = any(outcome.rejected for outcome in outcomes)
    if evidence and rejected:
        _keep_for_report(evidence)
    elif evidence and arguments.certificate and any(outcome.answer != "unknown" for outcome in outcomes):
        if job and job.problem.translation:
            write_whole(arguments.certificate + TRANSLATION_SUFFIX, [job.problem.checked_bytes])
        write_whole(arguments.certificate, evidence.chunks())
    if job and (arguments.lrat or arguments.drat):
        _export(arguments, job)
    report.print_notes(outcomes, job)
    statistics = report.totals(outcomes, evidence)
    if isinstance(responses, StringIO) and arguments.json:
        report.print_json(outcomes, job, statistics, responses.getvalue())
    else:
        report.print_answers(outcomes, job)
        if arguments.stats:
            report.print_statistics(statistics)
    if rejected:
        return FAULT
    if arguments.strict and job and job.problem.warnings:
        return UNEXPECTED
    if arguments.expect:
        return 0 if outcomes and all(outcome.answer == arguments.expect for outcome in outcomes) else UNEXPECTED
    if job and job.problem.source.language == "dimacs":
        return {"sat": SATISFIABLE, "unsat": UNSATISFIABLE}.get(outcomes[0].answer, 0)
    return 0


def _export(arguments: Namespace, job: Run) -> None:
    from prover.proof.export import drat, lrat

    for path, convert in ((arguments.lrat, lrat), (arguments.drat, drat)):
        if path and job.cnf and job.outcomes[0].answer == "unsat":
            write_whole(path, convert(job.certificate.lines(), job.cnf.clauses(), job.cnf.variables))
        elif path:
            note(f"there is no refutation, so {path} is not written")


def _keep_for_report(evidence: CertificateStore) -> None:
    import tempfile

    folder = tempfile.mkdtemp(prefix="refute-rejected-")
    write_whole(os.path.join(folder, "problem"), [evidence.problem()])
    write_whole(os.path.join(folder, "certificate"), evidence.chunks())
    note(f"this is a fault in Refute; the problem and the rejected certificate are kept in {folder}")
