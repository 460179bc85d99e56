"""Difference logic: each negative cycle that the search meets."""

from __future__ import annotations

from typing import Any

from prover.analysis.rows import row_for
from prover.explain.document import Span, faint, math
from prover.explain.traces.trace_context import Telling
from prover.explain.views.citing import Citations
from prover.explain.views.cycle import Stop, leg_of, walk_blocks


class DifferenceTeller:
    def __init__(self, telling: Telling) -> None:
        self.telling = telling

    def on_negative_cycle(self, details: dict[str, Any]) -> None:
        telling, walk = self.telling, []
        for literal in details["literals"]:
            row = row_for(telling.trace.terms, telling.term_literal(literal))
            leg = leg_of(row.rounded()) if row else None
            assert row is not None and leg is not None
            label, text = telling.label([literal]), telling.literal(literal)
            if row.rounded() != row:
                label, text = (
                    [*label, faint(", rounded" * bool(label))],
                    math(telling.notation.row(row.rounded(), turn=False)),
                )
            walk.append(Stop(leg, label, text))
        assigned = [telling.term_literal(literal) for literal, _ in telling.trail[:100]]
        citations = Citations(telling.notation, telling.wants_figure(), assigned)
        telling.tell([Span("bad", "A negative cycle"), " closes:"], *walk_blocks(citations, walk))
