"""One search with its workers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from time import process_time

from prover.budget import ConflictLimit
from prover.parallel.cubes import worker
from prover.parallel.cubes.member import Member
from prover.parallel.cubes.sharing import learn_refutation
from prover.parallel.cubes.splitting import Cubes, other_branch
from prover.parallel.workers import Lost
from prover.proof.refutation import Refutation
from prover.solving.search import Search

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.solving.search import SearchResult

VISITING_SECONDS = 0.004  # of search, between two looks for reports
SPLITTING_SHARE = 0.05  # of the time, at most
TREE_LIKE = 1.7  # decisions for each conflict, at most
SIZES = ("variables", "clauses")  # counters that every worker repeats


class Team:
    """The leader is member 0 of the cubes. `count` is told the workers' counters."""

    def __init__(self, search: Search, members: list[Member], count: Callable[[Mapping[str, float]], None]) -> None:
        self.search, self.members, self._count = search, members, count
        self._cubes = Cubes(1 + len(members))
        self._shared = len(search.solver.atoms)  # later variables may be the leader's own
        self._visit_due = self._split_due = self._delay = 0.0
        self._is_interrupted = False
        count({"cubes": 1})

    def solve(self, conflicts: int | None) -> SearchResult | None:
        """Do as `Search.solve`. Raises Lost if a worker has taken with it the proofs of its lemmas."""
        search, solver = self.search, self.search.solver
        last = None if conflicts is None else solver.conflicts + conflicts
        while True:
            if self._should_split():
                try:
                    self._split()
                except ConflictLimit:  # another procedure has interrupted the lookahead
                    return None
            cube, self._is_interrupted, solver.on_pause = self._cubes.cubes[0], False, self._on_pause
            try:
                result = search.solve(None if last is None else max(last - solver.conflicts, 0), cube)
            finally:
                solver.on_pause = None
            if isinstance(result, Refutation) and (failed := [each for each in solver.failed if each in cube]):
                for member in self.members:
                    member.exchange.offer_refutation()
                learn_refutation(solver)
                self._cubes.refute(failed)
            elif not self._is_interrupted:
                return result
            for member in self.members:
                if member.model is not None:
                    return member.model

    def rest(self) -> None:
        """Pause the workers until the next `solve`."""
        for member in self.members:
            member.link.rest()

    def _should_split(self) -> bool:
        """With few decisions for each conflict a search is like a tree, and cubes divide it well.

        Otherwise every cube needs the same lemmas, so two members do better to share them on the whole problem.
        """
        solver = self.search.solver
        pays = len(self.members) > 1 or solver.decisions <= TREE_LIKE * max(solver.conflicts, 1)
        return pays and not solver.lookahead_decisions and bool(self._cubes.idle) and process_time() >= self._split_due

    def _split(self) -> None:
        """This restarts the search, so each time that it finds no variable it waits twice as long."""
        started = process_time()
        splits = self._cubes.split(self.search.solver, self.search.assumptions, self._shared)
        self._count({"cubes": splits})
        self._delay = max((process_time() - started) / SPLITTING_SHARE, 0 if splits else 2 * self._delay)
        self._split_due = process_time() + self._delay

    def _on_pause(self) -> int:
        if process_time() >= self._visit_due:
            cube = self._cubes.cubes[0]
            for member in self.members:
                self._hear(member)
            if any(member.is_retired for member in self.members):
                self.members = [member for member in self.members if not member.is_retired]
                self._cubes = Cubes(1 + len(self.members))
            if self._cubes.cubes[0] != cube or self._should_split() or any(each.model for each in self.members):
                self._is_interrupted = True
                raise ConflictLimit("interrupted")
            for number, member in enumerate(self.members, 1):
                member.tell(self._cubes.cubes[number], other_branch(self.search.solver, number))
            self._visit_due = process_time() + VISITING_SECONDS
        return worker.STEPS

    def _hear(self, member: Member) -> None:
        if member.is_retired:
            return
        try:
            refuted, counters = member.hear()
        except Lost:
            self._count({"lost_workers": 1})
            member.is_retired = True
            if member.has_lemmas():
                raise
            return
        self._count({name: count for name, count in counters.items() if name not in SIZES})
        for failed in refuted:
            self._cubes.refute(failed)
