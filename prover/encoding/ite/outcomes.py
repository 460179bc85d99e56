"""The values that a *constant ite* can take, and when. It is a nest of numeric `ite` whose leaves are all constants.

A leaf may be a constant ite that other terms share, as the old value of a program counter is in the new one. The path
to that leaf often tests it, and leaves it few values. Each of those then becomes an outcome of the root. Otherwise the
leaf stays *open*, and the root may take any of its values.
"""

from __future__ import annotations

import cython

from prover.encoding.definitions import constant_comparison, numeric_equation
from prover.encoding.ite.flattening import Cases, Path, tested_side
from prover.encoding.literals import define
from prover.encoding.occurrences import Occurrences
from prover.proof.steps import Step, deferred, derive
from prover.terms.numbers import Number
from prover.terms.operators import ITE
from prover.terms.table import Term, Terms
from prover.terms.traversal import post_order


@cython.final
@cython.cclass
class Outcome:
    """Where `selector` holds, the root equals `leaf`, which is a constant or open."""

    selector: cython.int
    leaf: Term
    place: cython.int  # among all the root's outcomes
    path: Path | None  # None if the leaf is open
    test: cython.int  # the equation of the path's branch with the constant, or 0 if the branch is that constant
    selection: Step | None


@cython.final
@cython.cclass
class Outcomes:
    """Those of one root. Exactly one selector holds."""

    root: Term
    all: list[Outcome]
    by_value: dict[Number, list[Outcome]]
    open: list[Outcome]
    members: int  # the values, those of open leaves included, as one bit for each constant met so far
    least: Number
    greatest: Number
    equations: dict[Number, Term]  # of the root with each value, since a constant can be spelt in many ways
    _ites: ConstantItes
    _terms: Terms
    _cases: Cases
    _split: list[tuple[Path, list[Outcome]]]  # the paths that fork by the value of their leaf
    _cover: Step | None
    _some_value: Step | None

    def __init__(self, ites: ConstantItes, cases: Cases) -> None:
        self._ites, self._terms, self._cases, self.root = ites, ites.terms, cases, cases.root
        self.all, self.by_value, self.open, self.equations, self._split = [], {}, [], {}, []
        self._cover = self._some_value = None
        leaf: Term
        path: Path
        for leaf, paths in cases.arrivals.items():
            if leaf.value is not None:
                for path in paths:
                    self._add(path.literal, leaf, path, 0)
            elif not self._settle(ites.outcomes(leaf), paths):
                selection: Step = cases.selection(leaf)
                self._add(-selection.literals[0], leaf, None, 0).selection = selection
        self.members = sum([1 << ites.bits.setdefault(value, len(ites.bits)) for value in self.by_value])
        extremes = list(self.by_value)
        outcome: Outcome
        for outcome in self.open:
            inner: Outcomes = ites.outcomes(outcome.leaf)
            self.members |= inner.members
            extremes += (inner.least, inner.greatest)
        self.least, self.greatest = min(extremes), max(extremes)

    @cython.cfunc
    def _add(self, selector: cython.int, leaf: Term, path: Path | None, test: cython.int) -> Outcome:
        outcome: Outcome = Outcome.__new__(Outcome)
        outcome.selector, outcome.leaf, outcome.path, outcome.test = selector, leaf, path, test
        outcome.place, outcome.selection = len(self.all), None
        self.all.append(outcome)
        (self.open if leaf.value is None else self.by_value.setdefault(leaf.value, [])).append(outcome)
        return outcome

    @cython.cfunc
    def _settle(self, inner: Outcomes, paths: list[Path]) -> cython.bint:
        """Add the values that the paths leave to a leaf, unless that would more than double the outcomes."""
        path: Path
        test: Term
        if inner.open:
            return False
        findings = [inner._left_by(path) for path in paths]
        if sum([len(values) for _, values in findings]) > len(self._cases.arrivals) + len(paths):
            return False
        for path, (passed, values) in zip(paths, findings, strict=True):
            if passed is not None:
                self._add(path.literal, _other_side(passed, inner.root), path, passed.id)
                continue
            first: cython.Py_ssize_t = len(self.all)
            for test in [inner.equation(value) for value in values]:
                self._ites.made.add(test)
                self._add(self._cases.conjunction(path.literal, test.id), _other_side(test, inner.root), path, test.id)
            self._split.append((path, self.all[first:]))
        return True

    @cython.cfunc
    def _left_by(self, path: Path | None) -> tuple[Term | None, list[Number]]:
        """Return a test of the root that a path passes, or else the values whose tests it does not fail."""
        failed: set[Number] = set()
        while path is not None:
            test: Term = self._terms.by_id[abs(path.condition)]
            side: cython.int = tested_side(test)
            if side >= 0 and test.arguments[side] is self.root:
                if path.condition > 0:
                    return test, []
                value = test.arguments[1 - side].value or 0
                if self.equations.setdefault(value, test) is test:
                    failed.add(value)
            path = path.parent
        return None, [value for value in self.by_value if value not in failed]

    @cython.ccall
    def equation(self, value: Number) -> Term:
        equation: Term | None = self.equations.get(value)
        if equation is None:
            equation = self.equations[value] = self._terms.equation(self.root, self.by_value[value][0].leaf)
        return equation

    @cython.ccall
    def selection(self, outcome: Outcome) -> Step:
        """The clause: not the selector, or the root equals the leaf, however spelt. Its literals are in that order."""
        if outcome.selection is None:
            clause = (-outcome.selector, self.equation(outcome.leaf.value or 0).id)
            outcome.selection = deferred(clause, self._select, clause, outcome)
        return outcome.selection

    def _select(self, clause: tuple[int, int], outcome: Outcome) -> Step:
        path: Path | None = outcome.path
        assert path is not None
        premises: list[Step] = []
        onward: list[int] = [outcome.test] if outcome.test else []
        if outcome.selector != path.literal:
            selector: Term = self._terms.by_id[outcome.selector]
            premises = [define(selector, (-selector.id, part)) for part in (path.literal, outcome.test)]
        elif outcome.test:
            premises = path.implications(self._terms, outcome.test)
        spelt: Term = _other_side(self._terms.by_id[clause[1]], self.root)
        if spelt is not outcome.leaf:
            premises.append(self._ites.same_constant(outcome.leaf, spelt))
            onward.append(premises[-1].literals[0])
        return derive(clause, premises + self._cases.equating(path, onward, clause[1]))

    @cython.ccall
    def cover(self) -> list[Step]:
        """The clause of all the selectors; nothing if those are a condition and its negation."""
        outcome: Outcome
        if self._cover is None:
            clause = [outcome.selector for outcome in self.all]
            if len(clause) == 2 and clause[0] == -clause[1]:
                return []
            self._cover = deferred(clause, self._prove_cover, clause)
        return [self._cover]

    def _prove_cover(self, clause: list[int]) -> Step:
        premises: list[Step] = []
        outcome: Outcome
        path: Path
        for outcome in self.open:
            if len(paths := self._cases.arrivals[outcome.leaf]) > 1:
                union: Term = self._terms.by_id[outcome.selector]
                premises += [define(union, (union.id, -path.literal)) for path in paths]
        for path, parts in self._split:
            steps: list[Step] = path.implications(self._terms, 0)
            for outcome in parts:
                selector: Term = self._terms.by_id[outcome.selector]
                steps.append(define(selector, (selector.id, -path.literal, -outcome.test)))
            steps.append(self._ites.outcomes(path.branch).some_value())
            premises.append(derive((-path.literal, *[outcome.selector for outcome in parts]), steps))
        return derive(clause, premises + self._cases.covering())

    @cython.cfunc
    def some_value(self) -> Step:
        """The clause of the equations, if no leaf is open."""
        if self._some_value is None:
            clause = [self.equation(value).id for value in self.by_value]
            self._some_value = deferred(clause, self._prove_some_value, clause)
        return self._some_value

    def _prove_some_value(self, clause: list[int]) -> Step:
        return derive(clause, [self.selection(outcome) for outcome in self.all] + self.cover())


@cython.final
@cython.cclass
class ConstantItes:
    """The cases of each numeric `ite`, and the outcomes of the constant ones."""

    terms: Terms
    bits: dict[Number, int]
    made: set[Term]  # atoms over constant ites that are none of the problem's, yet are to be lifted
    _occurrences: Occurrences
    _is_constant: dict[Term, bool]
    _cases: dict[Term, Cases]
    _outcomes: dict[Term, Outcomes]
    _same: dict[Term, Step]

    def __init__(self, terms: Terms, occurrences: Occurrences) -> None:
        self.terms, self._occurrences = terms, occurrences
        self.bits, self.made, self._is_constant, self._cases, self._outcomes, self._same = {}, set(), {}, {}, {}, {}

    @cython.ccall
    def is_constant(self, root: Term) -> cython.bint:
        term: Term
        known = self._is_constant
        if root not in known:
            for term in post_order(root, _branches, known):
                if term.operator == ITE:
                    known[term] = known[term.arguments[1]] and known[term.arguments[2]]
                else:
                    known[term] = term.value is not None
        return known[root]

    @cython.ccall
    def cases(self, root: Term) -> Cases:
        if root not in self._cases:
            self._cases[root] = Cases(self.terms, self._occurrences, root)
        return self._cases[root]

    @cython.ccall
    def outcomes(self, root: Term) -> Outcomes:
        if root not in self._outcomes:
            for term in post_order(root, self._shared_leaves, self._outcomes):
                self._outcomes[term] = Outcomes(self, self.cases(term))
        return self._outcomes[root]

    def _shared_leaves(self, root: Term) -> list[Term]:
        leaf: Term
        return [leaf for leaf in self.cases(root).arrivals if leaf.value is None]

    @cython.cfunc
    def same_constant(self, first: Term, second: Term) -> Step:
        """The equation of two spellings of one constant."""
        equation: Term = self.terms.equation(first, second)
        if equation not in self._same:
            trichotomy: Step = numeric_equation(self.terms, equation)[2]
            excluded = [constant_comparison(self.terms, self.terms.by_id[each]) for each in trichotomy.literals[::2]]
            self._same[equation] = derive((equation.id,), [*excluded, trichotomy])
        return self._same[equation]


def _branches(term: Term) -> tuple[Term, ...]:
    return term.arguments[1:] if term.operator == ITE else ()


@cython.cfunc
def _other_side(equation: Term, side: Term) -> Term:
    return equation.arguments[1] if equation.arguments[0] is side else equation.arguments[0]
