"""The values that satisfy a query, as Python values."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from prover.api.constructors import Function
from prover.api.expressions import Expression, Operand, lift
from prover.api.sorts import Sort, Symbol
from prover.api.translation import Translator
from prover.errors import InputError
from prover.terms import model

if TYPE_CHECKING:
    from prover.terms.arrays import Array

Value: TypeAlias = "bool | int | Fraction | Array"
Table = dict[tuple[Value, ...], Value]


class Model:
    """A Bool is a `bool`, an Int an `int`, a Real a `Fraction`, and an element of a declared sort its number.

    A word is an unsigned `int`, and an array can be indexed.
    The model is total: what no constraint mentions is false or 0.
    """

    def __init__(self, tables: model.Model, translator: Translator) -> None:
        self._tables = tables
        self._translator = translator
        self._size = len(translator.functions)

    def eval(self, expression: Operand) -> Any:
        lifted = lift(expression)
        try:
            return self._value(self._tables.evaluate(self._translator.term(lifted)), lifted.sort())
        except InputError as error:  # a quantifier over too many elements
            raise ValueError(error.cause) from None

    @overload
    def __getitem__(self, key: Expression) -> Any: ...

    @overload
    def __getitem__(self, key: Function) -> Table: ...

    def __getitem__(self, key: Expression | Function) -> Any:
        """An expression's value, or the entries of a function's table."""
        if isinstance(key, Function):
            return self._table(key._symbol)
        if not isinstance(key, Expression):
            raise TypeError("a model takes an expression or a function; for values by name, use as_dict()")
        return self.eval(key)

    def as_dict(self) -> dict[str, Value | Table]:
        """The value of each variable and the table of each function that the solver had met, by name."""
        named: dict[str, Value | Table] = {}
        for symbol, function in list(self._translator.functions.items())[: self._size]:
            name = function.name if symbol.name in named else symbol.name
            named[name] = (
                self._table(symbol) if symbol.parameters else self._value(self._tables.lookup(function), symbol.result)
            )
        return named

    def __repr__(self) -> str:
        return f"Model({self.as_dict()})"

    def _table(self, symbol: Symbol) -> Table:
        entries = self._tables.tables.get(self._translator.function(symbol), {}).items()
        return {
            tuple(map(self._value, arguments, symbol.parameters)): self._value(v, symbol.result)
            for arguments, v in entries
        }

    def _value(self, value: model.Value, sort: Sort) -> Value:
        translated = self._translator.sort(sort)
        converted: Value = translated.kind.python(value, translated)
        return converted
