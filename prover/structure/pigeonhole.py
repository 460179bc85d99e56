"""Finds the pigeonhole principle wherever it hides among clauses: more pigeons than there are holes for.

A *pigeon* is an at-least-one constraint, that is, a clause. A *hole* is an at-most-one constraint. Pigeons without
common literals need a true literal each. So if their literals all lie in fewer holes than there are pigeons, the
clauses are unsatisfiable. By Hall's theorem such a set exists exactly when the pigeons cannot be matched to holes, and
the failed search for an augmenting path is one.
"""

from __future__ import annotations

from collections.abc import Generator
from heapq import heappop, heappush

from prover.proof.input_formula import InputFormula
from prover.structure.exclusions import Clashes, Exclusions

BATCH = 256  # clauses between two yields


class HallViolator:
    """Disjoint pigeons, as indices of clauses, and fewer holes that hold exactly their literals."""

    def __init__(self, pigeons: list[int], holes: list[list[int]], exclusions: Exclusions) -> None:
        self.pigeons = pigeons
        self.holes = holes
        self.exclusions = exclusions


def find_hall_violator(formula: InputFormula) -> Generator[int, None, HallViolator | None]:
    """First among the literals of longer clauses, with all other variables as auxiliary, and then among all."""
    clauses = formula.clauses
    clashes: Clashes = {}
    for start in range(0, len(clauses), BATCH):
        for index, clause in enumerate(clauses[start : start + BATCH], start):
            if len(clause) == 2:
                clashes.setdefault(clause[0] ^ 1, {})[clause[1] ^ 1] = index
                clashes.setdefault(clause[1] ^ 1, {})[clause[0] ^ 1] = index
        yield 4 * BATCH
    contested = set(clashes)
    pigeons = [index for index, clause in enumerate(clauses) if contested.issuperset(clause)]
    in_longer = {literal for index in pigeons if len(clauses[index]) > 2 for literal in clauses[index]}
    yield 2 * len(clauses)
    for candidates in (in_longer, contested) if in_longer else ():
        exclusions = Exclusions(formula, clashes, candidates)
        eligible = [index for index in pigeons if candidates.issuperset(clauses[index])]
        if violator := (yield from _Families(formula, exclusions, eligible).search()):
            return violator
        if len(in_longer) == len(contested):
            break
    return None


class _Families:
    """Splits the pigeons into families. Each is disjoint, and grows from one pigeon by way of the holes it shares."""

    def __init__(self, formula: InputFormula, exclusions: Exclusions, pigeons: list[int]) -> None:
        self._clauses = formula.clauses
        self._exclusions = exclusions
        self._pigeons = pigeons
        self._slack: dict[int, int] = {}  # for each pigeon not yet in a family; the lowest is the most contested
        self._containing: dict[int, list[int]] = {}

    def search(self) -> Generator[int, None, HallViolator | None]:
        for pigeon in self._pigeons:
            clause = self._clauses[pigeon]
            outside = [len(self._exclusions.rivals(literal).difference(clause)) for literal in clause]
            self._slack[pigeon] = -min(outside) * len(clause)
            for literal in clause:
                self._containing.setdefault(literal, []).append(pigeon)
            yield 10 + 6 * len(clause) + sum(outside) // 4 + self._exclusions.cost()
        for seed in sorted(self._pigeons, key=self._slack.__getitem__):
            if seed in self._slack and len(self._clauses[seed]) > 2:
                options, holes = yield from self._grow(seed)
                if unmatched := (yield from unmatchable(options)):
                    wanted = {literal for pigeon in unmatched for literal in self._clauses[pigeon]}
                    reached = dict.fromkeys(hole for pigeon in unmatched for hole in options[pigeon])
                    members = [[literal for literal in holes[hole] if literal in wanted] for hole in reached]
                    return HallViolator(unmatched, members, self._exclusions)
        return None

    def _grow(self, seed: int) -> Generator[int, None, tuple[dict[int, list[int]], list[list[int]]]]:
        """The pigeons of a family, each with the numbers of its holes; and the holes."""
        exclusions, slack = self._exclusions, self._slack
        options: dict[int, list[int]] = {}
        holes: list[list[int]] = []
        hole_of: dict[int, int] = {}
        covered: set[int] = set()  # variables
        queue = [(slack[seed], seed)]
        while queue:
            pigeon = heappop(queue)[1]
            clause = self._clauses[pigeon]
            yield 10 + exclusions.cost()
            if pigeon not in slack or not covered.isdisjoint([literal >> 1 for literal in clause]):
                continue
            del slack[pigeon]
            covered.update([literal >> 1 for literal in clause])
            for literal in clause:
                if literal in hole_of:
                    continue
                free = {each for each in exclusions.rivals(literal) if each >> 1 not in covered and each not in hole_of}
                holes.append(exclusions.clique(literal, free))
                for member in holes[-1]:
                    hole_of[member] = len(holes) - 1
                    for other in self._containing.get(member, ()):
                        if other in slack:
                            heappush(queue, (slack[other], other))
            options[pigeon] = [hole_of[literal] for literal in clause]
            yield 10 * len(clause)
        return options, holes


def unmatchable(options: dict[int, list[int]]) -> Generator[int, None, list[int]]:
    """Pigeons that have one hole too few between them, or none."""
    holder: dict[int, int] = {}  # by hole
    held: dict[int, int] = {}  # by pigeon
    for newcomer in options:
        wanted_by: dict[int, int] = {}
        queue, vacancy = [newcomer], None
        for pigeon in queue:
            fresh = [hole for hole in dict.fromkeys(options[pigeon]) if hole not in wanted_by]
            wanted_by.update(dict.fromkeys(fresh, pigeon))
            yield 20 + len(options[pigeon])
            if (vacancy := next((hole for hole in fresh if hole not in holder), None)) is not None:
                break
            queue += [holder[hole] for hole in fresh]
        if vacancy is None:
            return queue
        while vacancy is not None:
            pigeon = holder[vacancy] = wanted_by[vacancy]
            held[pigeon], vacancy = vacancy, held.get(pigeon)
    return []
