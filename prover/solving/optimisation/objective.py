"""What a script asks to be least or greatest, as the checker builds it."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from prover.terms.linear import linearise
from prover.terms.model import Model
from prover.terms.numbers import Number
from prover.terms.operators import ADD, GREATER, GREATER_EQUAL, ITE, LESS, LESS_EQUAL
from prover.terms.symbols import format_symbol
from prover.terms.table import Term, Terms


class Preference:
    """One command: `minimize` or `maximize` of a term, or `assert-soft` of a formula with a weight.

    The name is the term as it was written, or the group of the soft assertion.
    """

    def __init__(self, command: str, term: Term, name: str, weight: Term | None = None) -> None:
        self.command, self.term, self.name, self.weight = command, term, name, weight
        self.group: object = self if weight is None else name  # those that share it make one objective

    def format(self, spell: Callable[[Term], str]) -> str:
        """Return the command, given how to write a term."""
        attributes = "" if self.weight is None else f" :weight {spell(self.weight)} :id {format_symbol(self.name)}"
        return f"({self.command} {spell(self.term)}{attributes})"


class Objective:
    """A sum to optimise. The procedures minimise its *cost*, which is its value, negated if it is to be maximised."""

    def __init__(self, terms: Terms, parts: list[Term], maximise: bool, name: str) -> None:
        self.terms, self.name, self.maximise = terms, name, maximise
        self.term = terms.make(ADD, tuple(parts))
        self.sign = -1 if maximise else 1
        coefficients, constant = linearise(terms, self.term)
        self.coefficients = {unknown: self.sign * factor for unknown, factor in coefficients.items()}  # of the cost
        self.constant = self.sign * constant

    def cost(self, model: Model) -> Number:
        value: Number = model.evaluate(self.term)
        return self.sign * value

    def below(self, cost: Number) -> Term:
        """Return the atom which says that the cost is less than this."""
        return self.terms.make(GREATER if self.maximise else LESS, (self.term, self.terms.number(self.sign * cost)))

    def at_most(self, cost: Number) -> Term:
        operator = GREATER_EQUAL if self.maximise else LESS_EQUAL
        return self.terms.make(operator, (self.term, self.terms.number(self.sign * cost)))


def objectives_of(terms: Terms, preferences: Iterable[Preference]) -> list[Objective]:
    """Return them by rank. The soft assertions of a group are one, which ranks where the first of them stands."""
    groups: dict[object, tuple[Preference, list[Term]]] = {}
    for each in preferences:
        part = each.term if each.weight is None else terms.make(ITE, (each.term, terms.number(0), each.weight))
        groups.setdefault(each.group, (each, []))[1].append(part)
    return [Objective(terms, parts, first.command == "maximize", first.name) for first, parts in groups.values()]
