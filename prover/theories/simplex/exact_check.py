"""Checks by the revised simplex in place of the exact tableau, for problems whose exact coefficients grow long.

A conflict needs only the exact multipliers of one row, and a solution only the exact vertex. Either is one system of
equations, far cheaper than all the rows. A strict bound is drawn in by a small margin. Where a guess does not hold up,
the exact tableau is pivoted to the same basis and finishes from there.
"""

from __future__ import annotations

from math import ldexp

import cython

from prover.budget import Budget
from prover.native.vectors import IntVector
from prover.terms.numbers import Number, quotient
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.pivoting import Pivoting
from prover.theories.simplex.revised.basis import AT_LOWER, AT_UPPER, IN_BASIS
from prover.theories.simplex.revised.dual import INFEASIBLE, OPTIMAL, DualSimplex
from prover.theories.simplex.revised.exact import ExactProgram, Singular
from prover.theories.simplex.tableau import DORMANT, NONBASIC, Tableau
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER, VariableBounds

MARGIN_BITS = 20  # the margin is so many bits below its variable's scale
FINE = 1 << 40  # the program's units in one of the tableau's


@cython.final
@cython.cclass
class ExactCheck:
    _pivoting: Pivoting
    _tableau: Tableau
    _bounds: VariableBounds
    _budget: Budget
    _program: ExactProgram
    _floating: DualSimplex | None
    _variables: IntVector  # of the tableau, in the program's order
    _places: IntVector  # the reverse
    _loaded: IntVector  # by side: the bound that the program has
    _earlier_pivots: cython.longlong

    def __init__(self, pivoting: Pivoting, budget: Budget) -> None:
        self._pivoting, self._tableau, self._bounds = pivoting, pivoting.tableau, pivoting.tableau.bounds
        self._budget, self._floating, self._earlier_pivots = budget, None, 0
        self._variables, self._places = IntVector(), IntVector()

    def pivots(self) -> int:
        return self._earlier_pivots + (0 if self._floating is None else self._floating.pivots)

    def _build(self) -> None:
        """The first program starts from the tableau's basis, and a later one from that of the last."""
        tableau: Tableau = self._tableau
        variable: cython.int
        states = [
            AT_LOWER if tableau.state.data[variable] == NONBASIC else IN_BASIS for variable in range(tableau.size)
        ]
        if self._floating is not None:
            states = [self._state(variable) for variable in range(tableau.size)]
        slacks = [variable for variable in range(tableau.size) if tableau.definition_size(variable)]
        variables = [variable for variable in range(tableau.size) if not tableau.definition_size(variable)] + slacks
        places = {each: place for place, each in enumerate(variables)}
        sums = [{places[each]: factor for each, factor in tableau.definition(slack).items()} for slack in slacks]
        self._earlier_pivots = self.pivots()
        self._program = ExactProgram(len(variables) - len(slacks), sums, {}, self._bounds.unit * FINE, self._budget)
        self._floating = self._program.floating
        self._program.floating.restore([states[each] for each in variables])
        self._variables, self._places = IntVector(variables), IntVector([places[each] for each in range(len(places))])
        self._loaded = IntVector([NONE] * 2 * tableau.size)

    @cython.cfunc
    def _state(self, variable: cython.int) -> cython.int:
        if self._floating is not None and variable < self._places.size:
            return self._floating.state.data[self._places.data[variable]]
        return IN_BASIS if self._tableau.definition_size(variable) else AT_LOWER

    @cython.cfunc
    def _load(self) -> None:
        if self._places.size < self._tableau.size or self._program.unit != self._bounds.unit * FINE:
            self._build()
        variable: cython.int
        for variable in range(self._tableau.size):
            lower: cython.int = self._bounds.active.data[2 * variable + LOWER]
            upper: cython.int = self._bounds.active.data[2 * variable + UPPER]
            if lower != self._loaded.data[2 * variable + LOWER] or upper != self._loaded.data[2 * variable + UPPER]:
                self._loaded.data[2 * variable + LOWER], self._loaded.data[2 * variable + UPPER] = lower, upper
                self._program.set_bounds(self._places.data[variable], self._units(lower), self._units(upper))

    @cython.cfunc
    def _units(self, bound: cython.int) -> int | None:
        if bound == NONE:
            return None
        units: int = self._bounds.value.get(bound) * FINE
        if self._bounds.epsilon.data[bound] == 0 or self._floating is None:
            return units
        scale = self._floating.matrix.scale.data[self._places.data[self._bounds.side.data[bound] >> 1]]
        margin = max(1, int(ldexp(scale * FINE, -MARGIN_BITS))) * self._bounds.unit
        other: cython.int = self._bounds.active.data[self._bounds.side.data[bound] ^ 1]
        if other != NONE:  # the two must not cross
            margin = min(margin, abs(self._bounds.value.get(other) * FINE - units) // 2)
        return units + margin * self._bounds.epsilon.data[bound]

    def check(self) -> dict[int, int] | None:
        """Bounds that conflict, with their multipliers; nothing if there seem to be none; None if it cannot tell."""
        self._load()
        floating: DualSimplex = self._program.floating
        status = floating.solve()
        if status != INFEASIBLE:
            return {} if status == OPTIMAL else None
        try:
            row = self._program.row(floating.leaving)
        except Singular:
            return None
        return self._contradiction(row, 1) or self._contradiction(row, -1)

    @cython.cfunc
    def _contradiction(self, identity: dict[int, int], sign: int) -> dict[int, int] | None:
        """The bounds that keep this multiple of the sum positive, if they do."""
        bounds: VariableBounds = self._bounds
        place: cython.int
        supports = {}
        value = epsilon = sign * 0
        for place, factor in identity.items():
            bound: cython.int = bounds.active.data[
                2 * self._variables.data[place] + (LOWER if sign * factor > 0 else UPPER)
            ]
            if bound == NONE:
                return None
            supports[bound] = abs(factor)
            value += sign * factor * bounds.value.get(bound)
            epsilon += sign * factor * bounds.epsilon.get(bound)
        return supports if (value, epsilon) > (0, 0) else None

    @cython.ccall
    def satisfies(self, bound: cython.int) -> cython.bint:
        """Roughly. False too for a variable that is newer than the program."""
        variable: cython.int = self._bounds.side.data[bound] >> 1
        if self._floating is None or variable >= self._places.size:
            return False
        gap: cython.double = self._floating.value_of(self._places.data[variable])
        gap -= rough_quotient(self._bounds.value.get(bound), self._bounds.unit)
        gap /= self._floating.matrix.scale.data[self._places.data[variable]]
        return (-gap if bound & 1 else gap) < (-1e-9 if self._bounds.epsilon.data[bound] else 1e-9)

    def point(self) -> dict[int, Number] | None:
        """After a check without conflict: values for the variables that are unknowns, within all bounds."""
        program = self._program
        if program.solve() != OPTIMAL:
            return None
        unit = program.unit * program.denominator
        return {self._variables.data[place]: quotient(program.values[place], unit) for place in range(program.width)}

    def hand_back(self) -> None:
        """Bring the exact tableau to the same basis, as far as it is one, and the same resting places."""
        tableau: Tableau = self._tableau
        variable: cython.int
        nonbasic = {variable: None for variable in range(tableau.size) if self._state(variable) != IN_BASIS}
        for _, variable in sorted([(tableau.definition_size(variable), variable) for variable in nonbasic]):
            if tableau.state.data[variable] == DORMANT:
                tableau.wake(variable)
            if tableau.state.data[variable] != NONBASIC:
                self._pivoting.exchange(variable, nonbasic)
        for variable in nonbasic:
            if tableau.state.data[variable] == NONBASIC:
                side: cython.int = UPPER if self._state(variable) == AT_UPPER else LOWER
                tableau.move_to_bound(variable, self._bounds.active.data[2 * variable + side])
