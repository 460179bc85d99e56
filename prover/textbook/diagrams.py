"""Decision diagrams (Bryant, 1986): the decision tree and its three reductions, `apply`, and restriction.

A leaf has a number, which for a formula is 0 or 1. The recursions go no deeper than there are variables.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from prover.bdd.multi_terminal import ASSOCIATIVE, meaning
from prover.terms.model import Model
from prover.terms.numbers import Number
from prover.terms.operators import NOT
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.terms.traversal import pre_order
from prover.textbook.reductions import subterms
from prover.textbook.steps import Choice, Event, Steps, Unsuitable

MOST_VARIABLES = 40
MOST_IN_TREE = 5  # variables
MOST_CALLS = 5000  # in one `apply`


@dataclass(eq=False)
class Leaf:
    value: Number


@dataclass(eq=False)
class Test:
    variable: Term
    low: Node
    high: Node


Node = Leaf | Test
Nodes = tuple[Node, ...]


@dataclass
class ChooseOrder(Choice):
    """An option is the variable to test next."""

    order: list[Term]


@dataclass
class Order(Event):
    term: Term
    variables: list[Term]


@dataclass
class Reduce(Event):
    """The diagram at a stage: the `tree`, and then after merging `leaves`, merging `subtrees` and dropping `tests`.

    `images` has what each node of the last stage has become.
    """

    stage: str
    root: Node
    images: dict[Node, Node]


class Call(NamedTuple):
    """`variable` is None where all the operands are leaves, or the result is remembered."""

    depth: int
    operands: Nodes
    variable: Term | None
    result: Node


@dataclass
class Apply(Event):
    """The calls are in the order in which they begin, the low branch first."""

    term: Term
    calls: list[Call]


@dataclass
class Restrict(Event):
    variable: Term
    value: bool
    root: Node


@dataclass
class Built(Event):
    """The diagram of the whole term, before any restriction."""

    root: Node


def nodes_of(*roots: Node) -> list[Node]:
    """Depth first, the low branch first."""
    return pre_order(roots, lambda node: [node.low, node.high] if isinstance(node, Test) else [])


def diagram(terms: Terms, term: Term, fixed: Mapping[Term, bool], start: Sequence[Term] = ()) -> Steps[Node]:
    """Returns the diagram of a formula or a numeric term over Booleans, unrestricted. The order begins with `start`."""
    parts = subterms([term])
    left = [each for each in parts if each.function]
    if any(each.sort is not BOOL or each.arguments for each in left) or len(left) > MOST_VARIABLES:
        raise Unsuitable(f"a traced diagram can have up to {MOST_VARIABLES} variables, all Boolean")
    order, left = [each for each in start if each in left], [each for each in left if each not in start]
    while left:
        order.append((yield ChooseOrder(left, left[0], list(order))))
        left = [each for each in left if each is not order[-1]]
    yield Order(term, order)
    if 0 < len(order) <= MOST_IN_TREE:
        yield from _reductions(_tree(term, order, {}))
    table, diagrams = _Table(order), dict[Term, Node]()
    for part in parts:
        operands = [diagrams[each] for each in part.arguments if part.value is None]
        diagrams[part] = yield from table.build(terms, part, operands)
    yield Built(root := diagrams[term])
    for variable, value in fixed.items():
        yield Restrict(variable, value, root := table.restrict(root, variable, value))
    return diagrams[term]


def _tree(term: Term, order: list[Term], values: dict[Term, bool]) -> Node:
    if len(values) < len(order):
        variable = order[len(values)]
        return Test(variable, *(_tree(term, order, values | {variable: value}) for value in (False, True)))
    model = Model()
    for variable, value in values.items():
        assert variable.function is not None
        model.assign(variable.function, (), value)
    return Leaf(0 + model.evaluate(term))


def _reductions(root: Node) -> Steps[None]:
    table = _Table([])
    yield Reduce("tree", root, {})
    for stage, make in (("leaves", Test), ("subtrees", table.shared), ("tests", table.reduced)):
        images = table.rebuilt(root, make)
        yield Reduce(stage, root := images[root], images)


class _Table:
    """The unique table: one leaf for each value, and one test for each variable and pair of children."""

    def __init__(self, order: list[Term]) -> None:
        self._order = order
        self.leaf = cache(Leaf)
        self.shared = cache(Test)

    def reduced(self, variable: Term, low: Node, high: Node) -> Node:
        return low if low is high else self.shared(variable, low, high)

    def rebuilt(self, root: Node, make: Callable[[Term, Node, Node], Node]) -> dict[Node, Node]:
        """What each node becomes when the diagram is made again from the leaves up."""

        @cache
        def copy(node: Node) -> Node:
            if isinstance(node, Leaf):
                return self.leaf(node.value)
            return make(node.variable, copy(node.low), copy(node.high))

        return {node: copy(node) for node in nodes_of(root)}

    def restrict(self, root: Node, fixed: Term, value: bool) -> Node:
        def make(variable: Term, low: Node, high: Node) -> Node:
            return (high if value else low) if variable is fixed else self.reduced(variable, low, high)

        return self.rebuilt(root, make)[root]

    def build(self, terms: Terms, term: Term, operands: list[Node]) -> Steps[Node]:
        """The diagram of a term from those of its operands. An associative operator takes them in one by one."""
        if term.function:
            return self.shared(term, self.leaf(0), self.leaf(1))
        if not operands:
            return self.leaf(0 + Model().evaluate(term))
        while len(operands) > 2 and term.operator in ASSOCIATIVE:
            part = terms.make(term.operator, term.arguments[: len(term.arguments) - len(operands) + 2])
            operands = [(yield from self.build(terms, part, operands[:2])), *operands[2:]]
        calls: list[Call] = []
        result = self._apply(meaning(term), tuple(operands), 0, calls, {})
        if not (term.operator == NOT and term.arguments[0].function):
            yield Apply(term, calls)
        return result

    def _apply(
        self, function: Callable[..., Number], nodes: Nodes, depth: int, calls: list[Call], known: dict[Nodes, Node]
    ) -> Node:
        if len(calls) > MOST_CALLS:
            raise Unsuitable(f"one `apply` takes more than {MOST_CALLS:,} calls")
        place, variable = len(calls), None
        calls.append(Call(depth, nodes, None, nodes[0]))
        values = [each.value for each in nodes if isinstance(each, Leaf)]
        if len(values) == len(nodes):
            known[nodes] = self.leaf(function(*values))
        elif nodes not in known:
            variable = min((each.variable for each in nodes if isinstance(each, Test)), key=self._order.index)
            branches = zip(*(_children(each, variable) for each in nodes), strict=True)
            low, high = (self._apply(function, branch, depth + 1, calls, known) for branch in branches)
            known[nodes] = self.reduced(variable, low, high)
        calls[place] = Call(depth, nodes, variable, known[nodes])
        return known[nodes]


def _children(node: Node, variable: Term) -> tuple[Node, Node]:
    return (node.low, node.high) if isinstance(node, Test) and node.variable is variable else (node, node)
