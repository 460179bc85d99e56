"""A nest of `ite` as one choice among its leaves.

An `ite` that is used only once, as a branch of another, needs no value of its own. The way down to a branch is a
*path*, the conjunction of the conditions passed, and a leaf's *selector* is the disjunction of the paths that end in
it. Both are ordinary terms. Exactly one selector holds, and it makes the root equal to its leaf. Where a path meets one
of its own conditions again, it does not fork, and the other branch is left out.
"""

from __future__ import annotations

import cython

from prover.encoding.literals import define
from prover.encoding.occurrences import Occurrences
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import AND, EQUAL, ITE, OR
from prover.terms.table import Term, Terms

SHALLOW = 3  # levels of a shared `ite` that each nest repeats, if they lead to a term that its conditions test
STRIDE = 4  # levels between the inner terms that a proof equates with the root; one chain passes through the others


@cython.final
@cython.cclass
class Path:
    """The way to `branch`, which `condition` selects in the `ite` that the parent leads to."""

    literal: cython.int
    condition: cython.int
    branch: Term
    depth: cython.int
    parent: Path | None  # None for a branch of the root
    reach: Step | None  # once it is needed: the path makes the root equal to the branch

    @cython.cfunc
    def implications(self, terms: Terms, last: cython.int) -> list[Step]:
        """Return the steps by which it implies its conditions, from the bottom up to `last`, or with 0 to the top."""
        steps: list[Step] = []
        path: Path = self
        while path.parent is not None:
            if path.literal != path.parent.literal:
                term: Term = terms.by_id[path.literal]
                steps += [define(term, (-term.id, path.condition)), define(term, (-term.id, path.parent.literal))]
                if path.condition == last:
                    break
            path = path.parent
        return steps


@cython.final
@cython.cclass
class Cases:
    root: Term
    arrivals: dict[Term, list[Path]]  # by leaf
    tested: set[Term]  # the terms that a condition equates with a constant
    _terms: Terms
    _forks: list[tuple[int, int, int]]  # the path of an inner `ite`, then those of its branches; parents first

    def __init__(self, terms: Terms, occurrences: Occurrences, root: Term) -> None:
        self.root = root
        self._terms = terms
        self.arrivals, self.tested, self._forks = {}, set(), []
        met: set[int] = set()
        paths: list[Path] = self._descend(root, None, met)
        path: Path
        for path in paths:
            branch: Term = path.branch
            if branch.operator == ITE and (occurrences.used_once(branch.id) or self._is_shallow(branch)):
                paths += self._descend(branch, path, met)
            else:
                self.arrivals.setdefault(branch, []).append(path)

    @cython.cfunc
    def _descend(self, node: Term, parent: Path | None, met: set[int]) -> list[Path]:
        condition: Term = node.arguments[0]
        literal: cython.int = condition.literal
        above: Path | None = parent if abs(literal) in met else None
        while above is not None:
            if abs(above.condition) == abs(literal):
                assert parent is not None
                branch: Term = node.arguments[1 if above.condition == literal else 2]
                return [_path(parent.literal, above.condition, branch, parent)]
            above = above.parent
        met.add(abs(literal))
        side: cython.int = tested_side(self._terms.by_id[abs(literal)])
        if side >= 0:
            self.tested.add(self._terms.by_id[abs(literal)].arguments[side])
        then: cython.int = literal
        otherwise: cython.int = -literal
        if parent is not None:
            then, otherwise = self.conjunction(parent.literal, then), self.conjunction(parent.literal, otherwise)
            self._forks.append((parent.literal, then, otherwise))
        return [_path(then, literal, node.arguments[1], parent), _path(otherwise, -literal, node.arguments[2], parent)]

    @cython.cfunc
    def _is_shallow(self, ite: Term) -> cython.bint:
        """Whether a few levels of an untested `ite` lead to a tested term, and to nothing else but constants."""
        level: list[Term] = [ite]
        term: Term
        is_found: cython.bint = False
        for _ in range(SHALLOW if self.tested and ite not in self.tested else 0):
            branches = [branch for term in level for branch in term.arguments[1:]]
            is_found |= not self.tested.isdisjoint(branches)
            level = [term for term in branches if term.value is None and term not in self.tested]
            if not level or [term for term in level if term.operator != ITE]:
                break
        return is_found and not level

    @cython.cfunc
    def conjunction(self, first: cython.int, second: cython.int) -> cython.int:
        return self._terms.make(AND, (self._terms.of_literal(first), self._terms.of_literal(second))).id

    @cython.ccall
    def selections(self) -> list[Step]:
        return [self.selection(leaf) for leaf in self.arrivals]

    @cython.cfunc
    def selection(self, leaf: Term) -> Step:
        """The clause: not the leaf's selector, or the root equals the leaf. Its literals are in that order."""
        path: Path
        paths: list[Path] = self.arrivals[leaf]
        if len(paths) == 1:
            return self._reach(paths[0])
        union: Term = self._terms.make(OR, tuple([self._terms.of_literal(path.literal) for path in paths]))
        clause = (-union.id, self._terms.equation(self.root, leaf).id)
        return deferred(clause, self._join, clause, paths)

    def _join(self, clause: tuple[int, int], paths: list[Path]) -> Step:
        path: Path
        some = define(self._terms.by_id[-clause[0]], (clause[0], *[path.literal for path in paths]))
        return derive(clause, [*[self._reach(path) for path in paths], some])

    @cython.cfunc
    def _reach(self, path: Path) -> Step:
        if path.reach is None:
            clause = (-path.literal, self._terms.equation(self.root, path.branch).id)
            path.reach = (
                define(self.root, clause) if path.parent is None else deferred(clause, self._arrive, clause, path)
            )
        return path.reach

    def _arrive(self, clause: tuple[int, int], path: Path) -> Step:
        return derive(clause, self.equating(path, [], clause[1]))

    @cython.cfunc
    def equating(self, path: Path, onward: list[int], conclusion: cython.int) -> list[Step]:
        """Return steps by which a path, and a chain of equations from its branch on, equate the root with the end."""
        links: list[int] = onward[::-1]
        steps: list[Step] = []
        while True:
            node: Term = self.root if path.parent is None else path.parent.branch
            links.append(self._terms.equation(node, path.branch).id)
            steps += path.implications(self._terms, path.condition)
            steps.append(define(node, (-path.condition, links[-1])))
            if path.parent is None:
                break
            path = path.parent
            if path.depth % STRIDE == 0:
                steps.append(self._reach(path))
                links.append(steps[-1].literals[1])
                break
        links.reverse()
        if len(links) > 1:
            steps.append(Step("transitivity", (*[-link for link in links], conclusion), (self.root.id,)))
        return steps

    @cython.cfunc
    def covering(self) -> list[Step]:
        """Return steps that conflict if no path to a leaf holds."""
        steps: list[Step] = []
        path: Term
        for above, then, otherwise in reversed(self._forks):
            paths = (self._terms.by_id[then], self._terms.by_id[otherwise])
            halves = [define(path, (path.id, -above, -path.arguments[1].literal)) for path in paths]
            steps.append(Step("resolve", (-above, then, otherwise), tuple(halves)))
        return steps


@cython.cfunc
def _path(literal: cython.int, condition: cython.int, branch: Term, parent: Path | None) -> Path:
    path: Path = Path.__new__(Path)
    path.literal, path.condition, path.branch, path.parent, path.reach = literal, condition, branch, parent, None
    path.depth = 1 if parent is None else parent.depth + 1
    return path


@cython.ccall
def tested_side(atom: Term) -> cython.int:
    """If an atom equates an `ite` with a constant, return the position of the `ite`, and otherwise -1."""
    return ite_side(atom) if atom.operator == EQUAL else -1


@cython.ccall
def ite_side(atom: Term) -> cython.int:
    """If a comparison or equation is between an `ite` and a constant, return the position of the `ite`; else -1."""
    left: Term = atom.arguments[0]
    right: Term = atom.arguments[1]
    if left.operator == ITE and right.value is not None:
        return 0
    return 1 if right.operator == ITE and left.value is not None else -1
