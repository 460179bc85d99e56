"""The tokens of the CPLEX LP format. A section keyword counts only at the start of a line, where no variable fits."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator

from prover.formats.source import Source
from prover.formats.translating.numbers import DECIMAL_COMMA
from prover.formats.translating.parsing import Token, unexpected_character

NAME_CHARACTER = r"[^\s\x00-\x1f\\:<>=+\-*^\[\]−≤≥]"
NAME = rf"(?![0-9,;/\[])(?:{NAME_CHARACTER}|\[[^\s\[\]*^\\]*\])+"
TOKEN = re.compile(
    rf"""
      (?P<SPACE>(?:[\s\x1a]|\\[^\n]*)+)
    | (?P<SET_TYPE>[Ss][12][ \t]*::)
    | (?P<LABEL>(?:{NAME}|[0-9]{NAME_CHARACTER}*)[ \t]*:)
    | (?P<COMMA_NUMBER>[0-9][0-9.]*,[0-9])
    | (?P<NUMBER>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?![0-9.]))
    | (?P<ARROW>->)
    | (?P<RELATION><=|=<|>=|=>|==|[<>=≤≥])
    | (?P<SIGN>[+\-−])
    | (?P<QUADRATIC>\[(?:[^\[\]]|\[[^\[\]]*\])*\](?:\s*/\s*2)?)
    | (?P<NAME>{NAME})
    | (?P<OTHER>.)
    """,
    re.VERBOSE,
)
HEADING = re.compile(
    r"""(?:
      (?P<OBJECTIVE>(?:min|max)(?:imi[sz]e|imum)?)
    | (?P<SUBJECT_TO>subject[ \t]+to(?:[ \t]*:)?|such[ \t]+that|s\.t\.|st\.?|lazy[ \t]+constraints)
    | (?P<USER_CUTS>user[ \t]+cuts)
    | (?P<UNSUPPORTED>general[ \t]+constraints|pwl(?:obj)?(?=[ \t]*\n))
    | (?P<BOUNDS>bounds?)
    | (?P<GENERALS>generals?|gen|integers?|int)
    | (?P<BINARIES>binary|binaries|bin)
    | (?P<SEMIS>semi-continuous|semis?)
    | (?P<SOS>sos)
    | (?P<END>end)
    )(?![^\s\\\x1a])(?![ \t]*(?:[:<>=]|free\b))""",
    re.VERBOSE | re.IGNORECASE,
)
ROW_SECTIONS = ("SUBJECT_TO", "USER_CUTS")
ROW_ENDINGS = (("RELATION", "NUMBER"), ("RELATION", "INFINITY"))
SIGN_FOLLOWS = re.compile(r"[ \t]*[+-]")


def tokenize(source: Source) -> Iterator[Token]:
    """The tokens, with a mark before each row. A row starts at a label, or on the line after a right-hand side."""
    text = source.text
    position, line, line_start = 0, 1, True
    section = previous = ""
    unsigned: deque[str] = deque(maxlen=2)  # the latest kinds other than SIGN
    while position < len(text):
        heading = _heading(text, position, section) if line_start and previous != "SIGN" else None
        match = heading or TOKEN.match(text, position)
        assert match and match.lastgroup  # every character starts some token
        kind, word = match.lastgroup, match.group()
        if heading:
            section = kind
        if kind == "SPACE":
            line_start = line_start or "\n" in word
        else:
            _refuse_misfit(source, kind, word, position, section)
            if kind == "NAME":
                kind = _kind_of_name(word.lower(), section, previous)
            if section in ROW_SECTIONS and not heading:
                after_row = line_start and tuple(unsigned) in ROW_ENDINGS and previous != "SIGN" and kind != "ARROW"
                if after_row or kind == "LABEL" or previous in ROW_SECTIONS:
                    yield Token("_ROW_START", word, position, match.end(), line)
                    unsigned.clear()
            yield Token(kind, word, position, match.end(), line)
            if kind != "SIGN":
                unsigned.append(kind)
            previous, line_start = kind, False
        line += word.count("\n")
        position = match.end()


def _heading(text: str, position: int, section: str) -> re.Match[str] | None:
    match = HEADING.match(text, position)
    if match is None or not section:
        return match
    if match.lastgroup == "OBJECTIVE":
        return None
    opens_rows = match.lastgroup == "SUBJECT_TO" and section == "OBJECTIVE"
    return None if SIGN_FOLLOWS.match(text, match.end()) and not opens_rows else match


def _kind_of_name(word: str, section: str, previous: str) -> str:
    if word in ("inf", "infinity"):
        return "INFINITY"
    return "FREE" if word == "free" and section == "BOUNDS" and previous == "NAME" else "NAME"


def _refuse_misfit(source: Source, kind: str, word: str, position: int, section: str) -> None:
    if kind == "COMMA_NUMBER":
        raise source.error(DECIMAL_COMMA, position + word.index(","))
    if kind == "NAME" and word.startswith(".") and word[1:2].isdigit():
        raise source.error("this number has two decimal points", position)
    if kind == "UNSUPPORTED":
        raise source.error(f"the section '{word}' is not supported", position)
    if kind == "QUADRATIC" and section != "OBJECTIVE":
        raise source.error("non-linear term: quadratic constraints are not supported", position)
    if word in ("*", "^"):
        cause = f"'{word}' makes a non-linear term; a coefficient stands before its variable with no '*', as in 3 x"
        raise source.error(cause, position)
    if kind == "OTHER":
        raise source.error("malformed number" if word in "0123456789" else unexpected_character(word), position)
