"""Fourier-Motzkin elimination over the reals: each lower bound on a variable is paired with each upper bound.

Of the sums of original rows in which some variables cancel, only those with a minimal set of summands are needed, and
such a set has at most one row more than it has cancelled variables (Chernikov; Imbert counts only the variables that
occur in the set). A pair that breaks this is skipped. Keeping just the tighter of two parallel rows would spoil the
test, so the survivor stands in for both: it takes the summands that they share, and the variables of either.
"""

from __future__ import annotations

from collections.abc import Container, Iterable

from prover.theories.elimination.gauss import choose_pivot, substitute
from prover.theories.elimination.preprocessing import preprocess
from prover.theories.elimination.rows import Direction, Elimination, Exhausted, Inequality, Values
from prover.theories.elimination.system import System

ROW_LIMIT = 20_000


class Histories:
    """For each row, as bit sets: the original rows in its sum, and their variables."""

    def __init__(self, system: System) -> None:
        self.bits = {variable: 1 << place for place, variable in enumerate(system.sides)}
        self.eliminated = 0
        self.of: dict[Direction, tuple[int, int]] = {
            direction: (1 << place, sum([self.bits[variable] for variable, _ in direction]))
            for place, direction in enumerate(system.rows)
        }

    def merge(self, direction: Direction, summands: int, variables: int) -> None:
        known = self.of.get(direction, (summands, variables))
        self.of[direction] = (known[0] & summands, known[1] | variables)


def solve(run: Elimination, rows: Iterable[Inequality]) -> Values | Inequality:
    """A solution over the reals, or a false row."""
    system = System(run, rows)
    preprocess(system)
    eliminate(system, ())
    if system.conflict is not None:
        return system.conflict
    values: Values = {}
    system.back_substitute(values)
    return values


def eliminate(system: System, keep: Container[int], enough: int | None = None) -> bool:
    """Project a system onto some variables, stopping at a conflict. False says it stopped early, at enough rows."""
    histories = None
    while system.conflict is None:
        pivot = choose_pivot(system, keep)
        if pivot is not None:
            for row in substitute(system, *pivot):
                system.add(row)
            histories = None
            continue
        candidates = [variable for variable in system.sides if variable not in keep]
        if not candidates:
            break
        if enough is not None and len(system.rows) >= enough:
            return False
        histories = histories or Histories(system)
        _pair_bounds(system, system.cheapest(candidates), histories)
    return True


def _pair_bounds(system: System, variable: int, histories: Histories) -> None:
    run = system.run
    lower, upper = system.take(variable)
    system.eliminated.append((variable, lower + upper))
    histories.eliminated |= histories.bits[variable]
    lower_histories = [(row, *histories.of.pop(row.direction)) for row in lower]
    upper_histories = [(row, *histories.of.pop(row.direction)) for row in upper]
    for below, lower_summands, lower_variables in lower_histories:
        run.spend(len(upper) // 16)
        for above, upper_summands, upper_variables in upper_histories:
            summands, variables = lower_summands | upper_summands, lower_variables | upper_variables
            if summands.bit_count() <= 1 + (variables & histories.eliminated).bit_count():
                row = run.cancel(variable, below, above)
                histories.merge(row.direction, summands, variables)
                system.add(row)
        if len(system.rows) > ROW_LIMIT:
            raise Exhausted(f"Fourier-Motzkin elimination passed its limit of {ROW_LIMIT} rows")
