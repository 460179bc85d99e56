"""Which variable to decide next, and with which sign.

The variable is the first free one in the order in use. Its sign is the theory's suggestion; else, in stable mode, its
value in the longest assignment without conflict since the last rephasing (the *target*); else its last value.
"""

from __future__ import annotations

import cython

from prover.native.random import Random
from prover.native.sorting import Ranking
from prover.native.vectors import ByteVector, IntVector
from prover.sat.settings import SearchSettings
from prover.sat.state.dispatch import SearchState
from prover.sat.state.orders import NO_VARIABLE

NO_LITERAL = -1
SLOW_DECAY = 0.95  # of the scores, for each conflict
FAST_DECAY = 0.9
REASON_SIDE = 10  # at most so many times the variables of a conflict are brought forward
REASON_SIDE_AFTER = 1000  # conflicts


@cython.cclass
class Heuristic:
    """A way to decide that replaces the usual one."""

    @cython.cfunc
    def choose(self, best_scored: cython.int) -> cython.int:
        """The literal to decide, given the free variable with the best VSIDS score."""
        raise NotImplementedError

    @cython.cfunc
    def notice(self, learnt: IntVector) -> None:
        """A clause has been learnt."""


@cython.final
@cython.cclass
@cython.infer_types(True)
class Decider:
    """Keeps the orders and the phases up to date, and chooses from them."""

    state: SearchState
    heuristic: Heuristic | None
    random: Random
    initial_phase: cython.int
    decay: cython.double
    targeting: cython.bint
    target: ByteVector  # by variable, as far as it reaches; 0 for none
    target_size: cython.int
    best: ByteVector  # like the target, but it outlives one rephasing
    best_size: cython.int
    is_exercise: cython.bint  # the run is scripted, and textbooks neither save phases nor guess
    _scripted: IntVector  # the caller's first decisions, last first
    _standing: tuple[int, ...]  # those that are scripted again after each conflict
    _randomised: cython.bint
    _is_auto: cython.bint
    _ranking: Ranking

    def __init__(self, state: SearchState, settings: SearchSettings) -> None:
        self.state = state
        self.heuristic = None
        self.random = Random(settings.seed)
        self.initial_phase = 1
        self.decay = SLOW_DECAY
        self.targeting = False
        self.target = ByteVector()
        self.best = ByteVector()
        self.target_size = self.best_size = 0
        self.follow(())
        self._randomised = settings.seed != 0
        self._is_auto = settings.heuristic == "auto"
        self._ranking = Ranking()

    def follow(self, decisions: tuple[int, ...], standing: bool = False) -> None:
        """Decide these search literals next, each once unless they are `standing`, and only if free by then."""
        self._scripted = IntVector(decisions[::-1])
        self._standing = decisions if standing else ()
        self.is_exercise = bool(decisions)

    @cython.cfunc
    def choose(self) -> cython.int:
        """The next decision, or NO_LITERAL if no variable is free."""
        if self._scripted.size or self.state.preferred.size:
            literal = self._take_wish(self._scripted)
            if literal == NO_LITERAL:
                literal = self._take_wish(self.state.preferred)
            if literal != NO_LITERAL:
                return literal
        variable = self.first_free()
        if variable == NO_VARIABLE:
            return NO_LITERAL
        if self.heuristic is not None:
            return self.heuristic.choose(variable)
        return 2 * variable + (self._phase(variable) < 0)

    @cython.cfunc
    def _take_wish(self, wishes: IntVector) -> cython.int:
        while wishes.size:
            literal = wishes.pop()
            if not 0 <= literal < self.state.values.size:
                raise ValueError(f"the decision {literal} is no literal of this search")
            if self.state.is_free(literal >> 1):
                return literal
        return NO_LITERAL

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_free(self) -> cython.int:
        state = self.state
        if state.by_score:
            while state.scores.heap.size:
                if state.is_free(state.scores.heap.data[0]):
                    return state.scores.heap.data[0]
                state.scores.remove_best()
            return NO_VARIABLE
        variable = state.queue.cursor
        while variable != NO_VARIABLE:
            state.queue.cursor = variable
            if state.is_free(variable):
                break
            variable = state.queue.behind.data[variable]
        return variable

    @cython.cfunc
    def _phase(self, variable: cython.int) -> cython.int:
        phase = self.state.suggested_phase(variable) if self.state.listeners.data[variable] else 0
        if not phase and self.targeting and variable < self.target.size:
            phase = self.target.data[variable]
        if not phase and not self.is_exercise:
            phase = self.state.phases.data[variable]
        if not phase:
            phase = 2 * self.random.below(2) - 1 if self._randomised else self.initial_phase
        return phase

    @cython.cfunc
    def bump(self, variables: IntVector, learnt: IntVector) -> None:
        """Bring forward the variables of a conflict, while they are still assigned."""
        state = self.state
        if self._standing:
            self.follow(self._standing, True)
        if self.heuristic is not None:
            self.heuristic.notice(learnt)
        if self._is_auto and state.conflicts > REASON_SIDE_AFTER and not state.theories:
            self._add_reason_side(variables, learnt)
        if state.by_score:
            for index in range(variables.size):
                state.scores.bump(variables.data[index])
            state.scores.decay(self.decay)
            return
        ranking = self._ranking  # they keep their order among themselves
        ranking.entries.size = 0
        for index in range(variables.size):
            ranking.add(state.queue.stamps.data[variables.data[index]], variables.data[index])
        ranking.sort()
        for index in range(variables.size):
            state.queue.move_to_front(ranking.item(index))

    @cython.cfunc
    def _add_reason_side(self, variables: IntVector, learnt: IntVector) -> None:
        """Add the variables that implied those of the learnt clause (Liang and others, 2016), unless they are many."""
        state = self.state
        seen = state.seen.data
        before = variables.size
        for index in range(before):
            seen[variables.data[index]] = 1
        for index in range(1, learnt.size):
            reason = state.reasons.data[learnt.data[index] >> 1]
            for place in range(state.arena.size(reason) if reason >= 0 else 0):
                variable = state.arena.literal(reason, place) >> 1
                if not seen[variable] and state.levels.data[variable]:
                    seen[variable] = 1
                    variables.push(variable)
        for index in range(variables.size):
            seen[variables.data[index]] = 0
        if variables.size > REASON_SIDE * before:
            variables.size = before

    @cython.cfunc
    def note_progress(self, size: cython.int) -> None:
        """This much of the trail propagated without conflict."""
        if size > self.target_size:
            self.target_size = size
            self._copy_trail(size, self.target)
        if size > self.best_size:
            self.best_size = size
            self._copy_trail(size, self.best)

    @cython.cfunc
    def _copy_trail(self, size: cython.int, phases: ByteVector) -> None:
        phases.resize(self.state.atoms.size, 0)
        for position in range(self.state.fixed, size):
            literal = self.state.trail.data[position]
            phases.data[literal >> 1] = 1 - 2 * (literal & 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def reusable_level(self, floor: cython.int) -> cython.int:
        """The level up to which a restart would only repeat the decisions (van der Tak, Ramos and Heule, 2011)."""
        state = self.state
        rival = self.first_free()
        if rival == NO_VARIABLE:
            return state.level
        level = floor
        while level < state.level and self.heuristic is None:
            decided = state.trail.data[state.level_starts.data[level]] >> 1
            if state.by_score:
                if state.scores.scores.data[decided] <= state.scores.scores.data[rival]:
                    break
            elif state.queue.stamps.data[decided] < state.queue.stamps.data[rival]:
                break
            level += 1
        return level
