"""A figure as a TikZ picture. It is read off the SVG, so both forms have one layout."""

from __future__ import annotations

import re
from itertools import groupby
from xml.etree.ElementTree import Element, fromstring

from prover.explain.forms.tex import formula

COLOURS = ("blue!70!black", "orange!85!black", "violet", "olive", "teal", "darkgray")
STYLES = {  # by class, as in explanation.css
    "node": "draw=gray, fill=white, rounded corners=3pt",
    "node given": "draw=blue!70!black, fill=blue!10",
    "node lemma": "draw=olive, fill=yellow!20",
    "node marked": "draw=orange!85!black, fill=orange!20, thick",
    "node bad": "draw=red!70!black, fill=red!12",
    "node good": "draw=green!45!black, fill=green!12",
    "backing": "fill=white",
    "edge": "draw=darkgray",
    "edge marked": "draw=orange!85!black, very thick",
    "edge dashed": "dashed",
    "edge faint": "draw=lightgray",
    "head": "fill=darkgray",
    "head marked": "fill=orange!85!black",
    "head faint": "fill=lightgray",
    "paper": "draw=gray",
    "grid": "draw=black!10",
    "axis": "draw=gray",
    "beyond": "fill, fill opacity=0.1",
    "feasible": "fill=green!50, fill opacity=0.5",
    "bound": "draw, thick",
    "bound marked": "very thick",
    "bound grey": "draw=gray, very thin",
    "bound strict": "dashed",
    "band": "fill, fill opacity=0.09",
    "band dark": "fill opacity=0.3",
    "bar": "draw=black!35, line width=5pt",
    "bar dark": "draw=black",
    "lattice": "fill=darkgray",
    "solution": "fill=green!45!black",
    "route": "draw, thick",
    "stop": "fill",
    **{
        f"{kind} colour{place}": f"color={colour}"
        for kind in ("bound", "beyond")
        for place, colour in enumerate(COLOURS)
    },
}


def as_tikz(svg: str, points_a_unit: float) -> str:
    """Neighbouring dots and grid lines share a path, since each takes TeX long."""
    shapes = [
        (part, (part.get("class") or child.get("class") or "").split())
        for child in fromstring(svg)
        for part in (list(child) if child.tag == "g" else [child])
    ]
    commands = []
    for _, group in groupby(shapes, lambda each: each[1] if each[1][0] in ("lattice", "grid") else each):
        (shape, classes), *others = group
        keys = [classes[0], *(f"{classes[0]} {each}" for each in classes[1:])]
        if shape.tag == "text":
            commands.append(_label(shape, classes))
        elif outline := " ".join(_outline(each) for each in (shape, *(other for other, _ in others))):
            commands.append(f"\\path[{', '.join(STYLES[key] for key in keys if key in STYLES)}] {outline};")
    opening = f"\\begin{{tikzpicture}}[x={points_a_unit}pt, y=-{points_a_unit}pt, inner sep=0pt, font=\\footnotesize]"
    return "\n".join([opening, *commands, "\\end{tikzpicture}"])


def _label(text: Element, classes: list[str]) -> str:
    anchor = "base east" if "left" in classes else "base west" if classes[0] in ("legend", "variable") else "base"
    small = ", font=\\scriptsize" * (classes[0] in ("tag", "tick", "weight"))
    content = formula(text.text or "", flat=True)
    return f"\\node[anchor={anchor}{small}] at ({text.get('x')},{text.get('y')}) {{{content}}};"


def _outline(shape: Element) -> str:
    get = shape.attrib.__getitem__
    if shape.tag == "rect":
        return f"({get('x')},{get('y')}) rectangle +({get('width')},{get('height')})"
    if shape.tag == "circle":
        return f"({get('cx')},{get('cy')}) circle[radius={get('r')}]"
    points = [f"({each})" for each in re.findall(r"[-.\d]+,[-.\d]+", shape.get("d") or shape.get("points") or "")]
    if len(points) < 2:
        return ""
    if shape.tag == "path":  # a start, three points for each cubic piece, and a straight end
        pieces = [" .. controls {} and {} .. {}".format(*points[at : at + 3]) for at in range(1, len(points) - 1, 3)]
        return f"{points[0]}{''.join(pieces)} -- {points[-1]}"
    return " -- ".join(points + ["cycle"] * (shape.tag == "polygon"))
