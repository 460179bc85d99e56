"""The reduction of a lattice's basis (Lenstra, Lenstra and Lovász, 1982), in floating point or in fractions."""

from __future__ import annotations

from operator import mul

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LOVASZ = 0.9


class Reduction:
    """Keeps only the Gram-Schmidt form of independent vectors. The caller repeats the `steps` on its own basis.

    Rounding errors are held off by the least square of a length, and by the largest multiple that is believed.
    """

    def __init__(self, vectors: list[list[Any]], least_square: float = 0, largest: float = float("inf")) -> None:
        self.steps: list[tuple[int, int, int]] = []  # (j, k, q) takes q times vector j from vector k
        self.order = list(range(len(vectors)))  # of the vectors in the reduced basis
        self._largest = largest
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
            self.squares.append(max(sum(map(mul, vector, vector)), least_square))

    def improve(self, place: int) -> int:
        """Shorten a vector by the earlier ones, or swap it with its predecessor. Return the place to go on at."""
        self._shorten(place, place - 1)
        share = self.shares[place][place - 1]
        swapped_square = self.squares[place] + share * share * self.squares[place - 1]
        if swapped_square > 0 and swapped_square / self.squares[place - 1] < LOVASZ:
            self._swap(place, swapped_square)
            return max(place - 1, 1)
        for earlier in range(place - 2, -1, -1):
            self._shorten(place, earlier)
        return place + 1

    def _shorten(self, place: int, earlier: int) -> None:
        shares = self.shares[place]
        if 0.5 < abs(shares[earlier]) < self._largest:
            times = round(shares[earlier])
            shares[:earlier] = [own - times * other for own, other in zip(shares, self.shares[earlier], strict=False)]
            shares[earlier] -= times
            self.steps.append((self.order[earlier], self.order[place], times))

    def _swap(self, place: int, swapped_square: float) -> None:
        before, shares, squares = place - 1, self.shares, self.squares
        old = shares[place].pop()
        new = old * squares[before] / swapped_square
        squares[before], squares[place] = swapped_square, squares[before] * squares[place] / swapped_square
        shares[before], shares[place] = shares[place], [*shares[before], new]
        self.order[before], self.order[place] = self.order[place], self.order[before]
        for later in shares[place + 1 :]:
            later[place], kept = later[before] - old * later[place], later[place]
            later[before] = kept + new * later[place]
