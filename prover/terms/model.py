"""Interpretations of the declared symbols, and the values of terms under them."""

from __future__ import annotations

from prover.terms import operators as op
from prover.terms.arithmetic import calculate
from prover.terms.numbers import Number
from prover.terms.symbols import BOOL, Function
from prover.terms.table import Term

Value = Number  # a `bool` for Bool, and a natural number for an element of a declared sort
Table = dict[tuple[Value, ...], Value]


class Model:
    """A table for each symbol, a constant's having the one key `()`. What no table lists is false or 0."""

    def __init__(self) -> None:
        self.tables: dict[Function, Table] = {}
        self._values: dict[Term, Value] = {}

    def assign(self, function: Function, arguments: tuple[Value, ...], value: Value) -> None:
        self.tables.setdefault(function, {})[arguments] = value

    def default(self, function: Function) -> Value:
        return False if function.result is BOOL else 0

    def lookup(self, function: Function, arguments: tuple[Value, ...] = ()) -> Value:
        return self.tables.get(function, {}).get(arguments, self.default(function))

    def evaluate(self, root: Term) -> Value:
        values, pending = self._values, [root]
        while pending:
            term = pending.pop()
            if term in values:
                continue
            missing = [argument for argument in term.arguments if argument not in values]
            if missing:
                pending += [term, *missing]
            else:
                values[term] = self._apply(term, [values[argument] for argument in term.arguments])
        return values[root]

    def _apply(self, term: Term, values: list[Value]) -> Value:
        if term.value is not None:
            return term.value
        if term.function is not None:
            return self.lookup(term.function, tuple(values))
        match term.operator:
            case op.TRUE | op.FALSE:
                return term.operator == op.TRUE
            case op.NOT:
                return not values[0]
            case op.AND:
                return all(values)
            case op.OR:
                return any(values)
            case op.IMPLIES:
                return bool(values[-1]) or not all(values[:-1])
            case op.EQUAL:
                return values[0] == values[1]
            case op.XOR | op.DISTINCT:
                return len(set(values)) == len(values)
            case op.ITE:
                return values[1] if values[0] else values[2]
            case op.LESS | op.GREATER_EQUAL:
                return (values[0] < values[1]) == (term.operator == op.LESS)
            case op.GREATER | op.LESS_EQUAL:
                return (values[0] > values[1]) == (term.operator == op.GREATER)
            case op.IS_INT:
                return values[0].denominator == 1
        return calculate(term.operator, values)
