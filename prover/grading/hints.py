"""One nudge towards an answer, from where the student has got to."""

from __future__ import annotations

from itertools import combinations

from prover.analysis.multipliers import find_combination
from prover.budget import Budget
from prover.formats.smtlib.printer import subterms
from prover.grading.facts import Logic, ProvedFact
from prover.grading.proofs import Proof
from prover.grading.task import Task
from prover.grading.verdict import cite, listed
from prover.terms import operators as op
from prover.terms.model import Model
from prover.terms.symbols import BOOL, INT
from prover.terms.table import Term

HAS_MODEL = "the constraints can all hold, so look for a model"
HAS_NONE = "no values satisfy all the constraints, so look for a proof of that"


def model_hint(task: Task, attempt: Model) -> str:
    """A value that leads to a model, with as many of the student's as can stay."""
    terms, formulas = task.terms, [constraint.formula for constraint in task.constraints]
    if task.consult(formulas).model is None:
        return HAS_NONE
    variables = {name: term for name, term in task.constants.items() if not term.sort.declared}
    kept, changed = [], []
    for name, term in variables.items():
        if term.function in attempt.tables:
            value = attempt.evaluate(term)
            same = terms.of_literal(term.id if value else -term.id) if term.sort is BOOL else None
            same = same or terms.equation(term, terms.number(value))
            if task.consult([*formulas, same]).model:
                formulas.append(same)
                kept.append(name)
            else:
                changed.append(name)
    keeping = f" that keeps your {listed(kept)}" if kept else ""
    if changed:
        return f"there is a model{keeping}, but it has another value for {changed[0]}"
    model = task.consult(formulas).model
    for name in [name for name in variables if name not in kept][:1]:
        assert model is not None
        term = variables[name]
        return f"there is a model{keeping} in which {name} = {task.notation.value(model.evaluate(term), term.sort)}"
    return "put two terms into one class only if the equations force that, and give each class a value of its own"


def core_hint(task: Task, places: list[int]) -> str:
    formulas = [constraint.formula for constraint in task.constraints]
    if task.consult(formulas).model:
        return HAS_MODEL
    chosen = [formulas[place] for place in places]
    if task.consult(chosen).model:
        core = task.consult(formulas).core
        missing = next(each for each in task.constraints if each.formula in core and each.formula not in chosen)
        return f"there is a core with {cite(missing.label)} in it"
    for place in places:
        if task.consult([formulas[each] for each in places if each != place]).model is None:
            return f"try it without {cite(task.constraints[place].label)}"
    return "no constraint of these can go, so call them a minimal core"


def proof_hint(proof: Proof) -> str:
    task, logic = proof.task, proof.logic
    if task.consult([constraint.formula for constraint in task.constraints]).model:
        return HAS_MODEL
    if proof.scopes.end:
        return "the proof is complete without this line"
    known = [part for fact in proof.scopes.citable() for part in logic.parts(fact)]
    core = known
    for fact in known:  # the oldest go first, so that what the student has derived stays
        rest = [each for each in core if each is not fact]
        if fact in core and len(known) <= 200 and (found := task.consult([each.formula for each in rest]).core):
            core = [each for each in rest if each.formula in found]
    if all(map(logic.row, core)):
        return _arithmetic(logic, core, proof.cited)
    hint = _resolution(logic, core, known) or _congruence(logic, core, known)
    split = next((fact for fact in core if len(logic.clause(fact.formula)) > 1), None)
    return hint or (f"take each alternative of {split.name} as a case" if split else f"look at {core[-1].name}")


def _arithmetic(logic: Logic, core: list[ProvedFact], cited: list[ProvedFact]) -> str:
    show, rows = logic.task.show, {fact: row for fact in core if (row := logic.row(fact))}
    formulas = [logic.terms.of_literal(logic.plain(fact.literal)) for fact in core]
    unknowns = [unknown for row in rows.values() for unknown in row.coefficients]
    if combination := find_combination(logic.terms, formulas, (), Budget(), may_round=False):
        tried = {part.formula for fact in cited for part in logic.parts(fact)}
        for part, _ in combination.parts:
            if core[part.formula].formula not in tried:
                return f"a sum of {len(combination.parts)} rows is enough, and {core[part.formula].name} is one of them"
        part, multiplier = max(combination.parts, key=lambda each: abs(each[1]))
        names = listed([core[part.formula].name for part, _ in combination.parts])
        return f"{names} are enough. With the smallest whole multipliers, {core[part.formula].name} has {multiplier}"
    for unknown in [unknown for unknown in unknowns if not unknown.function]:
        return f"no sum is enough: it depends on the meaning of {show(unknown)}"
    if any(unknown.arguments for unknown in unknowns):
        return "no sum is enough: look for two applications of one function whose arguments are equal"
    for fact, row in rows.items():
        if row.half(1).rounded() != row.half(1):
            return f"no sum is enough by itself: use that the left side of {fact.name} is an integer"
    integer = show(next(unknown for unknown in unknowns if unknown.sort is INT))
    return f"no sum is enough by itself: eliminate variables until you can round, or split into cases on {integer}"


def _resolution(logic: Logic, core: list[ProvedFact], known: list[ProvedFact]) -> str:
    clauses = {fact: set(logic.clause(fact.formula)) for fact in known}
    offers = []
    for first, second in combinations(core[:100], 2):
        pivots = [literal for literal in clauses[first] if -literal in clauses[second]]
        resolvent = (clauses[first] | clauses[second]) - {*pivots, *(-each for each in pivots)}
        if len(pivots) == 1 and not any(clause <= resolvent for clause in clauses.values()):
            offers.append((len(resolvent), f"resolve {first.name} and {second.name}"))
    return min(offers)[1] if offers else ""


def _congruence(logic: Logic, core: list[ProvedFact], known: list[ProvedFact]) -> str:
    terms, task = logic.terms, logic.task
    equations = [fact.formula for fact in core if fact.literal > 0 and fact.formula.operator == op.EQUAL]
    applications = [term for term in subterms(fact.formula for fact in core) if term.function and term.arguments]
    shown = {fact.formula for fact in known}

    def are_equal(first: Term, second: Term) -> bool:
        return first is second or not task.consult([*equations, terms.make(op.DISTINCT, (first, second))]).model

    for first, second in combinations(applications[:30], 2):
        is_new = first.function is second.function and terms.equation(first, second) not in shown
        if is_new and all(map(are_equal, first.arguments, second.arguments)):
            return f"compare the arguments of {task.show(first)} and {task.show(second)}"
    unequal = [terms.by_id[-each] for fact in core if (each := logic.plain(fact.literal)) < 0]
    sides = [each.arguments for each in unequal if each.operator == op.EQUAL and equations]
    return f"find a chain from {task.show(sides[0][0])} to {task.show(sides[0][1])}" if sides else ""
