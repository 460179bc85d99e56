"""Congruence closure: the classes as they merge."""

from __future__ import annotations

from prover.explain.document import Span, Text, cited, faint, listed, math
from prover.explain.traces.board import MOST_ROWS, Board, render
from prover.terms.table import Term
from prover.textbook.congruence import Closed, Merge, Singletons


def _classes(board: Board, classes: list[list[Term]]) -> Text:
    def braced(members: list[Term]) -> Text:
        shown = [board.notation.term(member) for member in members[:MOST_ROWS]]
        return [math("{" + ", ".join(shown) + ", ..." * (len(members) > MOST_ROWS) + "}")]

    return [*listed(map(braced, classes[:MOST_ROWS]), ", "), ", ..." * (len(classes) > MOST_ROWS)]


@render.register
def _start(step: Singletons, board: Board) -> None:
    singletons = _classes(board, [[term] for term in step.terms])
    board.frame(["Congruence closure starts with a class for each term: ", *singletons, "."])


@render.register
def _merge(step: Merge, board: Board) -> None:
    reason = [board.literal(step.literal), *cited(board.label(step.literal))] if step.literal else ["congruence"]
    board.frame(["Merge ", board.term(step.left), " and ", board.term(step.right), ", by ", *reason, "."])
    if len(step.classes) > MOST_ROWS // 4:
        board.say(faint("Their class: "), *_classes(board, [each for each in step.classes if step.left in each]))
    else:
        board.say(faint("Classes: "), *_classes(board, step.classes))


@render.register
def _closed(step: Closed, board: Board) -> None:
    if step.clash is None:
        board.frame(
            [Span("good", "No clash"), ": nothing more merges, and terms that must differ are in different classes."]
        )
        return
    together: Text = [board.term(step.clash[0]), " and ", board.term(step.clash[1]), " are in one class"]
    denial = [", but ", board.literal(step.literal), *cited(board.label(step.literal))] if step.literal else []
    board.frame([Span("bad", "Clash"), ": ", *together, *denial, "."])
