"""Terms as flat data, for the table of another process.

An equation keeps the orientation in which a table first made it, and the signs of a Farkas step depend on that.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

from prover.native.vectors import IntVector
from prover.terms.model import BY_ZERO
from prover.terms.operators import APPLY, EQUAL, NUMBER, OPERATORS, VARIABLE, find_operator
from prover.terms.symbols import Function, Sort, find_kind
from prover.terms.table import Terms


class Parcel(NamedTuple):
    terms: list[tuple[int, Any, list[int]]]  # operator; its function's place, its value or its indices; arguments
    operators: list[str]  # the names of those that are used, by which their vocabularies are loaded


class Snapshot(NamedTuple):
    functions: list[tuple[int, str, list[Any]]]  # number, name, and the sorts of the result and the parameters
    parcel: Parcel


class TermChannel:
    """One end of the passage of terms between two tables, whose first `common` terms are the same.

    Solving declares nothing, so those have all the functions.
    """

    def __init__(self, terms: Terms, common: int) -> None:
        self.terms = terms
        self.ids = IntVector(range(common))  # by the sender's id: the receiver's
        self.turned: set[int] = set()  # the sender's equations that the receiver has the other way round
        self._common = self._sent = common

    @cached_property
    def functions(self) -> list[Function]:
        """All that a model may have a table for, in the same order at both ends."""
        return _functions_of(self.terms, self._common)

    @cached_property
    def places(self) -> dict[Function, int]:
        return {function: place for place, function in enumerate(self.functions)}

    def pack(self) -> Parcel:
        """Return the terms that have not been sent yet."""
        fresh, self._sent, rows = self.terms.by_id[self._sent :], len(self.terms.by_id), []
        for term in fresh:
            content: Any = term.value if term.function is None else self.places[term.function]
            if term.indices:
                content = tuple(index if isinstance(index, int | str) else _pack_sort(index) for index in term.indices)
            rows.append((term.operator, content, [argument.id for argument in term.arguments]))
        used = {term.operator for term in fresh}
        return Parcel(rows, [OPERATORS[operator].name for operator in used if operator in OPERATORS])

    def unpack(self, parcel: Parcel) -> None:
        terms, by_id, ids = self.terms, self.terms.by_id, self.ids
        for name in parcel.operators:
            find_operator(name)
        for operator, content, theirs in parcel.terms:
            arguments = tuple([by_id[ids.storage[each]] for each in theirs])
            if operator == NUMBER:
                term = terms.number(content)
            elif operator == VARIABLE:
                term = terms.variable(int(self.functions[content].name))
            elif operator == APPLY:
                term = terms.apply(self.functions[content], arguments)
            elif isinstance(content, tuple):
                indices = [index if isinstance(index, int | str) else _unpack_sort(terms, index) for index in content]
                term = terms.make(operator, arguments, tuple(indices))
            else:
                term = terms.make(operator, arguments)
            if operator == EQUAL and term.arguments[0] is not arguments[0]:
                self.turned.add(len(ids))
            ids.resize(len(ids) + 1, term.id)


def take(terms: Terms) -> Snapshot:
    """Return a whole table."""
    channel = TermChannel(terms, 1)
    channel.functions = _functions_of(terms, len(terms.by_id))
    sorts = [[_pack_sort(sort) for sort in (each.result, *each.parameters)] for each in channel.functions]
    functions = [(each.number, each.name, own) for each, own in zip(channel.functions, sorts, strict=True)]
    return Snapshot(functions, channel.pack())


def restore(snapshot: Snapshot) -> Terms:
    """Return a table with the same ids.

    Functions are not interned again: the parameters of two macros may have one name and still differ.
    """
    channel = TermChannel(terms := Terms(), 1)
    channel.functions = []
    for number, name, sorts in snapshot.functions:
        result, *parameters = [_unpack_sort(terms, sort) for sort in sorts]
        channel.functions.append(Function(number, name, tuple(parameters), result))
    channel.unpack(snapshot.parcel)
    if len(terms.by_id) != len(snapshot.parcel.terms) + 1:
        raise ValueError("the copy of the term table differs from the original")
    return terms


def _functions_of(terms: Terms, count: int) -> list[Function]:
    applied = dict.fromkeys(term.function for term in terms.by_id[1:count] if term.function is not None)
    return [*applied, *BY_ZERO.values()]


def _pack_sort(sort: Sort) -> Any:
    """The limit on the nesting of sorts keeps this recursion shallow."""
    return (sort.name, sort.indices, sort.declared, *map(_pack_sort, sort.arguments))


def _unpack_sort(terms: Terms, packed: Any) -> Sort:
    name, indices, declared, *arguments = packed
    find_kind(name)
    return terms.sort(name, tuple(_unpack_sort(terms, each) for each in arguments), indices, declared)
