"""What congruence closure tells an observer. The modules that emit the events describe them."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.native.vectors import IntVector
    from prover.sat.theory import Host
    from prover.terms.table import Term
    from prover.theories.equality.graph import Graph


def report_merge(host: Host, graph: Graph, roots: IntVector, left: int, right: int, literal: int | None) -> None:
    """The roots are those from before the merge."""
    before = roots.items()
    members: dict[int, list[Term]] = {}
    for node, root in enumerate(before):
        members.setdefault(before[right] if root == before[left] else root, []).append(graph.terms[node])
    first, second = sorted((left, right))
    details = {
        "left": graph.terms[first],
        "right": graph.terms[second],
        "literal": literal,
        "level": host.level,
        "classes": [terms for terms in members.values() if len(terms) > 1],
    }
    if host.observer is not None:
        host.observer("merge", details)
