"""The evidence that an objective has no optimum: a straight path of models on which it keeps improving.

The path is given by its models at the times 0 and 1. A ray goes on through all whole times, and a path to a limit
through all times below 2. `stays_true` is the prover's own test of what the checker demands (docs/version-2.md).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from prover.formats.smtlib.printer import subterms
from prover.terms import operators as op
from prover.terms.model import Model
from prover.terms.numbers import Number, plain
from prover.terms.symbols import INT, REAL
from prover.terms.table import Term

ORDERING = (*op.COMPARISONS, op.EQUAL, op.DISTINCT, op.ABS)
PERIODIC = (op.DIV, op.MOD, op.TO_INT, op.IS_INT)


def moved(model: Model, point: Mapping[Term, Number]) -> Model:
    """Return a copy of the model in which the constants and applications among these unknowns have these values."""
    copy = Model()
    copy.tables = {function: dict(table) for function, table in model.tables.items()}
    for unknown, value in point.items():
        if unknown.function is not None:
            copy.assign(unknown.function, tuple(map(model.evaluate, unknown.arguments)), plain(value))
    return copy


def stepped(model: Model, direction: Mapping[Term, Number], length: Number) -> Model:
    return moved(model, {unknown: model.evaluate(unknown) + length * step for unknown, step in direction.items()})


def stays_true(formulas: Sequence[Term], objectives: Sequence[Term], first: Model, second: Model, is_ray: bool) -> bool:
    """Return whether the formulas hold all along the path, and the objectives change at a steady rate."""
    terms = subterms([*formulas, *objectives])
    return all(map(first.evaluate, formulas)) and all(_is_affine(term, first, second, is_ray) for term in terms)


def _is_affine(term: Term, first: Model, second: Model, is_ray: bool) -> bool:
    ends = [(first.evaluate(argument), second.evaluate(argument)) for argument in term.arguments]
    if all(start == then for start, then in ends):
        may_move = term.function is not None and (term.sort is REAL or (is_ray and term.sort is INT))
        return may_move or first.evaluate(term) == second.evaluate(term)
    if term.operator in PERIODIC:
        return is_ray and bool((ends[0][1] - ends[0][0]) % (ends[1][0] if ends[1:] else 1) == 0)
    if term.operator in ORDERING:
        ends += [(0, 0)] * (term.operator == op.ABS)
        gaps = [(above[0] - below[0], above[1] - below[1]) for below, above in pairwise(sorted(ends))]
        return all(then * (1 if is_ray else 2) >= start > 0 or start == then == 0 for start, then in gaps)
    return term.operator in op.LINEAR or term.operator == op.ITE
