"""A document as one HTML page that needs no other file, or as a fragment for a notebook."""

from __future__ import annotations

import json
import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from prover.explain.document import (
    Abbreviations,
    Block,
    Explorer,
    Figure,
    Fold,
    Frame,
    Heading,
    Indented,
    Paragraph,
    Plot,
    Table,
    Text,
    math,
)
from prover.explain.drawing.graph import draw_graph, fits
from prover.explain.drawing.plot import draw_plot
from prover.explain.drawing.svg import element, markup

SHORT_FORMULA = 32  # one of at most so many characters is kept on one line
CONNECTIVE = re.compile(" ([∧∨⊕↔]) ")
ABBREVIATION = re.compile(r"\[[FT]\d+\]")
CONTROLS = """<nav hidden aria-label="Steps">
<button id="previous" aria-label="Previous step">&larr; Back</button>
<label><input id="jump" inputmode="numeric" aria-label="Go to step">
<span id="position" aria-live="polite"></span></label>
<button id="next" aria-label="Next step">Next &rarr;</button>
<button id="all">Show all</button>
</nav>"""


def as_page(title: str, blocks: list[Block], stepping: bool = False) -> str:
    """The page allows itself no request, and no script but its own. With `stepping` it opens before its first step."""
    script = _asset("page.js")
    digest = b64encode(sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{markup(title)}</title>
<link rel="icon" href="data:,">
<style>{_asset("explanation.css")}{_asset("page.css")}</style>
</head>
<body>
<main class="refute"{" data-stepping" * stepping}>
<h1>{markup(title)}</h1>
{_blocks(blocks)}
</main>
{CONTROLS}
<script>{script}</script>
</body>
</html>
"""


def as_fragment(blocks: list[Block]) -> str:
    """With no script, and styles that reach nothing outside it."""
    return f'<div class="refute"><style>{_asset("explanation.css")}</style>{_blocks(blocks)}</div>'


def _asset(name: str) -> str:
    return files("prover.explain.forms").joinpath(name).read_text("utf-8")


def _blocks(blocks: list[Block]) -> str:
    return "\n".join(map(_block, blocks))


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return element("h2", markup(text))
        case Paragraph(text):
            return element("p", _text(text))
        case Table(rows=[], total=None):
            return ""
        case Table():
            return element("div", _table(block), class_="scroll")
        case Figure() if not fits(block):
            size = f"{len(block.nodes):,} nodes"
            return element("p", f"A graph of {size} is too large to draw here; --dot writes it.", class_="faint")
        case Figure() | Plot():
            drawing = draw_graph(block) if isinstance(block, Figure) else draw_plot(block)
            parts = element("div", drawing, class_="scroll") + element("figcaption", markup(block.caption))
            return element("figure", parts, class_="graph" if isinstance(block, Figure) else "plot")
        case Frame(label, blocks):
            number = element("span", markup(label), class_="number") if label else ""
            return element("section", number + element("div", _blocks(blocks)), class_="frame", data_label=label)
        case Indented(blocks):
            return element("div", _blocks(blocks), class_="case")
        case Fold(title, blocks):
            return element("details", element("summary", _text(title)) + _blocks(blocks))
        case Abbreviations(texts):
            entries = [element("span", _text([math(text)]), data_name=name) for name, text in texts.items()]
            return element("template", "".join(entries))
        case Explorer(data):
            views = {place: _blocks(view) for place, view in data["views"].items()}
            written = json.dumps(data | {"views": views}, separators=(",", ":")).replace("<", "\\u003c")
            return element("div", id="explorer") + element("script", written, type="application/json", id="steps")


def _text(text: Text) -> str:
    parts = []
    for part in text:
        if isinstance(part, str):
            parts.append(markup(part))
        elif part.style == "math":
            parts.append(
                element("span", _formula(part.text), class_="math" + " short" * (len(part.text) <= SHORT_FORMULA))
            )
        else:
            parts.append(element("span", markup(part.text), class_=part.style))
    return "".join(parts)


def _formula(text: str) -> str:
    """It breaks at its connectives, rather than within a short comparison."""
    pieces = CONNECTIVE.split(text)
    for place, piece in enumerate(pieces):
        content = ABBREVIATION.sub(r'<a class="abbreviation" tabindex="0">\g<0></a>', markup(piece))
        is_whole = len(text) > SHORT_FORMULA >= len(piece) and " " in piece
        if place % 2:
            content = f' <span class="connective">{content}</span> '
        pieces[place] = element("span", content, class_="short") if is_whole else content
    return "".join(pieces)


def _table(table: Table) -> str:
    def row(cells: list[Text], name: str = "td", ruled_from: int | None = None) -> str:
        styles = [
            kind + " ruled" * (ruled_from is not None and place >= ruled_from)
            for place, kind in enumerate(table.columns)
        ]
        return element(
            "tr", "".join(element(name, _text(cell), class_=style) for cell, style in zip(cells, styles, strict=True))
        )

    rows = ([row(table.header, "th")] if table.header else []) + [row(cells) for cells in table.rows]
    if table.total:
        rows.append(row(table.total, ruled_from=table.ruled_from()))
    rest = element("p", f"… and {table.more:,} more", class_="faint") if table.more else ""
    return element("table", "".join(rows)) + rest
