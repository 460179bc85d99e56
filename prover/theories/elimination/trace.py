"""The events of the elimination procedures, as plain data.

A *row* is a dict that says `sum(coefficients) <= bound`, or `<` if `strict`. It has a `number` within its run, and
either the search `literal` that asserts it or `parents`: pairs of a row's number and a multiplier, whose sum it is.
`coefficients` and `values` go by Term. A *variable* is a Term, which is a sum if the Omega test made it up.

| event               | details                                                                                  |
| ------------------- | ---------------------------------------------------------------------------------------- |
| `elimination-start` | `method`, `rows`: a run begins                                                           |
| `tighten`           | `variable`, the rows `old` and `new`                                                     |
| `redundant`         | `row`, and the `bounds` that imply it                                                    |
| `gauss`             | `variable`, `equation` (two opposite rows), the `derived` rows                           |
| `eliminate`         | `variable`, its `lower` and `upper` rows, the `derived` rows, the count of `skipped` pairs |
| `elimination-end`   | `values` if there is a solution; otherwise `literals` that conflict, and for             |
|                     | Fourier-Motzkin the false `row` and the `multipliers` of the literals' rows              |

The Omega test adds those of prover.theories.omega.search.
"""

from __future__ import annotations

from prover.terms.linear import sum_term
from prover.terms.numbers import quotient
from prover.theories.elimination.rows import Row, Run

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prover.terms.table import Term


def report(run: Run, event: str, **details: Any) -> None:
    if run.observer is None:
        return
    for name, detail in details.items():
        if isinstance(detail, Row):
            details[name] = describe(run, detail)
        elif isinstance(detail, list):
            details[name] = [describe(run, item) if isinstance(item, Row) else item for item in detail]
        elif name in ("variable", "replacement"):
            details[name] = variable_term(run, detail)
    run.observer(event, details)


def describe(run: Run, row: Row) -> dict[str, Any]:
    """A row as its parents add up, before it is divided by the common factor."""
    return {
        "number": row.number,
        "coefficients": {variable_term(run, variable): each * row.divisor for variable, each in row.direction},
        "bound": quotient(row.value * row.divisor, 1),
        "strict": row.strict,
        "literal": run.given.get(row),
        "parents": [(parent.number, quotient(multiplier, parent.divisor)) for parent, multiplier in row.parents],
    }


def variable_term(run: Run, variable: int) -> Term:
    by_id = run.terms.by_id
    return sum_term(run.terms, {by_id[unknown]: each for unknown, each in run.expand({variable: 1}).items()})
