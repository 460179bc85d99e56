"""The nodes that the grammar of the plain-text notation builds.

Nodes are made while the parser reduces, and later passes walk them with `bottom_up`: nothing recurses on their depth.
"""

from __future__ import annotations

from itertools import pairwise

from prover.formats.source import Source
from prover.formats.text.spellings import HOW_TO_DECLARE, is_formula_name
from prover.formats.text.tokens import tokenize
from prover.formats.translating.parsing import Token, expectation, parse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Node:
    """A term or formula at text[start:end]; `at` is the place of its operator.

    `operator` is SMT-LIB's name or one of: name, apply, number (each with a `word`), chain, sum (with the `links`
    between their operands), group (parentheses), beside (a product with no sign), iff, min, max, ^. The
    operands of forall and exists are their variables and then the body. Until sets.py has run there are also: set, in,
    not in (whose `links` are its brackets, or `sort` and the sort).
    """

    __slots__ = ("at", "end", "links", "operands", "operator", "start", "word")

    def __init__(self, operator: str, start: int, end: int, at: int, operands: list[Node], word: str = "") -> None:
        self.operator, self.operands, self.word = operator, operands, word
        self.start, self.end, self.at = start, end, at
        self.links: list[str] = []


class BoundName(str):
    """The word of a bound variable. It reads as its name, and is equal only to itself."""

    name: str
    sort: str  # empty if it is to be inferred

    def __new__(cls, name: str, sort: str) -> BoundName:
        word = str.__new__(cls, name)
        word.name, word.sort = name, sort
        return word

    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__


class Item:
    """A formula between commas, with the label and the word `prove` that may precede it.

    An objective t has a `sense`, and stands as the formula `t <= 0`, so that it is read like the side of a comparison.
    """

    def __init__(self, formula: Node, label: Token | None, proves: bool, sense: str = "") -> None:
        self.formula, self.label, self.proves, self.sense = formula, label, proves, sense


class Declaration:
    def __init__(self, name: Token, result: str, parameters: list[str]) -> None:
        self.name, self.result, self.parameters = name, result, parameters


class Syntax:
    def __init__(self, tokens: list[Token], notes: list[str]) -> None:
        self.tokens, self.notes = tokens, notes
        self.has_turnstile = False
        self.sorts: list[Token] = []
        self.declarations: list[Declaration] = []
        self.statements: list[list[Item]] = []


def read_program(source: Source) -> Syntax:
    def complain(token: Token, expected: set[str]) -> str:
        written = source.text[token.start : token.end] if token else ""
        return _complain(Token(token.kind, written, token.start, token.end, token.line), expected)

    tokens = tokenize(source)
    notes: list[str] = []
    if _may_have_overloads(tokens, source.text):
        from prover.formats.text.overloads import settle_overloads

        tokens = settle_overloads(tokens, source, notes)
    builder = _Builder(Syntax(tokens, notes), source)
    program: Syntax = parse("text/grammar.lark", tokens, builder.build, complain, source)
    claims = [token for token in tokens if token.kind in ("PROVE", "TURNSTILE")]
    if claims and any(token.kind == "SENSE" for token in tokens):
        raise source.error("a file has either an objective or a claim, and not both", claims[0].start)
    if builder.has_premises and len(claims) - builder.needless_proves > 1:
        cause = "a file holds one sequent and no other claim: all its premises would serve for every claim"
        raise source.error(cause, claims[-1].start)
    return program


def _may_have_overloads(tokens: list[Token], text: str) -> bool:
    """A quick test, which spares most problems the import."""
    values = set(tokens)
    kinds = {token.kind for token in tokens}
    negates = "-" in values and not kinds & {"RELATION", "NUMBER"}
    defined = (name for name, sign in pairwise(tokens) if sign == "=" and name.kind == "NAME")
    may_name = "OPEN_SET" in kinds or any(map(is_formula_name, defined))
    return bool(negates or may_name or values & {"v", "V", "^"}) or "≡" in text or "≢" in text


def comparison(place: Node, operands: list[Node], links: list[str]) -> Node:
    """A chain that stands for what is written at another node's place."""
    node = Node("chain", place.start, place.end, place.at, operands)
    node.links = links
    return node


def bottom_up(root: Node) -> list[Node]:
    """The nodes of a tree from left to right, each after its operands."""
    order, stack = [], [root]
    while stack:
        order.append(stack.pop())
        stack.extend(order[-1].operands)
    order.reverse()
    return order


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
    if token.kind == "SORT" or ("SORT" in expected and "NUMBER" not in expected):
        return f"{message} ({HOW_TO_DECLARE})"
    if token.kind == "NOT" and "NUMBER" in expected:
        return f"{message} (beside a relation, a formula needs parentheses)"
    if token.kind == "OPEN_MODULUS":
        return f"{message} (a congruence reads 'x ≡ 1 (mod 3)')"
    return f"{message} (an absolute value reads abs(x))" if token == "|" else message


def _spanning(operator: str, parts: list[Any], at: int, word: str = "") -> Node:
    """The node made of these tokens and nodes."""
    return Node(operator, parts[0].start, parts[-1].end, at, [part for part in parts if isinstance(part, Node)], word)


class _Builder:
    """One method for each rule of the grammar. A statement goes into the program as soon as it is complete."""

    def __init__(self, program: Syntax, source: Source) -> None:
        self.program = program
        self.source = source
        self.has_premises = False  # before a turnstile
        self.needless_proves = 0  # before those premises

    def build(self, rule: str, parts: list[Any]) -> Any:
        return self.program if rule == "start" else getattr(self, rule)(parts)

    def sorts(self, parts: list[Any]) -> None:
        self.program.sorts += parts[1::2]

    def declaration(self, parts: list[Any]) -> None:
        self.program.declarations += [Declaration(name, str(parts[0]), sorts) for name, sorts in parts[1::2]]

    def signature(self, parts: list[Any]) -> tuple[Token, list[str]]:
        return parts[0], [str(sort) for sort in parts[2::2]]

    def items(self, parts: list[Any]) -> None:
        self.program.statements.append(parts[::2])

    def sequent(self, parts: list[Any]) -> None:
        place = next(place for place, part in enumerate(parts) if isinstance(part, Token) and part.kind == "TURNSTILE")
        claim, *others = parts[place + 1 :]
        if others:
            cause = "a comma after a turnstile is ambiguous: write 'and' if all follow, or 'or' if one does"
            raise self.source.error(cause, others[0].start)
        premises = [part for part in parts[:place] if isinstance(part, Item)]
        for premise in premises:
            self.needless_proves += premise.proves
            premise.proves = False
        self.has_premises |= bool(premises)
        self.program.has_turnstile = True
        label = parts[0] if place and not premises else claim.label
        self.program.statements += [premises, [Item(claim.formula, label, proves=True)]]

    def objective(self, parts: list[Any]) -> None:
        """`maximize z = 3x + 2y` defines z, and maximises that."""
        marks, term = {token.kind: token for token in parts[:-1]}, parts[-1]
        label = marks.get("LABEL")
        if term.operator == "chain" and term.links == ["="] and term.operands[0].operator == "name":
            self.program.statements.append([Item(term, label, False)])
            name, label = term.operands[0], None
            term = Node("name", name.start, name.end, name.at, [], name.word)
        elif term.operator == "chain":
            raise self.source.error("an objective is a number, not a comparison: put constraints on their own", term.at)
        formula = comparison(term, [term, Node("number", term.end, term.end, term.end, [], "0")], ["<="])
        self.program.statements.append([Item(formula, label, False, str(marks["SENSE"]))])

    def item(self, parts: list[Any]) -> Item:
        marks = {token.kind: token for token in parts[:-1]}
        return Item(parts[-1], marks.get("LABEL"), "PROVE" in marks)

    def infix(self, parts: list[Any]) -> Node:
        return _spanning(str(parts[1]), parts, parts[1].start)

    def prefix(self, parts: list[Any]) -> Node:
        return _spanning(str(parts[0]), parts, parts[0].start)

    def chain(self, parts: list[Any]) -> Node:
        node = _spanning("chain", parts, parts[1].start)
        node.links = [str(link) for link in parts[1::2]]
        return node

    def congruence(self, parts: list[Any]) -> Node:
        """`a ≡ b (mod m)` is `(a - b) mod m = 0`."""
        whole = _spanning("chain", parts, parts[1].start)
        if parts[1] not in ("=", "distinct"):
            raise self.source.error("a congruence reads 'x ≡ 1 (mod 3)'", parts[1].start)
        difference = _spanning("sum", parts[:3], whole.at)
        difference.links = ["-"]
        remainder = _spanning("mod", [difference, parts[4]], parts[3].start)
        return comparison(whole, [remainder, Node("number", whole.end, whole.end, whole.at, [], "0")], [str(parts[1])])

    def membership(self, parts: list[Any]) -> Node:
        node = _spanning(str(parts[1]), parts, parts[1].start)
        node.links = ["sort" if parts[2].kind == "SORT" else str(parts[2]), str(parts[-1])]
        return node

    def braces(self, parts: list[Any]) -> Node:
        return _spanning("set", parts, parts[0].start)

    def conditional(self, parts: list[Any]) -> Node:
        """`c ? a : b`. As in C, a single `=` before it has the whole choice as its right side."""
        condition, branch = parts[0], parts[2]
        while branch.operator == "group":
            branch = branch.operands[0]
        sign = self.source.text[condition.at : condition.at + 2]
        assigns = condition.operator == "chain" and sign[0] == "=" and sign not in ("==", "=<")
        if (
            not assigns
            or branch.operator == "chain"
            or condition.operands[1].operator == "number"
            and len(condition.links) == 1
        ):
            return _spanning("ite", parts, parts[1].start)
        target, test, *rest = condition.operands
        if rest:
            test = comparison(_spanning("", [test, *rest], test.end), [test, *rest], condition.links[1:])
        choice = _spanning("ite", [test, *parts[1:]], parts[1].start)
        return comparison(_spanning("", parts, condition.at), [target, choice], ["="])

    def addition(self, parts: list[Any]) -> Node:
        node = self.chain(parts)
        node.operator = "sum"
        return node

    def juxtaposition(self, parts: list[Any]) -> Node:
        return _spanning("beside", parts, parts[1].start)

    def superscript(self, parts: list[Any]) -> Node:
        return _spanning("^", [parts[0], self.number(parts[1:])], parts[1].start)

    def quantified(self, parts: list[Any]) -> Node:
        head, body = parts
        operator, *variables = head.split(" ")
        names = [
            Node("name", head.start, head.start, head.start, [], BoundName(*each.split(":"))) for each in variables
        ]
        return Node(operator, head.start, body.end, head.start, [*names, body])

    def choice(self, parts: list[Any]) -> Node:
        return _spanning("ite" if len(parts) == 6 else "=>", parts, parts[0].start)

    def number(self, parts: list[Any]) -> Node:
        return _spanning("number", parts, parts[0].start, str(parts[0]))

    def name(self, parts: list[Any]) -> Node:
        return _spanning("name", parts, parts[0].start, str(parts[0]))

    def call(self, parts: list[Any]) -> Node:
        if parts[0].kind == "BUILT_IN":
            return self.prefix(parts)
        return _spanning("apply", parts, parts[0].start, str(parts[0]))

    def group(self, parts: list[Any]) -> Node:
        return _spanning("group", parts, parts[0].start)
