"""The search for an assignment within all bounds (Dutertre and de Moura, 2006).

Non-basic variables are put within their bounds first. Then a basic variable that violates a bound is pivoted with one
that has room to repair it, until there is none left, or one that nothing can repair. The pivots are chosen to keep the
tableau sparse. Once variables leave the basis again and again, prices take over (pricing.py), and in the end Bland's
rule, which cannot cycle.

Shelved variables (tableau.py) are looked at once all rows are within their bounds, and in floating point. So while the
tableau may shelve, a conflict is exact, but FEASIBLE is only likely.
"""

from __future__ import annotations

from collections.abc import Container

import cython

from prover.budget import Budget
from prover.native.vectors import IntVector
from prover.sat.state.orders import ABSENT, Scores
from prover.theories.simplex.big_int_vector import BIG, HUGE, BigIntVector
from prover.theories.simplex.matrix import Matrix
from prover.theories.simplex.pricing import INFINITESIMAL, Pricing
from prover.theories.simplex.tableau import DORMANT, NONBASIC, Tableau
from prover.theories.simplex.variable_bounds import NONE

FEASIBLE = -1
UNFINISHED = -2

# The pivot rules, in the order in which a long check goes through them.
SPARSE = 0
PRICED = 1
BLAND = 2

REPEATS_BEFORE_PRICING = 10
REPEATS_BEFORE_BLAND = 1000
LONG_ROW = 100
WORK_BETWEEN_CHECKS = 20000
SLACK_RANK = 1 << 30
NOISE = 1e-12  # of a sum in floating point, relative to its terms


@cython.final
@cython.cclass
class Pivoting:
    tableau: Tableau
    pivots: cython.longlong
    has_integers: cython.bint  # which must stay whole while they are not basic
    _matrix: Matrix
    _budget: Budget
    _rule: cython.int
    _pricing: Pricing
    _violators: Scores  # a heap of basic variables, the next to leave first; empty between checks
    _round: cython.int
    _left_in: IntVector  # by variable: the last round in which it left the basis
    _shifted_in: IntVector  # by variable: the last round in which it took part in a shift
    _random: cython.longlong
    _next_check: cython.longlong

    def __init__(self, tableau: Tableau, budget: Budget) -> None:
        self.tableau = tableau
        self._matrix = tableau.matrix
        self._budget = budget
        self._pricing = Pricing(tableau)
        self._violators = Scores()
        self._left_in, self._shifted_in = IntVector(), IntVector()
        self.has_integers = False
        self.pivots = self._round = self._next_check = 0
        self._random = 1

    @cython.cfunc
    def _settle(self) -> None:
        """Put the non-basic variables within their bounds."""
        tableau: Tableau = self.tableau
        position: cython.int
        for position in range(tableau.suspects.size):
            variable: cython.int = tableau.suspects.data[position]
            if tableau.state.data[variable] == NONBASIC:
                bound: cython.int = tableau.violated(variable)
                if bound != NONE:
                    tableau.move_to_bound(variable, bound)

    @cython.ccall
    def repair(self, most_work: cython.longlong, most_big_writes: cython.longlong) -> cython.int:
        """FEASIBLE, the basic variable of a conflicting row, or UNFINISHED once a count passes a non-zero maximum."""
        self._settle()
        while self._left_in.size < self.tableau.size:
            self._left_in.push(0)
            self._shifted_in.push(0)
            self._violators.add_variable()
            self._violators.remove_best()
        self._round = (self._round + 1) & 0xFFFFFFF
        self._follow(SPARSE)
        outcome: cython.int = self._search(most_work, most_big_writes)
        self._release_violators()
        return outcome

    @cython.cfunc
    def _search(self, most_work: cython.longlong, most_big_writes: cython.longlong) -> cython.int:
        tableau: Tableau = self.tableau
        repeats: cython.int = 0
        while True:
            self._sort_suspects()
            if self._violators.heap.size == 0:
                if self._wake_farthest():
                    continue
                return FEASIBLE
            leaving: cython.int = self._violators.heap.data[0]
            if self._rule == SPARSE and self._matrix.row_size.data[leaving] > LONG_ROW:
                self._flip(leaving)
            bound: cython.int = tableau.violated(leaving)
            if bound == NONE:
                continue
            entry: cython.int = self._choose_entering(leaving, bound)
            if entry == NONE:
                return leaving
            if 0 < most_work < tableau.work or 0 < most_big_writes < self._matrix.coefficient.big_writes:
                return UNFINISHED
            if self._rule == SPARSE and self._shift(leaving, entry, bound):
                continue
            repeats += self._left_in.data[leaving] == self._round
            self._left_in.data[leaving] = self._round
            self._violators.remove_best()
            self._pivot(leaving, entry, bound)
            if self._rule == SPARSE and repeats >= REPEATS_BEFORE_PRICING:
                self._follow(PRICED)
            elif self._rule == PRICED and repeats > REPEATS_BEFORE_BLAND + 10 * tableau.size:
                self._follow(BLAND)
                tableau.stop_shelving()

    @cython.cfunc
    def _shift(self, row: cython.int, entry: cython.int, violated: cython.int) -> cython.bint:
        """Make the move of a pivot, but keep the basis. That is enough unless a later move undoes it."""
        variable: cython.int = self._matrix.column_of.data[entry]
        if self._has_moved(row) or self._has_moved(variable) or self.tableau.bounds.is_fixed(row):
            return False
        self._shifted_in.data[row] = self._shifted_in.data[variable] = self._round
        stride: cython.longlong = min(self.tableau.bounds.unit, BIG) if self.has_integers else 0
        return self.tableau.shift(row, entry, violated, stride)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _has_moved(self, variable: cython.int) -> cython.bint:
        return self._shifted_in.data[variable] == self._round or self._left_in.data[variable] == self._round

    @cython.cfunc
    def _wake_farthest(self) -> cython.bint:
        """Wake the shelved variable that is farthest beyond a bound, and return whether there is one."""
        tableau: Tableau = self.tableau
        if not (tableau.may_shelve and tableau.has_moved):
            return False
        farthest: cython.int = NONE
        most: cython.double = 0
        place: cython.int
        for place in range(tableau.shelf.size):
            violation: cython.double = self._rough_violation(tableau.shelf.data[place])
            if violation > most:
                farthest, most = tableau.shelf.data[place], violation
        tableau.work += tableau.shelf.size
        tableau.has_moved = farthest != NONE
        if tableau.has_moved:
            tableau.wake(farthest)
            tableau.suspect(farthest)
        return tableau.has_moved

    @cython.cfunc
    def _rough_violation(self, slack: cython.int) -> cython.double:
        most: cython.double = 0
        side: cython.int
        for side in range(2 * slack, 2 * slack + 2):
            if self.tableau.bounds.active.data[side] != NONE:
                most = max(most, self.rough_excess(slack, self.tableau.bounds.active.data[side]))
        return most

    @cython.cfunc
    def rough_excess(self, slack: cython.int, bound: cython.int) -> cython.double:
        """About how far a dormant variable is beyond a bound, by its definition."""
        tableau: Tableau = self.tableau
        gap: cython.double = self._rough_gap(slack, tableau.value, tableau.bounds.value.estimate(bound))
        if gap == 0:
            gap = INFINITESIMAL * self._rough_gap(slack, tableau.epsilon, tableau.bounds.epsilon.data[bound])
        return -gap if bound & 1 else gap

    @cython.cfunc
    def _rough_gap(self, slack: cython.int, values: BigIntVector, target: cython.double) -> cython.double:
        tableau: Tableau = self.tableau
        gap: cython.double = -target
        size: cython.double = abs(target)
        position: cython.int
        for position in range(tableau.definition_start.data[slack], tableau.definition_start.data[slack + 1]):
            unknown: cython.int = tableau.summand.data[position]
            if values.data[unknown]:
                term: cython.double = values.ratio(unknown, tableau.denominator, unknown)
                term *= tableau.weight.data[position]
                gap += term
                size += abs(term)
        return gap if abs(gap) > NOISE * size else 0

    @cython.cfunc
    def _flip(self, row: cython.int) -> None:
        """Move variables that occur in this row only to their other bounds, in one pass instead of a pivot for each."""
        tableau: Tableau = self.tableau
        violated: cython.int = tableau.violated(row)
        entry: cython.int
        for entry in range(self._matrix.row_start.data[row], self._matrix.row_end(row)):
            variable: cython.int = self._matrix.column_of.data[entry]
            if self._matrix.column_size.data[variable] == 1 and tableau.obstacle(entry, violated) != NONE:
                tableau.move_to_bound(variable, tableau.obstacle(entry, violated))
                if tableau.excess(row, violated) <= 0:
                    return

    @cython.cfunc
    def _follow(self, rule: cython.int) -> None:
        self._rule = rule
        self._release_violators()
        if rule == PRICED:
            self._pricing.begin()

    @cython.cfunc
    def _release_violators(self) -> None:
        """Make mere suspects of them again."""
        while self._violators.heap.size:
            variable: cython.int = self._violators.heap.pop()
            self._violators.places.data[variable] = ABSENT
            self.tableau.suspect(variable)

    def exchange(self, leaving: cython.int, barred: Container[int]) -> None:
        """Take a variable out of the basis, if its row has another to enter that is not barred."""
        matrix: Matrix = self._matrix
        best: cython.int = NONE
        least: cython.int = 0
        entry: cython.int
        for entry in range(matrix.row_start.data[leaving], matrix.row_end(leaving)):
            variable: cython.int = matrix.column_of.data[entry]
            if (best == NONE or matrix.column_size.data[variable] < least) and variable not in barred:
                best, least = entry, matrix.column_size.data[variable]
        if best != NONE:
            self._pivot(leaving, best, NONE)

    @cython.cfunc
    def _pivot(self, leaving: cython.int, entry: cython.int, bound: cython.int) -> None:
        self.tableau.work += self._matrix.row_size.data[leaving]
        self.tableau.pivot(leaving, entry, bound)
        self.pivots += 1
        if self.tableau.work >= self._next_check:
            self._next_check = self.tableau.work + WORK_BETWEEN_CHECKS
            self._budget.check()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _rank(self, variable: cython.int) -> cython.int:
        """The order of Bland's rule: the unknowns and then the slacks, each oldest first."""
        return variable + SLACK_RANK if self.tableau.definition_size(variable) else variable

    @cython.cfunc
    def _sort_suspects(self) -> None:
        """Clear each suspect, or give it its place among the violators. A row that changes is suspected anew."""
        tableau: Tableau = self.tableau
        violators: Scores = self._violators
        tableau.work += tableau.suspects.size
        while tableau.suspects.size:
            variable: cython.int = tableau.suspects.pop()
            tableau.suspected.data[variable] = False
            if violators.places.data[variable] != ABSENT:
                violators.scores.data[variable] = 2 * HUGE
                violators.lift(variable, violators.places.data[variable])
                violators.remove_best()
            if tableau.state.data[variable] == DORMANT:
                if self._rough_violation(variable) == 0:
                    continue
                tableau.wake(variable)
            bound: cython.int = tableau.violated(variable)
            if bound != NONE:
                tableau.idle.data[variable] = 0
                violators.scores.data[variable] = self._urgency(variable, bound)
                violators.insert(variable)

    @cython.cfunc
    def _urgency(self, row: cython.int, violated: cython.int) -> cython.double:
        """At most HUGE."""
        if self._rule == PRICED:
            distance: cython.double = self._pricing.distance(row, violated)
            return distance if distance < HUGE else HUGE
        length: cython.double = self._matrix.row_size.data[row] if self._rule == SPARSE else 0
        return -(2 * length * SLACK_RANK + self._rank(row))

    @cython.cfunc
    def _choose_entering(self, leaving: cython.int, violated: cython.int) -> cython.int:
        """The entry of a variable that has room to move the right way, and touches the fewest rows."""
        if self._rule == PRICED:
            return self._pricing.choose_entering(leaving, violated)
        matrix: Matrix = self._matrix
        best: cython.int = NONE
        least: cython.int = 0
        ties: cython.int = 0
        entry: cython.int
        for entry in range(matrix.row_start.data[leaving], matrix.row_end(leaving)):
            variable: cython.int = matrix.column_of.data[entry]
            cost: cython.int = self._rank(variable) if self._rule == BLAND else matrix.column_size.data[variable]
            if best != NONE and cost > least:
                continue
            if not self.tableau.can_repair(entry, violated):
                continue
            ties = ties + 1 if cost == least else 1
            if ties == 1 or self._draw(ties) == 0:
                best, least = entry, cost
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    @cython.cdivision(True)
    def _draw(self, count: cython.int) -> cython.int:
        self._random = (self._random * 1103515245 + 12345) & 0x7FFFFFFF
        return (self._random >> 8) % count
