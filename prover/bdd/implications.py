"""Resolution proofs about diagrams (Sinz and Biere, 2006; Bryant and Heule, 2021).

Each inner node is a variable whose term is `(ite x high low)`, with four defining clauses: two lead *down* from the
node to a child, and two lead *up*. One proof serves every operation: that two diagrams together imply a third, by the
two cases of their top variable. Terminals are left out of every clause.
"""

from __future__ import annotations

import cython

from prover.bdd.manager import FALSE, TRUE, Manager
from prover.budget import GaveUp
from prover.native.vectors import IntVector, LongVector
from prover.proof.recorder import Recorder
from prover.proof.steps import Justifier, Step
from prover.terms.operators import AND, ITE, NOT
from prover.terms.table import Term, Terms

UP = 2  # added to the value of the node's variable, it gives the kind of a defining clause
KINDS = 4
TRIVIAL = -1  # in place of the id of a clause that is a tautology
UNPROVED = 0
STEPS_BETWEEN_CHECKS = 2048
MOST_CASES = 2_000_000  # each takes some 200 bytes of memory, and as many of the certificate


@cython.final
@cython.cclass
class Implications(Justifier):
    """The manager's variables are those of a search, with the terms `atoms`. It must get no further nodes."""

    recorder: Recorder
    atoms: IntVector  # extended by the nodes
    _manager: Manager
    _terms: Terms
    _truth: Step
    _leaves: tuple[Term, Term]
    _variables: IntVector  # by node
    _definitions: IntVector  # by node and kind: the clause's id, once it is recorded
    _proved: dict[tuple[int, int, int], int]
    _clause: IntVector
    _hints: IntVector
    _scratch: IntVector
    _evidence: LongVector

    def __init__(self, terms: Terms, atoms: IntVector, manager: Manager, roots: list[int]) -> None:
        """Proofs can speak of the roots and of what lies below them."""
        self.recorder = Recorder()
        self.atoms = IntVector(atoms.items())
        self._manager = manager
        self._terms = terms
        self._choose_leaves()
        self._variables = IntVector()
        self._variables.resize(manager.levels.size, 0)
        self._definitions = IntVector()
        self._definitions.resize(KINDS * manager.levels.size, UNPROVED)
        self._proved = {}
        self._clause, self._hints, self._scratch = IntVector(), IntVector(), IntVector()
        self._evidence = LongVector([0, 0])
        for node in manager.below(roots):
            if node > TRUE:
                self._name(node)

    def from_clause(self, root: cython.int, clause: cython.int) -> int:
        """Prove a diagram from the recorded clause that it is the diagram of."""
        manager: Manager = self._manager
        node: cython.int = root
        self._hints.size = 0
        while node != FALSE:
            satisfying: cython.bint = manager.highs.data[node] == TRUE
            self._hints.push(self._definition(node, UP + satisfying))
            rest: cython.int = manager.cofactor(node, manager.levels.data[node], not satisfying)
            if rest != FALSE:
                self._hints.push(self._definition(node, UP + (not satisfying)))
            node = rest
        self._hints.push(clause)
        return self._record(TRUE, TRUE, root)

    def from_diagrams(self, first: int, second: int, root: int, units: list[int]) -> int:
        """Prove a diagram from two that imply it, given the ids of their unit clauses. The second may be TRUE."""
        implication = self._prove(first, second, root)
        self._hints = IntVector([*units, implication])
        return self._record(TRUE, TRUE, root)

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        node: cython.int = evidence[0]
        kind: cython.int = evidence[1]
        term: Term = self._term(node)
        condition: Term = term.arguments[0]
        child: Term = term.arguments[1 if kind & 1 else 2]
        sign: cython.int = -1 if kind & UP else 1
        clause = (-sign * term.id, -condition.id if kind & 1 else condition.id, sign * child.literal)
        step = Step("define", clause, (term.id,))
        return step if len(literals) == len(clause) else Step("resolve", clause[:2], (self._truth, step))

    def _check_limits(self) -> None:
        self._manager.budget.check()
        if len(self._proved) > MOST_CASES:
            raise GaveUp(f"the proof about the decision diagrams needs more than {MOST_CASES} case splits")

    def _choose_leaves(self) -> None:
        """`true` and its negation; but if the problem has `ite` terms, a new term, so that no node is among them."""
        terms: Terms = self._terms
        truth: Term = terms.true
        self._truth = Step("define", (truth.id,), (truth.id,))
        if ITE in [terms.by_id[atom].operator for atom in self.atoms.items()]:
            older = len(terms.by_id)
            truth = terms.make(AND, (truth,))
            while truth.id < older:
                truth = terms.make(AND, (terms.true,) * (len(truth.arguments) + 1))
            unfolding = Step("define", (truth.id, -terms.true.id), (truth.id,))
            self._truth = Step("resolve", (truth.id,), (self._truth, unfolding))
        self._leaves = (terms.make(NOT, (truth,)), truth)

    @cython.cfunc
    def _term(self, node: cython.int) -> Term:
        return self._leaves[node] if node <= TRUE else self._terms.by_id[self.atoms.data[self._variables.data[node]]]

    @cython.cfunc
    def _name(self, node: cython.int) -> None:
        manager: Manager = self._manager
        condition = self._terms.by_id[self.atoms.data[manager.order[manager.levels.data[node]]]]
        branches = (condition, self._term(manager.highs.data[node]), self._term(manager.lows.data[node]))
        self._variables.data[node] = self.atoms.size
        self.atoms.push(self._terms.make(ITE, branches).id)
        if self.atoms.size % STEPS_BETWEEN_CHECKS == 0:
            manager.budget.check()

    @cython.cfunc
    def _denial(self, level: cython.int, value: cython.bint) -> cython.int:
        """The literal that is false when the variable of this level has the value."""
        variable: cython.int = self._manager.order[level]
        return 2 * variable + value

    @cython.cfunc
    def _definition(self, node: cython.int, kind: cython.int) -> cython.int:
        if self._definitions.data[KINDS * node + kind] == UNPROVED:
            level: cython.int = self._manager.levels.data[node]
            child: cython.int = self._manager.cofactor(node, level, kind & 1 == 1)
            upward: cython.bint = kind >= UP
            self._scratch.size = 0
            self._scratch.push(2 * self._variables.data[node] + (not upward))
            self._scratch.push(self._denial(level, kind & 1 == 1))
            if child > TRUE:
                self._scratch.push(2 * self._variables.data[child] + upward)
            self._evidence.data[0] = node
            self._evidence.data[1] = kind
            self._definitions.data[KINDS * node + kind] = self.recorder.lemma(self._scratch, self, self._evidence)
        return self._definitions.data[KINDS * node + kind]

    @cython.cfunc
    def _record(self, first: cython.int, second: cython.int, goal: cython.int) -> cython.int:
        """Conclude from `_hints` that the first two imply the goal, or one of the literals in `_clause` holds."""
        if first != TRUE:
            self._clause.push(2 * self._variables.data[first] + 1)
        if second != TRUE:
            self._clause.push(2 * self._variables.data[second] + 1)
        if goal != FALSE:
            self._clause.push(2 * self._variables.data[goal])
        clause: cython.int = self.recorder.resolve(self._clause, self._hints)
        self._clause.size = self._hints.size = 0
        return clause

    @cython.cfunc
    def _key(self, first: cython.int, second: cython.int, goal: cython.int) -> tuple[int, int, int]:
        return max(first, second), TRUE if first == second else min(first, second), goal

    @cython.cfunc
    def _lookup(self, first: cython.int, second: cython.int, goal: cython.int) -> cython.int:
        if FALSE in (first, second) or goal in (TRUE, first, second):
            return TRIVIAL
        return self._proved.get(self._key(first, second, goal), UNPROVED)

    @cython.cfunc
    def _prove(self, left: cython.int, right: cython.int, root: cython.int) -> cython.int:
        first: cython.int
        second: cython.int
        goal: cython.int
        value: cython.int
        manager: Manager = self._manager
        pending: list[tuple[int, int, int]] = [self._key(left, right, root)]
        while pending:
            depth: cython.Py_ssize_t = len(pending)
            first, second, goal = pending[depth - 1]
            if self._lookup(first, second, goal) != UNPROVED:
                pending.pop()
                continue
            if first == TRUE:
                raise ValueError("the diagrams do not imply the goal")
            level: cython.int = min(manager.levels.data[first], manager.levels.data[second], manager.levels.data[goal])
            for value in range(2):
                left_case: cython.int = manager.cofactor(first, level, value == 1)
                right_case: cython.int = manager.cofactor(second, level, value == 1)
                goal_case: cython.int = manager.cofactor(goal, level, value == 1)
                if self._lookup(left_case, right_case, goal_case) == UNPROVED:
                    pending.append(self._key(left_case, right_case, goal_case))
            if len(pending) == depth:
                self._proved[pending.pop()] = self._join_cases(first, second, goal, level)
                if len(self._proved) % STEPS_BETWEEN_CHECKS == 0:
                    self._check_limits()
        return self._lookup(left, right, root)

    @cython.cfunc
    def _join_cases(self, first: cython.int, second: cython.int, goal: cython.int, level: cython.int) -> cython.int:
        """The high case gives the variable its low value. A single defining clause can do that without a step."""
        self._hints.size = 0
        if not self._refute_case(first, second, goal, level, True):
            return self._record(first, second, goal)
        if self._hints.size > 1:
            self._clause.push(self._denial(level, True))
            self._hints.push(self._record(first, second, goal))
        self._refute_case(first, second, goal, level, False)
        return self._record(first, second, goal)

    @cython.cfunc
    def _refute_case(
        self, first: cython.int, second: cython.int, goal: cython.int, level: cython.int, value: cython.bint
    ) -> cython.bint:
        """Add the hints that end in a conflict when the variable has this value, and tell whether they use that."""
        hints: IntVector = self._hints
        before: cython.Py_ssize_t = hints.size
        first_case: cython.int = self._manager.cofactor(first, level, value)
        second_case: cython.int = self._manager.cofactor(second, level, value)
        goal_case: cython.int = self._manager.cofactor(goal, level, value)
        if first_case not in (TRUE, first, second):
            hints.push(self._definition(first, value))
            if first_case in (FALSE, goal):
                return True
        if second_case not in (TRUE, second, first_case):
            hints.push(self._definition(second, value))
            if second_case in (FALSE, goal):
                return True
        if goal_case not in (FALSE, goal):
            hints.push(self._definition(goal, UP + value))
            if goal_case in (TRUE, first_case, second_case):
                return True
        hints.push(self._lookup(first_case, second_case, goal_case))
        return hints.size > before + 1
