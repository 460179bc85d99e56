"""Functions with parameters from define-fun, which are expanded where they are used.

A body is read once, over fresh placeholder constants. So the terms that depend on a parameter are all younger than the
first placeholder, and an expansion rebuilds just those, oldest first. Each tuple of arguments is expanded once.
"""

from __future__ import annotations

from proofs_format import limits
from prover.terms.operators import BY_NAME, DIV, DIVIDE, MOD, MULTIPLY
from prover.terms.symbols import INT, REAL, Function, Sort
from prover.terms.table import IllFormed, Term, Terms, check_arguments

POSTPONED = -1  # the number of a function that stands in for the operator of its name


def placeholder(terms: Terms, name: str, sort: Sort) -> Term:
    return terms.apply(Function(0, name, (), sort), ())


def postpone(terms: Terms, name: str, arguments: tuple[Term, ...]) -> Term | None:
    """A stand-in for a product or quotient in a body, which is linear if the right parameters turn out constant."""
    operator = BY_NAME[name]
    if operator not in (MULTIPLY, DIVIDE, DIV, MOD) or len(arguments) < 2 or (operator == MOD and len(arguments) > 2):
        return None
    integral = operator != DIVIDE and all(argument.sort is INT for argument in arguments)
    sort = INT if integral or operator in (DIV, MOD) else REAL
    return terms.apply(Function(POSTPONED, name, (sort,) * len(arguments), sort), arguments)


def dependents(terms: Terms, placeholders: tuple[Term, ...]) -> dict[Term, None]:
    """The placeholders and all terms so far that hold one, oldest first. Raises for what was postponed in vain."""
    found = dict.fromkeys(placeholders)
    for term in terms.by_id[placeholders[-1].id + 1 :]:
        if not found.keys().isdisjoint(term.arguments):
            found[term] = None
        elif term.function is not None and term.function.number == POSTPONED:
            terms.make(BY_NAME[term.function.name], term.arguments)
    return found


class Macro:
    __slots__ = ("body", "expansions", "name", "parameters", "placeholders", "steps", "work")

    def __init__(self, terms: Terms, name: str, placeholders: tuple[Term, ...], body: Term) -> None:
        self.name = name
        self.placeholders = placeholders
        self.parameters = tuple(each.sort for each in placeholders)
        self.body = body
        self.expansions: dict[tuple[Term, ...], Term] = {}
        self.steps: list[Term] = []
        needed = {body}
        for term in reversed(dependents(terms, placeholders)):
            if term in needed and term.arguments:
                self.steps.append(term)
                needed.update(term.arguments)
        self.steps.reverse()
        self.work = sum(len(step.arguments) for step in self.steps)


class Expander:
    """Expands macros, within one limit on the work for the whole script."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._work = 0

    def expand(self, macro: Macro, arguments: tuple[Term, ...], in_body: bool) -> Term:
        known = macro.expansions.get(arguments)
        if known is not None:
            return known
        check_arguments(macro.name, macro.parameters, arguments)
        self._work += macro.work
        if self._work > limits.EXPANSION:
            raise IllFormed(f"expanding defined functions takes more than the limit of {limits.EXPANSION} steps")
        terms = self._terms
        images = dict(zip(macro.placeholders, arguments, strict=True))
        for step in macro.steps:
            substituted = tuple(map(images.get, step.arguments, step.arguments))
            if step.function is None:
                images[step] = terms.make(step.operator, substituted, step.indices)
            elif step.function.number != POSTPONED:
                images[step] = terms.apply(step.function, substituted)
            else:
                try:
                    images[step] = terms.make(BY_NAME[step.function.name], substituted)
                except IllFormed:
                    if not in_body:
                        raise
                    images[step] = terms.apply(step.function, substituted)
                    arguments = ()  # what holds a stand-in belongs to this body alone
        result = images.get(macro.body, macro.body)
        if arguments:
            macro.expansions[arguments] = result
        return result
