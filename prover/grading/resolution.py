"""Propositional lines: resolution, unit propagation, and a clause of a formula that is not in clause form."""

from __future__ import annotations

from collections.abc import Sequence

from prover.analysis.rows import conjuncts
from prover.grading.facts import Logic, ProvedFact
from prover.grading.verdict import Wrong, listed
from prover.proof.steps import Step, derive
from prover.terms.table import Term


def resolve(logic: Logic, cited: list[ProvedFact], goal: Term | None, on: Term | None) -> ProvedFact:
    """More than two clauses are resolved in the order given, or in its reverse."""
    faults = []
    for chosen in logic.choices(cited):
        for order in (chosen, chosen[::-1]) if len(chosen) > 2 else (chosen,):
            try:
                return _chain(logic, order, goal, on if len(chosen) == 2 else None)
            except Wrong as fault:
                faults.append(fault)
    raise faults[0]


def evaluate(logic: Logic, cited: list[ProvedFact], goal: Term) -> ProvedFact | None:
    """The goal, if one of the facts is plainly false once the others are true and the goal is false."""
    denied = conjuncts(logic.terms, -goal.literal)
    stated = [[part.literal for part in logic.parts(fact)] for fact in cited]
    for place, fact in enumerate(cited):
        others = [literal for other, literals in enumerate(stated) if other != place for literal in literals]
        if any(logic.value(part.formula, [*others, *denied]) is False for part in logic.parts(fact)):
            return logic.conclude(goal, cited)
    is_true = logic.value(goal, [literal for literals in stated for literal in literals])
    return logic.conclude(goal, cited) if is_true else None


def _chain(logic: Logic, parents: Sequence[ProvedFact], goal: Term | None, on: Term | None) -> ProvedFact:
    notation, current, said = logic.task.notation, parents[0], parents[0].name
    wanted = logic.clause(goal) if goal else None
    for place, parent in enumerate(parents[1:], 2):
        first, second = logic.clause(current.formula), logic.clause(parent.formula)
        pair = f"{said} and {parent.name}"
        pivots = [literal for literal in first if -literal in second]
        if on and on.id not in map(abs, pivots):
            raise Wrong(f"{pair} cannot be resolved on {notation.term(on)}: one must have it, and one its negation")
        if not pivots:
            raise Wrong(f"{pair} cannot be resolved: no literal of one is negated in the other")
        pivots = [each for each in pivots if not on or abs(each) == on.id]
        resolvents = [
            [*dict.fromkeys([*(a for a in first if a != p), *(b for b in second if b != -p)])] for p in pivots
        ]
        resolvent = min(resolvents, key=lambda each: len(set(each).difference(wanted or ())))
        lost = [] if wanted is None or place < len(parents) else [each for each in resolvent if each not in wanted]
        if any(-each in resolvent for each in resolvent) and (lost or place < len(parents)):
            clashing = listed([notation.literal(abs(each)) for each in first if -each in second])
            raise Wrong(f"{pair} clash on {clashing}, but a resolution removes only one variable")
        if lost:
            pivot = notation.literal(abs(pivots[resolvents.index(resolvent)]))
            raise Wrong(f"resolving {pair} on {pivot} leaves {notation.literal(lost[0])} in the clause")
        formula = goal if goal and place == len(parents) else logic.task.disjunction(resolvent)
        current = logic.conclude(formula, [current, parent], [*_flat(logic, current), *_flat(logic, parent)])
        said = f"the resolvent {notation.clause(resolvent)}"
    return current


def _flat(logic: Logic, fact: ProvedFact) -> list[Step]:
    """The fact as one clause of keys, in which a literal that it spells twice counts once."""
    clause = [-fact.literal, *logic.clause(fact.formula)]
    is_trivial = any(-each in clause for each in clause)
    return [] if is_trivial else [derive(clause, logic.meanings([fact.formula]))]
