"""Exit codes, and messages on standard error."""

from __future__ import annotations

import sys

from prover.frontend.run import Problem

UNEXPECTED = 1
BAD_INPUT = 2
FAULT = 4  # the prover is wrong: the checker rejected its evidence, or it failed


def note(message: str) -> None:
    try:  # noqa: SIM105
        print(f"refute: {message}", file=sys.stderr, flush=True)
    except OSError:
        pass  # nobody is listening, and the exit code still tells


def print_remarks(problem: Problem) -> None:
    """Print the problem's notes, and then its warnings."""
    for text in problem.notes:
        note(text)
    for text in problem.warnings:
        note(f"warning: {text}")
