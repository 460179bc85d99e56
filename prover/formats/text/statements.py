"""From statements to constraints: what commas, labels and `prove` mean.

A label or `prove` covers the formulas that follow it in its statement, up to the next label. Other formulas are
constraints by themselves. All claims together make one last constraint: that not all of them hold.
"""

from __future__ import annotations

from prover.errors import InputError
from prover.formats.source import Source
from prover.formats.text.spellings import NATURAL
from prover.formats.text.syntax import Declaration, Item, Node, Syntax, comparison

ORDERINGS = ("<", "<=", ">", ">=")


class Statement:
    """A conjunction with its label (empty if it has none), its text on one line, and its line.

    With a `sense`, it is an objective: the left side of its one formula.
    """

    sense = ""

    def __init__(self, formulas: list[Node], label: str, text: str, line: int, claim: bool) -> None:
        self.formulas, self.label, self.text, self.line, self.claim = formulas, label, text, line, claim


def collect_statements(program: Syntax, source: Source) -> list[Statement]:
    lines = {token.start: token.line for token in program.tokens}
    if any(token.kind in ("OPEN_SET", "EMPTY_SET", "IN") for token in program.tokens):
        from prover.formats.text.sets import expand_sets

        expand_sets(program, source)
    statements = []
    for declaration in program.declarations:
        if declaration.result == NATURAL:
            statements.append(_natural(declaration, lines[declaration.name.start], source))
    labelled: dict[str, int] = {}
    for items in program.statements:
        claim = False
        for group in _groups(items, source):
            start, end = group[0].formula.start, group[-1].formula.end
            number = lines[start]
            label = group[0].label
            if label is not None and label in labelled:
                cause = f"the label '{label}' is already used on line {labelled[label]}"
                raise source.error(cause, label.start)
            if label is not None:
                labelled[label] = number
            claim |= group[0].proves
            text = on_one_line(source.text[start:end])
            statements.append(Statement([item.formula for item in group], str(label or ""), text, number, claim))
            statements[-1].sense = group[0].sense
    if not statements:
        raise InputError("there is no constraint or claim in this file", path=source.path)
    return statements


def _natural(declaration: Declaration, line: int, source: Source) -> Statement:
    """Declare an integer in place of a natural number, and return its bound."""
    name = declaration.name
    if declaration.parameters:
        raise source.error("only a variable can be natural: declare the function 'int', and bound its uses", name.start)
    declaration.result = "Int"
    variable = Node("name", name.start, name.end, name.start, [], str(name))
    bound = comparison(variable, [variable, Node("number", name.end, name.end, name.end, [], "0")], [">="])
    return Statement([bound], f"{name}.lower", f"{name} >= 0", line, claim=False)


def on_one_line(text: str) -> str:
    """The text without its comments, and with single spaces."""
    return " ".join(word for line in text.split("\n") for word in line.partition("#")[0].partition("//")[0].split())


def _groups(items: list[Item], source: Source) -> list[list[Item]]:
    _refuse_open_ranges([item.formula for item in items], source)
    shared = _share_comparisons(items)
    groups: list[list[Item]] = []
    covering = False
    for place, item in enumerate(items):
        marked = item.label is not None or item.proves
        if marked or not (covering or place - 1 in shared):
            groups.append([])
        groups[-1].append(item)
        covering |= marked
    return groups


def _bounds_a_name(formula: Node) -> bool:
    return formula.operator == "chain" and formula.links[0] in ORDERINGS and formula.operands[0].operator == "name"


def _share_comparisons(items: list[Item]) -> set[int]:
    """Rewrite `x, y >= 0` as `x >= 0, y >= 0`, and return the places of the names that were so completed."""
    shared = set()
    for place in reversed(range(len(items) - 1)):
        name, following = items[place].formula, items[place + 1]
        bound = following.formula
        if name.operator == "name" and _bounds_a_name(bound) and following.label is None and not following.proves:
            items[place].formula = comparison(bound, [name, *bound.operands[1:]], bound.links)
            items[place].formula.start = name.start
            shared.add(place)
    return shared


def _refuse_open_ranges(formulas: list[Node], source: Source) -> None:
    """`0 <= x, y <= 9` bounds both variables on both sides for some readers, and each on one side for others."""
    opening = None
    for formula in formulas:
        if formula.operator == "name":
            continue
        is_bound = formula.operator == "chain" and len(formula.links) == 1 and formula.links[0] in ORDERINGS
        if opening and is_bound and formula.links[0][0] == opening.links[0][0]:
            name, limit = formula.operands
            if name.operator == "name" and is_constant(limit) and name.word != opening.operands[1].word:
                cause = "this comma is ambiguous: give each variable its own range, or separate two bounds with 'and'"
                raise source.error(cause, source.text.index(",", opening.end))
        opens = is_bound and is_constant(formula.operands[0]) and formula.operands[1].operator == "name"
        opening = formula if opens else None


def is_constant(term: Node) -> bool:
    pending = [term]
    for node in pending:  # breadth first, since a variable is seldom far down
        if node.word and node.operator != "number":
            return False
        pending += node.operands
    return True
