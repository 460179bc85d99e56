"""A diagram in Graphviz's language: a row for each variable, with low edges dashed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from prover.bdd.manager import LEAF, Manager
from prover.bdd.operations import top_down

ESCAPES = {"\\": "\\\\", '"': '\\"', "&": "&amp;"}


def dot_lines(
    manager: Manager, root: int, names: Mapping[int, str], values: Mapping[int, object] | None = None
) -> Iterator[str]:
    """`names` labels the variables, and `values` the terminals of a multi-terminal diagram."""
    nodes = top_down(manager, root)
    identifier = {node: f"n{place}" for place, node in enumerate(nodes)}
    rows: dict[int, list[str]] = {}
    yield "digraph bdd {"
    for node in nodes:
        level, low, high = manager.parts(node)
        rows.setdefault(level, []).append(identifier[node])
        if level == LEAF:
            yield f"  {identifier[node]} [shape=box, label={_quoted(str(values[node] if values else node))}];"
        else:
            yield f"  {identifier[node]} [label={_quoted(names[manager.order[level]])}];"
            yield f"  {identifier[node]} -> {identifier[low]} [style=dashed];"
            yield f"  {identifier[node]} -> {identifier[high]};"
    for level in rows:
        yield f"  {{ rank=same; {'; '.join(rows[level])}; }}"
    yield "}"


def _quoted(text: str) -> str:
    return '"' + "".join(ESCAPES.get(each, each) if each.isprintable() else " " for each in text) + '"'
