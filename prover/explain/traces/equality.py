"""Congruence closure: the classes as they merge."""

from __future__ import annotations

from typing import Any

from prover.explain.document import Paragraph, Span, faint, listed, math
from prover.explain.traces.trace_context import MOST_ROWS, Telling
from prover.terms.table import Term

Details = dict[str, Any]


class EqualityTeller:
    def __init__(self, telling: Telling) -> None:
        self.telling = telling

    def _term(self, term: Term) -> Span:
        return math(self.telling.notation.term(term))

    def _class(self, members: list[Term]) -> Span:
        shown = [self.telling.notation.term(member) for member in sorted(members, key=hash)[:MOST_ROWS]]
        return math("{" + ", ".join(shown) + ", ..." * (len(members) > MOST_ROWS) + "}")

    def on_merge(self, details: Details) -> None:
        literal, classes = details["literal"], details["classes"]
        reason = ["congruence"] if literal is None else self.telling.label([literal]) or [self.telling.literal(literal)]
        if len(classes) > MOST_ROWS // 4:
            classes = [members for members in classes if details["left"] in members]
        title = faint("Classes: " if classes is details["classes"] else "Their class: ")
        sentence = ["Merge ", self._term(details["left"]), " and ", self._term(details["right"]), ", by ", *reason, "."]
        self.telling.tell(sentence, Paragraph([title, *listed(([self._class(each)] for each in classes), ", ")]))

    def on_equality_conflict(self, details: Details) -> None:
        clashing = self.telling.quoted_all([literal ^ 1 for literal in details["lemma"]])
        self.telling.tell([Span("bad", "Clash"), ": the classes do not allow ", *clashing, " together."])

    def on_interface_equation(self, details: Details) -> None:
        applications = listed([self._term(each)] for each in details["applications"])
        words = ["Arithmetic and the classes disagree about ", *applications, ". Split on "]
        self.telling.tell([*words, self._term(details["equation"]), "."])
