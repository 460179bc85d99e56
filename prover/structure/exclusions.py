"""Which literals exclude each other, and at-most-one constraints as the cliques of that relation.

Only the *candidates* are of interest. Two of them exclude each other if a binary clause says so, or a chain of binary
clauses through other variables, as in the sequential, ladder, product and bitwise encodings of at-most-one.
"""

from __future__ import annotations

from prover.proof.input_formula import InputFormula
from prover.proof.steps import Step, derive

Clashes = dict[int, dict[int, int]]  # by literal: those that one clause keeps from it, and that clause's index

LONGEST_WALK = 5000  # literals reached from one


class Exclusions:
    def __init__(self, formula: InputFormula, clashes: Clashes, candidates: set[int]) -> None:
        self.candidates = candidates
        self._formula = formula
        self._clashes = clashes
        self._rivals: dict[int, set[int]] = {}
        self._cost = 0

    def cost(self) -> int:
        """Of the work since the last call."""
        cost, self._cost = self._cost, 0
        return cost

    def rivals(self, literal: int) -> set[int]:
        """The candidates that are false if this one is true."""
        if literal not in self._rivals:
            rivals = set(self._clashes.get(literal, ()))
            self._cost += 5 + len(rivals) // 4
            if not rivals <= self.candidates:
                rivals = self.candidates.intersection(self._walk(literal)) - {literal, literal ^ 1}
            self._rivals[literal] = rivals
        return self._rivals[literal]

    def clique(self, literal: int, allowed: set[int]) -> list[int]:
        """The literal, and some of its rivals that all exclude each other. The best connected are tried first."""
        clique = [literal]
        self._cost += 10 + len(allowed) * (4 + len(allowed) // 4)
        for rival in sorted(allowed, key=lambda rival: (-len(self.rivals(rival) & allowed), rival)):
            if rival in allowed:
                clique.append(rival)
                allowed = allowed & self.rivals(rival)
        return clique

    def steps(self, clique: list[int]) -> dict[tuple[int, int], Step]:
        """For each two members, in either order, the clause of their negations."""
        formula, steps = self._formula, {}
        for place, first in enumerate(clique):
            sources = self._walk(first)
            for second in clique[place + 1 :]:
                chain, literal = [], second
                while literal != first ^ 1:
                    chain.append(formula.step(self._clashes[sources[literal]][literal]))
                    literal = sources[literal] ^ 1
                clause = (-formula.term_literal(first), -formula.term_literal(second))
                steps[first, second] = steps[second, first] = derive(clause, chain)
        return steps

    def _walk(self, start: int) -> dict[int, int]:
        """The literals that this one makes false, each with the true one that does. Candidates end the walk."""
        candidates = self.candidates
        sources = {start ^ 1: start}
        queue = [start]
        for literal in queue:
            clashes = self._clashes.get(literal, {})
            fresh = [each for each in clashes if each not in sources]
            sources.update(dict.fromkeys(fresh, literal))
            if len(sources) < LONGEST_WALK:
                queue += [each ^ 1 for each in fresh if each not in candidates and each ^ 1 not in candidates]
            self._cost += 10 + len(clashes) // 2 + len(fresh)
        return sources
