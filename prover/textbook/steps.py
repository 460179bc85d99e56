"""What all the procedures yield and return."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

from prover.terms.numbers import Number
from prover.terms.symbols import Sort
from prover.terms.table import Term, Terms

Result = TypeVar("Result")
Values = dict[Term, Number]


class Event:
    """Something that a procedure has done. It is never changed afterwards."""


Steps = Generator[Event, Any, Result]


@dataclass
class Choice(Event):
    """The procedure waits to be sent one of the options. The default is the book's."""

    options: list[Any]
    default: Any


@dataclass
class GiveUp(Event):
    reason: str


@dataclass
class Verdict:
    """For `sat`, the values of the unknowns; for `unsat`, the term literals that cannot all hold."""

    answer: str
    values: Values = field(default_factory=dict)
    core: frozenset[int] = frozenset()


class Unsuitable(Exception):
    """No procedure here takes the problem, for the reason given."""


def finish(steps: Steps[Result]) -> Result:
    """Run a procedure to its end, with the default of each choice."""
    reply = None
    while True:
        try:
            step = steps.send(reply)
        except StopIteration as end:
            result: Result = end.value
            return result
        reply = step.default if isinstance(step, Choice) else None


class Fresh:
    """Makes variables such as `s1`, with names that neither the table nor `taken` has."""

    def __init__(self, terms: Terms, taken: Iterable[str] = ()) -> None:
        self.terms = terms
        self.made: dict[object, Term] = {}
        names = [*taken, *(term.function.name for term in terms.by_id[1:] if term.function)]
        self._taken = {name.replace("_", "") for name in names}  # `s_1` is printed like `s1`
        self._numbers: dict[str, count[int]] = {}

    def variable(self, stem: str, sort: Sort, meaning: object = None) -> Term:
        """The same variable for the same meaning, if one is given."""
        key = stem, len(self.made) if meaning is None else (meaning,)
        if key not in self.made:
            names = (f"{stem}{number}" for number in self._numbers.setdefault(stem, count(1)))
            name = next(name for name in names if name not in self._taken)
            self.made[key] = self.terms.apply(self.terms.function(name, (), sort), ())
        return self.made[key]
