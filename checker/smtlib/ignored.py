"""The commands and attributes that have no bearing on what is asserted.

They must follow the grammar all the same, and hold no command, or a misplaced parenthesis could hide an assertion.
"""

from collections.abc import Callable
from itertools import pairwise

from checker.errors import Invalid
from checker.smtlib.syntax import Expression, is_keyword, symbol

BARE = ("get-assertions", "get-assignment", "get-model", "get-proof", "get-unsat-assumptions", "get-unsat-core")
# The commands that bear on the problem: these, and those that begin like these.
SHAPING = ("push", "pop", "reset", "reset-assertions", "exit", "set-logic", "set-option", "minimize", "maximize")
SHAPING_FAMILIES = ("assert-", "check-sat-", "declare-", "define-")


def is_ignored(command: list[Expression]) -> bool:
    """Whether this is a well-formed question, option or piece of information."""
    match command:
        case ["set-info" | "set-option", keyword, *value] if len(value) <= 1:
            return is_keyword(keyword) and not any(map(is_keyword, value))
        case ["get-info" | "get-option", *arguments]:
            return len(arguments) == 1 and is_keyword(arguments[0])
        case ["get-value", *arguments]:
            return len(arguments) == 1 and isinstance(arguments[0], list) and len(arguments[0]) > 0
        case ["echo", str(text)]:
            return text.startswith('"')
        case [str(name), *arguments] if name.startswith("get-"):
            return not arguments or name not in BARE  # a solver's own question may take anything
    return False


def given_names(attributes: list[Expression]) -> list[str]:
    """The names that follow `:named` among the attributes of a `!`. Each is a keyword with at most one value."""
    if not all(is_keyword(item) or is_keyword(previous) for previous, item in pairwise(["", *attributes])):
        raise Invalid("expected the keyword of an attribute: a parenthesis may be misplaced")
    return [symbol(name) for keyword, name in pairwise([*attributes, []]) if keyword == ":named"]


def require_no_command(items: list[Expression], is_declared: Callable[[str], bool]) -> None:
    """Refuse a list, at any depth, that reads as a command and does not begin with a name in force."""
    pending = items.copy()
    while pending:
        item = pending.pop()
        if isinstance(item, list) and item:
            head = item[0] if isinstance(item[0], str) else ""
            if (head in SHAPING or f"{head}-".startswith(SHAPING_FAMILIES)) and not is_declared(head):
                raise Invalid(f"the command {head} stands inside another: a parenthesis is misplaced")
            pending += item
