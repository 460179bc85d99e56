"""The meaning of the numeric operators, as SMT-LIB defines it."""

from __future__ import annotations

import math

from prover.terms.numbers import Number, magnitude, plain, quotient
from prover.terms.operators import ABS, ADD, DIV, DIVIDE, MOD, MULTIPLY, SUBTRACT, TO_INT


def calculate(operator: int, values: list[Number]) -> Number:
    first = values[0]
    if operator == SUBTRACT:
        return -first if len(values) == 1 else plain(first - sum(values[1:]))
    if operator == ADD:
        return plain(sum(values))
    if operator == MULTIPLY:
        return plain(math.prod(values))
    if operator == DIVIDE:
        return quotient(first, math.prod(values[1:]))
    if operator in (DIV, MOD):
        remainder = first % magnitude(values[1])
        return remainder if operator == MOD else (first - remainder) // values[1]
    if operator == ABS:
        return magnitude(first)
    return math.floor(first) if operator == TO_INT else first
