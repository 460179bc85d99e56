"""The projection of a conjunction onto some of its variables, over the reals, with no row that the others imply."""

from __future__ import annotations

from collections.abc import Container

from prover.terms.numbers import Number
from prover.theories.elimination.fourier_motzkin import eliminate
from prover.theories.elimination.preprocessing import preprocess
from prover.theories.elimination.rows import Coefficients, Elimination, Inequality, negated
from prover.theories.elimination.system import System, interval
from prover.theories.simplex.system import Range, solve_system

PROBE = 0  # a variable that no term and no procedure uses


def project(run: Elimination, rows: list[Inequality], keep: Container[int]) -> list[Inequality] | None:
    """Rows over the kept variables that hold exactly where the given ones can be satisfied, or None for nowhere."""
    system = System(run, rows)
    preprocess(system)
    if system.conflict or not _is_feasible(run, list(system.rows.values())):
        return None
    finished = False
    while not finished:  # the rows would multiply if the needless ones were not dropped on the way
        finished = eliminate(system, keep, len(system.rows) * 5 // 4 + 10)
        for row in sorted(system.rows.values(), key=lambda row: (-len(row.direction), -row.number)):
            others = [other for other in system.rows.values() if other is not row]
            if not _is_feasible(run, [*others, run.row(negated(row.coefficients), -row.value, not row.strict)]):
                system.remove(row)
    return list(system.rows.values())


def _is_feasible(run: Elimination, rows: list[Inequality]) -> bool:
    ranges: list[Range] = [(dict(row.coefficients), None, row.value, False, row.strict) for row in rows]
    return solve_system(ranges, run.budget, 0)[0] is not None


def range_of(
    run: Elimination, rows: list[Inequality], coefficients: Coefficients
) -> tuple[Number | None, Number | None]:
    """The infimum and the supremum of a sum over rows that have a real solution. None stands for infinity."""
    equation = coefficients | {PROBE: -1}
    system = System(run, [*rows, run.row(equation, 0), run.row(negated(equation), 0)])
    eliminate(system, (PROBE,))
    return interval(PROBE, list(system.rows.values()), {})
