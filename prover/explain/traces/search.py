"""CDCL: decisions, propagations, each conflict's implication graph with its first UIP, learning and backjumps."""

from __future__ import annotations

from typing import Any

from prover.analysis.rows import row_for
from prover.explain.document import Edge, Graph, Node, Paragraph, Span, Table, Text, faint, listed
from prover.explain.traces.trace_context import MOST_ROWS, Telling

Details = dict[str, Any]


class SearchTeller:
    """Where a theory does all the reasoning, only the decisions and what is learnt from them are told."""

    def __init__(self, telling: Telling, in_full: bool) -> None:
        self.telling = telling
        self._in_full = in_full
        self._propagations: tuple[int, Table] | None = None  # the table in the frame with this number
        self._learnt: set[frozenset[int]] = set()

    def _assign(self, literal: int, level: int) -> None:
        trail = self.telling.trail
        while trail and trail[-1][1] > level:
            trail.pop()
        trail.append((literal, level))

    def _retreat(self, level: int) -> None:
        self.telling.trail = [entry for entry in self.telling.trail if entry[1] <= level]

    def _reason(self, clause: list[int] | None, theory: bool) -> Text:
        if frozenset(clause or ()) in self._learnt:
            return [faint("learnt")]
        return self.telling.label(clause or []) or ([faint("by the theory")] if theory else [])

    def _is_about_order(self, clause: list[int]) -> bool:
        """Whether a clause only relates comparisons of one sum to each other."""
        terms = self.telling.trace.terms
        rows = [row_for(terms, abs(self.telling.term_literal(literal))) for literal in clause]
        sums = {row.times(-1 if row.leads_negative() else 1).direction() if row else None for row in rows}
        return len(clause) > 1 and len(sums) == 1 and None not in sums and not self._reason(clause, False)

    def _is_bookkeeping(self, implication: Details) -> bool:
        """Whether it only restates a theory's constraint, or passes a value between two spellings of an atom."""
        telling, clause = self.telling, implication["clause"] or []
        atom = telling.trace.terms.by_id[abs(telling.term_literal(implication["literal"]))]
        if implication["level"] == 0 and atom.arguments and telling.stated(implication["literal"]):
            return True
        respelled = len(clause) == 2 and telling.literal(clause[0]) == telling.literal(clause[1] ^ 1)
        return respelled or (atom.id not in telling.atoms and self._is_about_order(clause))

    def on_decide(self, details: Details) -> None:
        self._retreat(details["level"] - 1)
        self._assign(details["literal"], details["level"])
        verb = "Assume " if details["assumption"] else "Decide "
        self.telling.tell([verb, self.telling.literal(details["literal"]), f" at level {details['level']}."])
        self._propagations = len(self.telling.frames), Table("llwl", [])

    def on_propagate(self, details: Details) -> None:
        telling, clause = self.telling, details["clause"]
        self._assign(details["literal"], details["level"])
        if not self._in_full or self._is_bookkeeping(details):
            return
        if self._propagations is None or self._propagations[0] != len(telling.frames):
            telling.tell([f"Propagate at level {details['level']}."])
            self._propagations = len(telling.frames), Table("llwl", [])
        table = self._propagations[1]
        if not table.rows:
            telling.add(table)
        implied = telling.literal(details["literal"])
        by: list[Text] = [[faint("by")], [telling.clause(clause)]] if clause and len(clause) > 1 else [[], []]
        if clause and self._is_about_order(clause):
            by = [[faint("by")], [faint("arithmetic")]]
        if len(table.rows) < MOST_ROWS:
            table.rows.append([[implied], *by, self._reason(clause, details["theory"])])
        elif len(table.rows) == MOST_ROWS:
            table.rows.append([[faint("and more")], [], [], []])

    def on_conflict(self, details: Details) -> None:
        telling, clause, level = self.telling, details["clause"], details["level"]
        if not self._in_full:
            return
        reason = self._reason(clause, details["theory"])
        sentence: list[str | Span] = [Span("bad", "Conflict"), f" at level {level}: ", telling.clause(clause)]
        sentence += [" (", *reason, ") is false."] if reason else [" is false."]
        if details["uip"] is None:
            telling.tell([*sentence, " No decision is left to undo." * (level == 0)])
        else:
            telling.tell([*sentence, " The first UIP is ", telling.literal(details["uip"]), "."])
        implications = details["graph"]
        if level:  # what is known for good needs no reasons
            fed = {
                each ^ 1
                for reason in [clause, *(one["clause"] or () for one in implications if one["level"])]
                for each in reason
            }
            implications = [
                each if each["level"] else each | {"clause": None} for each in implications if each["literal"] in fed
            ]
        if len(implications) > MOST_ROWS:  # then only this level, and what leads into it
            last = [each for each in implications if each["level"] == level]
            feeding = {each ^ 1 for reason in [clause, *(each["clause"] or () for each in last)] for each in reason}
            implications = [each for each in implications if each["level"] == level or each["literal"] in feeding]
        if telling.wants_figure():
            telling.add(self._graph(implications, details))
        elif 0 < len(implications) <= MOST_ROWS:
            telling.add(self._graph_table(implications, details))

    def _graph(self, implications: list[Details], conflict: Details) -> Graph:
        caption = "The implication graph. Decisions are blue." + " The first UIP is marked." * (
            conflict["uip"] is not None
        )
        graph, places = Graph(caption, "right"), {}
        for each in implications:
            literal, decided = each["literal"], each["level"] and not each["clause"] and not each["theory"]
            tag = f"@{each['level']}" + " first UIP" * (literal == conflict["uip"])
            style = "marked" if literal == conflict["uip"] else "given" if decided else "plain"
            places[literal ^ 1] = graph.add(Node(self.telling.literal(literal).text, tag, style))
        end = graph.add(Node("conflict", style="bad"))
        reasons = [(places[each["literal"] ^ 1], each["clause"] or []) for each in implications]
        for target, reason in [*reasons, (end, conflict["clause"])]:
            label = "".join(part.text for part in self._reason(reason, False) if isinstance(part, Span))
            label = label.replace("clause ", "c") if label.startswith("clause ") else label
            graph.edges += [Edge(places[each], target, label) for each in reason if each in places]
        return graph

    def _graph_table(self, implications: list[Details], conflict: Details) -> Table:
        def sources(clause: list[int], implied: int) -> Text:
            texts = [[self.telling.literal(each ^ 1)] for each in clause if each != implied]
            return [faint("from "), *listed(texts, ", ")] if texts else [faint("known")]

        rows: list[list[Text]] = []
        for each in implications:
            origin = sources(each["clause"] or [], each["literal"])
            origin = [faint("decided")] if each["level"] and not each["clause"] and not each["theory"] else origin
            rows.append([[self.telling.literal(each["literal"])], [f"@{each['level']}"], origin])
        return Table("llw", [*rows, [["conflict"], [], sources(conflict["clause"], -1)]])

    def on_learn(self, details: Details) -> None:
        telling, clause, antecedents = self.telling, details["clause"], details["antecedents"]
        self._learnt.add(frozenset(clause))
        verb = "Learn " if details["kept"] else "Derive, for this branch only, "
        if not self._in_full or not 1 < len(antecedents) <= MOST_ROWS:
            telling.tell([verb, telling.clause(clause), "."])
            return
        rows: list[list[Text]] = [[["start from"], [telling.clause(antecedents[0])], [], []]]
        for antecedent, resolvent in zip(antecedents[1:], details["resolvents"], strict=True):
            rows.append([["resolve with"], [telling.clause(antecedent)], ["to"], [telling.clause(resolvent)]])
        if set(details["resolvents"][-1]) != set(clause):
            rows.append([["minimise"], [], ["to"], [telling.clause(clause)]])
        telling.tell([verb, telling.clause(clause), ", by resolution:"], Table("lwlw", rows))

    def on_backjump(self, details: Details) -> None:
        self._retreat(details["level"])
        words = f"Jump back from level {details['origin']} to level {details['level']}, where that gives "
        self.telling.add(Paragraph([words, self.telling.literal(details["literal"]), "."]))
        self._propagations = len(self.telling.frames), Table("llwl", [])

    def on_restart(self, details: Details) -> None:
        self._retreat(details["level"])
        self.telling.tell([f"Restart, from level {details['level']}."])
