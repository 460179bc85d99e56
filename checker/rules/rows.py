"""The linear constraint that holds when a literal is false.

A row is `(sum of coefficient * unknown + constant) / scale` compared with 0. All its numbers are integers, and the
scale is positive. An unknown is a numeric term that is neither constant nor a linear `+ - * / to_real`.
"""

from heapq import heappop, heappush
from math import gcd

from checker.errors import Invalid
from checker.operators import INT, REAL
from checker.rationals import Number, bounded, common_multiple, product, quotient
from checker.terms import Terms

OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
LINEAR = frozenset(["+", "-", "*", "/", "to_real"])
Row = tuple[dict[int, int], int, str, int]  # coefficients by unknown, none zero; constant; "<", "<=" or "="; scale


def row(terms: Terms, literal: int) -> Row:
    """The negation of a literal, at the scale at which it is written, and tightened if it is over the integers."""
    relation, sides = terms.operators[abs(literal)], terms.arguments[abs(literal)]
    if relation in OPPOSITE:
        relation = OPPOSITE[relation] if literal > 0 else relation
    elif relation != "=" or literal > 0 or terms.sorts[sides[0]] not in (INT, REAL):
        raise Invalid("the negation of a literal is neither an inequality nor an equation between numbers")
    left, right = sides[::-1] if relation[0] == ">" else sides
    weights, offset = difference(terms, left, right)
    scale = common_multiple([number.denominator for number in (offset, *weights.values())])
    coefficients = {unknown: weight.numerator * scale // weight.denominator for unknown, weight in weights.items()}
    constant, relation = offset.numerator * scale // offset.denominator, relation.replace(">", "<")
    if relation == "=" or set(map(terms.sorts.__getitem__, coefficients)) != {INT}:
        return coefficients, constant, relation, scale
    # Sound because a sum of multiples of Int unknowns is a multiple of the greatest common divisor of its factors.
    divisor = gcd(*coefficients.values())
    bound = -constant - 1 if relation == "<" else -constant
    return coefficients, -(bound // divisor * divisor), "<=", scale


def difference(terms: Terms, left: int, right: int) -> tuple[dict[int, Number], Number]:
    """`left - right` as weights of unknowns and a constant.

    Weights flow from a term to its arguments. The largest term goes first, so each is visited once, with its weight
    complete.
    """
    unknowns: dict[int, Number] = {}
    constant: Number = 0
    weights: dict[int, Number] = {left: 1, right: -1} if left != right else {}
    pending = sorted([-term for term in weights])
    while pending:
        term = -heappop(pending)
        weight = weights[term]
        if term in terms.constants:
            constant = bounded(constant + weight * terms.constants[term])
        elif terms.operators[term] in LINEAR and term not in terms.extended:
            for argument, share in _summands(terms, term, bounded(weight)):
                if argument in weights:
                    weights[argument] = bounded(weights[argument] + share)
                else:
                    weights[argument] = share
                    heappush(pending, -argument)
        elif weight:
            unknowns[term] = weight
    return unknowns, constant


def _summands(terms: Terms, term: int, weight: Number) -> list[tuple[int, Number]]:
    """`weight * term` as weights of its arguments. The term is linear and not constant."""
    operator, arguments, constants = terms.operators[term], terms.arguments[term], terms.constants
    if operator == "*":
        (variable,) = [argument for argument in arguments if argument not in constants]
        return [(variable, weight * product([constants[factor] for factor in arguments if factor != variable]))]
    if operator == "/":
        return [(arguments[0], quotient(weight, product([constants[divisor] for divisor in arguments[1:]])))]
    if operator == "-" and len(arguments) == 1:
        return [(arguments[0], -weight)]
    later = -weight if operator == "-" else weight
    return [(arguments[0], weight)] + [(argument, later) for argument in arguments[1:]]


def edge(coefficients: dict[int, int], constant: int, relation: str, scale: int) -> tuple[int, int, Number, bool]:
    """The row `k*(x - y) + c <= 0` as x, y, the weight `-c/k`, and whether it is strict. 0 is the zero vertex."""
    sources = [unknown for unknown, coefficient in coefficients.items() if coefficient > 0] or [0]
    targets = [unknown for unknown, coefficient in coefficients.items() if coefficient < 0] or [0]
    sizes = set(map(abs, coefficients.values())) or {scale}
    if relation == "=" or len(sources) > 1 or len(targets) > 1 or len(sizes) > 1:
        raise Invalid("the negation of a literal is not a bound on a difference")
    return sources[0], targets[0], quotient(-constant, sizes.pop()), relation == "<"
