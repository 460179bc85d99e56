"""The instances that a proof uses, each with the constraint that it comes from."""

from __future__ import annotations

from prover.explain.certificate import CheckedQuery, CheckedStep
from prover.explain.document import Span, Text, math
from prover.explain.notation import Notation
from prover.formats.smtlib.printer import subterms
from prover.terms.operators import BINDERS
from prover.terms.table import Term

Bindings = list[tuple[Term, Term]]


def bindings_of(step: CheckedStep) -> Bindings:
    """Return the variables of an instance, each with the term that takes its place."""
    quantifier, *values = step.evidence
    return list(zip(quantifier.arguments, values, strict=False))


def assignments(notation: Notation, bindings: Bindings) -> Span:
    return math(", ".join(f"{notation.term(variable)} := {notation.term(value)}" for variable, value in bindings))


def instance_rows(notation: Notation, query: CheckedQuery) -> list[list[Text]]:
    """An instance of an inner quantifier lists the outer variables too. One that only leads to others has no row."""
    by_id = query.terms.by_id
    steps: dict[Term, list[CheckedStep]] = {}
    for step in query.steps:
        if step.rule == "instance" or (step.rule == "define" and step.evidence[0].operator in BINDERS):
            steps.setdefault(step.evidence[0], []).append(step)
    rows: list[list[Text]] = []
    for constraint in [query.constraints[position] for position in query.core if steps]:
        pending: list[tuple[Term, Bindings]] = [(by_id[abs(constraint.clause[0])], [])]
        for formula, outer in pending:
            for quantifier in [term for term in subterms([formula]) if term in steps]:
                for step in steps.pop(quantifier):
                    body = by_id[next(abs(each) for each in step.literals if abs(each) != quantifier.id)]
                    bindings = outer + bindings_of(step) * (step.rule == "instance")
                    if step.rule == "instance" and not any(each.rule == "instance" for each in steps.get(body, ())):
                        rows.append([[Span("name", constraint.label)], [assignments(notation, bindings)]])
                    pending.append((body, bindings))
    return rows
