"""z3py's questions about an expression, such as `is_true` and `is_add`. Each is false of any other kind of object."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from prover.pythonic.errors import Z3Exception
from prover.pythonic.expressions import (
    ArithRef,
    ArrayRef,
    BitVecNumRef,
    BitVecRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    IntNumRef,
    QuantifierRef,
    RatNumRef,
    operator_of,
)
from prover.pythonic.simplification import FALSE, TRUE
from prover.pythonic.sorts import ArithSortRef, AstRef, BitVecSortRef, SortRef

Test = Callable[[Any], bool]


def _instance(kind: type) -> Test:
    return lambda a: isinstance(a, kind)


def _headed(*names: str) -> Test:
    return lambda a: operator_of(a) in names


is_ast, is_expr, is_func_decl, is_quantifier = map(_instance, (AstRef, ExprRef, FuncDeclRef, QuantifierRef))
is_bool, is_arith, is_bv, is_array = map(_instance, (BoolRef, ArithRef, BitVecRef, ArrayRef))
is_int_value, is_rational_value, is_bv_value = map(_instance, (IntNumRef, RatNumRef, BitVecNumRef))
is_sort, is_arith_sort, is_bv_sort = map(_instance, (SortRef, ArithSortRef, BitVecSortRef))
is_and, is_or, is_not, is_implies, is_eq, is_distinct = map(_headed, ("and", "or", "not", "=>", "=", "distinct"))
is_add, is_sub, is_mul, is_div, is_idiv, is_mod = map(_headed, ("+", "-", "*", "/", "div", "mod"))
is_le, is_lt, is_ge, is_gt = map(_headed, ("<=", "<", ">=", ">"))
is_to_real, is_to_int, is_is_int = map(_headed, ("to_real", "to_int", "is_int"))
is_select, is_store, is_K, is_const_array = map(_headed, ("select", "store", "const", "const"))
is_var, is_pattern = map(_headed, ("var", "pattern"))
is_algebraic_value = _headed()  # there are none


def is_true(a: object) -> bool:
    return a is TRUE


def is_false(a: object) -> bool:
    return a is FALSE


def is_int(a: object) -> bool:
    return isinstance(a, ArithRef) and a.is_int()


def is_real(a: object) -> bool:
    return isinstance(a, ArithRef) and a.is_real()


def is_app(a: object) -> bool:
    return is_expr(a) and not is_quantifier(a) and not is_var(a)


def is_const(a: Any) -> bool:
    """Return whether it is an application with no arguments, as a variable of the problem is, and a number too."""
    return is_app(a) and not a._children


def is_app_of(a: Any, k: int) -> bool:
    return is_app(a) and a.decl().kind() == k


def eq(a: AstRef, b: AstRef) -> bool:
    """Return whether the two have the same structure."""
    return a.eq(b)


def get_var_index(a: Any) -> int:
    if not is_var(a):
        raise Z3Exception(f"expected a bound variable, not {a!r}")
    return int(a._head.indices[0])
