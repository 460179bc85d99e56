"""All that an extension can do. Its module has a subclass of `Extension` of the same name, in CamelCase.

A hook's first argument is the word by which the catalogue was searched. It returns None for what it does not know, and
raises `Invalid` for what it knows to be wrong. Only extensions import this module.
"""

from collections.abc import Callable, Iterator

from checker.model import Model
from checker.rationals import Value
from checker.replay import Replay, Verdict
from checker.rules.context import Context
from checker.smtlib.expressions import Scope
from checker.smtlib.script import Script
from checker.smtlib.syntax import Expression


class Extension:
    def owns(self, name: str, is_sort: bool) -> bool | None:
        """Whether the theory has this sort or operator, which its logics then keep from a declaration."""

    def sort(self, name: str, indices: tuple[int, ...], arguments: list[str]) -> str | None:
        """The token of a sort that the script has not declared. It has no space, and begins with a letter.

        Inside define-sort, the token of a parameter is a numeral.
        """

    def term(self, name: str, scope: Scope, indices: tuple[int, ...], arguments: tuple[int, ...]) -> int | None:
        """The term that the script means by a literal, or by an application that the core refuses."""

    def constant(self, name: str, scope: Scope, sort: str, argument: int) -> int | None:
        """The term for `((as const sort) argument)`. The name is `const`."""

    def binder(self, name: str, scope: Scope, form: list[Expression], read: list[int]) -> Iterator[Expression] | None:
        """The steps of reading `forall` or `exists`, as `Scope._form` gives them."""

    def command(self, name: str, script: Script, command: list[Expression]) -> bool | None:
        """Carry out a command that the core refuses, and tell whether it is a query."""

    def retract(self, level: int) -> None:
        """Told to each loaded extension when what was stated above this level goes out of force."""

    def operator(self, name: str, sorts: tuple[str, ...]) -> tuple[str, Callable[..., Value] | None] | None:
        """The sort and the meaning of an operator of the term table, whose name includes its indices.

        The meaning takes the model and the values of the arguments. It is None if the term's value is no function of
        those, as for a binder: such a term is never evaluated, and congruence does not apply to it.
        `*`, `/`, `div` and `mod` are asked about where they are not linear. Such a term is an unknown in rows.
        """

    def value(self, sort: str, model: Model, text: str) -> Value:
        """A value of a model. It is hashable, and `==` to another exactly if the two are one element."""

    def defines(self, operator: str, context: Context, term: int, clause: set[int]) -> bool | None:
        """True if the clause is a further schema of `define` for this term. False counts as a refusal."""

    def record(self, word: str, replay: Replay, fields: list[bytes], model: Model) -> Verdict | bool | None:
        """Take a record that the core does not know, and return False, or the verdict if it closes the section.

        A step by a new rule is handed to `first_step`.
        """


def first_step(replay: Replay, rule: Callable[[Context, list[int], list[bytes]], None], fields: list[bytes]) -> bool:
    """Check a step by this rule. The replay then checks the later steps of that name as it does its own."""
    replay.rules[fields[0]], replay.steps[fields[0]] = rule, 0
    replay.step(fields if len(fields) > 1 else [*fields, b""])
    return False
