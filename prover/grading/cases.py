"""Whether the cases that have been refuted leave no possibility, and whether two facts plainly exclude each other."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from prover.analysis.rows import conjuncts, row_for
from prover.grading.facts import Logic, ProvedFact
from prover.grading.farkas import contradiction, escapes, total_of
from prover.grading.resolution import evaluate
from prover.proof.steps import Step


def exhaust(logic: Logic, refuted: Sequence[ProvedFact], known: Sequence[ProvedFact]) -> ProvedFact | None:
    """The contradiction, if there is no way to avoid all the cases. `refuted` has the negations of their hypotheses.

    `known` may narrow the possibilities: by a disjunction, by bounds, or by a disequality.
    """
    parts = [part for fact in known for part in logic.parts(fact)]
    given = [part.literal for part in parts]
    avoided = [part.literal for fact in refuted for part in logic.parts(fact)]
    for part in parts:
        others = [literal for literal in given if literal != part.literal]
        if logic.value(part.formula, others + avoided) is False and logic.value(part.formula, others) is None:
            return logic.conclude(logic.terms.false, [*refuted, *known])
    lemmas = _sweep(logic, refuted, parts)
    return None if lemmas is None else logic.conclude(logic.terms.false, [*refuted, *known], lemmas)


def _sweep(logic: Logic, refuted: Sequence[ProvedFact], parts: list[ProvedFact]) -> list[Step] | None:
    """Go along the number line: each case that can be avoided in only one way moves a bound on."""
    terms, lemmas, clauses = logic.terms, [], []
    true = [logic.plain(part.literal) for part in parts if (row := logic.row(part)) and row.divisor() == 1]
    for fact in [*refuted, *(part for part in parts if not logic.row(part))]:
        ways = [escapes(terms, logic.plain(each)) for each in conjuncts(terms, -fact.literal)]
        if fact in refuted or (len(ways) == 1 and ways[0][1]):
            clauses.append([literal for literals, _ in ways for literal in literals])
            lemmas += [step for _, steps in ways for step in steps]

    def is_false(literal: int) -> bool:
        bounds = [each for each in true if row_for(terms, each)]
        steps = [contradiction(terms, [(a, 1)], b) for each in bounds for a, b in ((each, literal), (literal, each))]
        found = [step for step in steps if step] if row_for(terms, literal) else []
        lemmas.extend(found[:1])
        return bool(found) or -logic.key(literal) in map(logic.key, true)

    while True:
        clauses = [[literal for literal in clause if not is_false(literal)] for clause in clauses]
        if [] in clauses:
            return lemmas
        unit = next((clause for clause in clauses if len(clause) == 1), None)
        if unit is None:
            return None
        clauses.remove(unit)
        true += unit


def opposition(logic: Logic, fact: ProvedFact, other: ProvedFact) -> ProvedFact | None:
    """The contradiction, if one says the opposite of the other, or they are bounds on one sum that leave no room."""
    for first, second in logic.choices([fact, other], logic.row):
        literals = [logic.plain(first.literal), logic.plain(second.literal)]
        step = contradiction(logic.terms, [(literals[0], 1)], literals[1])
        if step and total_of(logic.terms, list(zip(literals, step.evidence, strict=True))).is_false():  # not rounded
            return logic.conclude(logic.terms.false, [first, second], [step])
    return evaluate(logic, [fact, other], logic.terms.false)


def excludes(logic: Logic, first: int, second: int) -> bool:
    """Whether two hypotheses plainly cannot both hold, so that one case is not meant to lie within the other."""
    pairs = product(*(map(logic.plain, conjuncts(logic.terms, literal)) for literal in (first, second)))
    return logic.key(first) == -logic.key(second) or any(
        logic.key(a) == -logic.key(b) or (row_for(logic.terms, a) and contradiction(logic.terms, [(a, 1)], b))
        for a, b in pairs
    )
