"""The grammar of the plain-text notation, and the nodes that it builds.

Nodes are made while lark reduces, and later passes walk them with `bottom_up`, so nothing recurses on their depth.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer

from prover.formats.source import Source
from prover.formats.text.tokens import HOW_TO_DECLARE, tokenize
from prover.formats.translation_parsing import expectation, offset_of, parse

# Where `if` leaves a choice the parser shifts, so its last branch reaches as far as it can.
GRAMMAR = """
start: _statement? (END _statement?)*
_statement: sorts | declaration | items

sorts: NEW_SORTS SORT (COMMA SORT)*
declaration: SORT signature (COMMA signature)*
signature: NAME | (FUNCTION | NAME) OPEN SORT (COMMA SORT)* CLOSE
items: item (COMMA item)*
item: (LABEL PROVE? | PROVE LABEL?)? formula

?formula: implication | formula IFF implication -> infix
?implication: disjunction | disjunction IMPLIES implication -> infix
?disjunction: exclusion | exclusion (OR exclusion)+ -> infix
?exclusion: conjunction | exclusion XOR conjunction -> infix
?conjunction: negation | negation (AND negation)+ -> infix
?negation: comparison | NOT negation -> prefix
?comparison: sum | sum (RELATION sum)+ -> chain
?sum: product | product (SIGN product)+ -> addition
?product: signed | product TIMES signed -> infix
        | product power -> juxtaposition
?signed: power | numeral | choice | SIGN signed -> prefix
?power: atom | atom POWER signed -> infix
      | atom SUPERSCRIPT -> superscript
?numeral: number | number POWER signed -> infix
        | number SUPERSCRIPT -> superscript
number: NUMBER
choice: IF formula THEN formula (ELSE formula)?
?atom: NAME -> name
     | TRUTH -> prefix
     | (FUNCTION | BUILT_IN) OPEN formula (COMMA formula)* CLOSE -> call
     | OPEN formula CLOSE -> group

%declare END NEW_SORTS SORT COMMA NAME FUNCTION BUILT_IN OPEN CLOSE LABEL PROVE NUMBER SUPERSCRIPT TRUTH
%declare IFF IMPLIES OR XOR AND NOT RELATION SIGN TIMES POWER IF THEN ELSE
"""


@dataclass(eq=False, repr=False, slots=True)
class Node:
    """A term or formula at text[start:end]; `at` is the place of its operator.

    `operator` is SMT-LIB's name or one of: name, apply, number (each with a `word`), chain, sum (with the `links`
    between their operands), group (parentheses), beside (a product with no sign), iff, min, max, ^.
    """

    operator: str
    start: int
    end: int
    at: int
    operands: list[Node] = field(default_factory=list)
    word: str = ""
    links: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Item:
    """A formula between commas, with the label and the word `prove` that may precede it."""

    formula: Node
    label: Token | None
    proves: bool


@dataclass(slots=True)
class Declaration:
    name: Token
    result: str
    parameters: list[str]


@dataclass(slots=True)
class Program:
    sorts: list[Token] = field(default_factory=list)
    declarations: list[Declaration] = field(default_factory=list)
    statements: list[list[Item]] = field(default_factory=list)


def read_program(source: Source) -> Program:
    def complain(token: Token, expected: set[str]) -> str:
        written = source.text[offset_of(token) : token.end_pos] if token.end_pos and token else ""
        return _complain(token.update(value=written), expected)

    program: Program = parse(_parser(), tokenize(source), source, complain)
    return program


def bottom_up(root: Node) -> list[Node]:
    """The nodes of a tree from left to right, each after its operands."""
    order, stack = [], [root]
    while stack:
        order.append(stack.pop())
        stack.extend(order[-1].operands)
    order.reverse()
    return order


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


def _complain(token: Token, expected: set[str]) -> str:
    if "SIGN" in expected and "NUMBER" not in expected:
        wanted = ["an operator"]
    elif "NUMBER" in expected:
        wanted = ["a number", "a name", "'('"]
    else:
        wording = {"NAME": "a name", "SORT": "a sort", "OPEN": "'('", "COMMA": "','", "CLOSE": "')'"}
        wanted = [text for kind, text in wording.items() if kind in expected]
    if "THEN" in expected and "END" not in expected:
        wanted.append("'then'")
    elif "END" in expected and "NUMBER" not in expected:
        wanted.append("the end of the statement")
    message = expectation(wanted, token)
    if token.type == "SORT" or ("SORT" in expected and "NUMBER" not in expected):
        return f"{message} ({HOW_TO_DECLARE})"
    return f"{message} (an absolute value reads abs(x))" if token == "|" else message


def _spanning(operator: str, parts: list[Any], at: int, word: str = "") -> Node:
    """The node made of these tokens and nodes."""
    first, last = parts[0], parts[-1]
    start = first.start if isinstance(first, Node) else first.start_pos
    end = last.end if isinstance(last, Node) else last.end_pos
    return Node(operator, start, end, at, [part for part in parts if isinstance(part, Node)], word)


class _Builder(Transformer[Token, Program]):
    """One method for each rule of the grammar."""

    def start(self, parts: list[Any]) -> Program:
        program = Program()
        for part in parts:
            if isinstance(part, Program):
                program.sorts += part.sorts
                program.declarations += part.declarations
                program.statements += part.statements
        return program

    def sorts(self, parts: list[Any]) -> Program:
        return Program(sorts=parts[1::2])

    def declaration(self, parts: list[Any]) -> Program:
        return Program(declarations=[Declaration(name, str(parts[0]), sorts) for name, sorts in parts[1::2]])

    def signature(self, parts: list[Any]) -> tuple[Token, list[str]]:
        return parts[0], [str(sort) for sort in parts[2::2]]

    def items(self, parts: list[Any]) -> Program:
        return Program(statements=[parts[::2]])

    def item(self, parts: list[Any]) -> Item:
        marks = {token.type: token for token in parts[:-1]}
        return Item(parts[-1], marks.get("LABEL"), "PROVE" in marks)

    def infix(self, parts: list[Any]) -> Node:
        return _spanning(str(parts[1]), parts, parts[1].start_pos)

    def prefix(self, parts: list[Any]) -> Node:
        return _spanning(str(parts[0]), parts, parts[0].start_pos)

    def chain(self, parts: list[Any]) -> Node:
        node = _spanning("chain", parts, parts[1].start_pos)
        node.links = [str(link) for link in parts[1::2]]
        return node

    def addition(self, parts: list[Any]) -> Node:
        node = self.chain(parts)
        node.operator = "sum"
        return node

    def juxtaposition(self, parts: list[Any]) -> Node:
        return _spanning("beside", parts, parts[1].start)

    def superscript(self, parts: list[Any]) -> Node:
        return _spanning("^", [parts[0], self.number(parts[1:])], parts[1].start_pos)

    def choice(self, parts: list[Any]) -> Node:
        return _spanning("ite" if len(parts) == 6 else "=>", parts, parts[0].start_pos)

    def number(self, parts: list[Any]) -> Node:
        return _spanning("number", parts, parts[0].start_pos, str(parts[0]))

    def name(self, parts: list[Any]) -> Node:
        return _spanning("name", parts, parts[0].start_pos, str(parts[0]))

    def call(self, parts: list[Any]) -> Node:
        if parts[0].type == "BUILT_IN":
            return self.prefix(parts)
        return _spanning("apply", parts, parts[0].start_pos, str(parts[0]))

    def group(self, parts: list[Any]) -> Node:
        return _spanning("group", parts, parts[0].start_pos)
