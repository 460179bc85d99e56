"""A DIMACS CNF file as a problem with one query.

The body alone says what the formula is: the header's counts allocate nothing, and wrong ones get a warning.
A file can have millions of clauses, so they are kept in flat arrays.
"""

from array import array
from collections.abc import Iterable
from functools import cache, cached_property
from itertools import pairwise

from checker.errors import Invalid, Unreadable
from checker.files import with_checked_line_ends
from checker.model import Model
from checker.operators import BOOL
from checker.rationals import SHORT, read_integer
from checker.terms import Terms
from proofs_format import limits

BAD_VARIABLE = f"a variable is not positive, or past the limit of {limits.VARIABLE}"


def read_clauses(text: str, warnings: list[str]) -> "tuple[array[int], array[int], int]":
    """The literals of all clauses in file order, the offsets between which each lies, and the largest variable."""
    literals, bounds = array("i"), array("i", [0])
    header: list[int] = []
    last_line = 0  # the last that is no comment
    lines = with_checked_line_ends(text).encode().split(b"\n")  # as bytes, only ASCII white space separates
    for number, line in enumerate(lines, 1):
        tokens = line.split()
        if not tokens or tokens[0][:1] == b"c":
            continue
        if tokens[0] == b"%":  # SATLIB's trailer
            if b" ".join(lines[number - 1 :]).split() not in ([b"%"], [b"%", b"0"]):
                raise Unreadable(number, 1, "% ends the clauses, so only a 0 may follow it")
            break
        is_header = not last_line and tokens[:2] == [b"p", b"cnf"] and len(tokens) == 4
        if is_header and all(count.isdigit() and len(count) <= 18 for count in tokens[2:]):
            header, tokens = [int(tokens[2]), int(tokens[3])], []
        last_line = number
        for token in tokens:
            # A short literal is read at once. Anything else but the 0 that ends a clause goes to the careful reader.
            literal = int(token) if len(token) < 10 and token.removeprefix(b"-").isdigit() else 0
            if literal or (token != b"0" and (literal := _read_literal(token, number, line))):
                literals.append(literal)
            else:
                bounds.append(len(literals))
    if bounds[-1] < len(literals):
        raise Unreadable(last_line, 1, "the last clause does not end with 0: the file may be cut short")
    if not last_line:
        raise Unreadable(1, 1, "the file has neither a header nor a clause")
    largest = max(map(abs, literals), default=0)
    if header and largest > header[0]:
        warnings.append(f"the header declares {header[0]} variables, but variable {largest} is used")
    if header and len(bounds) - 1 != header[1]:
        warnings.append(f"the header declares {header[1]} clauses, but the file has {len(bounds) - 1}")
    return literals, bounds, largest


def _read_literal(token: bytes, number: int, line: bytes) -> int:
    try:
        literal = read_integer(token.decode())
        if abs(literal) > limits.VARIABLE or len(token) > SHORT or (literal == 0 and token.startswith(b"-")):
            raise Invalid(BAD_VARIABLE)
        return literal
    except Invalid as error:
        column = f" {line.decode()} ".replace("\t", " ").replace("\r", " ").find(f" {token.decode()} ") + 1
        cause = "expected one header, p cnf VARIABLES CLAUSES, before the clauses" if token == b"p" else error.reason
        raise Unreadable(number, max(column, 1), f"{cause} (as DIMACS; `refute check` reads more formats)") from None


def read_variable(text: str) -> int:
    if not 0 < (number := read_integer(text)) <= limits.VARIABLE:
        raise Invalid(BAD_VARIABLE)
    return number


class Formula:
    """A variable is a Bool term of its own, and in a model the constant named by its number. Positions count from 1."""

    def __init__(self, terms: Terms, text: str) -> None:
        """`terms` must be empty, since variable K is term K. One past the dense range gets a term when asked for."""
        self.used: dict[int, str | None] = {}  # by position, the clauses that have been assumed
        self.warnings: list[str] = []
        self.names: dict[int, str] = {}  # clauses have none
        self._queries = iter([True])
        self.literals, self.bounds, largest = read_clauses(text, self.warnings)
        self._dense = min(largest, len(self.literals), limits.TERMS // 2)
        for _ in range(self._dense):
            terms.append("var", (), BOOL)
        self._scattered = cache(lambda number: terms.append(f"{number} {BOOL}", (), BOOL))

    def next_query(self) -> bool:
        return next(self._queries, False)

    def term(self, literal: int) -> int:
        """The term of a literal's variable, with the literal's sign. No clause needs to hold it."""
        return literal if abs(literal) <= self._dense else self._scattered(abs(literal)) * (literal // abs(literal))

    def symbol(self, name: str) -> str:
        """The symbol that a model means by a name."""
        return f"{read_variable(name)} {BOOL}"

    @cached_property
    def positions(self) -> dict[bytes, int]:
        """Where the file first has each clause. A model does not need this."""
        spans = zip(range(len(self.bounds) - 1, 0, -1), pairwise(reversed(self.bounds)), strict=True)
        return {_key(map(self.term, self.literals[start:stop])): position for position, (stop, start) in spans}

    def position(self, clause: Iterable[int]) -> int:
        if (position := self.positions.get(_key(clause))) is None:
            raise Invalid("not a clause of the problem")
        return position

    def check_model(self, model: Model) -> None:
        true = set()
        for variable in set(map(abs, self.literals)):
            if (table := model.tables.get(f"{variable} {BOOL}")) is None:
                raise Invalid(f"the model has no value for {variable}")
            true.add(variable if table[()] else -variable)
        for position, (start, stop) in enumerate(pairwise(self.bounds), 1):
            if true.isdisjoint(self.literals[start:stop]):
                raise Invalid(f"the model makes clause {position} false")


def _key(clause: Iterable[int]) -> bytes:
    """The same for two clauses exactly if they are equal as sets, and much smaller than a set."""
    return array("i", sorted(set(clause))).tobytes()
