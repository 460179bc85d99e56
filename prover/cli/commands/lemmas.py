"""`refute lemmas`: print the theory lemmas of a verified certificate as SMT-LIB queries."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from prover.analysis.lemmas import LemmaScripts
from prover.certifying.checking import Rejected, Unreadable, certificate_lines, open_file
from prover.cli.arguments import add_problem, require_one_standard_input
from prover.cli.certified import certified_problem
from prover.cli.output import UNEXPECTED, note, print_remarks
from prover.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate for the problem")


def run(arguments: Namespace) -> int:
    require_one_standard_input(arguments)
    problem = certified_problem(arguments)
    try:
        lemmas = LemmaScripts(problem.text.encode())
        with open_file(arguments.certificate) as stored:
            lemmas.verify(certificate_lines(stored))
    except Unreadable as error:
        raise InputError(error.cause, error.line, error.column, problem.source.path) from None
    except Rejected as error:
        note(f"the certificate is rejected: {error}")
        return UNEXPECTED
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path=arguments.certificate) from None
    print_remarks(problem)
    sys.stdout.writelines(line + "\n" for line in lemmas.script())
    note(f"{len(lemmas.found)} theory lemma{'s' * (len(lemmas.found) != 1)}; each query must be unsat")
    return 0
