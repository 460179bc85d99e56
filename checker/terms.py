"""The one table that holds the terms of both the problem and the certificate.

A term is a positive index into the table. Equal structure means equal index, every term is well sorted, and a term's
arguments have smaller indices than the term. A literal is a Bool term that is no negation, with a sign.

The operator of a term is a built-in name, `num`, `parameter`, an operator of an extension, or a declared *symbol*: its
escaped name, result sort and argument sorts, joined by spaces. Only symbols hold a space, so the kinds cannot be
confused.
"""

from collections.abc import Callable, Iterable

from checker.errors import Invalid
from checker.extensions import Extensions
from checker.operators import ARITHMETIC, INT, MEANINGS, REAL, result_sort
from checker.rationals import Number, Value
from proofs_format import limits


class Terms:
    def __init__(self) -> None:
        # Indexed by term. Index 0 is no term.
        self.operators = [""]
        self.arguments: list[tuple[int, ...]] = [()]
        self.sorts = [""]
        self.literals = [0]  # with `not` looked through

        self.constants: dict[int, Number] = {}  # the value of each term built from numbers and arithmetic alone
        self.open: set[int] = set()  # the terms that hold a parameter of a define-fun; no certificate can name one
        self.symbols: set[str] = set()  # all that were ever declared
        self.extensions = Extensions()
        self.extended: dict[int, Callable[..., Value] | None] = {}  # the meaning of each term that an extension gives
        self._applications: dict[tuple[str, tuple[int, ...]], int] = {}
        self._numbers: dict[Number, int] = {}

    def number(self, value: Number) -> int:
        if value not in self._numbers:
            term = self._numbers[value] = self.append("num", (), INT if value.denominator == 1 else REAL)
            self.constants[term] = value
        return self._numbers[value]

    def parameter(self, sort: str) -> int:
        term = self.append("parameter", (), sort)
        self.open.add(term)
        return term

    def apply(self, operator: str, arguments: tuple[int, ...]) -> int:
        """A built-in operator or a declared symbol, applied. The two sides of an equation are put in order."""
        if operator == "=" and len(arguments) == 2 and arguments[0] > arguments[1]:
            arguments = arguments[::-1]
        return self._applications.get((operator, arguments)) or self._new_application(operator, arguments)

    def equation(self, a: int, b: int) -> int:
        """The term `(= a b)` if the table has it, and otherwise 0, which is in no clause."""
        return self._applications.get(("=", (a, b) if a < b else (b, a)), 0)

    def subterms(self, roots: Iterable[int], after: int = 0) -> list[int]:
        """The roots and all that is below them, each once, arguments first. The search stops at terms up to `after`."""
        found = set(roots)
        level = found.copy()
        while level:
            level = set().union(*[self.arguments[term] for term in level if term > after]) - found
            found |= level
        return sorted(found)

    def _new_application(self, operator: str, arguments: tuple[int, ...]) -> int:
        sorts = tuple(map(self.sorts.__getitem__, arguments))
        if operator in MEANINGS or " " in operator:
            term = self.append(operator, arguments, result_sort(operator, sorts))
        else:
            sort, meaning = self.extensions.ask("operator", operator, sorts, refusal="malformed kind of term")
            term = self.append(operator, arguments, sort)
            self.extended[term] = meaning
        if operator == "not":
            self.literals[term] = -self.literals[arguments[0]]
        if self.open and not self.open.isdisjoint(arguments):
            self.open.add(term)  # whether it is linear shows when the parameters are replaced
        elif operator in ARITHMETIC:
            self._admit_arithmetic(term, operator, arguments, sorts)
        self._applications[operator, arguments] = term
        return term

    def _admit_arithmetic(self, term: int, operator: str, arguments: tuple[int, ...], sorts: tuple[str, ...]) -> None:
        """Work out the value of a constant, and refuse what is not linear unless an extension takes it."""
        values = list(map(self.constants.get, arguments))
        if (operator == "*" and values.count(None) > 1) or (operator in ("/", "div", "mod") and not all(values[1:])):
            _, self.extended[term] = self.extensions.ask("operator", operator, sorts, refusal="the term is non-linear")
        elif None not in values:
            self.constants[term] = MEANINGS[operator](*values)

    def append(self, operator: str, arguments: tuple[int, ...], sort: str) -> int:
        """A new term. The caller sees to it that the table has no equal one."""
        term = len(self.operators)
        if term > limits.TERMS:
            raise Invalid(f"past the limit of {limits.TERMS} terms")
        self.operators.append(operator)
        self.arguments.append(arguments)
        self.sorts.append(sort)
        self.literals.append(term)
        return term
