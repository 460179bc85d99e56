"""Refute's checked answers and z3's, for the same text."""

import io
import subprocess
import sys
from pathlib import Path

import z3

from checker.audit import check
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"


def solve(text, **options):
    """The outcomes and the certificate, for a problem in any language. The saved certificate is replayed as a whole."""
    with Run(problem_of(from_bytes(text.encode())), Options(**options)) as run:
        outcomes = run.solve()
        certificate = run.certificate.text()
    assert not [outcome.reason for outcome in outcomes if outcome.rejected]
    audit = check(run.problem.checked_bytes, io.BytesIO(certificate.encode()))
    assert audit.failure is None
    assert [verdict.answer for verdict in audit.verdicts] == [outcome.answer for outcome in outcomes]
    return outcomes, certificate


def solve_script(text, **options):
    """The checked answers, one for each query."""
    return [outcome.answer for outcome in solve(text, **options)[0]]


_CONTEXT = z3.Context()


def z3_answers(text, effort=0):
    """Past a non-zero effort z3 answers `unknown`. That limit is global, so it is lifted again."""
    try:
        output = z3.Z3_eval_smtlib2_string(_CONTEXT.ref(), f"(reset)(set-option :rlimit {effort})\n{text}")
    finally:
        z3.Z3_eval_smtlib2_string(_CONTEXT.ref(), "(set-option :rlimit 0)")
    return [line for line in output.split() if line in ("sat", "unsat", "unknown")]


def refute(*words, stdin=None, cwd=ROOT):
    """Run the command in a process of its own."""
    command = [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r}); import prover.__main__"]
    return subprocess.run(
        [*command, *map(str, words)], input=stdin, capture_output=True, text=True, cwd=cwd, timeout=120
    )
