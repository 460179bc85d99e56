"""The tokens of the plain-text notation. Every spelling of an operator becomes one kind, with SMT-LIB's name as value.

Text that people read in two ways, such as `1,5` or `2e3` beside a variable `e3`, is refused here and never guessed at.
"""

from __future__ import annotations

import re

from prover.formats.source import Source
from prover.formats.text.openings import Openings
from prover.formats.text.spellings import (
    BUILT_IN_FUNCTIONS,
    CONNECTIVES,
    ENDS_OPERAND,
    FIXED_ARITY,
    FRACTIONS,
    LETTER,
    NUMBER_SETS,
    QUANTIFIER,
    QUANTIFIER_STARTS,
    QUANTIFIERS,
    REFUSED,
    SPELLINGS,
    SUPERSCRIPTS,
)
from prover.formats.translating.numbers import DECIMAL_COMMA
from prover.formats.translating.parsing import Token, unexpected_character

# Spaces that end no line, characters of no width, and the mark that ends a DOS file.
SPACE = r"(?:[^\S\n\v\x85\u2028\u2029]|[\u200b\u2060\ufeff\x1a])+"
NAME = rf"(?=[^\W\d])(?:\.?{LETTER}|[\d\u0300-\u036f'′’]|\[[0-9]+(?:,[0-9]+)*\])+"
DECIMAL = r"(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?|\.[0-9]+)(?P<exponent>[eE][+-]?[0-9]+)?"
TOKEN = (
    r"(?s)(?P<SPACE>{space}|(?:#|//)[^\n]*|/\*.*?\*/)|(?P<NEWLINE>\s)|(?P<OPEN_COMMENT>/\*)"
    r"|(?P<NUMBER>{number})|(?P<NAME>{name})|{superscript}(?P<SYMBOL>.)"
)
ANY_TOKEN = TOKEN.format(
    space=SPACE, number=f"{DECIMAL}|[{FRACTIONS}]", name=NAME, superscript=f"(?P<SUPERSCRIPT>[{SUPERSCRIPTS}]+)|"
)
# The same tokens, for a text in ASCII. Compiling the wide character classes takes longer than reading a short problem.
ASCII_TOKEN = TOKEN.format(
    space=r"[ \t\f\r\x1a\x1c-\x1f]+",
    number=DECIMAL,
    name=r"[A-Za-z_](?:\.?[A-Za-z_]|[0-9']|\[[0-9]+(?:,[0-9]+)*\])*",
    superscript="",
)
LONGEST_SYMBOL = 4

# These are compiled when a text first needs them, since that takes longer than reading a short one.
PARENTHESIS_FOLLOWS = r"[ \t\xa0]*\("
MODULUS = r"(?i)\([ \t]*mod(?:ulo)?(?:[ \t]+(?=\w)|(?=[0-9]+[ \t]*\)))"
FULL_STOP = r"\.[ \t]*(?:$|\n|\v|\#|[ \t]\([0-9])"
SUBJECT_TO = r"(?i)(?:subject[ \t]+to\b|such[ \t]+that\b|s\.t\.|st(?=[ \t]*:?[ \t]*\n))(?:[ \t]*:)?"
DATE = r"(?:19|20)[0-9]{2}-[01][0-9]-[0-3][0-9]\b"
RULES = tuple(stroke * 3 for stroke in "-=_─—–−")
RULE = "a rule is not part of this notation: write 'prove' before a conclusion, or '#' before a comment"
# For each first character: what looks like one thing and would be read as another, and the message.
LOOK_ALIKES = {
    "/": (r"//[ \t]*[0-9(]", "'//' is ambiguous here: write 'div' to divide, or '#' to comment"),
    "-": (rf"(?<!\S)--[ \t]+{LETTER}", "'--' is ambiguous here: write '+' to add, or '#' to comment"),
    "<": (r"(?<!\S)<--?\s", "'<-' is ambiguous: write 'b -> a' for an implication, or 'a < -b' for a comparison"),
    "%": (r"(?<=[0-9])%(?![\w(])", "'%' is ambiguous here: write 0.05 for 5%, or 'mod' for a remainder"),
    "?": (r"(?<=\S)\?[ \t]*(?:\n|$)", "a question mark asks nothing: write 'prove' before a claim"),
    "[": (r"(?<=[^\W\d]|\])(?<!\bin)(?<!\bnot)\[", "an index must be a number, as in x[1] or x[1,2]"),
}

# A line goes on after a token that needs a sequel, and before one that cannot start a statement.
INFIX = (*CONNECTIVES, "RELATION", "THEN", "ELSE", "QUESTION", "COLON")
BEFORE_STATEMENT = ("END", "COMMA", "PROVE", "LABEL", "SENSE")
NEEDS_SEQUEL = (*INFIX, *BEFORE_STATEMENT, "SIGN", "TIMES", "POWER", "NOT", "IF", "IN", "TURNSTILE", *QUANTIFIERS)
CLOSERS = {"(": ")", "[": "]", "{": "}"}


def tokenize(source: Source) -> list[Token]:
    return _Scanner(source).run()


def _normalised(word: str) -> str:
    """The word with plain letters and digits for italic, raised and lowered ones."""
    if word.isascii():
        return word
    import unicodedata

    return unicodedata.normalize("NFKC", word)


class _Scanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        self.pattern = re.compile(ASCII_TOKEN if source.text.isascii() else ANY_TOKEN)
        self.openings = Openings(source)
        self.tokens: list[Token] = []
        self.position = 0
        self.line = 1
        self.previous = "END"
        self.starts_line = True
        self.open: list[tuple[int, bool, str]] = []  # each open bracket, whether `1,5` in it is a list, its closers
        self.questions = 0  # that wait for their colon
        self.declares_sorts = self.has_objective = False
        self.sorts: set[str] = set()
        self.names: set[str] = set()
        self.exponents: list[re.Match[str]] = []

    def run(self) -> list[Token]:
        line_end: Token | None = None
        while self.position < len(self.text):
            token = self.next_token(after_line=line_end is not None)
            if token.kind == "NEWLINE":
                self.starts_line = True
                if not self.open and self.previous not in NEEDS_SEQUEL and line_end is None:
                    line_end = Token("END", "", token.start, token.end, token.line)
                    self.declares_sorts = False
            elif token.kind != "SPACE":
                if line_end is not None and (token.kind not in INFIX or self.text[token.start] == "|"):
                    self.tokens.append(line_end)
                line_end = None
                self.keep(token)
        if self.open:
            raise self.source.error("this parenthesis is never closed", self.open[-1][0])
        self.refuse_ambiguous_exponents()
        if self.previous == "COMMA":
            self.tokens.pop()
        return self.tokens

    def keep(self, token: Token) -> None:
        if token.kind == "OPEN_SET" and self.previous == "CLOSE_SET" and self.tokens[-1].kind != "END":
            self.tokens.append(Token("COMMA", ",", token.start, token.start, token.line))
        elif self.previous == "COMMA" and (token.kind in ("THEN", "ELSE", "TURNSTILE") or token == "subject to"):
            self.tokens.pop()
        self.tokens.append(token)
        self.previous = token.kind
        self.starts_line = False

    def next_token(self, after_line: bool) -> Token:
        if self.position in self.openings.numbers_at_right:
            return self.token("SPACE", "", self.openings.numbers_at_right[self.position])
        match = self.pattern.match(self.text, self.position)
        assert match and match.lastgroup  # every character starts some token
        kind, word = match.lastgroup, match.group()
        after_operand = self.previous in ENDS_OPERAND and not after_line
        if kind in ("SPACE", "NEWLINE"):
            if after_operand and word.startswith("//"):
                self.refuse_look_alike()
            return self.token("NEWLINE" if "\n" in word else kind, "", match.end())
        if self.text.startswith(RULES, self.position) and (self.starts_line or word != "="):
            raise self.source.error(RULE, self.position)
        if self.has_objective and word[0] in "sS" and not self.open and (heading := self.match(SUBJECT_TO)):
            return self.token("END", "subject to", heading.end())
        may_open = not self.open and (after_line or self.previous in BEFORE_STATEMENT)
        if may_open and (token := self.opening()) is not None:
            return token
        if (word in "∀∃" or word.lower() in QUANTIFIER_STARTS) and (keyword := self.match(QUANTIFIER)):
            return self.quantifier(keyword)
        if kind == "NAME":
            return self.word(match, after_operand)
        if kind == "NUMBER":
            return self.number(match)
        if kind == "SYMBOL":
            return self.symbol(self.longest_symbol(), after_operand)
        if kind == "OPEN_COMMENT":
            raise self.source.error("this comment is never closed", self.position)
        return self.token(kind, _normalised(word), match.end())

    def match(self, pattern: str, position: int | None = None) -> re.Match[str] | None:
        return re.compile(pattern).match(self.text, self.position if position is None else position)

    def opening(self) -> Token | None:
        found = self.openings.at(self.position, self.starts_line, self.starts_line or self.previous in ("END", "COMMA"))
        if found is None or (found[0] == "SORT" and self.text[self.position : found[2]].strip() in self.sorts):
            return None
        if found[0] == "LABEL" and self.starts_line and self.previous == "LABEL" and self.tokens[-1].line < self.line:
            self.tokens.pop()  # a heading such as `Premises:`, above rows with labels of their own
        self.declares_sorts = found[0] == "NEW_SORTS"
        self.has_objective |= found[0] == "SENSE"
        return self.token(*found)

    def quantifier(self, keyword: re.Match[str]) -> Token:
        """One token for the whole head, with a value such as `forall x:Int y:`."""
        from prover.formats.text.quantifiers import QuantifierHead

        head, lower = QuantifierHead(self.source, keyword.end(), self.sorts), keyword.group().lower()
        operator = "exists" if lower == "∃" or "exist" in lower or "some" in lower else "forall"
        value = " ".join([operator, *(f"{name}:{sort}" for name, sort in head.variables.items())])
        return self.token(QUANTIFIERS[head.is_wide], value, head.end)

    def word(self, match: re.Match[str], after_operand: bool) -> Token:
        name = _normalised(match.group()).replace("′", "'").replace("’", "'")
        lower, end = name.lower(), match.end()
        if lower in REFUSED:
            raise self.source.error(REFUSED[lower], self.position)
        if lower == "in" and after_operand and self.previous != "NUMBER":
            return self.token("IN", "in", end)
        if self.previous == "IN" and name in NUMBER_SETS:
            return self.token("SORT", NUMBER_SETS[name], end)
        is_infix = lower in SPELLINGS and after_operand
        if lower in BUILT_IN_FUNCTIONS and not is_infix and self.match(PARENTHESIS_FOLLOWS, end):
            return self.token("BUILT_IN", lower, end)
        if lower in SPELLINGS:
            return self.token(*SPELLINGS[lower], end)
        if self.declares_sorts:
            self.sorts.add(name)
        if name in self.sorts:
            return self.token("SORT", name, end)
        self.names.add(name)
        return self.token("FUNCTION" if self.text.startswith("(", end) else "NAME", name, end)

    def number(self, match: re.Match[str]) -> Token:
        following = self.text[match.end() : match.end() + 2]
        separates_arguments = self.open and self.open[-1][1]
        if following[:1] == "," and following[1:].isdigit() and not separates_arguments:
            raise self.source.error(f"{DECIMAL_COMMA}, or put a space after a comma that separates", match.end())
        if following[:1] == "-" and len(match.group()) == 4 and self.match(DATE):
            raise self.source.error("there are no dates: count the days, or put spaces around a minus", self.position)
        if match["exponent"]:
            self.exponents.append(match)
        return self.token("NUMBER", _normalised(match.group()).replace("_", ""), match.end())

    def longest_symbol(self) -> str:
        word = self.text[self.position : self.position + LONGEST_SYMBOL]
        while len(word) > 1 and word not in SPELLINGS:
            word = word[:-1]
        return word

    def symbol(self, word: str, after_operand: bool) -> Token:
        end = self.position + len(word)
        if word == ":" and self.questions:
            self.questions -= 1
            return self.token("COLON", word, end)
        if word == "." and self.match(FULL_STOP):
            return self.token("END", ".", end)
        if word == "|" and self.text.startswith("|-", self.position) and self.text[end + 1 : end + 2].isspace():
            return self.token("TURNSTILE", "prove", end + 1)
        if word not in SPELLINGS:
            cause = REFUSED.get("…" if self.text.startswith("..", self.position) else word)
            raise self.source.error(cause or unexpected_character(word), self.position)
        if word in ("%", "?", "[") or self.text.startswith(("--", "<-"), self.position):
            self.refuse_look_alike()
        kind, meaning = SPELLINGS[word]
        if word in CLOSERS:
            self.open_bracket(word)
            if after_operand and "mod" in self.text[end : end + 8].lower() and (match := self.match(MODULUS)):
                return self.token("OPEN_MODULUS", "mod", match.end())
        elif kind in ("CLOSE", "CLOSE_SET"):
            self.close_bracket(word)
        elif kind == "QUESTION":
            self.questions += 1
        elif kind == "END":
            self.declares_sorts = False
        return self.token(kind, meaning, end)

    def open_bracket(self, bracket: str) -> None:
        counts_arguments = self.previous == "FUNCTION" or (
            self.previous == "BUILT_IN" and self.tokens[-1] in FIXED_ARITY
        )
        is_interval = self.previous == "IN" and bracket != "{"
        closers = ")]" if is_interval else CLOSERS[bracket]
        self.open.append((self.position, counts_arguments or is_interval or bracket == "{", closers))

    def close_bracket(self, bracket: str) -> None:
        if not self.open:
            raise self.source.error("this parenthesis closes nothing", self.position)
        start, _, closers = self.open.pop()
        if bracket not in closers:
            raise self.source.error(f"'{bracket}' does not close the '{self.text[start]}' before it", self.position)

    def token(self, kind: str, value: str, end: int) -> Token:
        token = Token(kind, value, self.position, end, self.line)
        self.line += self.text.count("\n", self.position, end)
        self.position = end
        return token

    def refuse_look_alike(self) -> None:
        pattern, cause = LOOK_ALIKES[self.text[self.position]]
        if self.match(pattern):
            raise self.source.error(cause, self.position)

    def refuse_ambiguous_exponents(self) -> None:
        for match in self.exponents:
            name = re.split("[+-]", match["exponent"])[0]
            if name in self.names:
                cause = f"'{match.group()}' is ambiguous beside the variable '{name}': put a space before the variable"
                raise self.source.error(f"{cause}, or write the number out", match.start())
