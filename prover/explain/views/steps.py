"""The steps of a certificate one by one, as they stand, with nothing folded away."""

from __future__ import annotations

from prover.explain.argument import KINDS, Line
from prover.explain.certificate import CheckedQuery, CheckedStep
from prover.explain.document import Block, Frame, Paragraph, Span, Table, Text, faint, math
from prover.explain.notation import Notation, law_of
from prover.explain.sums import compose
from prover.explain.views.citing import Citations
from prover.explain.views.lines import CONTRADICTION, inference
from prover.terms.operators import NAMES


def step_frame(notation: Notation, query: CheckedQuery, step: CheckedStep, figures: bool) -> Frame:
    clause = math(notation.clause(step.literals)) if step.literals else CONTRADICTION
    return Frame(f"step {step.number}", [Paragraph([clause]), *justification(notation, query, step, figures)])


def justification(notation: Notation, query: CheckedQuery, step: CheckedStep, figures: bool) -> list[Block]:
    if step.rule == "assume":
        return [Paragraph(["This is ", Span("name", query.constraints[step.evidence[0]].label), "."])]
    if step.rule == "define" and (law := law_of(step.evidence[0])):
        return [Paragraph([f"By {law}."])]
    if step.rule == "define":
        return [Paragraph(["By the meaning of ", math(NAMES[step.evidence[0].operator]), "."])]
    if step.rule == "gate":
        return [Paragraph(["By the truth table of the gates that give these bits."])]
    if step.rule == "polynomial":
        return [Paragraph(["By multiplying out, modulo 2 to the power of the width."])]
    if step.rule == "trichotomy":
        return [Paragraph(["Of two numbers, one is less than the other, or they are equal."])]
    if step.rule == "resolve":
        return _resolution(notation, step)
    denials = [Line(place, "supposed", (-literal,)) for place, literal in enumerate(dict.fromkeys(step.literals))]
    line = Line(len(denials), KINDS.get(step.rule, step.rule), (), denials, step)
    if line.kind == "sum":
        compose(query.terms, line, lambda _: False)
    sentence, *rest = inference(Citations(notation, figures), line)
    assert isinstance(sentence, Paragraph)
    return [Paragraph(["Suppose not. ", *sentence.text]), *rest]


def _resolution(notation: Notation, step: CheckedStep) -> list[Block]:
    false = set(step.literals)
    rows: list[list[Text]] = []
    for hint in step.evidence:
        unit = next((literal for literal in hint.literals if literal not in false), 0)
        false.add(-unit)
        outcome = math(notation.literal(unit)) if unit else Span("bad", "a contradiction")
        rows.append([[Span("reference", f"step {hint.number}")], [faint("gives")], [outcome]])
    return [Paragraph(["By resolution. Suppose not; then" if step.literals else "By resolution:"]), Table("llw", rows)]
