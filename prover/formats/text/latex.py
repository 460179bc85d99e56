"""Rewrites LaTeX's mathematics in the plain-text notation, line for line. Errors still point into the user's text."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right

from prover.errors import InputError
from prover.formats.source import Source

ROW_END = "\v"  # the scanner takes it for the end of a line, and does not count it as one
COMMANDS = {
    name: text
    for text, names in {
        "≤": "le leq leqslant leqq",
        "≥": "ge geq geqslant geqq",
        "≠": "ne neq not=",
        "<": "lt",
        ">": "gt",
        "≡": "equiv",
        "≢": r"not\equiv",
        "∈": "in",
        "∉": r"notin not\in",
        "∧": "land wedge &",
        "∨": "lor vee",
        "¬": "lnot neg sim",
        "⊕": "oplus veebar",
        "→": "to rightarrow longrightarrow Rightarrow Longrightarrow implies supset",
        "↔": "iff leftrightarrow longleftrightarrow Leftrightarrow Longleftrightarrow",
        "⊤": "top",
        "⊥": "bot perp",
        "□": "Box square",
        "∅": "emptyset varnothing",
        "⊢": "vdash",
        "⊨": "models vDash",
        "∴": "therefore",
        "·": "cdot times ast",
        "/": "div",
        " mod ": "bmod mod",
        " min": "min",
        " max": "max",
        " abs(": "lvert left| left\\lvert",
        ")": "rvert right| right\\rvert",
        "∀": "forall",
        "∃": "exists",
        "∞": "infty",
        "∑": "sum",
        "…": "dots ldots cdots vdots",
        "{": "{ lbrace",
        "}": "} rbrace",
        "_": "_",
        "%": "%",
        ROW_END: "\\ item newline [ ]",
        " ": ", ; : ( ) displaystyle textstyle nonumber notag noindent",
        "": "! left right right. left. big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr",
    }.items()
    for name in names.split()
}
# What stands for the braces around each argument: before the first, between two, and after the last.
WRAPPERS = {
    **dict.fromkeys(("frac", "dfrac", "tfrac"), (" ((", ")/(", "))")),
    **dict.fromkeys(("text", "textrm", "textit", "textbf", "mbox"), (" ", " ")),
    **dict.fromkeys(("mathit", "mathrm", "mathsf", "mathtt", "mathbf", "mathbb", "operatorname"), (" ", "")),
    "pmod": (" (mod ", ")"),
    "tag": ("  (", ")"),
}
ENVIRONMENTS = """align aligned alignat flalign array eqnarray equation gather gathered split multline cases math
    displaymath itemize enumerate center"""

PIECE = re.compile(
    r"""
      (?P<kept>(?:\#|//)[^\n]*|/\*(?s:.*?)\*/|"[^"\n]*"|/\\|\\/)
    | (?P<dropped>\\label\{[^{}\n]*\}|\\left\\\{(?=\s*\\begin)|(?<=\\\\)\[[0-9.]+[a-z]{2}\])
    | (?P<comment>(?<![0-9])%(?![ \t]*[-0-9(])[^\n]*)
    | \\(?:begin|end)\{(?P<environment>\w+)\*?\}(?:(?<=array\})\{(?:[^{}\n]|\{[^{}\n]*\})*\}|\{[0-9]+\})?
    | \\[dt]?frac(?:\{(?P<above>\w+)\}|(?P<digit>[0-9]))(?:\{(?P<below>[0-9]+)\}|(?P<last>[0-9]))
    | _\{(?P<index>(?:\\(?:text|mathrm|mathit)\{\w+\}|[^{}\n])*)\}
    | (?P<gap>(?:(?:&|\\q?quad\b)[ \t]*)+)
    | \\(?P<command>not(?:=|\\in\b|\\equiv\b)|(?:left|right)(?:[.|]|\\[lr]vert\b)|[A-Za-z]+|[^\n]?)
    | (?P<dollars>\$\$?)
    | \^\{ | [{}~\n]
    """,
    re.VERBOSE,
)
RELATION = r"[<>=≤≥≠]|\\(?:[lg]eq?|neq?|[lg]eqslant|[lg]t)(?![A-Za-z])"
WORDS_BETWEEN_FORMULAS = r"(?i)\$\s*(?:and|or|implies|iff)\s*\$|\bnot\s*\$"


class Rewritten(Source):
    """A text made from another. `starts` and `origins` list where each piece begins in the one and in the other."""

    __slots__ = ("original", "origins", "starts")

    def __init__(self, original: Source, text: str, starts: list[int], origins: list[int]) -> None:
        super().__init__(original.path, original.raw, text, original.language)
        self.original, self.starts, self.origins = original, starts, origins

    def error(self, cause: str, offset: int) -> InputError:
        piece = bisect_right(self.starts, offset) - 1
        return self.original.error(
            cause, min(self.origins[piece] + offset - self.starts[piece], len(self.original.text))
        )


def without_latex(source: Source) -> Source:
    return _Rewriter(source).run()


def _greek(name: str) -> str:
    letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name[:1].isupper() else 'SMALL'} LETTER {letter}")
    except KeyError:
        return ""


class _Rewriter:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text
        found = [match for match in PIECE.finditer(self.text) if not match["kept"]]
        self.has_commands = any(match.group().startswith("\\") for match in found)
        self.has_columns = any(match["environment"] or match["command"] == "\\" for match in found)
        self.dollars = [match.start() for match in found if match["dollars"]]
        self.in_math = False
        self.position = 0
        self.row = ""  # what is written so far of the current statement
        self.closers: list[tuple[str, ...]] = []  # for each open brace, what stands for its end and for later ones

    def run(self) -> Source:
        if len(self.dollars) % 2:
            raise self.source.error("unexpected character '$': it has no partner", self.dollars[-1])
        pieces: list[str] = []
        starts, origins = [], []
        length = 0
        while self.position < len(self.text) or not pieces:
            origin = self.position
            match = PIECE.search(self.text, origin)
            if match and match.start() == origin:
                self.position = match.end()
                piece = self.rewrite(match)
            else:
                self.position = match.start() if match else len(self.text)
                piece = self.text[origin : self.position]
            pieces.append(piece)
            starts.append(length)
            origins.append(origin)
            length += len(piece)
            self.row = "" if piece in ("\n", ROW_END, ";") else self.row[-400:] + piece
        if self.closers:
            raise self.source.error("a brace is never closed", len(self.text.rstrip()))
        return Rewritten(self.source, "".join(pieces), starts, origins)

    def rewrite(self, match: re.Match[str]) -> str:
        written = match.group()
        if match["kept"] or written == "\n":
            return written
        if match["comment"]:
            return " " if self.has_commands else written
        if match["dropped"]:
            return " "
        if match["environment"]:
            return self.environment(match)
        if match["above"] or match["digit"]:
            self.refuse_mixed_number(match)
            return f"{self.apart()}({match['above'] or match['digit']}/{match['below'] or match['last']})"
        if match["index"] is not None:
            return self.index(match)
        if match["gap"]:
            return self.gap(match)
        if match["command"] is not None:
            return self.command(match)
        if match["dollars"]:
            return self.dollar(match)
        if written == "~" and self.has_commands:
            raise self.source.error(r"'~' is ambiguous in LaTeX: write \neg to negate, or a space", match.start())
        return written if written == "~" else self.brace(match)

    def apart(self) -> str:
        """A space, if what comes next would else become part of a name."""
        return " " * bool(re.search(r"[^\W\d][\w']*$", self.row[-40:]))

    def environment(self, match: re.Match[str]) -> str:
        if match["environment"] not in ENVIRONMENTS.split():
            raise self.source.error(f"the environment '{match['environment']}' cannot be read", match.start())
        if match.group().startswith(r"\begin") and self.row.rstrip().endswith("="):
            raise self.source.error("a definition by cases reads 'x = if c then a else b'", match.start())
        return ROW_END

    def refuse_mixed_number(self, match: re.Match[str]) -> None:
        if self.row.rstrip()[-1:].isdigit() and not self.apart():
            raise self.source.error(r"a number before a fraction is ambiguous: write + or \cdot", match.start())

    def index(self, match: re.Match[str]) -> str:
        parts = [
            part.strip() for part in re.sub(r"\\(?:text|math..)\{|\\(?=max|min)|\}", "", match["index"]).split(",")
        ]
        if not all(part.isalnum() for part in parts):
            raise self.source.error("an index must be a number or a word, as in x_{12} or x_{1,2}", match.start())
        return "_" + "_".join(parts)

    def gap(self, match: re.Match[str]) -> str:
        """`&` or `\\quad`: the end of a statement if a whole comparison stands on each side, and else a space."""
        if not self.has_columns and "quad" not in match.group():
            return match.group()
        rest = re.split(r"\\\\|\n", self.text[match.end() : match.end() + 400])[0]
        is_whole = re.search(rf"(?:{RELATION}).*[\w)]\s*$", self.row) and any(map(str.isalpha, self.row))
        starts = re.match(r"[\w(]|\\(?:neg|lnot|frac)", rest) or _greek(re.split(r"\W|_", rest[1:])[0])
        return ";" if is_whole and starts and re.search(RELATION, rest) else "  "

    def command(self, match: re.Match[str]) -> str:
        name = match["command"]
        if name in WRAPPERS:
            brace = re.compile(r"[ \t]*\{").match(self.text, match.end())
            if not brace:
                raise self.source.error(f"'\\{name}' needs its argument in braces", match.start())
            if name.endswith("frac"):
                self.refuse_mixed_number(match)
            self.position = brace.end()
            self.closers.append(WRAPPERS[name][1:])
            return "" if self.row.endswith("_") else WRAPPERS[name][0]
        if name in COMMANDS or name == " ":
            return COMMANDS.get(name, " ")
        if letter := _greek(name):
            return letter if self.row.endswith("_") else self.apart() + letter
        raise self.source.error(f"the LaTeX command '\\{name}' is not part of this notation", match.start())

    def dollar(self, match: re.Match[str]) -> str:
        """Words between two formulas join them as wholes, so each gets parentheses."""
        self.in_math = not self.in_math
        if match.group() == "$$":
            return ROW_END
        start = self.text.rfind("\n", 0, match.start()) + 1
        if re.search(WORDS_BETWEEN_FORMULAS, self.text[start : match.end() + 400].partition("\n")[0]):
            return " (" if self.in_math else ")"
        return " "

    def brace(self, match: re.Match[str]) -> str:
        if match.group() != "}":
            self.closers.append((")",) if match.group() == "^{" else ("}",))
            return "^(" if match.group() == "^{" else "{"
        if not self.closers:
            return "}"
        closer, *later = self.closers.pop()
        if later:
            brace = re.compile(r"[ \t]*\{").match(self.text, match.end())
            if not brace:
                raise self.source.error("a fraction needs its denominator in braces", match.start())
            self.position = brace.end()
            self.closers.append(tuple(later))
        return closer
