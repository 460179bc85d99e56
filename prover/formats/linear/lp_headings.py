"""Tells the section headings of an LP file from variables that have a heading's name, such as `bin`, `gen` or `end`.

CPLEX and GLPK take a word for a heading only in the first column, and other readers anywhere. People indent headings,
and PuLP does not indent variables. So the grammar decides where it can, then the names seen so far and the layout.
"""

from __future__ import annotations

import re

from prover.formats.linear.model import LinearProgram

HEADING = re.compile(
    r"""(?:
      (?P<OBJECTIVE>(?:min|max)(?:imi[sz]e|imum)?)
    | (?P<SUBJECT_TO>subject[ \t]+to(?:[ \t]*:)?|such[ \t]+that|s\.t\.|st\.?
        |lazy[ \t]+constraints(?:[ \t]+[0-9](?=[ \t]*[\n\\]))?)
    | (?P<USER_CUTS>user[ \t]+cuts)
    | (?P<UNSUPPORTED>general[ \t]+constraints|pwl(?:obj)?(?=[ \t]*\n)|semi-integers?)
    | (?P<BOUNDS>bounds?)
    | (?P<GENERALS>generals?|gen|integers?|int)
    | (?P<BINARIES>binary|binaries|bin)
    | (?P<SEMIS>semi-continuous|semis?)
    | (?P<SOS>sos)
    | (?P<END>end)
    )(?![^\s\\\x1a])(?![ \t]*(?:[:<>=]|free\b))""",
    re.VERBOSE | re.IGNORECASE,
)
ROW_HEADING = re.compile(r"^[ \t]*(?:subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?)(?!\S)", re.IGNORECASE | re.MULTILINE)
NEXT_LINE = re.compile(r"^([ \t]*)[^\s\\\x1a]", re.MULTILINE)
SIGN_FOLLOWS = re.compile(r"[ \t]*[+-]")
LIST_SECTIONS = ("GENERALS", "BINARIES", "SEMIS")


class Headings:
    """Follows the sections of a text. The tokenizer adds each variable that it passes to `variables`."""

    def __init__(self, text: str, program: LinearProgram) -> None:
        self.text, self.program = text, program
        self.section = ""
        self.variables: set[str] = set()
        self.heading_indent = 0  # of the present section
        self.last_indent = 0  # of the latest line

    def match(self, position: int, line: int, previous: str, unfinished: bool) -> re.Match[str] | None:
        """The heading at the start of a line, if it has one. `unfinished` says that a row or bound must go on."""
        indent = position - self.text.rfind("\n", 0, position) - 1
        match = HEADING.match(self.text, position)
        if match and self.section and self.is_variable(match, indent, line, previous, unfinished):
            match = None
        if match:
            self.section, self.heading_indent = str(match.lastgroup), indent
        elif self.section in LIST_SECTIONS and self.last_indent > indent == self.heading_indent:
            word = self.text[position : position + 80].split()[0]
            if word not in self.variables:
                self.program.warn("read as a new variable, though it stands where a heading would", word, line)
        self.last_indent = indent
        return match

    def is_variable(self, match: re.Match[str], indent: int, line: int, previous: str, unfinished: bool) -> bool:
        word, kind = match.group(), match.lastgroup
        following = NEXT_LINE.search(self.text, match.end())
        if len(word.split()) > 1 or (kind == "END" and following is None):
            return False
        if kind == "OBJECTIVE":
            return True
        indented = indent > self.heading_indent
        sign_follows = bool(SIGN_FOLLOWS.match(self.text, match.end()))
        if self.section == "OBJECTIVE":
            fits = previous == "SIGN" or (previous not in ("NAME", "QUADRATIC") and indented)
            if fits and ROW_HEADING.search(self.text, match.end()):
                return True
            return sign_follows and kind != "SUBJECT_TO"
        known = word in self.variables
        if previous == "SIGN" or sign_follows or (unfinished and (indented or known)) or (known and indented):
            return True
        if self.section not in LIST_SECTIONS:
            return False
        if indented and kind in LIST_SECTIONS:
            self.program.warn(
                "read as a heading, though CPLEX and GLPK take an indented word for a variable", word, line
            )
        if not known or self.last_indent > indent or (following and len(following.group(1)) > indent):
            return False
        self.program.warn(
            "read as a variable, though most solvers take it for a heading: indent or rename it", word, line
        )
        return True
