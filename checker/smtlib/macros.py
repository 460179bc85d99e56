"""Functions with parameters from define-fun.

A body is read once, over fresh parameters. A use whose arguments hold a parameter stays in that body as a *call*, so
that a definition is never larger than its text. Any other use is expanded at once, and its calls with it.
"""

from collections.abc import Iterator

from checker.errors import Invalid
from checker.operators import check_arguments
from checker.terms import Terms
from proofs_format import limits


class Macro:
    def __init__(self, terms: Terms, parameters: list[int], body: int) -> None:
        self.parameters, self.body = parameters, body
        self.sorts = [terms.sorts[parameter] for parameter in parameters]
        self.call = " ".join([f"|{parameters[0]}", terms.sorts[body], *self.sorts])  # no declared symbol begins with |
        subterms = terms.subterms([body], after=parameters[0])  # no older term holds a parameter
        self.steps = [term for term in subterms if term in terms.open and terms.arguments[term]]  # arguments first
        self.size = sum(len(terms.arguments[term]) for term in self.steps)
        self.expansions: dict[tuple[int, ...], int] = {}


class Expander:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self._called: dict[str, Macro] = {}  # by the operator of their calls
        self._work = 0

    def use(self, name: str, macro: Macro, arguments: tuple[int, ...]) -> int:
        if arguments in macro.expansions:
            return macro.expansions[arguments]
        check_arguments(name, [self.terms.sorts[argument] for argument in arguments], macro.sorts)
        if not self.terms.open.isdisjoint(arguments):
            self._called[macro.call] = macro
            return self.terms.apply(macro.call, arguments)
        unfinished = [self._expand(macro, arguments)]
        while unfinished:
            if needed := next(unfinished[-1], None):
                unfinished.append(self._expand(*needed))
            else:
                unfinished.pop()
        return macro.expansions[arguments]

    def _expand(self, macro: Macro, arguments: tuple[int, ...]) -> Iterator[tuple[Macro, tuple[int, ...]]]:
        """Put one expansion into `macro.expansions`. In place of recursion, it yields each call that it needs first."""
        terms = self.terms
        self._work += macro.size
        if self._work > limits.EXPANSION:
            raise Invalid(f"expanding define-fun is past the limit of {limits.EXPANSION} steps")
        image = dict(zip(macro.parameters, arguments, strict=True))
        for term in macro.steps:
            operator, parts = terms.operators[term], terms.arguments[term]
            parts = tuple(map(image.get, parts, parts))  # what holds no parameter is its own image
            callee = self._called.get(operator)
            if callee and parts not in callee.expansions:
                yield callee, parts
            image[term] = callee.expansions[parts] if callee else terms.apply(operator, parts)
        macro.expansions[arguments] = image.get(macro.body, macro.body)
