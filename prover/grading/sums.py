"""Lines that add up rows: Farkas sums, steps of Gauss and of Fourier-Motzkin, and rounding."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from prover.analysis.rows import Row, row_for
from prover.formats.smtlib.printer import subterms
from prover.grading.facts import Logic, ProvedFact
from prover.grading.farkas import consequence, contradiction, escapes, indivisibility, row_term, total_of
from prover.grading.formulas import parse
from prover.grading.reasons import Reason
from prover.grading.verdict import Fault, Unclear, Unfinished, Wrong, listed
from prover.proof.steps import Step
from prover.terms import operators as op
from prover.terms.linear import linearise
from prover.terms.numbers import Number, magnitude, quotient, whole_scale
from prover.terms.symbols import INT
from prover.terms.table import Term

Weighted = list[tuple[ProvedFact, Number]]


class StatedSum(NamedTuple):
    """The multipliers are for the rows written with `<=`. `turned` says that the student's total has `>=`."""

    weighted: Weighted
    turned: bool = False


def add_up(logic: Logic, reason: Reason, cited: list[ProvedFact], goal: Term | None) -> ProvedFact:
    """The goal, or with none the sum itself."""
    for fact in cited:
        if not any(map(logic.row, logic.parts(fact))):
            shown = logic.task.show(fact.formula)
            raise Wrong(f"{fact.name} is {shown}, and only inequalities and equations between numbers can be added")
    outcomes: list[ProvedFact | Fault] = []
    choices = list(logic.choices(cited, logic.row))
    for chosen in choices:
        try:
            for each in _weighted(logic, reason, chosen) if reason.weighted else _listed(logic, reason, chosen, goal):
                try:
                    outcomes.append(conclude_sum(logic, each, goal, "round" in reason.rules))
                except Fault as fault:
                    outcomes.append(fault)
        except Fault as fault:
            outcomes.append(fault)
    facts = [each for each in outcomes if isinstance(each, ProvedFact)]
    if not facts:
        raise next(each for each in outcomes if isinstance(each, Fault))
    return _shortest(logic, facts)


def _shortest(logic: Logic, facts: list[ProvedFact]) -> ProvedFact:
    """Of the readings of a sum, the one in which most cancels."""
    return min(facts, key=lambda fact: len(row.coefficients) if (row := logic.row(fact)) else -1)


def conclude_sum(logic: Logic, addition: StatedSum, goal: Term | None, rounds: bool = False) -> ProvedFact:
    terms, facts = logic.terms, [fact for fact, _ in addition.weighted]
    summands = [(logic.plain(fact.literal), weight) for fact, weight in addition.weighted]
    total = total_of(terms, summands)
    lemmas: list[Step] | None = None
    if goal is None or goal is terms.false:
        step = contradiction(terms, summands)
        lemmas = [step] if step else indivisibility(terms, summands) if rounds else None
        if lemmas:
            return logic.conclude(terms.false, facts, lemmas)
    if goal is None:
        if rounds:
            _require_integers(logic, total)
        goal = row_term(terms, total.rounded() if rounds else total, addition.turned)
    elif total.is_false() or goal is terms.false:
        raise _mismatch(logic, addition, goal)
    lemmas = consequence(terms, summands, logic.plain(goal.literal))
    if lemmas is None:
        raise _mismatch(logic, addition, goal)
    return logic.conclude(goal, facts, lemmas)


def why_not_false(logic: Logic, total: ProvedFact) -> Fault:
    return _mismatch(logic, StatedSum([(total, 1)], _sense(logic, total) < 0), logic.terms.false, is_total=True)


def _mismatch(logic: Logic, addition: StatedSum, goal: Term, is_total: bool = False) -> Fault:
    """Why the sum does not give the goal."""
    terms, show = logic.terms, logic.task.show
    summands = [(logic.plain(fact.literal), weight) for fact, weight in addition.weighted]
    total, wanted = total_of(terms, summands), row_for(terms, logic.plain(goal.literal))
    name = addition.weighted[0][0].name
    subject = f"{name} gives" if len(summands) == 1 and not is_total else "the rows add up to"
    said = f"{subject} {_show_row(logic, total, addition.turned)}"
    left = [
        show(each) for each in sorted(total.coefficients, key=hash) if not wanted or each not in wanted.coefficients
    ]
    if goal is terms.false and indivisibility(terms, summands):
        return Unfinished(f"{said}. Say why that is impossible")
    if left and (wanted or goal is terms.false):
        return Wrong(f"{said}, so {listed(left)} {'has' if len(left) == 1 else 'have'} not cancelled")
    if goal is terms.false:
        return Wrong(f"{said}, which is true and so no contradiction")
    if wanted and wanted.direction() == total.direction():
        real = [show(each) for each in sorted(total.coefficients, key=hash) if each.sort is not INT]
        if wanted.relation == "=":
            return Wrong(f"{said}, not {show(goal)}" if total.relation == "=" else f"{said}, which is no equation")
        if wanted.strength()[0] == total.strength()[0]:
            return Wrong(f"{said}. A sum is strict only if one of its rows is")
        if real and wanted.strength()[0] == total.strength()[0] // 1:
            return Wrong(f"{said}. That cannot be rounded, since {real[0]} need not be an integer")
        return Wrong(f"{said}, and {show(goal)} says more than that")
    return Wrong(f"{said}, not {show(goal)}")


def check_division(logic: Logic, reason: Reason, equation: ProvedFact) -> None:
    """The numbers in `3 does not divide 2` must be the gcd and the constant of the equation, at some scale."""
    row = logic.row(equation)
    if row and reason.division and reason.division[0] * magnitude(row.bound) != reason.division[1] * row.divisor():
        raise Wrong(f"these are not the gcd of the coefficients and the right side of {_show_row(logic, row)}")


def _show_row(logic: Logic, row: Row, turn: bool = False) -> str:
    notation, relation = logic.task.notation, row.relation.replace("<", ">") if turn else row.relation
    row = row.times(-1) if turn else row
    return f"{notation.sum(row.coefficients)} {relation} {notation.number(row.bound)}"


def _require_integers(logic: Logic, row: Row) -> None:
    for unknown in row.coefficients:
        if unknown.sort is not INT:
            shown = logic.task.show(unknown)
            raise Wrong(f"{_show_row(logic, row)} cannot be rounded, since {shown} need not be an integer")


def _sense(logic: Logic, fact: ProvedFact) -> int:
    """1 for a row that is written with `<=` or `<`, -1 for `>=` or `>`, and 0 for an equation."""
    literal = logic.plain(fact.literal)
    operator = logic.terms.by_id[abs(literal)].operator
    return 0 if operator == op.EQUAL else 1 if (operator in (op.LESS, op.LESS_EQUAL)) == (literal > 0) else -1


def _weighted(logic: Logic, reason: Reason, chosen: Sequence[ProvedFact]) -> list[StatedSum]:
    """The readings of a written sum, once each `round(...)` within it is worked out."""
    own, equation, written = parse(f"{reason.weighted} = 0")
    if equation.operator != op.EQUAL:
        raise Unclear("expected a sum of labels, each with its multiplier")
    facts: dict[Term, ProvedFact] = {}

    def readings(term: Term) -> list[StatedSum]:
        weights, constant = linearise(own, term)
        if constant:
            raise Unclear("a number in this sum multiplies no constraint")
        if not weights:
            raise Wrong("every multiplier is zero, so nothing is added up")
        return _readings(logic, [(facts[each], weights[each]) for each in sorted(weights, key=hash)])

    for term in subterms([equation]):
        if term.function and term.arguments:
            facts[term] = _shortest(
                logic, [conclude_sum(logic, each, None, True) for each in readings(term.arguments[0])]
            )
            facts[term].name = "the rounded row"
            if facts[term].formula is logic.terms.false:
                facts[term] = logic.conclude(row_term(logic.terms, Row({}, "<=", -1)), [facts[term]])
        elif term.function:
            facts[term] = chosen[int(written[term.function.name][1:])]
    return readings(equation.arguments[0])


def _readings(logic: Logic, weighted: Weighted) -> list[StatedSum]:
    """Courses add rows in two ways: after writing each with `<=`, or as they stand, where a minus turns one round."""
    weighted = [(fact, -weight if fact.turned else weight) for fact, weight in weighted]
    senses = [_sense(logic, fact) for fact, _ in weighted]
    inequalities = [(fact, weight, sense) for (fact, weight), sense in zip(weighted, senses, strict=True) if sense]
    negative = [fact for fact, weight, _ in inequalities if weight < 0]
    directions = {sense if weight > 0 else -sense for _, weight, sense in inequalities}
    sums = [] if negative else [StatedSum(weighted)]
    if len(directions) == 1 and (len(negative) < len(inequalities) or -1 in senses or len(weighted) == 1):
        (direction,) = directions
        pairs = zip(weighted, senses, strict=True)
        as_written = [(fact, magnitude(weight) if sense else direction * weight) for (fact, weight), sense in pairs]
        sums.insert(0, StatedSum(as_written, direction < 0))
    if not sums:
        raise Wrong(f"an inequality cannot take a negative multiplier, as {negative[0].name} does here")
    return sums


def _listed(logic: Logic, reason: Reason, chosen: Sequence[ProvedFact], goal: Term | None) -> Iterator[StatedSum]:
    """With no multipliers: a variable is eliminated between two rows, values are put in, or the rows are just added."""
    rows = {fact: row for fact in chosen if (row := logic.row(fact))}
    named = logic.task.constants.get(reason.on)
    wanted = row_for(logic.terms, logic.plain(goal.literal)) if goal else None
    if len(rows) == len(chosen) == 2 and (goal or named):
        first, second = (row.coefficients for row in rows.values())
        shared = [each for each in first if each in second and not (wanted and each in wanted.coefficients)]
        if named and named not in shared:
            raise Wrong(f"{reason.on} must be in both rows and not in the result, for it to be eliminated")
        eliminations = [each for unknown in ([named] if named else shared) if (each := _eliminate(rows, unknown))]
        yield from eliminations
        if shared and not eliminations:
            shown, names = logic.task.show(named or shared[0]), listed([fact.name for fact in rows])
            raise Wrong(f"{names} bound {shown} on the same side, and it takes a lower and an upper bound to remove it")
    values = {fact: row for fact, row in rows.items() if row.relation == "=" and len(row.coefficients) == 1}
    others = [fact for fact in rows if fact not in values]
    if goal and len(others) == 1 and len(values) > 1:
        main = rows[others[0]].coefficients
        shares = [(f, quotient(-main.get(x, 0), c)) for f, row in values.items() for x, c in row.coefficients.items()]
        yield StatedSum([(others[0], 1), *[(fact, share) for fact, share in shares if share]])
    if named and len(chosen) != 2:
        raise Wrong(f"{reason.on} is eliminated between two rows at a time")
    if not named:
        yield from _readings(logic, [(fact, 1) for fact in chosen])


def _eliminate(rows: dict[ProvedFact, Row], unknown: Term) -> StatedSum | None:
    (first, one), (second, other) = rows.items()
    a, b = one.coefficients[unknown], other.coefficients[unknown]
    if a * b > 0 and "=" not in (one.relation, other.relation):
        return None
    signs = (1, 1) if a * b < 0 else (1, -1) if other.relation == "=" else (-1, 1)
    scale = whole_scale([a, b])
    return StatedSum([(first, signs[0] * scale * magnitude(b)), (second, signs[1] * scale * magnitude(a))])


def squeeze(logic: Logic, cited: list[ProvedFact], goal: Term) -> ProvedFact:
    """An equation, from its two inequalities."""
    bounds = [logic.plain(part.literal) for fact in cited for part in logic.parts(fact) if logic.row(part)]
    sides, lemmas = escapes(logic.terms, logic.plain(goal.literal))
    for side in sides:
        steps = [step for bound in bounds if (step := contradiction(logic.terms, [(bound, 1)], side))]
        if not steps:
            raise Wrong(f"what is cited here leaves it open that {logic.task.notation.literal(side)}")
        lemmas.append(steps[0])
    return logic.conclude(goal, cited, lemmas)
