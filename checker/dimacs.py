"""A DIMACS CNF file as a problem with one query.

The body alone says what the formula is: the header's counts allocate nothing, and wrong ones get a warning.
"""

from collections.abc import Callable, Iterable
from functools import cache

from checker.errors import Invalid, Unreadable
from checker.files import with_checked_line_ends
from checker.model import Model
from checker.operators import BOOL
from checker.rationals import SHORT, read_integer
from checker.terms import Terms
from proofs_format import limits

COMMENT = ord("c")


def read_clauses(text: str, rename: Callable[[int], int], warnings: list[str]) -> list[tuple[int, ...]]:
    """The clauses in file order, each sorted and without repeats, with every variable replaced by `rename` of it."""
    clauses: list[tuple[int, ...]] = []
    clause: set[int] = set()
    literal_of: dict[bytes, int] = {}
    header: list[int] = []
    last_line = 0  # the last that is no comment
    lines = with_checked_line_ends(text).encode().split(b"\n")  # as bytes, only ASCII white space separates
    for number, line in enumerate(lines, 1):
        tokens = line.split()
        if not tokens or tokens[0][0] == COMMENT:
            continue
        if tokens[0] == b"%":  # SATLIB's trailer
            if b" ".join(lines[number - 1 :]).split() not in ([b"%"], [b"%", b"0"]):
                raise Unreadable(number, 1, "% ends the clauses, so only a 0 may follow it")
            break
        if not last_line and tokens[:2] == [b"p", b"cnf"] and len(tokens) == 4 and all(map(_is_natural, tokens[2:])):
            header, tokens = [int(tokens[2]), int(tokens[3])], []
        last_line = number
        for token in tokens:
            if (literal := literal_of.get(token)) is None:
                literal = literal_of[token] = _read_literal(token, rename, number, line)
            if literal:
                clause.add(literal)
            else:
                clauses.append(tuple(sorted(clause)))
                clause.clear()
    if clause:
        raise Unreadable(last_line, 1, "the last clause does not end with 0: the file may be cut short")
    if not last_line:
        raise Unreadable(1, 1, "the file has neither a header nor a clause")
    largest = max(map(abs, map(int, literal_of)), default=0)
    if header and largest > header[0]:
        warnings.append(f"the header declares {header[0]} variables, but variable {largest} is used")
    if header and len(clauses) != header[1]:
        warnings.append(f"the header declares {header[1]} clauses, but the file has {len(clauses)}")
    return clauses


def _is_natural(token: bytes) -> bool:
    return token.isdigit() and len(token) <= 18


def _read_literal(token: bytes, rename: Callable[[int], int], number: int, line: bytes) -> int:
    try:
        literal = int(token) if _is_natural(token.removeprefix(b"-")) else read_integer(token.decode())
        if abs(literal) > limits.VARIABLE or len(token) > SHORT or (literal == 0 and token.startswith(b"-")):
            raise Invalid(f"a variable is not positive, or past the limit of {limits.VARIABLE}")
        return 0 if literal == 0 else rename(literal) if literal > 0 else -rename(-literal)
    except Invalid as error:
        column = f" {line.decode()} ".replace("\t", " ").replace("\r", " ").find(f" {token.decode()} ") + 1
        cause = "expected one header, p cnf VARIABLES CLAUSES, before the clauses" if token == b"p" else error.reason
        raise Unreadable(number, max(column, 1), f"{cause} (as DIMACS; `refute check` reads more formats)") from None


class Formula:
    """Variable K is the Bool constant named K. A clause's position counts from 1."""

    def __init__(self, terms: Terms, text: str) -> None:
        self.terms = terms
        self.used: dict[int, str | None] = {}  # by position, the clauses that have been assumed
        self.warnings: list[str] = []
        self.names: dict[int, str] = {}  # clauses have none
        self.variable = cache(self._new_variable)  # the term of a variable, whether or not a clause has it
        self.clauses = read_clauses(text, self.variable, self.warnings)
        self._positions = dict(zip(reversed(self.clauses), range(len(self.clauses), 0, -1), strict=True))
        self._queries = iter([True])

    def next_query(self) -> bool:
        return next(self._queries, False)

    def _new_variable(self, number: int) -> int:
        if not 0 < number <= limits.VARIABLE:
            raise Invalid(f"a variable is not positive, or past the limit of {limits.VARIABLE}")
        return self.terms.append(f"{number} {BOOL}", (), BOOL)

    def symbol(self, name: str) -> str:
        """The symbol that a model means by a name."""
        return self.terms.operators[self.variable(read_integer(name))]

    def position(self, clause: Iterable[int]) -> int:
        """Where the file first has this clause."""
        if (position := self._positions.get(tuple(sorted(clause)))) is None:
            raise Invalid("not a clause of the problem")
        return position

    def check_model(self, model: Model) -> None:
        values = model.evaluate({abs(literal) for literal in set().union(*self.clauses)})
        true = {term if value else -term for term, value in values.items()}
        for position, clause in enumerate(self.clauses, 1):
            if true.isdisjoint(clause):
                raise Invalid(f"the model makes clause {position} false")
