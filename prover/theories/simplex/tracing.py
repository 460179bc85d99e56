"""The trace of the simplex.

| event              | when                            | details beside the snapshot                                   |
| ------------------ | ------------------------------- | ------------------------------------------------------------- |
| `simplex-start`    | a check finds a bound violated  |                                                               |
| `simplex-pivot`    | after each pivot                | `leaving`, `entering`: variables                              |
| `simplex-feasible` | that check ends within bounds   |                                                               |
| `simplex-conflict` | a row cannot be repaired        | `row`; `literals`, the true ones that clash; `multipliers`    |

A variable is a position in `variables`, which gives each as `{unknown: coefficient}`: one unknown, or a slack's form.
The rest of the snapshot is `rows` as `{basic: {non-basic: coefficient}}`, and `values`, `lower` and `upper` as
`{variable: (number, multiple of the infinitesimal)}`. A slack whose row is not being kept is in none of these.
"""

from __future__ import annotations

from prover.terms.numbers import Number, quotient
from prover.terms.table import Term
from prover.theories.simplex.pivoting import FEASIBLE
from prover.theories.simplex.tableau import BASIC, DORMANT, Tableau
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prover.sat.theory import Observer
    from prover.theories.arithmetic.bounds import Form


class Tracer:
    def __init__(self, observer: Observer, tableau: Tableau, meanings: list[Term | Form]) -> None:
        self.observer = observer
        self.tableau = tableau
        self.meanings = meanings
        self.repairing = False

    def started(self) -> None:
        self.repairing = any(self.tableau.violated(variable) != NONE for variable in self.tableau.suspects.items())
        if self.repairing:
            self.observer("simplex-start", self.snapshot())

    def pivoted(self, leaving: int, entering: int) -> None:
        self.observer("simplex-pivot", {"leaving": leaving, "entering": entering, **self.snapshot()})

    def finished(self, row: int, lemma: list[int], multipliers: list[int]) -> None:
        if row != FEASIBLE:
            details = {"row": row, "literals": [literal ^ 1 for literal in lemma], "multipliers": multipliers}
            self.observer("simplex-conflict", details | self.snapshot())
        elif self.repairing:
            self.observer("simplex-feasible", self.snapshot())

    def snapshot(self) -> dict[str, Any]:
        tableau = self.tableau
        rows, values = {}, {}
        for variable, state in enumerate(tableau.state.items()):
            denominator = tableau.denominator.get(variable)
            if state != DORMANT:
                values[variable] = (
                    quotient(tableau.value.get(variable), denominator * tableau.limits.unit),
                    quotient(tableau.epsilon.get(variable), denominator),
                )
            if state == BASIC:
                row = sorted(tableau.row(variable).items())
                rows[variable] = {other: quotient(coefficient, denominator) for other, coefficient in row}
        variables = [
            {each: 1} if isinstance(each, Term) else dict(zip(each.unknowns, each.coefficients, strict=True))
            for each in self.meanings
        ]
        lower, upper = self._limits(LOWER), self._limits(UPPER)
        return {"variables": variables, "rows": rows, "values": values, "lower": lower, "upper": upper}

    def _limits(self, side: int) -> dict[int, tuple[Number, Number]]:
        limits = self.tableau.limits
        return {
            variable: (quotient(limits.value.get(limit), limits.unit), limits.epsilon.get(limit))
            for variable, limit in enumerate(limits.active.items()[side::2])
            if limit != NONE
        }
