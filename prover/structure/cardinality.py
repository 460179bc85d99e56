"""At-most-k constraints, and sets of them that cannot all hold.

A clause of n literals is such a constraint too: at most n - 1 of their negations are true. Give each literal to the
constraint that restricts it most. Of a variable's two literals one is true, so the variable needs a *seat* in one of
its two constraints, and a constraint has k seats. That is the pigeonhole principle again, with variables as pigeons.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import combinations
from math import comb

from prover.proof.input_formula import InputFormula
from prover.proof.steps import Step, derive
from prover.structure.counting import Counter, contradiction
from prover.structure.pigeonhole import unmatchable
from prover.terms.table import Terms

LARGEST_BOUND = 5  # of a constraint that has a clause for each forbidden subset
LONGEST_ENCODING_CLAUSE = 3  # in a counter or a totaliser
MOST_SUBSETS = 5000  # forbidden by one constraint, since the proof goes through them all
LONGEST_CLAUSE = 100


class AtMost:
    """At most `bound` of these search literals are true. `encoding` lists its clauses if they have other variables."""

    def __init__(self, members: Sequence[int], bound: int, encoding: Sequence[int] = ()) -> None:
        self.members = sorted(members)
        self.bound = bound
        self.encoding = encoding


class Cardinalities:
    """The generators yield the cost of their work."""

    def __init__(self, formula: InputFormula) -> None:
        self._formula = formula
        self._forbidden = {tuple(each ^ 1 for each in clause): index for index, clause in enumerate(formula.clauses)}

    def refute(self, terms: Terms) -> Generator[int, None, Step | None]:
        constraints = [AtMost(subset, len(subset) - 1) for subset in self._forbidden if len(subset) <= LONGEST_CLAUSE]
        yield 10 * len(constraints)
        yield from self._find_listed(constraints)
        yield from self._find_encoded(constraints)
        constraints.sort(key=lambda each: (len(each.members) - each.bound, len(each.members)))
        owners = {literal: number for number, each in enumerate(constraints) for literal in each.members}
        seats: dict[int, list[int]] = {}
        for positive in owners:
            if not positive & 1 and positive + 1 in owners:
                pair = owners[positive], owners[positive + 1]
                seats[positive] = [
                    LONGEST_CLAUSE * each + seat for each in pair for seat in range(constraints[each].bound)
                ]
                yield 5 + len(seats[positive])
        crowded: dict[int, list[int]] = {}
        for positive in (yield from unmatchable(seats)):
            for literal in (positive, positive + 1):
                crowded.setdefault(owners[literal], []).append(literal)
        parts = [
            AtMost(members, constraints[each].bound, constraints[each].encoding) for each, members in crowded.items()
        ]
        return self._add_up(parts, Counter(terms)) if parts else None

    def _find_listed(self, constraints: list[AtMost]) -> Iterator[int]:
        """Grow each forbidden subset by literals whose other subsets of that size are all forbidden too."""
        completions: dict[tuple[int, ...], set[int]] = {}
        seeds = [subset for subset in self._forbidden if 1 < len(subset) <= LARGEST_BOUND + 1]
        for subset in seeds:
            for place, literal in enumerate(subset):
                completions.setdefault(subset[:place] + subset[place + 1 :], set()).add(literal)
            yield 6 * len(subset)
        covered: set[tuple[int, ...]] = set()
        for seed in seeds:
            if seed in covered:
                continue
            members, bound = list(seed), len(seed) - 1
            candidates = set.intersection(*[completions[rest] for rest in combinations(seed, bound)])
            while candidates and comb(len(members) + 1, bound + 1) <= MOST_SUBSETS:
                newcomer = min(candidates)
                for rest in combinations(members, bound - 1):
                    candidates &= completions[tuple(sorted((*rest, newcomer)))]
                members.append(newcomer)
            if len(members) > len(seed):
                constraints.append(AtMost(members, bound))
                covered.update(combinations(sorted(members), bound + 1))
            yield 10 * comb(len(members), bound + 1)

    def _find_encoded(self, constraints: list[AtMost]) -> Iterator[int]:
        """Take the variables of no long clause as auxiliary, and each connected set of them as one encoding.

        Its bound is a guess from one order of the members, which `_exclusions` puts to the test.
        """
        clauses = self._formula.clauses
        wanted = {literal for clause in clauses if len(clause) > LONGEST_ENCODING_CLAUSE for literal in clause}
        unvisited: dict[int, list[int]] = {}  # by auxiliary variable: its clauses
        for index, clause in enumerate(clauses):
            for literal in clause:
                if literal not in wanted and literal ^ 1 not in wanted:
                    unvisited.setdefault(literal >> 1, []).append(index)
            yield 3 * len(clause)
        while unvisited:
            reached = unvisited.popitem()[1]
            for index in reached:
                reached += [other for literal in clauses[index] for other in unvisited.pop(literal >> 1, ())]
            encoding = sorted(set(reached))
            members = sorted(wanted.intersection(literal ^ 1 for index in encoding for literal in clauses[index]))
            yield 10 * len(reached)
            for size in range(1, len(members)):
                if comb(len(members), size) > MOST_SUBSETS:
                    break
                yield 10 * len(encoding)
                if self._exclusion(members[:size], encoding):
                    constraints.append(AtMost(members, size - 1, encoding))
                    break

    def _exclusion(self, subset: Iterable[int], encoding: Sequence[int]) -> Step | None:
        """The clause that not all of these are true, if unit propagation over the encoding shows it."""
        if not encoding:
            return self._formula.step(self._forbidden[tuple(subset)])
        try:
            clause = [-self._formula.term_literal(literal) for literal in subset]
            return derive(clause, list(map(self._formula.step, encoding)))
        except ValueError:
            return None

    def _exclusions(self, part: AtMost) -> dict[tuple[int, ...], Step] | None:
        """As `Counter.hole` wants them, or None if the constraint does not hold as guessed."""
        steps = {}
        for subset in combinations(part.members, part.bound + 1):
            if (step := self._exclusion(subset, part.encoding)) is None:
                return None
            literals = tuple(map(self._formula.term_literal, subset))
            for place, last in enumerate(literals):
                steps[*literals[:place], *literals[place + 1 :], last] = step
        return steps

    def _add_up(self, parts: list[AtMost], counter: Counter) -> Step | None:
        rows = []
        for part in parts:
            if (steps := self._exclusions(part)) is None:
                return None
            members = list(map(self._formula.term_literal, part.members))
            if len(members) == part.bound + 1 and not part.encoding:
                rows.append(counter.pigeon(steps[tuple(members)]))
            else:
                rows.append(counter.hole(members, steps.copy, part.bound))
        return contradiction(rows)
