"""The applications of `*`, `/`, `div` and `mod` that are not linear.

They have operators of their own, so that linear arithmetic takes them for unknowns, and are spelled as the linear ones.
`Terms.make` chooses between the two by the arguments, whichever it is asked for.
"""

from __future__ import annotations

from functools import partial

from prover.terms import operators as op
from prover.terms.symbols import INT, REAL, Sort
from prover.terms.table import Term, Terms, is_linear

PRODUCTS = "prover.theories.products.plugin:ProductsPlugin"

PRODUCT = 240
RATIO = 241
QUOTIENT = 242
REMAINDER = 243

NON_LINEAR = {op.MULTIPLY: PRODUCT, op.DIVIDE: RATIO, op.DIV: QUOTIENT, op.MOD: REMAINDER}


def _sort(linear: int, terms: Terms, indices: tuple[()], arguments: tuple[Term, ...]) -> Sort | Term:
    if is_linear(linear, arguments):
        return terms.make(linear, arguments)
    return INT if linear != op.DIVIDE and all(argument.sort is INT for argument in arguments) else REAL


for _linear, _number in NON_LINEAR.items():
    _row = op.OPERATORS[_linear]
    _arity = (_row.least, _row.most)
    op.Operator(_number, f"non-linear {_row.name}", _arity, partial(_sort, _linear), _row.meaning, PRODUCTS, (), True)
    op.NAMES[_number] = _row.name
    op.INTERNAL.add(_number)
