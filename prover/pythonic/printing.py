"""Expressions in z3py's notation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from prover.pythonic.expressions import ExprRef, QuantifierRef, RatNumRef, operator_of
from prover.pythonic.heads import COUNTING, PRINTED
from prover.pythonic.layout import LIMITS, SPACE, Break, Piece, block, bracketed, joined, render
from prover.pythonic.sorts import BOOLEANS, DatatypeSortRef
from prover.terms.numbers import format_number

DECIMALS = {"rational_to_decimal": False, "precision": 10}  # what `set_option` can change

LEVELS = (  # from the operators that bind most tightly
    "^",
    "negate bvneg bvnot",
    "* / div mod bvmul bvsdiv bvsmod",
    "+ - bvadd bvsub",
    "bvshl bvashr",
    "bvand",
    "bvxor",
    "bvor",
    "= < <= > >= bvslt bvsle bvsgt bvsge",
)
PRECEDENCE = {name: level for level, names in enumerate(LEVELS) for name in names.split()}
PREFIX, MULTIPLICATIVE, ADDITIVE = 1, 2, 3
ASSOCIATIVE = ("+", "*", "bvadd", "bvmul", "bvand", "bvor", "bvxor")
SUBTRACTIONS = ("-", "bvsub")


def show(thing: Any) -> str:
    return render(Printer().piece(thing))


def pp(thing: Any) -> None:
    """Print an expression, or lists of them, broken into lines."""
    print(show(thing) if isinstance(thing, list | tuple) else thing)


print_matrix = pp


class Printer:
    def __init__(self) -> None:
        self._visited = 0

    def piece(self, thing: Any) -> Piece:
        """Lay out an expression, a list or a tuple, or an object that has a `_layout` of its own."""
        if isinstance(thing, ExprRef):
            return self._expression(thing, 0)
        if hasattr(thing, "_layout"):
            laid_out: Piece = thing._layout(self)
            return laid_out
        if isinstance(thing, list | tuple):
            opening, closing = "[]" if isinstance(thing, list) else "()"
            return bracketed(opening, self.first(thing, self.piece), closing)
        return str(thing)

    def first(self, items: Sequence[Any], lay_out: Any) -> list[Piece]:
        """Lay out as many of the items as are shown."""
        shown = [lay_out(item) for item in items[: LIMITS["max_args"] + 1]]
        return shown + ["..."] * (len(shown) > LIMITS["max_args"])

    def _expression(self, node: ExprRef, depth: int) -> Piece:
        self._visited += 1
        if depth > LIMITS["max_depth"] or self._visited > LIMITS["max_visited"]:
            return "..."
        name, (own_name, indices, _), children = operator_of(node), node._head, node._children
        if name == "value":
            return _value(node)
        if name == "var":
            return f"Var({indices[0]})"
        if isinstance(node, QuantifierRef):
            names = [variable._head.name for variable in node._variables()]
            variables = names[0] if len(names) == 1 else bracketed("[", names, "]")
            return _call(
                name.title().replace("all", "All"), [variables, self._expression(children[len(names)], depth + 1)]
            )
        if PRECEDENCE.get(name) == PREFIX:
            return block(PRINTED[name], self._operand(node, 0, depth), indent=1)
        if name in PRECEDENCE or (name == "distinct" and len(children) == 2):
            return self._infix(node, depth)
        parts = self.first(children, lambda child: self._expression(child, depth + 1))
        if name == "select":
            return block(parts[0], block("[", parts[1], "]", indent=2))
        if name in COUNTING:
            if indices[1:]:
                parts = [
                    bracketed("(", [part, str(weight)], ")") for part, weight in zip(parts, indices[1:], strict=False)
                ]
            parts = [bracketed("(", parts, ")"), str(indices[0])]
        elif name == "const":
            parts = [str(indices[0].domain()), *parts]
        elif name == "pattern":
            return parts[0] if len(parts) == 1 else _call("MultiPattern", parts)
        elif name in ("extract", "zero_extend", "sign_extend", "repeat"):
            parts = [*map(str, indices), *parts]
        return _call(PRINTED.get(name, own_name), parts) if children else PRINTED.get(name, own_name)

    def _infix(self, node: ExprRef, depth: int) -> Piece:
        name = operator_of(node)
        symbol = "!=" if name == "distinct" else PRINTED[name]
        places: list[tuple[ExprRef, int]] = []
        pending = [(node, -1)]  # a nest of one associative operator is one chain
        while pending and len(places) <= LIMITS["max_args"]:
            parent, position = pending.pop()
            child = parent._children[position] if position >= 0 else parent
            if position < 0 or (
                operator_of(child) == name and (name in ASSOCIATIVE or (position == 0 and name in SUBTRACTIONS))
            ):
                pending += [(child, place) for place in reversed(range(len(child._children)))]
            else:
                places.append((parent, position))
        parts = self.first(places, lambda place: self._operand(place[0], place[1], depth))
        is_tight = PRECEDENCE.get(name, ADDITIVE) <= MULTIPLICATIVE
        return block(*(joined(parts, symbol, Break("")) if is_tight else joined(parts, f" {symbol}", SPACE)))

    def _operand(self, parent: ExprRef, position: int, depth: int) -> Piece:
        child = parent._children[position]
        piece = self._expression(child, depth + 1)
        return block("(", piece, ")", indent=1) if _needs_brackets(parent, child, position) else piece


def _needs_brackets(parent: ExprRef, child: ExprRef, position: int) -> bool:
    outer, inner = operator_of(parent), operator_of(child)
    if inner not in PRECEDENCE:
        return isinstance(child, QuantifierRef)
    level = PRECEDENCE.get(outer, len(LEVELS))
    if level == PRECEDENCE[inner] == ADDITIVE:
        return position > 0 and outer not in ASSOCIATIVE
    return PRECEDENCE[inner] >= level and not (inner == outer and level == PREFIX)


def _call(name: str, parts: list[Piece]) -> Piece:
    return bracketed(f"{name}(", parts, ")")


def _value(node: ExprRef) -> str:
    content, sort = node._head.indices
    if isinstance(node, RatNumRef) and DECIMALS["rational_to_decimal"]:
        return node.as_decimal(DECIMALS["precision"])
    if isinstance(sort, DatatypeSortRef):
        return sort._names[int(content)]
    if sort._kind == "UNINTERPRETED":
        return f"{sort}!val!{content}"
    return str(content) if sort is BOOLEANS else format_number(content)
