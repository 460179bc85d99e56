"""Arrays with extensionality, and constant arrays. docs/version-2.md has the specification."""

from collections.abc import Callable
from itertools import accumulate

from checker.errors import Invalid
from checker.extensions.hooks import Extension
from checker.model import Model
from checker.operators import BOOL, check_arguments
from checker.rationals import Value
from checker.rules.context import Context
from checker.smtlib.expressions import Scope
from proofs_format import limits

MANY_BITS = 64  # no tables list 2**64 indices, so a sort with more elements counts as having that many


class Array:
    """A function on `size` indices. Its value is that in `newer`, or else that in `older`, or else the default.

    There are two tables so that a store has only the small one to copy. Comparisons and the hash are remembered, since
    arrays of arrays share their parts, and would otherwise take time exponential in their depth.
    """

    def __init__(self, size: int, default: Value, older: dict[Value, Value], newer: dict[Value, Value]) -> None:
        self.size, self.default = size, default
        self.older, self.newer = (older | newer, {}) if len(newer) ** 2 > len(older) else (older, newer)
        self._identity, self._equals, self._hash = object(), dict[object, bool](), 0

    def select(self, index: Value) -> Value:
        return self.newer.get(index, self.older.get(index, self.default))

    def store(self, index: Value, element: Value) -> "Array":
        return Array(self.size, self.default, self.older, self.newer | {index: element})

    def __eq__(self, other: Value) -> bool:
        """They agree at each index that either lists, and in their defaults unless no other index exists."""
        if other._identity not in self._equals:
            listed = {*self.older, *self.newer, *other.older, *other.newer}
            agree = all(self.select(index) == other.select(index) for index in listed)
            self._equals[other._identity] = agree and (len(listed) == self.size or self.default == other.default)
        return self._equals[other._identity]

    def __hash__(self) -> int:
        """Of the set of its values, which is the same however it is written."""
        self._hash = self._hash or hash(frozenset([*(self.older | self.newer).values(), self.default][: self.size]))
        return self._hash


class Arrays(Extension):
    def __init__(self) -> None:
        self.parts: dict[str, list[str]] = {}  # the index and element sort of each array sort that has been read

    def owns(self, name: str, is_sort: bool) -> bool:
        return name in (["Array"] if is_sort else ["select", "store"])

    def sort(self, name: str, indices: tuple[int, ...], arguments: list[str]) -> str | None:
        if name != "Array" or indices or len(arguments) != 2:
            return None
        token = ":".join([name, *arguments])
        if token.count("Array:") > limits.SORT_NESTING:  # which bounds every recursion here
            raise Invalid(f"a sort is past the limit of {limits.SORT_NESTING} array sorts within it")
        self.parts[token] = arguments
        return token

    def size(self, sort: str) -> int:
        """The number of elements of a sort in a model, where Int, Real and the declared sorts are infinite."""
        return 1 << min(self._bits(sort), MANY_BITS)

    def _bits(self, sort: str) -> int:
        if sort in self.parts:
            index, element = self.parts[sort]
            return self.size(index) * self._bits(element)
        return 1 if sort == BOOL else int(sort.removeprefix("BitVec:")) if sort.startswith("BitVec:") else MANY_BITS

    def term(self, name: str, scope: Scope, indices: tuple[int, ...], arguments: tuple[int, ...]) -> int | None:
        return scope.terms.apply(name, arguments) if name in ("select", "store") and not indices else None

    def constant(self, name: str, scope: Scope, sort: str, argument: int) -> int | None:
        return scope.terms.apply(f"const:{sort}", (argument,)) if sort in self.parts else None

    def operator(self, name: str, sorts: tuple[str, ...]) -> tuple[str, Callable[..., Value] | None] | None:
        if not name.startswith("const:") and name not in ("select", "store", "diff"):
            return None
        array = name.removeprefix("const:") if name.startswith("const:") else sorts[0] if sorts else ""
        if array not in self.parts:
            raise Invalid(f"{name} needs an array, of a sort that the problem has", name)
        index, element = self.parts[array]
        signatures: dict[str, tuple[list[str], str, Callable[..., Value] | None]] = {
            "select": ([array, index], element, lambda _, a, i: a.select(i)),
            "store": ([array, index, element], array, lambda _, a, i, v: a.store(i, v)),
            f"const:{array}": ([element], array, lambda _, v: Array(self.size(index), v, {}, {})),
            "diff": ([array, array], index, None),
        }
        parameters, result, meaning = signatures[name]
        check_arguments(name, sorts, parameters)
        return result, meaning

    def value(self, sort: str, model: Model, text: str) -> Array:
        """Read `[DEFAULT,INDEX,ELEMENT,...]`."""
        index, element = self.parts[sort]
        default, *entries = _items(text)
        indices = [model.read_value(each, index) for each in entries[::2]]
        if len(entries) != 2 * len(set(indices)):
            raise Invalid("an array has an index twice, or without an element")
        table = {key: model.read_value(each, element) for key, each in zip(indices, entries[1::2], strict=True)}
        return Array(self.size(index), model.read_value(default, element), table, {})

    def defines(self, operator: str, context: Context, term: int, clause: set[int]) -> bool:
        """Sound by the meanings of `store` and `const`, and since `diff` is an index where arrays differ, if any is."""
        terms, equation = context.terms, context.terms.equation
        if operator == "diff":
            a, b = terms.arguments[term]
            return clause == {equation(a, b), -equation(*[terms.apply("select", (each, term)) for each in (a, b)])}
        if operator != "select":
            return False
        array, j = terms.arguments[term]
        match terms.operators[array], terms.arguments[array]:
            case "store", (a, i, v):
                passes = {equation(i, j), equation(term, terms.apply("select", (a, j)))}
                return clause == passes or (i == j and clause == {equation(term, v)})
            case name, (v,) if name == f"const:{terms.sorts[array]}":
                return clause == {equation(term, v)}
        return False


def _items(text: str) -> list[str]:
    """Split a list in brackets at its own commas. They are marked by spaces, which no value holds."""
    if text[:1] + text[-1:] != "[]":
        raise Invalid(f"expected an array in brackets, found {text!r}")
    pieces = text[1:-1].split(",")
    depths = accumulate(piece.count("[") - piece.count("]") for piece in pieces)
    return "".join(piece + ("," if depth else " ") for piece, depth in zip(pieces, depths, strict=True))[:-1].split(" ")
