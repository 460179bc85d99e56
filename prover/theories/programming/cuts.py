"""A round of cuts: the choice among the candidates, and their proofs.

A candidate's coefficients are made integers, and its bound is not trusted. On each side of its split, the rounded
multipliers give a safe bound on the new sum (domain.py), and the cut gets the weaker of the two.
"""

from __future__ import annotations

from math import ceil, floor, frexp, ldexp

import cython

from prover.theories.programming.domain import DeducedBound, Domain, set_of
from prover.theories.programming.node_program import NodeProgram
from prover.theories.programming.rounding_cuts import Candidate
from prover.theories.programming.separation import Separation
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

MOST_CUTS = 100  # in a round
MOST_PARALLEL = 0.8  # the cosine between two cuts of a round
SHORT_CUT = 100  # a cut may have so many columns, and this share of all
SHARE_OF_COLUMNS = 0.15
COEFFICIENT_BITS = 24
MULTIPLIER_BITS = 48
MOST_MULTIPLES = 100  # of the smallest coefficient's reciprocal, that are tried for whole coefficients
WHOLE = 1e-7


def find_cuts(node: NodeProgram) -> list[DeducedBound]:
    """Upper bounds on new sums of the domain, which the solved relaxation of the root violates."""
    mean_row = sum(map(len, node.domain.sums[1 : node.own_rows + 1])) // max(node.own_rows, 1)
    longest = SHORT_CUT + SHARE_OF_COLUMNS * node.domain.width + mean_row
    candidates = [each for each in Separation(node).run() if len(each.total) <= longest]
    candidates.sort(key=lambda each: -each.efficacy / (10 + len(each.total)) ** 0.5)
    point = node.values()
    chosen: list[Candidate] = []
    cuts: list[DeducedBound] = []
    for candidate in candidates:
        if len(cuts) < MOST_CUTS and not _is_parallel(candidate, chosen):
            cut = _prove(node, candidate, point)
            if cut is not None:
                chosen.append(candidate)
                cuts.append(cut)
    return cuts


@cython.cfunc
def _is_parallel(candidate: Candidate, chosen: list[Candidate]) -> cython.bint:
    other: Candidate
    factor: cython.double
    for other in chosen:
        cosine: cython.double = 0
        for column in candidate.total.keys() & other.total.keys():
            factor = other.total[column]
            cosine += factor * candidate.total[column]
        if round(cosine, 9) > MOST_PARALLEL:
            return True
    return False


@cython.cfunc
def _stretch(node: NodeProgram, total: dict[int, float]) -> cython.double:
    """A factor that makes the coefficients small integers, or else so large that rounding them costs little."""
    column: cython.int
    factor: cython.double
    times: cython.int
    smallest: cython.double = min(map(abs, total.values()))
    stretch: cython.double = 0
    for times in range(1, MOST_MULTIPLES + 1 if smallest > 1e-6 else 1):
        for factor in total.values():
            if (factor * times / smallest + WHOLE) % 1 > 2 * WHOLE:
                break
        else:
            stretch = times / smallest
            break
    if stretch and all([node.domain.integral.data[column] for column in total]):  # noqa: C419
        return stretch
    largest: cython.double = 0
    widest: cython.double = 0
    for column, factor in total.items():
        largest = max(largest, abs(factor) * node.floating.matrix.scale.data[column])
        widest = max(widest, node.floating.matrix.scale.data[column])
    stretch = stretch or 1
    return ldexp(stretch, COEFFICIENT_BITS - frexp(stretch * largest / widest)[1])


@cython.cfunc
def _prove(node: NodeProgram, candidate: Candidate, point: list[float]) -> DeducedBound | None:
    domain: Domain = node.domain
    column: cython.int
    stretch: cython.double = _stretch(node, candidate.total)
    total = {}
    for column, factor in candidate.total.items():
        exact: cython.double = factor * stretch
        nearer_lower = point[column] - domain.bound(column, LOWER) <= domain.bound(column, UPPER) - point[column]
        total[column] = floor(exact + 1e-5) if nearer_lower else ceil(exact - 1e-5)
    slacks = {_slack(node, each): -factor for each, factor in candidate.split.items() if each >= domain.width}
    split = {each: factor for each, factor in domain.identity(slacks).items() if each < domain.width}
    for column, factor in candidate.split.items():
        if column < domain.width:
            split[column] = split.get(column, 0) + factor
    split = {each: factor for each, factor in split.items() if factor}
    if not split:
        return None
    cut = _bound_by_cases(node, candidate, domain.add_sum(split), total, stretch)
    if cut is None:
        return None
    total = domain.sums[-1]
    activity = sum([rough_quotient(factor, 1) * point[each] for each, factor in total.items()])
    return cut if activity - domain.position.data[cut.premise] > candidate.efficacy * stretch / 2 else None


@cython.cfunc
def _slack(node: NodeProgram, variable: cython.int) -> cython.int:
    return node.slacks.data[variable - node.domain.width]


@cython.cfunc
def _bound_by_cases(
    node: NodeProgram, candidate: Candidate, split: cython.int, total: dict[int, int], stretch: cython.double
) -> DeducedBound | None:
    """The upper bound on a new sum. Where a column has no bound to take up an error, its coefficient is nudged."""
    domain: Domain = node.domain
    weight = int(ldexp(1, MULTIPLIER_BITS))
    branches = {
        domain.branch(split, UPPER, candidate.threshold): 1,
        domain.branch(split, LOWER, candidate.threshold): 1,
    }
    for premise in branches:
        domain.establish(premise)  # no other identity has this variable
    identities = []
    for multiple, slacks in candidate.cases:
        multipliers = {split: round(-multiple * stretch * weight)}
        for variable, rest in slacks.items():
            slack: cython.int = _slack(node, variable)
            if abs(rest * stretch) > 1e-12 and domain.active.data[2 * slack + (UPPER if rest > 0 else LOWER)] != NONE:
                multipliers[slack] = round(-rest * stretch * weight)
        identities.append(domain.identity(multipliers))
    for column in {each: None for part in (total, *identities) for each in part if each < domain.width}:
        rests = [identity.get(column, 0) for identity in identities]
        if domain.units(2 * column + UPPER) is None:
            total[column] = min(total.get(column, 0), min(rests) // weight)
        elif domain.units(2 * column + LOWER) is None:
            total[column] = max(total.get(column, 0), -(-max(rests) // weight))
    total = {column: factor for column, factor in total.items() if factor}
    cases = []
    for identity in identities:
        for column, factor in total.items():
            identity[column] = identity.get(column, 0) - weight * factor
        supports = domain.supports({variable: factor for variable, factor in identity.items() if factor})
        if supports is None or not total:
            return None
        cases.append(supports)
    highest = -min([domain.least(case) for case in cases])
    premise = domain.implied(2 * domain.add_sum(total) + UPPER, highest, weight)
    return DeducedBound(premise, (set_of(cases[0]) | set_of(cases[1])) & ~set_of(branches), cases, weight, NONE)
