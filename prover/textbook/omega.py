"""The Omega test (Pugh, 1991). Each subproblem lacks a variable of its parent, which bounds the recursion."""

from __future__ import annotations

from dataclasses import dataclass

from prover.analysis.rows import Row
from prover.terms.numbers import Number, magnitude
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.textbook.elimination import (
    ChooseVariable,
    Removed,
    back_substitute,
    bounds_on,
    drop_redundant,
    growth,
    pair,
    refuse_growth,
    remove_reals,
    substitute,
)
from prover.textbook.facts import Fact, Start, normalise, support_of, unknowns_of
from prover.textbook.steps import Event, Fresh, Steps, Verdict

EQUATIONS_FIRST = (
    "equations go first, by a variable whose coefficient is 1 or -1, or else by one with the smallest coefficient"
)


@dataclass
class Modulo(Event):
    """`reduced` is the equation in the symmetric modulo, in which the variable has the coefficient 1 or -1."""

    equation: Fact
    variable: Term
    modulus: Number
    sigma: Term
    reduced: Fact


@dataclass
class GreyShadow(Event):
    """Each lower bound `beta <= bz` has the splinters `bz = beta + i`, for i from 0 to the number beside it."""

    variable: Term
    largest: Number  # of the coefficients in the upper bounds
    lasts: list[tuple[Fact, int]]
    system: list[Fact]


@dataclass
class Enter(Event):
    """The steps up to the matching `Leave` decide a real or a dark shadow, or a splinter, which is the first row."""

    kind: str
    system: list[Fact]


@dataclass
class Leave(Event):
    kind: str
    answer: str


def omega(facts: list[Fact], fresh: Fresh) -> Steps[Verdict]:
    yield Start("The Omega test", facts)
    removed: Removed = []
    rest = yield from remove_reals(facts, removed)
    return rest if isinstance(rest, Verdict) else (yield from _decide(rest, removed, fresh))


def symmetric_modulo(number: Number, modulus: Number) -> Number:
    return number - modulus * ((2 * number + modulus) // (2 * modulus))


def _decide(facts: list[Fact], removed: Removed, fresh: Fresh) -> Steps[Verdict]:
    while not isinstance(rest := (yield from normalise(facts)), Verdict):
        facts = yield from drop_redundant(rest)
        if not facts:
            return (yield from back_substitute(removed, {}))
        if any(fact.row.relation == "=" for fact in facts):
            facts = yield from _remove_by_equation(facts, removed, fresh)
            continue
        options = unknowns_of(facts)
        default = min(options, key=lambda each: (not _is_exact(facts, each), growth(facts, each)))
        variable = yield ChooseVariable(options, default, facts, "")
        if verdict := (yield from refuse_growth(facts, variable)):
            return verdict
        if not _is_exact(facts, variable):
            return (yield from _by_shadows(facts, variable, removed, fresh))
        yield (step := pair(facts, variable, "exact"))
        removed.append((variable, step.lower + step.upper))
        facts = step.kept + step.derived
    return rest


def _is_exact(facts: list[Fact], variable: Term) -> bool:
    return any(all(fact.row.coefficients[variable] in (1, -1) for fact in side) for side in bounds_on(facts, variable))


def _remove_by_equation(facts: list[Fact], removed: Removed, fresh: Fresh) -> Steps[list[Fact]]:
    """With no unit coefficient anywhere it keeps to the first equation, whose coefficients shrink each time."""
    equations = [fact for fact in facts if fact.row.relation == "="]
    least = min(magnitude(factor) for fact in equations for factor in fact.row.coefficients.values())
    if least != 1:
        equations, least = equations[:1], min(map(magnitude, equations[0].row.coefficients.values()))
    options: dict[Term, Fact] = {}
    for fact in equations:
        for each in unknowns_of([fact]):
            if magnitude(fact.row.coefficients[each]) == least:
                options.setdefault(each, fact)
    variable = yield ChooseVariable(list(options), next(iter(options)), facts, EQUATIONS_FIRST)
    equation = options[variable]
    if least != 1:
        row, modulus, sigma = equation.row, least + 1, fresh.variable("sigma", INT)
        residues = {each: symmetric_modulo(factor, modulus) for each, factor in row.coefficients.items()}
        coefficients = {each: factor for each, factor in residues.items() if factor} | {sigma: -modulus}
        reduced = Fact(Row(coefficients, "=", symmetric_modulo(row.bound, modulus)), equation.support)
        yield Modulo(equation, variable, modulus, sigma, reduced)
        equation = reduced
    return (yield from substitute(facts, equation, variable, removed))


def _by_shadows(facts: list[Fact], variable: Term, removed: Removed, fresh: Fresh) -> Steps[Verdict]:
    yield (real := pair(facts, variable, "real"))
    verdict = yield from _subproblem("real", real.kept + real.derived, fresh)
    if verdict.answer != "sat":
        return verdict
    yield (dark := pair(facts, variable, "dark"))
    verdict = yield from _subproblem("dark", dark.kept + dark.derived, fresh)
    if verdict.answer == "sat":
        removed.append((variable, dark.lower + dark.upper))
    elif verdict.answer == "unsat":
        verdict = yield from _splinters(facts, variable, fresh)
    return (yield from back_substitute(removed, verdict.values)) if verdict.answer == "sat" else verdict


def _splinters(facts: list[Fact], variable: Term, fresh: Fresh) -> Steps[Verdict]:
    lower, upper = bounds_on(facts, variable)
    c = max(fact.row.coefficients[variable] for fact in upper)
    lasts = [(fact, (c * b - c - b) // c) for fact in lower for b in [-fact.row.coefficients[variable]]]
    yield GreyShadow(variable, c, lasts, facts)
    for fact, last in lasts:
        for i in range(last + 1):
            splinter = Fact(Row(fact.row.coefficients, "=", fact.row.bound - i).times(-1))
            verdict = yield from _subproblem("splinter", [splinter, *facts], fresh)
            if verdict.answer != "unsat":
                return verdict
    return Verdict("unsat", core=support_of(facts))


def _subproblem(kind: str, facts: list[Fact], fresh: Fresh) -> Steps[Verdict]:
    yield Enter(kind, facts)
    verdict = yield from _decide(facts, [], fresh)
    yield Leave(kind, verdict.answer)
    return verdict
