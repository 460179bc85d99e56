"""Sort expressions, with define-sort expanded. Two sorts are the same exactly when their tokens are.

A token spells out its whole sort and has a bounded length, which bounds the depth of the recursion here as well.
"""

from collections.abc import Callable, Sequence
from functools import partial

from checker.errors import Invalid
from checker.extensions import Extensions
from checker.operators import BOOL, INT, REAL
from checker.smtlib.syntax import Expression, identifier
from proofs_format import limits
from proofs_format.names import escape


class Sort:
    """`spell` gives the token from those of the arguments. The token of a parameter of a definition is its index."""

    def __init__(self, spell: Callable[[list[str]], str], arguments: Sequence["Sort"] = ()) -> None:
        self.spell, self.arguments = spell, arguments
        self.token: str = spell([argument.token for argument in arguments])
        if len(self.token) > limits.SORT_LENGTH:
            raise Invalid(f"a sort is past the limit of {limits.SORT_LENGTH} characters")

    def substitute(self, actual: list["Sort"]) -> "Sort":
        if self.token.isdigit():
            return actual[int(self.token)]
        return Sort(self.spell, [part.substitute(actual) for part in self.arguments]) if self.arguments else self


def plain(token: str) -> Sort:
    return Sort(lambda _: token)


BUILT_IN = {name: (0, plain(name)) for name in (BOOL, INT, REAL)}
Known = dict[str, tuple[int, Sort]]  # for each name, its number of parameters and its body


def declared_sort(name: str, arity: int) -> tuple[int, Sort]:
    """With more parameters than a token may have characters, `Sort` refuses it."""
    parameters = [plain(str(index)) for index in range(min(arity, limits.SORT_LENGTH))]
    return arity, Sort(partial(_declared_token, name.strip("|")), parameters)


def _declared_token(name: str, arguments: list[str]) -> str:
    text = "|".join([name, str(len(arguments)), *arguments]) if arguments else name
    return f"|{escape(text)}|"


def read_sort(expression: Expression, parameters: Known, known: Known, extensions: Extensions, depth: int = 0) -> Sort:
    if depth > limits.SORT_NESTING:
        raise Invalid(f"a sort is past the limit of {limits.SORT_NESTING} nested parentheses")
    arguments = []
    if isinstance(expression, list) and len(expression) > 1 and expression[0] != "_":
        arguments = [read_sort(part, parameters, known, extensions, depth + 1) for part in expression[1:]]
        expression = expression[0]
    name, indices = identifier(expression)
    meaning = parameters.get(name) or known.get(name) or BUILT_IN.get(name)
    if indices or meaning is None:
        refusal = f"the sort {name} is undeclared or unsupported"
        return Sort(partial(extensions.ask, "sort", name, indices, refusal=refusal), arguments)
    arity, body = meaning
    if len(arguments) != arity:
        raise Invalid(f"the sort {name} takes {arity} arguments", name)
    return body.substitute(arguments) if arguments else body
