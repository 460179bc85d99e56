"""The tokens of the plain-text notation. Every spelling of an operator becomes one kind, with SMT-LIB's name as value.

Text that people read in two ways, such as `1,5` or `2e3` beside a variable `e3`, is refused here and never guessed at.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from prover.formats.source import Source
from prover.formats.translating.numbers import DECIMAL_COMMA
from prover.formats.translating.parsing import Token, unexpected_character

# Kind, meaning, spellings. U+0096 is the dash of Windows-1252, read as Latin-1.
OPERATORS = (
    ("IFF", "iff", "iff <-> <=> <--> <==> ↔ ⇔ ⟷ ⟺"),
    ("IMPLIES", "=>", "implies -> => --> ==> → ⇒ ⟶ ⟹"),
    ("OR", "or", r"or | || \/ ∨"),
    ("XOR", "xor", "xor ⊕ ⊻"),
    ("AND", "and", "and & && /\\ ∧"),
    ("NOT", "not", "not ! ~ ¬"),
    ("RELATION", "=", "= =="),
    ("RELATION", "distinct", "!= <> /= ≠"),
    ("RELATION", "<", "<"),
    ("RELATION", "<=", "<= =< ≤ ⩽ ≦"),
    ("RELATION", ">", ">"),
    ("RELATION", ">=", ">= ≥ ⩾ ≧"),
    ("SIGN", "+", "+"),
    ("SIGN", "-", "- − – ‐ ‑ \x96"),
    ("TIMES", "*", "* × · ⋅ ∗ ∙"),
    ("TIMES", "/", "/ ÷ ∕ ⁄"),
    ("TIMES", "div", "div"),
    ("TIMES", "mod", "mod %"),
    ("POWER", "^", "^ **"),
    ("TRUTH", "true", "true ⊤"),
    ("TRUTH", "false", "false ⊥"),
    ("IF", "if", "if"),
    ("THEN", "then", "then"),
    ("ELSE", "else", "else"),
    ("PROVE", "prove", "prove"),
    ("SORT", "Int", "int integer integers"),
    ("SORT", "Real", "real reals"),
    ("SORT", "Bool", "bool boolean"),
    ("OPEN", "(", "("),
    ("CLOSE", ")", ")"),
    ("COMMA", ",", ","),
    ("END", ";", ";"),
)
SPELLINGS = {spelling: (kind, meaning) for kind, meaning, spellings in OPERATORS for spelling in spellings.split()}
LONG_SYMBOLS = sorted((each for each in SPELLINGS if len(each) > 1 and not each.isalpha()), key=len, reverse=True)
FIXED_ARITY = ("ite", "div", "mod")
BUILT_IN_FUNCTIONS = ("abs", "min", "max", "distinct", *FIXED_ARITY)

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
FRACTIONS = "¼-¾⅐-⅞"
LETTER = rf"[^\W\d{SUPERSCRIPTS}{FRACTIONS}]"
NAME = rf"{LETTER}(?:\.?{LETTER}|[\d\u0300-\u036f'′’]|\[[0-9]+(?:,[0-9]+)*\])*"
TOKEN = re.compile(
    rf"""
      (?P<SPACE>(?:[^\S\n\v\x85\u2028\u2029]|[\u200b\u2060\ufeff\x1a])+|(?:\#|//)[^\n]*|/\*.*?\*/)
    | (?P<NEWLINE>\s)
    | (?P<OPEN_COMMENT>/\*)
    | (?P<NUMBER>(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?P<exponent>[eE][+-]?[0-9]+)?|[{FRACTIONS}])
    | (?P<SUPERSCRIPT>[{SUPERSCRIPTS}]+)
    | (?P<NAME>{NAME})
    | (?P<SYMBOL>{"|".join(map(re.escape, LONG_SYMBOLS))}|.)
    """,
    re.VERBOSE | re.DOTALL,
)
PROVE = re.compile(r"prove\b(?:[ \t]*:)?", re.IGNORECASE)
PARENTHESIS_FOLLOWS = re.compile(r"[ \t\xa0]*\(")
LOOKS_LIKE_DIVISION = re.compile(r"//[ \t]*[0-9(]")
NUMBERED = re.compile(r"(\d+)\.[ \t]|(\w+)\)")
FILLER = re.compile(r"(let|assume|suppose|given|show)[ \t]+(?!(and|or|xor|implies|iff|div|mod)\b)\w", re.IGNORECASE)

# These are compiled when a text first needs them, since that takes longer than reading a short one.
LABEL = r"""(?:"([^"\n]+)"|“([^”\n]+)”|(\w[\w'.\-\[\] \xa0]{0,200}))[ \t]*:(?!=)"""
NEW_SORTS = rf"(?i)sort[ \t\xa0]+(?!(?:and|or|xor|implies|iff|div|mod)\b)(?={LETTER})"
LOOKS_LIKE_COMMENT = rf"(?<!\S)--[ \t]+{LETTER}"
# Labels that say something, which a label would silently drop: `for all x:`, `exists y:`, `int n:`.
QUANTIFYING_LABEL = r"(?i)(forall|for (all|any|each|every|some)|(there )?exists?) "
DECLARING_LABEL = r"(?i)(int|integer|real|bool|boolean) \w\d*$"

# A line goes on after a token that needs a sequel, and before one that cannot start a statement.
INFIX = ("IFF", "IMPLIES", "OR", "XOR", "AND", "RELATION", "THEN", "ELSE")
NEEDS_SEQUEL = (*INFIX, "SIGN", "TIMES", "POWER", "NOT", "IF", "COMMA", "LABEL", "PROVE", "END")
ENDS_OPERAND = ("NAME", "NUMBER", "CLOSE", "TRUTH")

NO_QUANTIFIERS = "quantifiers are not supported: 'prove' makes a claim about all values of its variables"
NO_OBJECTIVE = (
    "this notation has no objective: state the constraints alone. For CPLEX LP, where variables are not negative and "
    "'<' means '<=', close the file with 'End' or give --format lp"
)
HOW_TO_DECLARE = "a declaration reads 'int x, y' or 'real f(real)'"
REFUSED = {
    **dict.fromkeys(("forall", "exists", "∀", "∃"), NO_QUANTIFIERS),
    **dict.fromkeys(("minimize", "minimise", "maximize", "maximise"), NO_OBJECTIVE),
    **dict.fromkeys(("∈", "in"), f"membership is not part of this notation: {HOW_TO_DECLARE}"),
    ":": "unexpected ':': a label such as 'budget:' stands at the start of a statement",
}


def tokenize(source: Source) -> Iterator[Token]:
    return _Scanner(source).tokens()


class _Scanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        self.has_colon = ":" in source.text
        self.position = 0
        self.line = 1
        self.previous = "END"
        self.open: list[tuple[int, bool]] = []  # each open parenthesis, and whether `1,5` in it is two arguments
        self.counts_arguments = False  # the previous token is a function that would notice one argument too many
        self.declares_sorts = False
        self.sorts: set[str] = set()
        self.names: set[str] = set()
        self.exponents: list[re.Match[str]] = []

    def tokens(self) -> Iterator[Token]:
        line_end: Token | None = None
        while self.position < len(self.text):
            token = self.next_token(after_line=line_end is not None)
            if token.kind == "NEWLINE":
                if not self.open and self.previous not in NEEDS_SEQUEL and line_end is None:
                    line_end = Token("END", "", token.start, token.end, token.line)
                    self.declares_sorts = False
            elif token.kind != "SPACE":
                if line_end is not None and (token.kind not in INFIX or self.text[token.start] == "|"):
                    yield line_end
                line_end = None
                self.previous = token.kind
                self.counts_arguments = token.kind == "FUNCTION" or (token.kind == "BUILT_IN" and token in FIXED_ARITY)
                yield token
        if self.open:
            raise self.source.error("this parenthesis is never closed", self.open[-1][0])
        self.refuse_ambiguous_exponents()

    def next_token(self, after_line: bool) -> Token:
        starts_statement = not self.open and (after_line or self.previous in ("END", "COMMA", "PROVE", "LABEL"))
        if starts_statement:
            if match := PROVE.match(self.text, self.position):
                return self.token("PROVE", "prove", match)
            if self.has_colon and (match := self.match(LABEL)):
                return self.label(match)
            if self.text[self.position : self.position + 4].casefold() == "sort" and (match := self.match(NEW_SORTS)):
                self.declares_sorts = True
                return self.token("NEW_SORTS", "sort", match)
            self.refuse_prose()
        match = TOKEN.match(self.text, self.position)
        assert match and match.lastgroup  # every character starts some token
        kind, word = match.lastgroup, match.group()
        if kind == "NAME":
            return self.word(match, after_operand=self.previous in ENDS_OPERAND and not after_line)
        if kind == "NUMBER":
            return self.number(match)
        if kind == "SYMBOL":
            return self.symbol(match)
        if kind == "OPEN_COMMENT":
            raise self.source.error("this comment is never closed", self.position)
        if LOOKS_LIKE_DIVISION.match(word) and self.previous in ENDS_OPERAND and not after_line:
            raise self.source.error("'//' is ambiguous here: write 'div' to divide, or '#' to comment", self.position)
        return self.token("NEWLINE" if "\n" in word else kind, unicodedata.normalize("NFKC", word), match)

    def match(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern).match(self.text, self.position)

    def label(self, match: re.Match[str]) -> Token:
        name = " ".join((match[1] or match[2] or match[3]).split())
        for pattern, cause in ((QUANTIFYING_LABEL, NO_QUANTIFIERS), (DECLARING_LABEL, HOW_TO_DECLARE)):
            if match[3] and re.match(pattern, name):
                raise self.source.error(f"{cause} (if this is a label, put it in double quotes)", self.position)
        return self.token("LABEL", name, match)

    def refuse_prose(self) -> None:
        """Openings that are usual on a blackboard, and would get a puzzling message from the grammar."""
        if match := NUMBERED.match(self.text, self.position):
            raise self.source.error(f"a label ends in a colon: '{match[1] or match[2]}:'", self.position)
        if match := FILLER.match(self.text, self.position):
            cause = f"'{match[1]}' is not part of this notation: a premise stands by itself, and a claim after 'prove'"
            raise self.source.error(cause, self.position)

    def word(self, match: re.Match[str], after_operand: bool) -> Token:
        name = unicodedata.normalize("NFKC", match.group()).replace("′", "'").replace("’", "'")
        lower = name.lower()
        if lower in REFUSED and (lower != "in" or (after_operand and self.previous == "NAME")):
            raise self.source.error(REFUSED[lower], self.position)
        if lower in BUILT_IN_FUNCTIONS and PARENTHESIS_FOLLOWS.match(self.text, match.end()):
            is_infix = lower in SPELLINGS and after_operand
            if not is_infix:
                return self.token("BUILT_IN", lower, match)
        if lower in SPELLINGS:
            return self.token(*SPELLINGS[lower], match)
        if self.declares_sorts:
            self.sorts.add(name)
        if name in self.sorts:
            return self.token("SORT", name, match)
        self.names.add(name)
        is_applied = self.text.startswith("(", match.end())
        return self.token("FUNCTION" if is_applied else "NAME", name, match)

    def number(self, match: re.Match[str]) -> Token:
        following = self.text[match.end() : match.end() + 2]
        separates_arguments = self.open and self.open[-1][1]
        if following[:1] == "," and following[1:].isdigit() and not separates_arguments:
            raise self.source.error(f"{DECIMAL_COMMA}, or put a space after a comma that separates", match.end())
        if match["exponent"]:
            self.exponents.append(match)
        return self.token("NUMBER", unicodedata.normalize("NFKC", match.group()), match)

    def symbol(self, match: re.Match[str]) -> Token:
        word = match.group()
        if word not in SPELLINGS:
            raise self.source.error(REFUSED.get(word) or unexpected_character(word), self.position)
        kind, meaning = SPELLINGS[word]
        if self.text.startswith("--", self.position) and self.match(LOOKS_LIKE_COMMENT):
            raise self.source.error("'--' is ambiguous here: write '+' to add, or '#' to comment", self.position)
        if kind == "OPEN":
            self.open.append((self.position, self.counts_arguments))
        elif kind == "CLOSE" and not self.open:
            raise self.source.error("this parenthesis closes nothing", self.position)
        elif kind == "CLOSE":
            self.open.pop()
        elif kind == "END":
            self.declares_sorts = False
        return self.token(kind, meaning, match)

    def token(self, kind: str, value: str, match: re.Match[str]) -> Token:
        token = Token(kind, value, self.position, match.end(), self.line)
        self.line += match.group().count("\n")
        self.position = match.end()
        return token

    def refuse_ambiguous_exponents(self) -> None:
        for match in self.exponents:
            name = re.split("[+-]", match["exponent"])[0]
            if name in self.names:
                cause = f"'{match.group()}' is ambiguous beside the variable '{name}': put a space before the variable"
                raise self.source.error(f"{cause}, or write the number out", match.start())
