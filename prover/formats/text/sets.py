"""Braces and membership: clause sets, sets of formulas, `x ∈ {1, 2}`, `x ∈ [0, 5)` and `x ∈ ℤ`.

They are rewritten as plain formulas and declarations, so no later pass meets one.
"""

from __future__ import annotations

from prover.formats.source import Source
from prover.formats.text.syntax import Declaration, Item, Node, Syntax, bottom_up, comparison
from prover.formats.translating.parsing import Token

TWO_READINGS = "these braces are ambiguous: write 'or' between the members of a clause, or 'and' if all of them hold"


def expand_sets(program: Syntax, source: Source) -> None:
    premises = [item for items in program.statements for item in items if not item.proves]
    several = sum(item.formula.operator == "set" for item in premises) > 1
    statements = []
    for items in program.statements:
        expanded: list[Item] = []
        _share_memberships(items)
        for item in items:
            if not any(each.proves for each in items) and (declaration := _declaration(item.formula)):
                program.declarations.append(declaration)
                continue
            item.formula, *others = _members(item, several, program.has_turnstile, source)
            expanded += [item, *(Item(other, None, False) for other in others)]
        for item in expanded:
            for node in bottom_up(item.formula):
                _expand_within(node, source)
        statements.append(expanded)
    program.statements = statements


def _share_memberships(items: list[Item]) -> None:
    """Rewrite `x, y ∈ S` as `x ∈ S, y ∈ S`."""
    for place in reversed(range(len(items) - 1)):
        name, following = items[place].formula, items[place + 1].formula
        if name.operator == "name" and following.operator in ("in", "not in") and not items[place + 1].label:
            member = Node(following.operator, name.start, following.end, following.at, [name, *following.operands[1:]])
            member.links = following.links
            items[place].formula = member


def _declaration(formula: Node) -> Declaration | None:
    if formula.operator != "in" or formula.links[0] != "sort" or formula.operands[0].operator != "name":
        return None
    name = formula.operands[0]
    return Declaration(Token("NAME", name.word, name.start, name.end, 0), formula.links[1], [])


def _is_literal(node: Node) -> bool:
    """Whether this is a proposition or a predicate, or the negation of one."""
    while node.operator in ("not", "group"):
        node = node.operands[0]
    return node.operator in ("name", "apply", "true", "false")


def _members(item: Item, several: bool, has_turnstile: bool, source: Source) -> list[Node]:
    """The formulas that a statement asserts. Among several sets each is a clause, and alone it is a set of formulas."""
    node = item.formula
    if node.operator != "set":
        return [node]
    if any(member.operator == "set" for member in node.operands):
        return [_clause(member, source) if member.operator == "set" else member for member in node.operands]
    literals = all(map(_is_literal, node.operands))
    if len(node.operands) == 1 or (literals and several):
        return [_clause(node, source)]
    if several or item.proves or not node.operands or (literals and not has_turnstile):
        raise source.error(TWO_READINGS, node.start)
    return node.operands


def _clause(node: Node, source: Source) -> Node:
    if len(node.operands) > 1 and any(member.operator in ("and", "or", "=>", "iff", "xor") for member in node.operands):
        raise source.error(TWO_READINGS, node.start)
    operator = ("false", "group", "or")[min(len(node.operands), 2)]
    return Node(operator, node.start, node.end, node.at, node.operands)


def _expand_within(node: Node, source: Source) -> None:
    if node.operator == "set":
        if len(node.operands) != 1:
            raise source.error("a set must be a whole statement, or follow '∈'", node.start)
        node.operator = "group"
    elif node.operator in ("in", "not in"):
        node.operands = [_membership(node, source)]
        node.operator, node.links = "group" if node.operator == "in" else "not", []


def _membership(node: Node, source: Source) -> Node:
    term, *values = node.operands
    if node.links[0] == "sort":
        raise source.error("a sort is declared for a name, in a statement of its own: 'x ∈ ℤ' or 'int x'", node.at)
    if node.links[0] != "{":
        links = ["<=" if bracket in "[]" else "<" for bracket in node.links]
        return comparison(node, [values[0], term, values[1]], links)
    if any(part.operands for part in bottom_up(term)[:-1]):
        raise source.error("give this term a name, and put the name before '∈'", term.start)
    cases = [comparison(node, [term, value], ["="]) for value in values]
    return cases[0] if len(cases) == 1 else Node("or", node.start, node.end, node.at, cases)
