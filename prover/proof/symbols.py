"""How a certificate spells sorts, symbols and values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from proofs_format.names import escape
from prover.terms.model import BY_ZERO, Model
from prover.terms.numbers import format_number
from prover.terms.symbols import Function, Sort


def sort_token(sort: Sort) -> str:
    """The limit on a token's length keeps this recursion shallow."""
    if not sort.declared:
        return ":".join([sort.name, *map(format_number, sort.indices), *map(sort_token, sort.arguments)])
    parts = [sort.name, str(len(sort.arguments)), *map(sort_token, sort.arguments)]
    return f"|{escape('|'.join(parts) if sort.arguments else sort.name)}|"


def index_token(index: int | str | Sort) -> str:
    if isinstance(index, str):
        return f"|{escape(index)}|"
    return format_number(index) if isinstance(index, int) else sort_token(index)


def signature(function: Function) -> str:
    return " ".join([escape(function.name), sort_token(function.result), *map(sort_token, function.parameters)])


def value_lines(model: Model, functions: Iterable[Function]) -> Iterator[str]:
    for function in functions:
        yield from table_lines(model, function)
    yield from by_zero_lines(model)


def table_lines(model: Model, function: Function) -> Iterator[str]:
    """A constant's value; or a function's default, and the entries that differ from it."""
    start, default = f"value {escape(function.name)}", model.lookup(function)
    yield f"{start} {function.result.kind.token(default, function.result)}"
    if function.parameters:
        sorts = (function.result, *function.parameters)
        for arguments, value in model.tables.get(function, {}).items():
            if value != default:
                entry = zip((value, *arguments), sorts, strict=True)
                yield " ".join([start, *[sort.kind.token(each, sort) for each, sort in entry]])


def by_zero_lines(model: Model) -> Iterator[str]:
    for operator, function in BY_ZERO.items():
        for (dividend,), value in model.tables.get(function, {}).items():
            yield f"by-zero {operator} {format_number(value)} {format_number(dividend)}"
