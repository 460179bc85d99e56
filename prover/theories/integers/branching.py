"""Branch and bound: a branch is a new atom `sum <= k`, which the search then decides like any other."""

from __future__ import annotations

from prover.terms.numbers import plain
from prover.theories.integers.relaxation import Relaxation, WeightedSum
from prover.theories.integers.splits import at_most
from prover.theories.simplex.variable_bounds import LOWER, UPPER

UNBOUNDED = 1 << 64


class Branching:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self._times: dict[int, int] = {}

    def choose(self, fractional: list[int]) -> int:
        """The variable with the narrowest range, and among those the one that has been branched on least."""
        variable = min(fractional, key=lambda each: (self._width(each), self._times.get(each, 0)))
        self._times[variable] = self._times.get(variable, 0) + 1
        return variable

    def _width(self, variable: int) -> int:
        lower, upper = self.relaxation.bound_value(variable, LOWER), self.relaxation.bound_value(variable, UPPER)
        return UNBOUNDED if lower is None or upper is None else (upper - lower).numerator.bit_length()

    def branch(self, direction: WeightedSum, threshold: int) -> None:
        """The side nearer to 0 is tried first, which keeps a dive from running off to infinity."""
        relaxation, simplex = self.relaxation, self.relaxation.simplex
        total = {unknown: plain(factor) for unknown, factor in relaxation.over_terms(direction).items()}
        literal = simplex.encoder.literal(at_most(simplex.atoms.terms, total, threshold))
        simplex.host.prefer(literal if threshold >= 0 else literal ^ 1)
        relaxation.count("branches")
