"""When to restart, and when to change between the two modes of the search (Oh, 2015).

*Focused* mode restarts as soon as recent learnt clauses are worse than usual, which suits refutation. *Stable* mode
restarts rarely, by the Luby sequence, which suits finding models. The modes take turns of equal, growing length.
"""

from __future__ import annotations

import cython

from prover.sat.state.dispatch import SearchState

RECENT_WINDOW = 33.0
USUAL_WINDOW = 100000.0
MARGIN = 1.1
UNSTRUCTURED = 0.45  # glue over decision level; random 3-SAT has 0.5 to 0.6, and circuits mostly below 0.3
SHORTEST_RUN = 2  # conflicts
TRAILS_PER_RUN = 5  # with theories, a run propagates at least so many times what a restart would undo
LUBY_UNIT = 1024  # conflicts
FIRST_TURN = 1000  # conflicts; later turns are measured in ticks
NEVER = 2**62


@cython.final
@cython.cclass
@cython.infer_types(True)
class Restarts:
    """The schedule. It only says what is due."""

    state: SearchState
    stable: cython.bint
    alternating: cython.bint
    count: cython.longlong
    _recent_glue: cython.double
    _usual_glue: cython.double
    _usual_level: cython.double
    _samples: cython.double
    _last: cython.longlong  # the number of conflicts at the last restart
    _last_propagations: cython.longlong
    _luby_index: cython.longlong
    _luby_value: cython.longlong
    _turns: cython.longlong
    _turn_ticks: cython.longlong  # the length of the first turn
    _turn_end: cython.longlong

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.stable = False
        self.alternating = True
        self.count = self._last = self._last_propagations = self._turns = self._turn_ticks = 0
        self._recent_glue = self._usual_glue = self._usual_level = self._samples = 0.0
        self._luby_index = self._luby_value = 1
        self._turn_end = NEVER

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_glue(self, glue: cython.int) -> None:
        """Update the moving averages, which are plain means until their windows have filled."""
        if not self.stable:
            self._samples += 1.0
            self._recent_glue += (glue - self._recent_glue) / min(self._samples, RECENT_WINDOW)
            self._usual_glue += (glue - self._usual_glue) / min(self._samples, USUAL_WINDOW)
            self._usual_level += (self.state.level - self._usual_level) / min(self._samples, USUAL_WINDOW)

    def is_unstructured(self) -> bool:
        """Whether a learnt clause usually spans many of the decisions, and so says little more than they do."""
        return self._usual_glue > UNSTRUCTURED * self._usual_level

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_due(self) -> cython.bint:
        run = self.state.conflicts - self._last
        if self.stable:
            return run >= LUBY_UNIT * self._luby_value
        if run < SHORTEST_RUN or self._recent_glue <= MARGIN * self._usual_glue:
            return False
        work = self.state.propagations - self._last_propagations
        return self.alternating or work >= TRAILS_PER_RUN * self.state.trail.size

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_restart(self) -> None:
        self.count += 1
        self._last_propagations = self.state.propagations
        self._last = self.state.conflicts
        if not self.stable:
            return
        if self._luby_index & -self._luby_index == self._luby_value:  # Knuth's reluctant doubling
            self._luby_index += 1
            self._luby_value = 1
        else:
            self._luby_value *= 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_turn_over(self) -> cython.bint:
        if not self.alternating:
            return False
        return self.state.ticks >= self._turn_end if self._turns else self.state.conflicts >= FIRST_TURN

    @cython.cfunc
    @cython.exceptval(check=False)
    def switch_mode(self) -> None:
        if not self._turns:
            self._turn_ticks = self.state.ticks
        self._turns += 1
        rounds = (self._turns >> 1) + 1
        self._turn_end = self.state.ticks + self._turn_ticks * rounds * rounds
        self.stable = not self.stable
        self._last = self.state.conflicts
        self._luby_index = self._luby_value = 1
