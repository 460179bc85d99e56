"""An explanation: a verified query, perhaps with the run that decided it, in each of the forms."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from prover.analysis.rows import conjuncts
from prover.errors import InputError
from prover.explain.argument import Line, lines_below
from prover.explain.certificate import CheckedQuery
from prover.explain.document import (
    Block,
    Figure,
    FigureNode,
    Fold,
    Frame,
    Heading,
    Paragraph,
    Plot,
    Span,
    every_block,
    faint,
)
from prover.explain.forms.dot import as_dot
from prover.explain.forms.html import as_fragment, as_page
from prover.explain.forms.latex import as_latex
from prover.explain.forms.text import as_text
from prover.explain.notation import Notation
from prover.explain.traces.narration import narrate
from prover.explain.traces.recording import Trace
from prover.explain.views import opening, overview
from prover.explain.views.citing import Citations
from prover.explain.views.lines import argument, is_shown
from prover.explain.views.optimum import prices, shortfall, statement
from prover.explain.views.plane import stated_plot
from prover.explain.views.resolution import Resolution
from prover.explain.views.steps import step_frame
from prover.frontend.run import Problem
from prover.output_files import require_writable, write_whole

MOST_LINES_IN_SIGHT = 120  # a longer argument is summarised in text, and has its cases closed on a page
MOST_LINES_ON_PAGE = 1500
MOST_CONSTRAINTS_DRAWN = 40
MOST_PRICES_ADDED_UP = 8


@dataclass
class Detail:
    all_steps: bool = False  # show the certificate as it stands
    step: str | None = None  # show only this step of it
    binary: bool = False  # expand the resolutions
    answer: str = "first"  # or "last", after every step; or "never", which leaves only the problem and the run
    claim: bool = False  # the last constraint is the negation of a claim, although the problem does not say so
    names: Mapping[str, str] = field(default_factory=dict)  # for symbols, where the problem has none of its own


class Explanation:
    """Print it, show it in a notebook, or save it."""

    def __init__(
        self, problem: Problem, query: CheckedQuery, end: Line | None, trace: Trace | None, detail: Detail
    ) -> None:
        self._end = end
        self._problem = problem
        self._query = query
        self._refuted = (query.optimum and query.optimum.bound) or query  # whose proof is shown
        self.trace = trace
        self._detail = detail
        self._claim = detail.claim or problem.claim
        self._names = problem.names or detail.names
        self._steps = [step for step in self._refuted.steps if step.number == detail.step] if detail.step else []
        if detail.step and not self._steps:
            raise InputError(f"the proof has no step {detail.step}")

    @property
    def answer(self) -> str:
        return self._query.answer

    @property
    def warnings(self) -> list[str]:
        """The signs that the answer may be about another problem than was meant."""
        return list(self._problem.warnings)

    def text(self, colour: bool = False) -> str:
        return as_text(self._document("text"), colour)

    def html(self) -> str:
        """A whole page, which needs no other file."""
        name = os.path.basename(self._problem.source.path) or "The problem"
        verdict = {"sat": "is satisfiable", "unsat": "is unsatisfiable"}.get(self.answer, "is undecided")
        if self._query.optimum:
            verdict = "has an optimum" if self._query.optimum.status == "optimal" else "has no optimum"
        if self._claim and self.answer != "unknown":
            name, verdict = f"{name}:", "the claim is proved" if self.answer == "unsat" else "the claim is false"
        held = self._detail.answer != "first"
        return as_page(name.rstrip(":") if held else f"{name} {verdict}", self._document("page"), stepping=held)

    def latex(self) -> str:
        """A fragment for a handout. Its first line names the packages that it needs."""
        return as_latex(self._document("paper"))

    def dot(self) -> str:
        """The graphs of a trace; or else the resolution graph, and that of each negative cycle."""
        notation = Notation(self._query.terms, self._names, typeset=True)
        blocks = narrate(self.trace, self._names, page=True) if self.trace else []
        graphs = [block for block in every_block(blocks) if isinstance(block, Figure)]
        if not graphs and self._refuted.closing:
            graphs = self._proof_graphs(notation)
        return as_dot(graphs or [Figure("", nodes=[FigureNode(self.answer)])])

    def save(self, path: str | os.PathLike[str]) -> None:
        """As a page if the name ends in `.html` or `.htm`, as DOT for `.dot` or `.gv`, as LaTeX for `.tex`, and
        otherwise as text.
        """
        name = os.fspath(path)
        forms = {".html": self.html, ".htm": self.html, ".dot": self.dot, ".gv": self.dot, ".tex": self.latex}
        try:
            require_writable(name)
            write_whole(name, [forms.get(os.path.splitext(name)[1].lower(), self.text)().encode()])
        except InputError as error:
            raise OSError(str(error)) from None

    def __repr__(self) -> str:
        return self.text().rstrip("\n")

    def fragment(self) -> str:
        """HTML with its style and no script, to go into another page."""
        return as_fragment(self._document("notebook"))

    _repr_html_ = fragment

    @cached_property
    def _lines(self) -> list[Line]:
        return [line for line in lines_below([self._end] if self._end else []) if is_shown(line)]

    def _document(self, medium: str) -> list[Block]:
        query, page, place = self._query, medium != "text", self._detail.answer
        notation = Notation(query.terms, self._names, typeset=page)
        run = narrate(self.trace, self._names, page) if self.trace else []
        problem = opening.problem(notation, query, self._claim, page) if place != "first" else []
        if place == "never":
            return [*problem, *run, *opening.abbreviations(notation, page)]
        if self._steps:
            answer: list[Block] = [step_frame(notation, self._refuted, step, page) for step in self._steps]
        else:
            answer = self._opening(
                notation, page, plot=page and not any(isinstance(each, Plot) for each in every_block(run))
            )
        answer[1:1] = [Paragraph([Span("bad", "Warning:"), f" {warning}"]) for warning in self.warnings]
        proof: list[Block] = self._proof(notation, medium) if self.answer == "unsat" and not self._steps else []
        if proof and (run or page or problem):
            proof = [Heading("The proof"), *proof]
        if query.optimum and query.optimum.bound and not self._steps:
            proof = self._bound(notation, medium)
        if place == "last":
            return [
                *problem,
                *run,
                *proof,
                Heading("The answer"),
                Frame("", answer),
                *opening.abbreviations(notation, page),
            ]
        return [*answer, *run, *proof, *opening.abbreviations(notation, page)]

    def _opening(self, notation: Notation, page: bool, plot: bool) -> list[Block]:
        query = self._query
        place = f", for query {query.number} of {query.queries}" if query.queries > 1 else ""
        if self.answer == "unknown":
            return [Paragraph([Span("bad", "unknown"), faint(f" (there is no evidence to explain{place})")])]
        answer = Span("good" if (self.answer == "sat") != self._claim else "bad", self.answer)
        status: list[str | Span] = [" and ", Span("good", query.optimum.status)] if query.optimum else []
        blocks: list[Block] = [Paragraph([answer, *status, faint(f" (verified by the checker{place})")])]
        blocks += statement(notation, query.optimum) if query.optimum else []
        blocks += (opening.model if self.answer == "sat" else opening.core)(notation, query, self._claim, page)
        blocks += shortfall(notation, query.violation) if query.violation is not None else []
        positions = query.positions if self.answer == "sat" else query.core
        if plot and len(positions) <= MOST_CONSTRAINTS_DRAWN:
            blocks += stated_plot(notation, [query.constraints[position] for position in positions], query.values)
        return blocks

    def _bound(self, notation: Notation, medium: str) -> list[Block]:
        """Why the first objective can be no better: the shadow prices, and unless they say it all, the proof."""
        claim, page = self._query.optimum, medium != "text"
        assert claim is not None
        blocks: list[Block] = [Heading("Why nothing is better" + " for the first objective" * (len(claim.values) > 1))]
        if claim.prices:
            blocks += prices(notation, claim)
            if len(claim.prices) > MOST_PRICES_ADDED_UP and not self._detail.all_steps:
                return blocks
            blocks.append(Paragraph(["So suppose a ", Span("name", "better"), " solution."]))
        else:
            blocks += opening.core(notation, self._refuted, False, page)
        return blocks + self._proof(notation, medium)

    def _citations(self, notation: Notation, figures: bool) -> Citations:
        query, notation.written = self._refuted, self._refuted.written
        few = query.positions if len(query.positions) <= MOST_CONSTRAINTS_DRAWN else []
        clauses = [query.constraints[position].clause for position in few]
        stated = [literal for clause in clauses if len(clause) == 1 for literal in conjuncts(query.terms, clause[0])]
        return Citations(notation, figures, stated)

    def _proof(self, notation: Notation, medium: str) -> list[Block]:
        query, page = self._refuted, medium != "text"
        if self._detail.all_steps and (not page or len(query.steps) <= MOST_LINES_ON_PAGE):
            return [step_frame(notation, query, step, page) for step in query.steps]
        most = MOST_LINES_IN_SIGHT if medium in ("text", "paper") else MOST_LINES_ON_PAGE
        if self._end is None or len(self._lines) > most:
            return self._large_proof(notation, medium)
        citations, long = self._citations(notation, page), len(self._lines) > MOST_LINES_IN_SIGHT
        notation.terse = long
        blocks = [*(overview.summary(notation, query) if long else []), *argument(citations, self._end, long)]
        if page and any(line.kind in ("logic", "case") for line in self._lines):
            many, binary = (Resolution(citations, self._end, each).graph for each in (False, True))
            blocks += [Heading("The resolution graph"), binary if self._detail.binary else many]
            if not self._detail.binary and len(binary.nodes) > len(many.nodes):
                blocks.append(Fold(["With binary resolutions only"], [binary]))
        elif self._detail.binary:
            blocks += [Heading("Binary resolutions"), Resolution(citations, self._end, True).table()]
        return blocks

    def _large_proof(self, notation: Notation, medium: str) -> list[Block]:
        query = self._refuted
        assert query.closing is not None
        blocks = overview.summary(notation, query)
        if medium == "page":
            words = "Start from its last step, and open any step that it rests on."
            own = Notation(query.terms, self._names, typeset=True)
            return [*blocks, Paragraph([words]), overview.explorer(own, query)]
        how = "--step N shows any other step, and --html FILE lets you browse them all."
        how = how if medium == "text" else "Saved as a page, it lets you browse all the others."
        last = step_frame(notation, query, query.closing, figures=False)
        return [*blocks, Paragraph([f"This is its last step. {how}"]), last]

    def _proof_graphs(self, notation: Notation) -> list[Figure]:
        if self._end is None:
            return [overview.step_graph(notation, self._refuted)]
        citations = self._citations(notation, figures=True)
        cycles = [block for block in every_block(argument(citations, self._end)) if isinstance(block, Figure)]
        return [Resolution(citations, self._end, self._detail.binary).graph, *cycles]
