"""Expressions as terms of one table, and those as the SMT-LIB text that the checker reads.

A symbol keeps its name unless SMT-LIB or another symbol has it. Numbers become `(- 1)` and `(/ 1 3)`, as the standard
writes them, so that the text reads back as the very same terms.
"""

from __future__ import annotations

from prover.api.expressions import BOOL, INT, REAL, Expression, Sort, Symbol
from prover.formats.smtlib.printer import format_term
from prover.formats.translating.builder import RESERVED, NameSupply
from prover.terms import symbols
from prover.terms.numbers import Number
from prover.terms.operators import DIVIDE, NUMBER, SUBTRACT
from prover.terms.table import IllFormed, Term, Terms
from prover.terms.traversal import post_order


class Translator:
    def __init__(self, terms: Terms | None = None) -> None:
        self.terms = terms or Terms()
        self.functions: dict[Symbol, symbols.Function] = {}  # in the order of their first use
        self._sorts = {BOOL: symbols.BOOL, INT: symbols.INT, REAL: symbols.REAL}
        self._names = NameSupply((), RESERVED)
        self._sort_names = NameSupply((), RESERVED)

    def text(self, expression: Expression) -> str:
        return format_term(self.term(expression))

    def term(self, root: Expression) -> Term:
        made: dict[Expression, Term] = {}
        for expression in post_order(root, lambda expression: expression._arguments[::-1], made):
            made[expression] = self._make(expression, tuple([made[each] for each in expression._arguments]))
        return made[root]

    def _make(self, expression: Expression, arguments: tuple[Term, ...]) -> Term:
        if expression._symbol is not None:
            return self.terms.apply(self.function(expression._symbol), arguments)
        try:
            if expression._operator == NUMBER and expression._value is not None:
                return self._number(expression._value)
            return self.terms.make(expression._operator, arguments)
        except IllFormed as error:  # a constant beyond the limit; sorts and linearity hold by construction
            raise ValueError(str(error)) from None

    def _number(self, value: Number) -> Term:
        terms = self.terms
        magnitude = terms.number(abs(value.numerator))
        if value.denominator != 1:
            magnitude = terms.make(DIVIDE, (magnitude, terms.number(value.denominator)))
        return terms.make(SUBTRACT, (magnitude,)) if value < 0 else magnitude

    def function(self, symbol: Symbol) -> symbols.Function:
        if symbol not in self.functions:
            name = self._names.take(symbol.name, as_written=True)
            parameters = tuple(map(self.sort, symbol.parameters))
            self.functions[symbol] = self.terms.function(name, parameters, self.sort(symbol.result))
        return self.functions[symbol]

    def sort(self, sort: Sort) -> symbols.Sort:
        if sort not in self._sorts:
            self._sorts[sort] = self.terms.sort(self._sort_names.take(sort.name, as_written=True))
        return self._sorts[sort]
