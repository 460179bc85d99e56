"""Every integer inference as a split: an integer sum z is at most k or at least k + 1.

On each side one Farkas step, from bounds in force, refutes the negation of the cut; without a cut it refutes the side
itself, and the bounds conflict. The atom `z <= k` is resolved away at once, so the search never sees it, and the steps
are spelled out only if the refutation uses them.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from prover.proof.steps import Step, deferred, derive
from prover.terms.linear import sum_term
from prover.terms.numbers import Number, plain, quotient, whole_scale
from prover.terms.operators import LESS_EQUAL
from prover.terms.table import Term, Terms
from prover.theories.arithmetic.bounds import Bounds, farkas
from prover.theories.integers.relaxation import Relaxation, WeightedSum
from prover.theories.simplex.variable_bounds import LOWER, UPPER

Premises = dict[int, Number]  # multipliers by true search literal


class Cut:
    """`total <= bound`. Its negation is added to each side of the split with the multiplier given, which may be 0."""

    def __init__(self, total: WeightedSum, bound: Number, below: Number, above: Number) -> None:
        self.total = total
        self.bound = bound
        self.multipliers = below, above


def at_most(terms: Terms, total: dict[Term, Number], bound: Number) -> Term:
    return terms.make(LESS_EQUAL, (sum_term(terms, total), terms.number(bound)))


def add_split(relaxation: Relaxation, technique: str, split: WeightedSum, threshold: int, cut: Cut | None) -> None:
    """Give the search a cut or a conflict.

    The split must expand to integer multiples of Int unknowns. What is left of it on each side, after the cut, is
    cancelled by the bounds in force on the variables as written, and the constants must then be contradictory.
    """
    simplex = relaxation.simplex
    split, threshold = _absorb_fixed(relaxation, split, threshold)
    multipliers = cut.multipliers if cut else (0, 0)
    sides = []
    for sign, multiplier in zip((1, -1), multipliers, strict=True):
        rest = {variable: sign * factor for variable, factor in split.items()}
        if cut and multiplier:
            for variable, factor in cut.total.items():
                rest[variable] = rest.get(variable, 0) - multiplier * factor
        sides.append(_cancel(relaxation, rest))
    clause = [simplex.host.term_literal(literal ^ 1) for literal in sides[0] | sides[1]]
    conclusion = 0
    if cut:
        total = relaxation.over_terms(cut.total)
        scale = whole_scale(total.values())
        total = {unknown: plain(factor * scale) for unknown, factor in total.items()}
        conclusion = at_most(simplex.atoms.terms, total, plain(cut.bound * scale)).literal
        clause.append(conclusion)
        multipliers = (quotient(multipliers[0], scale), quotient(multipliers[1], scale))
    relaxation.count(technique)
    cases = list(zip(sides, multipliers, strict=True))
    arguments = (simplex.atoms, clause, relaxation.over_terms(split), threshold, conclusion, cases)
    simplex.encoder.add_and_register(deferred(clause, _prove, *arguments), True)


def add_divisibility_conflict(relaxation: Relaxation, technique: str, split: WeightedSum) -> None:
    """For a split over fixed variables alone, whose value is fractional.

    Any multiple that is still fractional will do, and one with more whole coefficients rests on fewer bounds.
    """
    value = sum(factor * relaxation.value(variable) for variable, factor in split.items())
    multiple = 1
    for variable in sorted(split, key=relaxation.age, reverse=True):
        larger = lcm(multiple, split[variable].denominator)
        if relaxation.integral[variable] and larger % value.denominator:
            multiple = larger
    scaled = {variable: factor * multiple for variable, factor in split.items()}
    add_split(relaxation, technique, scaled, value * multiple // 1, None)


def _absorb_fixed(relaxation: Relaxation, split: WeightedSum, threshold: int) -> tuple[WeightedSum, int]:
    """A whole multiple of a fixed integer only shifts the split. Leaving it out makes the lemma hold for any value."""
    kept = {}
    for variable, factor in split.items():
        if factor.denominator == 1 and relaxation.integral[variable] and relaxation.bounds.is_fixed(variable):
            threshold -= (factor * relaxation.value(variable)).numerator
        else:
            kept[variable] = factor
    return kept, threshold


def _cancel(relaxation: Relaxation, rest: WeightedSum) -> Premises:
    return {
        relaxation.literal(relaxation.bound(variable, LOWER if factor > 0 else UPPER)): factor
        if factor > 0
        else -factor
        for variable, factor in rest.items()
        if factor
    }


def primitive_bits(total: WeightedSum) -> int:
    """The size of the largest coefficient of a non-empty sum, once they are coprime integers."""
    factors = list(total.values())
    return (max(max(factors), -min(factors)) * whole_scale(factors)).numerator.bit_length()


def _prove(
    bounds: Bounds,
    clause: list[int],
    split: dict[Term, Number],
    threshold: int,
    conclusion: int,
    sides: list[tuple[Premises, Number]],
) -> Step:
    atom = at_most(bounds.terms, {unknown: plain(factor) for unknown, factor in split.items()}, threshold).literal
    steps = []
    for case, (premises, multiplier) in zip((atom, -atom), sides, strict=True):
        if case != conclusion or not multiplier:  # where the cut is the split itself, one side has nothing to show
            others = [(-case, 1), (conclusion, multiplier)] if multiplier else [(-case, 1)]
            steps.append(farkas_from(bounds, premises, others))
    return derive(clause, steps)


def farkas_from(bounds: Bounds, premises: Premises, others: Sequence[tuple[int, Number]]) -> Step:
    """The step for the negations of the premises and some term literals, each with its multiplier."""
    literals = [bounds.host.term_literal(literal ^ 1) for literal in premises]
    multipliers = [quotient(factor, bounds.by_variable[each >> 1].scale) for each, factor in premises.items()]
    return farkas(literals + [each[0] for each in others], multipliers + [each[1] for each in others])
