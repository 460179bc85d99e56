"""Statements whose labels or layout suggest a part that they do not have in the problem."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from prover.formats.source import Source
from prover.formats.text.doubts.grouping import Doubt, quoted
from prover.formats.text.syntax import Item, Node, Syntax, bottom_up

CLAIMS = ("claim", "conclusion", "conjecture", "show", "show that", "to show", "to prove", "hence", "thus", "wts")
CLAIMS_IF_ALONE = ("goal", "theorem", "lemma", "corollary", "proposition", "query", "question", "ensures", "verify")
ASSUMED = "so what follows is assumed and not proved: write 'prove' for a claim, or put a label in double quotes"
# Words in the label of a list of names that is meant as something else than that all of them hold.
NO_CONJUNCTIONS = """one either any some or most least none clause distinct different var vars variables atoms
    propositions int integer integers real reals bool boolean booleans binary"""


def doubt_layout(program: Syntax, source: Source) -> Iterator[Doubt]:
    text = source.text
    rows = [items for items in program.statements if items]
    has_claim = any(item.proves for items in rows for item in items)
    for items in rows:
        yield from _labels(items, has_claim, text)
        yield from _name_in_margin(items[0].formula, text)
        yield from _commas(items, program.has_turnstile, text)
    for items, following in pairwise(rows):
        yield from _blocks(items, following[0], text)
    premises = [items[0].formula for items in rows if not items[0].proves]
    yield from _margin([formula for formula in premises if not _before(formula, text).strip()], len(premises), text)
    if len(rows) > 1 and not has_claim:
        yield from _conclusion_by_letter(rows, text)
        yield from _arrow_as_conclusion(rows[-1][-1].formula, text)


def _before(node: Node, text: str) -> str:
    """What precedes a node on its line, as far as layout can matter."""
    return text[max(node.start - 200, 0) : node.start].rpartition("\n")[2]


def _indentation(node: Node, text: str) -> int:
    before = _before(node, text).expandtabs()
    return len(before) - len(before.lstrip())


def _is_if(node: Node, text: str) -> bool:
    return node.operator in ("=>", "ite") and text[node.at : node.at + 2].lower() == "if"


def _labels(items: list[Item], has_claim: bool, text: str) -> Iterator[Doubt]:
    label, formula = items[0].label, items[0].formula
    heading = label is None and len(items) == 1 and formula.operator == "name" and formula.word.istitle()
    if items[0].proves or not (heading or (label and text[label.start] not in '"“')):
        return
    written = str(label or formula.word)
    words = written.lower().rstrip("0123456789. _").replace("_", " ")
    if words in CLAIMS or (words in CLAIMS_IF_ALONE and not has_claim):
        yield formula.start, f"'{written}' is only a name, {ASSUMED}"
    names = len(items) > 1 and all(item.formula.operator in ("name", "not") for item in items)
    if names and set(words.split()) & set(NO_CONJUNCTIONS.split()):
        cause = f"'{written}' is only a label, so each formula after it is asserted"
        yield formula.start, f"{cause}: write the condition or declaration out, or put the label in double quotes"


def _name_in_margin(formula: Node, text: str) -> Iterator[Doubt]:
    """`(budget) -x + y <= 3`, or `(3.7) x <= 3`."""
    word, gap, _ = text[formula.start : formula.start + 12].partition(") ")
    if gap and word[0] == "(" and "." in word and word[1] != "0" and word[1:].replace(".", "").isdigit():
        yield formula.start, f"'{word})' is read as a number: drop the parentheses, or add a colon for a label"
    side = formula.operands[0] if formula.operator == "chain" else formula
    if side.operator == "sum" and side.operands[0].operator == "group" and not side.operands[0].operands[0].operands:
        first, second = side.operands[:2]
        if text[first.end].isspace() and not text[second.start - 1].isspace():
            yield first.start, f"'{text[first.start : first.end]}' is read as a term: a label ends in a colon"


def _commas(items: list[Item], has_turnstile: bool, text: str) -> Iterator[Doubt]:
    for item, following in pairwise(items):
        first, second = item.formula, following.formula
        if following.label or following.proves or _is_if(second, text) or "\n" in text[first.end : second.start]:
            continue
        if _is_if(first, text) and second.operator == "chain":
            cause = f"{quoted(text[second.start : second.end])} holds whatever the condition before it"
            yield second.start, f"{cause}: write 'and' to include it, or start a new line"
    *names, last = (item.formula for item in items)
    if names and last.operator == "=>" and not has_turnstile and all(name.operator == "name" for name in names):
        within = {node.word for node in bottom_up(last)}
        if not any(name.word in within for name in names):
            cause = f"'{names[0].word}' is asserted, and is no part of {quoted(text[last.start : last.end])}"
            yield last.start, f"{cause}: write 'and' to include it, or start a new line"


def _blocks(items: list[Item], following: Item, text: str) -> Iterator[Doubt]:
    """A line that looks as if it belonged to the one above, or to a heading or an `if` that covers one line only."""
    formula, second = items[-1].formula, following.formula
    if following.label or following.proves or _before(second, text).strip():
        return
    shown = text[second.start : min(second.end, second.start + 400)]
    is_next = text.count("\n", formula.end, second.start) < 2
    is_implication = formula.operator in ("=>", "ite") and not _before(formula.operands[-1], text).strip()
    if items[0].proves and is_next and not _before(items[0].formula, text).strip():
        yield second.start, f"{quoted(shown)} is assumed and not proved: write 'prove' before it, or move it up"
    elif is_implication and _indentation(second, text) > _indentation(formula, text):
        cause = f"{quoted(shown)} holds whatever the condition above it"
        yield second.start, f"{cause}: write 'and' to include it, or do not indent it"
    elif formula.operator == "name" and is_next and shown.startswith(("+ ", "- ", "− ")):
        cause = f"{quoted(shown)} is a constraint by itself"
        yield second.start, f"{cause}: to go on from the line above, end that line with the sign"


def _conclusion_by_letter(rows: list[list[Item]], text: str) -> Iterator[Doubt]:
    """Premises P1 and P2, and then C."""
    labels = [(items[0].label or "").strip("()") for items in rows]
    label = rows[-1][0].label
    if label and labels[-1] == "C" and "P1" in labels and text[label.start] not in '"“':
        yield label.start, f"'C' is only a name, {ASSUMED}"


def _margin(formulas: list[Node], premises: int, text: str) -> Iterator[Doubt]:
    """Dashes or numbers down the left margin, which are read as signs and coefficients."""
    if len(formulas) < max(premises, 2):
        return
    heads = [text[formula.start : formula.start + 12].replace("\t", "  ") for formula in formulas]
    if all(head[:2] in ("- ", "– ") for head in heads):
        yield formulas[0].start, "the dash that opens each line is read as a minus: write '-x', or '*' for a bullet"
    gap = " " if len(heads) > 2 else "  "
    if all(head.startswith(f"{number}{gap}") for number, head in enumerate(heads, 1)):
        cause = "the number that opens each line is read as part of its formula"
        yield formulas[0].start, f"{cause}: write '(1)' for a label, or '1*x' for a coefficient"


def _arrow_as_conclusion(formula: Node, text: str) -> Iterator[Doubt]:
    while formula.operator == "=>" and not _is_if(formula, text):
        if text[formula.at - 1] == "\n":
            cause = "this arrow goes on from the line above, and claims nothing"
            yield formula.at, f"{cause}: write 'prove' for a conclusion, or indent the line"
        formula = formula.operands[1]
