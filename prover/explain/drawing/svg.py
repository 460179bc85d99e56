"""Text and numbers for SVG and HTML, and how wide a text is."""

from __future__ import annotations

from html import escape
from unicodedata import combining, east_asian_width

from prover.formats.display import printable


def markup(text: str) -> str:
    return escape(printable(text))


def width(text: str) -> int:
    """In the columns of a font of fixed width."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(each) else 2 if east_asian_width(each) in "WF" else 1 for each in text)


def element(name: str, content: str = "", /, **attributes: str | float) -> str:
    """The content is markup already. In an attribute's name `_` stands for `-`, and one at the end is dropped."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{markup(value) if isinstance(value, str) else f"{value:.1f}"}"'
        for key, value in attributes.items()
    )
    return f"<{name}{written}>{content}</{name}>"


def points(places: list[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in places)


def arrowhead(tip: tuple[float, float], behind: tuple[float, float], style: str) -> str:
    direction = complex(*tip) - complex(*behind)
    direction /= abs(direction) or 1
    corners = [complex(*tip) - direction * offset for offset in (0, 10 + 4j, 10 - 4j)]
    return element("polygon", points=points([(each.real, each.imag) for each in corners]), class_=f"head {style}")


def picture(content: str, box: tuple[float, float, float, float], caption: str, per_em: int = 15) -> str:
    """It grows with the page's font, and shrinks to fit only so far that it stays legible."""
    size = f"width:{box[2] / per_em:.1f}rem;min-width:{min(box[2] / per_em, max(16, box[2] / 46)):.1f}rem"
    view = " ".join(f"{each:.0f}" for each in box)
    return element("svg", content, viewBox=view, style=size, role="img", aria_label=caption)
