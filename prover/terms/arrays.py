"""The sort `(Array I E)`, its values and its operators."""

from __future__ import annotations

from collections.abc import Callable

from proofs_format import limits
from prover.terms.operators import INTERNAL, PARAMETERS, Operator
from prover.terms.symbols import KINDS, IllFormed, Sort, SortKind, Value
from prover.terms.table import Term, Terms, check_arguments

ARRAYS = "prover.encoding.arrays:ArrayPlugin"

SELECT = 200
STORE = 201
CONST = 202
DIFF = 203  # an index at which two arrays differ, if there is one

COUNTABLE = 64  # a sort with more than 2**64 elements is as good as infinite


class Array:
    """An immutable function: a table, and a default for every other index. `size` counts the indices, if finite."""

    __slots__ = ("_hash", "default", "newer", "older", "size")

    def __init__(self, size: int | None, default: Value, table: dict[Value, Value]) -> None:
        self.size = size
        self.default = default
        self.older = table
        self.newer: dict[Value, Value] = {}  # overrides `older`, which a chain of stores can therefore share
        self._hash: int | None = None

    def __getitem__(self, index: Value) -> Value:
        return self.newer[index] if index in self.newer else self.older.get(index, self.default)

    __iter__ = None  # or else Python would try the indices 0, 1, 2 and so on for ever

    def __repr__(self) -> str:
        return f"Array({dict(self.entries())}, default={self.default!r})"

    def stored(self, index: Value, element: Value) -> Array:
        """Return the array that has this element at the index, and is otherwise the same."""
        recent = {**self.newer, index: element}
        if len(recent) ** 2 > len(self.older):
            return Array(self.size, self.default, self.older | recent)
        array = Array(self.size, self.default, self.older)
        array.newer = recent
        return array

    def entries(self) -> list[tuple[Value, Value]]:
        """Return the indices whose elements are not the default, with those."""
        return [entry for entry in (self.older | self.newer).items() if entry[1] != self.default]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Array):
            return NotImplemented
        indices = self.older | self.newer | other.older | other.newer
        if len(indices) != self.size and self.default != other.default:
            return False
        return all(self[index] == other[index] for index in indices)

    def __hash__(self) -> int:
        """Over a finite sort equal arrays can have different defaults, so only their elements count."""
        if self._hash is None:
            table = self.older | self.newer
            if self.size is None:
                self._hash = hash((self.default, frozenset(self.entries())))
            else:
                self._hash = hash(sum(map(hash, table.values())) + (self.size - len(table)) * hash(self.default))
        return self._hash


class ArrayKind(SortKind):
    arity = 2
    theory = ARRAYS
    congruent = True

    def check(self, sort: Sort) -> None:
        if str(sort).count("(Array ") > limits.SORT_NESTING:
            raise IllFormed(f"the sort has more array sorts within it than the limit of {limits.SORT_NESTING}")

    def size(self, sort: Sort) -> int | None:
        indices, elements = (part.kind.size(part) for part in sort.arguments)
        if indices is None or elements is None or indices * (elements.bit_length() - 1) > COUNTABLE:
            return None
        return int(elements**indices)

    def nth(self, number: int, sort: Sort, terms: Terms) -> Term | None:
        """The digits of the number, in the base that is the size of the element sort, are the first elements."""
        index_sort, element_sort = sort.arguments
        base = element_sort.kind.size(element_sort) or number + 1
        if (zero := element_sort.kind.nth(0, element_sort, terms)) is None:
            return None
        array, place = terms.make(CONST, (zero,), (sort,)), 0
        while number:
            number, digit = divmod(number, base)
            index, element = (
                index_sort.kind.nth(place, index_sort, terms),
                element_sort.kind.nth(digit, element_sort, terms),
            )
            if index is None or element is None:
                return None
            array, place = terms.make(STORE, (array, index, element)), place + 1
        return array

    def default(self, sort: Sort) -> Array:
        return constant_array(sort, sort.arguments[1].kind.default(sort.arguments[1]))

    def token(self, value: Array, sort: Sort) -> str:
        default, entries = _spelt(value, sort, lambda each, part: part.kind.token(each, part))
        return f"[{','.join([default, *map(','.join, entries)])}]"

    def text(self, value: Array, sort: Sort) -> str:
        default, entries = _spelt(value, sort, lambda each, part: part.kind.text(each, part))
        rest = [f"{'else' if entries else 'all'}: {default}"] * (len(entries) != value.size)
        return f"[{', '.join([*map(': '.join, entries), *rest])}]"

    def smtlib(self, value: Array, sort: Sort) -> str:
        default, entries = _spelt(value, sort, lambda each, part: part.kind.smtlib(each, part))
        stores = "".join(f" {index} {element})" for index, element in entries)
        return f"{'(store ' * len(entries)}((as const {sort}) {default}){stores}"

    def python(self, value: Array, sort: Sort) -> Array:
        default, entries = _spelt(value, sort, lambda each, part: part.kind.python(each, part))
        return Array(value.size, default, dict(entries))


ARRAY = KINDS["Array"] = ArrayKind()


def constant_array(sort: Sort, element: Value) -> Array:
    """Return the array of this sort that has the element everywhere."""
    return Array(sort.arguments[0].kind.size(sort.arguments[0]), element, {})


def _spelt(array: Array, sort: Sort, spell: Callable[[Value, Sort], Value]) -> tuple[Value, list[tuple[Value, Value]]]:
    """Return the default and the entries, each spelt by its sort. The checker's arrays have the same attributes."""
    indices, elements = sort.arguments
    entries = Array.entries(array)
    if indices.kind is not ARRAY:
        entries.sort(key=lambda entry: entry[0])
    return spell(array.default, elements), [(spell(i, indices), spell(v, elements)) for i, v in entries]


def _declare(
    number: int,
    name: str,
    arity: int,
    signature: Callable[[Sort, Sort, Sort], tuple[Sort, ...]],
    meaning: Callable[[list[Value], Term], Value],
) -> None:
    """Declare an operator. From the sorts of array, index and element, `signature` gives its own, the result's last."""

    def sorts(indices: tuple[Sort, ...], arguments: tuple[Term, ...]) -> tuple[Sort, ...]:
        array = indices[0] if indices else arguments[0].sort
        if array.kind is not ARRAY:
            raise IllFormed(f"{'the sort' if indices else 'argument 1'} of '{name}' must be an array, not {array}")
        return signature(array, *array.arguments)

    def rule(_: Terms, indices: tuple[Sort, ...], arguments: tuple[Term, ...]) -> Sort:
        *parameters, result = sorts(indices, arguments)
        check_arguments(name, tuple(parameters), arguments)
        return result

    Operator(number, name, (arity, arity), rule, meaning, ARRAYS, (Sort,) * (number == CONST), number != DIFF)
    PARAMETERS[number] = lambda term: sorts(term.indices, term.arguments)[:-1]


def _some_difference(values: list[Array], term: Term) -> Value:
    """Return a listed index at which the arrays differ, if any. No answer rests on it: no script has `diff`."""
    first, second = values
    listed = (index for index, _ in first.entries() + second.entries() if first[index] != second[index])
    return next(listed, term.sort.kind.default(term.sort))


_declare(SELECT, "select", 2, lambda a, i, e: (a, i, e), lambda v, _: v[0][v[1]])
_declare(STORE, "store", 3, lambda a, i, e: (a, i, e, a), lambda v, _: v[0].stored(v[1], v[2]))
_declare(CONST, "const", 1, lambda a, i, e: (e, a), lambda v, term: constant_array(term.sort, v[0]))
_declare(DIFF, "diff", 2, lambda a, i, e: (a, a, i), _some_difference)
INTERNAL.add(DIFF)
