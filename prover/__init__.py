"""The Refute prover. The names in `__all__` are its Python API, which docs/api.md describes; all else is private.

They are imported on first use, so that the command line does not pay for them.
"""

# ruff: noqa: F403, F405

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.api.constructors import *
    from prover.api.expressions import Expression
    from prover.api.grading import Grade, grade
    from prover.api.model import Model
    from prover.api.result import Claim, Result
    from prover.api.solver import Solver, prove
    from prover.api.sorts import Sort
    from prover.api.theories import *

__all__ = [
    "AShR",
    "Abs",
    "And",
    "Apply",
    "Array",
    "ArraySort",
    "BV2Int",
    "BitVec",
    "BitVecSort",
    "BitVecVal",
    "BitVecs",
    "Bool",
    "BoolSort",
    "BoolVal",
    "Bools",
    "Claim",
    "Concat",
    "Const",
    "Consts",
    "DeclareSort",
    "Distinct",
    "Exists",
    "Expression",
    "Extract",
    "ForAll",
    "Function",
    "Grade",
    "If",
    "Implies",
    "Int",
    "Int2BV",
    "IntSort",
    "IntVal",
    "Ints",
    "IsInt",
    "K",
    "LShR",
    "Model",
    "Not",
    "Or",
    "Real",
    "RealSort",
    "RealVal",
    "Reals",
    "Result",
    "SDiv",
    "SGE",
    "SGT",
    "SLE",
    "SLT",
    "SRem",
    "Select",
    "SignExt",
    "Solver",
    "Sort",
    "Store",
    "Sum",
    "ToInt",
    "ToReal",
    "UDiv",
    "UGE",
    "UGT",
    "ULE",
    "ULT",
    "URem",
    "Xor",
    "ZeroExt",
    "grade",
    "prove",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'prover' has no attribute '{name}'")
        if name in ("Grade", "grade"):
            from prover.api import grading

            return getattr(grading, name)
        from prover.api import constructors, expressions, model, result, solver, theories

        modules = (expressions, constructors, model, result, solver, theories)
        return next(getattr(module, name) for module in modules if hasattr(module, name))
