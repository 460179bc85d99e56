"""The checker's terms, copied into a table of the prover's, so that what was checked can be printed."""

from __future__ import annotations

import re

from proofs_format.reader import unescape
from prover.terms.operators import OPERATORS, find_operator
from prover.terms.symbols import find_kind
from prover.terms.traversal import post_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from prover.certifying.checking import Replay
    from prover.terms.symbols import Function, Sort
    from prover.terms.table import Term, Terms


class CheckerTerms:
    """`rename` gives the name for the copy of a symbol or a sort. `functions` holds the copies by checker's symbol."""

    def __init__(self, replay: Replay, terms: Terms, rename: Callable[[str], str] = str) -> None:
        self.terms = terms
        self.functions: dict[str, Function] = {}
        self.known: dict[int, Term] = {}  # by the checker's number
        self._theirs, self._context = replay.terms, replay.context
        self._rename = rename
        self._sorts: dict[str, Sort] = {}

    def term(self, root: int) -> Term:
        theirs, known = self._theirs, self.known
        for index in post_order(root, theirs.arguments.__getitem__, known):
            operator, arguments = theirs.operators[index], tuple(known[each] for each in theirs.arguments[index])
            if operator == "num":
                known[index] = self.terms.number(theirs.constants[index])
            elif " " in operator:
                known[index] = self.terms.apply(self.function(operator), arguments)
            else:
                known[index] = self._built_in(_parts(operator), arguments)
        return known[root]

    def cited(self, token: bytes) -> Term:
        """The term that the certificate has given this number."""
        return self.term(self._context.term_of[token])

    def cited_head(self, token: bytes) -> tuple[str, str]:
        """The operator of such a term and the sort of its first argument, if any, as a certificate spells them."""
        theirs, index = self._theirs, self._context.term_of[token]
        return theirs.operators[index], theirs.sorts[theirs.arguments[index][0]] if theirs.arguments[index] else ""

    def left_side(self, equation: int) -> Term:
        """The side of an equation that the certificate has written first."""
        return self.term(self._theirs.arguments[equation][equation in self._context.turned])

    def heads(self) -> list[tuple[int, str, str]]:
        """The number, the operator and the sort of each term that the checker has so far."""
        return [(index, head, self._theirs.sorts[index]) for index, head in enumerate(self._theirs.operators) if index]

    def extensions(self) -> set[str]:
        """The names of the extensions of version 2 that the checker has needed so far."""
        return set(self._theirs.extensions.used)

    def objectives(self) -> list[tuple[bool, list[Term]]]:
        """The objectives in force, as the checker has read them: whether each is maximised, and its summands."""
        groups: dict[tuple[str, str | int], list[Term]] = {}
        for _, better, group, term in self._theirs.extensions.loaded["optima"].stated:
            groups.setdefault((better, group), []).append(self.term(term))
        return [(better == ">", parts) for (better, _), parts in groups.items()]

    def onward_tables(self, model: object) -> Any:
        """Those of the second model, which shows beside a verdict's model that there is no optimum."""
        return self._theirs.extensions.loaded["optima"].onward(model).tables

    def _built_in(self, parts: list[str], arguments: tuple[Term, ...]) -> Term:
        operator = find_operator(parts.pop())
        indices = [self._take_index(kind, parts) for kind in OPERATORS[operator].indices]
        return self.terms.make(operator, arguments, tuple(indices))

    def _take_index(self, kind: type, parts: list[str]) -> int | str | Sort:
        if kind is str:
            return unescape(parts.pop()[1:-1])
        return int(parts.pop()) if kind is int else self._take_sort(parts)

    def function(self, symbol: str) -> Function:
        if symbol not in self.functions:
            name, *tokens = symbol.split()
            result, *parameters = map(self._sort, tokens)
            self.functions[symbol] = self.terms.function(self._name(name), tuple(parameters), result)
        return self.functions[symbol]

    def _sort(self, token: str) -> Sort:
        if token not in self._sorts:
            self._sorts[token] = self._take_sort(_parts(token))
        return self._sorts[token]

    def _take_sort(self, parts: list[str]) -> Sort:
        """Pop a sort and its parameters. An instance of a declared constructor becomes a sort of its own."""
        name = parts.pop()
        if (kind := find_kind(name)) is None:
            if name not in self._sorts:  # it must be renamed only once, wherever it stands
                self._sorts[name] = self.terms.sort(self._name(name[1:-1]))
            return self._sorts[name]
        indices = tuple(int(parts.pop()) for _ in range(kind.indices))
        return self.terms.sort(name, tuple(self._take_sort(parts) for _ in range(kind.arity)), indices, declared=False)

    def _name(self, escaped: str) -> str:
        return self._rename(unescape(escaped))


def _parts(token: str) -> list[str]:
    """Split a token such as `Array:Int:|U|` at its colons, the last part first."""
    return re.findall(r"\|[^|]*\||[^:]+", token)[::-1]
