"""The nodes of the tree, how conflicts close them, and the proof that a closed tree stands for.

A closed node knows the set of premises that contradict each other, of those that hold when it is entered. If its own
branch is not among them, its parent is closed by the same conflict, and its sibling need not be searched. Each leaf
becomes a `farkas` step and each inner node a `resolve` step, but only when the certificate is written.
"""

from __future__ import annotations

import marshal
from collections.abc import Sequence
from math import gcd, lcm
from tempfile import SpooledTemporaryFile

import cython

from prover.proof.steps import Step, deferred, derive
from prover.terms.linear import sum_term
from prover.terms.numbers import quotient
from prover.terms.operators import GREATER_EQUAL, LESS_EQUAL
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Bounds
from prover.theories.programming.domain import DeducedBound, Domain, set_of
from prover.theories.simplex.variable_bounds import LOWER, NONE

MOST_BYTES_IN_MEMORY = 1 << 24  # of the leaves' multipliers


@cython.final
@cython.cclass
class TreeNode:
    parent: TreeNode | None
    premise: cython.int  # its branch
    depth: cython.int
    bound: cython.double  # on the objective: its parent's, until it is solved
    distance: cython.double  # by which its branch moves the column, or 0 if that is not to be learnt from
    basis: Sequence[int]  # to start from
    deductions: list[DeducedBound]  # only the root has any; once it is closed, only those that the proof uses
    conflict: int | None  # once it is closed
    closed_children: list[TreeNode]
    leaf: tuple[int, int] | None  # where its multipliers are stored

    def __init__(
        self, parent: TreeNode | None, premise: int, bound: float, distance: float, basis: Sequence[int]
    ) -> None:
        self.parent, self.premise, self.bound, self.distance, self.basis = parent, premise, bound, distance, basis
        self.depth = 0 if parent is None else parent.depth + 1
        self.deductions, self.closed_children = [], []
        self.conflict = self.leaf = None

    @cython.ccall
    def path(self) -> list[TreeNode] | None:
        """The nodes below the root, down to this one. None if one on the way has been closed."""
        nodes = []
        node: TreeNode = self
        while node.parent is not None and node.conflict is None:
            nodes.append(node)
            node = node.parent
        return nodes[::-1] if node.conflict is None else None


@cython.final
@cython.cclass
class TreeProof:
    _domain: Domain
    _bounds: Bounds
    _unknowns: list[Term]
    _store: SpooledTemporaryFile[bytes]
    _literals: dict[int, int]  # by premise: the term literal that denies it
    _sums: dict[int, Term]  # by variable

    def __init__(self, domain: Domain, bounds: Bounds, unknowns: list[Term]) -> None:
        self._domain, self._bounds, self._unknowns = domain, bounds, unknowns
        self._store = SpooledTemporaryFile(MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._literals, self._sums = {}, {}

    def __del__(self) -> None:
        if self._store is not None:
            self._store.close()

    def close(self, node: TreeNode, multipliers: dict[int, int]) -> None:
        """Close a node by a conflict, and those above it that this settles."""
        packed = marshal.dumps(multipliers)
        node.leaf, node.closed_children = (self._store.tell(), len(packed)), []
        self._store.write(packed)
        conflict = set_of(multipliers)
        while True:
            conflict = node.conflict = _before_deductions(node, conflict)
            node.basis = b""
            parent: TreeNode | None = node.parent
            if parent is None:
                return
            if not _has(conflict, node.premise):
                parent.closed_children = [node]
            else:
                parent.closed_children.append(node)
                if len(parent.closed_children) == 1:
                    return
                first: TreeNode = parent.closed_children[0]
                conflict = _without(first.conflict or 0, first.premise) | _without(conflict, node.premise)
            node = parent

    def step(self, node: TreeNode) -> Step:
        """For a closed node: the clause that denies its conflict."""
        return deferred(self._clause(node.conflict or 0), self._derivation, node)

    def _derivation(self, node: TreeNode) -> Step:
        steps = [self._deduction(each) for each in node.deductions]
        steps += [self.step(child) if child.leaf is None else self._leaf(child) for child in node.closed_children]
        if node.leaf is not None:
            steps.append(self._leaf(node))
        return steps[0] if len(steps) == 1 else derive(self._clause(node.conflict or 0), steps)

    @cython.cfunc
    def _leaf(self, node: TreeNode) -> Step:
        assert node.leaf is not None
        self._store.seek(node.leaf[0])
        return self._farkas(marshal.loads(self._store.read(node.leaf[1])), None)

    @cython.cfunc
    def _deduction(self, deduction: DeducedBound) -> Step:
        steps = [self._farkas(case, deduction) for case in deduction.cases]
        if len(steps) == 1:
            return steps[0]
        return derive([*self._clause(deduction.uses), -self._denial(deduction.premise)], steps)

    @cython.cfunc
    def _farkas(self, multipliers: dict[int, int], deduction: DeducedBound | None) -> Step:
        """The checker multiplies a bound of the problem as it was written, which may be a multiple of ours."""
        premise: cython.int
        spare: cython.int = NONE if deduction is None else deduction.spare
        given = self._domain.given
        scales = {each: given[each].scale for each in multipliers if each in given and given[each].scale != 1}
        common = lcm(*{scale.numerator for scale in scales.values()})
        literals, factors = [], []
        for premise, factor in multipliers.items():
            if premise != spare:
                literals.append(self._denial(premise))
                scale = scales.get(premise)
                factors.append(factor * (common if scale is None else common // scale.numerator * scale.denominator))
        if deduction is not None:
            literals.append(-self._denial(deduction.premise))
            factors.append(deduction.weight * common)
        divisor = gcd(*factors)
        return Step(
            "farkas", tuple(literals), tuple(factors if divisor == 1 else [each // divisor for each in factors])
        )

    @cython.cfunc
    def _clause(self, premises: int) -> list[int]:
        members: bytes = premises.to_bytes((premises.bit_length() + 7) // 8, "little")
        place: cython.int
        bit: cython.int
        clause = []
        for place in range(len(members)):
            byte: cython.int = members[place]
            for bit in range(8 if byte else 0):
                if byte >> bit & 1:
                    clause.append(self._denial(8 * place + bit))
        return clause

    @cython.cfunc
    def _denial(self, premise: cython.int) -> int:
        literal = self._literals.get(premise)
        if literal is None:
            literal = self._literals[premise] = -self._statement(premise)
        return literal

    @cython.cfunc
    def _statement(self, premise: cython.int) -> int:
        """The two branches on an integer are one atom and its negation."""
        domain: Domain = self._domain
        if premise in domain.given:
            return self._bounds.host.term_literal(domain.given[premise].literal)
        terms, variable = self._bounds.terms, domain.side.data[premise] >> 1
        if variable not in self._sums:
            total = domain.sums[variable - domain.width] if variable >= domain.width else {variable: 1}
            self._sums[variable] = sum_term(terms, {self._unknowns[each]: factor for each, factor in total.items()})
        value = quotient(domain.value[premise], domain.unit)
        is_lower: cython.bint = domain.side.data[premise] & 1 == LOWER
        if is_lower and domain.integral.data[variable]:
            return -terms.make(LESS_EQUAL, (self._sums[variable], terms.number(value - 1))).literal
        return terms.make(
            GREATER_EQUAL if is_lower else LESS_EQUAL, (self._sums[variable], terms.number(value))
        ).literal


@cython.cfunc
def _has(premises: int, premise: int) -> cython.bint:
    return premises >> premise & 1 == 1


@cython.cfunc
def _without(premises: int, premise: int) -> int:
    return premises & ~(1 << premise)


@cython.cfunc
def _before_deductions(node: TreeNode, conflict: int) -> int:
    """Replace what a node has deduced by what that rests on, and forget the other deductions."""
    deduction: DeducedBound
    used = []
    for deduction in reversed(node.deductions):
        if _has(conflict, deduction.premise):
            conflict = _without(conflict, deduction.premise) | deduction.uses
            used.append(deduction)
    node.deductions = used[::-1]
    return conflict
