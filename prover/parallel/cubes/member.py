"""The leader's side of one worker: it takes the reports, and later fetches the steps of the lemmas."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from prover.budget import GaveUp
from prover.native.vectors import IntVector
from prover.parallel.cubes import worker
from prover.parallel.cubes.links import CallerLink, ForkedLink, Link
from prover.parallel.cubes.sharing import Exchange
from prover.parallel.cubes.snapshot import TermChannel
from prover.parallel.cubes.splitting import Cube
from prover.parallel.cubes.transcript import Transcript, rebuild
from prover.parallel.workers import Caller, Lost
from prover.proof.steps import Justifier, Step
from prover.proof.trimming import Trimmer
from prover.solving.search import Search
from prover.solving.strategy import Strategy
from prover.terms.model import Model
from prover.terms.symbols import BOOL

LEMMAS_PER_REQUEST = 1000
LOOK_SECONDS = 0.05


class Member(Justifier):
    """The evidence for one of its lemmas is the id in the worker's recorder."""

    def __init__(self, link: Link, search: Search, is_copy: bool) -> None:
        self.link, self.search = link, search
        self.exchange = Exchange(search.solver, is_copy, worker.GLUE)
        self.is_retired = self.is_lost = False
        self.model: Model | None = None
        self._terms = TermChannel(search.terms, len(search.terms.by_id))
        self._transcript: Transcript | None = None
        self._is_asked = True  # a reply is to come
        self._wanted: deque[list[int]] = deque()  # lemmas, in portions. A reply to come is for the first
        self._steps: list[Step] = []
        self._proved: dict[int, Step] = {}

    def has_lemmas(self) -> bool:
        return self._transcript is not None and len(self._transcript.lemmas) > 0

    def hear(self) -> tuple[list[list[int]], dict[str, float]]:
        """Take a report if there is one. Return the literals of the cubes that it refutes, and its counters."""
        if not self._is_asked or not self.link.is_ready():
            return [], {}
        report, transcript = self._reply(), self._transcript
        if transcript is None:
            self._transcript = Transcript(self.search.solver, self, *report)
            return [], {}
        if isinstance(report, worker.Farewell):
            for literal in report.literals:
                self.search.solver.prefer(transcript.literal_inward(literal))
            self.search.solver.restart()
        if isinstance(report, worker.Farewell) or not self._take_terms(report):
            self.retire()
            return [], {}
        transcript.add_variables([self._terms.ids.storage[atom] for atom in report.atoms])
        transcript.add_records(IntVector(report.records))
        self.exchange.deliver(transcript.translate(IntVector(report.batch), True), 1)
        if report.model is not None:
            self.model = Model()
            tables, self.model.literals = report.model
            self.model.tables = {self._terms.functions[place]: table for place, table in tables.items()}
        return [[transcript.literal_inward(each) for each in failed] for failed in report.refuted], report.counters

    def tell(self, cube: Cube, branch: Cube) -> None:
        """Ask for the next report, unless one is under way. Literals that the worker lacks are left out."""
        if not self._is_asked and (transcript := self._transcript) is not None:
            batch = transcript.translate(self.exchange.collect(), False).items()
            cube, branch = (
                tuple(literal for literal in map(transcript.literal_outward, each) if literal >= 0)
                for each in (cube, branch)
            )
            self.link.exchange(worker.Order(batch, cube, branch))
            self._is_asked = True

    def retire(self) -> None:
        if not self.is_retired:
            self.is_retired = True
            self.link.retire()

    def expect(self, trimmer: Trimmer) -> None:
        """Have the worker begin to justify the lemmas that a refutation needs, while this process writes."""
        assert self._transcript is not None
        needed, lemmas, origins = trimmer.last_use.storage, self._transcript.lemmas, self._transcript.origins
        self._want([origin for lemma, origin in zip(lemmas.items(), origins.items(), strict=True) if needed[lemma]])

    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        (lemma,) = evidence
        while lemma not in self._proved:
            if not self._wanted:
                assert self._transcript is not None
                first = bisect_left(origins := self._transcript.origins.items(), lemma)
                self._want(origins[first : first + LEMMAS_PER_REQUEST].tolist())
            self._fetch()
        return self._proved[lemma]

    def fetch_rest(self) -> None:
        """Fetch what the writer has done without, since a core may still be read from it."""
        while self._wanted:
            self._fetch()

    def _want(self, lemmas: list[int]) -> None:
        self.retire()
        self.fetch_rest()
        lemmas = [lemma for lemma in lemmas if lemma not in self._proved]
        if lemmas:
            if self._is_asked and isinstance(report := self._await(), worker.Report):
                self._terms.unpack(report.terms)
            starts = range(0, len(lemmas), LEMMAS_PER_REQUEST)
            self._wanted += [lemmas[start : start + LEMMAS_PER_REQUEST] for start in starts]
            self.link.justify(self._wanted[0])

    def _fetch(self) -> None:
        steps, places, terms = self._await()
        lemmas = self._wanted.popleft()
        if self._wanted:
            self.link.justify(self._wanted[0])
        self._terms.unpack(terms)
        rebuild(steps, self._steps, self._terms.ids, self._terms.turned)
        self._proved.update(zip(lemmas, map(self._steps.__getitem__, places), strict=True))

    def _await(self) -> Any:
        while not self.link.is_ready(LOOK_SECONDS):
            self.search.solver.budget.check()
        try:
            return self._reply()
        except Lost as loss:
            raise GaveUp(str(loss)) from None

    def _reply(self) -> Any:
        self._is_asked, self.is_lost = False, True
        reply = self.link.reply()
        self.is_lost = False
        return reply

    def _take_terms(self, report: worker.Report) -> bool:
        """Return False if the leader has turned an equation of words, whose bits depend on the order of its sides."""
        terms, first = self._terms, len(self._terms.ids)
        terms.unpack(report.terms)
        turned = [terms.ids.storage[each] for each in range(first, len(terms.ids)) if each in terms.turned]
        sorts = [self.search.terms.by_id[each].arguments[0].sort for each in turned]
        return all(sort.numeric or sort.declared or sort is BOOL for sort in sorts)


def forked(search: Search, count: int) -> list[Member]:
    """Return so many copies of a search, or as many as the system allows."""
    members: list[Member] = []
    with suppress(OSError):
        for _ in range(count):
            members.append(Member(ForkedLink(search), search, True))
    return members


def on_callers(strategy: Strategy, search: Search, callers: Sequence[Caller]) -> list[Member]:
    """These can encode only the goal as it stands, so they are of no help to the strategy's other searches."""
    if search is not strategy.search:
        return []
    goal = worker.describe(strategy)
    return [Member(CallerLink(caller, goal), search, False) for caller in callers]
