"""Clauses of linear arithmetic. Each is true because the rows that negate its literals cannot all hold."""

from checker.errors import Invalid
from checker.rationals import common_multiple, total
from checker.rules.context import Context


def farkas(context: Context, literals: list[int], multipliers: list[bytes]) -> None:
    """Sound because true rows, scaled by positive numbers (equations by any), cannot add up to a false one."""
    if len(multipliers) != len(literals):
        raise Invalid("each literal needs one multiplier")
    rows = list(map(context.row, literals))
    common = common_multiple({scale for _, _, _, scale in rows})
    sums: dict[int, int] = {}
    constant_sum = 0
    for index, (coefficients, constant, relation, scale) in enumerate(rows):
        multiplier = context.integer(multipliers[index]) * (common // scale)
        if multiplier <= 0 and (multiplier == 0 or relation != "="):
            raise Invalid("a multiplier is zero, or negative on an inequality")
        if relation == "=" and -literals[index] in context.turned:
            multiplier = -multiplier
        for unknown in coefficients:
            sums[unknown] = sums.get(unknown, 0) + multiplier * coefficients[unknown]
        constant_sum += multiplier * constant
    if any(sums.values()):
        raise Invalid("the unknowns do not cancel")
    if constant_sum < 0 or (constant_sum == 0 and all(relation != "<" for _, _, relation, _ in rows)):
        raise Invalid("the sum is no contradiction")


def cycle(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound because the differences `x - y` around a closed walk add up to 0, which their bounds then exclude."""
    if not literals:
        raise Invalid("a cycle needs an edge")
    sources, targets, weights, strict = zip(*map(context.edge, literals), strict=True)
    if sources[1:] != targets[:-1]:
        raise Invalid("an edge does not start where the one before ends")
    if targets[-1] != sources[0]:
        raise Invalid("the path does not close")
    length = total(weights)
    if length > 0 or (length == 0 and not any(strict)):
        raise Invalid("the cycle is not negative, nor zero with a strict edge")


def trichotomy(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound because the order of the numbers is total."""
    terms = context.terms
    if [terms.operators[literal] if literal > 0 else "" for literal in literals] != ["<", "=", ">"]:
        raise Invalid("expected exactly (< a b) (= a b) (> a b)")
    less, equal, greater = literals
    if terms.arguments[less] != terms.arguments[greater] or equal != terms.equation(*terms.arguments[less]):
        raise Invalid("the three literals do not compare the same terms")
