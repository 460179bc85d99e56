"""Objectives, and the claim that a model is optimal or that none is.

Objectives are ranked in the order stated. There is no new step: a model attains each value, and an ordinary clause
denies that any does better. The comparison in that clause is built here, from the script's own objective.
"""

from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from checker.errors import Invalid
from checker.extensions.hooks import Extension
from checker.model import Model
from checker.operators import BOOL, INT, REAL
from checker.rationals import Value, read_rational
from checker.replay import Replay, Verdict
from checker.smtlib.script import Script
from checker.smtlib.syntax import Expression, symbol
from checker.terms import Terms

ATTRIBUTES: tuple[list[str], ...] = ([], [":weight"], [":id"], [":weight", ":id"], [":id", ":weight"])


class Optima(Extension):
    def __init__(self) -> None:
        # Each command in force: its level, the relation that means "better", its group or own number, and its term.
        self.stated: list[tuple[int, str, str | int, int]] = []
        self.onward = lru_cache(1)(lambda model: Model(model.terms))  # the second model of the section at hand

    def command(self, name: str, script: Script, command: list[Expression]) -> bool | None:
        scope, terms = script.scope, script.terms
        if name in ("minimize", "maximize") and len(command) == 2:
            better = "<" if name == "minimize" else ">"
            self.stated.append((scope.level, better, len(self.stated), scope.term(command[1], REAL, {})))
        elif name == "assert-soft" and len(command) % 2 == 0 and command[2::2] in ATTRIBUTES:
            given = dict(zip(command[2::2], command[3::2], strict=True))
            formula, weight = scope.term(command[1], BOOL, {}), scope.term(given.get(":weight", "1"), REAL, {})
            penalty = terms.apply("ite", (formula, terms.number(0), weight))
            self.stated.append((scope.level, "<", symbol(given.get(":id", "||")), penalty))
        else:
            return None
        return False

    def retract(self, level: int) -> None:
        while self.stated and self.stated[-1][0] > level:
            self.stated.pop()

    def record(self, word: str, replay: Replay, fields: list[bytes], model: Model) -> Verdict | bool | None:
        if word == "onward" and len(fields) > 2:
            name, *values = [field.decode("latin-1") for field in fields[1:]]
            self.onward(model).enter(replay.problem.symbol(name), values)
            return False
        is_closing = word in ("optimal", "unbounded", "unattained") and len(fields) % 2
        return self.close(word, fields, replay, model) if is_closing else None

    def close(self, claim: str, fields: list[bytes], replay: Replay, model: Model) -> Verdict:
        """Sound because each clause follows from assertions in force, and would be false in a better model."""
        terms, script = replay.terms, replay.problem
        groups: dict[tuple[str, str | int], list[int]] = {}
        for _, better, group, term in self.stated:
            groups.setdefault((better, group), []).append(term)
        objectives = [(better, terms.apply("+", tuple(parts))) for (better, _), parts in groups.items()]
        values = [read_rational(field.decode("latin-1")) for field in fields[1::2]]
        attained = len(values) - (claim == "unattained")  # so many objectives have an optimum
        if not objectives or attained not in ([len(objectives)] if claim == "optimal" else range(len(objectives))):
            raise Invalid("the values are too many or too few for the objectives in force")
        if len(objectives) > 1 and script.priority != "lex":  # type: ignore[union-attr]  # only a script has objectives
            raise Invalid("the script sets :opt.priority, and only lex is supported")
        script.check_model(model)
        sums = [term for _, term in objectives[: attained + 1]]
        roots = [*script.asserted.values(), *sums]  # type: ignore[union-attr]
        first = model.evaluate(roots)
        second = first if claim == "optimal" else self.onward(model).evaluate(roots)
        if any([each[term] for term in sums[:attained]] != values[:attained] for each in (first, second)):
            raise Invalid("a model gives an objective another value than is claimed")
        if claim != "optimal":
            better, term = objectives[attained]
            if not all(is_affine(terms, each, first, second, claim == "unbounded") for each in first):
                raise Invalid("an assertion may change its value on the way through the onward model")
            if not (second[term] < first[term] if better == "<" else second[term] > first[term]):
                raise Invalid("the onward model is no better")
            if claim == "unattained" and 2 * second[term] - first[term] != values[-1]:
                raise Invalid("the onward model is not halfway to the claimed limit")
        denied, as_good = set[int](), set[int]()  # the second holds that each earlier objective has its optimum
        for rank, ((better, term), value) in enumerate(zip(objectives, values, strict=False)):
            strictly, weakly = (terms.apply(each, (term, terms.number(value))) for each in (better, better + "="))
            clause = replay.context.clauses[fields[2 + 2 * rank]]
            denied |= {-literal for literal in clause} - as_good - {strictly if rank < attained else weakly}
            as_good.add(weakly)
        denying = {each: script.names.get(each) for each in (script.position([literal]) for literal in denied)}
        spelt = [f"{Decimal(each.numerator)}/{Decimal(each.denominator)}".removesuffix("/1") for each in values]
        return Verdict(" ".join([claim, *spelt]), script.used, denying, b"".join(fields[2:3]), model)


def is_affine(terms: Terms, term: int, first: dict[int, Value], second: dict[int, Value], is_ray: bool) -> bool:
    """Whether the term stays on the line through its two values, given that its arguments stay on theirs.

    The first value is at time 0 and the second at time 1. A ray is the times 0, 1, 2 and so on; otherwise they are all
    the numbers from 0 to just below 2. What is not a number must stay as it is.
    """
    operator, ends = terms.operators[term], [(first[each], second[each]) for each in terms.arguments[term]]
    if all(start == then for start, then in ends):  # only a declared symbol can move by itself
        return first[term] == second[term] or (" " in operator and terms.sorts[term] in (REAL, INT if is_ray else REAL))
    if operator in ("div", "mod", "to_int", "is_int") and term not in terms.extended:  # each has a period
        return is_ray and bool((ends[0][1] - ends[0][0]) % (ends[1][0] if ends[1:] else 1) == 0)
    if operator in ("<", "<=", ">", ">=", "=", "distinct", "abs"):  # no gap between neighbours may open or close
        gaps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(sorted(ends + [(0, 0)] * (operator == "abs")))]
        return all(then * (1 if is_ray else 2) >= start > 0 or start == then == 0 for start, then in gaps)
    return operator in ("+", "-", "*", "/", "to_real", "ite") and term not in terms.extended
