"""An optimum in words, as plain data, and as z3 answers `get-objectives`."""

from __future__ import annotations

from decimal import Context, Decimal

from prover.formats.smtlib.printer import format_value
from prover.terms.numbers import format_number
from prover.terms.symbols import INT, REAL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from prover.solving.optimisation.optimum import Optimum
    from prover.terms.numbers import Number

DIGITS = 12


def approximately(value: Number | float) -> str:
    """Return a decimal of a dozen digits, whatever the number's size."""
    numerator, denominator = value.as_integer_ratio()
    return f"{Context(DIGITS).divide(Decimal(numerator), Decimal(denominator)):g}"


def exactly(value: Number) -> str:
    """Return an integer, or a fraction with its decimal in parentheses."""
    return format_number(value) + (f" ({approximately(value)})" if value.denominator != 1 else "")


def objective_lines(optimum: Optimum) -> Iterator[str]:
    """Yield a line for each objective that has an optimum, and then what is known of the next."""
    for rank, value in enumerate(optimum.values[: optimum.attained]):
        yield f"{_title(rank)} = {exactly(value)}"
    title, maximise = _title(optimum.rank), optimum.open_objective.maximise
    if optimum.status == "unbounded":
        yield f"{title} has no {'upper' if maximise else 'lower'} bound"
    elif optimum.status == "unattained":
        limit = f"{'supremum' if maximise else 'infimum'} {exactly(optimum.values[-1])}"
        yield f"{title} has no optimum: its {limit} is not attained"
    elif optimum.status == "feasible":
        for rank, objective in enumerate(optimum.objectives[: optimum.rank + 1]):
            yield f"best {_title(rank)} = {exactly(optimum.model.evaluate(objective.term))}"
        if optimum.bound is not None:
            yield f"bound = {approximately(optimum.bound)} (not checked)"
            yield f"gap = {optimum.gap():.2%}"


def describe(optimum: Optimum) -> dict[str, Any]:
    """Return the status, the first objective's optimum or None, and for each objective what is known of it."""
    objectives: list[dict[str, Any]] = []
    for rank, objective in enumerate(optimum.objectives):
        status = optimum.status_of(rank)
        value = format_number(optimum.model.evaluate(objective.term))
        sense = "maximize" if objective.maximise else "minimize"
        objectives.append({"name": objective.name, "sense": sense, "status": status, "value": value})
    if optimum.status == "unattained":
        objectives[optimum.rank]["limit"] = format_number(optimum.values[-1])
    elif optimum.status == "feasible" and optimum.bound is not None:
        objectives[optimum.rank] |= {"bound": approximately(optimum.bound), "gap": optimum.gap()}
    first = objectives[0]["value"] if optimum.attained else None
    return {"status": optimum.status, "objective": first, "objectives": objectives}


def format_objectives(optimum: Optimum | None) -> str:
    lines = []
    if optimum is not None:
        lines = [f" ({each.name} {_z3_value(optimum, rank)})" for rank, each in enumerate(optimum.objectives)]
    return "\n".join(["(objectives", *lines, ")"])


def _z3_value(optimum: Optimum, rank: int) -> str:
    objective = optimum.objectives[rank]
    infinity = "oo" if objective.maximise else "(* (- 1) oo)"
    value = _z3_number(optimum.model.evaluate(objective.term))
    if rank < optimum.attained:
        return value
    if rank > optimum.rank or optimum.status == "feasible":
        return f"(interval {value} {infinity})" if objective.maximise else f"(interval {infinity} {value})"
    if optimum.status == "unbounded":
        return infinity
    epsilon = "(* (- 1.0) epsilon)" if objective.maximise else "epsilon"
    return f"(+ {format_value(optimum.values[-1], REAL)} {epsilon})" if optimum.values[-1] else epsilon


def _z3_number(value: Number) -> str:
    return format_value(value, INT if value.denominator == 1 else REAL)


def _title(rank: int) -> str:
    return f"objective {rank + 1}" if rank else "objective"
