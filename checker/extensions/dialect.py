"""z3's dialect of SMT-LIB. Each form abbreviates a term or a command of the standard, so it needs no rule."""

from checker.errors import Invalid
from checker.extensions.hooks import Extension
from checker.operators import BOOL
from checker.smtlib.expressions import Scope
from checker.smtlib.script import Script
from checker.smtlib.syntax import Expression
from checker.terms import Terms
from proofs_format import limits

RELATIONS = {"at-most": "<=", "at-least": ">=", "pble": "<=", "pbge": ">=", "pbeq": "="}


def count(terms: Terms, formula: int, weight: int) -> int:
    return terms.apply("ite", (formula, terms.number(weight), terms.number(0)))


def pseudo_boolean(terms: Terms, name: str, indices: tuple[int, ...], formulas: tuple[int, ...]) -> int:
    bound, *weights = indices + (1,) * len(formulas) * name.startswith("at-")
    if len(weights) != len(formulas):
        raise Invalid(f"{name} has the wrong number of indices", name)
    total = terms.apply("+", tuple(count(terms, *pair) for pair in zip(formulas, weights, strict=True)))
    return terms.apply(RELATIONS[name], (total, terms.number(bound)))


def power(terms: Terms, base: int, exponent: int) -> int:
    """Solvers disagree on a negative exponent, and on 0 to the power 0."""
    times = terms.constants.get(exponent)
    if times == 0 and terms.constants.get(base):
        return terms.number(1)
    if not isinstance(times, int) or not 0 < times <= limits.EXPONENT:
        raise Invalid(f"an exponent must be a whole constant from 1 to {limits.EXPONENT}")
    return terms.apply("*", (base,) * times)


class Dialect(Extension):
    def term(self, name: str, scope: Scope, indices: tuple[int, ...], arguments: tuple[int, ...]) -> int | None:
        terms, make = scope.terms, scope.terms.apply
        if indices:
            return pseudo_boolean(terms, name, indices, arguments) if name in RELATIONS else None
        match name, arguments:
            case ("and", ()) | ("distinct", (_,)):
                return make("true", ())
            case "or", ():
                return make("false", ())
            case "implies", (_, _):
                return make("=>", arguments)
            case "iff", (a, _) if terms.sorts[a] == BOOL:
                return make("=", arguments)
            case "if", _:
                return make("ite", arguments)
            case "rem", (_, b):
                rest = make("mod", arguments)
                return make("ite", (make(">=", (b, terms.number(0))), rest, make("-", (rest,))))
            case "^" | "**", (a, b):
                return power(terms, a, b)
            case "+" | "-" | "*", _ if any(terms.sorts[each] == BOOL for each in arguments):
                return make(name, tuple(count(terms, a, 1) if terms.sorts[a] == BOOL else a for a in arguments))
        return None

    def command(self, name: str, script: Script, command: list[Expression]) -> bool | None:
        if name == "check-sat":
            for index, formula in enumerate(command[1:], 1):
                script.add(formula, script.scope.level + 1, -index)
        return {"check-sat": True, "eval": False}.get(name)
