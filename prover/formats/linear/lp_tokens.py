"""The tokens of the CPLEX LP format."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator

from prover.formats.linear.lp_headings import LIST_SECTIONS, Headings
from prover.formats.linear.model import LinearProgram
from prover.formats.source import Source
from prover.formats.translating.numbers import DECIMAL_COMMA
from prover.formats.translating.parsing import Token, unexpected_character

NAME_CHARACTER = r"[^\s\x00-\x1f\\:<>=+\-*^\[\]−≤≥]"
NAME = rf"(?![0-9,;/\[])(?:{NAME_CHARACTER}|\[[^\s\[\]*^\\]*\])+"
TOKEN = rf"""(?x)
      (?P<SPACE>(?:[\s\x1a]|\\[^\n]*)+)
    | (?P<SET_TYPE>[Ss][12][ \t]*::)
    | (?P<LABEL>(?:{NAME}(?:-{NAME_CHARACTER}+)*|[0-9]{NAME_CHARACTER}*)[ \t]*:)
    | (?P<COMMA_NUMBER>[0-9][0-9.]*,[0-9])
    | (?P<NUMBER>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?![0-9.]))
    | (?P<ARROW><?->)
    | (?P<RELATION><=|=<|>=|=>|==|[<>=≤≥])
    | (?P<SIGN>[+\-−])
    | (?P<QUADRATIC>\[(?:[^\[\]]|\[[^\[\]]*\])*\](?:\s*/\s*2)?)
    | (?P<NAME>{NAME})
    | (?P<OTHER>.)
    """
HYPHENATED = rf"(?<!\S){NAME}(?:-{NAME_CHARACTER}+)+(?!\S)"
WIDE_CHARACTERS = dict.fromkeys(map(ord, "−≤≥"))
BACKWARD_ARROW = re.compile("(?P<ARROW><-)")
ROW_SECTIONS = ("SUBJECT_TO", "USER_CUTS")
ROW_ENDINGS = (("RELATION", "NUMBER"), ("RELATION", "INFINITY"))


def tokenize(source: Source, program: LinearProgram) -> Iterator[Token]:
    """The tokens, with a mark before each row. A row starts at a label, or on the line after a right-hand side."""
    text = source.text
    headings = Headings(text, program)
    position, line, line_start = 0, 1, True
    section = previous = ""
    unsigned: deque[str] = deque(maxlen=2)  # the latest kinds other than SIGN
    token = _pattern(TOKEN, text)
    while position < len(text):
        match = token.match(text, position)
        assert match  # every character starts some token
        if match.lastgroup == "SPACE":
            line_ends = match.group().count("\n")
            position, line, line_start = match.end(), line + line_ends, line_start or line_ends > 0
            continue
        if section == "END":
            program.warn("the text after 'End' is ignored", "", line)
            return
        in_rows = section in ROW_SECTIONS
        after_row = in_rows and tuple(unsigned) in ROW_ENDINGS and previous != "SIGN"
        unfinished = previous in ("SIGN", "RELATION") or (in_rows and not after_row and previous != section)
        heading = headings.match(position, line, previous, unfinished) if line_start else None
        if after_row and match.group() == "<":  # anywhere else, `<-` is a relation and a sign
            match = BACKWARD_ARROW.match(text, position) or match
        match = heading or match
        kind, word, section = str(match.lastgroup), match.group(), headings.section
        _refuse_misfit(source, kind, word, position, section)
        if kind == "NAME":
            kind = _kind_of_name(word.lower(), section == "BOUNDS" and previous == "NAME" and not line_start)
            headings.variables.add(word)
            if kind == "INFINITY" and (section in LIST_SECTIONS or (previous == "NUMBER" and not line_start)):
                raise source.error(f"'{word}' means infinity, and cannot be a variable: rename it", position)
            if text.startswith("-", match.end()):
                _doubt_hyphen(source, program, position, line, section)
        new_line_of_rows = line_start and after_row and kind != "ARROW"
        if in_rows and not heading and (new_line_of_rows or kind == "LABEL" or previous == section):
            yield Token("_ROW_START", word, position, match.end(), line)
            unsigned.clear()
        yield Token(kind, word, position, match.end(), line)
        if kind != "SIGN":
            unsigned.append(kind)
        position, line, line_start, previous = match.end(), line + word.count("\n"), False, kind


def _kind_of_name(word: str, may_be_free: bool) -> str:
    if word in ("inf", "infinity"):
        return "INFINITY"
    return "FREE" if word == "free" and may_be_free else "NAME"


def _pattern(expression: str, text: str) -> re.Pattern[str]:
    """Compile an expression for a text. Wide characters are slow to compile, and of no use for ASCII."""
    return re.compile(expression.translate(WIDE_CHARACTERS) if text.isascii() else expression)


def _doubt_hyphen(source: Source, program: LinearProgram, position: int, line: int, section: str) -> None:
    """Gurobi ends a name only at a space, and so writes and reads `on-peak` as one."""
    match = _pattern(HYPHENATED, source.text).match(source.text, position)
    if match and section in ("BOUNDS", *LIST_SECTIONS):
        raise source.error(
            f"a hyphen is a minus sign here: rename '{match.group()}', or write the model as MPS", position
        )
    if match:
        cause = "a hyphen with no spaces round it is read as a minus sign, though Gurobi takes the word for one name"
        program.warn(cause, match.group(), line)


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
