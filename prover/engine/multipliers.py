"""Farkas multipliers by the user's constraints, where one weighted sum of them is a contradiction.

A certificate spreads such a sum over many steps, about normalised and propagated bounds. So the weights are found
afresh, as a solution of Farkas' dual system over the core, and the sum is then added up exactly.

A comparison's row is `p <= 0`, `p < 0` or `p = 0`, where p is its left side less its right, or the reverse for `>`
and `>=`. Rows over integers are rounded, as the checker rounds them, only if there is no such sum without.
"""

from __future__ import annotations

from math import gcd, lcm
from typing import NamedTuple

from prover.budget import Budget
from prover.engine.evidence import Evidence
from prover.engine.options import Options
from prover.engine.session import Session
from prover.terms import operators as op
from prover.terms.linear import row_of, sum_term
from prover.terms.numbers import Number, quotient
from prover.terms.symbols import INT, REAL
from prover.terms.table import Term, Terms


class Row(NamedTuple):
    formula: int  # the place of the formula that says it
    coefficients: dict[Term, Number]
    constant: Number
    relation: int  # LESS, LESS_EQUAL or EQUAL


class Combination(NamedTuple):
    """Rows with coprime multipliers, of which only an equation's can be negative."""

    rows: list[tuple[Row, int]]
    rounded: bool

    def multipliers(self) -> dict[int, int]:
        """By the place of the formula."""
        return {row.formula: multiplier for row, multiplier in self.rows}

    def cycle(self) -> list[int] | None:
        """The places of the formulas in the order of a walk, if the rows are the edges `x - y <= c` of one cycle."""
        edges: dict[Term | None, tuple[Term | None, int]] = {}  # by where they start; None is the zero vertex
        for row, multiplier in self.rows:
            ends = {(coefficient > 0) == (multiplier > 0): each for each, coefficient in row.coefficients.items()}
            imbalance = sum(row.coefficients.values())
            if not ends or len(ends) < len(row.coefficients) or (len(ends) == 2 and imbalance != 0):
                return None
            edges[ends.get(True)] = (ends.get(False), row.formula)
        vertex, walk = next(iter(edges)), []
        while vertex in edges:
            vertex, formula = edges.pop(vertex)
            walk.append(formula)
        return walk if len(walk) == len(self.rows) else None


def find_combination(terms: Terms, formulas: list[Term], limits: Budget) -> Combination | None:
    """A contradictory sum that takes at most one comparison from each formula, if one is found within the limits."""
    written = [row for place, formula in enumerate(formulas) for row in _rows(terms, place, formula)]
    if len({row.formula for row in written}) < len(formulas):
        return None
    rounded = [_rounded(row) for row in written]
    for rows in [written] if rounded == written else [written, rounded]:
        weights = _solve_dual(rows, limits)
        used = [(row, weight) for row, weight in zip(rows, weights, strict=False) if weight]
        if _is_contradiction(used) and len({row.formula for row, _ in used}) == len(used):
            return Combination(used, rows is rounded)
    return None


def _rows(terms: Terms, place: int, formula: Term) -> list[Row]:
    """The comparisons among the formula's conjuncts."""
    rows, seen, pending = [], set(), [formula.literal]
    while pending:
        literal = pending.pop()
        if literal in seen:
            continue
        seen.add(literal)
        atom, positive = terms.by_id[abs(literal)], literal > 0
        if atom.operator == (op.AND if positive else op.OR):
            pending += [argument.literal if positive else -argument.literal for argument in atom.arguments]
        elif op.LESS <= atom.operator <= op.GREATER_EQUAL:
            strict = (atom.operator in (op.LESS, op.GREATER)) == positive
            rows.append(Row(place, *row_of(terms, literal), op.LESS if strict else op.LESS_EQUAL))
        elif atom.operator == op.EQUAL and positive and atom.arguments[0].sort in (INT, REAL):
            rows.append(Row(place, *row_of(terms, literal), op.EQUAL))
    return rows


def _rounded(row: Row) -> Row:
    if row.relation == op.EQUAL or not row.coefficients or any(each.sort is not INT for each in row.coefficients):
        return row
    values = row.coefficients.values()
    step = quotient(gcd(*[value.numerator for value in values]), lcm(*[value.denominator for value in values]))
    steps = row.constant // step + 1 if row.relation == op.LESS else -(-row.constant // step)
    return Row(row.formula, row.coefficients, steps * step, op.LESS_EQUAL)


def _solve_dual(rows: list[Row], limits: Budget) -> list[int]:
    """A weight for each row, or nothing."""
    session = Session(Options(), Evidence(check=False))
    session.budget.deadline, session.budget.megabytes = limits.deadline, limits.megabytes
    terms, zero = session.terms, session.terms.number(0)
    weights = [terms.apply(terms.function(f"w{place}", (), REAL), ()) for place in range(len(rows))]
    columns: dict[Term, dict[Term, Number]] = {}
    for row, weight in zip(rows, weights, strict=True):
        for unknown, coefficient in row.coefficients.items():
            columns.setdefault(unknown, {})[weight] = coefficient
        if row.relation != op.EQUAL:
            session.add(terms.make(op.GREATER_EQUAL, (weight, zero)))
    for column in columns.values():
        session.add(terms.equation(sum_term(terms, column), zero))
    total = sum_term(terms, {weight: row.constant for row, weight in zip(rows, weights, strict=True) if row.constant})
    strictness = [weight for row, weight in zip(rows, weights, strict=True) if row.relation == op.LESS]
    session.add(terms.make(op.GREATER_EQUAL, (total, zero)))
    session.add(terms.make(op.GREATER_EQUAL, (terms.make(op.ADD, (total, *strictness)), terms.number(1))))
    model = session.check((), (), last=True).model
    session.evidence.close()
    values = [model.evaluate(weight) for weight in weights] if model else []
    denominator = lcm(*[value.denominator for value in values])
    whole = [value.numerator * (denominator // value.denominator) for value in values]
    divisor = gcd(*whole) or 1
    return [each // divisor for each in whole]


def _is_contradiction(used: list[tuple[Row, int]]) -> bool:
    left: dict[Term, Number] = {}
    for row, weight in used:
        for unknown, coefficient in row.coefficients.items():
            left[unknown] = left.get(unknown, 0) + weight * coefficient
    constant = sum(weight * row.constant for row, weight in used)
    if any(left.values()) or any(weight < 0 and row.relation != op.EQUAL for row, weight in used):
        return False
    return constant > 0 or (constant == 0 and any(row.relation == op.LESS for row, _ in used))
