"""A good order in which to add many edges at once.

In a long schedule given in any order, each new edge can drag all that follows it. Added from the far end backwards, an
edge moves only its own source.
"""

from __future__ import annotations

from collections.abc import Sequence


def targets_first(batch: Sequence[int], sources: Sequence[int], weights: list[int], zero: int) -> list[int]:
    """The precedences between unknowns, each after those that leave its target, and then the other edges."""
    leaving: dict[int, list[int]] = {}
    others = []
    for edge in batch:
        if weights[edge] > 0 or zero in (sources[edge], sources[edge ^ 1]):
            others.append(edge)
        else:
            leaving.setdefault(sources[edge], []).append(edge)
    ordered: list[int] = []
    pending: list[int | list[int]] = [*leaving]  # a vertex to visit, or the edges of one whose visit is over
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            ordered += item
        elif edges := leaving.pop(item, None):
            pending.append(edges)
            pending += [sources[edge ^ 1] for edge in edges]
    return ordered + others
