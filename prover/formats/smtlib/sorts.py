"""Sort expressions, and the names that declare-sort and define-sort give a meaning.

A defined sort is expanded where it is used. Its parameters are placeholder sorts that no table holds.
"""

from __future__ import annotations

from proofs_format import limits
from prover.formats.smtlib.names import quoted, undeclared
from prover.formats.smtlib.scanner import CLOSE, NUMERIC, OPEN, RESERVED_WORD, SYMBOL, Scanner
from prover.terms.symbols import BOOL, INT, REAL, IllFormed, Sort, SortKind, find_kind
from prover.terms.table import Terms
from prover.terms.traversal import post_order

INDEX_DIGITS = 9
COMMON = {sort.name: sort for sort in (BOOL, INT, REAL)}  # a short cut, for scripts with many declarations


class SortName:
    """A declared sort constructor, or, if it has a body, an abbreviation."""

    __slots__ = ("arity", "body", "parameters")

    def __init__(self, arity: int, parameters: tuple[Sort, ...] = (), body: Sort | None = None) -> None:
        self.arity = arity
        self.parameters = parameters
        self.body = body


class SortReader:
    def __init__(self, scanner: Scanner, terms: Terms) -> None:
        self.names: dict[str, SortName] = {}
        self._scanner = scanner
        self._terms = terms
        self._lengths: dict[Sort, int] = {}  # of instances, written out

    def read(self, parameters: dict[str, Sort] | None = None) -> Sort:
        scanner = self._scanner
        pending: list[tuple[str, int, list[Sort]]] = []
        while True:
            kind = scanner.next()
            if kind == OPEN and (name := self._read_constructor(len(pending))) is not None:
                pending.append((name, scanner.start, []))
                continue
            if kind == OPEN:
                sort = self._read_indexed()
            elif kind == SYMBOL:
                sort = self._resolve(scanner.word.text, scanner.start, [], parameters)
            elif kind == CLOSE and pending and pending[-1][2]:
                sort = self._resolve(*pending.pop(), parameters)
            else:
                raise scanner.unexpected("a sort")
            if not pending:
                return sort
            pending[-1][2].append(sort)

    def _read_constructor(self, depth: int) -> str | None:
        """Return the name after `(`, or None for the `_` of an indexed sort."""
        scanner = self._scanner
        if depth >= limits.SORT_NESTING:
            raise scanner.error(f"the sort is nested deeper than the limit of {limits.SORT_NESTING}", scanner.start)
        if scanner.next() == RESERVED_WORD and scanner.word.text == "_":
            return None
        if scanner.kind != SYMBOL:
            raise scanner.unexpected("the name of a sort")
        return scanner.word.text

    def _read_indexed(self) -> Sort:
        scanner, indices = self._scanner, []
        name, offset = scanner.expect(SYMBOL, "the name of a sort").text, scanner.start
        if (kind := find_kind(name)) is None or not kind.indices:
            raise scanner.error(undeclared("indexed sort", name), offset)
        for _ in range(kind.indices):
            if scanner.next() != NUMERIC or not scanner.word.text.isdecimal() or len(scanner.word.text) > INDEX_DIGITS:
                raise scanner.unexpected(f"a numeral of at most {INDEX_DIGITS} digits")
            indices.append(int(scanner.word.text))
        scanner.expect(CLOSE, "')'")
        return self._instance(name, [], offset, False, tuple(indices))

    def _resolve(self, name: str, offset: int, arguments: list[Sort], parameters: dict[str, Sort] | None) -> Sort:
        meaning = parameters and parameters.get(name) or self.names.get(name) or COMMON.get(name) or find_kind(name)
        if meaning is None:
            raise self._scanner.error(undeclared("sort", name), offset)
        if isinstance(meaning, SortKind) and meaning.indices:
            raise self._scanner.error(f"the sort {quoted(name)} needs indices, as in (_ {name} 8)", offset)
        arity = 0 if isinstance(meaning, Sort) else meaning.arity
        if len(arguments) != arity:
            cause = f"the sort {quoted(name)} takes {arity} argument{'s' * (arity != 1)}, not {len(arguments)}"
            raise self._scanner.error(cause, offset)
        if isinstance(meaning, Sort):
            return meaning
        if isinstance(meaning, SortKind) or meaning.body is None:
            return self._instance(name, arguments, offset, isinstance(meaning, SortName))
        return self._substitute(meaning.body, dict(zip(meaning.parameters, arguments, strict=True)), offset)

    def _instance(
        self, name: str, arguments: list[Sort], offset: int, declared: bool, indices: tuple[int, ...] = ()
    ) -> Sort:
        try:
            sort = self._terms.sort(name, tuple(arguments), indices, declared)
        except IllFormed as error:
            raise self._scanner.error(str(error), offset) from None
        if arguments:
            self._lengths[sort] = len(name) + sum(3 + self._lengths.get(each, len(each.name)) for each in arguments)
            if self._lengths[sort] > limits.SORT_LENGTH:
                raise self._scanner.error(f"the sort is longer than the limit of {limits.SORT_LENGTH}", offset)
        return sort

    def _substitute(self, body: Sort, images: dict[Sort, Sort], offset: int) -> Sort:
        for sort in post_order(body, lambda sort: sort.arguments, images):
            arguments = [images[argument] for argument in sort.arguments]
            images[sort] = self._instance(sort.name, arguments, offset, sort.declared) if arguments else sort
        return images[body]
