"""Equalities as a chain, with the reason on each link."""

from __future__ import annotations

from prover.explain.argument import Line
from prover.explain.document import Table, Text, listed, math
from prover.explain.views.citing import Citations
from prover.terms.table import Term


def links_of(citations: Citations, line: Line) -> list[tuple[Term, Term, Line | None]]:
    """The ends of each link and its reason. A link that is a chain itself is replaced by that chain's links."""
    assert line.step is not None
    terms = citations.notation.terms
    end: Term = line.step.evidence[0]
    pending = [(-literal, line.premise_for(-literal)) for literal in reversed(line.step.literals[:-1])]
    links = []
    while pending:
        equation, reason = pending.pop()
        if reason and reason.step and reason.kind == "chain" and reason.inlined:
            inner = [(-literal, reason.premise_for(-literal)) for literal in reason.step.literals[:-1]]
            pending += inner[::-1] if reason.step.evidence[0] is end else inner
            continue
        left, right = terms.by_id[equation].arguments
        links.append((end, right if end is left else left, reason))
        end = links[-1][1]
    return links


def chain_table(citations: Citations, line: Line) -> Table:
    notation, rows = citations.notation, []
    for place, (start, end, reason) in enumerate(links_of(citations, line)):
        congruent = reason is not None and reason.kind == "congruence" and reason.inlined
        why = ["by congruence, as ", *equal_arguments(citations, reason)] if reason and congruent else None
        cells: list[Text] = [[] if place else [math(notation.term(start))], [math("= " + notation.term(end))]]
        rows.append([*cells, why or ["by " if reason else "", citations.label(reason)]])
    return Table("rlw", rows)


def equal_arguments(citations: Citations, line: Line) -> Text:
    """The equations that a congruence rests on."""
    assert line.step is not None
    terms, (first, second) = citations.notation.terms, line.step.evidence
    pairs = zip(first.arguments, second.arguments, strict=True)
    equations = dict.fromkeys(terms.equation(left, right).literal for left, right in pairs if left is not right)
    reasons = [(equation, line.premise_for(equation)) for equation in equations]
    texts = [
        citations.quoted(reason) if reason else [math(citations.notation.literal(each))] for each, reason in reasons
    ]
    return listed(texts) or ["the arguments are the same"]
