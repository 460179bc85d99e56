"""Interpretations of the declared symbols, and the values of terms under them."""

from __future__ import annotations

from prover.errors import InputError
from prover.terms.operators import NAMES, OPERATORS, VERSION_1
from prover.terms.symbols import INT, REAL, Function, Sort
from prover.terms.symbols import Value as Value
from prover.terms.table import Term
from prover.terms.traversal import post_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.terms.grounding import Grounding

Table = dict[tuple[Value, ...], Value]

# The standard leaves the result of a division by zero to the model, as some function of the dividend.
BY_ZERO = {
    name: Function(0, f"{name} by zero", (sort,), sort) for name, sort in (("/", REAL), ("div", INT), ("mod", INT))
}
ELEMENT = -3  # the number of a constant that names an element of a declared sort, as `@U_2` does


class Model:
    """A table for each symbol, a constant's having the one key `()`. What no table lists has its sort's default."""

    def __init__(self) -> None:
        self.tables: dict[Function, Table] = {}
        self.literals: Sequence[int] = ()  # in place of tables for a DIMACS file: the true ones, by its numbers
        self.sizes: dict[Sort, int] = {}  # of the declared sorts that are finite
        self.witnesses: dict[Term, Value] | None = None  # their values, in a model of quantified formulas
        self.grounding: Grounding | None = None  # which evaluates those
        self._values: dict[Term, Value] = {}

    def assign(self, function: Function, arguments: tuple[Value, ...], value: Value) -> None:
        self.tables.setdefault(function, {})[arguments] = value

    def fix(self, constant: Term, value: Value) -> None:
        """Give a value to a constant that is no symbol of the problem, and so has no table."""
        self._values[constant] = value

    def default(self, function: Function) -> Value:
        if function.number == ELEMENT:
            return int(function.name.rpartition("_")[2])
        return function.result.kind.default(function.result)

    def lookup(self, function: Function, arguments: tuple[Value, ...] = ()) -> Value:
        return self.tables.get(function, {}).get(arguments, self.default(function))

    def evaluate(self, root: Term) -> Value:
        """Return the value of a term. It is remembered, so the symbols in the term must have their values by now."""
        return self.evaluate_plain(root) if self.grounding is None else self.grounding.evaluate(root)

    def evaluate_plain(self, root: Term) -> Value:
        """Evaluate a term that has no quantifier."""
        for term in post_order(root, _arguments, self._values):
            self._work_out(term)
        return self._values[root]

    def confirms(self, formula: Term) -> bool:
        """Return whether a formula is true by the entries of the tables, without any default.

        It is not tried with quantifiers, nor with products, whose values can be huge.
        """
        values = self._values
        for term in post_order(formula, _arguments, values):
            if term.function is not None:
                if tuple([values[each] for each in term.arguments]) not in self.tables.get(term.function, ()):
                    return False
            elif term.sort.numeric and term.operator not in VERSION_1:
                return False
            try:
                self._work_out(term)
            except InputError:
                return False
        return bool(values[formula])

    def _work_out(self, term: Term) -> None:
        """Remember the value of a term whose arguments have theirs."""
        values = self._values
        arguments = [values[argument] for argument in term.arguments]
        if term.value is not None:
            values[term] = term.value
        elif term.function is not None:
            values[term] = self.lookup(term.function, tuple(arguments))
        elif NAMES[term.operator] in BY_ZERO:
            values[term] = self._divide(term, *arguments)
        else:
            values[term] = OPERATORS[term.operator].meaning(arguments, term)

    def _divide(self, term: Term, result: Value, *divisors: Value) -> Value:
        meaning, by_zero = OPERATORS[term.operator].meaning, BY_ZERO[NAMES[term.operator]]
        for divisor in divisors:
            result = meaning([result, divisor], term) if divisor else self.lookup(by_zero, (result,))
        return result


def _arguments(term: Term) -> tuple[Term, ...]:
    return term.arguments
