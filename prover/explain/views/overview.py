"""A proof that is too long to read: a summary, and its steps for a page to open on demand.

The explorer's data has `steps`, from the conclusion backward, each as `[number, rule, literals, evidence]`. The
evidence of `resolve` is the positions of its hints among them; that of `assume` a label; that of `farkas` the
multipliers; that of `define` an operator. Only the first `complete` steps have any. `literals` gives the text of each
signed literal, `abbreviations` what the names in those texts stand for, and `views` the blocks of some theory steps.
"""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import Any

from prover.explain.certificate import CheckedQuery, CheckedStep
from prover.explain.document import (
    Block,
    Explorer,
    Figure,
    FigureEdge,
    FigureNode,
    Paragraph,
    Span,
    Table,
    Text,
    counted,
    listed,
    math,
)
from prover.explain.notation import Notation
from prover.explain.views.steps import justification
from prover.terms.numbers import format_number
from prover.terms.operators import NAMES

RULES = {
    "assume": "constraint",
    "define": "conversion step",
    "resolve": "resolution",
    "farkas": "sum",
    "cycle": "negative cycle",
    "trichotomy": "three-way comparison",
    "transitivity": "equality chain",
    "congruence": "congruence",
    "instance": "instance",
    "gate": "truth table",
    "polynomial": "polynomial step",
}
MOST_LISTED = 8
SAMPLE = 20_000  # derived clauses in which atoms and constraints are counted
MOST_NUMBERS = 3_000_000  # literals and hints on a page
MOST_LITERALS = 60_000
MOST_VIEWED_ROWS = 3000
MOST_GRAPH_STEPS = 2000


def summary(notation: Notation, query: CheckedQuery) -> list[Block]:
    steps = query.steps
    counts = Counter(step.rule for step in steps)
    kinds = listed([counted(counts[rule], noun)] for rule, noun in RULES.items() if counts[rule])
    blocks: list[Block] = [Paragraph([f"The proof has {len(steps):,} steps: ", *kinds, "."])]
    derived = [step for step in steps if step.rule == "resolve"]
    sample = derived[:: 1 + len(derived) // SAMPLE]
    atoms = Counter(map(abs, chain.from_iterable(step.literals for step in sample if len(step.literals) > 1)))
    if atoms:
        shares: list[list[Text]] = [
            [[f"{max(1, round(100 * count / len(sample)))}%"], [math(notation.literal(atom))]]
            for atom, count in atoms.most_common(MOST_LISTED)
        ]
        blocks += [Paragraph(["It turns on these cases most, by share of the derived clauses:"]), Table("rw", shares)]
    uses = Counter(hint.evidence[0] for step in sample for hint in step.evidence if hint.rule == "assume")
    if len(uses) > MOST_LISTED and max(uses.values()) > 2:
        busiest = listed([Span("name", query.constraints[each].label)] for each, _ in uses.most_common(MOST_LISTED))
        blocks.append(Paragraph(["It uses these constraints most: ", *busiest, "."]))
    return blocks


def explorer(notation: Notation, query: CheckedQuery) -> Explorer:
    order, complete = _nearest(query, MOST_NUMBERS)
    places = {step: place for place, step in enumerate(order)}
    steps = [[step.number, step.rule, step.literals, _evidence(query, step, places)] for step in order[:complete]]
    steps += [[step.number, step.rule, step.literals, []] for step in order[complete:]]
    views, room = {}, MOST_VIEWED_ROWS
    for place, step in enumerate(order[:complete]):
        if step.rule not in ("assume", "define", "resolve") and len(step.literals) <= room:
            views[place], room = justification(notation, query, step, figures=True), room - len(step.literals)
    atoms = sorted(set(map(abs, chain.from_iterable(step.literals for step in order))))
    literals = {literal: notation.literal(literal) for atom in atoms for literal in (atom, -atom)}
    abbreviations = dict(notation.definitions(MOST_LITERALS // 4))
    data = {"steps": steps, "complete": complete, "literals": literals, "abbreviations": abbreviations, "views": views}
    return Explorer(data)


def step_graph(notation: Notation, query: CheckedQuery) -> Figure:
    """The steps nearest to the conclusion."""
    order = _nearest(query, 20 * MOST_GRAPH_STEPS)[0][:MOST_GRAPH_STEPS]
    graph = Figure(f"The last {len(order):,} of {len(query.steps):,} steps." if len(order) < len(query.steps) else "")
    places = {}
    for step in sorted(order, key=lambda step: step.place):
        tag = query.constraints[step.evidence[0]].label if step.rule == "assume" else f"step {step.number}: {step.rule}"
        style = {"assume": "given", "resolve": "plain"}.get(step.rule, "lemma") if step.literals else "bad"
        places[step] = graph.add(FigureNode(notation.clause(step.literals), tag, style))
        if step.rule == "resolve":
            graph.edges += [FigureEdge(places[hint], places[step]) for hint in step.evidence if hint in places]
    return graph


def _nearest(query: CheckedQuery, room: int) -> tuple[list[CheckedStep], int]:
    """Steps by their distance from the conclusion, and how many of them have all their hints among them."""
    order = [query.closing] if query.closing else []
    seen, atoms = set(order), set[int]()
    for complete, step in enumerate(order):
        if room < 0 or len(atoms) > MOST_LITERALS:
            return order, complete
        if step.rule == "resolve":
            room -= len(step.evidence)
            for hint in step.evidence:
                if hint not in seen:
                    seen.add(hint)
                    order.append(hint)
                    atoms.update(hint.literals)
                    room -= len(hint.literals) + 4
    return order, len(order)


def _evidence(query: CheckedQuery, step: CheckedStep, places: dict[CheckedStep, int]) -> list[Any]:
    if step.rule == "resolve":
        return list(map(places.__getitem__, step.evidence))
    if step.rule == "assume":
        return [query.constraints[step.evidence[0]].label]
    if step.rule == "define":
        return [NAMES[step.evidence[0].operator]]
    return list(map(format_number, step.evidence)) if step.rule == "farkas" else []
