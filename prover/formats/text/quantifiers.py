"""The head of a quantifier, such as `forall int x, y:` or `∃x`.

A head that ends in a colon, a full stop, a comma or `such that` reaches as far to the right as it can. One that ends in
its variables binds as tightly as `not`, as in logic books.
"""

from __future__ import annotations

import re
from collections.abc import Container

from prover.formats.source import Source
from prover.formats.text.spellings import HOW_TO_QUANTIFY, NATURAL, NUMBER_SETS, SPELLINGS

HEAD_WORDS = ("in", "such", "s", "forall", "exists", "for", "there")
GAP = r"[ \t\xa0]*"
WORD = re.compile(rf"{GAP}([^\W\d][\w'′’]*)")
COMMA = re.compile(rf"{GAP},")
MEMBER = re.compile(rf"{GAP}(?:∈|in\b|:)")
NAMES_TO_MARK = re.compile(rf"(?:[ \t]+[^\W\d]\w*)+{GAP}[:.∈]")
MARK = re.compile(rf"(?i){GAP}(?:[:.,•](?![0-9])|such[ \t]+that\b|s\.t\.)")
RELATION = re.compile(rf"{GAP}(?:[<>≤≥=≠∈]|!=|in\b)")


class QuantifierHead:
    """Reads what follows the keyword. Each variable has a sort or "", and `end` is where the body begins."""

    def __init__(self, source: Source, position: int, sorts: Container[str]) -> None:
        self.source, self.text, self.end, self.sorts = source, source.text, position, sorts
        self.variables: dict[str, str] = {}
        self.add_group()
        while (comma := COMMA.match(self.text, self.end)) and self.goes_on(comma.end()):
            self.end = comma.end()
            self.add_group()
        mark = MARK.match(self.text, self.end)
        if not mark and RELATION.match(self.text, self.end):
            cause = "a condition on a variable goes into the body: 'forall x: x > 0 -> ...', 'exists x: x > 0 and ...'"
            raise source.error(cause, self.end)
        self.is_wide, self.end = bool(mark), mark.end() if mark else self.end

    def word_at(self, position: int) -> tuple[str, int]:
        import unicodedata

        match = WORD.match(self.text, position)
        if match is None:
            return "", position
        return unicodedata.normalize("NFKC", match[1]).replace("′", "'").replace("’", "'"), match.end()

    def sort_named(self, word: str, is_set: bool) -> str:
        if word in self.sorts:
            return word
        if word.lower() in ("nat", "natural", "naturals") or (is_set and word in NUMBER_SETS):
            return NUMBER_SETS.get(word, NATURAL)
        kind, meaning = SPELLINGS.get(word.lower(), ("", ""))
        return meaning if kind == "SORT" else ""

    def add_group(self) -> None:
        """`x`, `int x`, `x y` before a mark, or `x in int`. A sort serves the names beside it that have none."""
        word, end = self.word_at(self.end)
        sort = self.sort_named(word, False)
        if sort:
            self.end = end
        elif self.variables and self.leading:
            sort = self.leading
        self.leading: str = sort
        self.add_name(sort)
        while NAMES_TO_MARK.match(self.text, self.end) and self.is_new_name(self.word_at(self.end)[0]):
            self.add_name(sort)
        if not sort and (member := MEMBER.match(self.text, self.end)):
            word, end = self.word_at(member.end())
            is_set = member.group()[-1] != ":"
            if sort := self.sort_named(word, is_set or bool(MARK.match(self.text, end))):
                self.variables = {name: own or sort for name, own in self.variables.items()}
                self.end = end

    def add_name(self, sort: str) -> None:
        name, end = self.word_at(self.end)
        if not self.is_new_name(name):
            raise self.source.error(f"expected the name of a new variable ({HOW_TO_QUANTIFY})", end - len(name))
        self.variables[name], self.end = sort, end

    def is_new_name(self, word: str) -> bool:
        is_keyword = word.lower() in SPELLINGS or word.lower() in HEAD_WORDS
        is_keyword &= word != "s" or self.text.startswith(".t.", self.word_at(self.end)[1])
        return bool(word) and not is_keyword and word not in self.variables and word not in self.sorts

    def goes_on(self, position: int) -> bool:
        """Whether a further variable follows a comma, and not the body, as in `∀x, P(x)`."""
        word, end = self.word_at(position)
        is_call = self.text.startswith("(", end) and self.text[position].isspace()
        is_side = RELATION.match(self.text, end) and not MEMBER.match(self.text, end)
        return bool(self.sort_named(word, False)) or (self.is_new_name(word) and not is_call and not is_side)
