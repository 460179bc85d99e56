"""Sort expressions, and the names that declare-sort and define-sort give a meaning.

A defined sort is expanded where it is used. Its parameters are placeholder sorts that no table holds.
"""

from __future__ import annotations

from proofs_format import limits
from prover.formats.smtlib.names import quoted, undeclared
from prover.formats.smtlib.scanner import CLOSE, OPEN, RESERVED_WORD, SYMBOL, Scanner
from prover.terms.symbols import BOOL, INT, REAL, Sort
from prover.terms.table import Terms

BUILT_IN = {"Bool": BOOL, "Int": INT, "Real": REAL}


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
            if kind == OPEN:
                pending.append((self._read_constructor(len(pending)), scanner.start, []))
                continue
            if kind == SYMBOL:
                sort = self._resolve(scanner.word.text, scanner.start, [], parameters)
            elif kind == CLOSE and pending and pending[-1][2]:
                sort = self._resolve(*pending.pop(), parameters)
            else:
                raise scanner.unexpected("a sort")
            if not pending:
                return sort
            pending[-1][2].append(sort)

    def _read_constructor(self, depth: int) -> str:
        scanner = self._scanner
        if depth >= limits.SORT_NESTING:
            raise scanner.error(f"the sort is nested deeper than the limit of {limits.SORT_NESTING}", scanner.start)
        if scanner.next() == RESERVED_WORD and scanner.word.text == "_":
            name = scanner.expect(SYMBOL, "the name of a sort").text
            raise scanner.error(undeclared("indexed sort", name), scanner.start)
        if scanner.kind != SYMBOL:
            raise scanner.unexpected("the name of a sort")
        return scanner.word.text

    def _resolve(self, name: str, offset: int, arguments: list[Sort], parameters: dict[str, Sort] | None) -> Sort:
        meaning = parameters and parameters.get(name) or self.names.get(name) or BUILT_IN.get(name)
        if meaning is None:
            raise self._scanner.error(undeclared("sort", name), offset)
        arity = 0 if isinstance(meaning, Sort) else meaning.arity
        if len(arguments) != arity:
            cause = f"the sort {quoted(name)} takes {arity} argument{'s' * (arity != 1)}, not {len(arguments)}"
            raise self._scanner.error(cause, offset)
        if isinstance(meaning, Sort):
            return meaning
        if meaning.body is None:
            return self._instance(name, arguments, offset)
        return self._substitute(meaning.body, dict(zip(meaning.parameters, arguments, strict=True)), offset)

    def _instance(self, name: str, arguments: list[Sort], offset: int) -> Sort:
        sort = self._terms.sort(name, tuple(arguments))
        if arguments:
            self._lengths[sort] = len(name) + sum(3 + self._lengths.get(each, len(each.name)) for each in arguments)
            if self._lengths[sort] > limits.SORT_LENGTH:
                raise self._scanner.error(f"the sort is longer than the limit of {limits.SORT_LENGTH}", offset)
        return sort

    def _substitute(self, body: Sort, images: dict[Sort, Sort], offset: int) -> Sort:
        pending = [body]
        while pending:
            sort = pending.pop()
            if sort in images:
                continue
            missing = [argument for argument in sort.arguments if argument not in images]
            if missing:
                pending += [sort, *missing]
            elif sort.arguments:
                images[sort] = self._instance(sort.name, [images[argument] for argument in sort.arguments], offset)
            else:
                images[sort] = sort
        return images[body]
