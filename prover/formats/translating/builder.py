"""Assembles the SMT-LIB script of a translation.

Symbols and constraints share one name space. A name stays as the user wrote it unless SMT-LIB cannot spell it, an
operator has it or it is taken; its substitute is never a name that the user wrote elsewhere.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from prover.terms import symbols

SIMPLE_SYMBOL = re.compile(r"[A-Za-z_?][A-Za-z0-9_.?!$%&*+\-/<=>@^~]*")
RESERVED = symbols.ALSO_RESERVED.union(
    symbols.RESERVED,
    """
    true false not and or xor => = distinct ite implies iff if Bool Int Real
    + - * / ^ < <= > >= div mod rem abs divisible to_real to_int is_int
    """.split(),  # noqa: SIM905
)


class Constraint:
    """One assertion: its SMT-LIB name without bars, its name for the user (unique too), its infix text and its line."""

    def __init__(self, name: str, label: str, text: str, line: int) -> None:
        self.name, self.label, self.text, self.line = name, label, text, line


class Translation:
    """A script with one query, and what is needed to report its answer in the user's words.

    `variables` maps SMT-LIB names (without bars) to the user's, functions included. `claim` says that the last
    constraint is the negation of a claim, which `unsat` proves. A note says how the file was read. A warning says that
    the answer may be about another problem than was meant.
    """

    def __init__(
        self,
        script: str,
        constraints: list[Constraint],
        variables: dict[str, str],
        notes: list[str],
        claim: bool,
        warnings: Sequence[str] = (),
    ) -> None:
        self.script, self.constraints, self.variables = script, constraints, variables
        self.notes, self.claim, self.warnings = notes, claim, list(warnings)
        self.numbered = 0  # where variables go by number: the highest


class NameSupply:
    """Hands out each name once. Substitutes keep clear of the names that the user wrote."""

    def __init__(self, written: Iterable[str], forbidden: Iterable[str] = ()) -> None:
        self._written = set(written)
        self._taken = set(forbidden)
        self._suffixes: dict[str, int] = {}

    def take(self, stem: str, *, as_written: bool) -> str:
        """The stem itself if it is free, and else the stem with a number."""
        name = stem
        while name in self._taken or (name in self._written and not (as_written and name == stem)):
            self._suffixes[stem] = self._suffixes.get(stem, 1) + 1
            name = f"{stem}_{self._suffixes[stem]}"
        self._taken.add(name)
        return name


class TranslationBuilder:
    """Collects declarations and assertions. `written` holds every name that the user's file gives to anything."""

    def __init__(self, written: Sequence[str]) -> None:
        self._symbols = NameSupply(written, RESERVED)
        self._labels = NameSupply(written)
        self._commands: list[str] = []
        self._constraints: list[Constraint] = []
        self._variables: dict[str, str] = {}

    def fresh_symbol(self, stem: str) -> str:
        """A symbol that means nothing else in the script."""
        return quote(self._take(stem, as_written=False))

    def declare_sort(self, name: str, *, as_written: bool = True) -> str:
        """Declare a sort, and return its spelling in the script."""
        symbol = quote(self._take(name, as_written))
        self._commands.append(f"(declare-sort {symbol} 0)")
        return symbol

    def declare(self, name: str, sort: str, parameters: Sequence[str] = ()) -> str:
        """Declare a variable or function, and return its spelling in the script."""
        symbol = self._take(name, as_written=True)
        self._variables[symbol] = name
        self._commands.append(f"(declare-fun {quote(symbol)} ({' '.join(parameters)}) {sort})")
        return quote(symbol)

    def require(self, formula: str, label: str, text: str, line: int, *, as_written: bool) -> None:
        """Assert a formula. `as_written` says that the label is the user's own, not one made up for it."""
        label = self._labels.take(label, as_written=as_written)
        name = self._take(label, as_written)
        self._constraints.append(Constraint(name, label, text, line))
        self._commands.append(f"(assert (! {formula} :named {quote(name)}))")

    def optimise(self, command: str, term: str) -> None:
        """State an objective, by `minimize` or `maximize`."""
        self._commands.append(f"({command} {term})")

    def wish(self, formula: str, weight: str) -> None:
        """Assert a formula softly."""
        self._commands.append(f"(assert-soft {formula} :weight {weight})")

    def finish(self, logic: str, notes: list[str], claim: bool = False, *, warnings: Sequence[str] = ()) -> Translation:
        script = "\n".join([f"(set-logic {logic})", *self._commands, "(check-sat)", ""])
        return Translation(script, self._constraints, self._variables, notes, claim, warnings)

    def _take(self, name: str, as_written: bool) -> str:
        stem = name.replace("|", "_").replace("\\", "_")
        if not stem.isprintable():
            stem = "".join(character if character.isprintable() else "_" for character in stem)
        if stem.startswith((".", "@")):  # SMT-LIB leaves these to solvers
            stem = "_" + stem
        return self._symbols.take(stem, as_written=as_written and stem == name)


def quote(symbol: str) -> str:
    return symbol if SIMPLE_SYMBOL.fullmatch(symbol) else f"|{symbol}|"


def apply(operator: str, arguments: Sequence[str]) -> str:
    return f"({operator} {' '.join(arguments)})"


def combine(operator: str, arguments: Sequence[str]) -> str:
    """An associative operator over one or more arguments."""
    return arguments[0] if len(arguments) == 1 else apply(operator, arguments)


def list_names(names: Sequence[str]) -> str:
    """The first few names, for a note."""
    rest = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return ", ".join(names[:5]) + rest
