"""Farkas multipliers by the user's constraints, where one weighted sum of them is a contradiction.

A certificate speaks of normalised bounds, and may spread such a sum over many steps. Where one of its steps fits the
comparisons as they are written, the multipliers are read from it. Otherwise they are found afresh, as a solution of
Farkas' dual system. Either way the sum is then added up exactly.

A multiplier applies to `left - right <= 0`, or to the reverse for `>` and `>=`. Rows over integers are rounded, as the
checker rounds them, only if there is no such sum without.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from prover.analysis.rows import Direction, Row, add_rows, conjuncts, row_for
from prover.budget import Budget, GaveUp
from prover.certifying.store import CertificateStore
from prover.proof.steps import DEFERRED, Step
from prover.solving.options import Options
from prover.solving.session import Session
from prover.terms.linear import sum_term
from prover.terms.model import Model
from prover.terms.numbers import Number, quotient, whole_scale
from prover.terms.operators import GREATER_EQUAL
from prover.terms.symbols import REAL
from prover.terms.table import Term, Terms


class Comparison:
    """A comparison that the formula at some place states, as the whole of it or as a conjunct."""

    def __init__(self, formula: int, literal: int, row: Row) -> None:
        self.formula, self.literal, self.row = formula, literal, row


class FarkasSum:
    """Comparisons with coprime multipliers, of which only an equation's can be negative."""

    def __init__(self, parts: list[tuple[Comparison, int]], rounded: bool) -> None:
        self.parts, self.rounded = parts, rounded

    def multipliers(self) -> dict[int, int] | None:
        """Return the multiplier for the place of each formula, if no formula has several."""
        found = {part.formula: multiplier for part, multiplier in self.parts}
        return found if len(found) == len(self.parts) else None

    def cycle(self) -> list[int] | None:
        """Return the places of the formulas in the order of a walk, if the rows `x - y <= c` form one cycle."""
        edges: dict[Term | None, tuple[Term | None, int]] = {}  # by where they start
        for part, multiplier in self.parts:
            ends = part.row.times(multiplier).ends()
            if ends is None:
                return None
            edges[ends[0]] = ends[1], part.formula
        vertex, walk = next(iter(edges)), []
        while vertex in edges:
            vertex, formula = edges.pop(vertex)
            walk.append(formula)
        return walk if len(walk) == len(self.parts) else None


def find_combination(
    terms: Terms, formulas: list[Term], lemmas: Sequence[Step], limits: Budget, may_round: bool
) -> FarkasSum | None:
    """Return a contradictory sum, if each formula states a comparison and one is found within the limits.

    `lemmas` are those of the formulas' refutation.
    """
    written = [
        Comparison(place, literal, row)
        for place, formula in enumerate(formulas)
        for literal in conjuncts(terms, formula.literal)
        if (row := row_for(terms, literal))
    ]
    if len({part.formula for part in written}) < len(formulas):
        return None
    rounded = [Comparison(part.formula, part.literal, part.row.rounded()) for part in written] if may_round else written
    differs = any(before.row != after.row for before, after in zip(written, rounded, strict=True))
    largest = max(_sums(lemmas), key=lambda step: len(step.literals), default=None)
    for parts in [written, rounded] if differs else [written]:
        rows = [part.row for part in parts]
        weights = _read(terms, largest, rows) if largest else {}
        if not _is_contradiction(rows, weights):
            weights = _solve_dual(rows, limits)
        if _is_contradiction(rows, weights):
            scale = whole_scale(weights.values())
            used = [(parts[place], int(weight * scale)) for place, weight in sorted(weights.items()) if weight]
            return FarkasSum(used, parts is not written)
    return None


def _is_contradiction(rows: list[Row], weights: dict[int, Number]) -> bool:
    return add_rows((rows[place], weight) for place, weight in weights.items() if weight).is_false()


def _sums(lemmas: Sequence[Step]) -> Iterator[Step]:
    pending, seen = list(lemmas), set()
    while pending:
        if (step := pending.pop()) not in seen:
            seen.add(step)
            if step.rule in ("farkas", "cycle"):
                yield step
            elif step.rule == "resolve":
                pending += step.evidence
            elif step.rule == DEFERRED:
                pending.append(step.expand())


def _read(terms: Terms, step: Step, rows: list[Row]) -> dict[int, Number]:
    """Return a step's multipliers, moved to the tightest of the rows that bound the same sums."""
    tightest: dict[Direction, tuple[Row, int, int]] = {}
    for place, row in enumerate(rows):
        for sign, half in row.halves():
            rival = tightest.get(direction := half.direction())
            if rival is None or half.strength() < rival[0].strength():
                tightest[direction] = half, place, sign
    weights: dict[int, Number] = {}
    for position, literal in enumerate(step.literals):
        used = row_for(terms, -literal)
        assert used is not None
        used = used.times(step.evidence[position]) if step.rule == "farkas" else used.primitive()
        if used.direction() not in tightest:
            return {}
        half, place, sign = tightest[used.direction()]
        weights[place] = weights.get(place, 0) + sign * quotient(used.divisor(), half.divisor())
    return weights


def _solve_dual(rows: list[Row], limits: Budget) -> dict[int, Number]:
    """Find weights that cancel the unknowns, and add the bounds up to less than 0, or to 0 with a strict row."""
    session = Session(Options(), CertificateStore(check=False), limits)
    terms, zero = session.terms, session.terms.number(0)
    weights = [terms.apply(terms.function(f"w{place}", (), REAL), ()) for place in range(len(rows))]
    columns: dict[Term, dict[Term, Number]] = {}
    shortfall: dict[Term, Number] = {}
    margin: dict[Term, Number] = {}
    for row, weight in zip(rows, weights, strict=True):
        for unknown, coefficient in row.coefficients.items():
            columns.setdefault(unknown, {})[weight] = coefficient
        shortfall[weight], margin[weight] = -row.bound, (row.relation == "<") - row.bound
        if row.relation != "=":
            session.add(terms.make(GREATER_EQUAL, (weight, zero)))
    for column in columns.values():
        session.add(terms.equation(sum_term(terms, column), zero))
    session.add(terms.make(GREATER_EQUAL, (sum_term(terms, shortfall), zero)))
    session.add(terms.make(GREATER_EQUAL, (sum_term(terms, margin), terms.number(1))))
    try:
        model = session.decide()
    except (GaveUp, MemoryError):
        return {}
    return {place: model.evaluate(weight) for place, weight in enumerate(weights)} if isinstance(model, Model) else {}
