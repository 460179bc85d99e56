"""The declarations in force, in the order made, so that `pop` or a failed command can take the newest back.

A symbol's meaning is stored in its `Word`; a sort's is in the sort reader, because the two are separate name spaces.
"""

from __future__ import annotations

from prover.formats.smtlib.logics import ARITHMETIC_NAMES, owned_names
from prover.formats.smtlib.macros import Macro
from prover.formats.smtlib.names import quoted
from prover.formats.smtlib.scanner import Scanner, Word
from prover.formats.smtlib.sorts import SortName, SortReader
from prover.terms.operators import CORE_OPERATORS, NAMES
from prover.terms.symbols import Function
from prover.terms.table import Term, Terms

Span = tuple[int, int]  # offsets into the script

# How a name got its meaning.
DECLARED = "declared"
DEFINED = "defined"
NAMED = "named"
SORT = "sort"


class Signature:
    def __init__(self, scanner: Scanner, terms: Terms) -> None:
        self.sorts = SortReader(scanner, terms)
        self.entries: list[tuple[Word, str, Span]] = []  # a name, how it got its meaning, and in which command
        self.logic = ""  # the latest that was declared
        self.warnings: list[str] = []
        self._owned: set[tuple[str, bool]] = set()  # by any that was
        self._scanner = scanner
        self._terms = terms
        for operator in CORE_OPERATORS:  # the term reader looks up the others, which a declaration may hide
            scanner.word_for(NAMES[operator]).operator = operator
        scanner.word_for("true").term, scanner.word_for("false").term = terms.true, terms.false

    def require_fresh(self, word: Word) -> None:
        """Raise unless the word just read may be given a meaning."""
        if word.operator in CORE_OPERATORS:
            raise self._scanner.error(f"{quoted(word.text)} is built in and cannot be redeclared", self._scanner.start)
        if word.term is not None or word.function is not None:
            raise self._scanner.error(f"{quoted(word.text)} is already declared", self._scanner.start)
        self.require_not_owned(word.text, False)

    def require_fresh_sort(self, word: Word) -> None:
        self.require_not_owned(word.text, True)
        if word.text in self.sorts.names:
            raise self._scanner.error(f"the sort {quoted(word.text)} is already declared", self._scanner.start)

    def require_not_owned(self, name: str, is_sort: bool) -> None:
        if (name, is_sort) in self._owned or (is_sort and name == "Bool"):
            cause = f"{'the sort ' * is_sort}{quoted(name)} is already declared by the logic"
            raise self._scanner.error(cause, self._scanner.start)

    def set_logic(self, logic: str) -> None:
        owned = owned_names(logic)
        for word, how, _ in self.entries:
            if (word.text, how == SORT) in owned:
                cause = f"{quoted(word.text)} is already declared, and this logic owns it"
                raise self._scanner.error(cause, self._scanner.command_start)
        self.logic = logic
        self._owned |= owned

    def forget_logic(self) -> None:
        self.logic, self._owned = "", set()

    def declare(self, word: Word, function: Function) -> None:
        if function.parameters:
            word.function = function
        else:
            word.term = self._terms.apply(function, ())
        self._enter(word, DECLARED)

    def define(self, word: Word, meaning: Term | Macro) -> None:
        if isinstance(meaning, Term):
            word.term = meaning
        else:
            word.function = meaning
        self._enter(word, DEFINED)

    def name(self, word: Word, term: Term) -> None:
        self.require_fresh(word)
        word.term = term
        self._enter(word, NAMED)

    def add_sort(self, word: Word, meaning: SortName) -> None:
        self.sorts.names[word.text] = meaning
        self._enter(word, SORT)

    def _enter(self, word: Word, how: str) -> None:
        if not self.logic and (word.text, how == SORT) in ARITHMETIC_NAMES:
            self.warnings.append(f"the script gives the built-in name {word.text} a meaning of its own")
        self.entries.append((word, how, (self._scanner.command_start, self._scanner.command_end)))

    def truncate(self, size: int) -> None:
        while len(self.entries) > size:
            word, how, _ = self.entries.pop()
            if how == SORT:
                del self.sorts.names[word.text]
            else:
                word.term = word.function = None

    def functions(self) -> list[Function]:
        """The declared functions and constants."""
        meanings = [
            word.term.function if word.term else word.function for word, how, _ in self.entries if how == DECLARED
        ]
        return [meaning for meaning in meanings if isinstance(meaning, Function)]

    def named(self, since: int = 0) -> list[tuple[str, Term]]:
        """The terms that have a `:named` attribute, among the entries from this one on."""
        return [(word.text, word.term) for word, how, _ in self.entries[since:] if how == NAMED and word.term]
