"""Sort expressions, with define-sort expanded. Two sorts are the same exactly when their tokens are.

A token spells out its whole sort and has a bounded length, which bounds the depth of the recursion here as well.
"""

from __future__ import annotations

from checker.errors import Invalid
from checker.operators import BOOL, INT, REAL
from checker.smtlib.syntax import symbol
from proofs_format import limits
from proofs_format.names import escape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from checker.smtlib.syntax import Expression


class Sort:
    """A built-in sort, a parameter of a sort definition (its token is its index), or an instance of a declared sort."""

    def __init__(self, token: str, name: str = "", arguments: tuple[Sort, ...] = ()) -> None:
        if len(token) > limits.SORT_LENGTH:
            raise Invalid(f"a sort is past the limit of {limits.SORT_LENGTH} characters")
        self.token, self.name, self.arguments = token, name, arguments

    def substitute(self, actual: list[Sort]) -> Sort:
        if self.token.isdigit():
            return actual[int(self.token)]
        if not self.arguments:
            return self
        return instance(self.name, [argument.substitute(actual) for argument in self.arguments])


def instance(name: str, arguments: list[Sort]) -> Sort:
    text = "|".join([name, str(len(arguments)), *(argument.token for argument in arguments)]) if arguments else name
    return Sort(f"|{escape(text)}|", name, tuple(arguments))


def read_sort(expression: Expression, known: dict[str, tuple[int, Sort]], depth: int = 0) -> Sort:
    """`known` gives each declared or defined sort name its number of parameters and its body."""
    if depth > limits.SORT_NESTING:
        raise Invalid(f"a sort is past the limit of {limits.SORT_NESTING} nested parentheses")
    head, *arguments = expression if isinstance(expression, list) and len(expression) > 1 else [expression]
    name = symbol(head)
    if name not in known and name not in (BOOL, INT, REAL):
        raise Invalid(f"the sort {name} is undeclared or unsupported", name)
    arity, body = known.get(name) or (0, Sort(name))
    if len(arguments) != arity:
        raise Invalid(f"the sort {name} takes {arity} arguments", name)
    if not arguments:
        return body
    return body.substitute([read_sort(argument, known, depth + 1) for argument in arguments])
