"""Sorts, their kinds, and declared functions. A term table interns sorts and functions, so they compare by identity."""

from __future__ import annotations

from prover.terms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    from prover.terms.table import Term, Terms

Value: TypeAlias = "Any"  # anything hashable: two values of one sort are equal exactly if they are the same element

# The plug-in of each theory is named as "module:class", so that it is imported only for a problem that needs it.
CORE = "prover.theories.plugin:Plugin"
ARITHMETIC = "prover.encoding.arithmetic:ArithmeticPlugin"

# The modules that declare further sorts and operators, each with the prefixes of the names that call for it.
VOCABULARIES: dict[str, tuple[str, ...]] = {
    "prover.terms.arrays": ("Array", "select", "store", "const", "diff"),
    "prover.terms.bit_vectors": (
        *("BitVec", "bv", "#b", "#x", "concat", "extract", "zero_extend", "sign_extend", "repeat", "rotate_"),
        *("ext_rotate_", "int2bv", "nat2bv", "int_to_bv", "ubv_to_int", "sbv_to_int"),
    ),
    "prover.terms.products": ("non-linear ",),
    "prover.terms.quantifiers": ("forall", "exists", "bound", "witness"),
}

SYMBOL_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789~!@$%^&*_-+=<>.?/"
RESERVED = ("let", "!", "as", "_", "forall", "exists", "match", "par")
# The standard reserves these too, and later versions `lambda`. They are read as names, but printed between bars.
ALSO_RESERVED = frozenset(
    """
    lambda BINARY DECIMAL HEXADECIMAL NUMERAL STRING
    assert check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort
    define-const define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info
    get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions
    set-info set-logic set-option
    """.split()  # noqa: SIM905
)


class IllFormed(Exception):
    """A sort or an application has the wrong parameters or arguments."""


def format_symbol(name: str) -> str:
    """Return the name as an SMT-LIB symbol, between bars only if it needs them."""
    is_number = name.removeprefix("-")[:1].isdigit()
    if (
        name
        and not name.strip(SYMBOL_CHARACTERS)
        and not is_number
        and name not in RESERVED
        and name not in ALSO_RESERVED
    ):
        return name
    return f"|{name}|"


def load_vocabulary(name: str) -> None:
    """Import the modules that may declare a sort, an operator or a literal of this name."""
    for module, prefixes in VOCABULARIES.items():
        if name.startswith(prefixes):
            __import__(module)


class SortKind:
    """What a family of sorts has in common: its parameters, its theory, and its values. By default they are numbers."""

    arity = 0  # how many sorts it takes
    indices = 0  # how many numerals
    theory = CORE
    congruent = False  # congruence closure must hear of its equations, even in a problem with no function

    def check(self, sort: Sort) -> None:
        """Raise IllFormed if the parameters are out of range."""

    def literal(self, text: str, indices: tuple[int, ...]) -> tuple[int, tuple[int, ...]] | None:
        """Return the operator and indices of the literal that SMT-LIB spells `text` or `(_ text indices)`, if any."""
        return None

    def size(self, sort: Sort) -> int | None:
        """Return the number of elements in a model, or None if there is no end to them."""
        return None

    def nth(self, number: int, sort: Sort, terms: Terms) -> Term | None:
        """Return a term without symbols that has another value for each number below the size, if there are such."""
        return None

    def default(self, sort: Sort) -> Value:
        """Return the value of a symbol that nothing constrains."""
        return 0

    def token(self, value: Value, sort: Sort) -> str:
        """Spell a value for a certificate."""
        return format_number(value)

    def text(self, value: Value, sort: Sort) -> str:
        """Spell a value for people."""
        return self.token(value, sort)

    def smtlib(self, value: Value, sort: Sort) -> str:
        """Spell a value as an SMT-LIB term."""
        return self.token(value, sort)

    def python(self, value: Value, sort: Sort) -> Value:
        """Return a value as the Python API gives it."""
        return value


class _Boolean(SortKind):
    def size(self, sort: Sort) -> int:
        return 2

    def nth(self, number: int, sort: Sort, terms: Terms) -> Term:
        return terms.true if number else terms.false

    def default(self, sort: Sort) -> Value:
        return False

    def token(self, value: Value, sort: Sort) -> str:
        return "true" if value else "false"

    def python(self, value: Value, sort: Sort) -> Value:
        return bool(value)


class _Numeric(SortKind):
    theory = ARITHMETIC

    def nth(self, number: int, sort: Sort, terms: Terms) -> Term:
        return terms.number(number)

    def smtlib(self, value: Value, sort: Sort) -> str:
        magnitude = format_number(abs(value.numerator)) + ".0" * (sort is REAL)
        if value.denominator != 1:
            magnitude = f"(/ {magnitude} {format_number(value.denominator)}.0)"
        return f"(- {magnitude})" if value < 0 else magnitude

    def python(self, value: Value, sort: Sort) -> Value:
        import fractions

        return fractions.Fraction(value) if sort is REAL else int(value)


class _Declared(SortKind):
    """The elements of a declared sort are numbered from 0."""

    congruent = True

    def text(self, value: Value, sort: Sort) -> str:
        return f"{sort.name}#{value}"

    def smtlib(self, value: Value, sort: Sort) -> str:
        return f"(as {format_symbol(f'@{sort.name}_{value}')} {sort})"


DECLARED, NUMERIC = _Declared(), _Numeric()
KINDS: dict[str, SortKind] = {"Bool": _Boolean(), "Int": NUMERIC, "Real": NUMERIC}  # a vocabulary adds its own


def find_kind(name: str) -> SortKind | None:
    """Return the kind of the built-in sorts of this name."""
    if name not in KINDS:
        load_vocabulary(name)
    return KINDS.get(name)


class Sort:
    __slots__ = ("arguments", "declared", "indices", "kind", "name", "numeric")

    def __init__(
        self, name: str, arguments: tuple[Sort, ...] = (), indices: tuple[int, ...] = (), declared: bool = False
    ) -> None:
        self.name = name
        self.arguments = arguments
        self.indices = indices
        self.kind = DECLARED if declared else KINDS[name]
        self.declared = declared
        self.numeric = self.kind is NUMERIC

    def __str__(self) -> str:
        """As in SMT-LIB."""
        pieces: list[str] = []
        pending: list[Sort | str] = [self]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
            else:
                pieces.append("(" * bool(item.arguments) + indexed(format_symbol(item.name), item.indices))
                pending += [")"] * bool(item.arguments)
                for argument in reversed(item.arguments):
                    pending += [argument, " "]
        return "".join(pieces)


def indexed(symbol: str, indices: tuple[int, ...]) -> str:
    """Spell an SMT-LIB identifier, such as `(_ extract 7 0)`."""
    return f"(_ {symbol} {' '.join(map(format_number, indices))})" if indices else symbol


BOOL, INT, REAL = Sort("Bool"), Sort("Int"), Sort("Real")


class Function:
    """A declared symbol. With no parameters it is a constant."""

    __slots__ = ("name", "number", "parameters", "result")

    def __init__(self, number: int, name: str, parameters: tuple[Sort, ...], result: Sort) -> None:
        self.number = number
        self.name = name
        self.parameters = parameters
        self.result = result
