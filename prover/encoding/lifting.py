"""Comparisons of an `ite` whose leaves are all constants, decided by its conditions and not by arithmetic.

`(= (ite c a b) k)` holds if c selects a branch that equals k, so it is defined by the same comparison of each branch.
Where the leaves below a branch settle that comparison already, the descent stops. Program counters and enumerations,
which reach a solver as deep nests of this kind, then never enter the tableau.

A *test* is a comparison or an equation between such a *choice* and a constant. Its proofs are deferred one level at a
time, so nothing recurses, and only what the refutation uses is ever built.
"""

from __future__ import annotations

from itertools import product

import cython

from prover.encoding.definitions import branch_equations, constant_comparison, numeric_equation
from prover.proof.steps import Step, deferred, derive
from prover.terms.linear import row_of
from prover.terms.numbers import Number
from prover.terms.operators import EQUAL, GREATER, GREATER_EQUAL, ITE, LESS, LESS_EQUAL
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms

OPEN = 0  # else 1 for a test that always holds, and -1 for one that never does


@cython.final
@cython.cclass
class Leaves:
    """The constants that a term can equal: a set, as one bit for each constant met so far, and its extremes."""

    members: int
    least: Number
    greatest: Number

    def __init__(self, members: int, least: Number, greatest: Number) -> None:
        self.members = members
        self.least = least
        self.greatest = greatest


@cython.final
@cython.cclass
class Lifting:
    _terms: Terms
    _bits: dict[Number, int]
    _leaves: dict[Term, Leaves | None]
    _facts: dict[int, Step]
    _selections: dict[Term, list[Step]]

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._bits = {}
        self._leaves = {}
        self._facts = {}
        self._selections = {}

    @cython.ccall
    def leaves(self, root: Term) -> Leaves | None:
        """None unless the term is a constant or a choice."""
        pending: list[Term] = [root]
        while root not in self._leaves:
            term: Term = pending.pop()
            if term.value is not None:
                bit = self._bits.setdefault(term.value, len(self._bits))
                self._leaves[term] = Leaves(1 << bit, term.value, term.value)
            elif term.operator != ITE or term.sort is BOOL or term.sort.declared:
                self._leaves[term] = None
            elif missing := [branch for branch in term.arguments[1:] if branch not in self._leaves]:
                pending += [term, *missing]
            else:
                self._leaves[term] = _union(self._leaves[term.arguments[1]], self._leaves[term.arguments[2]])
        return self._leaves[root]

    @cython.ccall
    def side(self, atom: Term) -> cython.int:
        """The position of the choice in a test, or -1 if the comparison or equation is none."""
        position: cython.int
        for position in range(2):
            choice: Term = atom.arguments[position]
            other: Term = atom.arguments[1 - position]
            if choice.operator == ITE and other.value is not None and self.leaves(choice) is not None:
                return position
        return -1

    @cython.ccall
    def subterms(self, test: Term) -> list[Term]:
        """What must be encoded before a test: its condition, and the open tests of its branches."""
        side: cython.int = self.side(test)
        choice: Term = test.arguments[side]
        if self._verdict(test, side, choice) != OPEN:
            return []
        branches = [branch for branch in choice.arguments[1:] if self._verdict(test, side, branch) == OPEN]
        return [*[self._moved(test, side, branch) for branch in branches], choice.arguments[0]]

    @cython.ccall
    def clauses(self, test: Term) -> list[Step]:
        side: cython.int = self.side(test)
        choice: Term = test.arguments[side]
        condition: Term = choice.arguments[0]
        verdict: cython.int = self._verdict(test, side, choice)
        if verdict != OPEN:
            return [self.fact(verdict * test.id)]
        steps = []
        position: cython.int
        for position in range(1, 3):
            unselected: cython.int = -condition.literal if position == 1 else condition.literal
            verdict = self._verdict(test, side, choice.arguments[position])
            if verdict != OPEN:
                steps.append(deferred((unselected, verdict * test.id), self._settled_case, verdict * test.id, position))
                continue
            inner: Term = self._moved(test, side, choice.arguments[position])
            for sign in (1, -1):
                clause = (unselected, sign * test.id, -sign * inner.id)
                steps.append(deferred(clause, self._open_case, sign * test.id, sign * inner.id, position))
        return steps

    @cython.ccall
    def range_facts(self, choice: Term) -> list[Step]:
        """That a choice lies between its extremes; nothing for another term."""
        if self.leaves(choice) is None:
            return []
        return [self.fact(self._extreme(choice, True)), self.fact(self._extreme(choice, False))]

    @cython.ccall
    def fact(self, literal: cython.int) -> Step:
        """The unit clause for a test that its leaves settle."""
        step: Step | None = self._facts.get(literal)
        if step is None:
            step = self._facts[literal] = deferred((literal,), self._prove_fact, literal)
        return step

    @cython.cfunc
    def _verdict(self, test: Term, side: cython.int, choice: Term) -> cython.int:
        """What the leaves say about the test, with this term in the place of its choice."""
        leaves: Leaves | None = self._leaves[choice]
        other: Term = test.arguments[1 - side]
        constant = other.value
        assert leaves is not None and constant is not None
        if test.operator == EQUAL:
            if constant not in self._bits or not leaves.members >> self._bits[constant] & 1:
                return -1
            return 1 if leaves.least == leaves.greatest else OPEN
        below: cython.bint = (test.operator in (LESS, LESS_EQUAL)) == (side == 0)  # it says that the choice is less
        if (test.operator in (LESS, GREATER)) == below:  # the constant itself goes with the greater values
            low, high = leaves.greatest < constant, leaves.least >= constant
        else:
            low, high = leaves.greatest <= constant, leaves.least > constant
        return OPEN if low == high else 1 if low == below else -1

    @cython.cfunc
    def _moved(self, test: Term, side: cython.int, branch: Term) -> Term:
        other: Term = test.arguments[1 - side]
        return self._terms.make(test.operator, (other, branch) if side else (branch, other))

    @cython.cfunc
    def _extreme(self, choice: Term, upper: cython.bint) -> cython.int:
        leaves: Leaves | None = self._leaves[choice]
        assert leaves is not None
        limit: Term = self._terms.number(leaves.greatest if upper else leaves.least)
        return self._terms.make(LESS_EQUAL if upper else GREATER_EQUAL, (choice, limit)).id

    @cython.cfunc
    def _selection(self, choice: Term, position: cython.int) -> Step:
        if choice not in self._selections:
            self._selections[choice] = branch_equations(self._terms, choice)
        return self._selections[choice][position - 1]

    def _prove_fact(self, literal: int) -> Step:
        test: Term = self._terms.by_id[abs(literal)]
        side: cython.int = self.side(test)
        if side < 0:
            return _constant_test(self._terms, test)
        choice: Term = test.arguments[side]
        for upper in (True, False):
            extreme: cython.int = self._extreme(choice, upper)
            if extreme != literal and (step := _unit_sum(self._terms, (literal, -extreme))):
                return derive((literal,), [self.fact(extreme), step])
        return derive((literal,), [*self._case_premises(literal, 1), *self._case_premises(literal, 2)])

    def _settled_case(self, literal: int, position: int) -> Step:
        premises = self._case_premises(literal, position)
        return derive((premises[-1].literals[0], literal), premises)

    @cython.cfunc
    def _case_premises(self, literal: cython.int, position: cython.int) -> list[Step]:
        """Steps by which a branch that settles the test implies the literal. The last is the branch's selection."""
        test: Term = self._terms.by_id[abs(literal)]
        side: cython.int = self.side(test)
        choice: Term = test.arguments[side]
        branch: Term = choice.arguments[position]
        selection: Step = self._selection(choice, position)
        equation: cython.int = selection.literals[1]
        if equation == literal:
            return [selection]
        if branch.value is not None and (step := _unit_sum(self._terms, (literal, -equation))):
            return [step, selection]
        inner: cython.int = self._moved(test, side, branch).id * (1 if literal > 0 else -1)
        return [self.fact(inner), self._carried(literal, inner, equation), selection]

    def _open_case(self, literal: int, inner: int, position: int) -> Step:
        test: Term = self._terms.by_id[abs(literal)]
        selection: Step = self._selection(test.arguments[self.side(test)], position)
        premises = [self._carried(literal, inner, selection.literals[1]), selection]
        return derive((selection.literals[0], literal, -inner), premises)

    @cython.cfunc
    def _carried(self, literal: cython.int, inner: cython.int, equation: cython.int) -> Step:
        """What holds of a branch holds of the choice that equals it."""
        test: Term = self._terms.by_id[abs(literal)]
        if test.operator != EQUAL:
            step: Step | None = _unit_sum(self._terms, (literal, -inner, -equation))
            assert step is not None
            return step
        constant: Term = test.arguments[1 - self.side(test)]
        given, concluded = (inner, literal) if literal > 0 else (-literal, -inner)
        return Step("transitivity", (-given, -equation, concluded), (constant.id,))


@cython.cfunc
def _union(first: Leaves | None, second: Leaves | None) -> Leaves | None:
    if first is None or second is None:
        return None
    return Leaves(first.members | second.members, min(first.least, second.least), max(first.greatest, second.greatest))


@cython.cfunc
def _constant_test(terms: Terms, test: Term) -> Step:
    """Two constants that compare as the test says, or are equal."""
    if test.operator != EQUAL:
        return constant_comparison(terms, test)
    trichotomy: Step = numeric_equation(terms, test)[2]
    excluded = [constant_comparison(terms, terms.by_id[literal]) for literal in trichotomy.literals[::2]]
    return derive((test.id,), [*excluded, trichotomy])


@cython.cfunc
def _unit_sum(terms: Terms, clause: tuple[int, ...]) -> Step | None:
    """A Farkas step for the clause whose multipliers are all 1 or -1, if there is one."""
    operators = [terms.by_id[abs(literal)].operator for literal in clause]
    pairs = list(zip(clause, operators, strict=True))
    if [literal for literal, operator in pairs if operator == EQUAL and literal > 0]:
        return None
    strict = [each for each, operator in pairs if operator != EQUAL and (operator in (LESS, GREATER)) == (each < 0)]
    rows = [row_of(terms, -literal) for literal in clause]
    for signs in product(*[[1, -1] if operator == EQUAL else [1] for operator in operators]):
        left: dict[Term, Number] = {}
        total: Number = 0
        for sign, (coefficients, constant) in zip(signs, rows, strict=True):
            total += sign * constant
            for unknown, coefficient in coefficients.items():
                left[unknown] = left.get(unknown, 0) + sign * coefficient
        if not any(left.values()) and (total > 0 or (total == 0 and strict)):
            return Step("farkas", clause, signs)
    return None
