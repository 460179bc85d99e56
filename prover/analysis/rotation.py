"""Recursive model rotation (Belov and Marques-Silva, 2011): one model shows that many clauses of a core are needed.

A clause is needed if some assignment makes it alone false. Flipping one of its variables makes it true. If that makes
just one other clause false, the other is needed too, and the walk goes on from there. Each flip costs only the clauses
that hold the variable.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence


class Rotation:
    """Clauses are known by their places in `clauses`, and an assignment is the set of its true literals."""

    def __init__(self, clauses: Sequence[list[int]], core: Collection[int]) -> None:
        self._clauses = clauses
        self.holding: dict[int, list[int]] = {}  # by variable
        for place in core:
            for variable in dict.fromkeys(map(abs, clauses[place])):
                self.holding.setdefault(variable, []).append(place)

    def walk(
        self, true: set[int], start: int, core: Collection[int], undecided: Collection[int]
    ) -> Iterator[tuple[int, list[int]]]:
        """Yield undecided clauses that are needed, given an assignment that makes `start` alone false.

        With each come the other clauses that hold the variable just flipped, and `true` then satisfies those.
        """
        found = {start}
        path = [(0, iter(self._clauses[start]))]  # the literal that led to a clause, and those of it still to try
        while path:
            literal = next(path[-1][1], 0)
            if not literal:
                if undone := path.pop()[0]:
                    true ^= {undone, -undone}
                continue
            true ^= {literal, -literal}
            touched = [place for place in self.holding[abs(literal)] if place in core]
            false = [place for place in touched if true.isdisjoint(self._clauses[place])]
            if len(false) == 1 and false[0] in undecided and false[0] not in found:
                found.add(false[0])
                touched.remove(false[0])
                yield false[0], touched
                path.append((literal, iter(self._clauses[false[0]])))
            else:
                true ^= {literal, -literal}
