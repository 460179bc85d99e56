"""What can be asked of a diagram. Most answers take one pass over its nodes, bottom-up."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from prover.bdd.manager import FALSE, LEAF, OR, TRUE, Manager


def restrict(manager: Manager, root: int, values: Mapping[int, bool]) -> int:
    """The diagram with some variables fixed."""
    results: dict[int, int] = {}
    for node in manager.below([root]):
        level, low, high = manager.parts(node)
        if level == LEAF:
            results[node] = node
        elif manager.order[level] in values:
            results[node] = results[high if values[manager.order[level]] else low]
        else:
            results[node] = manager.node(level, results[low], results[high])
    return results[root]


def exists(manager: Manager, root: int, variables: Iterable[int]) -> int:
    hidden, results = set(variables), {FALSE: FALSE, TRUE: TRUE}
    for node in manager.below([root]):
        level, low, high = manager.parts(node)
        if level == LEAF:
            continue
        if manager.order[level] in hidden:
            results[node] = manager.apply(OR, results[low], results[high])
        else:
            results[node] = manager.node(level, results[low], results[high])
    return results[root]


def follow(manager: Manager, root: int, values: Mapping[int, bool]) -> int:
    """The terminal that an assignment leads to."""
    level, low, high = manager.parts(root)
    while level != LEAF:
        root = high if values[manager.order[level]] else low
        level, low, high = manager.parts(root)
    return root


def count_models(manager: Manager, root: int) -> int:
    """Over all the manager's variables."""
    bottom = len(manager.order)
    counts = {FALSE: (0, bottom), TRUE: (1, bottom)}  # by node: its models over the levels from its own, and that level
    for node in manager.below([root]):
        level, low, high = manager.parts(node)
        if level != LEAF:
            total = sum(count << (start - level - 1) for count, start in (counts[low], counts[high]))
            counts[node] = (total, level)
    count, start = counts[root]
    return count << start


def models(manager: Manager, root: int) -> Iterator[list[bool]]:
    """Each model as the variables' values by level, in lexicographic order. The list is reused."""
    values: list[bool] = []
    pending: list[tuple[int, int, list[bool]]] = [] if root == FALSE else [(root, 0, [])]
    while pending:
        node, kept, chosen = pending.pop()
        values[kept:] = chosen
        level = len(values)
        if level == len(manager.order):
            yield values
            continue
        for value in (True, False):
            if (child := manager.cofactor(node, level, value)) != FALSE:
                pending.append((child, level, [value]))


def top_down(manager: Manager, root: int) -> list[int]:
    """The nodes level by level, in an order that depends on the diagram alone and not on how it was built."""
    reached: dict[int, int] = {}
    pending = [root]
    while pending:
        if (node := pending.pop()) not in reached:
            reached[node], *children = manager.parts(node)
            pending += children
    return sorted(reached, key=reached.__getitem__)


def table(manager: Manager, root: int) -> list[tuple[int, int, int, int]]:
    """The inner nodes, top-down: each with its variable, its low child and its high child."""
    rows = [(node, *manager.parts(node)) for node in top_down(manager, root)]
    return [(node, manager.order[level], low, high) for node, level, low, high in rows if level != LEAF]
