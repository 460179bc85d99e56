"""Quantifiers as terms, and substitution. docs/version-2.md has the same from the checker's side.

| operator       | arguments                     | indices                                                           |
| -------------- | ----------------------------- | ----------------------------------------------------------------- |
| BOUND          | none                          | its name, how many quantifiers around bind that name, and its sort |
| FORALL, EXISTS | the variables, then the body  |                                                                   |
| WITNESS        | a variable and its quantifier |                                                                   |
| PATTERN        | a quantifier, then a trigger  |                                                                   |

A witness is a constant, whose arguments only identify it. A pattern is part of no formula: it advises the search merely
by being in the table.
"""

from __future__ import annotations

import cython

from prover.errors import InputError
from prover.terms.operators import ANNOTATIONS, BINDERS, INTERNAL, Operator
from prover.terms.symbols import BOOL, IllFormed, Sort
from prover.terms.table import Term, Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from prover.terms.symbols import Value

QUANTIFIERS = "prover.encoding.quantifiers.plugin:QuantifierPlugin"

BOUND = 220
FORALL = 221
EXISTS = 222
WITNESS = 223
PATTERN = 224

CLOSED: frozenset[Term] = frozenset()


def _formula(terms: Terms, indices: tuple[()], arguments: tuple[Term, ...]) -> Sort:
    if arguments[-1].sort is not BOOL:
        raise IllFormed(f"the body of a quantifier has sort {arguments[-1].sort}, not Bool")
    return BOOL


def _no_value(values: list[Value], term: Any) -> Value:
    raise InputError("this model gives no value to a quantified formula")


Operator(BOUND, "bound", (0, 0), lambda _, indices, __: indices[2], _no_value, QUANTIFIERS, (str, int, Sort))
Operator(FORALL, "forall", (2, -1), _formula, _no_value, QUANTIFIERS)
Operator(EXISTS, "exists", (2, -1), _formula, _no_value, QUANTIFIERS)
Operator(WITNESS, "witness", (2, 2), lambda _, __, arguments: arguments[0].sort, _no_value, QUANTIFIERS)
Operator(PATTERN, "pattern", (2, -1), lambda *_: BOOL, _no_value, QUANTIFIERS)
INTERNAL.update([BOUND, FORALL, EXISTS, WITNESS, PATTERN])
BINDERS.update([FORALL, EXISTS])
ANNOTATIONS.add(PATTERN)


def variable(terms: Terms, name: str, sort: Sort, around: int = 0) -> Term:
    """Return a variable to be bound. `around` quantifiers around its own bind the same name."""
    return terms.make(BOUND, (), (name, around, sort))


def name_of(bound: Term) -> str:
    """Return a variable's name as it was written, without that of the defined function in which it stands."""
    name: str = bound.indices[0]
    return name.rpartition("|")[2]


def quantify(
    terms: Terms, operator: int, variables: Sequence[Term], body: Term, patterns: Sequence[Sequence[Term]] = ()
) -> Term:
    """Return FORALL or EXISTS over the variables, and enter its patterns."""
    quantifier = terms.make(operator, (*variables, body))
    for pattern in patterns:
        terms.make(PATTERN, (quantifier, *pattern))
    return quantifier


@cython.final
@cython.cclass
class Substitution:
    """Knows the free variables of each term of a table, and the patterns of each quantifier."""

    terms: Terms
    _free: list[frozenset[Term]]  # by id
    _patterns: dict[Term, list[Term]]

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self._free = [CLOSED]
        self._patterns = {}

    @cython.ccall
    def free(self, term: Term) -> frozenset[Term]:
        if term.id >= len(self._free):
            self._catch_up()
        return self._free[term.id]

    @cython.ccall
    def patterns(self, quantifier: Term) -> list[Term]:
        self._catch_up()
        return self._patterns.get(quantifier, [])

    @cython.cfunc
    def _catch_up(self) -> None:
        argument: Term
        while len(self._free) < len(self.terms.by_id):
            term: Term = self.terms.by_id[len(self._free)]
            found: frozenset[Term] = frozenset([term]) if term.operator == BOUND else CLOSED
            if term.operator != WITNESS:
                for argument in term.arguments:
                    more: frozenset[Term] = self._free[argument.id]
                    if more and more is not found:
                        found = found | more if found else more
            if term.operator in (FORALL, EXISTS):
                found = found.difference(term.arguments[:-1])
            elif term.operator == PATTERN:
                self._patterns.setdefault(term.arguments[0], []).append(term)
            self._free.append(found)

    @cython.ccall
    def witnesses(self, quantifier: Term) -> list[Term]:
        return [self.terms.make(WITNESS, (each, quantifier)) for each in quantifier.arguments[:-1]]

    @cython.ccall
    def instance(self, quantifier: Term, values: Sequence[Term]) -> Term:
        """Return the body of a quantifier with closed terms in place of its variables."""
        variables = quantifier.arguments[:-1]
        return self.replace(
            quantifier.arguments[-1], self.affected(quantifier.arguments[-1], variables), variables, values
        )

    @cython.ccall
    def affected(self, root: Term, variables: Sequence[Term]) -> list[Term]:
        """Return the compound terms in `root`, and in the patterns there, that have one of the variables free."""
        found: dict[int, Term] = {}
        wanted = frozenset(variables)
        pending: list[Term] = [root]
        while pending:
            term: Term = pending.pop()
            if term.arguments and term.id not in found and not wanted.isdisjoint(self.free(term)):
                found[term.id] = term
                pending += term.arguments
                if term.operator in (FORALL, EXISTS):
                    pending += self.patterns(term)
        return [found[number] for number in sorted(found)]

    @cython.ccall
    def replace(self, root: Term, affected: list[Term], variables: Sequence[Term], values: Sequence[Term]) -> Term:
        """Return `root` with closed terms in place of variables. `affected` is what the method of that name gave."""
        term: Term
        image: dict[Term, Term] = dict(zip(variables, values, strict=True))
        for term in affected:
            arguments = tuple([image.get(argument, argument) for argument in term.arguments])
            if term.function is None:
                image[term] = self.terms.make(term.operator, arguments, term.indices)
            else:
                image[term] = self.terms.apply(term.function, arguments)
        return image.get(root, root)
