"""Decision diagrams: the tree and its reductions, the calls of `apply`, and restriction."""

from __future__ import annotations

from dataclasses import dataclass, field

from prover.explain.document import Block, Paragraph, Span, Text, counted, faint, listed, math
from prover.explain.traces.board import Board, render, table
from prover.explain.views.diagram import KEY, Fork, diagram_graph
from prover.terms.operators import NAMES
from prover.terms.table import Term
from prover.textbook import diagrams
from prover.textbook.diagrams import Leaf, Nodes, Test, nodes_of

MOST_NODES = 70
STAGES = {
    "tree": "The decision tree tests every variable on every path.",
    "leaves": "Merge the leaves that have the same value.",
    "subtrees": "Merge isomorphic subtrees: nodes that test one variable and have the same children.",
    "tests": "Drop redundant tests: nodes whose two edges lead to the same place.",
}
OPERATORS = {"=>": "->", "not": "not "}

NodeNames = dict[diagrams.Node, str]


@dataclass
class DiagramNames:
    """A node keeps its name through the reductions. Those of `apply` have names of their own."""

    order: list[Term] = field(default_factory=list)
    reduced: NodeNames = field(default_factory=dict)
    applied: NodeNames = field(default_factory=dict)


def _name(board: Board, names: NodeNames, node: diagrams.Node, stem: str = "n") -> Span:
    if isinstance(node, Leaf):
        return board.number(node.value)
    return math(names.setdefault(node, board.numbered(stem, len(names) + 1)))


def _tests(board: Board, *roots: diagrams.Node) -> list[Test]:
    """Level by level."""
    tests = [node for node in nodes_of(*roots) if isinstance(node, Test)]
    return sorted(tests, key=lambda node: board.state(DiagramNames).order.index(node.variable))


def _figure(board: Board, names: NodeNames, roots: Nodes, caption: str = KEY, only_new: bool = False) -> Block:
    """A figure, or else a table of the nodes; with `only_new`, of those that have no name yet."""
    order, tests = board.state(DiagramNames).order, _tests(board, *roots)
    listed_tests = [node for node in tests if not (only_new and node in names)]
    tags = {node: _name(board, names, node).text for node in tests}
    if len(tests) > MOST_NODES:
        return Paragraph([faint("The diagram is too large to show.")])
    if board.wants_figure():
        forks = {
            node: Fork(board.notation.term(node.variable), order.index(node.variable), node.low, node.high, tags[node])
            for node in tests
        }
        return diagram_graph(forks, {node: node.value for node in nodes_of(*roots) if isinstance(node, Leaf)}, caption)
    rows: list[list[Text]] = []
    for node in listed_tests:
        high, low = (_name(board, names, child) for child in (node.high, node.low))
        test = [faint("if "), board.term(node.variable)]
        rows.append([[math(tags[node] + " =")], test, [faint("then "), high], [faint("else "), low]])
    return table("lnll", rows)


def _size(root: diagrams.Node) -> str:
    leaves = sum(isinstance(node, Leaf) for node in nodes_of(root))
    return f"{counted(len(nodes_of(root)) - leaves, 'inner node')} and {leaves} {'leaf' if leaves == 1 else 'leaves'}"


@render.register
def _order(step: diagrams.Order, board: Board) -> None:
    board.state(DiagramNames).order = step.variables
    order = listed(([board.term(each)] for each in step.variables), ", ")
    tests = [" tests the variables in the order ", *order] if order else [" has no variable to test"]
    board.frame(["The diagram of ", board.term(step.term), *tests, "."])
    if len(step.variables) > diagrams.MOST_IN_TREE:
        board.say(f"The decision tree would have {2 ** len(step.variables):,} leaves, so only apply is shown.")


@render.register
def _reduce(step: diagrams.Reduce, board: Board) -> None:
    state, gone = board.state(DiagramNames), []
    before, state.reduced = state.reduced, {}
    for node in before:
        assert isinstance(node, Test)
        image = step.images[node]
        if isinstance(image, Test) and image.variable is node.variable and image not in state.reduced:
            state.reduced[image] = before[node]
        else:
            gone.append(node)
    for node in _tests(board, step.root):
        _name(board, state.reduced, node, "v")
    if step.stage in ("subtrees", "tests") and not gone:
        board.frame([STAGES[step.stage], " There are none."])
        return
    board.frame([STAGES[step.stage], f" {'It has' if step.stage == 'tree' else 'That leaves'} {_size(step.root)}."])
    if gone:
        fates: list[Text] = [
            [math(before[node]), " gives way to ", _name(board, state.reduced, step.images[node])] for node in gone
        ]
        board.say("Here ", *listed(fates), ".")
    if step.stage != "leaves" or board.notation.typeset:
        board.add(_figure(board, state.reduced, (step.root,)))


@render.register
def _apply(step: diagrams.Apply, board: Board) -> None:
    state, first = board.state(DiagramNames), step.calls[0]
    names, operator = state.applied, NAMES[step.term.operator]
    operator = "<->" if operator == "=" and step.term.arguments[0].literal else OPERATORS.get(operator, operator)
    again = "The same diagram can be built from the parts, with no tree. " * (bool(state.reduced) and not names)
    before = _figure(board, names, first.operands, "The operands.", only_new=True)
    after = _figure(board, names, (first.result,), "The result.", only_new=True)
    rows: list[list[Text]] = []
    for call in step.calls:
        operands = ", ".join(_name(board, names, each).text for each in call.operands)
        how: Text = [faint("leaves" if all(isinstance(each, Leaf) for each in call.operands) else "as before")]
        how = [faint("split on "), board.term(call.variable)] if call.variable else how
        rows.append([[faint(". " * call.depth), math(f"({operands})")], how, [_name(board, names, call.result)]])
    arguments = [board.notation.sign(operator).strip(), *(_name(board, names, each).text for each in first.operands)]
    sentence: Text = [again, "For ", board.term(step.term), ", call ", math(f"apply({', '.join(arguments)})"), "."]
    board.frame(sentence, before, table("llr", rows, ["call", "", "result"]), after)


@render.register
def _built(step: diagrams.Built, board: Board) -> None:
    _conclude(board, ["The result is "], step.root)


@render.register
def _restrict(step: diagrams.Restrict, board: Board) -> None:
    fixed = math(f"{board.notation.term(step.variable)} = {int(step.value)}")
    way = f": each test of it gives way to its {'solid' if step.value else 'dashed'} edge. That leaves "
    _conclude(board, ["Restrict to ", fixed, way], step.root)


def _conclude(board: Board, opening: list[str | Span], root: diagrams.Node) -> None:
    if isinstance(root, Leaf):
        board.frame([*opening, "the leaf ", board.number(root.value), "."])
    else:
        board.frame([*opening, f"a diagram with {_size(root)}:"])
        board.add(_figure(board, board.state(DiagramNames).applied, (root,)))
