"""A system over the integers, and the steps of the Omega test that need no case split.

Every row is rounded as it arrives. An equation with a coefficient of 1 removes that variable. Otherwise the variable x
with the least coefficient a gives way to `sigma = x + sum(round(b / a) * y)`, which leaves each other coefficient b as
its symmetric remainder modulo a. That change of variables is one-to-one on the integers and leaves each row the same
comparison of unknowns, so it needs no proof.
"""

from __future__ import annotations

from collections.abc import Iterable

from prover.terms.numbers import Number
from prover.theories.elimination.gauss import substitute
from prover.theories.elimination.preprocessing import drop_redundant
from prover.theories.elimination.rows import Coefficients, Exhausted, Inequality, Values
from prover.theories.elimination.system import System, interval, nearest_integer
from prover.theories.omega.derivation import Derivation

ROW_LIMIT = 200_000


class IntegerSystem(System):
    def __init__(self, derivation: Derivation, sigmas: dict[object, int], rows: Iterable[Inequality]) -> None:
        self.derivation = derivation
        self.sigmas = sigmas  # by definition, so that equal subproblems have equal variables
        super().__init__(derivation.run, rows)

    def add(self, row: Inequality) -> None:
        rival = self.rows.get(row.direction)
        if rival is None or not rival.implies(row):
            super().add(self.derivation.rounded(row))

    def simplify(self) -> None:
        """Eliminate equations and exact variables for as long as there are any, stopping at a conflict."""
        while self.conflict is None:
            if self.equations:
                self._reduce_equation()
                continue
            exact = [variable for variable in self.sides if self._is_exact(variable)]
            if not exact:
                return
            self._project(self.cheapest(exact))

    def _reduce_equation(self) -> None:
        self.run.spend(len(self.equations) // 4)
        direction = min(self.equations, key=lambda each: min([abs(coefficient) for _, coefficient in each]))
        variable, least = min(direction, key=lambda pair: (abs(pair[1]), self.occurrences(pair[0])))
        if abs(least) == 1:
            for row in substitute(self, variable, self.equations[direction]):
                self.add(row)
        else:
            shares = {other: (2 * each + least) // (2 * least) for other, each in direction if other != variable}
            self.shear(variable, {other: share for other, share in shares.items() if share})

    def shear(self, variable: int, shares: Coefficients) -> int:
        """Replace a variable by a new one, which is that variable plus multiples of others."""
        run = self.run
        definition = run.expand(shares | {variable: 1})
        sigma = self.sigmas.setdefault(tuple(definition.items()), -1 - len(self.sigmas))
        run.definitions[sigma] = definition
        lower, upper = self.take(variable)
        rewritten = []
        for row in lower + upper:
            coefficients = dict(row.coefficients)
            size = coefficients[sigma] = coefficients.pop(variable)
            for other, share in shares.items():
                coefficients[other] = coefficients.get(other, 0) - size * share
            rewritten.append(run.row({other: each for other, each in coefficients.items() if each}, row.value))
            rewritten[-1].parents = ((row, 1),)
        equation = shares | {variable: 1, sigma: -1}
        pair = [run.row({other: sign * each for other, each in equation.items()}, 0) for sign in (1, -1)]
        self.eliminated.append((variable, pair))
        for row in rewritten:
            self.add(row)
        return sigma

    def _is_exact(self, variable: int) -> bool:
        """With unit coefficients all along one side, the real shadow has an integer above each of its points."""
        return any(all(abs(row.coefficients[variable]) == 1 for row in side.values()) for side in self.sides[variable])

    def _project(self, variable: int) -> None:
        lower, upper = self.take(variable)
        self.eliminated.append((variable, lower + upper))
        derived = self.real_shadow(variable, lower, upper)
        for row in derived:
            self.add(row)
        if len(derived) > len(lower) + len(upper):
            drop_redundant(self)

    def real_shadow(self, variable: int, lower: list[Inequality], upper: list[Inequality]) -> list[Inequality]:
        if len(self.rows) + len(lower) * len(upper) > ROW_LIMIT:
            raise Exhausted(f"the Omega test passed its limit of {ROW_LIMIT} rows")
        return [self.run.cancel(variable, below, above) for below in lower for above in upper]

    def back_substitute(self, values: Values) -> None:
        for variable, rows in reversed(self.eliminated):
            values[variable] = nearest_integer(*interval(variable, rows, values))


def lift(variable: int, rows: list[Inequality], values: Values) -> Values | None:
    """A solution of a shadow with an integer for the variable, if its rows leave one."""
    value: Number = nearest_integer(*interval(variable, rows, values))
    lifted = values | {variable: value}
    return lifted if all(row.admits(row.total(lifted)) for row in rows) else None
