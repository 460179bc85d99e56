"""A modest `simplify`, which also evaluates in a model. It takes no part in solving, and nothing checks it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from prover.api.model import Model
from prover.api.translation import Translator
from prover.pythonic.constructors import BoolVal, K, Store
from prover.pythonic.errors import Unsupported, Z3Exception, as_z3_errors
from prover.pythonic.expressions import ExprRef, QuantifierRef, apply, is_value, make, operator_of, value
from prover.pythonic.heads import Head
from prover.pythonic.polynomials import PolynomialForms
from prover.pythonic.sorts import BOOLEANS, ArithSortRef, ArraySortRef, DatatypeSortRef, SortRef
from prover.terms import model
from prover.terms.numbers import plain
from prover.terms.traversal import post_order

TRUE, FALSE = BoolVal(True), BoolVal(False)
SIGNS = {"+": (1, 1), "-": (1, -1), "negate": (-1, -1), "bvadd": (1, 1), "bvsub": (1, -1), "bvneg": (-1, -1)}


def simplify(a: Any, *, som: bool = False, **others: object) -> Any:
    """Return an equivalent expression. With `som`, products of sums are multiplied out."""
    if not isinstance(a, ExprRef):
        raise Z3Exception(f"expected an expression, not {a!r}")
    if asked := [name for name, setting in others.items() if setting]:
        raise Unsupported(f"the option {asked[0]} of simplify")
    return Simplifier(Model(model.Model(), Translator()), som).run(a)


def from_python(content: Any, sort: SortRef) -> Any:
    """Return the expression for a value of the Python API."""
    if isinstance(sort, ArraySortRef):
        array, domain = K(sort.domain(), from_python(content.default, sort.range())), sort.domain()
        for index, element in content.entries():
            if not isinstance(domain, DatatypeSortRef) or index < domain.num_constructors():
                array = Store(array, from_python(index, domain), from_python(element, sort.range()))
        return array
    if isinstance(sort, DatatypeSortRef) and content >= sort.num_constructors():
        content = 0
    return value(plain(content) if isinstance(content, Fraction) else content, sort)


class Simplifier:
    """Rewrites from the leaves up. The model works out each application to values."""

    def __init__(self, values: Model, expand: bool = False) -> None:
        self._values, self._expand = values, expand
        self._made: dict[ExprRef, ExprRef] = {}
        self._arrays: set[ExprRef] = set()  # those that are values
        self._surveyed: set[ExprRef] = set()

    def run(self, root: ExprRef) -> Any:
        made = self._made
        for node in post_order(root, lambda node: _operands(node)[::-1], made):
            if isinstance(node, QuantifierRef):
                made[node] = self._quantifier(node)
            else:
                made[node] = self._apply(node._head, *[made[child] for child in _operands(node)])
        return made[root]

    def _has_value(self, node: ExprRef) -> bool:
        """Return whether an application to values is one. That of a division by zero is left to a model."""
        name = operator_of(node)
        return name not in ("", "var", "pattern") and not (name in ("/", "div", "mod") and _is(node._children[1], 0))

    def _symbol(self, node: ExprRef) -> Any:
        return node

    def _quantifier(self, node: QuantifierRef) -> Any:
        body = Simplifier(self._values, self._expand).run(node._children[node.num_vars()])
        patterns = node._children[node.num_vars() + 1 :]
        return body if is_value(body) else make(node._head, (*node._variables(), body, *patterns))

    def _evaluated(self, node: ExprRef) -> Any:
        for part in post_order(node, lambda part: part._children, self._surveyed):
            self._surveyed.add(part)
            if is_value(part) and (symbol := part._expression._symbol):  # an element, which the model must be told of
                self._values._tables.assign(self._values._translator.function(symbol), (), part._head.indices[0])
        with as_z3_errors():
            found = from_python(self._values.eval(node._expression), node._sort)
        if found._children:
            self._arrays.add(found)
        return found

    def _apply(self, head: Head, *parts: ExprRef) -> Any:
        node = make(head, parts)
        if is_value(node):
            return node
        if all(is_value(part) or part in self._arrays for part in parts) and self._has_value(node):
            return self._evaluated(node)
        if head.signature:
            return self._symbol(node)
        found = self._arithmetic(node) if isinstance(node._sort, ArithSortRef) or head.name in SIGNS else None
        return self._logic(node) if found is None else found

    def _op(self, name: str, *parts: ExprRef) -> Any:
        return self._apply(Head(name), *parts)

    def _arithmetic(self, node: ExprRef) -> Any:
        name, parts, polynomials = node._head.name, node._children, PolynomialForms(node._sort, self._expand)
        if name in SIGNS:
            return polynomials.sum([(SIGNS[name][place > 0], part) for place, part in enumerate(parts)])
        if name == "^":
            return polynomials.product([parts[0]] * int(parts[1]._head.indices[0]))
        if name == "/" and is_value(parts[1]) and not _is(parts[1], 0):
            return polynomials.sum([(1 / Fraction(parts[1]._head.indices[0]), parts[0])])
        return parts[0] if name == "div" and _is(parts[1], 1) else None

    def _logic(self, node: ExprRef) -> Any:
        name, parts = node._head.name, node._children
        match name, parts:
            case "*" | "bvmul", _:
                return PolynomialForms(node._sort, self._expand).product(list(parts))
            case "not", (inner,) if operator_of(inner) == "not":
                return inner._children[0]
            case "and" | "or", _:
                return _junction(name, parts)
            case "=>", (premise, conclusion):
                return self._op("or", conclusion, self._op("not", premise))
            case "xor" | "distinct", (left, right):
                return self._op("not", self._op("=", left, right))
            case "distinct", _ if len(parts) < 2 or len(set(parts)) < len(parts):
                return BoolVal(len(parts) < 2)
            case "ite", (condition, then, otherwise):
                if is_value(condition) or then is otherwise:
                    return otherwise if condition is FALSE else then
                if then._sort is BOOLEANS and is_value(then) and is_value(otherwise):
                    return condition if then is TRUE else self._op("not", condition)
            case "<", (left, right):
                return self._op("not", self._op("<=", right, left))
            case ">", _:
                return self._op("not", self._op("<=", *parts))
            case "=" | "<=" | ">=", (left, right):
                return self._relation(name, left, right)
            case "select", (array, index):
                return _read(array, index)
            case "bvand" | "bvor" | "bvxor", (left, right):
                return _bitwise(node, *((right, left) if is_value(left) else (left, right)))
            case "bvshl" | "bvlshr" | "bvashr", (word, distance) if _is(distance, 0):
                return word
            case "bvnot", (inner,) if operator_of(inner) == "bvnot":
                return inner._children[0]
        return node

    def _relation(self, name: str, left: ExprRef, right: ExprRef) -> Any:
        if isinstance(left._sort, ArithSortRef):
            name, left, right = PolynomialForms(left._sort, False).relation(name, left, right)
        if left is right:
            return TRUE
        if is_value(left) and is_value(right):
            return self._evaluated(apply(name, left, right))
        if name == "=" and is_value(left):
            left, right = right, left
        if left._sort is BOOLEANS and is_value(right):
            return left if right is TRUE else self._op("not", left)
        return apply(name, left, right)


def _operands(node: ExprRef) -> list[ExprRef]:
    """Return the children. A chain such as Python's `sum` makes is one application, or it would take quadratic time."""
    name, later = operator_of(node), list[ExprRef]()
    while name in ("+", "bvadd", "and", "or") and node._children and operator_of(node._children[0]) == name:
        later += node._children[:0:-1]
        node = node._children[0]
    return [] if isinstance(node, QuantifierRef) else [*node._children, *reversed(later)]


def _is(node: ExprRef, number: int) -> bool:
    return is_value(node) and node._head.indices[0] == number


def _junction(name: str, formulas: tuple[ExprRef, ...]) -> Any:
    neutral, decisive = (TRUE, FALSE) if name == "and" else (FALSE, TRUE)
    flat = (part for each in formulas for part in (each._children if operator_of(each) == name else (each,)))
    kept = dict.fromkeys(part for part in flat if part is not neutral)
    if decisive in kept or any(operator_of(part) == "not" and part._children[0] in kept for part in kept):
        return decisive
    return apply(name, *kept) if len(kept) > 1 else next(iter(kept), neutral)


def _read(array: ExprRef, index: ExprRef) -> Any:
    """Return an element, looking past the stores that are known to be elsewhere."""
    while operator_of(array) == "store":
        older, place, element = array._children
        if place is index:
            return element
        if not (is_value(place) and is_value(index)):
            break
        array = older
    return array._children[0] if operator_of(array) == "const" else apply("select", array, index)


def _bitwise(node: ExprRef, word: ExprRef, other: ExprRef) -> Any:
    name, ones = node._head.name, (1 << node.sort().size()) - 1
    if word is other:
        return value(0, node._sort) if name == "bvxor" else word
    if _is(other, ones if name == "bvand" else 0):
        return word
    return other if name != "bvxor" and _is(other, 0 if name == "bvand" else ones) else node
