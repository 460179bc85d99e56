"""Gomory cuts. The student states the cut, and cites the constraints that meet in the vertex which it cuts off."""

from __future__ import annotations

from prover.analysis.rows import Row, row_for
from prover.grading.facts import Logic, ProvedFact
from prover.grading.farkas import row_term
from prover.grading.verdict import Wrong, listed
from prover.proof.steps import Step
from prover.terms.numbers import Number, magnitude, whole_scale
from prover.terms.symbols import INT
from prover.terms.table import Term, Terms
from prover.textbook import facts as textbook
from prover.textbook.simplex import Feasible, Infeasible, repair, set_up
from prover.textbook.steps import Fresh, finish


def cut(logic: Logic, cited: list[ProvedFact], goal: Term, on: Term | None) -> ProvedFact:
    """A cut holds on both sides of the split at a variable that is not whole in the vertex."""
    terms, names = logic.terms, listed([fact.name for fact in cited])
    rows = {logic.plain(part.literal): row for fact in cited for part in logic.parts(fact) if (row := logic.row(part))}
    denial = row_for(terms, -goal.literal)
    if denial is None or not denial.coefficients:
        raise Wrong("a cut is an inequality with a variable in it")
    vertex = solve_rows(terms, [textbook.Fact(row.under("=")) for row in rows.values()])
    if isinstance(vertex, Infeasible):
        raise Wrong(f"{names} do not meet in a point: cite the constraints that are at their bounds")
    values = vertex.tableau.solution()
    fractional = [each for each in values if each.sort is INT and values[each].denominator != 1 and on in (None, each)]
    if not fractional:
        raise Wrong(f"where {names} meet, there is no fractional value to cut off")
    for variable in fractional:
        split = row_term(terms, Row({variable: 1}, "<=", values[variable] // 1)).literal
        steps = [step for side in (split, -split) if (step := _refutation(terms, [*rows, -goal.literal, side]))]
        if len(steps) == 2:
            return logic.conclude(goal, cited, steps)
    point = ", ".join(f"{logic.task.show(each)} = {logic.task.notation.number(values[each])}" for each in values)
    raise Wrong(f"{names} meet at {point}, and this cuts off more there than a Gomory cut may")


def solve_rows(terms: Terms, facts: list[textbook.Fact]) -> Feasible | Infeasible:
    """Over the reals, by the textbook's simplex."""
    return finish(repair(finish(set_up(facts, Fresh(terms)))))


def multipliers(end: Infeasible) -> list[tuple[textbook.Fact, Number]]:
    """The whole multipliers of the inequalities that clash."""
    weights = [1, 1] if end.crossed else [1, *map(magnitude, end.tableau.rows[end.variable].values())]
    return [(fact, weight * whole_scale(weights)) for fact, weight in zip(end.facts, weights, strict=True)]


def _refutation(terms: Terms, literals: list[int]) -> Step | None:
    signs = {
        textbook.Fact(row.rounded().half(sign), literal=literal): sign
        for literal in literals
        if (row := row_for(terms, literal))
        for sign in ((1, -1) if row.relation == "=" else (1,))
    }
    end = solve_rows(terms, list(signs))
    if isinstance(end, Feasible):
        return None
    weighted = multipliers(end)
    return Step("farkas", tuple(-f.literal for f, _ in weighted), tuple(int(signs[f] * w) for f, w in weighted))
