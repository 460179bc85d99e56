"""`refute solve`: answer the queries of a file, or those of a conversation on standard input."""

from __future__ import annotations

import os
import sys
from functools import partial
from io import StringIO

from prover.budget import GaveUp
from prover.cli.arguments import add_limits, add_problem, add_procedure, job_count, procedure_options
from prover.cli.output import BAD_INPUT, FAULT, UNEXPECTED, note
from prover.errors import InputError
from prover.formats.language import detect_language
from prover.formats.source import Source, load
from prover.frontend.run import Run
from prover.output_files import TRANSLATION_SUFFIX, require_writable, write_whole
from prover.problems import kind_of, problem_of
from prover.solving.resource_limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace
    from collections.abc import Callable
    from typing import TextIO

    from prover.certifying.store import CertificateStore
    from prover.cli.journal import Journal
    from prover.frontend.run import Problem
    from prover.solving.options import Options

EXPECTED = ("sat", "unsat", "optimal", "unbounded", "unattained")
LARGE_PROBLEM = 1 << 22  # bytes


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--certificate", metavar="FILE", help="keep the certificate; compressed if FILE is .gz or .xz")
    parser.add_argument("--lrat", metavar="FILE", help="for DIMACS: write a refutation as LRAT too")
    parser.add_argument("--drat", metavar="FILE", help="for DIMACS: write a refutation as DRAT too")
    parser.add_argument("--no-check", action="store_true", help="leave the replay to a later refute-check")
    parser.add_argument("--expect", choices=EXPECTED, help="exit 0 only if every query has this checked answer")
    parser.add_argument("--strict", action="store_true", help="exit 1 if there is a warning")
    add_limits(parser)
    add_procedure(parser)
    parser.add_argument("--jobs", type=job_count, metavar="N", help="processes to use; 2 or more split a hard query")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="split a hard query over this Dask cluster")
    parser.add_argument("--stats", action="store_true", help="print counters and times on standard error")
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the text")


def run(arguments: Namespace, optimising: bool = False) -> int:
    arguments.optimising = optimising
    responses = StringIO() if arguments.json or optimising else sys.stdout
    try:
        _require_usable(arguments)
        return answer(arguments, procedure_options(arguments), responses, {})
    except InputError as error:
        if arguments.json:
            from prover.cli.report import print_error

            print_error(error)
        raise


def answer(arguments: Namespace, options: Options, responses: TextIO, client: dict[str, str]) -> int:
    """Answer the problem, and return the exit code. `client` is as for `ScriptSettings.serve`."""
    return (_converse if _is_conversation(arguments) else _solve_file)(arguments, options, responses, client)


def _require_usable(arguments: Namespace) -> None:
    if arguments.expect and arguments.no_check:
        raise InputError("--expect asks for a checked answer, so it cannot go with --no-check")
    outputs = [path for path in (arguments.certificate, arguments.lrat, arguments.drat) if path is not None]
    for place, path in enumerate(outputs):
        require_writable(path, arguments.problem, *outputs[:place])


def _is_conversation(arguments: Namespace) -> bool:
    """Whether a script comes on standard input, where each command must be answered before the next is sent."""
    if arguments.lrat or arguments.drat or arguments.optimising:
        return False
    if arguments.problem != "-" or arguments.format not in (None, "smtlib") or not hasattr(sys.stdin, "buffer"):
        return False
    opening: bytes = sys.stdin.buffer.peek() if hasattr(sys.stdin.buffer, "peek") else b""
    if not opening or b"\0" in opening or not (opening.isspace() or opening.lstrip().startswith((b"(", b";"))):
        return False
    return bool(arguments.format) or opening.isspace() or detect_language(opening.decode("latin-1"), "") == "smtlib"


def _converse(arguments: Namespace, options: Options, responses: TextIO, client: dict[str, str]) -> int:
    options = options.replace(timeout=arguments.timeout or options.timeout, memory=arguments.memory or options.memory)
    job = _run_without_file(options, not arguments.no_check)
    job.brief, job.describing, job.client = True, arguments.json, client
    journal = _open_journal(job, responses)
    script = job.start_script(journal or responses, interactive=True)
    job.problem.warnings = script.reader.signature.warnings
    read = getattr(sys.stdin.buffer, "read1", sys.stdin.buffer.read)
    _solve(arguments, job, journal, partial(script.run_stream, partial(journal.copy, read) if journal else read))
    code = _conclude(arguments, job, responses)
    return BAD_INPUT if script.failed and code != FAULT else code


def _open_journal(job: Run, responses: TextIO) -> Journal | None:
    if not (folder := os.environ.get("REFUTE_CERTIFICATES")):
        return None
    from prover.cli.journal import Journal

    return Journal(folder, job, responses)


def _solve(arguments: Namespace, job: Run, journal: Journal | None, solve: Callable[[], object]) -> None:
    """Call `solve`, with workers if the user has asked for them. However it ends, the journal is finished."""
    try:
        if arguments.scheduler is None and (arguments.jobs or 1) == 1:
            solve()
        else:
            from prover.parallel.pool import with_workers

            with_workers(job.session, arguments.jobs, arguments.scheduler, solve)
    finally:
        if journal:
            journal.finish()


def _run_without_file(options: Options, check: bool) -> Run:
    return Run(problem_of(Source("", b"", "", "smtlib")), options, check)


def _solve_file(arguments: Namespace, options: Options, responses: TextIO, client: dict[str, str]) -> int:
    job, options = None, options.replace(clausal=bool(arguments.lrat or arguments.drat))
    try:
        with Limits(arguments.timeout, arguments.memory) as limits:
            problem = problem_of(load(arguments.problem, arguments.format), arguments.optimising)
            if arguments.optimising and not problem.has_objective():
                raise _no_objective(problem)
            if problem.translation and arguments.certificate:
                require_writable(arguments.certificate + TRANSLATION_SUFFIX, arguments.problem)
            if options.clausal and not problem.is_clausal:
                raise InputError("--lrat and --drat need a DIMACS file", path=problem.source.path)
            if len(problem.checked_bytes) >= LARGE_PROBLEM:
                _tune_allocator()
            job = Run(problem, options, not arguments.no_check, background=arguments.jobs != 1, budget=limits)
            if sys.stderr.isatty() and problem.has_objective():
                from prover.cli.optima import ProgressLine

                job.session.progress = ProgressLine()
            job.client, journal = client, _open_journal(job, responses)
            job.describing, brief = arguments.json or arguments.optimising, not arguments.optimising
            _solve(arguments, job, journal, partial(job.solve, journal or responses, brief))
            if not job.outcomes:
                note("the problem has no query: it needs a (check-sat)")
            elif arguments.optimising and all(outcome.status == "sat" for outcome in job.outcomes):
                raise _no_objective(problem)
            if problem.claim:
                from prover.frontend.premises import check_proved_claim

                check_proved_claim(job)
        return _conclude(arguments, job, responses)
    except GaveUp as limit:  # before there was a session to answer for itself
        from prover.solving.outcome import Outcome

        line, _ = kind_of(arguments.format or detect_language("", arguments.problem)).status("unknown")
        responses.write(line + "\n")
        unread = _run_without_file(options, check=False)
        unread.outcomes.append(Outcome("unknown", str(limit)))
        return _conclude(arguments, unread, responses)
    finally:
        if job:
            job.certificate.close()


def _tune_allocator() -> None:
    try:
        from prover.native.allocator import return_large_blocks
    except ImportError:  # a Python without ctypes
        return
    return_large_blocks()


def _no_objective(problem: Problem) -> InputError:
    hint = "for MaxSAT, give --format wcnf" if problem.is_clausal else "`refute solve` decides it"
    return InputError(f"the problem has no objective: {hint}", path=problem.source.path)


def _conclude(arguments: Namespace, job: Run, responses: TextIO) -> int:
    """Save the certificate, print what has not been printed yet, and return the exit code."""
    from prover.cli import report

    problem, answers = job.problem, [outcome.status for outcome in job.outcomes]
    rejected = any(outcome.rejected for outcome in job.outcomes)
    if rejected:
        _keep_for_report(job.certificate)
    elif arguments.certificate and any(answer != "unknown" for answer in answers):
        if problem.translation:
            write_whole(arguments.certificate + TRANSLATION_SUFFIX, [problem.checked_bytes])
        write_whole(arguments.certificate, job.certificate.chunks())
    if arguments.lrat or arguments.drat:
        _export(arguments, job)
    report.print_notes(job)
    if isinstance(responses, StringIO) and arguments.json:
        report.print_json(job, responses.getvalue())
    else:
        sys.stdout.write("".join(line + "\n" for line in report.answer_lines(job, arguments.optimising)))
        if arguments.stats:
            report.print_statistics(report.totals(job))
    if rejected:
        return FAULT
    if arguments.strict and problem.warnings:
        return UNEXPECTED
    if arguments.expect:
        met = [arguments.expect in (outcome.answer, outcome.status) for outcome in job.outcomes]
        return 0 if met and all(met) else UNEXPECTED
    return problem.status(answers[-1])[1] if answers and not arguments.optimising else 0


def _export(arguments: Namespace, job: Run) -> None:
    from prover.proof.export import drat, lrat

    for path, convert in ((arguments.lrat, lrat), (arguments.drat, drat)):
        if path and job.outcomes[0].answer == "unsat":
            cnf = job.problem.read_clauses()
            write_whole(path, convert(job.certificate.lines(), cnf.clauses(), cnf.variables))
        elif path:
            note(f"there is no refutation, so {path} is not written")


def _keep_for_report(certificate: CertificateStore) -> None:
    import tempfile

    folder = tempfile.mkdtemp(prefix="refute-rejected-")
    write_whole(os.path.join(folder, "problem"), [certificate.problem()])
    write_whole(os.path.join(folder, "certificate"), certificate.chunks())
    note(f"this is a fault in Refute; the problem and the rejected certificate are kept in {folder}")
