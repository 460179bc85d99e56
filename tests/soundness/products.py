"""Random instances of `multiply` and of the schemas of division, near enough to right that many are accepted.

Each accepted clause is evaluated at random points, with Python's arithmetic. Small values often make equations true.
"""

import math
import operator
from fractions import Fraction

from tests.checker.writing import DECLARATIONS, outcome, spelled_out
from tests.soundness.formulas import text
from tests.soundness.instances import slip
from tests.soundness.judge import FalseAcceptance

RELATIONS = {">": operator.gt, ">=": operator.ge, "=": operator.eq, "<": operator.lt, "<=": operator.le}
MEANINGS = {"+": operator.add, "-": operator.sub, "*": lambda *factors: math.prod(factors), "abs": abs, **RELATIONS}
DIVISIONS = {"/": operator.truediv, "mod": lambda a, b: a % abs(b), "div": lambda a, b: (a - a % abs(b)) / b}


def value(term, point, random):
    """A division by zero gets a random result, which the point keeps."""
    if isinstance(term, str):
        return point.setdefault(term, Fraction(random.randint(-2, 2))) if term.isalpha() else Fraction(term)
    head, *values = term[0], *(value(part, point, random) for part in term[1:])
    if head not in DIVISIONS:
        return MEANINGS[head](*values)
    result, *divisors = values
    for divisor in divisors:
        by_zero = point.setdefault((head, result), Fraction(random.randint(-3, 3)))
        result = DIVISIONS[head](result, divisor) if divisor else by_zero
    return result


def factor(random):
    a, b = random.choices(["i", "j", "k", "1", "0", "-2"], k=2)
    return random.choice([a, a, ("+", a, b), ("-", a, b), ("*", a, b)])


def multiply(random):
    sides = [(factor(random), factor(random)) for _ in range(random.randint(0, 2))]
    relations = random.choices([">", ">=", "="], [3, 2, 1], k=len(sides))
    multiplier = random.choice(["1", "-1", "0", factor(random)])
    power = slip(random, 1 if "=" in relations else 2, 1, 2)
    product = ("*", *[("-", a, slip(random, b, "j")) for a, b in sides], *[multiplier] * power)
    conclusion = (random.choice([">", ">=", ">=", "="]), *slip(random, (product, "0"), ("0", product), (product, "1")))
    premises = [
        (slip(random, "-", ""), (slip(random, r, "<="), *pair)) for r, pair in zip(relations, sides, strict=True)
    ]
    inner = [part for pair in [*sides, [multiplier]] for part in pair if part[0] == "*"]
    return [*premises, (slip(random, "", "-"), conclusion)], [multiplier, *inner, product]


def define(random):
    a, b, c = (factor(random) for _ in range(3))
    rest, quotient, ratio = ("mod", a, b), ("div", a, b), ("/", a, b)
    term, fact = random.choice(
        [
            (ratio, ("=", a, ("*", slip(random, b, c), ratio))),
            (("/", a, b, c), ("=", ("/", a, b, c), slip(random, ("/", ratio, c), ("/", a, ("*", b, c))))),
            (quotient, ("=", a, ("+", ("*", b, quotient), slip(random, rest, c)))),
            (rest, (slip(random, "<=", "<"), "0", rest)),
            (rest, ("<", rest, slip(random, ("abs", b), b))),
        ]
    )
    guard = [(slip(random, "", "-"), ("=", slip(random, b, a), "0"))] * slip(random, len(term) == 3, False)
    return [*guard, ("", fact)], [term]


def try_step(rule, random):
    """Whether the instance was accepted."""
    literals, evidence = rule(random)
    clause = " ".join(f"{sign}{{{text(atom)}}}" for sign, atom in literals)
    step = f"{rule.__name__} 1 {clause} : {' '.join(f'{{{text(term)}}}' for term in evidence)}"
    certificate = spelled_out(f"refute-certificate 2\nquery 1\n{step}\nunknown")
    if outcome(DECLARATIONS + "(check-sat)", certificate) != "unknown":
        return False
    for point in ({} for _ in range(30)):
        if all(value(atom, point, random) == bool(sign) for sign, atom in literals):
            raise FalseAcceptance(f"{step} is false at {point}")
    return True


TRIALS = {"multiply": lambda random: try_step(multiply, random), "division": lambda random: try_step(define, random)}
