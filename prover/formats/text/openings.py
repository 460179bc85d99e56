"""What may stand before a formula: a bullet, a row's number, a label, `prove`, or the word that opens a declaration.

A pattern is compiled when a text first needs it, since that takes longer than reading a short one.
"""

from __future__ import annotations

import re
from functools import cached_property

from prover.formats.source import Source
from prover.formats.text.spellings import (
    HOW_TO_DECLARE,
    HOW_TO_OPTIMISE,
    LETTER,
    NATURAL,
    NO_INFIX_WORD,
    QUANTIFIER,
)

BULLETS = "*•◦▪▫‣⁃·∙●○■►▶➢➤\uf0b7\uf0a7\x95"  # the last three are Word's
BULLET = rf"(?:[{BULLETS[1:]}]|\*(?=\s)|[-–](?=[ \t]+\w[\w ]*:))[ \t]*|%[^\n]*"
NO_OPERATOR = rf"{NO_INFIX_WORD}(?![-=]+>)(?=[-−+\w(¬~!∀∃])"
PROVE = r"(?i:prove)\b(?:[ \t]*:)?"
PROVE_THAT = rf"(?i)prove that(?:[ \t]*:|\s+{NO_OPERATOR})"
THEREFORE = rf"(?i)therefore(?:[ \t]*[:,]|\s+{NO_OPERATOR})"
NEW_SORTS = rf"(?i)sort[ \t\xa0]+{NO_INFIX_WORD}(?={LETTER})"
NATURALS = rf"(?i)nat(?:urals?)?[ \t\xa0]+{NO_INFIX_WORD}(?={LETTER})"
# The short words are names too: they open an objective only where no formula could go on from them.
# `min` and `max` are names and labels too. They open an objective only where a constraint could not go on from them.
A_SUM = r"(?=[ \t]*[-−+]?[ \t]*(?:[0-9]|\w+[ \t]*[-−+*/][ \t]*\w))(?=[-−+*/.\w \t]*(?:[;#\n]|$))"
SENSE = rf"(?i)(?:min|max)(?:imi[sz]e\b(?:[ \t]*:)?|[ \t]*:{A_SUM}|[ \t]+{NO_INFIX_WORD}(?=\w)(?![\w ]*:))"
FILLERS = ("let ", "assume ", "assert ", "suppose ", "given ", "show ")
FILLER = rf"(?i)(\w+)[ \t]+{NO_INFIX_WORD}[-−]?\w"
LABEL = r"""(?:"([^"\n]+)"|“(.+?)”|(\w[\w'.\-\[\] \xa0]{0,200}))[ \t]*:(?!=)"""

# Labels that say something, which a label would silently drop: `int n:`, `if p:`.
SPEAKING_LABELS = (
    (r"(?i)(int|integer|nat|real|bool|boolean) \w\d*$", HOW_TO_DECLARE),
    (r"(?i)(if|elif|when|whenever|unless) |(else|otherwise)$", "a condition reads 'if p then q else r'"),
)
# How those begin, so that other labels need no pattern compiled.
SPEAKING_STARTS = ("in", "na", "re", "bo", "if", "el", "wh", "un", "ot")
# What looks like a label, and ends in the head of a quantifier.
QUANTIFIED = rf"(?i)(?:^|\b(?:not|and|or|xor|v|implies|iff|if|then|else)[ \t]+){QUANTIFIER}"

TAG = r"(?:[A-Za-z]{0,3}[0-9]+(?:\.[0-9]+)*[a-z]?'?|[a-zA-Z]|[ivx]+|[IVX]+|\*+)"
ROW_NUMBER = rf"(?:\(({TAG})\)|\[({TAG})\]|({TAG})\)|([A-Z]?[0-9]+|[a-zA-Z]|[ivx]+)\.)(?:[ \t]*:(?!=)|(?=[\s\-−]))"
NO_SIGN = rf"{NO_INFIX_WORD}(?!!=)[\w({{\[¬~∼!⊤⊥⊢⊨∴□∀∃]"
STARTS_FORMULA = rf"\s*(?:{NO_SIGN}|(?![-−–]+>)(?P<sign>[-−–+]\s?)|\.[0-9])"
ROWS = rf"(?m)(?:^|[;,\v])[ \t\xa0]*{ROW_NUMBER}(?P<certain>[ \t\xa0]*{NO_SIGN})?"
NUMBER_AT_RIGHT = r"(?<=[\w)}'′,.])([ \t\xa0]+)\(([0-9]{1,9})((?:\.[0-9]+)*[a-z]?)\)[ \t]*$"

Opening = tuple[str, str, int]  # a token's kind, its value and its end


class Openings:
    """Finds the opening at a place where a statement may start."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        self.has_colon = ":" in source.text
        self.last_number = 0  # of the latest row that is numbered at its right
        self.numbers_at_right: dict[int, int] = {}  # where each starts, and where it ends

    def at(self, position: int, starts_line: bool, may_be_numbered: bool) -> Opening | None:
        if starts_line and self.text[position] in BULLETS + "-–%" and (match := self.match(BULLET, position)):
            return "SPACE", "", match.end()
        head = self.text[position : position + 9].lower()
        for start, pattern, kind, value in (
            ("prove tha", PROVE_THAT, "PROVE", "prove"),
            ("prove", PROVE, "PROVE", "prove"),
            ("therefore", THEREFORE, "PROVE", "prove"),
            ("sort", NEW_SORTS, "NEW_SORTS", "sort"),
            ("nat", NATURALS, "SORT", NATURAL),
        ):
            match = self.match(pattern, position) if head.startswith(start) else None
            if match and (kind == "PROVE" or not self.label_at(position)):
                return kind, value, match.end()
        if head.startswith(("min", "max")) and (match := self.match(SENSE, position)):
            return "SENSE", head[:3] + "imize", match.end()
        if may_be_numbered and (row := self.row_number(position)):
            return row
        if match := self.label_at(position):
            return "LABEL", self.label(match), match.end()
        if head.startswith(FILLERS) and (match := self.match(FILLER, position)):
            cause = f"'{match[1]}' is not part of this notation: a premise stands by itself, and a claim after 'prove'"
            raise self.source.error(cause, position)
        if head.startswith(("subject t", "such that", "s.t. ", "s.t.\n")):
            raise self.source.error(HOW_TO_OPTIMISE, position)
        return self.number_at_right(position) if starts_line else None

    def match(self, pattern: str, position: int) -> re.Match[str] | None:
        return re.compile(pattern).match(self.text, position)

    def label_at(self, position: int, before: str = "") -> re.Match[str] | None:
        match = self.match(before + LABEL, position) if self.has_colon else None
        words = match[3].lower() if match and match[3] else ""
        return None if ("for" in words or "exist" in words) and re.search(QUANTIFIED, words) else match

    def label(self, match: re.Match[str]) -> str:
        name = " ".join((match[1] or match[2] or match[3]).split())
        if match[3] and name.lower().startswith(SPEAKING_STARTS):
            for pattern, cause in SPEAKING_LABELS:
                if re.match(pattern, name):
                    raise self.source.error(f"{cause} (if this is a label, put it in double quotes)", match.start())
        return name

    def row_number(self, position: int) -> Opening | None:
        """`(1)`, `[1]`, `1)` or `1.` before a formula. Each is the label `(1)`."""
        word = self.text[position : position + 12].replace("−", "-").split()[0].partition("-")[0].rstrip(":")
        match = word.endswith((")", "]", ".")) and "(" not in word[1:] and self.match(ROW_NUMBER, position)
        if not match:
            return None
        tag = match[match.lastindex or 0]
        if not match.group().endswith(":"):
            sequel = self.match(STARTS_FORMULA, match.end())
            if not sequel or ((match[1] or match[2]) and self.is_term(tag, sequel)):
                return None
            if self.label_at(match.end(), r"[ \t]*"):
                return "SPACE", "", match.end()
            if (match[1] or match[4]) and tag[0].isdigit() and tag != "1" and len(self.rows[0]) < 2:
                cause = f"'{match.group()}' is ambiguous here: write '({tag}):' for a label, or {tag} for a number"
                raise self.source.error(cause, position)
        return "LABEL", f"({tag})", match.end()

    def is_term(self, tag: str, sequel: re.Match[str]) -> bool:
        """Whether what is in parentheses belongs to the formula, as in `(x) - y <= 3`."""
        tags, certain = self.rows
        sign = sequel["sign"]
        if decimal := re.fullmatch(r"([0-9]+)\.([0-9]{1,9})", tag):  # a coefficient, unless it is one of a series
            return decimal[1] == "0" or not any(f"{decimal[1]}.{int(decimal[2]) + step}" in tags for step in (-1, 1))
        if tag[0].isdigit():
            return bool(sign) and not certain and (sign[0] == "+" or self.text.startswith("-(", sequel.start()))
        is_apart = (
            len(tags) > 1 and sequel.group()[0].isspace() and not sequel.group()[-1].isspace() and tag[0] not in "xyz"
        )
        return "\n" in sequel.group() or bool(sign and not certain and not is_apart)

    @cached_property
    def rows(self) -> tuple[set[str], bool]:
        """What seem to be the numbers of statements, and whether one of them has no other reading."""
        found = list(re.finditer(ROWS, self.text))
        return {row[1] or row[2] or row[3] or row[4] for row in found}, any(row["certain"] for row in found)

    def number_at_right(self, position: int) -> Opening | None:
        """The label of a row that ends in its number, set well apart or next in order. The number is skipped later."""
        end = self.text.find("\n", position)
        line = self.text[position : end if end >= 0 else None].partition("#")[0].partition("//")[0].rstrip()
        start = line.rfind("(")
        if not (line.endswith(")") and start > 0 and line[start - 1].isspace() and line[start + 1].isdigit()):
            return None
        match = re.search(NUMBER_AT_RIGHT, line)
        if not match or line[: match.start()].lower().endswith(("mod", "div", "abs", "then", "else")):
            return None
        may_be_argument = line[: match.start()].rpartition(" ")[2].isidentifier()
        if match[1] == " " and (may_be_argument or match[3] or int(match[2]) != self.last_number + 1):
            return None
        self.last_number = int(match[2])
        self.numbers_at_right[position + start] = position + len(line)
        return "LABEL", line[start:], position
