"""An argument in words: numbered lines, and the cases that they fall into."""

from __future__ import annotations

from collections import Counter

from prover.explain.argument import Line, lines_below
from prover.explain.document import Block, Fold, Frame, Indented, Paragraph, Span, Text, listed, math
from prover.explain.notation import law_of
from prover.explain.views.chain import chain_table, equal_arguments
from prover.explain.views.citing import Citations
from prover.explain.views.column_sum import column_sum, consequence, roundings, turning
from prover.explain.views.cycle import walk_blocks, walk_of
from prover.explain.views.instances import assignments, bindings_of
from prover.terms import operators as op

DEEPEST_CASE = 6
CONTRADICTION = Span("bad", "Contradiction")


def is_shown(line: Line) -> bool:
    return line.kind not in ("given", "part", "supposed") and not line.inlined


def argument(citations: Citations, end: Line, closed_cases: bool = False) -> list[Block]:
    lines = [line for line in lines_below([end]) if not line.hypothetical and (is_shown(line) or line is end)]
    if len(lines) == 1:
        return [Frame("", inference(citations, end))]
    cases = _Cases(citations, end, closed_cases)
    return [block for line in lines if line not in cases.nested for block in cases.blocks(line)]


class _Cases:
    """A case whose outcome is used only once is told at that place, where most of what it supposes is known."""

    def __init__(self, citations: Citations, end: Line, closed: bool) -> None:
        self._citations = citations
        self._closed = closed
        self.nested: dict[Line, int] = {}  # with the depth of each
        lines = lines_below([end])
        uses = Counter(premise for line in lines for premise in line.premises)
        for outer in reversed([line for line in lines if not line.hypothetical]):
            depth = self.nested.get(outer, 0) + (outer.kind == "case")
            for line in _body(outer) if outer.kind == "case" else [outer]:
                if (case := _case_used(line)) and uses[case] == 1 and depth < DEEPEST_CASE:
                    self.nested[case] = depth

    def blocks(self, line: Line) -> list[Block]:
        """`DEEPEST_CASE` bounds the recursion."""
        citations, used = self._citations, _case_used(line)
        case = line if line.kind == "case" else used if used in self.nested else None
        if case is None:
            return [Frame(citations.number(line), inference(citations, line))]
        body: list[Block] = []
        supposed: list[Text] = []
        for each in case.suppositions:
            if known := line.premise_for(each.clause[0]):
                citations.aliases[each] = known
            else:
                sentence = ["Suppose also " if body else "Suppose ", citations.statement(each), "."]
                body.append(Frame(citations.number(each), [Paragraph(sentence)]))
                supposed.append([citations.statement(each)])
        body += [block for each in _body(case) for block in self.blocks(each)]
        if not supposed:
            return body
        outcome = Paragraph(["That case is impossible, so ", citations.statement(line), "."])
        told = Fold(["The case ", *listed(supposed)], [Indented(body)]) if self._closed else Indented(body)
        return [told, Frame(citations.number(line), [outcome])]


def _body(case: Line) -> list[Line]:
    return [line for line in lines_below(case.premises, within_case=True) if is_shown(line)]


def _case_used(line: Line) -> Line | None:
    """The case whose clause of several literals gives this line."""
    first = line.premises[0] if line.kind == "logic" and line.premises else None
    return first if first and first.kind == "case" and len(first.clause) > 1 else None


def inference(citations: Citations, line: Line) -> list[Block]:
    """A sentence, and what backs it."""
    claim: Text = [citations.statement(line)] if line.clause else [CONTRADICTION]
    if line.kind == "sum":
        return _sum(citations, line, claim)
    if line.kind == "chain":
        return [Paragraph([*claim, *_chain_words(citations, line)]), chain_table(citations, line)]
    if line.kind == "words":
        premises = [" from ", *citations.by(line.premises)] if line.premises else []
        return [Paragraph([*claim, ",", *premises, " by the arithmetic of words."])]
    if line.kind == "instance":
        return [Paragraph([*claim, *_instance(citations, line), "."])]
    if line.kind == "multiply":
        return [Paragraph([*claim, *_multiplication(citations, line), "."])]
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
    if len(summands) == 1 and addition.needs_integers:
        lowest = math(citations.notation.row(addition.total.primitive()))
        return [
            Paragraph(
                [*claim, ": ", *citations.quoted(summands[0].premise), " says ", lowest, ", which no integers give."]
            )
        ]
    walk = walk_of(citations, line, addition) if addition.walk else None
    words: Text
    if walk:
        weight = "is negative" if addition.total.bound else "has a strict edge and the total 0"
        words = [", along this path" if line.clause else f", since this cycle {weight}"]
        shown = walk_blocks(citations, walk)
    else:
        words = [", by adding up", *turning(citations.notation, addition)]
        shown = [column_sum(citations, addition)]
    return [
        Paragraph([*claim, *words, ":"]),
        *shown,
        *roundings(citations, summands),
        *consequence(citations, line, addition),
    ]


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
    if not line.clause and not first.literal:
        same = math(f"{notation.term(first)} = {notation.term(second)}")
        return [": ", *equal, " gives ", same, " by congruence, but ", *about_results]
    opening = ", or else by congruence " if line.clause else ": by congruence, "
    return [opening, *equal, " would clash with " if line.clause else " cannot go with ", *about_results]


def _meaning(citations: Citations, line: Line) -> Text:
    assert line.step is not None
    operator = op.NAMES[line.step.evidence[0].operator]
    if line.step.evidence[0].operator in op.BINDERS and line.premises:
        return [*_from(citations, line), ", by ", law_of(line.step.evidence[0])]
    named = math({"ite": "if-then-else"}.get(operator, operator))
    reason: Text = [law] if (law := law_of(line.step.evidence[0])) else ["the meaning of ", named]
    return [", by ", *reason, *([" and ", *citations.by(line.premises)] if line.premises else [])]


def _multiplication(citations: Citations, line: Line) -> Text:
    """Run backward, the step says what the line's denial would lead to."""
    assert line.step is not None
    notation, multiplier = citations.notation, line.step.evidence[0]
    *factors, product = line.step.literals
    known = [(literal, line.premise_for(-literal)) for literal in factors]
    quoted = [citations.quoted(premise) if premise else [math(notation.literal(-each))] for each, premise in known]
    how: Text
    if multiplier.value == 0:
        how = ["multiplying out"]
    elif not factors:
        how = ["multiplying ", math(notation.term(multiplier)), " by itself"]
    else:
        by = quoted[1] if len(quoted) > 1 else [math(notation.term(multiplier))]
        how = ["multiplying ", *quoted[0], " by ", *by]
    if (denial := line.premise_for(-product)) is None:
        return [", by ", *how]
    gives = [" gives ", math(notation.literal(product)), ", against ", *citations.by([denial])]
    return [", or else " if line.clause else ": ", *how, *gives]


def _instance(citations: Citations, line: Line) -> Text:
    """Run backward, the step shows the quantifier's truth from an example or a counterexample."""
    assert line.step is not None
    values = assignments(citations.notation, bindings_of(line.step))
    return [*_from(citations, line), ", with ", values]


def _trichotomy(citations: Citations, line: Line) -> Text:
    quoted = listed(citations.quoted(premise) for premise in line.premises)
    return [", since ", *quoted] if line.clause else [": ", *quoted, " leave none of <, = and >"]


def _logic(citations: Citations, line: Line) -> Text:
    if not line.premises:
        return [": ", citations.label(line), " is the empty clause"]
    first, *others = line.premises
    if len(first.clause) > 1 and not line.clause:
        return [": ", *citations.by([first]), " is false, by ", *citations.by(others)]
    choices = [premise for premise in line.premises if _cases(citations, premise)]
    if len(choices) == 1 and 1 < _cases(citations, choices[0]) == len(others) + len(line.clause):
        ruled_out = citations.by(premise for premise in line.premises if premise is not choices[0])
        if line.clause:
            return [", the only case of ", *citations.by(choices), " that is left after ", *ruled_out]
        return [": no case of ", *citations.by(choices), " is left after ", *ruled_out]
    if not line.clause and len(line.premises) == 2 and line.premises[0].clause[0] == -line.premises[1].clause[0]:
        return [": ", *citations.quoted(line.premises[0]), ", but ", *citations.quoted(line.premises[1])]
    return _from(citations, line)


def _from(citations: Citations, line: Line) -> Text:
    word = ", from " if line.clause else " between " if len(line.premises) > 1 else " within "
    return [word, *citations.by(line.premises)]


def _cases(citations: Citations, line: Line) -> int:
    """How many alternatives a line's formula has, or 0 if it is no disjunction."""
    term = citations.notation.terms.by_id[abs(line.clause[0])]
    return len(term.arguments) if term.operator == op.OR and line.clause == (term.id,) else 0
