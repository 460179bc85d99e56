"""An argument in words: numbered lines, and the cases that they fall into."""

from __future__ import annotations

from prover.explain.argument import Line, lines_below
from prover.explain.document import Block, Fold, Frame, Indented, Paragraph, Span, Text, listed, math
from prover.explain.views.chain import chain_table, equal_arguments
from prover.explain.views.citing import Citations
from prover.explain.views.column_sum import column_sum, consequence, roundings
from prover.explain.views.cycle import walk_blocks, walk_of
from prover.terms import operators as op

CONTRADICTION = Span("bad", "Contradiction")


def is_shown(line: Line) -> bool:
    return line.kind not in ("given", "part", "supposed") and not line.inlined


def argument(citations: Citations, end: Line, closed_cases: bool = False) -> list[Block]:
    lines = [line for line in lines_below([end]) if not line.hypothetical and (is_shown(line) or line is end)]
    if len(lines) == 1:
        return [Frame("", inference(citations, end))]
    blocks: list[Block] = []
    for line in lines:
        blocks += _case(citations, line, closed_cases) if line.kind == "case" else [_frame(citations, line)]
    return blocks


def _frame(citations: Citations, line: Line) -> Frame:
    return Frame(citations.number(line), inference(citations, line))


def _case(citations: Citations, case: Line, closed: bool) -> list[Block]:
    body: list[Block] = []
    for place, supposed in enumerate(case.suppositions):
        opening = "Suppose also " if place else "Take the case "
        body.append(Frame(citations.number(supposed), [Paragraph([opening, citations.statement(supposed), "."])]))
    body += [_frame(citations, line) for line in lines_below(case.premises, within_case=True) if is_shown(line)]
    closing = Frame(
        citations.number(case), [Paragraph(["That case is impossible, so ", citations.statement(case), "."])]
    )
    title = ["The case ", *listed([citations.statement(supposed)] for supposed in case.suppositions)]
    return [Fold(title, [Indented(body)]) if closed else Indented(body), closing]


def inference(citations: Citations, line: Line) -> list[Block]:
    """A sentence, and what backs it."""
    claim: Text = [citations.statement(line)] if line.clause else [CONTRADICTION]
    if line.kind == "sum":
        return _sum(citations, line, claim)
    if line.kind == "chain":
        return [Paragraph([*claim, *_chain_words(citations, line)]), chain_table(citations, line)]
    words = {"congruence": _congruence, "meaning": _meaning, "trichotomy": _trichotomy}.get(line.kind, _logic)
    return [Paragraph([*claim, *words(citations, line), "."])]


def _sum(citations: Citations, line: Line, claim: Text) -> list[Block]:
    addition = line.sum
    assert addition is not None
    summands = addition.summands
    if not summands:
        return [Paragraph([*claim, ", whatever the values."])]
    if len(summands) == 1 and not addition.needs_integers and not summands[0].before:
        quoted = citations.quoted(summands[0].premise)
        return [
            Paragraph([*claim, ", since ", *quoted, "."] if line.clause else [*claim, ": ", *quoted, " never holds."])
        ]
    if len(summands) == 1 and line.clause:
        return [Paragraph([*claim, ", by rounding ", *citations.quoted(summands[0].premise), " over the integers."])]
    walk = walk_of(citations, line, addition) if addition.walk else None
    if walk:
        words = ", along this path:" if line.clause else ", since this cycle is negative:"
        if not line.clause and addition.total.bound == 0:
            words = ", since this cycle has a strict edge and the total 0:"
        shown = walk_blocks(citations, walk)
    else:
        words = ", by adding up:" if line.clause else ", since the variables cancel in this sum:"
        shown = [column_sum(citations, addition)]
    after = consequence(citations, line, addition.total)
    return [Paragraph([*claim, words]), *roundings(citations, summands), *shown, *after]


def _chain_words(citations: Citations, line: Line) -> Text:
    assert line.step is not None
    denial = line.premise_for(-line.step.literals[-1])
    if denial is None:
        return [", by this chain:"]
    return [
        ", or else this chain would deny " if line.clause else ", since this chain denies ",
        *citations.quoted(denial),
        ":",
    ]


def _congruence(citations: Citations, line: Line) -> Text:
    assert line.step is not None
    first, second = line.step.evidence
    notation, equal = citations.notation, equal_arguments(citations, line)
    results = {first.literal, second.literal, notation.terms.equation(first, second).literal}
    about_results = listed(citations.quoted(each) for each in line.premises if abs(each.clause[0]) in results)
    if not about_results:
        return [", by congruence, as ", *equal]
    if line.clause and abs(line.clause[0]) in results:
        return [", by congruence from ", *about_results, ", as ", *equal]
    opening = ", or else by congruence " if line.clause else ": by congruence, "
    return [opening, *equal, " would clash with " if line.clause else " cannot go with ", *about_results]


def _meaning(citations: Citations, line: Line) -> Text:
    assert line.step is not None
    operator = op.NAMES[line.step.evidence[0].operator]
    named = math({"ite": "if-then-else"}.get(operator, operator))
    return [", by the meaning of ", named, *([" and ", *citations.by(line.premises)] if line.premises else [])]


def _trichotomy(citations: Citations, line: Line) -> Text:
    quoted = listed(citations.quoted(premise) for premise in line.premises)
    return [", since ", *quoted] if line.clause else [": ", *quoted, " leave none of <, = and >"]


def _logic(citations: Citations, line: Line) -> Text:
    if not line.premises:
        return [": ", citations.label(line), " is the empty clause"]
    choices = [premise for premise in line.premises if _cases(citations, premise)]
    if len(choices) == 1 and _cases(citations, choices[0]) == len(line.premises) - 1 + len(line.clause):
        others = citations.by(premise for premise in line.premises if premise is not choices[0])
        if line.clause:
            return [", the only case of ", *citations.by(choices), " that is left after ", *others]
        return [": no case of ", *citations.by(choices), " is left after ", *others]
    if not line.clause and len(line.premises) == 2 and line.premises[0].clause[0] == -line.premises[1].clause[0]:
        return [": ", *citations.quoted(line.premises[0]), ", but ", *citations.quoted(line.premises[1])]
    return [
        ", from " if line.clause else " between " if len(line.premises) > 1 else " within ",
        *citations.by(line.premises),
    ]


def _cases(citations: Citations, line: Line) -> int:
    """How many alternatives a line states, or 0 if it is no disjunction."""
    if len(line.clause) > 1:
        return len(line.clause)
    term = citations.notation.terms.by_id[abs(line.clause[0])]
    return len(term.arguments) if term.operator == op.OR and line.clause[0] > 0 else 0
