"""Products of unknowns, and division by an unknown or by zero. docs/version-2.md has the specification.

A polynomial maps each monomial to its coefficient, which is not zero. A monomial is a sorted tuple of unknowns.
"""

from collections.abc import Callable
from functools import partial, reduce

from checker.errors import Invalid
from checker.extensions.hooks import Extension, first_step
from checker.model import Model
from checker.operators import MEANINGS, REAL
from checker.rationals import Number, Value, bounded, product
from checker.replay import Replay
from checker.rules.context import Context
from checker.rules.rows import difference
from checker.terms import Terms
from proofs_format import limits

Polynomial = dict[tuple[int, ...], Number]
# Under these symbols a model keeps what each operator makes of a dividend when the divisor is zero.
BY_ZERO = {"/": "/%20by%20zero Real Real", "div": "div%20by%20zero Int Int", "mod": "mod%20by%20zero Int Int"}


def divide(operator: str, model: Model, result: Number, *divisors: Number) -> Number:
    for divisor in divisors:
        result = (
            MEANINGS[operator](result, divisor)
            if divisor
            else model.tables.get(BY_ZERO[operator], {}).get((result,), 0)
        )
    return result


def collect(summands: list[tuple[tuple[int, ...], Number]]) -> Polynomial:
    result: Polynomial = {}
    for monomial, coefficient in summands:
        result[monomial] = bounded(result.get(monomial, 0) + coefficient)
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    if (len(p) + sum(map(len, p))) * (len(q) + sum(map(len, q))) > limits.POLYNOMIAL:
        raise Invalid(f"a product of polynomials is past the limit of {limits.POLYNOMIAL} steps")
    return collect([(tuple(sorted(m + n)), a * b) for m, a in p.items() for n, b in q.items()])


def expand(terms: Terms, opened: dict[int, Polynomial], left: int, right: int) -> Polynomial:
    """`left - right`, in which each product that has been opened is replaced by its polynomial."""
    weights, constant = difference(terms, left, right)
    parts = [(m, weight * a) for term, weight in weights.items() for m, a in opened.get(term, {(term,): 1}).items()]
    return collect([((), constant), *parts])


def multiply(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound by the rule of signs, and because an opened product has the value of its polynomial."""
    terms, zero = context.terms, context.terms.number(0)
    multiplier, *products = context.named_terms(evidence, max(len(evidence), 1))
    atoms = [-literal for literal in literals[:-1]] + literals[-1:]  # the premises, then the conclusion
    relations = [terms.operators[atom] if atom > 0 else "not" for atom in atoms]
    if not atoms or not set(relations) <= {">", ">=", "="} or any(terms.operators[term] != "*" for term in products):
        raise Invalid("expected premises and a conclusion by >, >= or =, and products after the multiplier")
    opened: dict[int, Polynomial] = {}
    for term in products:
        opened[term] = reduce(times, [expand(terms, opened, factor, zero) for factor in terms.arguments[term]])
    *factors, concluded = [expand(terms, opened, *terms.arguments[atom]) for atom in atoms]
    weight = expand(terms, opened, multiplier, zero)
    if "=" in relations[:-1] or not weight:  # a factor is zero, and the sides of an equation have no order
        whole = reduce(times, factors, weight)
        holds = relations[-1] != ">" and concluded in (whole, times(whole, {(): -1}))
    else:  # no factor is negative, nor is a square
        is_positive = ">=" not in relations[:-1] and list(weight) == [()]
        holds = relations[-1] in (">=", ">" if is_positive else ">=") and concluded == reduce(
            times, [*factors, weight], weight
        )
    if not holds:
        raise Invalid("the conclusion is not the product of the premises")


class Products(Extension):
    def operator(self, name: str, sorts: tuple[str, ...]) -> tuple[str, Callable[..., Value]] | None:
        if name in BY_ZERO:
            return REAL, partial(divide, name)
        return (REAL, lambda model, *factors: product(factors)) if name == "*" else None

    def defines(self, operator: str, context: Context, term: int, clause: set[int]) -> bool | None:
        """Sound because these are the standard's own conditions on a quotient whose divisor is not zero."""
        make, zero = context.terms.apply, context.terms.number(0)
        match operator, context.terms.arguments[term]:
            case "/", (*dividend, b) if len(dividend) > 1:
                return clause == {make("=", (term, make("/", (make("/", tuple(dividend)), b))))}
            case "/", (a, b):
                facts = [make("=", (a, make("*", (b, term))))]
            case "div" | "mod", (a, b):
                rest = make("mod", (a, b))
                whole = make("+", (make("*", (b, make("div", (a, b)))), rest))
                facts = [make("=", (a, whole)), make("<=", (zero, rest)), make("<", (rest, make("abs", (b,))))]
            case _:
                return None
        return clause in [{make("=", (b, zero)), fact} for fact in facts]

    def record(self, word: str, replay: Replay, fields: list[bytes], model: Model) -> bool | None:
        match [field.decode("latin-1") for field in fields]:
            case ["by-zero", operator, value, dividend] if operator in BY_ZERO:
                model.enter(BY_ZERO[operator], [value, dividend])
                return False
        return first_step(replay, multiply, fields) if word == "multiply" else None


EXTENSION = Products
