"""Functions with parameters from define-fun, which are expanded where they are used.

A body is read once, over fresh placeholder constants. So the terms that depend on a parameter are all younger than the
first placeholder, and an expansion rebuilds just those, oldest first. Each tuple of arguments is expanded once.
A use whose arguments depend on a parameter stays in the body as a call, so a chain of definitions takes linear space.
"""

from __future__ import annotations

from collections.abc import Iterator

from proofs_format import limits
from prover.terms.operators import ANNOTATIONS, BY_NAME, DIV, DIVIDE, MOD, MULTIPLY, NAMES
from prover.terms.symbols import INT, REAL, Function, Sort
from prover.terms.table import IllFormed, Term, Terms, check_arguments, is_linear

CALL = -2  # the number of a function that stands in for a macro
POSTPONED = -1  # the number of a function that stands in for the operator of its name


def placeholder(terms: Terms, name: str, sort: Sort) -> Term:
    return terms.apply(Function(0, name, (), sort), ())


class Macro:
    """`dependents` are the terms that hold one of the placeholders, oldest first."""

    __slots__ = ("body", "call", "expansions", "placeholders", "steps", "work")

    def __init__(self, name: str, placeholders: tuple[Term, ...], body: Term, dependents: dict[Term, None]) -> None:
        self.placeholders = placeholders
        self.body = body
        self.call = Function(CALL, name, tuple(each.sort for each in placeholders), body.sort)
        self.expansions: dict[tuple[Term, ...], Term] = {}
        self.steps: list[Term] = []
        needed = {body}
        for term in reversed(dependents):
            if (term in needed and term.arguments) or term.operator in ANNOTATIONS:
                self.steps.append(term)
                needed.update(term.arguments)
        self.steps.reverse()
        self.work = sum(len(step.arguments) for step in self.steps)


class Expander:
    """Expands macros, within one limit on the work for the whole script."""

    def __init__(self, terms: Terms) -> None:
        self.work = 0
        self._terms = terms
        self._called: dict[Function, Macro] = {}
        self._dependents: dict[Term, None] = {}
        self._examined = 0  # how many terms `_dependents` accounts for

    def begin_body(self, placeholders: tuple[Term, ...]) -> None:
        self._dependents, self._examined = dict.fromkeys(placeholders), len(self._terms.by_id)

    def dependents(self) -> dict[Term, None]:
        """Return the latest placeholders and the terms that hold one."""
        terms, found = self._terms, self._dependents
        for term in terms.by_id[self._examined :] if found else ():
            if not found.keys().isdisjoint(term.arguments):
                found[term] = None
        self._examined = len(terms.by_id)
        return found

    def make_in_body(self, operator: int, arguments: tuple[Term, ...]) -> Term:
        """Apply an operator. A product or quotient that the parameters may yet make linear gets a stand-in."""
        if operator == DIV and len(arguments) > 2:
            first, *divisors = arguments
            for divisor in divisors:
                first = self.make_in_body(DIV, (first, divisor))
            return first
        may_wait = operator in (MULTIPLY, DIVIDE, DIV) or (operator == MOD and len(arguments) == 2)
        if not may_wait or is_linear(operator, arguments) or self.dependents().keys().isdisjoint(arguments):
            return self._terms.make(operator, arguments)
        integral = operator != DIVIDE and all(argument.sort is INT for argument in arguments)
        sort = INT if integral or operator in (DIV, MOD) else REAL
        return self._terms.apply(Function(POSTPONED, NAMES[operator], (sort,) * len(arguments), sort), arguments)

    def use(self, macro: Macro, arguments: tuple[Term, ...], in_body: bool) -> Term:
        if arguments in macro.expansions:
            return macro.expansions[arguments]
        check_arguments(macro.call.name, macro.call.parameters, arguments)
        if in_body and not self.dependents().keys().isdisjoint(arguments):
            self._called[macro.call] = macro
            return self._terms.apply(macro.call, arguments)
        unfinished = [self._expand(macro, arguments)]
        while unfinished:
            if needed := next(unfinished[-1], None):
                unfinished.append(self._expand(*needed))
            else:
                unfinished.pop()
        return macro.expansions[arguments]

    def _expand(self, macro: Macro, arguments: tuple[Term, ...]) -> Iterator[tuple[Macro, tuple[Term, ...]]]:
        """Put one expansion into `macro.expansions`, and yield each call that must be expanded first."""
        self.work += macro.work
        if self.work > limits.EXPANSION:
            raise IllFormed(f"expanding defined functions takes more than the limit of {limits.EXPANSION} steps")
        terms = self._terms
        images = dict(zip(macro.placeholders, arguments, strict=True))
        for step in macro.steps:
            substituted, function = tuple(map(images.get, step.arguments, step.arguments)), step.function
            if function is None:
                images[step] = terms.make(step.operator, substituted, step.indices)
            elif function.number == CALL:
                callee = self._called[function]
                if substituted not in callee.expansions:
                    yield callee, substituted
                images[step] = callee.expansions[substituted]
            elif function.number == POSTPONED:
                images[step] = terms.make(BY_NAME[function.name], substituted)
            else:
                images[step] = terms.apply(function, substituted)
        macro.expansions[arguments] = images.get(macro.body, macro.body)
