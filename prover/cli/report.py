"""What `refute solve` prints once the queries are answered."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from prover.cli.output import note, print_remarks
from prover.errors import InputError
from prover.frontend.run import Run
from prover.native import is_compiled


def print_notes(run: Run) -> None:
    if not is_compiled():
        note("running interpreted, and much slower: Refute was built without a C compiler")
    print_remarks(run.problem)
    for reason in dict.fromkeys(outcome.reason for outcome in run.outcomes if outcome.answer == "unknown"):
        note(f"unknown: {reason}")


def answer_lines(run: Run, optimising: bool) -> Iterable[str]:
    if not optimising:
        return run.problem.report(run)
    from prover.cli.optima import optimum_report

    return optimum_report(run)


def totals(run: Run) -> dict[str, float]:
    statistics: dict[str, float] = {"queries": len(run.outcomes), "certificate_bytes": run.certificate.size}
    for outcome in run.outcomes:
        for name, value in outcome.statistics.items():
            statistics[name] = statistics.get(name, 0) + value
    return statistics


def print_statistics(statistics: dict[str, float]) -> None:
    for name, value in statistics.items():
        print(f"{name:<24}{value:>14{'.3f' if isinstance(value, float) else 'd'}}", file=sys.stderr, flush=True)


def print_json(run: Run, responses: str) -> None:
    import json

    record = {
        "answers": [outcome.answer for outcome in run.outcomes],
        "queries": [run.describe(outcome) for outcome in run.outcomes],
        "notes": run.problem.notes,
        "warnings": run.problem.warnings,
        "responses": responses,
        "statistics": totals(run),
    }
    print(json.dumps(record))


def print_error(error: InputError) -> None:
    import json

    print(json.dumps({"error": {"file": error.path, "line": error.line, "column": error.column, "cause": error.cause}}))
