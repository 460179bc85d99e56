"""Expressions in z3py's notation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from prover.pythonic.heads import COUNTING, PRINTED, QUANTIFIERS
from prover.pythonic.layout import LIMITS, SPACE, Break, Piece, block, bracketed, joined, render
from prover.pythonic.sorts import BOOLEANS, REALS, DatatypeSortRef
from prover.terms.numbers import format_number

if TYPE_CHECKING:
    from prover.pythonic.expressions import ExprRef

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
        """Lay out a list, a tuple, or an object that has a `_layout` of its own, as an expression does."""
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

    def expression(self, node: ExprRef, depth: int) -> Piece:
        self._visited += 1
        if depth > LIMITS["max_depth"] or self._visited > LIMITS["max_visited"]:
            return "..."
        name, (own_name, indices, _), children = node._head.operator, node._head, node._children
        if name == "value":
            return _value(node)
        if name == "var":
            return f"Var({indices[0]})"
        if name in QUANTIFIERS:
            names = [variable._head.name for variable in children[: indices[0]]]
            variables = names[0] if len(names) == 1 else bracketed("[", names, "]")
            return _call(
                name.title().replace("all", "All"), [variables, self.expression(children[len(names)], depth + 1)]
            )
        if PRECEDENCE.get(name) == PREFIX:
            return block(PRINTED[name], self._operand(node, 0, depth), indent=1)
        if name in PRECEDENCE or (name == "distinct" and len(children) == 2):
            return self._infix(node, depth)
        parts = self.first(children, lambda child: self.expression(child, depth + 1))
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
        name = node._head.operator
        symbol = "!=" if name == "distinct" else PRINTED[name]
        places: list[tuple[ExprRef, int]] = []
        pending = [(node, -1)]  # a nest of one associative operator is one chain
        while pending and len(places) <= LIMITS["max_args"]:
            parent, position = pending.pop()
            child = parent._children[position] if position >= 0 else parent
            if position < 0 or (
                child._head.operator == name and (name in ASSOCIATIVE or (position == 0 and name in SUBTRACTIONS))
            ):
                pending += [(child, place) for place in reversed(range(len(child._children)))]
            else:
                places.append((parent, position))
        parts = self.first(places, lambda place: self._operand(place[0], place[1], depth))
        is_tight = PRECEDENCE.get(name, ADDITIVE) <= MULTIPLICATIVE
        return block(*(joined(parts, symbol, Break("")) if is_tight else joined(parts, f" {symbol}", SPACE)))

    def _operand(self, parent: ExprRef, position: int, depth: int) -> Piece:
        child = parent._children[position]
        piece = self.expression(child, depth + 1)
        return block("(", piece, ")", indent=1) if _needs_brackets(parent, child, position) else piece


def _needs_brackets(parent: ExprRef, child: ExprRef, position: int) -> bool:
    outer, inner = parent._head.operator, child._head.operator
    if inner not in PRECEDENCE:
        return inner in QUANTIFIERS
    level = PRECEDENCE.get(outer, len(LEVELS))
    if level == PRECEDENCE[inner] == ADDITIVE:
        return position > 0 and outer not in ASSOCIATIVE
    return PRECEDENCE[inner] >= level and not (inner == outer and level == PREFIX)


def _call(name: str, parts: list[Piece]) -> Piece:
    return bracketed(f"{name}(", parts, ")")


def _value(node: Any) -> str:
    content, sort = node._head.indices
    if sort is REALS and DECIMALS["rational_to_decimal"]:
        return str(node.as_decimal(DECIMALS["precision"]))
    if isinstance(sort, DatatypeSortRef):
        return sort._names[int(content)]
    if sort._kind == "UNINTERPRETED":
        return f"{sort}!val!{content}"
    return str(content) if sort is BOOLEANS else format_number(content)
