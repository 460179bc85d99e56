"""From S-expressions to terms, under the declarations in force.

`let`, `define-fun`, `!`, `as` and the abbreviations for three or more arguments are expanded; nothing is simplified.
Names are resolved where they are written, so neither a `let` nor a later declaration can capture one.
"""

from __future__ import annotations

from checker.errors import Invalid
from checker.operators import BOOL, CORE, RANKS, fits
from checker.rationals import quotient, read_integer
from checker.smtlib.sorts import read_sort
from checker.smtlib.syntax import pairs, symbol
from checker.terms import check_arguments
from proofs_format import limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from checker.smtlib.sorts import Sort
    from checker.smtlib.syntax import Expression
    from checker.terms import Terms

CHAINABLE = ("=", "<", "<=", ">", ">=")
FORMS = ("let", "!", "as", "_", "forall", "exists", "match")


class Definition:
    """A define-fun with parameters. `steps` are the subterms of its body that hold one, arguments first."""

    def __init__(self, terms: Terms, parameters: list[int], body: int) -> None:
        self.parameters, self.body = parameters, body
        self.steps = [term for term in terms.subterms([body]) if term in terms.open and terms.arguments[term]]
        self.size = sum(len(terms.arguments[term]) for term in self.steps)
        self.expansions: dict[tuple[int, ...], int] = {}


class Scope:
    """The names in force, and the reading of terms under them."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.sorts: dict[str, tuple[int, Sort]] = {}
        self.constants: dict[str, int] = {}  # declared, defined or :named
        self.functions: dict[str, str | Definition] = {}  # a declared one is its symbol
        self.level = 0  # of the assertion stack
        self.global_declarations = False
        self.trail: list[tuple[int, dict[str, Any], str]] = []  # level, table and name of each entry that pop removes
        self._bound: dict[str, int] = {}  # by let or as a parameter; 0 where a binding has ended
        self._numerals: dict[str, int] = {}
        self._expanded = 0

    def enter(self, table: dict[str, Any], name: str, meaning: object) -> None:
        """Give a new name its meaning in `sorts`, `constants` or `functions`."""
        if table is self.sorts:
            taken = name in table or name == BOOL
        else:
            taken = name in self.constants or name in self.functions or name in CORE
        if taken:
            raise Invalid(f"{name} is already declared", name)
        table[name] = meaning
        if not self.global_declarations:
            self.trail.append((self.level, table, name))

    def forget_above(self, level: int) -> None:
        while self.trail and self.trail[-1][0] > level:
            _, table, name = self.trail.pop()
            del table[name]

    def sort(self, expression: Expression) -> str:
        return read_sort(expression, self.sorts).token

    def define(self, name: str, parameters: list[Expression], result: Expression, body: Expression) -> None:
        bound = {key: self.terms.parameter(self.sort(sort)) for key, sort in pairs(parameters).items()}
        term = self.term(body, self.sort(result), bound)
        if parameters:
            self.enter(self.functions, name, Definition(self.terms, list(bound.values()), term))
        else:
            self.enter(self.constants, name, term)

    def term(self, expression: Expression, sort: str, parameters: dict[str, int]) -> int:
        """Read a term of the given sort.

        Each open list has a frame: its head, the items still to read, and the terms of those already read. For a
        special form the head is None, a generator hands out the items, and the last term is the result.
        """
        bound = self._bound = parameters.copy()
        constants = self.constants
        frames: list[tuple[str | None, Iterator[Expression], list[int]]] = []
        head: str | None = None
        items: Iterator[Expression] = iter([expression])
        read: list[int] = []
        while True:
            for item in items:
                if isinstance(item, str):
                    read.append(bound.get(item) or constants.get(item) or self._atom(item))
                    continue
                frames.append((head, items, read))
                read = []
                items = iter(item)
                first = next(items, None)
                if isinstance(first, str) and first not in FORMS:
                    head = first
                else:
                    head, items = None, self._form(item, read)
                break
            else:
                term = read[-1] if head is None else self._apply(head, tuple(read))
                if not frames:
                    return self._of_sort(term, sort)
                head, items, read = frames.pop()
                read.append(term)

    def _form(self, form: list[Expression], read: list[int]) -> Iterator[Expression]:
        """Yield the parts of a special form. When it resumes, the term of the part is at the end of `read`."""
        match form:
            case ["let", list(bindings), body] if bindings:
                values = pairs(bindings)
                yield from values.values()  # all are read before any is bound
                outer = {name: self._bound.get(name, 0) for name in values}
                self._bound.update(zip(values, read, strict=True))
                yield body
                self._bound.update(outer)
            case ["!", body, *attributes] if attributes:
                yield body
                for name in given_names(attributes):
                    if read[0] in self.terms.open:
                        raise Invalid(f"the term named {name} holds a parameter", name)
                    self.enter(self.constants, name, read[0])
            case ["as", name, sort]:
                yield symbol(name)
                self._of_sort(read[0], self.sort(sort))
            case [["as", name, sort], *arguments] if arguments:
                yield [symbol(name), *arguments]
                self._of_sort(read[0], self.sort(sort))
            case [["_", "divisible", str(numeral)], argument] if read_integer(numeral) > 0:
                yield argument
                remainder = self.terms.apply("mod", (read[0], self.terms.number(read_integer(numeral))))
                read.append(self.terms.apply("=", (remainder, self.terms.number(0))))
            case ["forall" | "exists" as quantifier, *_]:
                raise Invalid("quantifiers are not supported", str(quantifier))
            case _:
                raise Invalid("a term is malformed or unsupported")

    def _atom(self, token: str) -> int:
        """A token that is neither bound nor a constant in force."""
        if token in self.functions:
            raise Invalid(f"{token} needs arguments", token)
        if token in ("true", "false"):
            return self.terms.apply(token, ())
        if token not in self._numerals:
            whole, point, decimals = token.partition(".")
            if not whole.removeprefix("-").isdigit() or (point and not decimals.isdigit()):
                raise Invalid(f"{token} is undeclared or unsupported", token)
            self._numerals[token] = self.terms.number(quotient(read_integer(whole + decimals), 10 ** len(decimals)))
        return self._numerals[token]

    def _apply(self, name: str, arguments: tuple[int, ...]) -> int:
        apply = self.terms.apply
        if name in self.constants or self._bound.get(name):
            raise Invalid(f"{name} takes no arguments", name)
        if name in self.functions:
            function = self.functions[name]
            if isinstance(function, str):
                return apply(function, arguments)
            return function.expansions.get(arguments) or self._expand(name, function, arguments)
        if name not in RANKS:
            raise Invalid(f"{name} is undeclared or unsupported", name)
        if not arguments:
            raise Invalid(f"({name}) has no arguments", name)
        if len(arguments) > 2 and name in CHAINABLE:
            return apply("and", tuple(apply(name, pair) for pair in zip(arguments, arguments[1:], strict=False)))
        if len(arguments) > 2 and name in ("xor", "div"):
            term = arguments[0]
            for argument in arguments[1:]:
                term = apply(name, (term, argument))
            return term
        return apply(name, arguments)

    def _expand(self, name: str, definition: Definition, arguments: tuple[int, ...]) -> int:
        terms = self.terms
        expected = [terms.sorts[parameter] for parameter in definition.parameters]
        check_arguments(name, tuple(terms.sorts[argument] for argument in arguments), expected)
        self._expanded += definition.size
        if self._expanded > limits.EXPANSION:
            raise Invalid(f"expanding define-fun is past the limit of {limits.EXPANSION} steps", name)
        image = dict(zip(definition.parameters, arguments, strict=True))
        for term in definition.steps:
            parts = terms.arguments[term]
            image[term] = terms.apply(terms.operators[term], tuple(map(image.get, parts, parts)))
        result = definition.expansions[arguments] = image.get(definition.body, definition.body)
        return result

    def _of_sort(self, term: int, sort: str) -> int:
        if not fits(self.terms.sorts[term], sort):
            raise Invalid(f"expected a term of sort {sort}, not {self.terms.sorts[term]}")
        return term


def given_names(attributes: list[Expression]) -> list[str]:
    """The names that follow `:named` among the attributes of a `!`."""
    following = [*attributes[1:], []]
    return [symbol(name) for keyword, name in zip(attributes, following, strict=True) if keyword == ":named"]
