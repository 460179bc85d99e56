"""Runs a lark LALR parser over our own tokens, and turns its complaints into messages for people.

The tokens are our own because in both typed languages a word's role depends on its place in the line.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from lark import Lark, Token
from lark.exceptions import UnexpectedToken

from prover.formats.source import Source


def offset_of(token: Token) -> int:
    return token.start_pos or 0


def parse(parser: Lark, tokens: Iterable[Token], source: Source, complain: Callable[[Token, set[str]], str]) -> Any:
    """What the parser builds. `complain` words the error, given the offending token and the kinds that fit there."""
    state = parser.parse_interactive("")
    end = 0
    try:
        for token in tokens:
            state.feed_token(token)
            end = token.end_pos or end
        return state.feed_token(Token("$END", "", end))
    except UnexpectedToken as error:
        raise source.error(complain(error.token, set(error.expected)), offset_of(error.token)) from None


def expectation(wanted: list[str], token: Token) -> str:
    """The sentence 'expected a, b or c, but found d'."""
    choices = " or ".join(filter(None, [", ".join(wanted[:-1]), *wanted[-1:]]))
    found = (
        "the end of the file" if token.type == "$END" else f"'{token[:40]}'" if token.strip() else "the end of the line"
    )
    return f"expected {choices}, but found {found}"


def unexpected_character(character: str) -> str:
    shown = f"'{character}' " if character.isprintable() else ""
    return f"unexpected character {shown}(U+{ord(character):04X})"
