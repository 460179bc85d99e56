"""From S-expressions to terms, under the declarations in force.

`let`, `define-fun`, `!`, `as` and the abbreviations for three or more arguments are expanded; nothing is simplified.
Names are resolved where they are written, so neither a `let` nor a later declaration can capture one.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

from checker.errors import Invalid
from checker.operators import OPERATORS, fits
from checker.rationals import quotient, read_integer
from checker.smtlib.ignored import given_names, require_no_command
from checker.smtlib.logics import is_owned
from checker.smtlib.macros import Expander, Macro
from checker.smtlib.sorts import BUILT_IN, Known, plain, read_sort
from checker.smtlib.syntax import Expression, identifier, is_symbol, numeral, pairs, symbol
from checker.terms import Terms

CHAINABLE = ("=", "<", "<=", ">", ">=")
FORMS = frozenset(["let", "!", "as", "_", "forall", "exists", "match", "true", "false"])  # heads that apply nothing


class Scope:
    """The names in force, and the reading of terms under them."""

    def __init__(self, terms: Terms, warnings: list[str]) -> None:
        self.terms = terms
        self.sorts: Known = {}
        self.constants: dict[str, int] = {}  # declared, defined or :named
        self.functions: dict[str, str | Macro] = {}  # a declared one is its symbol
        self.bound: dict[str, int] = {}  # by a binder or as a parameter; 0 where a binding has ended
        self.level = 0  # of the assertion stack
        self.global_declarations = False
        self.trail: list[tuple[int, bool, str]] = []  # each name in force: level or -1 if global, whether a sort, name
        self._logics = ""  # all that have been declared, as logics.py writes them
        self._warnings = warnings
        self._numerals: dict[str, int] = {}
        self._ask = terms.extensions.ask
        self._expander = Expander(terms)

    def set_logic(self, logic: str) -> None:
        self._logics += "^" + logic.removeprefix("QF_")
        for _, is_sort, name in self.trail:
            self._require_not_owned(name, is_sort)

    def claim(self, name: str, is_sort: bool = False) -> str:
        """Check that a name is free, and note that it is about to be given a meaning at the current level."""
        if name in self.sorts if is_sort else self.is_declared(name):
            raise Invalid(f"{name} is already declared", name)
        self._require_not_owned(name, is_sort)
        if not self._logics and name in (BUILT_IN if is_sort else OPERATORS):
            self._warnings.append(f"the script gives the built-in name {name} a meaning of its own")
        self.trail.append((-1 if self.global_declarations else self.level, is_sort, name))
        return name

    def is_declared(self, name: str) -> bool:
        return name in self.constants or name in self.functions

    def _require_not_owned(self, name: str, is_sort: bool) -> None:
        if is_owned(name, is_sort, self._logics, self.terms.extensions):
            raise Invalid(f"{name} is already declared by the logic", name)

    def forget_above(self, level: int) -> None:
        while self.trail and self.trail[-1][0] > level:
            _, is_sort, name = self.trail.pop()
            values = self.constants if name in self.constants else self.functions
            del (self.sorts if is_sort else values)[name]

    def sort(self, expression: Expression) -> str:
        return read_sort(expression, {}, self.sorts, self.terms.extensions).token

    def define_sort(self, name: str, parameters: list[Expression], body: Expression) -> None:
        bound = {symbol(parameter): (0, plain(str(index))) for index, parameter in enumerate(parameters)}
        if len(bound) != len(parameters):
            raise Invalid("a sort parameter is bound twice")
        for parameter in bound:
            self._require_not_owned(parameter, is_sort=True)
        sort = read_sort(body, bound, self.sorts, self.terms.extensions)
        self.sorts[self.claim(name, is_sort=True)] = len(bound), sort

    def define(self, name: str, parameters: list[Expression], result: Expression, body: Expression) -> None:
        bound = {key: self.terms.parameter(self.sort(sort)) for key, sort in pairs(parameters).items()}
        term = self.term(body, self.sort(result), bound, name if parameters else "")
        if parameters:
            self.functions[self.claim(name)] = Macro(self.terms, list(bound.values()), term)
        else:
            self.constants[self.claim(name)] = term

    def term(self, expression: Expression, sort: str, parameters: dict[str, int], owner: str = "") -> int:
        """Read a term of the given sort, or of any if that is "". `owner` is the function that has the parameters.

        Each open list has a frame: its head, the items still to read, and the terms of those already read. For a
        special form the head is None, a generator hands out the items, and the last term is the result.
        """
        bound = self.bound = parameters.copy()
        self.owner = owner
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
                outer = {name: self.bound.get(name, 0) for name in values}
                self.bound.update(zip(values, read, strict=True))
                yield body
                self.bound.update(outer)
            case ["!", body, *rest] if rest:
                require_no_command(rest, self.is_declared)
                yield body
                for name in given_names(rest):
                    if read[0] in self.terms.open:
                        raise Invalid(f"the term named {name} holds a parameter", name)
                    self.constants[self.claim(name)] = read[0]
            case [["as", "const", sort], argument] if not self.is_declared("const"):
                yield argument
                read.append(self._ask("constant", "const", self, self.sort(sort), read[0], refusal="const is unknown"))
            case ["as", name, sort] | [["as", name, sort], _, *_]:
                yield symbol(name) if form[0] == "as" else [symbol(name), *form[1:]]
                self._of_sort(read[0], self.sort(sort))
            case [["_", "divisible", divisor], argument] if numeral(divisor) > 0:
                yield argument
                remainder = self.terms.apply("mod", (read[0], self.terms.number(numeral(divisor))))
                read.append(self.terms.apply("=", (remainder, self.terms.number(0))))
            case ["_", _, _, *_]:
                read.append(self._extended(*identifier(form), ()))
            case [["_", _, _, *_] as head, *arguments] if arguments:
                yield from arguments
                read.append(self._extended(*identifier(head), tuple(read)))
            case ["forall" | "exists", *_]:
                yield from self._ask("binder", str(form[0]), self, form, read, refusal="a quantifier is malformed")
            case _:
                raise Invalid("a term is malformed or unsupported")

    def _atom(self, token: str) -> int:
        """A token that is neither bound nor a constant in force."""
        if token[0] == "-" and (self.is_declared(f"|{token}|") or self.bound.get(f"|{token}|")):
            raise Invalid(f"solvers disagree on whether {token} is a number or the name |{token}|", token)
        if token in self._numerals:
            return self._numerals[token]
        if token in self.functions or token in ("true", "false"):
            return self._apply(token, ())  # a function is refused, for lack of arguments
        whole, point, decimals = token.partition(".")
        if not whole.removeprefix("-").isdigit() or (point and not decimals.isdigit()):
            return self._extended(token, (), ())
        self._numerals[token] = self.terms.number(quotient(read_integer(whole + decimals), 10 ** len(decimals)))
        return self._numerals[token]

    def _apply(self, name: str, arguments: tuple[int, ...]) -> int:
        if name in self.constants or self.bound.get(name):
            raise Invalid(f"{name} takes no arguments", name)
        if name in self.functions:
            function = self.functions[name]
            if isinstance(function, str):
                return self.terms.apply(function, arguments)
            return self._expander.use(name, function, arguments)
        if name not in OPERATORS:
            if not arguments or not is_symbol(name):
                raise Invalid(f"{name} is undeclared or unsupported", name)
            return self._extended(name, (), arguments)
        try:
            if len(arguments) > 2 and name in CHAINABLE:
                return self.terms.apply("and", tuple(self.terms.apply(name, pair) for pair in pairwise(arguments)))
            if len(arguments) > 2 and name in ("xor", "div"):
                return reduce(lambda left, right: self.terms.apply(name, (left, right)), arguments)
            return self.terms.apply(name, arguments)
        except Invalid as error:
            return self._extended(name, (), arguments, error.reason)

    def _extended(self, name: str, indices: tuple[int, ...], arguments: tuple[int, ...], refusal: str = "") -> int:
        """What an extension makes of a term to which neither the script nor the core gives a meaning."""
        refusal = refusal or f"{name} is undeclared or unsupported"
        return int(self._ask("term", name, self, indices, arguments, refusal=refusal))

    def _of_sort(self, term: int, sort: str) -> int:
        if sort and not fits(self.terms.sorts[term], sort):
            raise Invalid(f"expected a term of sort {sort}, not {self.terms.sorts[term]}")
        return term
