"""Branching in a reduced basis of the lattice (Lenstra, 1983; Krishnamoorthy and Pataki, 2009).

A region that is thin along a slanted sum is wide along every unknown, so branching on unknowns gets nowhere. Measure a
step in the lattice by how far it moves each constraint, relative to the room between its bounds. In a basis that is
reduced for this measure (Lenstra, Lenstra and Lovász, 1982) the last coordinates take few values within the region,
and rounding the coordinates moves a point least, which suits the unit-cube test.

The coordinates are integer sums that are all whole exactly when the unknowns are. Floating point only chooses them.
"""

from __future__ import annotations

from operator import mul

from prover.theories.integers.lattice import add_multiple
from prover.theories.simplex.big_int_vector import rough_quotient
from prover.theories.simplex.variable_bounds import LOWER, UPPER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.integers.lattice import Row
    from prover.theories.integers.relaxation import Relaxation

MOST_UNKNOWNS = 100
MOST_ROWS = 500
ONE_SIDED_ROOM = 100  # in multiples of the typical coefficient
FREE_WEIGHT = 1e-4  # of a step along an unknown, which keeps the measure definite
LOVASZ = 0.9
LARGEST_MULTIPLE = 1e15  # beyond it the floating-point numbers mean nothing
OPERATIONS_PER_STEP = 8


def reduce_basis(relaxation: Relaxation, variables: list[int], deadline: int) -> tuple[list[Row], list[Row]]:
    """A basis for the bounds on these variables, and its coordinates, thinnest first. Both are empty if too large."""
    rows = [variable for variable in variables if relaxation.integral[variable]]
    linked = {each for row in rows if len(relaxation.sums[row]) > 1 for each in relaxation.sums[row]}
    unknowns, rows = sorted(linked), [row for row in rows if linked.issuperset(relaxation.sums[row])]
    if len(unknowns) > MOST_UNKNOWNS or len(rows) > MOST_ROWS:
        return [], []
    sizes = sorted(max(map(abs, relaxation.sums[row].values())) for row in rows)
    rooms = [_room(relaxation, row, ONE_SIDED_ROOM * sizes[len(sizes) // 2]) for row in rows]
    vectors = [
        [rough_quotient(relaxation.sums[row].get(unknown, 0), room) for row, room in zip(rows, rooms, strict=True)]
        + [FREE_WEIGHT * (other == unknown) for other in unknowns]
        for unknown in unknowns
    ]
    reduction = _Reduction(vectors, unknowns)
    relaxation.steps += len(vectors) ** 2 * (len(rows) + len(vectors)) // (2 * OPERATIONS_PER_STEP)
    place = 1
    while place < len(vectors) and relaxation.steps < deadline:
        relaxation.simplex.host.budget.check()
        relaxation.steps += 2 * len(vectors) // OPERATIONS_PER_STEP + 1
        place = max(place - 1, 1) if reduction.improve(place) else place + 1
    return reduction.basis, reduction.coordinates[::-1]


def _room(relaxation: Relaxation, variable: int, otherwise: int) -> int:
    lower, upper = relaxation.bound_value(variable, LOWER), relaxation.bound_value(variable, UPPER)
    return otherwise if lower is None or upper is None else (upper - lower).numerator + 1


class _Reduction:
    """The basis and its coordinates, exactly, and its Gram-Schmidt form under the measure, roughly."""

    def __init__(self, vectors: list[list[float]], unknowns: list[int]) -> None:
        self.basis: list[Row] = [{unknown: 1} for unknown in unknowns]
        self.coordinates: list[Row] = [{unknown: 1} for unknown in unknowns]
        self.squares: list[float] = []  # of the orthogonal vectors' lengths
        self.shares: list[list[float]] = []  # of each earlier orthogonal vector in a vector of the basis
        orthogonal: list[list[float]] = []
        for vector in vectors:
            self.shares.append([])
            for earlier, square in zip(orthogonal, self.squares, strict=True):
                share = sum(map(mul, vector, earlier)) / square
                self.shares[-1].append(share)
                if share:
                    vector = [own - share * other for own, other in zip(vector, earlier, strict=True)]
            orthogonal.append(vector)
            self.squares.append(max(sum(map(mul, vector, vector)), FREE_WEIGHT**2))

    def improve(self, place: int) -> bool:
        """Shorten a vector by the earlier ones, or swap it with its predecessor and say so."""
        self._shorten(place, place - 1)
        share = self.shares[place][place - 1]
        swapped_square = self.squares[place] + share * share * self.squares[place - 1]
        if 0 < swapped_square < LOVASZ * self.squares[place - 1]:
            self._swap(place, swapped_square)
            return True
        for earlier in range(place - 2, -1, -1):
            self._shorten(place, earlier)
        return False

    def _shorten(self, place: int, earlier: int) -> None:
        shares = self.shares[place]
        if 0.5 < abs(shares[earlier]) < LARGEST_MULTIPLE:
            times = round(shares[earlier])
            shares[:earlier] = [own - times * other for own, other in zip(shares, self.shares[earlier], strict=False)]
            shares[earlier] -= times
            add_multiple(self.basis[place], -times, self.basis[earlier])
            add_multiple(self.coordinates[earlier], times, self.coordinates[place])

    def _swap(self, place: int, swapped_square: float) -> None:
        before, shares, squares = place - 1, self.shares, self.squares
        old = shares[place].pop()
        new = old * squares[before] / swapped_square
        squares[before], squares[place] = swapped_square, squares[before] * squares[place] / swapped_square
        shares[before], shares[place] = shares[place], [*shares[before], new]
        for rows in (self.basis, self.coordinates):
            rows[before], rows[place] = rows[place], rows[before]
        for later in shares[place + 1 :]:
            later[place], kept = later[before] - old * later[place], later[place]
            later[before] = kept + new * later[place]
