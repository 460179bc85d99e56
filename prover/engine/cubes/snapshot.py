"""A term table as flat data, from which another process makes a table with the same ids.

It is the whole table, so that each equation keeps its orientation, on which a Farkas step's signs depend.
"""

from __future__ import annotations

from typing import Any

from prover.terms.operators import APPLY, NUMBER, VARIABLE
from prover.terms.symbols import BOOL, INT, REAL, Function, Sort
from prover.terms.table import Term, Terms

Snapshot = list[tuple[int, Any, tuple[int, ...]]]  # by id from 1: the operator, its symbol or number, the arguments
BUILT_IN = {sort.name: sort for sort in (BOOL, INT, REAL)}


def take(terms: Terms) -> Snapshot:
    symbols = {function: _pack_function(function) for function in functions_of(terms)}
    return [
        (term.operator, _content(term, symbols), tuple(each.id for each in term.arguments)) for term in terms.by_id[1:]
    ]


def restore(snapshot: Snapshot) -> Terms:
    terms = Terms()
    for operator, content, ids in snapshot:
        arguments = tuple(terms.by_id[each] for each in ids)
        if operator == NUMBER:
            terms.number(content)
        elif operator == VARIABLE:
            terms.variable(int(content[0]))
        elif operator == APPLY:
            result, *parameters = [_unpack_sort(terms, each) for each in content[1:]]
            terms.apply(terms.function(content[0], tuple(parameters), result), arguments)
        else:
            terms.make(operator, arguments)
    return terms


def functions_of(terms: Terms) -> list[Function]:
    """In the same order for a table and its copy."""
    return list(dict.fromkeys(term.function for term in terms.by_id[1:] if term.function is not None))


def _content(term: Term, symbols: dict[Function, tuple[Any, ...]]) -> Any:
    if term.function is not None:
        return symbols[term.function]
    return term.value if term.operator == NUMBER else None


def _pack_function(function: Function) -> tuple[Any, ...]:
    return (function.name, *map(_pack_sort, (function.result, *function.parameters)))


def _pack_sort(sort: Sort) -> Any:
    """The limit on the nesting of sorts keeps this recursion shallow."""
    return (sort.name, *map(_pack_sort, sort.arguments)) if sort.declared else sort.name


def _unpack_sort(terms: Terms, packed: Any) -> Sort:
    if isinstance(packed, str):
        return BUILT_IN[packed]
    return terms.sort(packed[0], tuple(_unpack_sort(terms, each) for each in packed[1:]))
