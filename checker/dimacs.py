"""A DIMACS CNF file as a problem with one query.

The body alone says what the formula is: the header's counts are not believed, and allocate nothing.
"""

from __future__ import annotations

from checker.errors import Invalid, Unreadable
from checker.files import with_plain_line_ends
from checker.operators import BOOL
from checker.rationals import read_integer
from checker.terms import Terms
from proofs_format import limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from checker.model import Model


def read_clauses(text: str, rename: Callable[[int], int]) -> list[tuple[int, ...]]:
    """The clauses in file order, each sorted and without repeats, with every variable replaced by `rename` of it."""
    clauses: list[tuple[int, ...]] = []
    clause: set[int] = set()
    literal_of: dict[str, int] = {}
    header_allowed = True
    last_line = 0  # the last that holds a literal
    for number, line in enumerate(with_plain_line_ends(text).split("\n"), 1):
        tokens = line.split()
        if not tokens or tokens[0][0] == "c":
            continue
        if tokens[0] == "%":  # SATLIB's trailer
            break
        try:
            if header_allowed and tokens[0] == "p":
                _check_header(tokens)
                tokens = []
            header_allowed = False
            last_line = number
            for token in tokens:
                literal = literal_of.get(token)
                if literal is None:
                    literal = literal_of[token] = _read_literal(token, rename)
                if literal:
                    clause.add(literal)
                else:
                    clauses.append(tuple(sorted(clause)))
                    clause.clear()
        except Invalid as error:
            column = f" {' '.join(tokens)} ".find(f" {error.token} ")
            raise Unreadable(number, max(column, 0) + 1, error.reason) from None
    if clause:
        raise Unreadable(last_line, 1, "the last clause does not end with 0: the file may be cut short")
    if header_allowed:
        raise Unreadable(1, 1, "the file has neither a header nor a clause")
    return clauses


def _check_header(tokens: list[str]) -> None:
    if len(tokens) != 4 or tokens[1] != "cnf" or min(map(read_integer, tokens[2:])) < 0:
        raise Invalid("expected the header: p cnf VARIABLES CLAUSES")


def _read_literal(token: str, rename: Callable[[int], int]) -> int:
    literal = read_integer(token)
    if abs(literal) > limits.VARIABLE:
        raise Invalid(f"a variable is past the limit of {limits.VARIABLE}", token)
    if literal == 0:
        return 0
    return rename(literal) if literal > 0 else -rename(-literal)


class Formula:
    """Variable K is the Bool constant named K. A clause's position counts from 1."""

    def __init__(self, text: str) -> None:
        self.terms = Terms()
        self.used: set[int] = set()  # the positions of the clauses that have been assumed
        self.names: dict[int, str] = {}  # clauses have none
        self._variables: dict[int, int] = {}
        self.clauses = read_clauses(text, self.variable)
        self._positions = dict(zip(reversed(self.clauses), range(len(self.clauses), 0, -1), strict=True))
        self._asked = False

    def next_query(self, forget_clauses: Callable[[], None]) -> bool:
        first, self._asked = not self._asked, True
        return first

    def variable(self, number: int) -> int:
        """The term of a variable."""
        if number not in self._variables:
            if not 0 < number <= limits.VARIABLE:
                raise Invalid("not the number of a variable")
            self._variables[number] = self.terms.apply(self.terms.declare(str(number), (BOOL,)), ())
        return self._variables[number]

    def symbol(self, name: str) -> str:
        """The symbol that a model means by a name."""
        return self.terms.operators[self.variable(read_integer(name))]

    def position(self, clause: Iterable[int]) -> int:
        """Where the file first has this clause."""
        position = self._positions.get(tuple(sorted(clause)))
        if position is None:
            raise Invalid("not a clause of the problem")
        return position

    def check_model(self, model: Model) -> None:
        values = model.evaluate({abs(literal) for literal in set().union(*self.clauses)})
        true = {term if value else -term for term, value in values.items()}
        for position, clause in enumerate(self.clauses, 1):
            if true.isdisjoint(clause):
                raise Invalid(f"the model makes clause {position} false")
