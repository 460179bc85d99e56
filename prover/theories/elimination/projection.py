"""The projection of a conjunction onto some of its variables, over the reals, with no row that the others imply."""

from __future__ import annotations

from collections.abc import Container

from prover.terms.numbers import Number
from prover.theories.elimination.fourier_motzkin import eliminate, solve
from prover.theories.elimination.preprocessing import preprocess
from prover.theories.elimination.redundancy import implied_rows
from prover.theories.elimination.rows import Coefficients, Elimination, Exhausted, Inequality, negated
from prover.theories.elimination.system import System, interval

PROBE = 0  # a variable that no term and no procedure uses
STRICT_TEST_EFFORT = 100_000


def project(run: Elimination, rows: list[Inequality], keep: Container[int]) -> list[Inequality] | None:
    """Rows over the kept variables that hold exactly where the given ones can be satisfied, or None for nowhere."""
    system = System(run, rows)
    preprocess(system)
    finished = False
    while not finished:
        finished = eliminate(system, keep, len(system.rows) * 5 // 4 + 10)
        implied = None if system.conflict else implied_rows(run, _longest_first(system))
        if implied is None:
            return None
        for row in implied:
            system.remove(row)
    strict = [row for row in _longest_first(system) if row.strict]
    if strict and _surely_conflict(run, list(system.rows.values())):
        return None
    for row in strict:
        others = [other for other in system.rows.values() if other is not row]
        if _surely_conflict(run, [*others, run.row(negated(row.coefficients), -row.value)]):
            system.remove(row)
    return list(system.rows.values())


def _longest_first(system: System) -> list[Inequality]:
    return sorted(system.rows.values(), key=lambda row: (-len(row.direction), -row.number))


def _surely_conflict(run: Elimination, rows: list[Inequality]) -> bool:
    try:
        return not isinstance(solve(Elimination(run.terms, run.budget, STRICT_TEST_EFFORT), rows), dict)
    except Exhausted:
        return False


def range_of(
    run: Elimination, rows: list[Inequality], coefficients: Coefficients
) -> tuple[Number | None, Number | None]:
    """The infimum and the supremum of a sum over rows that have a real solution. None stands for infinity."""
    equation = coefficients | {PROBE: -1}
    system = System(run, [*rows, run.row(equation, 0), run.row(negated(equation), 0)])
    eliminate(system, (PROBE,))
    return interval(PROBE, list(system.rows.values()), {})
