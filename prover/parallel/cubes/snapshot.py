"""A term table as flat data, from which another process makes a table with the same ids.

It is the whole table, so that each equation keeps its orientation, on which a Farkas step's signs depend.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from prover.terms.operators import APPLY, NUMBER, VARIABLE
from prover.terms.symbols import BOOL, INT, REAL, Function, Sort
from prover.terms.table import Terms

BUILT_IN = {sort.name: sort for sort in (BOOL, INT, REAL)}


class Snapshot(NamedTuple):
    functions: list[tuple[int, str, list[Any]]]  # number, name, and the sorts of the result and the parameters
    terms: list[tuple[int, Any, tuple[int, ...]]]  # operator, the place of its function or else its value, arguments


def take(terms: Terms) -> Snapshot:
    places = {function: place for place, function in enumerate(functions_of(terms))}
    snapshot = Snapshot([], [])
    for function in places:
        sorts = [_pack_sort(sort) for sort in (function.result, *function.parameters)]
        snapshot.functions.append((function.number, function.name, sorts))
    for term in terms.by_id[1:]:
        content = term.value if term.function is None else places[term.function]
        snapshot.terms.append((term.operator, content, tuple(argument.id for argument in term.arguments)))
    return snapshot


def restore(snapshot: Snapshot) -> Terms:
    """Functions are not interned again: the parameters of two macros may have one name and still differ."""
    terms, functions = Terms(), []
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
            terms.make(operator, arguments)
    if len(terms.by_id) != len(snapshot.terms) + 1:
        raise ValueError("the copy of the term table differs from the original")
    return terms


def functions_of(terms: Terms) -> list[Function]:
    """In the same order for a table and its copy."""
    return list(dict.fromkeys(term.function for term in terms.by_id[1:] if term.function is not None))


def _pack_sort(sort: Sort) -> Any:
    """The limit on the nesting of sorts keeps this recursion shallow."""
    return (sort.name, *map(_pack_sort, sort.arguments)) if sort.declared else sort.name


def _unpack_sort(terms: Terms, packed: Any) -> Sort:
    if isinstance(packed, str):
        return BUILT_IN[packed]
    return terms.sort(packed[0], tuple(_unpack_sort(terms, each) for each in packed[1:]))
