"""Expressions as terms of one table, and those as the SMT-LIB text that the checker reads.

A symbol keeps its name unless SMT-LIB or another symbol has it. Numbers become `(- 1)` and `(/ 1 3)`, as the standard
writes them, so that the text reads back as the very same terms.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from prover.api.sorts import BOOL, INT, REAL, Sort, Symbol
from prover.formats.smtlib.printer import format_term
from prover.formats.translating.builder import RESERVED, NameSupply
from prover.terms import symbols
from prover.terms.numbers import Number
from prover.terms.operators import BINDERS, DIVIDE, INTERNAL, NUMBER, SUBTRACT, find_operator
from prover.terms.table import IllFormed, Term, Terms
from prover.terms.traversal import post_order

if TYPE_CHECKING:
    from prover.api.expressions import Expression


class Translator:
    def __init__(self, terms: Terms | None = None) -> None:
        self.terms = terms or Terms()
        self.functions: dict[Symbol, symbols.Function] = {}  # in the order of their first use
        self._sorts = {BOOL: symbols.BOOL, INT: symbols.INT, REAL: symbols.REAL}
        self._spellings: dict[Symbol, str] = {}  # a variable has the same one free and bound
        self._names = NameSupply((), RESERVED)
        self._sort_names = NameSupply((), [*RESERVED, "Array", "BitVec"])

    def text(self, expression: Expression) -> str:
        return format_term(self.term(expression))

    def term(self, root: Expression, made: dict[Expression, Term] | None = None) -> Term:
        """`made` remembers the parts from one call to the next."""
        return self._within({}, root, {} if made is None else made)

    def result_sort(self, operator: int, sorts: tuple[Sort, ...], indices: tuple[Any, ...]) -> Sort:
        """Return the sort that the table gives to an application. Raises TypeError if it refuses."""
        arguments = tuple(self.terms.apply(self.function(Symbol("x", (), sort)), ()) for sort in sorts)
        try:
            found = self.terms.make(operator, arguments, self._indices(indices)).sort
        except IllFormed as error:
            raise TypeError(str(error)) from None
        known = (sort for sort, translated in self._sorts.items() if translated is found)
        return next(known, Sort(found.name, (), found.indices))

    def _within(self, bound: dict[Symbol, Term], root: Expression, made: dict[Expression, Term]) -> Term:
        for expression in post_order(root, _parts, made):
            if expression._operator in BINDERS:
                made[expression] = self._quantifier(bound, expression)
            elif bound and expression._symbol in bound:
                made[expression] = bound[expression._symbol]
            else:
                made[expression] = self._make(expression, tuple([made[each] for each in expression._arguments]))
        return made[root]

    def _quantifier(self, around: dict[Symbol, Term], quantifier: Expression) -> Term:
        """Number each variable as a reader of the text will: by how many quantifiers around it bind its name."""
        from prover.terms.quantifiers import quantify, variable

        (variables, lengths), bound = quantifier._indices, dict(around)
        for symbol in variables:
            depth = around[symbol].indices[1] + 1 if symbol in around else 0
            bound[symbol] = variable(self.terms, self._spelling(symbol), self.sort(symbol.result), depth)
        parts = (self._within(bound, part, {}) for part in quantifier._arguments)
        body, patterns = next(parts), [[next(parts) for _ in range(length)] for length in lengths]
        return quantify(self.terms, quantifier._operator, [bound[symbol] for symbol in variables], body, patterns)

    def _indices(self, indices: tuple[Any, ...]) -> tuple[Any, ...]:
        return indices and tuple([self.sort(index) if isinstance(index, Sort) else index for index in indices])

    def _make(self, expression: Expression, arguments: tuple[Term, ...]) -> Term:
        if expression._symbol is not None:
            return self.terms.apply(self.function(expression._symbol), arguments)
        try:
            if expression._operator == NUMBER and expression._value is not None:
                return self._number(expression._value)
            return self.terms.make(expression._operator, arguments, self._indices(expression._indices))
        except IllFormed as error:  # a constant beyond the limit; the sorts hold by construction
            raise ValueError(str(error)) from None

    def _number(self, value: Number) -> Term:
        terms = self.terms
        magnitude = terms.number(abs(value.numerator))
        if value.denominator != 1:
            magnitude = terms.make(DIVIDE, (magnitude, terms.number(value.denominator)))
        return terms.make(SUBTRACT, (magnitude,)) if value < 0 else magnitude

    def function(self, symbol: Symbol) -> symbols.Function:
        if symbol not in self.functions:
            parameters = tuple(map(self.sort, symbol.parameters))
            self.functions[symbol] = self.terms.function(self._spelling(symbol), parameters, self.sort(symbol.result))
        return self.functions[symbol]

    def _spelling(self, symbol: Symbol) -> str:
        if symbol not in self._spellings:
            name = self._names.take(symbol.name, as_written=True)
            while (operator := find_operator(name)) and operator not in INTERNAL:
                name = self._names.take(symbol.name, as_written=True)
            self._spellings[symbol] = name
        return self._spellings[symbol]

    def sort(self, sort: Sort) -> symbols.Sort:
        if sort in self._sorts:
            return self._sorts[sort]
        if sort.arguments or sort.indices:
            symbols.load_vocabulary(sort.name)
            try:
                made = self.terms.sort(sort.name, tuple(map(self.sort, sort.arguments)), sort.indices, False)
            except IllFormed as error:
                raise ValueError(str(error)) from None
        else:
            made = self.terms.sort(self._sort_names.take(sort.name, as_written=True))
        self._sorts[sort] = made
        return made


def _parts(expression: Expression) -> tuple[Expression, ...]:
    return () if expression._operator in BINDERS else expression._arguments[::-1]
