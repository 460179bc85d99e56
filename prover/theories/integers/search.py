"""What to do when the relaxation is satisfiable but an integer is fractional.

Cheap techniques run each time. The others run on a schedule that slows down while they fail, and a branch is the
answer when nothing else has one. All effort is counted in steps, never in time, so that runs repeat exactly.
"""

from __future__ import annotations

from prover.theories.integers.branching import Branching
from prover.theories.integers.cuts_from_proofs import find_direction
from prover.theories.integers.diophantine import solve_equations, tighten_limits
from prover.theories.integers.gcd_test import gcd_conflict
from prover.theories.integers.gomory import gomory_cut
from prover.theories.integers.lattice import Lattice
from prover.theories.integers.patching import patch
from prover.theories.integers.relaxation import Relaxation
from prover.theories.integers.unit_cube import find_cube

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.simplex.solver import Simplex

EFFORT = 50_000
OMEGA_EFFORT = 30
GCD_ROWS = 20
CUT_ROWS = 2


class Schedule:
    """Due once in so many times; each failure makes that half as many again."""

    def __init__(self, period: int, first: int = 0) -> None:
        self._shortest, self._period = period, max(period, first)
        self._wait = first

    def is_due(self) -> bool:
        self._wait -= 1
        return self._wait < 0

    def note(self, success: bool) -> bool:
        self._period = max(self._shortest, self._period // 2) if success else self._period + self._period // 2 + 1
        self._wait = self._period - 1
        return success


class IntegerSearch:
    """`complete` allows the Omega test as a last resort."""

    def __init__(self, simplex: Simplex, complete: bool) -> None:
        self.simplex = simplex
        self.relaxation = Relaxation(simplex)
        self.branching = Branching(self.relaxation)
        self.rounds = 0
        self.derived: set[int] = set()
        self.spared: set[int] = set()
        self._patches, self._gcds = Schedule(1), Schedule(1)
        self._equations, self._cubes = Schedule(1), Schedule(2)
        self._directions, self._cuts = Schedule(4, 5), Schedule(4, 3)
        self._omega = Schedule(1, 30) if complete else None
        self.bits = 0

    def step(self) -> None:
        """Add an atom or a clause to the search, or else move to a point whose integers are whole."""
        host, relaxation = self.simplex.host, self.relaxation
        host.budget.check()
        known = len(relaxation.sums)
        relaxation.refresh()
        if self.rounds:
            self.spared.update(range(known, len(relaxation.sums)))
        if not self.rounds:
            self.bits = max(abs(c) for total in relaxation.sums for c in total.values()).bit_length()
        self.rounds += 1
        known = len(host.atoms)
        self._try_techniques()
        self.derived.update(range(known, len(host.atoms)))

    def _try_techniques(self) -> None:
        simplex, relaxation = self.simplex, self.relaxation
        if self._patches.is_due():
            self._patches.note(all(patch(relaxation, basic) for basic in simplex.fractional()))
        fractional = sorted(simplex.fractional(), key=relaxation.row_size)
        if not fractional:
            return
        if self._gcds.is_due() and self._gcds.note(any(gcd_conflict(relaxation, b) for b in fractional[:GCD_ROWS])):
            return
        if self._omega is not None and self._omega.is_due() and self._omega.note(self._consult_omega()):
            return
        if self._use_lattice():
            return
        if self._cuts.is_due():
            relaxation.move_to_vertex(fractional[:GCD_ROWS])
            fractional = sorted(simplex.fractional(), key=relaxation.row_size)
            if not fractional or self._cuts.note(self._cut(fractional)):
                return
        variable = self.branching.choose(fractional)
        self.branching.branch({variable: 1}, relaxation.floor(variable))

    def _consult_omega(self) -> bool:
        from prover.theories.integers.last_resort import consult_omega

        return consult_omega(self.relaxation, self.derived, OMEGA_EFFORT * self.rounds)

    def _use_lattice(self) -> bool:
        equations, cube, direction = self._equations.is_due(), self._cubes.is_due(), self._directions.is_due()
        if not (equations or cube or direction):
            return False
        lattice = Lattice(self.relaxation)
        effort = EFFORT + 100 * self.rounds + 10 * len(self.relaxation.sums)
        if solve_equations(lattice, effort):
            return self._equations.note(True)
        solved = lattice.work <= effort
        if equations and self._equations.note(bool(lattice.pinned) and tighten_limits(lattice, lattice.work + effort)):
            return True
        if cube and self._cubes.note(solved and find_cube(lattice, lattice.work + effort)):
            return True
        if direction:
            found = find_direction(lattice, lattice.work + effort, self.bits + 4, self.spared)
            if self._directions.note(found is not None) and found is not None:
                self.branching.branch(*found)
                return True
        return False

    def _cut(self, fractional: list[int]) -> bool:
        cuts = 0
        for basic in fractional[:GCD_ROWS]:
            cuts += gomory_cut(self.relaxation, basic, self.bits + 8)
            if cuts == CUT_ROWS:
                break
        return cuts > 0
