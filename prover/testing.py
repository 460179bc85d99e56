"""An assertion for test suites. It is made for pytest, and needs nothing from it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping

from prover.api.expressions import Operand
from prover.api.result import Claim
from prover.api.solver import Solver

__all__ = ["assert_proved"]


def assert_proved(
    claim: Operand,
    *,
    given: Mapping[str, Operand] | Iterable[Operand] | Operand = (),
    timeout: float | None = None,
    strict: bool = False,
) -> Claim:
    """Raise AssertionError, with the explanation, unless the checker confirms that the claim follows from `given`.

    Premises that contradict each other give a warning, or with `strict` an AssertionError.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    solver = Solver(timeout=timeout)
    if isinstance(given, Mapping):
        for name, formula in given.items():
            solver.add(formula, name=name)
    else:
        solver.add(given)
    result = solver._prove(claim)
    if result.answer == "sat":
        raise AssertionError(f"the claim is false\n\n{result.explain().text()}")
    if not result.proved:
        raise AssertionError(f"the claim is neither proved nor refuted: {result.reason}")
    for text in result.warnings:
        if strict:
            raise AssertionError(text)
        warnings.warn(text, stacklevel=2)
    return result
