"""Runs one of lark's LALR tables over our own tokens, and words what does not fit as messages for people.

The tokens are our own because in both typed languages a word's role depends on its place in the line.
"""

from __future__ import annotations

import os
from functools import cache

from prover.native.parse_tables import KEEP, SPLICE, Table, load_table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from prover.formats.source import Source

END_OF_FILE = "$END"


class Token(str):
    """What is written at text[start:end], in its standard spelling."""

    kind: str
    start: int
    end: int
    line: int

    def __new__(cls, kind: str, value: str, start: int, end: int, line: int) -> Token:
        token = str.__new__(cls, value)
        token.kind, token.start, token.end, token.line = kind, start, end, line
        return token


def parse(
    grammar: str,
    tokens: Iterable[Token],
    build: Callable[[str, list[Any]], Any],
    complain: Callable[[Token, set[str]], str],
    source: Source,
) -> Any:
    """What `build` makes of the start rule, having been given each rule's name and children, innermost first.

    `complain` words an error, given the offending token and the kinds that fit there.
    """
    actions, rules, accepting = _table(grammar)
    states = [0]
    values: list[Any] = []
    for token in _with_end(tokens):
        while states[-1] != accepting or token.kind != END_OF_FILE:
            action = actions[states[-1]].get(token.kind)
            if action is None:
                raise source.error(complain(token, set(actions[states[-1]])), token.start)
            if action >= 0:
                states.append(action)
                values.append(token)
                break
            symbol, name, passes_single, roles = rules[~action]
            first = len(values) - len(roles)
            children = _children(values[first:], roles)
            del values[first:], states[first + 1 :]
            if passes_single and len(children) == 1:
                values.append(children[0])
            else:
                values.append(children if name[0] == "_" else build(name, children))
            states.append(actions[states[-1]][symbol])
    return values[0]


@cache
def _table(grammar: str) -> Table:
    return load_table(os.path.join(os.path.dirname(__file__), os.pardir, grammar))


def _with_end(tokens: Iterable[Token]) -> Iterator[Token]:
    end = line = 0
    for token in tokens:
        yield token
        end, line = token.end, token.line
    yield Token(END_OF_FILE, "", end, end, line)


def _children(values: list[Any], roles: tuple[int, ...]) -> list[Any]:
    children: list[Any] = []
    for value, role in zip(values, roles, strict=True):
        if role == KEEP:
            children.append(value)
        elif role == SPLICE and children:
            children += value
        elif role == SPLICE:
            children = value  # a repetition grows in place, or a long one would take quadratic time
    return children


def expectation(wanted: list[str], token: Token) -> str:
    """The sentence 'expected a, b or c, but found d'."""
    choices = " or ".join(filter(None, [", ".join(wanted[:-1]), *wanted[-1:]]))
    found = f"'{token[:40]}'" if token.strip() else "the end of the line"
    return f"expected {choices}, but found {'the end of the file' if token.kind == END_OF_FILE else found}"


def unexpected_character(character: str) -> str:
    shown = f"'{character}' " if character.isprintable() else ""
    return f"unexpected character {shown}(U+{ord(character):04X})"
