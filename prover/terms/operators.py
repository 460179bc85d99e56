"""The operators of terms. The numbers are grouped so that a range tests for a family."""

from __future__ import annotations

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
LESS = 13  # comparisons run from LESS to GREATER_EQUAL
LESS_EQUAL = 14
GREATER = 15
GREATER_EQUAL = 16
IS_INT = 17
ADD = 18  # numeric operators run from ADD to the end; the linear ones to TO_REAL
SUBTRACT = 19
MULTIPLY = 20
DIVIDE = 21
TO_REAL = 22
DIV = 23
MOD = 24
ABS = 25
TO_INT = 26

NAMES = (
    *("apply", "var", "num", "true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite"),
    *("<", "<=", ">", ">=", "is_int", "+", "-", "*", "/", "to_real", "div", "mod", "abs", "to_int"),
)
BY_NAME = {name: operator for operator, name in enumerate(NAMES) if operator >= TRUE}
