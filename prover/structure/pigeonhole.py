"""Finds more demands than there are places for: the pigeonhole principle, wherever it hides among clauses.

A *demand* is a clause, and a *place* an at-most-one constraint. Demands without common literals need a true literal
each, so if their literals all lie in fewer places than there are demands, they cannot be met. By Hall's theorem such a
set exists exactly when the demands cannot be matched to places, and the failed search for an augmenting path is one.
"""

from __future__ import annotations

from heapq import heappop, heappush

from prover.structure.exclusions import Exclusions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from prover.proof.input_formula import Premises
    from prover.structure.exclusions import Clashes

BATCH = 256  # clauses between two yields


class Crowd:
    """Disjoint demands, as indices of clauses, and fewer places that hold exactly their literals."""

    def __init__(self, demands: list[int], places: list[list[int]], exclusions: Exclusions) -> None:
        self.demands = demands
        self.places = places
        self.exclusions = exclusions


def find_crowd(premises: Premises) -> Generator[int, None, Crowd | None]:
    """First among the literals of longer clauses, with all other variables as auxiliary, and then among all."""
    clauses = premises.clauses
    clashes: Clashes = {}
    for start in range(0, len(clauses), BATCH):
        for index, clause in enumerate(clauses[start : start + BATCH], start):
            if len(clause) == 2:
                clashes.setdefault(clause[0] ^ 1, {})[clause[1] ^ 1] = index
                clashes.setdefault(clause[1] ^ 1, {})[clause[0] ^ 1] = index
        yield 4 * BATCH
    contested = set(clashes)
    demands = [index for index, clause in enumerate(clauses) if contested.issuperset(clause)]
    in_longer = {literal for index in demands if len(clauses[index]) > 2 for literal in clauses[index]}
    yield 2 * len(clauses)
    for candidates in (in_longer, contested) if in_longer else ():
        exclusions = Exclusions(premises, clashes, candidates)
        eligible = [index for index in demands if candidates.issuperset(clauses[index])]
        if crowd := (yield from _Families(premises, exclusions, eligible).search()):
            return crowd
        if len(in_longer) == len(contested):
            break
    return None


class _Families:
    """Splits the demands into families. Each is disjoint, and grows from one demand by way of the places it shares."""

    def __init__(self, premises: Premises, exclusions: Exclusions, demands: list[int]) -> None:
        self._clauses = premises.clauses
        self._exclusions = exclusions
        self._demands = demands
        self._slack: dict[int, int] = {}  # for each demand not yet in a family; the lowest is the most contested
        self._containing: dict[int, list[int]] = {}

    def search(self) -> Generator[int, None, Crowd | None]:
        for demand in self._demands:
            clause = self._clauses[demand]
            outside = [len(self._exclusions.rivals(literal).difference(clause)) for literal in clause]
            self._slack[demand] = -min(outside) * len(clause)
            for literal in clause:
                self._containing.setdefault(literal, []).append(demand)
            yield 10 + 6 * len(clause) + sum(outside) // 4 + self._exclusions.cost()
        for seed in sorted(self._demands, key=self._slack.__getitem__):
            if seed in self._slack and len(self._clauses[seed]) > 2:
                options, places = yield from self._grow(seed)
                if crowded := (yield from _unmatchable(options)):
                    wanted = {literal for demand in crowded for literal in self._clauses[demand]}
                    reached = dict.fromkeys(place for demand in crowded for place in options[demand])
                    members = [[literal for literal in places[place] if literal in wanted] for place in reached]
                    return Crowd(crowded, members, self._exclusions)
        return None

    def _grow(self, seed: int) -> Generator[int, None, tuple[dict[int, list[int]], list[list[int]]]]:
        """The demands of a family, each with the numbers of its places; and the places."""
        exclusions, slack = self._exclusions, self._slack
        options: dict[int, list[int]] = {}
        places: list[list[int]] = []
        place_of: dict[int, int] = {}
        demanded: set[int] = set()  # variables
        queue = [(slack[seed], seed)]
        while queue:
            demand = heappop(queue)[1]
            clause = self._clauses[demand]
            yield 10 + exclusions.cost()
            if demand not in slack or not demanded.isdisjoint([literal >> 1 for literal in clause]):
                continue
            del slack[demand]
            demanded.update([literal >> 1 for literal in clause])
            for literal in clause:
                if literal in place_of:
                    continue
                free = {
                    each for each in exclusions.rivals(literal) if each >> 1 not in demanded and each not in place_of
                }
                places.append(exclusions.clique(literal, free))
                for member in places[-1]:
                    place_of[member] = len(places) - 1
                    for other in self._containing.get(member, ()):
                        if other in slack:
                            heappush(queue, (slack[other], other))
            options[demand] = [place_of[literal] for literal in clause]
            yield 10 * len(clause)
        return options, places


def _unmatchable(options: dict[int, list[int]]) -> Generator[int, None, list[int]]:
    """Demands that have one place too few between them, or none."""
    holder: dict[int, int] = {}  # by place
    held: dict[int, int] = {}  # by demand
    for newcomer in options:
        wanted_by: dict[int, int] = {}
        queue, vacancy = [newcomer], None
        for demand in queue:
            fresh = [place for place in dict.fromkeys(options[demand]) if place not in wanted_by]
            wanted_by.update(dict.fromkeys(fresh, demand))
            yield 20 + len(options[demand])
            if (vacancy := next((place for place in fresh if place not in holder), None)) is not None:
                break
            queue += [holder[place] for place in fresh]
        if vacancy is None:
            return queue
        while vacancy is not None:
            demand = holder[vacancy] = wanted_by[vacancy]
            held[demand], vacancy = vacancy, held.get(demand)
    return []
