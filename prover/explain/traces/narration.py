"""A trace as frames."""

from __future__ import annotations

from collections.abc import Mapping

from prover.explain.document import Block, Heading, Paragraph, Span, faint
from prover.explain.notation import Notation
from prover.explain.traces import diagrams, difference, elimination, equality, integers, omega, search, simplex
from prover.explain.traces.board import Board, render
from prover.explain.traces.recording import Trace
from prover.explain.views.opening import abbreviations
from prover.textbook.steps import GiveUp

RENDERERS = (diagrams, difference, elimination, equality, integers, omega, search, simplex)  # importing registers them
ENDINGS = {"sat": "The run ends with a model.", "unsat": "The run ends: there is no model."}


@render.register
def _give_up(step: GiveUp, board: Board) -> None:
    board.frame([Span("bad", "Undecided"), f": {step.reason}."])


def narrate(trace: Trace, names: Mapping[str, str], page: bool) -> list[Block]:
    notation = Notation(trace.terms, names, typeset=page, letter="T")
    notation.invented = trace.invented
    board = Board(notation, trace.constraints, figures=page, folded=trace.folded)
    for step in trace.steps:
        render(step, board)
    endings = [Paragraph([ENDINGS[trace.answer]])] if trace.answer in ENDINGS else []
    endings += [Paragraph([faint(trace.remark)])] * bool(trace.remark)
    return [Heading("The run"), *board.blocks, *endings, *abbreviations(notation, page)]
