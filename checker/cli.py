"""The command `refute-check`. It exits with 0 only if every query is verified with the expected answer."""

import gc
import os
import sys
from argparse import ArgumentParser, Namespace
from io import BufferedIOBase

from checker.audit import Audit, check_in_parallel
from checker.errors import Rejected, Unreadable
from checker.files import open_file, problem_bytes
from proofs_format import RELEASE

VERIFIED, REJECTED, UNUSABLE, UNEXPECTED, INTERRUPTED = 0, 1, 2, 3, 130
ANSWERS = ("unsat", "sat", "optimal", "unbounded", "unattained", "any")


def main(arguments: list[str] | None = None) -> int:
    options = _options(arguments)
    gc.disable()  # the checker makes no cyclic garbage, and looking for some costs much time
    try:
        return _run(options)
    except Unreadable as error:
        return _complain(f"{options.problem}:{error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit would fail again
        return UNUSABLE
    except OSError as error:
        return _complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        return _complain("out of memory")
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        gc.enable()


def _options(arguments: list[str] | None) -> Namespace:
    parser = ArgumentParser("refute-check", description="Check a certificate or an LRAT proof against its problem.")
    parser.epilog = "Exit code: 0 verified, 1 rejected, 2 unusable file or usage, 3 valid but not the expected answer."
    parser.add_argument("problem", help="the problem file, or - for standard input")
    parser.add_argument("certificate", help="the certificate or LRAT file, or - for standard input")
    parser.add_argument("--expect", choices=ANSWERS, default="unsat", help="default: unsat")
    parser.add_argument("--strict", action="store_true", help="exit with 1 if there is a warning")
    parser.add_argument("--json", action="store_true", help="print the audit record in place of the verdicts")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="share the steps among N processes")
    parser.add_argument("--version", action="version", version=f"refute-check {RELEASE}")
    options = parser.parse_args(arguments)
    if not 1 <= options.jobs <= 256:
        parser.error("--jobs takes a number from 1 to 256")
    if options.problem == options.certificate == "-":
        parser.error("only one of the files can be standard input")
    return options


def _run(options: Namespace) -> int:
    # For the audit record the files are read again, and must not have changed.
    with open_file(options.problem, options.json) as problem, open_file(options.certificate, options.json) as proof:
        audit = check_in_parallel(problem_bytes(problem), proof, options.jobs)
        code = _exit_code(audit, options)
        if options.json:
            _print_record(audit, code, options, problem, proof)
        else:
            _print_summary(audit)
    for warning in audit.warnings:
        _complain(f"warning: {options.problem}: {warning}")
    if isinstance(audit.failure, Unreadable):
        raise audit.failure
    if code == UNEXPECTED:
        _complain(f"the certificate is valid, but {options.expect} was expected (see --expect)")
    return code


def _exit_code(audit: Audit, options: Namespace) -> int:
    answers = {verdict.answer.split()[0] for verdict in audit.verdicts}  # values may follow
    if isinstance(audit.failure, Unreadable):
        return UNUSABLE
    if audit.failure or "unknown" in answers or (options.strict and audit.warnings):
        return REJECTED
    return VERIFIED if options.expect == "any" or answers == {options.expect} else UNEXPECTED


def _print_summary(audit: Audit) -> None:
    for query, verdict in enumerate(audit.verdicts, 1):
        unproved = f"rejected: query {query} has no evidence"
        print(unproved if verdict.answer == "unknown" else _printable(f"verified {verdict.answer}"), flush=True)
    if isinstance(audit.failure, Rejected):
        print(_printable(f"rejected: {audit.failure}"), flush=True)


def _print_record(audit: Audit, code: int, options: Namespace, problem: BufferedIOBase, proof: BufferedIOBase) -> None:
    import json

    record = {
        "verified": code == VERIFIED,
        "exit_code": code,
        "expected": options.expect,
        "problem": {"path": options.problem, "sha256": _sha256(problem)},
        "certificate": {"path": options.certificate, "sha256": _sha256(proof)},
        "versions": {"checker": RELEASE, "format": audit.format, "python": sys.version.split()[0]},
        "extensions": audit.extensions,
        "queries": audit.verdicts,
        "steps": audit.steps,
        "warnings": audit.warnings,
        "failure": audit.failure and vars(audit.failure),
    }
    # One query at a time is spelt out, since each lists the assertions that those before it used.
    json.dump(record, sys.stdout, default=lambda each: {"answer": each.answer, "used": each.used, "names": each.names})
    print(flush=True)


def _sha256(stored: BufferedIOBase) -> str:
    """Of the file as stored, so that `sha256sum` gives the same."""
    import hashlib

    stored.seek(0)
    return hashlib.file_digest(stored, "sha256").hexdigest()


def _printable(text: str) -> str:
    """Text from a file must not reach the terminal as control codes."""
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def _complain(message: str) -> int:
    print(f"refute-check: {_printable(message)}", file=sys.stderr)
    return UNUSABLE
