"""Products of the constraints that hold, as in the reformulation-linearisation technique (Sherali and Adams, 1990).

Two inequalities are multiplied, or an equation by a monomial, if the result is mostly about monomials that the search
knows already.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import combinations, islice

from prover.terms import operators as op
from prover.terms.numbers import Number
from prover.theories.arithmetic.bounds import Bound, Bounds
from prover.theories.products.lemmas import Lemma, SignCondition, holds, relation_of
from prover.theories.products.monomials import Monomials, fits
from prover.theories.products.polynomials import ONE, Monomial, Polynomial, combine, degree, evaluate, times

CANDIDATES = 1500  # that are looked at in one round
NEW_BY_EQUATION = 3  # an equation may bring so many times more new monomials than two inequalities


def true_constraints(bounds: Bounds, ignored: Container[Bound]) -> list[SignCondition]:
    """Return the tightest bounds that the search has assigned on each form, or the equation that two of them make."""
    truth = bounds.host.values.items()
    found = []
    for form in bounds.forms:
        assigned = [bound for bound in form.bounds if bound not in ignored]
        if not assigned:
            continue
        whole: Polynomial = {(each.id,): weight for each, weight in zip(form.unknowns, form.coefficients, strict=True)}
        upper = next((bound for bound in assigned if truth[bound.literal] > 0), None)
        lower = next((bound for bound in reversed(assigned) if truth[bound.literal] < 0), None)
        sides = []
        if lower is not None:
            relation = op.GREATER_EQUAL if lower.strict or form.integral else op.GREATER
            sides.append(SignCondition(combine((1, whole), (-lower.value - form.integral, ONE)), relation))
        if upper is not None:
            relation = op.GREATER if upper.strict else op.GREATER_EQUAL
            sides.append(SignCondition(combine((-1, whole), (upper.value, ONE)), relation))
        is_fixed = len(sides) == 2 and not combine((1, sides[0].polynomial), (1, sides[1].polynomial))
        found += [SignCondition(sides[0].polynomial, op.EQUAL)] if is_fixed else sides
    return found


def multiply_constraints(
    constraints: Sequence[SignCondition], monomials: Monomials, values: Mapping[int, Number], new: int
) -> Iterator[Lemma]:
    """Yield the products that the values violate, and then those that have at most `new` monomials without a value."""
    expanded = [monomials.expand(constraint.polynomial) for constraint in constraints]
    highest = max(map(len, monomials.known), default=0) + (new > 1)
    abstract = {(): 1} | {monomial: values.get(term, 0) for monomial, term in monomials.known.items()}
    later = []
    for place, other in islice(_candidates(constraints, expanded, list(monomials.known)), CANDIDATES):
        first = constraints[place]
        factor: Polynomial = expanded[other] if isinstance(other, int) else {other: 1}
        if degree(expanded[place]) + degree(factor) > highest or not fits(expanded[place], factor):
            continue
        whole = times(expanded[place], factor)
        if isinstance(other, int):
            parts = ([first, constraints[other]], ONE, whole, relation_of(first, constraints[other]))
        else:
            parts = ([first], factor, whole, op.EQUAL)
        if missing := monomials.missing(whole):
            if missing <= new * (1 if isinstance(other, int) else NEW_BY_EQUATION):
                later.append((isinstance(other, int), missing, parts))
        elif not holds(parts[3], _abstract_value(whole, abstract, values)):
            yield monomials.lemma(*parts)
    for _, _, parts in sorted(later, key=lambda entry: entry[:2]):
        yield monomials.lemma(*parts)


def _abstract_value(whole: Polynomial, abstract: Mapping[Monomial, Number], values: Mapping[int, Number]) -> Number:
    return sum(
        weight * abstract[each] if each in abstract else evaluate({each: weight}, values)
        for each, weight in whole.items()
    )


def _candidates(
    constraints: Sequence[SignCondition], expanded: Sequence[Polynomial], known: Sequence[Monomial]
) -> Iterator[tuple[int, int | Monomial]]:
    """Yield, once, the place of a constraint and that of another or a monomial, whose product has a known monomial."""
    equations: dict[Monomial, list[int]] = {}
    inequalities: dict[Monomial, list[int]] = {}
    for place in sorted(range(len(expanded)), key=lambda place: len(expanded[place])):
        for monomial in expanded[place]:
            (equations if constraints[place].relation == op.EQUAL else inequalities).setdefault(monomial, []).append(
                place
            )
    splits = [split for monomial in known for split in _splits(monomial)]
    yield from dict.fromkeys((place, rest) for part, rest in splits for place in equations.get(part, ()))
    seen = set()
    for part, rest in splits:
        for one in inequalities.get(part, ()):
            for other in inequalities.get(rest, ()):
                if (pair := (min(one, other), max(one, other))) not in seen:
                    seen.add(pair)
                    yield pair


def _splits(monomial: Monomial) -> Iterator[tuple[Monomial, Monomial]]:
    """Yield the ways to write a monomial as a product of two, of which one has a degree of at most 2."""
    for count in range(1, min(3, len(monomial))):
        for part in dict.fromkeys(combinations(monomial, count)):
            rest = list(monomial)
            for unknown in part:
                rest.remove(unknown)
            yield part, tuple(rest)
            yield tuple(rest), part
