"""The table of operators: the arity, sorts, meaning and theory of each.

A term holds its operator's number, which compiled code compares in C. The order of the numbers means nothing. This
module declares the core and arithmetic; each module in `symbols.VOCABULARIES` declares more, with numbers of its own.
"""

from __future__ import annotations

import math

import cython

from prover.terms.numbers import magnitude, plain, quotient
from prover.terms.symbols import ARITHMETIC, BOOL, INT, REAL, IllFormed, load_vocabulary

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from prover.terms.numbers import Number
    from prover.terms.symbols import Sort, Value
    from prover.terms.table import Term, Terms

    SortRule = tuple[Sort | None, Sort | None] | Callable[[Terms, Any, tuple[Term, ...]], Sort | Term]

APPLY = 0  # a declared function or constant
VARIABLE = 1  # of a DIMACS file
NUMBER = 2
TRUE = 3
FALSE = 4
NOT = 5
AND = 6
OR = 7
IMPLIES = 8
XOR = 9
EQUAL = 10
DISTINCT = 11
ITE = 12
LESS = 13
LESS_EQUAL = 14
GREATER = 15
GREATER_EQUAL = 16
IS_INT = 17
ADD = 18
SUBTRACT = 19
MULTIPLY = 20
DIVIDE = 21
TO_REAL = 22
DIV = 23
MOD = 24
ABS = 25
TO_INT = 26
DIVISIBLE = 27

CORE_OPERATORS = frozenset([TRUE, FALSE, NOT, AND, OR, IMPLIES, XOR, EQUAL, DISTINCT, ITE])  # no script may hide these
COMPARISONS = frozenset([LESS, LESS_EQUAL, GREATER, GREATER_EQUAL])
LINEAR = frozenset([ADD, SUBTRACT, MULTIPLY, DIVIDE, TO_REAL])

# In place of a greatest arity: any number of arguments is kept as it is, or is an abbreviation of binary applications.
VARIADIC = -1
CHAINABLE = -2
LEFT_ASSOCIATIVE = -3

OPERATORS: dict[int, Operator] = {}
NAMES = {APPLY: "apply", VARIABLE: "var", NUMBER: "num"}
BY_NAME: dict[str, int] = {}
CONGRUENT: set[int] = set()
PARAMETERS: dict[int, Callable[[Term], tuple[Sort, ...]]] = {}  # of operators that take a Real beside an Int
BINDERS: set[int] = set()  # their arguments hold variables, so no rewriting or congruence may look into them
ANNOTATIONS: set[int] = set()  # advice on their first argument; no formula holds one
INTERNAL: set[int] = set()  # operators that a certificate can name, and a script cannot


@cython.final
@cython.cclass
class Operator:
    """A row of the table. Making one enters it.

    `sorts` is a pair or a rule. The pair has the sort of all the arguments (Real admits Int; None admits any one sort),
    and that of the result (None for that of the arguments). A rule takes the table, the indices and the arguments, and
    raises IllFormed or returns the result's sort. If it returns a term instead, the application abbreviates that term.

    `meaning` takes the values of the arguments, and the term. `indices` has the type of each index: `int` as in
    `(_ extract 7 0)`, or `Sort` as in `(as const S)`. Congruence closure treats a `congruent` operator as a function.
    """

    name: str
    least: cython.int  # arguments
    most: cython.int
    sorts: SortRule
    meaning: Callable[[list[Value], Any], Value]
    theory: str
    indices: tuple[type, ...]

    def __init__(
        self,
        number: int,
        name: str,
        arity: tuple[int, int],
        sorts: SortRule,
        meaning: Callable[[list[Value], Any], Value],
        theory: str = "",  # none for the core: `=` and `ite` belong to the theory of their arguments
        indices: tuple[type, ...] = (),
        congruent: bool = False,
    ) -> None:
        if number in NAMES or name in BY_NAME:
            raise ValueError(f"the number or the name of the operator '{name}' is taken")
        self.name, self.sorts, self.meaning, self.theory, self.indices = name, sorts, meaning, theory, indices
        self.least, self.most = arity
        OPERATORS[number], NAMES[number], BY_NAME[name] = self, name, number
        if congruent:
            CONGRUENT.add(number)


def find_operator(name: str) -> int:
    """Return the number of the built-in operator of this name, or 0."""
    load_vocabulary(name)
    return BY_NAME.get(name, 0)


def calculate(operator: int, values: list[Number]) -> Number:
    """Apply an arithmetic operator to numbers."""
    result: Number = OPERATORS[operator].meaning(values, None)
    return result


def _divisible(terms: Terms, indices: tuple[int], arguments: tuple[Term, ...]) -> Term:
    if indices[0] == 0 or arguments[0].sort is not INT:
        raise IllFormed("'divisible' takes a positive numeral as its index, and an argument of sort Int")
    return terms.equation(terms.make(MOD, (arguments[0], terms.number(indices[0]))), terms.number(0))


def _subtract(values: list[Value], _: Term) -> Value:
    return -values[0] if len(values) == 1 else plain(values[0] - sum(values[1:]))


Operator(TRUE, "true", (0, 0), (BOOL, BOOL), lambda v, _: True)
Operator(FALSE, "false", (0, 0), (BOOL, BOOL), lambda v, _: False)
Operator(NOT, "not", (1, 1), (BOOL, BOOL), lambda v, _: not v[0])
Operator(AND, "and", (1, VARIADIC), (BOOL, BOOL), lambda v, _: all(v))
Operator(OR, "or", (1, VARIADIC), (BOOL, BOOL), lambda v, _: any(v))
Operator(IMPLIES, "=>", (2, VARIADIC), (BOOL, BOOL), lambda v, _: bool(v[-1]) or not all(v[:-1]))
Operator(XOR, "xor", (2, LEFT_ASSOCIATIVE), (BOOL, BOOL), lambda v, _: v[0] != v[1])
Operator(EQUAL, "=", (2, CHAINABLE), (None, BOOL), lambda v, _: v[0] == v[1])
Operator(DISTINCT, "distinct", (2, VARIADIC), (None, BOOL), lambda v, _: len(set(v)) == len(v))
Operator(ITE, "ite", (3, 3), (None, None), lambda v, _: v[1] if v[0] else v[2])  # the sorts after the condition

Operator(LESS, "<", (2, CHAINABLE), (REAL, BOOL), lambda v, _: v[0] < v[1], ARITHMETIC)
Operator(LESS_EQUAL, "<=", (2, CHAINABLE), (REAL, BOOL), lambda v, _: v[0] <= v[1], ARITHMETIC)
Operator(GREATER, ">", (2, CHAINABLE), (REAL, BOOL), lambda v, _: v[0] > v[1], ARITHMETIC)
Operator(GREATER_EQUAL, ">=", (2, CHAINABLE), (REAL, BOOL), lambda v, _: v[0] >= v[1], ARITHMETIC)
Operator(IS_INT, "is_int", (1, 1), (REAL, BOOL), lambda v, _: v[0].denominator == 1, ARITHMETIC)
Operator(ADD, "+", (1, VARIADIC), (REAL, None), lambda v, _: plain(sum(v)), ARITHMETIC)
Operator(SUBTRACT, "-", (1, VARIADIC), (REAL, None), _subtract, ARITHMETIC)
Operator(MULTIPLY, "*", (1, VARIADIC), (REAL, None), lambda v, _: plain(math.prod(v)), ARITHMETIC)
Operator(DIVIDE, "/", (2, VARIADIC), (REAL, REAL), lambda v, _: quotient(v[0], math.prod(v[1:])), ARITHMETIC)
Operator(TO_REAL, "to_real", (1, 1), (REAL, REAL), lambda v, _: v[0], ARITHMETIC)
Operator(DIV, "div", (2, LEFT_ASSOCIATIVE), (INT, INT), lambda v, _: (v[0] - v[0] % abs(v[1])) // v[1], ARITHMETIC)
Operator(MOD, "mod", (2, 2), (INT, INT), lambda v, _: v[0] % abs(v[1]), ARITHMETIC)
Operator(ABS, "abs", (1, 1), (REAL, None), lambda v, _: magnitude(v[0]), ARITHMETIC)
Operator(TO_INT, "to_int", (1, 1), (REAL, INT), lambda v, _: math.floor(v[0]), ARITHMETIC)
Operator(DIVISIBLE, "divisible", (1, 1), _divisible, lambda v, t: v[0] % t.indices[0] == 0, ARITHMETIC, (int,))

VERSION_1 = frozenset(NAMES)  # the operators that version 1 of the certificate format has; vocabularies add the others
