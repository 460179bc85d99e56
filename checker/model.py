"""A model: a value for each constant, and a table with a default for each function.

Every value is of its symbol's sort, and a table has one result for each list of arguments, so the model is a genuine
interpretation. The elements of a declared sort are the natural numbers.
"""

from collections.abc import Iterable

from checker.errors import Invalid
from checker.operators import BOOL, INT, MEANINGS, REAL
from checker.rationals import Value, read_integer, read_rational
from checker.terms import Terms


class Model:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.tables: dict[str, dict[tuple[Value, ...], Value]] = {}  # by symbol; the default is at ()

    def enter(self, symbol: str, texts: list[str]) -> None:
        """Take a `value` record: the result, then the arguments if it is no default."""
        signature = symbol.split(" ")[1:]
        if len(texts) not in (1, len(signature)):
            raise Invalid("the entry has the wrong number of arguments")
        values = tuple(map(self.read_value, texts, signature))
        table = self.tables.setdefault(symbol, {})
        if values[1:] in table:
            raise Invalid("this value is given twice")
        table[values[1:]] = values[0]

    def evaluate(self, roots: Iterable[int]) -> dict[int, Value]:
        """The value of the roots and of every term below them."""
        operators, arguments, constants = self.terms.operators, self.terms.arguments, self.terms.constants
        values: dict[int, Value] = {}
        value_of = values.__getitem__
        for term in self.terms.subterms(roots):
            operator = operators[term]
            if term in constants:
                values[term] = constants[term]
            elif term in self.terms.extended:
                if (meaning := self.terms.extended[term]) is None:
                    raise Invalid(f"a model gives no value to {operator}")
                values[term] = meaning(self, *map(value_of, arguments[term]))
            elif operator in MEANINGS:
                values[term] = MEANINGS[operator](*map(value_of, arguments[term]))
            else:
                table = self.tables.get(operator, {})
                value = table.get(tuple(map(value_of, arguments[term])), table.get(()))
                if value is None:
                    raise Invalid(f"the model has no value for {operator.split()[0]}")
                values[term] = value
        return values

    def read_value(self, text: str, sort: str) -> Value:
        if sort == BOOL:
            if text not in ("true", "false"):
                raise Invalid(f"expected true or false, found {text!r}")
            return text == "true"
        if sort == REAL:
            return read_rational(text)
        if sort != INT and not sort.startswith("|"):
            return self.terms.extensions.ask("value", sort, self, text, refusal=f"{text!r} is no value of {sort}")
        value = read_integer(text)
        if sort != INT and value < 0:
            raise Invalid("an element of a declared sort is a natural number")
        return value
