"""The checker's terms, copied into a table of the prover's, so that what was checked can be printed."""

from __future__ import annotations

from prover.proof.symbols import unescape
from prover.terms.operators import BY_NAME
from prover.terms.symbols import BOOL, INT, REAL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.certifying.checking import Replay
    from prover.terms.symbols import Function, Sort
    from prover.terms.table import Term, Terms


class Copies:
    """`rename` gives the name for the copy of a symbol or a sort. `functions` holds the copies by checker's symbol."""

    def __init__(self, replay: Replay, terms: Terms, rename: Callable[[str], str] = str) -> None:
        self.terms = terms
        self.functions: dict[str, Function] = {}
        self.known: dict[int, Term] = {}  # by the checker's number
        self._theirs = replay.terms
        self._rename = rename
        self._sorts = {"Bool": BOOL, "Int": INT, "Real": REAL}

    def term(self, root: int) -> Term:
        theirs, known, pending = self._theirs, self.known, [root]
        while pending:
            index = pending.pop()
            if index in known:
                continue
            if missing := [argument for argument in theirs.arguments[index] if argument not in known]:
                pending += [index, *missing]
                continue
            operator, arguments = theirs.operators[index], tuple(known[each] for each in theirs.arguments[index])
            if operator == "num":
                known[index] = self.terms.number(theirs.constants[index])
            elif operator in BY_NAME:
                known[index] = self.terms.make(BY_NAME[operator], arguments)
            else:
                known[index] = self.terms.apply(self.function(operator), arguments)
        return known[root]

    def function(self, symbol: str) -> Function:
        if symbol not in self.functions:
            name, *tokens = symbol.split()
            result, *parameters = map(self._sort, tokens)
            self.functions[symbol] = self.terms.function(self._name(name), tuple(parameters), result)
        return self.functions[symbol]

    def _sort(self, token: str) -> Sort:
        """An instance of a sort constructor becomes a sort of its own."""
        if token not in self._sorts:
            self._sorts[token] = self.terms.sort(self._name(token[1:-1]))
        return self._sorts[token]

    def _name(self, escaped: str) -> str:
        return self._rename(unescape(escaped))
