"""Resetting the saved phases: before the search to a lucky guess, and then now and again (Biere and Fleury, 2020).

Only phases change here. If they come to form a model, the search follows them to it without a conflict.
"""

from __future__ import annotations

import cython

from prover.sat.heuristics.decisions import Decider
from prover.sat.state.arena import NO_CLAUSE
from prover.sat.state.dispatch import SearchState
from prover.sat.state.trail import NO_REASON

INTERVAL = 1000  # conflicts, times the number of rephasings so far
GUESSING_TICKS = 200_000  # after which no further guess begins
WALK_PERCENT = 5
CYCLE = "wbobwbib"  # walk, best, original, inverted
NOISES = (567, 200, 567, 400)


@cython.final
@cython.cclass
@cython.infer_types(True)
class Rephaser:
    """Works at level 0, for a search whose theories, if any, are idle."""

    state: SearchState
    decider: Decider
    due: cython.longlong  # in conflicts
    count: cython.int
    walks: cython.int
    flips: cython.longlong
    _walked: cython.longlong  # the ticks after the last walk

    def __init__(self, decider: Decider) -> None:
        self.state = decider.state
        self.decider = decider
        self.due = INTERVAL
        self.count = self.walks = self.flips = self._walked = 0

    def guess(self) -> bool:
        """Try one sign for all variables, in either order, with propagation."""
        deadline = self.state.ticks + GUESSING_TICKS
        for sign, forward in ((1, True), (0, True), (1, False), (0, False)):
            if self.state.ticks < deadline and self._is_lucky(sign, forward):
                return True
        return False

    @cython.cfunc
    def _is_lucky(self, sign: cython.int, forward: cython.bint) -> cython.bint:
        state = self.state
        for index in range(state.atoms.size):
            variable = index if forward else state.atoms.size - 1 - index
            if state.is_free(variable):
                state.push_level()
                state.assign(2 * variable + sign, NO_REASON)
                state.spend(1)
                if state.propagate() != NO_CLAUSE:
                    state.retract(0)
                    return False
        state.backtrack(0)
        return True

    def rephase(self, may_walk: bool) -> None:
        decider = self.decider
        kind = CYCLE[self.count % len(CYCLE)]
        self.postpone()
        if kind == "o":
            self._fill(decider.initial_phase)
        elif kind == "i":
            self._fill(-decider.initial_phase)
        else:
            for variable in range(decider.best.size):
                if decider.best.data[variable]:
                    self.state.phases.data[variable] = decider.best.data[variable]
            decider.best_size = 0
            if kind == "w" and may_walk:
                self.walk(WALK_PERCENT)
        decider.target.size = decider.target_size = 0

    def postpone(self) -> None:
        self.count += 1
        self.due = self.state.conflicts + INTERVAL * (self.count + 1)

    @cython.cfunc
    def _fill(self, phase: cython.int) -> None:
        for variable in range(self.state.atoms.size):
            self.state.phases.data[variable] = phase

    def walk(self, percent: int) -> bool:
        """Spend this share of the ticks since the last walk. Returns whether the phases are a model."""
        from prover.sat.heuristics import walksat

        walker = walksat.Walker(self.state, self.decider.random)
        effort = (self.state.ticks - self._walked) * percent // 100
        is_model = walker.walk(self.state.ticks + effort, NOISES[self.walks % len(NOISES)])
        self.walks += 1
        self.flips += walker.flips
        self._walked = self.state.ticks
        return is_model
