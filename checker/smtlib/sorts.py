"""Sort expressions, with define-sort expanded. Two sorts are the same exactly when their tokens are.

A token spells out its whole sort and has a bounded length, which bounds the depth of the recursion here as well.
"""

from checker.errors import Invalid
from checker.operators import BOOL, INT, REAL
from checker.smtlib.syntax import Expression, symbol
from proofs_format import limits
from proofs_format.names import escape


class Sort:
    """A built-in sort, a parameter of a sort definition (its token is its index), or an instance of a declared sort."""

    def __init__(self, token: str, name: str = "", arguments: tuple["Sort", ...] = ()) -> None:
        if len(token) > limits.SORT_LENGTH:
            raise Invalid(f"a sort is past the limit of {limits.SORT_LENGTH} characters")
        self.token, self.name, self.arguments = token, name, arguments

    def substitute(self, actual: list["Sort"]) -> "Sort":
        if self.token.isdigit():
            return actual[int(self.token)]
        return instance(self.name, [part.substitute(actual) for part in self.arguments]) if self.arguments else self


Known = dict[str, tuple[int, Sort]]  # for each declared or defined name, its number of parameters and its body


def instance(name: str, arguments: list[Sort]) -> Sort:
    text = "|".join([name, str(len(arguments)), *(argument.token for argument in arguments)]) if arguments else name
    return Sort(f"|{escape(text)}|", name, tuple(arguments))


def declared_sort(name: str, arity: int) -> tuple[int, Sort]:
    """With more parameters than a token may have characters, `instance` refuses the sort."""
    return arity, instance(name.strip("|"), [Sort(str(index)) for index in range(min(arity, limits.SORT_LENGTH))])


def defined_sort(parameters: list[Expression], body: Expression, known: Known) -> tuple[int, Sort]:
    bound = {symbol(parameter): (0, Sort(str(index))) for index, parameter in enumerate(parameters)}
    if len(bound) != len(parameters):
        raise Invalid("a sort parameter is bound twice")
    return len(bound), read_sort(body, known | bound)


def read_sort(expression: Expression, known: Known, depth: int = 0) -> Sort:
    if depth > limits.SORT_NESTING:
        raise Invalid(f"a sort is past the limit of {limits.SORT_NESTING} nested parentheses")
    head, *arguments = expression if isinstance(expression, list) and len(expression) > 1 else [expression]
    name = symbol(head)
    if name not in known and name not in (BOOL, INT, REAL):
        raise Invalid(f"the sort {name} is undeclared or unsupported", name)
    arity, body = known.get(name) or (0, Sort(name))
    if len(arguments) != arity:
        raise Invalid(f"the sort {name} takes {arity} arguments", name)
    return body.substitute([read_sort(argument, known, depth + 1) for argument in arguments]) if arguments else body
