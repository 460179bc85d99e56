"""A term table as flat data, from which another process makes a table with the same ids.

It is the whole table, so that each equation keeps its orientation, on which a Farkas step's signs depend.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from prover.terms.model import BY_ZERO
from prover.terms.operators import APPLY, NUMBER, OPERATORS, VARIABLE, find_operator
from prover.terms.symbols import Function, Sort, find_kind
from prover.terms.table import Terms


class Snapshot(NamedTuple):
    functions: list[tuple[int, str, list[Any]]]  # number, name, and the sorts of the result and the parameters
    terms: list[tuple[int, Any, tuple[int, ...]]]  # operator; its function's place, its value or its indices; arguments
    operators: list[str]  # the names of those that are used, by which their vocabularies are loaded


def take(terms: Terms) -> Snapshot:
    places = {function: place for place, function in enumerate(functions_of(terms))}
    used = {term.operator for term in terms.by_id[1:]}
    snapshot = Snapshot([], [], [row.name for operator, row in OPERATORS.items() if operator in used])
    for function in places:
        sorts = [_pack_sort(sort) for sort in (function.result, *function.parameters)]
        snapshot.functions.append((function.number, function.name, sorts))
    for term in terms.by_id[1:]:
        content: Any = term.value if term.function is None else places[term.function]
        if term.indices:
            content = tuple(index if isinstance(index, int | str) else _pack_sort(index) for index in term.indices)
        snapshot.terms.append((term.operator, content, tuple(argument.id for argument in term.arguments)))
    return snapshot


def restore(snapshot: Snapshot) -> Terms:
    """Functions are not interned again: the parameters of two macros may have one name and still differ."""
    terms, functions = Terms(), []
    for name in snapshot.operators:
        find_operator(name)
    for number, name, sorts in snapshot.functions:
        result, *parameters = [_unpack_sort(terms, sort) for sort in sorts]
        functions.append(Function(number, name, tuple(parameters), result))
    for operator, content, ids in snapshot.terms:
        arguments = tuple(terms.by_id[each] for each in ids)
        if operator == NUMBER:
            terms.number(content)
        elif operator == VARIABLE:
            terms.variable(int(functions[content].name))
        elif operator == APPLY:
            terms.apply(functions[content], arguments)
        else:
            packed = content if isinstance(content, tuple) else ()
            indices = tuple(index if isinstance(index, int | str) else _unpack_sort(terms, index) for index in packed)
            terms.make(operator, arguments, indices)
    if len(terms.by_id) != len(snapshot.terms) + 1:
        raise ValueError("the copy of the term table differs from the original")
    return terms


def functions_of(terms: Terms) -> list[Function]:
    """Return all that a model may have a table for, in the same order for a table of terms and its copy."""
    applied = dict.fromkeys(term.function for term in terms.by_id[1:] if term.function is not None)
    return [*applied, *BY_ZERO.values()]


def _pack_sort(sort: Sort) -> Any:
    """The limit on the nesting of sorts keeps this recursion shallow."""
    return (sort.name, sort.indices, sort.declared, *map(_pack_sort, sort.arguments))


def _unpack_sort(terms: Terms, packed: Any) -> Sort:
    name, indices, declared, *arguments = packed
    find_kind(name)
    return terms.sort(name, tuple(_unpack_sort(terms, each) for each in arguments), indices, declared)
