"""Products of unknowns, and division by an unknown or by zero. docs/version-2.md has the specification."""

from functools import partial, reduce

from checker.errors import Invalid
from checker.extensions.hooks import Extension, first_step
from checker.model import Model
from checker.operators import MEANINGS, REAL
from checker.rationals import Number, Value, bounded, product
from checker.replay import Replay
from checker.rules.context import Context
from checker.rules.rows import difference
from proofs_format import limits

Polynomial = dict[tuple[int, ...], Number]  # by monomial, which is a sorted tuple of unknowns; no coefficient is zero
# Under these symbols a model keeps each operator's results for the divisor zero. No declared symbol begins with |.
BY_ZERO = {"/": "|/ Real Real", "div": "|div Int Int", "mod": "|mod Int Int"}


def divide(operator: str, model: Model, dividend: Number, *divisors: Number) -> Number:
    by_zero = model.tables.get(BY_ZERO[operator], {})
    return reduce(lambda a, b: MEANINGS[operator](a, b) if b else by_zero.get((a,), 0), divisors, dividend)


def collect(summands: list[tuple[tuple[int, ...], Number]]) -> Polynomial:
    result: Polynomial = {}
    for monomial, coefficient in summands:
        result[monomial] = bounded(result.get(monomial, 0) + coefficient)
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    if (len(p) + sum(map(len, p))) * (len(q) + sum(map(len, q))) > limits.POLYNOMIAL:
        raise Invalid(f"a product of polynomials is past the limit of {limits.POLYNOMIAL} steps")
    return collect([(tuple(sorted(m + n)), a * b) for m, a in p.items() for n, b in q.items()])


def multiply(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound by the rule of signs, and because an opened product has the value of its polynomial."""
    terms = context.terms
    opened: dict[int, Polynomial] = {}

    def expand(left: int, right: int = terms.number(0)) -> Polynomial:
        weights, constant = difference(terms, left, right)
        parts = [(m, weight * a) for term, weight in weights.items() for m, a in opened.get(term, {(term,): 1}).items()]
        return collect([((), constant), *parts])

    multiplier, *products = context.named_terms(evidence, len(evidence) or 1)
    atoms = [-literal for literal in literals[:-1]] + literals[-1:]  # the premises, then the conclusion
    *given, wanted = [terms.operators[atom] if atom > 0 else "not" for atom in atoms] or ["false"]
    if not {*given, wanted} <= {">", ">=", "="} or any(terms.operators[term] != "*" for term in products):
        raise Invalid("expected premises and a conclusion by >, >= or =, and only products after the multiplier")
    for term in products:
        opened[term] = reduce(times, map(expand, terms.arguments[term]))
    *factors, concluded = [expand(*terms.arguments[atom]) for atom in atoms]
    weight = expand(multiplier)
    whole = reduce(times, factors, weight)
    if "=" in given or not weight:  # a factor is zero; the sides of an equation have no order
        holds = wanted != ">" and concluded in (whole, times(whole, {(): -1}))
    else:  # no factor is negative, nor is the square of the multiplier
        is_positive = ">=" not in given and list(weight) == [()]
        holds = (wanted == ">=" or (wanted == ">" and is_positive)) and concluded == times(whole, weight)
    if not holds:
        raise Invalid("the conclusion is not the product of the premises")


class Products(Extension):
    def operator(self, name: str, sorts: tuple[str, ...]) -> tuple[str, Value] | None:
        if name in BY_ZERO:
            return REAL, partial(divide, name)
        return (REAL, lambda model, *factors: product(factors)) if name == "*" else None

    def defines(self, operator: str, context: Context, term: int, clause: set[int]) -> bool | None:
        """Sound because these are the standard's own conditions on a quotient whose divisor is not zero."""
        make, zero = context.terms.apply, context.terms.number(0)
        match operator, context.terms.arguments[term]:
            case "/", (a, b):
                facts = [make("=", (a, make("*", (b, term))))]
            case "/", (*earlier, b):
                return clause == {make("=", (term, make("/", (make("/", tuple(earlier)), b))))}
            case "div" | "mod", (a, b):
                rest = make("mod", (a, b))
                whole = make("+", (make("*", (b, make("div", (a, b)))), rest))
                facts = [make("=", (a, whole)), make("<=", (zero, rest)), make("<", (rest, make("abs", (b,))))]
            case _:
                return None
        return clause in [{make("=", (b, zero)), fact} for fact in facts]

    def record(self, word: str, replay: Replay, fields: list[bytes], model: Model) -> bool | None:
        if word == "by-zero" and len(fields) == 4 and (symbol := BY_ZERO.get(fields[1].decode("latin-1"))):
            model.enter(symbol, [field.decode("latin-1") for field in fields[2:]])
            return False
        return first_step(replay, multiply, fields) if word == "multiply" else None
