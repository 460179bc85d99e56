"""From S-expressions to terms, under the declarations in force.

`let`, `define-fun`, `!`, `as` and the abbreviations for three or more arguments are expanded; nothing is simplified.
Names are resolved where they are written, so neither a `let` nor a later declaration can capture one.
"""

from collections.abc import Container, Iterator
from functools import reduce
from itertools import pairwise

from checker.errors import Invalid
from checker.operators import BOOL, CORE, OPERATORS, check_arguments, fits
from checker.rationals import quotient, read_integer
from checker.smtlib.sorts import Known, read_sort
from checker.smtlib.syntax import Expression, pairs, symbol
from checker.terms import Terms
from proofs_format import limits

CHAINABLE = ("=", "<", "<=", ">", ">=")
FORMS = frozenset(["let", "!", "as", "_", "forall", "exists", "match", "true", "false"])  # heads that apply nothing


class Definition:
    """A define-fun with parameters. `steps` are the subterms of its body that hold one, arguments first."""

    def __init__(self, terms: Terms, parameters: list[int], body: int) -> None:
        self.parameters, self.body = parameters, body
        subterms = terms.subterms([body], after=parameters[0])  # no older term holds a parameter
        self.steps = [term for term in subterms if term in terms.open and terms.arguments[term]]
        self.size = sum(len(terms.arguments[term]) for term in self.steps)
        self.expansions: dict[tuple[int, ...], int] = {}


class Scope:
    """The names in force, and the reading of terms under them."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.sorts: Known = {}
        self.constants: dict[str, int] = {}  # declared, defined or :named
        self.functions: dict[str, str | Definition] = {}  # a declared one is its symbol
        self.level = 0  # of the assertion stack
        self.global_declarations = False
        self.trail: list[tuple[int, bool, str]] = []  # each name that pop removes: level, whether a sort, name
        self._bound: dict[str, int] = {}  # by let or as a parameter; 0 where a binding has ended
        self._numerals: dict[str, int] = {}
        self._expanded = 0

    def claim(self, name: str, is_sort: bool = False) -> str:
        """Check that a name is free, and note that it is about to be given a meaning at the current level."""
        tables: list[Container[str]] = [self.sorts, [BOOL]] if is_sort else [self.constants, self.functions, CORE]
        if any(name in table for table in tables):
            raise Invalid(f"{name} is already declared", name)
        if not self.global_declarations:
            self.trail.append((self.level, is_sort, name))
        return name

    def forget_above(self, level: int) -> None:
        while self.trail and self.trail[-1][0] > level:
            _, is_sort, name = self.trail.pop()
            del (self.sorts if is_sort else self.constants if name in self.constants else self.functions)[name]

    def sort(self, expression: Expression) -> str:
        return read_sort(expression, self.sorts).token

    def define(self, name: str, parameters: list[Expression], result: Expression, body: Expression) -> None:
        bound = {key: self.terms.parameter(self.sort(sort)) for key, sort in pairs(parameters).items()}
        term = self.term(body, self.sort(result), bound)
        if parameters:
            self.functions[self.claim(name)] = Definition(self.terms, list(bound.values()), term)
        else:
            self.constants[self.claim(name)] = term

    def term(self, expression: Expression, sort: str, parameters: dict[str, int]) -> int:
        """Read a term of the given sort.

        Each open list has a frame: its head, the items still to read, and the terms of those already read. For a
        special form the head is None, a generator hands out the items, and the last term is the result.
        """
        bound = self._bound = parameters.copy()
        frames: list[tuple[str | None, Iterator[Expression], list[int]]] = []
        head: str | None = None
        items: Iterator[Expression] = iter([expression])
        read: list[int] = []
        while True:
            for item in items:
                if isinstance(item, str):
                    read.append(bound.get(item) or self.constants.get(item) or self._atom(item))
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
        """The steps of reading a special form, in order, without recursion.

        Take `yield part` as "read this part now": `term` does so, appends the result to `read`, and resumes here.
        """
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
                    self.constants[self.claim(name)] = read[0]
            case ["as", name, sort] | [["as", name, sort], _, *_]:
                yield symbol(name) if form[0] == "as" else [symbol(name), *form[1:]]
                self._of_sort(read[0], self.sort(sort))
            case [["_", "divisible", str(numeral)], argument] if read_integer(numeral) > 0:
                yield argument
                remainder = self.terms.apply("mod", (read[0], self.terms.number(read_integer(numeral))))
                read.append(self.terms.apply("=", (remainder, self.terms.number(0))))
            case ["forall" | "exists", *_]:
                raise Invalid("quantifiers are not supported", str(form[0]))
            case _:
                raise Invalid("a term is malformed or unsupported")

    def _atom(self, token: str) -> int:
        """A token that is neither bound nor a constant in force."""
        if token in self.functions or token in ("true", "false"):
            return self._apply(token, ())  # a function is refused, for lack of arguments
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
        if name not in OPERATORS:
            raise Invalid(f"{name} is undeclared or unsupported", name)
        if len(arguments) > 2 and name in CHAINABLE:
            return apply("and", tuple(apply(name, pair) for pair in pairwise(arguments)))
        if len(arguments) > 2 and name in ("xor", "div"):
            return reduce(lambda left, right: apply(name, (left, right)), arguments)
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
    return [symbol(name) for keyword, name in pairwise([*attributes, []]) if keyword == ":named"]
