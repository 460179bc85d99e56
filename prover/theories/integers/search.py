"""What to do when the relaxation is satisfiable but an integer is fractional.

Each such *round* goes through the techniques that are due, until one adds a clause or an atom or finds an integer
point. A branch on an unknown is the answer when nothing else has one.
"""

from __future__ import annotations

from prover.theories.arithmetic.bounds import Form
from prover.theories.integers.basis_reduction import reduce_basis
from prover.theories.integers.branching import Branching
from prover.theories.integers.cuts_from_proofs import find_direction
from prover.theories.integers.diophantine import solve_equations, tighten_bounds
from prover.theories.integers.gcd_test import gcd_conflict
from prover.theories.integers.gomory import gomory_cut
from prover.theories.integers.lattice import Lattice, Row
from prover.theories.integers.patching import patch
from prover.theories.integers.relaxation import Relaxation
from prover.theories.integers.schedule import WORK_PER_STEP, Clock, Schedule
from prover.theories.integers.unit_cube import find_cube
from prover.theories.integers.zero_one import ZeroOne
from prover.theories.simplex.solver import Simplex

# In steps of the clock.
ROUND_COST = 300
VARIABLE_COST = 10
LEAST_EFFORT = 50_000
REDUCTION_EFFORT = 200_000
FREE_START = 3000  # what a technique may be expected to cost, and still be tried at once
OMEGA_ROW_COST = 10

MOST_ROWS = 20  # that one technique looks at in a round
MOST_CUTS = 2
CUT_BITS = 8  # how much longer than the problem's coefficients those of a cut may be
DIRECTION_BITS = 4


class IntegerSearch:
    """`complete` allows the Omega test as a last resort."""

    def __init__(self, simplex: Simplex, complete: bool) -> None:
        self.simplex = simplex
        self.relaxation = relaxation = Relaxation(simplex)
        relaxation.refresh()
        self._branching = Branching(relaxation)
        self._zero_one = ZeroOne(relaxation)
        self._bits = max(abs(factor) for total in relaxation.sums for factor in total.values()).bit_length()
        self._derived: set[int] = set()  # the search variables of branches and cuts
        self._new_forms: set[Form] = set()  # that they brought
        self._late: set[int] = set()  # the slacks of those forms
        self._coordinates: list[Row] = []  # in the latest reduced basis
        self._lattice: Lattice | None = None  # of this round, once it has been given the equations
        self._clock = clock = Clock()
        start = VARIABLE_COST * len(relaxation.sums) - FREE_START
        self._techniques = [
            (self._patch, Schedule(clock, 1, 0, 0)),
            (self._use_lasting_equations, Schedule(clock, 1, 0, start)),
            (self._test_gcds, Schedule(clock, 1, 0, 0)),
            (self._use_equations, Schedule(clock, 1, 0, start)),
            (self._find_cube, Schedule(clock, 2, 0, 3 * start)),
            *([(self._consult_omega, Schedule(clock, 10, 50, 3 * start))] if complete else []),
            (self._find_reduced_cube, Schedule(clock, 10, 10, 0)),
            (self._branch_on_coordinate, Schedule(clock, 2, 10, 0)),
            (self._branch_on_direction, Schedule(clock, 2, 4, 3 * start)),
            (self._cut, Schedule(clock, 4, 3, 0)),
        ]

    def step(self) -> None:
        """Add an atom or a clause to the search, or else move to a point whose integers are whole."""
        host, relaxation, clock = self.simplex.host, self.relaxation, self._clock
        forms = self.simplex.atoms.forms
        host.budget.check()
        for variable in range(len(relaxation.sums), relaxation.tableau.size):
            if self.simplex.meanings[variable] in self._new_forms:
                self._late.add(variable)
        relaxation.refresh()
        clock.rounds += 1
        clock.steps = ROUND_COST * clock.rounds + relaxation.tableau.work // WORK_PER_STEP
        atoms, known = len(host.atoms), len(forms)
        self._lattice = None
        self._zero_one.simplify()
        if not self._try_techniques():
            variable = self._branching.choose(self.simplex.fractional())
            self._branching.branch({variable: 1}, relaxation.floor(variable))
        self._derived.update(range(atoms, len(host.atoms)))
        self._new_forms.update(forms[known:])

    def _try_techniques(self) -> bool:
        relaxation = self.relaxation
        for technique, schedule in self._techniques:
            if schedule.is_due():
                before = relaxation.steps
                if schedule.note(technique(), relaxation.steps - before):
                    return True
        return False

    def _deadline(self) -> int:
        """The count of steps at which a technique that starts now gives up."""
        return self.relaxation.steps + LEAST_EFFORT + self._clock.steps

    def _shortest_rows(self) -> list[int]:
        rows = sorted(self.simplex.fractional(), key=self.relaxation.row_size)[:MOST_ROWS]
        self.relaxation.steps += sum(map(self.relaxation.row_size, rows))
        return rows

    def _patch(self) -> bool:
        failures = [basic for basic in self.simplex.fractional() if not patch(self.relaxation, basic)]
        return all(map(self.relaxation.is_whole, failures))  # a later patch may have mended one

    def _test_gcds(self) -> bool:
        return any(gcd_conflict(self.relaxation, basic) for basic in self._shortest_rows())

    def _use_lasting_equations(self) -> bool:
        """Leave out the values of single unknowns, which are often mere decisions, to learn what holds for them all."""
        relaxation = self.relaxation
        equations = [variable for variable in relaxation.fixed() if len(relaxation.sums[variable]) > 1]
        lattice = Lattice(relaxation)
        return solve_equations(lattice, equations, self._deadline()) or tighten_bounds(lattice, self._deadline())

    def _use_equations(self) -> bool:
        lattice = self._solve_equations()
        return lattice is None or tighten_bounds(lattice, self._deadline())

    def _find_cube(self) -> bool:
        lattice = self._solve_equations()
        return lattice is None or find_cube(lattice, self._deadline())

    def _find_reduced_cube(self) -> bool:
        relaxation = self.relaxation
        own = [variable for variable in relaxation.bounded() if variable not in self._late]
        basis, self._coordinates = reduce_basis(relaxation, own, self._deadline() + REDUCTION_EFFORT)
        if not basis:
            return False
        lattice = Lattice(relaxation)
        lattice.change_basis(basis)
        return solve_equations(lattice, relaxation.fixed(), self._deadline()) or find_cube(lattice, self._deadline())

    def _branch_on_coordinate(self) -> bool:
        relaxation = self.relaxation
        for coordinate in self._coordinates:
            value = sum(factor * relaxation.value(unknown) for unknown, factor in coordinate.items())
            if value.denominator != 1:
                self._branching.branch(coordinate, value // 1)
                relaxation.count("reduced branches")
                return True
        return False

    def _branch_on_direction(self) -> bool:
        lattice = self._solve_equations()
        if lattice is None:
            return True
        found = find_direction(lattice, self._deadline(), self._bits + DIRECTION_BITS, self._late)
        if found is not None:
            self._branching.branch(*found)
            self.relaxation.count("cuts from proofs")
        return found is not None

    def _solve_equations(self) -> Lattice | None:
        """None if they conflict."""
        if self._lattice is None:
            self._lattice = Lattice(self.relaxation)
            if solve_equations(self._lattice, self.relaxation.fixed(), self._deadline()):
                return None
        return self._lattice

    def _consult_omega(self) -> bool:
        from prover.theories.integers.omega_fallback import consult_omega

        effort = self._clock.steps // (4 * OMEGA_ROW_COST)
        self.relaxation.steps += effort * OMEGA_ROW_COST
        return consult_omega(self.relaxation, self._derived, effort)

    def _cut(self) -> bool:
        self.relaxation.move_to_vertex(self._shortest_rows())
        rows, cuts = self._shortest_rows(), 0
        for basic in rows:
            if cuts < MOST_CUTS:
                cuts += gomory_cut(self.relaxation, basic, self._bits + CUT_BITS)
        return cuts > 0 or not rows
