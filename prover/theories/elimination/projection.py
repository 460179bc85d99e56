"""The projection of a conjunction onto some of its variables, over the reals, with no row that the others imply."""

from __future__ import annotations

from prover.terms.numbers import Number
from prover.theories.elimination.fourier_motzkin import eliminate, solve
from prover.theories.elimination.preprocessing import preprocess
from prover.theories.elimination.rows import Coefficients, Exhausted, Row, Run, negated
from prover.theories.elimination.system import System, interval

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container

PROBE = 0  # a variable that no term and no procedure uses
TEST_EFFORT = 100_000  # for one test of redundancy
HARD_TESTS = 5  # after so many have run out of effort, the remaining rows are kept untested


def project(run: Run, rows: list[Row], keep: Container[int]) -> list[Row] | None:
    """Rows over the kept variables that hold exactly where the given ones can be satisfied, or None for nowhere."""
    system = System(run, rows)
    preprocess(system)
    eliminate(system, keep)
    if system.conflict is not None:
        return None
    kept = list(system.rows.values())
    if _conflicts(run, kept):
        return None
    hard = 0
    for row in sorted(kept, key=lambda each: (-len(each.direction), -each.number)):
        others = [other for other in kept if other is not row]
        implied = _conflicts(run, [*others, run.row(negated(row.coefficients), -row.value, not row.strict)])
        hard += implied is None
        if implied:
            kept = others
        elif hard == HARD_TESTS:
            break
    return kept


def _conflicts(run: Run, rows: list[Row]) -> bool | None:
    """Whether rows have no solution, or None if that is too hard to tell."""
    try:
        return not isinstance(solve(Run(run.terms, run.budget, TEST_EFFORT), rows), dict)
    except Exhausted:
        return None


def range_of(run: Run, rows: list[Row], coefficients: Coefficients) -> tuple[Number | None, Number | None]:
    """The infimum and the supremum of a sum over rows that have a real solution. None stands for infinity."""
    equation = coefficients | {PROBE: -1}
    system = System(run, [*rows, run.row(equation, 0), run.row(negated(equation), 0)])
    eliminate(system, (PROBE,))
    return interval(PROBE, list(system.rows.values()), {})
