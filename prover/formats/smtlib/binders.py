"""The names of bound variables: as the checker gives them on reading (docs/version-2.md), and for printing."""

from __future__ import annotations

from collections import Counter

from prover.formats.smtlib.scanner import CLOSE, OPEN, SYMBOL, Scanner, Word
from prover.formats.smtlib.sorts import SortReader
from prover.terms.quantifiers import BOUND, EXISTS, FORALL, Substitution, name_of, quantify, variable
from prover.terms.table import Term, Terms


def variable_names(order: list[Term]) -> dict[Term, str]:
    """Return a name for each variable among some terms, which come arguments first.

    It is the one that was written, unless the variable would then hide something in its quantifier's body.
    """
    names = {term: name_of(term) for term in order if term.operator == BOUND}
    written = set(names.values())
    taken = written | {term.function.name for term in order if term.function is not None}
    visible: dict[Term, frozenset[tuple[str, object]]] = {}  # the symbols and free variables that have such names
    for term in order:
        name = names.get(term, term.function.name if term.function else None)
        own = [(name, term.function or term)] if name in written else []
        visible[term] = frozenset(own).union(*[visible[argument] for argument in term.arguments])
        for bound in term.arguments[:-1] if term.operator in (FORALL, EXISTS) else ():
            visible[term] -= visible[bound]
            if any(other == names[bound] for other, _ in visible[term]):
                while names[bound] in taken:
                    names[bound] += "'"
                taken.add(names[bound])
    return names


class Binders:
    """The quantifiers that are being read."""

    def __init__(self, scanner: Scanner, terms: Terms, sorts: SortReader) -> None:
        self.open: list[tuple[list[Word], list[Term], list[list[Term]]]] = []  # names, variables and patterns
        self._scanner, self._terms, self._sorts = scanner, terms, sorts
        self._around: Counter[str] = Counter()
        self._substitution = Substitution(terms)

    def begin(self, owner: str | None) -> tuple[list[Word], list[Term]]:
        """Read a list of variables, in the body of the function `owner` if there is one."""
        scanner, variables = self._scanner, []
        names: list[Word] = []
        scanner.expect(OPEN, "the variables of a quantifier")
        while not names or not scanner.at_close():
            scanner.expect(OPEN, "a variable '(name sort)'")
            names.append(scanner.expect(SYMBOL, "the name of a variable"))
            name = names[-1].text
            full_name = name if owner is None else f"{owner}|{name}"
            variables.append(variable(self._terms, full_name, self._sorts.read(), self._around[name]))
            scanner.expect(CLOSE, "')' after the variable's sort")
        self._around.update([word.text for word in names])
        self.open.append((names, variables, []))
        return names, variables

    def add_pattern(self, pattern: list[Term]) -> None:
        self.open[-1][2].extend([pattern] if pattern else [])

    def end(self, kind: str, body: Term) -> Term:
        names, variables, patterns = self.open.pop()
        self._around.subtract([word.text for word in names])
        return quantify(self._terms, FORALL if kind == "forall" else EXISTS, variables, body, patterns)

    def abandon(self) -> None:
        self.open, self._around = [], Counter()

    def is_closed(self, term: Term) -> bool:
        return not self._substitution.free(term)
