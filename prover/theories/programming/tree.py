"""Branch and cut: the search for a solution within the cutoff, which can be resumed with a tighter one.

The root gets bounds by propagation, dives and rounds of cuts. Then the open node with the best bound is taken, and the
search plunges from there while the bound stays promising. A node is closed only by an exact conflict: from rounded
multipliers where that works, and else from the exact solution of its relaxation.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from heapq import heappop, heappush

from prover.proof.steps import Step
from prover.terms.numbers import Number
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Bounds
from prover.theories.programming.branching import PseudocostBranching, distance
from prover.theories.programming.cuts import find_cuts
from prover.theories.programming.diving import NEIGHBOURHOOD, RULES, Diving
from prover.theories.programming.domain import CUTOFF, Domain
from prover.theories.programming.node_program import NodeProgram
from prover.theories.programming.nodes import TreeNode, TreeProof
from prover.theories.programming.program import Program
from prover.theories.programming.propagation import AT_ROOT, DomainPropagation
from prover.theories.simplex.revised.basis import INFINITY
from prover.theories.simplex.revised.dual import CUT_OFF, INFEASIBLE, OPTIMAL
from prover.theories.simplex.variable_bounds import LOWER, NONE, UPPER

Point = dict[Term, Number]

MOST_ROUNDS = 50
STALLED_ROUNDS = 3
LEAST_PROGRESS = 0.01  # of a round, as a share of what all rounds have gained
PLUNGE_SHARE = 0.3  # of the gap, that a node's bound may lie above the best
DIVING_SHARE = 0.1  # of the work
BARELY_FRACTIONAL = 1e-10  # rounding the cuts leaves such values where a solution ties with the last one
LOOSENESS_OF_CUTS = 1000  # and lowers the bound by up to so many hairs
SPARE_DEPTH = 200  # beyond the number of columns; a deeper path is likely to go on for ever


class NoAnswer(Exception):
    """The tree cannot go on: the relaxation is unbounded, hangs on a strict bound, or defeats floating point."""


class Tree:
    """With `needs_bounds` it gives up unless propagation bounds every integer, since it might then never end."""

    def __init__(self, program: Program, bounds: Bounds, needs_bounds: bool = False) -> None:
        self._needs_bounds = needs_bounds
        self.program, self.budget = program, bounds.host.budget
        self.domain = Domain(program)
        self.relaxation = NodeProgram(self.domain, self.budget)
        self.propagation = DomainPropagation(self.domain)
        self.branching = PseudocostBranching(self.relaxation)
        self.diving = Diving(program, self.relaxation, self.propagation, self.branching)
        self.proof = TreeProof(self.domain, bounds, program.unknowns)
        self.root = self._present = TreeNode(None, NONE, -INFINITY, 0, b"")
        self.nodes = self.cuts = 0
        self._open: list[tuple[float, int, TreeNode]] = []  # a heap, with the latest first among equals
        self._serial = self._dives = self._diving_work = 0
        self._has_used_cutoff = False

    def refutation(self) -> Step:
        """Once the search has ended."""
        return self.proof.step(self.root)

    def lower_bound(self) -> float | None:
        """Of the solutions within the cutoff, as floating point sees it."""
        bound = min([self._present.bound, *(node.bound for _, _, node in self._open)])
        return bound if bound > -INFINITY else None

    def statistics(self) -> dict[str, int]:
        return {
            "tree nodes": self.nodes,
            "tree cuts": self.cuts,
            "tree pivots": self.relaxation.pivots(),
            "tree exact solves": self.relaxation.exact_solves,
        }

    def search(self) -> Iterator[Point | None]:
        """Yields each solution, after which the cutoff must exclude it, and None now and then. Raises NoAnswer."""
        if self.program.integers:
            yield from self._strengthen_root()
        node: TreeNode | None = self.root
        while self.root.conflict is None:
            node = self._present = node or heappop(self._open)[2]
            if CUTOFF in self.domain.given and not self._has_used_cutoff:
                self._propagate_root()
            node = yield from self._visit(node)
            self.budget.check()
            yield None

    def _propagate_root(self) -> None:
        self._has_used_cutoff = CUTOFF in self.domain.given
        if not self.program.integers:
            return
        self.domain.retract(0)
        conflict = self.propagation.run(AT_ROOT, 0)
        self.domain.retract(0)
        for deduction in self.propagation.deductions:
            self.domain.establish(deduction.premise)
        self.root.deductions += self.propagation.deductions
        if conflict is not None:
            self.proof.close(self.root, conflict)

    def _is_root_fractional(self) -> bool:
        if self.root.conflict is not None or self.relaxation.solve() != OPTIMAL:
            return False
        self.root.bound = self.relaxation.floating.objective()
        return bool(self.relaxation.fractional())

    def _strengthen_root(self) -> Iterator[Point | None]:
        self._propagate_root()
        sides = [2 * column + side for column in self.program.integers for side in (UPPER, LOWER)]
        if self._needs_bounds and self.root.conflict is None and None in map(self.domain.units, sides):
            raise NoAnswer
        for _ in range(NEIGHBOURHOOD):
            if self.diving.best or not self._is_root_fractional():
                break
            yield self._dive()
        self._propagate_root()
        yield from self._cut()
        for _ in range(RULES):
            if self._is_root_fractional():
                yield self._dive()

    def _cut(self) -> Iterator[None]:
        history: list[float] = []
        while len(history) < MOST_ROUNDS and self._is_root_fractional():
            history.append(self.root.bound)
            recent = history[-1] - history[max(0, len(history) - 1 - STALLED_ROUNDS)]
            stalled = len(history) > STALLED_ROUNDS and recent <= LEAST_PROGRESS * (history[-1] - history[0])
            cuts = [] if stalled else find_cuts(self.relaxation)
            for cut in cuts:
                self.domain.establish(cut.premise)
            self.root.deductions += cuts
            self.cuts += len(cuts)
            self.relaxation.renew_cuts([self.domain.side_of(cut.premise) >> 1 for cut in cuts])
            if not cuts:
                return
            self.budget.check()
            yield None

    def _dive(self) -> Point | None:
        before = self.relaxation.work()
        point = self.diving.dive(self._dives % RULES)
        self._dives += 1
        self._diving_work += self.relaxation.work() - before
        return point

    def _enter(self, node: TreeNode) -> bool:
        """Put its bounds in force. False if it is closed, or two of those bounds close it."""
        domain, path = self.domain, node.path()
        if path is None:
            return False
        if len(path) > self.program.width + SPARE_DEPTH:
            raise NoAnswer
        domain.retract(0)
        for each in path:
            domain.assume(each.premise)
        conflict = domain.crossing()
        if conflict is not None:
            self.proof.close(node, conflict)
        elif node.basis and node.basis != self.relaxation.floating.save():
            self.relaxation.floating.restore(node.basis)
        return conflict is None

    def _visit(self, node: TreeNode) -> Generator[Point, None, TreeNode | None]:
        """Close a node, or branch on it. Returns the child to go on with, if any."""
        if not self._enter(node):
            return None
        self.nodes += 1
        relaxation = self.relaxation
        while True:
            status = relaxation.solve()
            self._learn(node, status)
            conflict = relaxation.safe_conflict(status)
            if conflict is None and status == CUT_OFF:
                status = relaxation.solve(early=False)
                conflict = relaxation.safe_conflict(status)
            if conflict is not None:
                self.proof.close(node, conflict)
                return None
            point = None
            if status == OPTIMAL and not self._is_near_cutoff(node, 1):
                if fractional := relaxation.fractional():
                    if self._diving_work >= DIVING_SHARE * relaxation.work():
                        column, value = self.branching.choose(fractional)
                        return self._branch(node, column, int(value // 1), value % 1, self.branching.rises)
                    if (point := self._dive()) is not None:
                        yield point
                    continue
                barely = relaxation.fractional(BARELY_FRACTIONAL)
                if not (barely and self._is_near_cutoff(node, LOOSENESS_OF_CUTS)):
                    point = self.diving.round()
                if point is None and barely:
                    column, value = max(barely, key=lambda each: min(each[1] % 1, -each[1] % 1))
                    return self._branch(node, column, int(value // 1), 0, (0, 0))
            if point is None:
                found = self._settle_exactly(node)
                if not isinstance(found, dict):
                    return found
                point = found
            yield point

    def _learn(self, node: TreeNode, status: int) -> None:
        if status in (OPTIMAL, CUT_OFF):
            objective = self.relaxation.floating.objective()
            if node.distance and node.bound < self.relaxation.cutoff():
                self.branching.observe(self.domain.side_of(node.premise), node.distance, objective - node.bound)
            node.bound, node.distance = objective, 0

    def _is_near_cutoff(self, node: TreeNode, hairs: int) -> bool:
        """Whether the bound may stand for exactly the value that a strict cutoff excludes."""
        cutoff = self.domain.given.get(CUTOFF)
        return cutoff is not None and cutoff.strict and node.bound > self.relaxation.cutoff(-hairs)

    def _settle_exactly(self, node: TreeNode) -> Point | TreeNode | None:
        """Where floating point has no verdict that holds: a solution, or else like `_visit`."""
        relaxation, exact = self.relaxation, self.relaxation.exact
        if relaxation.solve_exactly() not in (OPTIMAL, INFEASIBLE):
            raise NoAnswer
        if (conflict := relaxation.exact_conflict()) is not None:
            self.proof.close(node, conflict)
            return None
        one = exact.denominator * exact.unit
        rests = {
            column: min(exact.values[column] % one, -exact.values[column] % one) for column in self.program.integers
        }
        if any(rests.values()):
            column = max(rests, key=rests.__getitem__)
            return self._branch(node, column, exact.values[column] // one, 0, (0, 0))
        point = self.diving.accept(exact.values, one)
        if point is None:
            raise NoAnswer
        return point

    def _branch(
        self, node: TreeNode, column: int, threshold: int, fraction: float, rises: tuple[float, float]
    ) -> TreeNode | None:
        basis = self.relaxation.floating.save()
        children = [
            TreeNode(
                node,
                self.domain.branch(column, side, threshold),
                node.bound,
                fraction and distance(fraction, side),
                basis,
            )
            for side in (UPPER, LOWER)
        ]
        first = UPPER if rises[UPPER] < rises[LOWER] else LOWER
        best = self._open[0][0] if self._open else INFINITY
        cutoff = self.relaxation.cutoff()
        plunges = cutoff == INFINITY or node.bound + rises[first] <= best + PLUNGE_SHARE * abs(cutoff - best)
        for side in (first ^ 1,) if plunges else (UPPER, LOWER):
            self._serial -= 1
            key = node.bound + rises[side] if rises[side] < INFINITY else -INFINITY
            heappush(self._open, (key, self._serial, children[side]))
        return children[first] if plunges else None
