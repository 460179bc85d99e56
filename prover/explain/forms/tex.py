"""Raw text and typeset formulas in LaTeX's spelling. The result is ASCII, and no name can act as a command."""

from __future__ import annotations

import re
from unicodedata import name as character_name
from unicodedata import normalize

from prover.explain.notation import INDICES, KEYWORDS, SUBSCRIPTS, SUPERSCRIPTS
from prover.formats.display import printable

SYMBOLS = {
    "≤": r"\le ",
    "≥": r"\ge ",
    "≠": r"\ne ",
    "−": "-",
    "×": r"\times ",
    "·": r"\cdot ",
    "∧": r"\land ",
    "∨": r"\lor ",
    "⊕": r"\oplus ",
    "¬": r"\lnot ",
    "→": r"\to ",
    "↔": r"\leftrightarrow ",
    "⊥": r"\bot ",
    "∀": r"\forall ",
    "∃": r"\exists ",
    "…": r"\dots ",
    "⌊": r"\lfloor ",
    "⌋": r"\rfloor ",
    "⁺": "^+",
    "⁻": "^-",
    "{": r"\{",
    "}": r"\}",
    "'": "{}'",
    ",": r",\allowbreak ",
    "[": "{[}",
    "]": "{]}",
    ":": r"\colon ",
    **{each: each for each in "+-*/=<>()|"},
    **{low: f"{{}}_{plain}" for low, plain in zip(SUBSCRIPTS, INDICES, strict=True)},
    **{high: f"{{}}^{digit}" for digit, high in enumerate(SUPERSCRIPTS)},
    **{
        each: "\\{} ".format(character_name(each).split()[-1].lower().replace("md", "mbd"))
        for each in "αβγδεζηθικλμνξπρστυφχψω"
    },
    **{each: "\\{} ".format(character_name(each).split()[-1].title().replace("md", "mbd")) for each in "ΓΔΘΛΞΠΣΦΨΩ"},
}
ESCAPES = {
    **{each: "\\" + each for each in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': r"\texttt{\char34}",
    "`": "{`}",
    "ß": r"\ss{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "-": "{-}",  # these could be read as part of what comes before them
}
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030c\u0327", "`'^~=u.\"rvc", strict=True))
SCRIPTS = SUBSCRIPTS + SUPERSCRIPTS
TOKEN = re.compile(
    r"(?P<quoted>\|[^|]*\|)|(?P<factor>\([0-9]+/[0-9]+\) ?(?=[^\W\d]))|(?P<fraction>\b[0-9]+/[0-9]+)"
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?)"
    rf"|(?P<name>(?:(?![{SCRIPTS}])[^\W\d])(?:(?![{SCRIPTS}])[\w.?!$@#])*)(?P<index>[{SUBSCRIPTS}]*)|(?P<other>.)"
)


def escape(text: str) -> str:
    return "".join(map(_character, printable(text)))


def _character(character: str) -> str:
    """One that pdflatex has no glyph for is given by its code point."""
    if character.isascii() or character in ESCAPES:
        return ESCAPES.get(character, character)
    if character in SYMBOLS:
        return f"${SYMBOLS[character]}$"
    parts = normalize("NFD", character)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in ACCENTS:
        return f"\\{ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def formula(text: str, flat: bool = False) -> str:
    """A space is kept only beside a word, since TeX sets the others. With `flat`, a fraction keeps its slash."""
    tokens = list(TOKEN.finditer(printable(text)))
    parts = []
    for place, token in enumerate(tokens):
        if token[0] == " ":
            beside = tokens[place - 1], tokens[min(place + 1, len(tokens) - 1)]
            is_gap = any(each[0] in KEYWORDS - {"true", "false"} for each in beside) or not any(
                each["other"] for each in beside
            )
            parts.append(r"\ \allowbreak " * is_gap)
        else:
            parts.append(token[0] if flat and (token["fraction"] or token["factor"]) else _token(token))
    return f"${''.join(parts)}$" if parts and any(parts) else ""


def _token(token: re.Match[str]) -> str:
    if fraction := token["fraction"] or token["factor"]:
        return "\\tfrac{{{}}}{{{}}}".format(*re.findall("[0-9]+", fraction))
    if name := token["name"]:
        index = token["index"].translate(str.maketrans(SUBSCRIPTS, INDICES))
        word = f"\\{'textrm' if name in KEYWORDS else 'textit'}{{{escape(name)}}}"
        return (
            name if len(name) == 1 and name.isascii() and name != "_" else SYMBOLS.get(name, word)
        ) + f"_{{{index}}}" * bool(index)
    return token["number"] or SYMBOLS.get(token[0]) or f"\\textrm{{{escape(token[0])}}}"
