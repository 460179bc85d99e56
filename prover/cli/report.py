"""What `refute solve` prints once the queries are answered."""

from __future__ import annotations

import sys

from prover.cli.answers import describe, dimacs_lines, translated_lines
from prover.cli.output import note, print_remarks
from prover.native import is_compiled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.certifying.store import CertificateStore
    from prover.errors import InputError
    from prover.frontend.run import Run
    from prover.solving.outcome import Outcome


def print_answers(outcomes: list[Outcome], run: Run | None) -> None:
    """An SMT-LIB script has printed its own."""
    if run and run.problem.source.language == "dimacs":
        print("\n".join(dimacs_lines(outcomes[0], run.cnf)))
    elif run and run.problem.translation:
        print("\n".join(translated_lines(outcomes[0], run)))


def print_notes(outcomes: list[Outcome], run: Run | None) -> None:
    if not is_compiled():
        note("running interpreted, and much slower: Refute was built without a C compiler")
    if run:
        print_remarks(run.problem)
    if run and not outcomes:
        note("the problem has no query: it needs a (check-sat)")
    for reason in dict.fromkeys(outcome.reason for outcome in outcomes if outcome.answer == "unknown"):
        note(f"unknown: {reason}")


def totals(outcomes: list[Outcome], evidence: CertificateStore | None) -> dict[str, float]:
    statistics: dict[str, float] = {"queries": len(outcomes), "certificate_bytes": evidence.size if evidence else 0}
    for outcome in outcomes:
        for name, value in outcome.statistics.items():
            statistics[name] = statistics.get(name, 0) + value
    return statistics


def print_statistics(statistics: dict[str, float]) -> None:
    for name, value in statistics.items():
        print(f"{name:<24}{value:>14{'.3f' if isinstance(value, float) else 'd'}}", file=sys.stderr, flush=True)


def print_json(outcomes: list[Outcome], run: Run | None, statistics: dict[str, float], responses: str) -> None:
    import json

    record = {
        "answers": [outcome.answer for outcome in outcomes],
        "queries": [describe(outcome, run) for outcome in outcomes],
        "notes": run.problem.notes if run else [],
        "warnings": run.problem.warnings if run else [],
        "responses": responses,
        "statistics": statistics,
    }
    print(json.dumps(record))


def print_error(error: InputError) -> None:
    import json

    print(json.dumps({"error": {"file": error.path, "line": error.line, "column": error.column, "cause": error.cause}}))
