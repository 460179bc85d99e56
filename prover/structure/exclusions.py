"""Which literals exclude each other, and at-most-one constraints as the cliques of that relation.

Only the *candidates* are of interest. Two of them exclude each other if a binary clause says so, or a chain of binary
clauses through other variables, as in the sequential, ladder, product and bitwise encodings of at-most-one.
"""

from __future__ import annotations

from prover.proof.steps import Step, derive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container

    from prover.proof.premises import Premises

    Implied = dict[int, dict[int, int]]  # by literal: those that it implies at once, each with the clause's index

LONGEST_WALK = 5000  # literals reached from one


class Exclusions:
    def __init__(self, premises: Premises, implied: Implied, candidates: Container[int]) -> None:
        self.candidates = candidates
        self._premises = premises
        self._implied = implied
        self._rivals: dict[int, set[int]] = {}
        self._cost = 0

    def cost(self) -> int:
        """Of the work since the last call."""
        cost, self._cost = self._cost, 0
        return cost

    def rivals(self, literal: int) -> set[int]:
        """The candidates that are false if this one is true."""
        if literal not in self._rivals:
            reached = self._walk(literal)
            self._rivals[literal] = {each ^ 1 for each in reached if each ^ 1 in self.candidates} - {
                literal,
                literal ^ 1,
            }
            self._cost += 10 + 2 * len(reached)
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
        premises, steps = self._premises, {}
        for place, first in enumerate(clique):
            sources = self._walk(first)
            for second in clique[place + 1 :]:
                chain, literal = [], second ^ 1
                while literal != first:
                    chain.append(premises.step(self._implied[sources[literal]][literal]))
                    literal = sources[literal]
                clause = (-premises.term_literal(first), -premises.term_literal(second))
                steps[first, second] = steps[second, first] = derive(clause, chain)
        return steps

    def _walk(self, start: int) -> dict[int, int]:
        """The literals that this one implies, each with the one before it. A walk ends at a candidate's variable."""
        candidates = self.candidates
        sources = {start: start}
        queue = [start]
        for literal in queue:
            fresh = [each for each in self._implied.get(literal, ()) if each not in sources]
            sources.update(dict.fromkeys(fresh, literal))
            if len(sources) < LONGEST_WALK:
                queue += [each for each in fresh if each ^ 1 not in candidates and each not in candidates]
        self._cost += 12 * len(queue)
        return sources
