"""The simplex as a theory of the search.

Each unknown is a variable of the tableau, and so is each form of several unknowns (its *slack*). A literal puts a bound
in force. A lemma negates bounds, and its evidence is their Farkas multipliers: the coefficients of one row.

While the exact tableau's numbers are long, floating point does the checks (exact_check.py). It may overlook a conflict
in a partial assignment, but a lemma and the final check are always exact. A *witness* is a solution from elsewhere.
For as long as it meets every bound in force, nothing needs checking, and the decisions follow it.
"""

from __future__ import annotations

from math import lcm

import cython

from prover.native.hashing import HASH_MASK, mix
from prover.native.vectors import IntVector
from prover.proof.steps import Step
from prover.sat.theory import Host
from prover.terms.numbers import Number
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Arithmetic, Bound, Bounds, Form
from prover.theories.dont_cares import DontCares
from prover.theories.simplex.big_int_vector import BigIntVector, unpack_magnitudes
from prover.theories.simplex.matrix import Matrix
from prover.theories.simplex.pivoting import FEASIBLE, UNFINISHED, Pivoting
from prover.theories.simplex.propagation import Propagation
from prover.theories.simplex.system import exact_values
from prover.theories.simplex.tableau import DORMANT, Tableau
from prover.theories.simplex.variable_bounds import NONE, VariableBounds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.theories.services import EncoderServices
    from prover.theories.simplex.exact_check import ExactCheck
    from prover.theories.simplex.partial_sums import PartialSums

WORK_PER_BOUND = 16
CONFLICT_EFFORT = 1000
FRACTION_EFFORT = 20_000

# The conflicts of a row with so many variables are decomposed once it has had so many.
LONG_CONFLICT = 12
RECURRENCES = 100
ROW_HASHES = 4096

# Floating point takes over once the exact tableau has stored so many big numbers, and so many more for each check.
FIRST_BIG_WRITES = 30_000
BIG_WRITES_PER_CHECK = 1000
BIG_WRITES_PER_FLOATING_CHECK = 10


@cython.final
@cython.cclass
class Simplex(Arithmetic):
    """Decides the real relaxation."""

    host: Host
    atoms: Bounds
    encoder: EncoderServices
    bounds: VariableBounds
    tableau: Tableau
    pivoting: Pivoting
    meanings: list[Term | Form]  # by variable of the tableau
    variables: dict[Term | Form, int]
    integers: IntVector  # the variables that are unknowns of sort Int
    on_fraction: Callable[[], None] | None  # must add an atom or a clause, or else find a point with whole integers
    rationed: cython.bint  # partial assignments are checked only as often as the search's own effort pays for
    counters: dict[str, int]  # of those who extend the simplex
    listening: cython.bint  # bounds are taken in, and partial assignments are not checked
    witness: dict[Term, Number] | None
    on_pause: Callable[[], None] | None  # called once, when the effort has passed `pause`; it may raise ConflictLimit
    pause: cython.longlong
    _witnessed: list[int]  # by variable: the witness's value, over the next number
    _witness_denominator: int
    _propagation: Propagation
    _dont_cares: DontCares
    _waiting: list[Bound]  # taken in together, so that the unit changes once
    _bound_of: IntVector  # by search literal
    _marks: IntVector  # by level: the lengths of the trail and of the reasons
    _conflicts: cython.longlong
    _fractions: cython.longlong  # calls of `on_fraction`
    _ration: cython.longlong  # the work still allowed, when rationed
    _surplus: BigIntVector  # by how much the conflict at hand is one, and a trial value for that
    _recurrences: IntVector  # by a hash of a row: its conflicts
    _recurring: tuple[list[int], list[int]] | None  # a lemma to decompose, and its evidence
    _partial_sums: PartialSums | None
    _exact_check: ExactCheck | None
    _most_big_writes: cython.longlong  # in the exact tableau, before floating point takes over; 0 for never
    _floating_checks: cython.longlong  # still to come; while there are any, the exact tableau is left behind
    _checked_trail: cython.int  # its length when floating point last found no conflict, or NONE
    point: dict[int, Number] | None  # the solution by variable, where it is not the assignment of the exact tableau

    def __init__(self, host: Host, atoms: Bounds, encoder: EncoderServices) -> None:
        Arithmetic.__init__(self)
        self._dont_cares = encoder.dont_cares
        self.host = host
        self.atoms = atoms
        self.encoder = encoder
        self.bounds = VariableBounds()
        self.tableau = Tableau(self.bounds)
        self.pivoting = Pivoting(self.tableau, host.budget)
        self.meanings, self.variables, self.integers = [], {}, IntVector()
        self.on_fraction = self.on_pause = self.witness = None
        self.listening = False
        self.counters = {}
        self._propagation = Propagation(host, self.tableau)
        self._waiting, self._bound_of, self._marks = [], IntVector(), IntVector()
        self._conflicts = self._fractions = self._ration = 0
        self.rationed = False
        self._surplus = BigIntVector(2)
        self._most_big_writes = FIRST_BIG_WRITES
        self._floating_checks = 0
        self._recurrences = IntVector()
        self.point = self._exact_check = self._recurring = self._partial_sums = None

    def add_bound(self, bound: Bound) -> None:
        self._waiting.append(bound)
        self.host.watch(bound.literal >> 1, self)

    @cython.cfunc
    def _take_in_bounds(self) -> None:
        bound: Bound
        unit = lcm(self.bounds.unit, *{bound.value.denominator for bound in self._waiting})
        if unit != self.bounds.unit:
            self.tableau.refine_unit(unit // self.bounds.unit)
        self._bound_of.resize(self.host.values.size, NONE)
        variables = [self._form_variable(bound.form) for bound in self._waiting]
        units = [bound.value.numerator * (unit // bound.value.denominator) for bound in self._waiting]
        for k in sorted(range(len(units)), key=units.__getitem__):  # so that each finds its place beside the last
            bound = self._waiting[k]
            upper: cython.int = self.bounds.add(
                variables[k], bound.literal, units[k], bound.strict, bound.form.integral
            )
            self._bound_of.data[bound.literal] = upper
            self._bound_of.data[bound.literal ^ 1] = upper ^ 1
        self._waiting = []

    @cython.cfunc
    def _form_variable(self, form: Form) -> cython.int:
        if len(form.unknowns) == 1:
            return self._unknown_variable(form.unknowns[0])
        if form not in self.variables:
            summands = [self._unknown_variable(unknown) for unknown in form.unknowns]
            self.variables[form] = self.tableau.add_variable(summands, form.coefficients)
            self.meanings.append(form)
        return self.variables[form]

    @cython.cfunc
    def _unknown_variable(self, unknown: Term) -> cython.int:
        if unknown not in self.variables:
            self.variables[unknown] = self.tableau.add_variable([], ())
            self.meanings.append(unknown)
            if unknown.sort is INT:
                self.integers.push(self.tableau.size - 1)
                self.pivoting.has_integers = True
        return self.variables[unknown]

    @cython.ccall
    def assign(self, literal: cython.int) -> cython.bint:
        if self._dont_cares.ignores(literal):
            return True
        if self._waiting:
            self._take_in_bounds()
        bounds: VariableBounds = self.bounds
        bound: cython.int = self._bound_of.data[literal]
        side: cython.int = bounds.side.data[bound]
        if bounds.active.data[side] != NONE and not bounds.is_tighter(bound, bounds.active.data[side]):
            return True
        if bounds.is_tighter(bound, bounds.active.data[side ^ 1]):
            self.lemma.push(literal ^ 1)
            self.lemma.push(bounds.literal.data[bounds.active.data[side ^ 1]] ^ 1)
            self.evidence.push(1)
            self.evidence.push(1)
            return False
        self.tableau.enforce(bound)
        if self.witness is not None and not self._is_witnessed(bound):
            self.witness = None
        self._ration = min(self._ration + WORK_PER_BOUND, 1)
        return True

    def facts(self, level: cython.int) -> list[int]:
        """The bounds that came into force up to a level of the search."""
        end: cython.int = self._marks.data[2 * level] if 2 * level < self._marks.size else self.bounds.trail.size
        return self.bounds.trail.items()[:end].tolist()

    def bounded_shares(self, level: int, forms: int) -> list[float]:
        """The share of the sums among the first so many forms that have such a bound, and that of the integers."""
        bound: cython.int
        bounded = {self.bounds.side.data[bound] >> 1 for bound in self.facts(level)}
        sums = [self.variables.get(form) for form in self.atoms.forms[:forms] if len(form.unknowns) > 1]
        return [
            len(bounded.intersection(group)) / len(group) if group else 1 for group in (sums, self.integers.items())
        ]

    def adopt(self, witness: dict[Term, Number]) -> None:
        """At level 0: take a solution in which the integers are whole, if it meets the bounds in force."""
        if self._waiting:
            self._take_in_bounds()
        self.witness, self._witnessed = witness, []
        self._witness_denominator = lcm(*{value.denominator for value in witness.values()})
        bound: cython.int
        for bound in self.bounds.trail.items():
            if not self._is_witnessed(bound):
                self.witness = None
                return
        for bound in range(0, self.bounds.side.size, 2):
            if self.host.values.data[self.bounds.literal.data[bound]] == 0:
                self.host.prefer(self.bounds.literal.data[bound if self._is_witnessed(bound) else bound ^ 1])

    @cython.cfunc
    def _is_witnessed(self, bound: cython.int) -> cython.bint:
        assert self.witness is not None
        for meaning in self.meanings[len(self._witnessed) :]:
            if isinstance(meaning, Term):
                value = self.witness.get(meaning, 0)
                self._witnessed.append(value.numerator * (self._witness_denominator // value.denominator))
            else:
                summands = self.tableau.definition(len(self._witnessed)).items()
                self._witnessed.append(sum([factor * self._witnessed[each] for each, factor in summands]))
        room = self.bounds.value.get(bound) * self._witness_denominator
        room -= self._witnessed[self.bounds.side.data[bound] >> 1] * self.bounds.unit
        return (-room if bound & 1 else room) >= (self.bounds.epsilon.data[bound] != 0)

    @cython.ccall
    def effort(self) -> cython.longlong:
        """Of the whole search so far, in entries of the tableau."""
        return self.tableau.work + CONFLICT_EFFORT * self.host.conflicts + FRACTION_EFFORT * self._fractions

    @cython.ccall
    def propagate(self) -> cython.bint:
        if self.listening or self.witness is not None:
            return True
        if self.on_pause is not None and self.effort() >= self.pause:
            on_pause, self.on_pause = self.on_pause, None
            on_pause()
        if self._recurring is not None:
            self._decompose()
        if self.rationed and self._ration <= 0:
            return True
        before: cython.longlong = self.tableau.work
        self.tableau.may_shelve = not self._floating_checks
        feasible: cython.bint = self._check()
        if self.rationed:
            self._ration -= self.tableau.work - before
        if not feasible:
            return False
        if self._propagation.head < self.bounds.trail.size:
            self._propagation.run(self)
        return True

    @cython.cfunc
    def _check(self) -> cython.bint:
        if self._floating_checks:
            if self._checked_trail == self.bounds.trail.size:
                return True
            self._floating_checks -= 1
            conflict = self._floating().check() if self._floating_checks else None
            if conflict is not None:
                return self._report(conflict)
            self._stop_floating()
        if self.tableau.suspects.size == 0:
            return True
        row: cython.int = self.pivoting.repair(0, self._most_big_writes)
        if row == UNFINISHED:
            self._start_floating()
            return self._check()
        if self._most_big_writes:
            self._most_big_writes += BIG_WRITES_PER_CHECK
        if row != FEASIBLE:
            self._explain_row(row)
        return row == FEASIBLE

    def _floating(self) -> ExactCheck:
        if self._exact_check is None:
            from prover.theories.simplex.exact_check import ExactCheck

            self._exact_check = ExactCheck(self.pivoting, self.host.budget)
        return self._exact_check

    @cython.cfunc
    def _start_floating(self) -> None:
        """Leave the checks to floating point for a while: the longer, the more the exact ones have cost."""
        self.tableau.stop_shelving()
        self._most_big_writes = 0
        self._floating_checks = self.tableau.matrix.coefficient.big_writes // BIG_WRITES_PER_FLOATING_CHECK
        self._checked_trail = NONE

    @cython.cfunc
    def _stop_floating(self) -> None:
        self._floating_checks = 0
        self._floating().hand_back()
        self._most_big_writes = 2 * self.tableau.matrix.coefficient.big_writes

    @cython.cfunc
    def _report(self, conflict: dict[int, int]) -> cython.bint:
        for bound, multiplier in conflict.items():
            self._surplus.set(0, multiplier)
            self._blame(bound, self._surplus, 0)
        self._conflicts += bool(conflict)
        self._checked_trail = NONE if conflict else self.bounds.trail.size
        return not conflict

    @cython.cfunc
    def _explain_row(self, row: cython.int) -> None:
        """Each variable of the row rests on the bound that keeps it from repairing the violation."""
        matrix: Matrix = self.tableau.matrix
        violated: cython.int = self.tableau.violated(row)
        self._conflicts += 1
        surplus: BigIntVector = self._surplus
        surplus.copy(0, self.tableau.value, row)
        surplus.subtract_product(0, self.tableau.denominator, row, self.bounds.value, violated)
        if violated & 1:
            surplus.negate(0)
        self._blame(self._weaken(violated, self.tableau.denominator, row), self.tableau.denominator, row)
        entry: cython.int
        for entry in range(matrix.row_start.data[row], matrix.row_end(row)):
            bound: cython.int = self._weaken(self.tableau.obstacle(entry, violated), matrix.coefficient, entry)
            self._blame(bound, matrix.coefficient, entry)
        if self.lemma.size >= LONG_CONFLICT and self.integers.size:
            self._count_recurrence()

    @cython.cfunc
    def _count_recurrence(self) -> None:
        """The hash is of the sides and the multipliers, in whatever order and whichever variable is basic."""
        code: cython.int = 0
        position: cython.int
        if self.evidence.size != self.lemma.size:
            return
        for position in range(self.lemma.size):
            side: cython.int = self.bounds.side.data[self._bound_of.data[self.lemma.data[position]]]
            code ^= mix(mix(0, side), self.evidence.data[position] & HASH_MASK)
        self._recurrences.resize(ROW_HASHES, 0)
        code &= ROW_HASHES - 1
        self._recurrences.data[code] += 1
        if self._recurrences.data[code] > RECURRENCES + self._conflicts // 50:
            self._recurring = (self.lemma.items().tolist(), self.evidence.items().tolist())

    def _decompose(self) -> None:
        if self._partial_sums is None:
            from prover.theories.simplex.partial_sums import PartialSums

            self._partial_sums = PartialSums(self.atoms, self.encoder)
        recurring, self._recurring = self._recurring, None
        assert recurring is not None
        self._partial_sums.decompose(*recurring)
        self.counters["partial sum links"] = len(self._partial_sums.links)

    @cython.cfunc
    def _weaken(self, bound: cython.int, multipliers: BigIntVector, at: cython.int) -> cython.int:
        """The oldest bound of the same side that leaves the conflict a surplus. Older bounds give longer backjumps."""
        bounds: VariableBounds = self.bounds
        surplus: BigIntVector = self._surplus
        while bounds.replaced.data[bound] != NONE:
            older: cython.int = bounds.replaced.data[bound]
            gains: cython.bint = (bound & 1) != (multipliers.data[at] < 0)
            surplus.copy(1, surplus, 0)
            surplus.add_product(1, multipliers, at, bounds.value, older if gains else bound)
            surplus.subtract_product(1, multipliers, at, bounds.value, bound if gains else older)
            if surplus.data[1] <= 0:
                break
            surplus.copy(0, surplus, 1)
            bound = older
        return bound

    @cython.cfunc
    def _blame(self, bound: cython.int, multipliers: BigIntVector, at: cython.int) -> None:
        self.lemma.push(self.bounds.literal.data[bound] ^ 1)
        multipliers.pack_magnitude(at, self.evidence)

    @cython.ccall
    def explain(self, literal: cython.int) -> None:
        propagation: Propagation = self._propagation
        position: cython.int = propagation.reason_start.data[self._bound_of.data[literal] >> 1]
        while propagation.reasons.data[position] != NONE:
            self._blame(propagation.reasons.data[position], propagation.multipliers, position)
            position += 1

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self.atoms.farkas(literals, evidence if len(evidence) == len(literals) else unpack_magnitudes(evidence))

    @cython.ccall
    def final_check(self) -> cython.bint:
        if self.witness is not None:
            return True
        self.tableau.stop_shelving()
        if not self._check():
            return False
        self.point = None
        while self._floating_checks:
            self.point = self._floating().point() if self.on_fraction is None else None
            if self.point is not None:
                return True
            self._stop_floating()
            if not self._check():
                return False
        if self.on_fraction is not None and self.fractional():
            self._fractions += 1
            self.on_fraction()
        return True

    @cython.ccall
    def fractional(self) -> list[int]:
        """The variables for unknowns of sort Int whose values are not integers."""
        tableau: Tableau = self.tableau
        whole_units: cython.bint = self.bounds.unit == 1
        found = []
        position: cython.int
        for position in range(self.integers.size):
            variable: cython.int = self.integers.data[position]
            if tableau.epsilon.data[variable]:
                found.append(variable)
            elif tableau.value.data[variable] == 0 or (whole_units and tableau.denominator.data[variable] == 1):
                continue
            elif tableau.value.get(variable) % (tableau.denominator.get(variable) * self.bounds.unit):
                found.append(variable)
        return found

    @cython.ccall
    def open_level(self) -> None:
        self._marks.push(self.bounds.trail.size)
        self._marks.push(self._propagation.reasons.size)

    @cython.ccall
    def backtrack(self, level: cython.int) -> None:
        if 2 * level < self._marks.size:
            self.bounds.retract(self._marks.data[2 * level])
            self._propagation.reasons.size = self._marks.data[2 * level + 1]
            self._propagation.head = min(self._propagation.head, self.bounds.trail.size)
            self._marks.size = 2 * level
            self._checked_trail = NONE

    @cython.ccall
    def phase(self, variable: cython.int) -> cython.int:
        """The sign that the assignment satisfies already."""
        self._dont_cares.decision = variable
        if self._waiting:
            self._take_in_bounds()
        bound: cython.int = self._bound_of.data[2 * variable]
        if self.witness is not None:
            return 1 if self._is_witnessed(bound) else -1
        if self.rationed and self._ration <= 0:
            return 0
        if self._floating_checks:
            return 1 if self._floating().satisfies(bound) else -1
        bounded: cython.int = self.bounds.side.data[bound] >> 1
        if self.tableau.shelf_place.data[bounded] != NONE:
            return 1 if self.pivoting.rough_excess(bounded, bound) <= 0 else -1
        if self.tableau.state.data[bounded] == DORMANT:
            self.tableau.wake(bounded)
        if self.tableau.excess(bounded, bound) <= 0:
            return 1
        return -1 if self.tableau.excess(bounded, bound ^ 1) <= 0 else 0

    def solution(self) -> dict[Term, Number]:
        unknowns = {each: variable for variable, each in enumerate(self.meanings) if isinstance(each, Term)}
        if self.witness is not None:
            return dict.fromkeys(unknowns, 0) | self.witness
        if self.point is not None:
            return {unknown: self.point.get(variable, 0) for unknown, variable in unknowns.items()}
        return dict(zip(unknowns, exact_values(self.tableau, list(unknowns.values())), strict=True))

    def statistics(self) -> dict[str, int]:
        return {
            "pivots": self.pivoting.pivots,
            "floating pivots": self._exact_check.pivots() if self._exact_check else 0,
            "simplex work": self.tableau.work,
            "simplex conflicts": self._conflicts,
            "bounds propagated": self._propagation.implied,
            "atoms ignored": self._dont_cares.count,
            **self.counters,
        }
