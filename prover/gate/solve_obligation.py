"""The search for a certificate, in a worker process of its own, here or on a cluster. Nothing here is trusted."""

from __future__ import annotations

from typing import NamedTuple

from prover.budget import GaveUp
from prover.certifying.store import IN_MEMORY_BYTES
from prover.errors import InputError
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.gate.record import Failure
from prover.output_files import compressed
from prover.problems import problem_of
from prover.solving.options import Options
from prover.solving.resource_limits import Limits


class SolverJob(NamedTuple):
    """A DIMACS file or an SMT-LIB script, as the checker will read it, and the limits on solving it."""

    problem: bytes
    language: str
    seconds: float
    megabytes: float | None


def solve(goal: SolverJob, overflow: str | None) -> bytes | Failure | None:
    """Return the certificate, or why the problem is unreadable. Raise GaveUp if a query stays undecided.

    A large certificate is written to the file `overflow` instead, and the result is None. A cluster shares no files, so
    it is given no `overflow`, and compresses the certificate.
    """
    try:
        with (
            Limits(goal.seconds, goal.megabytes) as limits,
            Run(
                problem_of(from_bytes(goal.problem, format=goal.language)), Options(), check=False, budget=limits
            ) as run,
        ):
            outcomes = run.solve(brief=True)
            if not outcomes:
                raise InputError("the problem has no query")
            for outcome in outcomes:
                if outcome.answer == "unknown":
                    raise GaveUp(outcome.reason)
            if overflow is None:
                return b"".join(compressed(run.certificate.chunks(), ".gz"))
            if run.certificate.size <= IN_MEMORY_BYTES:
                return b"".join(run.certificate.chunks())
            with open(overflow, "wb") as stream:
                stream.writelines(run.certificate.chunks())
            return None
    except InputError as error:
        return Failure.unreadable(error)
