"""What a line says that it rests on: a list of labels, or a weighted sum of them, among words that name a rule."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from prover.grading.formulas import suggestion
from prover.grading.verdict import Unclear

RULE_WORDS = {
    "round": "round rounded rounding floor tighten tightened tightening integrality gcd",
    "cut": "cut gomory",
    "cycle": "cycle",
    "resolve": "res resolve resolved resolving resolution resolvent propagation propagate",
    "equality": "congruence cong congr transitivity trans symmetry sym reflexivity refl",
    "add": "add adding added sum summing farkas combine combining combination",
    "on": "on eliminate eliminating elim pivot",
    "given": "given premise hypothesis assumption input axiom",
}
RULE_OF = {word: rule for rule, words in RULE_WORDS.items() for word in words.split()}
FILLERS = frozenset(
    """
    a the of in into to up down by from with using via and then take we i it is as above previous negative unit
    clause clauses row rows line lines constraint constraints equation equations inequality inequalities eq
    substitute substituting substitution rewrite rewriting rearranging simplify simplifying normalise normalize cnf
    """.split()  # noqa: SIM905
)
SIGNS = {"times": "*", "plus": "+", "minus": "-", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "⁄": "/"}
SIGNS |= {"[": "(", "]": ")", "&": ",", "->": ",", "→": ",", "and": ",", "with": ",", ":": ","}
DIVISIBILITY = re.compile(r"(?i)\bdivides?\b|divisible|∤|\b(no|not an?) (integer|whole|multiple)|\b(odd|even|parity)\b")
DOES_NOT_DIVIDE = re.compile(r"(?i)(\d{1,50})\s*(?:does(?: not|n['’]t) divide|∤)\s*[-−]?(\d{1,50})")
REWRITINGS = (
    ("⌊", " round("),
    ("⌋", ")"),
    (r"\\(cdot|times)", "*"),
    (r"\\[dt]?frac\{(\d+)\}\{(\d+)\}", r"(\1/\2)"),
    (r"(?<!\d)0,(?=\d)", "0."),
    (r"(?i)multiply(?:ing)? (\S+) (?:by|with) (-?[\d./]+)", r"\2*\1"),
    (r"(?i)divid(?:e|ing) (\S+) by ([\d.]+)", r"\1/\2"),
)
TOKEN = r'"[^"]+"|\d+(?:\.\d+)?|[^\W\d][\w\']*(?:\.\w+)*|->|\S'


class ReasonToken(NamedTuple):
    kind: str  # label, number, or sign
    text: str


@dataclass
class Reason:
    """In `weighted`, `r0` stands for the first of `cited`, and so on. It is empty for a plain list."""

    cited: list[str] = field(default_factory=list)
    rules: set[str] = field(default_factory=set)
    weighted: str = ""
    on: str = ""  # the variable to resolve on, or to eliminate
    division: tuple[int, int] | None = None  # the numbers in `3 does not divide 2`


class Names:
    """The labels that a line may mention, and the problem's variables."""

    def __init__(self, variables: Collection[str]) -> None:
        self.variables = variables
        self.labels: dict[str, None] = {}
        self._unusual: list[str] = []

    def add(self, label: str) -> None:
        self.labels[label] = None
        if not re.fullmatch(rf"#\d+|{TOKEN}", label):
            self._unusual = sorted({*self._unusual, label}, key=lambda each: (-len(each), each))

    def find(self, word: str) -> str | None:
        spellings = [word, word.strip('"'), word.lower(), word.upper(), word.capitalize()]
        if word not in self.variables:
            spellings.append(re.sub(r"(?i)^(c|k|line)(?=\d+$)", "", word))
        return next((each for each in spellings if each in self.labels), None)

    def words(self, text: str) -> list[str]:
        unusual = "".join(rf"{re.escape(label)}(?!\w)|" for label in self._unusual)
        text = unicodedata.normalize("NFKC", re.sub("[①-⑳]", r"(\g<0>)", text))
        text = re.sub(r"(?i)\bline (\d+)", lambda m: f"line{m[1]}" if f"line{m[1]}" in self.labels else m[0], text)
        for pattern, plain in REWRITINGS:
            text = re.sub(pattern, plain, text)
        clauses = r"\{[^{}]*\}|" * (text.count("{") > 1)  # parents that are written out
        return re.findall(clauses + unusual + TOKEN, text)


def read_reason(text: str, names: Names) -> Reason:
    """Raises Unclear if the text is no reason."""
    if DIVISIBILITY.search(text):
        named = [word for word in names.words(text) if word in names.labels and word not in FILLERS]
        cited = [word for word in named if not word.isdigit() or f"({word})" in text]
        numbers = DOES_NOT_DIVIDE.search(text)
        return Reason(cited, {"round"}, division=(int(numbers[1]), int(numbers[2])) if numbers else None)
    reason = Reason()
    tokens = _enclosed_labels(_tokens(names.words(text), names, reason))
    depths = list(accumulate((token.text == "(") - (token.text == ")") for token in tokens))
    if tokens[:1] == [ReasonToken("sign", "round")] and all(depths[1:-1]):
        tokens = tokens[2:-1]
        reason.rules.add("round")
    is_weighted = any(kind == "sign" and text not in "()," for kind, text in tokens) or any(
        (first.kind, second.kind) == ("number", "label") or (first.kind, second.text) == ("number", "(")
        for first, second in pairwise(tokens)
    )
    if is_weighted:
        tokens = _bare_labels(tokens)
    pieces = []
    for kind, word in tokens:
        if kind == "label" or (kind == "number" and not is_weighted):
            pieces.append(f"r{len(reason.cited)}")
            reason.cited.append(names.find(word) or word)
        else:
            pieces.append("+" if word == "," else word)
    if is_weighted:
        reason.weighted = " ".join(pieces).replace("round (", "rounded(").strip("+ ")
    if not reason.cited and not reason.rules and not reason.on:
        raise Unclear("expected the labels of the constraints or lines that this follows from")
    return reason


def _tokens(words: list[str], names: Names, reason: Reason) -> list[ReasonToken]:
    """The labels, numbers and signs. What the other words say goes into the reason."""
    tokens: list[ReasonToken] = []
    rule = None
    for word, following in pairwise([*words, ""]):
        lower, label = word.lower(), names.find(word)
        if rule == "on" and (word in names.variables or f"x{word}" in names.variables):
            reason.on, rule = word if word in names.variables else f"x{word}", None
        elif word[0] == "{" and word[1:]:
            tokens.append(ReasonToken("label", word))
        elif re.fullmatch(r"\d[\d.]*", word) and not (label and "." in word):
            tokens.append(ReasonToken("number", word))
        elif label and not (word not in names.labels and lower in FILLERS):
            tokens.append(ReasonToken("label", label))
        elif lower in RULE_OF:
            rule = RULE_OF[lower]
            if rule == "round" and following == "(":
                tokens.append(ReasonToken("sign", "round"))
            else:
                reason.rules.add(rule)
        elif lower in SIGNS or word in "+-*/(),":
            tokens.append(ReasonToken("sign", SIGNS.get(lower, word)))
        elif word == "x" and tokens and tokens[-1].kind == "number" and (following == "(" or names.find(following)):
            tokens.append(ReasonToken("sign", "*"))
        elif lower not in FILLERS and word not in "¬~!{}.":
            raise Unclear(f"no constraint or earlier line is called '{word}'{suggestion(word, list(names.labels))}")
    return tokens


def _enclosed_labels(tokens: list[ReasonToken]) -> list[ReasonToken]:
    """`(4)` is a label, unless it is the factor in `(2)*(4)`."""
    result: list[ReasonToken] = []
    for token in tokens:
        result.append(token)
        if token.text == ")" and [each.kind for each in result[-3:-1]] == ["sign", "number"] and result[-3].text == "(":
            rounds = result[-4:-3] == [ReasonToken("sign", "round")]
            label = ReasonToken("label", result[-2].text)
            result[-3:] = [result[-3], label, token] if rounds else [label]
        if [each.kind for each in result[-3:]] == ["label", "sign", "label"] and result[-2].text == "*":
            result[-3] = ReasonToken("number" if result[-3].text.isdigit() else "label", result[-3].text)
    return result


def _bare_labels(tokens: list[ReasonToken]) -> list[ReasonToken]:
    """In a summand with no label, as in `1 + 2*4`, the last factor is one."""
    result = list(tokens)
    ends = [place for place, token in enumerate(tokens) if token.text in ("+", "-", ",")] + [len(tokens)]
    for start, end in zip([0, *ends], ends, strict=False):
        if all(token.kind != "label" for token in tokens[start:end]):
            stop = next((place for place in range(start, end) if tokens[place].text == ")"), end)
            factors = [p for p in range(start, stop) if tokens[p].kind == "number" and tokens[p - 1].text != "/"]
            if stop < end and tokens[end - 1].kind == "number" and tokens[stop - 2].text == "/":
                factors = [end - 1]
            for place in factors[-1:]:
                result[place] = ReasonToken("label", tokens[place].text)
    return result
