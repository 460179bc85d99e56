"""Gives a team to each search that proves hard, and keeps the workers for as long as their lemmas may be needed."""

from __future__ import annotations

from contextlib import suppress
from time import process_time

from prover.budget import ConflictLimit, GaveUp
from prover.errors import Lost
from prover.proof.refutation import Refutation
from prover.proof.trimming import Trimmer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.parallel.cubes.member import Member
    from prover.parallel.cubes.team import Team
    from prover.solving.search import Search, SearchResult
    from prover.solving.strategy import Strategy

    Hire = Callable[[Strategy, Search, int], list[Member]]  # the number is that of the workers lost in this query

ALONE_SECONDS = 0.2  # of a search, before it gets workers
STEPS = 64  # of that search, between two looks at the clock
MOST_KEPT = 6  # workers of earlier queries. Beyond that the search starts afresh, without what it has learnt


class Coordinator:
    """Serves all the queries of a run."""

    def __init__(self, hire: Hire) -> None:
        self._hire = hire
        self._members: list[Member] = []

    def decide(self, strategy: Strategy, search: Search) -> SearchResult:
        """Return a model or a refutation of the strategy's goal, which `search` has encoded."""
        self.dismiss(lambda member: member.search is not search)
        is_spoilt, losses = len(self._members) > MOST_KEPT or any(each.is_lost for each in self._members), 0
        while True:
            if is_spoilt:
                self.dismiss()
                strategy.context = None
                search = strategy.encode()
            try:
                result = self._attempt(strategy, search, losses)
                break
            except Lost:
                is_spoilt, losses = True, losses + 1
        self.dismiss(lambda member: not member.has_lemmas())
        if isinstance(result, Refutation):
            self._expect(result, strategy)
        return result

    def dismiss(self, is_done: Callable[[Member], bool] = lambda _: True) -> None:
        for member in [each for each in self._members if is_done(each)]:
            with suppress(GaveUp):  # and then the refutation was not written either
                member.fetch_rest()
            member.link.close()
            self._members.remove(member)

    def close(self) -> None:
        """End the workers at once."""
        while self._members:
            self._members.pop().link.close()

    def _attempt(self, strategy: Strategy, first: Search, losses: int) -> SearchResult:
        teams: dict[Search, Team] = {}
        patience: dict[Search, float] = {}

        def solve(search: Search, conflicts: int | None) -> SearchResult | None:
            for other, team in teams.items():
                if other is not search:
                    team.rest()
            if search not in teams:
                before, end = search.solver.conflicts, process_time() + patience.get(search, ALONE_SECONDS)
                result, is_hard = _solve_until(search, conflicts, end)
                patience[search] = end - process_time()
                if not is_hard:
                    return result
                from prover.parallel.cubes.team import Team

                self._members += (members := self._hire(strategy, search, losses))
                teams[search] = Team(search, members, strategy.count)
                conflicts = conflicts and max(conflicts - (search.solver.conflicts - before), 0)
            return teams[search].solve(conflicts)

        strategy.solve = solve
        try:
            return next(result for result in strategy.turns(first) if result is not None)
        finally:
            for member in self._members:
                member.retire()

    def _expect(self, refutation: Refutation, strategy: Strategy) -> None:
        if members := [member for member in self._members if member.search.recorder is refutation.recorder]:
            trimmer = Trimmer(refutation.recorder)
            trimmer.trim(refutation.clause, strategy.budget)
            for member in members:
                member.expect(trimmer)


def _solve_until(search: Search, conflicts: int | None, end: float) -> tuple[SearchResult | None, bool]:
    """Search as one process would. Also return whether it was cut short at that CPU time."""
    is_late = False

    def on_pause() -> int:
        nonlocal is_late
        if is_late := process_time() >= end:
            raise ConflictLimit("interrupted")
        return STEPS

    search.solver.on_pause = on_pause
    try:
        return search.solve(conflicts), is_late
    finally:
        search.solver.on_pause = None
