"""Simplifications for 0-1 variables: a constraint over them fixes values, and makes one value imply another.

In `sum of weight * y <= room`, with each y a 0-1 variable or its complement and each weight positive, a y heavier than
the room is 0, and of two that together are heavier, one is 0. So `5x - 3y <= 4` gives `x <= y`. Each such clause is a
single Farkas step. Any two neighbouring integers serve as 0 and 1, and other bounded variables just use up room.
A constraint that only forbids all its y to be 1 together is itself a clause.

If clauses say all that most constraints do, the search can get on by itself, and the simplex is rationed.
"""

from __future__ import annotations

from prover.proof.steps import deferred
from prover.terms.numbers import Number
from prover.theories.integers.relaxation import Relaxation
from prover.theories.integers.splits import at_most, farkas_from
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

LONGEST_SUM = 16  # for clauses on one or two variables: they name the bounds of all the others, and may be many


class ZeroOne:
    """Looks once at each bound that holds without any decision."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self._seen = 0
        self._lead = 0  # of the constraints that became clauses over those that did not

    def simplify(self) -> None:
        facts = self.relaxation.facts(self._seen)
        self._seen += len(facts)
        for variable, side in facts:
            if len(self.relaxation.sums[variable]) > 1:
                self._lead += 1 if self._simplify(variable, side) else -1
        self.relaxation.simplex.rationed = self._lead > 0

    def _simplify(self, slack: int, side: int) -> bool:
        """Whether the clauses say all that the constraint does."""
        relaxation = self.relaxation
        total, sign = relaxation.sums[slack], 1 if side == UPPER else -1
        supports = {
            unknown: relaxation.fact(unknown, LOWER if sign * factor > 0 else UPPER)
            for unknown, factor in total.items()
        }
        if NONE in supports.values():
            return False
        bound = relaxation.fact(slack, side)
        least = sum(factor * relaxation.position(supports[unknown]) for unknown, factor in total.items())
        room = sign * (relaxation.position(bound) - least)
        weights = {unknown: abs(factor) for unknown, factor in total.items() if self._is_zero_one(unknown)}
        clashes, complete = _clashes(weights, room)
        for clash in clashes:
            premises: dict[int, Number] = {relaxation.literal(bound): 1}
            premises |= {relaxation.literal(supports[each]): abs(total[each]) for each in total if each not in clash}
            self._forbid(premises, {self._resting_on(each, supports[each]): weights[each] for each in sorted(clash)})
        return complete and len(weights) == len(total)

    def _is_zero_one(self, unknown: int) -> bool:
        relaxation = self.relaxation
        lower, upper = relaxation.fact(unknown, LOWER), relaxation.fact(unknown, UPPER)
        if not relaxation.integral[unknown] or NONE in (lower, upper):
            return False
        return relaxation.position(upper) - relaxation.position(lower) == 1

    def _resting_on(self, unknown: int, support: int) -> int:
        """The term literal which says that a 0-1 variable is on this one of its bounds."""
        relaxation = self.relaxation
        zero = relaxation.position(relaxation.fact(unknown, LOWER))
        literal = at_most(relaxation.simplex.atoms.terms, relaxation.over_terms({unknown: 1}), zero).literal
        return literal if relaxation.position(support) == zero else -literal

    def _forbid(self, premises: dict[int, Number], conclusions: dict[int, Number]) -> None:
        simplex = self.relaxation.simplex
        clause = [*(simplex.host.term_literal(literal ^ 1) for literal in premises), *conclusions]
        simplex.encoder.add_and_register(
            deferred(clause, farkas_from, simplex.atoms, premises, list(conclusions.items())), False
        )
        self.relaxation.count("zero-one clauses")


def _clashes(weights: dict[int, int], room: Number) -> tuple[list[set[int]], bool]:
    """Sets of variables that are too heavy together, and whether every such set includes one of them."""
    total, least = sum(weights.values()), min(weights.values(), default=0)
    if total - least <= room:
        return [set(weights)] if total > room else [], True
    if len(weights) > LONGEST_SUM:
        return [], False
    light = [unknown for unknown, weight in weights.items() if weight <= room]
    clashes = [{unknown} for unknown, weight in weights.items() if weight > room]
    clashes += [{a, b} for a in light for b in light if a < b and weights[a] + weights[b] > room]
    return clashes, len(light) < 3 or 2 * least > room
