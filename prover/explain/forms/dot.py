"""Graphs in Graphviz's DOT language, as one `digraph`. Several become its clusters."""

from __future__ import annotations

from textwrap import wrap

from prover.explain.document import Figure
from prover.formats.display import printable

LINE_LENGTH = 48
FILLS = {
    "plain": "white",
    "given": "#e3effb",
    "lemma": "#fdf3d7",
    "marked": "#fde3cf",
    "bad": "#fbdcdc",
    "good": "#dcf3e1",
}
STROKES = {"plain": "", "marked": ', color="#c2410c", penwidth=2', "dashed": ", style=dashed", "faint": ", color=gray"}


def as_dot(graphs: list[Figure]) -> str:
    lines = ["digraph explanation {", '  node [shape=box, style="rounded,filled"];']
    if all(graph.layout == "right" for graph in graphs):
        lines.append("  rankdir=LR;")
    for number, graph in enumerate(graphs, 1):
        body = [f"label={_label(graph.caption)};"]
        for place, node in enumerate(graph.nodes):
            body.append(f'n{number}_{place} [label={_label(node.text, node.tag)}, fillcolor="{FILLS[node.style]}"];')
        for edge in graph.edges:
            ends = f"n{number}_{edge.source} -> n{number}_{edge.target}"
            body.append(f"{ends} [label={_label(edge.text)}{STROKES[edge.style]}];")
        if len(graphs) > 1:
            body = [f"subgraph cluster_{number} {{", *["  " + line for line in body], "}"]
        lines += ["  " + line for line in body]
    return "\n".join([*lines, "}", ""])


def _label(*texts: str) -> str:
    """Graphviz gives a meaning to backslashes and to HTML entities, even between quotes."""
    lines = [line for text in texts for line in wrap(printable(text), LINE_LENGTH, break_on_hyphens=False)]
    escaped = [line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines]
    return '"' + "\\n".join(escaped) + '"'
