"""Formulas whose operators bind otherwise than they seem to."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from prover.formats.source import Source
from prover.formats.text.arithmetic import NumericSorts
from prover.formats.text.sorts import OBJECT, InferredSymbol
from prover.formats.text.statements import is_constant, on_one_line
from prover.formats.text.syntax import Node, bottom_up

Doubt = tuple[int, str]
CONNECTIVES = ("and", "or", "xor", "=>", "iff", "ite")
LONGEST_READING = 160


def doubt_grouping(nodes: list[Node], symbols: dict[str, InferredSymbol], source: Source) -> Iterator[Doubt]:
    grouping = _Grouping(symbols, source)
    for node in nodes:
        if node.operator in CONNECTIVES and not grouping.is_delimited(node):
            yield from grouping.connective(node)
        elif node.operator == "chain":
            yield from grouping.comparison(node)
        elif node.operator == "sum" and node.operands[-1].operator == "mod":
            yield from grouping.remainder_of_last(node)
        elif node.operator == "beside" and node.operands[0].operator == "/" and is_constant(node.operands[1]):
            yield grouping.doubt(node, "put the whole divisor in parentheses")


def reading(node: Node, text: str, depth: int = 3) -> str:
    """The text of a node, with parentheses around each operand that has an operator between its own operands."""
    pieces, position = [], node.start
    for operand in node.operands[:LONGEST_READING] if depth else ():
        if position <= operand.start and operand.end <= node.end:
            is_loose = len(operand.operands) > 1 and operand.start == operand.operands[0].start
            inner = reading(operand, text, depth - 1)
            pieces += [text[position : operand.start], f"({inner})" if is_loose else inner]
            position = operand.end
    return "".join(pieces) + text[position : min(node.end, position + LONGEST_READING)]


def quoted(text: str) -> str:
    line = on_one_line(text)
    return f"'{line}'" if len(line) <= LONGEST_READING else f"'{line[:LONGEST_READING]} ...'"


def _unsigned(node: Node) -> Node:
    return node.operands[0] if node.operator == "-" else node


def _is_small_remainder(node: Node) -> bool:
    """Whether this is like `1 mod 2`, which nobody writes for its value."""
    if node.operator != "mod":
        return False
    dividend, divisor = (_unsigned(operand).word.lstrip("0") for operand in node.operands)
    are_numbers = all(_unsigned(operand).operator == "number" for operand in node.operands)
    return are_numbers and (len(dividend), dividend) < (len(divisor), divisor)


class _Grouping:
    def __init__(self, symbols: dict[str, InferredSymbol], source: Source) -> None:
        self.symbols = symbols
        self.source = source
        self.text = source.text
        self.has_objects = any(OBJECT in symbol.sorts and len(symbol.sorts) > 1 for symbol in symbols.values())

    def doubt(self, node: Node, advice: str) -> Doubt:
        return node.start, f"this is read as {quoted(reading(node, self.text))}: {advice}"

    def between(self, first: Node, second: Node) -> str:
        return self.text[first.end : second.start]

    def is_delimited(self, node: Node) -> bool:
        """Whether commas part the operands, as in `ite(c, a, b)` or a clause in braces."""
        return self.text[node.at] in "{∈∉" or self.text[node.at : node.at + 2].lower() in ("it", "in")

    def connective(self, node: Node) -> Iterator[Doubt]:
        has_keywords = node.start < node.operands[0].start  # `if` and `then` enclose all operands but the last
        breaks = ["\n" in self.between(*pair) for pair in pairwise(node.operands)]
        has_propositions = not has_keywords and not all(map(_has_comparison, node.operands))
        for place, operand in enumerate(node.operands):
            if has_keywords and place < len(breaks):
                continue
            is_other = operand.operator in CONNECTIVES[:-1] and operand.operator != node.operator
            shares_line = not all(breaks[max(place - 1, 0) : place + 1])
            if is_other and shares_line and any("\n" in self.between(*pair) for pair in pairwise(operand.operands)):
                yield self.doubt(node, "the end of a line does not group, so add parentheses")
                return
            if has_propositions and self.may_define(node, operand):
                yield self.doubt(node, "a relation binds tighter than a connective, so add parentheses")
                return
        if node.operator == "iff" == node.operands[0].operator != node.operands[0].operands[0].operator:
            yield self.doubt(node, "to say that all are equivalent, join the equivalences with 'and'")

    def may_define(self, node: Node, operand: Node) -> bool:
        """Whether an equation may be one of propositions that is meant to reach further, as in `p = q and r`."""
        if node.operator in ("xor", "iff") or (node.operator == "ite" and operand is not node.operands[0]):
            return False  # with xor and iff, both readings have the same value
        if operand.operator == "chain" and self.text[node.at] in "&|" and is_constant(operand):
            return True  # `flags & 4 = 0`
        while operand.operator == "xor":
            operand = operand.operands[0]
        return self.is_equation_of_propositions(operand)

    def is_equation_of_propositions(self, node: Node) -> bool:
        if node.operator != "chain" or node.links[0] not in ("=", "distinct"):
            return False
        for side in node.operands:
            if side.operator == "name" and self.symbols[side.word].sorts[-1] == "Bool":
                return not any(each.operator in ("true", "false") for each in node.operands)
        unsorted = (side.operator == "name" and self.symbols[side.word].sorts == [OBJECT] for side in node.operands)
        return not self.has_objects and all(unsorted)

    def comparison(self, node: Node) -> Iterator[Doubt]:
        if len(node.links) > 1:
            if not is_constant(node.operands[0]) and any(map(self.may_be_two_terms, node.operands[1:-1])):
                yield self.doubt(node, "put a comma between two constraints, or '*' in a product")
        elif node.links[0] in ("=", "distinct"):
            left, right = node.operands
            if right.operator == "mod" and self.is_word(right) and not _has_remainder(left):
                yield from self.congruence(node, left, right)
            for whole, quotient in ((left, right), (right, left)):
                if (
                    quotient.operator == "/"
                    and whole.operator == "name"
                    and self.divides_integers(node, whole, quotient)
                ):
                    cause = f"{quoted(self.text[quotient.start : quotient.end])} is exact, so it must have no remainder"
                    yield node.start, f"{cause}: write 'div' to round down, or multiply both sides by the divisor"

    def may_be_two_terms(self, middle: Node) -> bool:
        """Whether the end of one constraint and the start of the next make one term, as in `x = 1  y = 2`."""
        terms = middle.operands if middle.operator == "sum" else [middle]
        for first, second in pairwise(terms):
            gap = self.between(first, second)
            if gap[0].isspace() and not gap[-1].isspace():
                return True
        while terms:
            terms = [term for term in terms if term.operator in ("beside", "^")]
            if any(" " in self.between(*term.operands).expandtabs().replace("\xa0", " ") for term in terms):
                return True
            terms = [term.operands[0] for term in terms]
        return False

    def is_word(self, remainder: Node) -> bool:
        """Whether `mod` is spelled as mathematicians do, who let it apply to a whole equation."""
        return remainder.start < remainder.at and self.text[remainder.at] in "mM"

    def congruence(self, node: Node, left: Node, right: Node) -> Iterator[Doubt]:
        self.refuse_small_remainder(node, right)
        if not is_constant(left) and (is_constant(right) or left.operator != "name"):
            yield self.doubt(node, "write '%' for a remainder, or '≡' for a congruence")

    def remainder_of_last(self, node: Node) -> Iterator[Doubt]:
        if self.is_word(node.operands[-1]) and not any(map(_has_remainder, node.operands[:-1])):
            self.refuse_small_remainder(node, node.operands[-1])
            yield self.doubt(node, "add parentheses, or write '≡' for a congruence")

    def refuse_small_remainder(self, node: Node, remainder: Node) -> None:
        if _is_small_remainder(remainder):
            cause = f"write 'a ≡ b (mod m)' for a congruence, or {quoted(reading(node, self.text))} for a remainder"
            raise self.source.error(f"'mod' is ambiguous here: {cause}", remainder.at)

    def divides_integers(self, node: Node, whole: Node, quotient: Node) -> bool:
        """Whether an integer is set to a quotient of integers, which a program would round."""
        if self.symbols[whole.word].sorts != ["Int"]:
            return False
        arithmetic = NumericSorts(node, self.symbols, self.source)
        return arithmetic.sorts[quotient] == "Real" and not arithmetic.any_real(quotient.operands)


def _has_comparison(node: Node) -> bool:
    """Whether a formula begins with a comparison, or is nested too deeply to look like the right side of one."""
    for _ in range(8):
        if node.operator not in (*CONNECTIVES, "not", "group"):
            return node.operator == "chain"
        node = node.operands[0]
    return True


def _has_remainder(term: Node) -> bool:
    return any(node.operator == "mod" for node in bottom_up(term))
