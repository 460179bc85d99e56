"""Equations that hold in every arm of an asserted disjunction, learnt before the search.

From `(a = b and b = d) or (a = c and c = d)` follows `a = d`. That is no atom of the problem, and without it the search
would refute a row of such diamonds one path at a time. Each arm splits its terms into classes by the equations among
its conjuncts; terms that share a class in all the arms are equal.
"""

from __future__ import annotations

import cython

from prover.encoding.disjunctions import Disjunctions
from prover.encoding.literals import define
from prover.proof.steps import Step, deferred, derive
from prover.terms.operators import EQUAL
from prover.terms.table import Term, Terms

LARGEST_ARM = 64  # literals; a shared conjunction would otherwise be walked in full for each of its uses


@cython.ccall
def common_equations(terms: Terms, disjunctions: Disjunctions, facts: list[Step]) -> list[Step]:
    """Further unit clauses that follow from these."""
    learnt: list[Step] = []
    fact: Step
    for fact in facts:
        if disjunctions.is_disjunctive(fact.literals[0]):
            for members in _common_classes(terms, disjunctions, fact.literals[0]):
                for member in members[1:]:
                    equation: Term = terms.equation(members[0], member)
                    learnt.append(deferred((equation.id,), _prove, terms, disjunctions, fact, equation))
    return learnt


@cython.cfunc
def _common_classes(terms: Terms, disjunctions: Disjunctions, root: cython.int) -> list[list[Term]]:
    classes: list[list[Term]] | None = None
    for arm in disjunctions.expand(root, 1, {}, LARGEST_ARM):
        neighbours = _neighbours(terms, disjunctions, arm, {})
        if not neighbours:
            return []
        origins: dict[Term, Term] = {}
        for start in neighbours:
            if start not in origins:
                origins.update(dict.fromkeys(_paths_from(neighbours, start), start))
        refined: list[list[Term]] = []
        for members in [list(origins)] if classes is None else classes:
            parts: dict[Term, list[Term]] = {}
            for member in members:
                parts.setdefault(origins.get(member, member), []).append(member)
            refined += [part for part in parts.values() if len(part) > 1]
        if not refined:
            return []
        classes = refined
    return classes or []


@cython.cfunc
def _neighbours(
    terms: Terms, disjunctions: Disjunctions, arm: cython.int, parents: dict[int, int]
) -> dict[Term, list[Term]]:
    """The graph of the equations over declared sorts among an arm's conjuncts."""
    neighbours: dict[Term, list[Term]] = {}
    literal: cython.int
    if len(terms.by_id[abs(arm)].arguments) > LARGEST_ARM:
        return neighbours
    for literal in disjunctions.expand(arm, -1, parents, LARGEST_ARM):
        atom: Term = terms.by_id[abs(literal)]
        if literal > 0 and atom.operator == EQUAL and atom.arguments[0].sort.declared:
            left, right = atom.arguments
            neighbours.setdefault(left, []).append(right)
            neighbours.setdefault(right, []).append(left)
    return neighbours


@cython.cfunc
def _paths_from(neighbours: dict[Term, list[Term]], start: Term) -> dict[Term, Term]:
    """For each term that can be reached, the next on a shortest path to the start."""
    towards = {start: start}
    reached = [start]
    for term in reached:
        for neighbour in neighbours[term]:
            if neighbour not in towards:
                towards[neighbour] = term
                reached.append(neighbour)
    return towards


def _prove(terms: Terms, disjunctions: Disjunctions, fact: Step, equation: Term) -> Step:
    parents: dict[int, int] = {}
    arms = disjunctions.expand(fact.literals[0], 1, parents, LARGEST_ARM)
    premises = [_arm_implies(terms, disjunctions, arm, equation) for arm in arms if arm != equation.id]
    for inner in reversed(dict.fromkeys([fact.literals[0], *parents])):
        if inner not in arms:
            premises.append(define(terms.by_id[abs(inner)], (-inner, *disjunctions.immediate(inner))))
    return derive((equation.id,), [*premises, fact])


def _arm_implies(terms: Terms, disjunctions: Disjunctions, arm: int, equation: Term) -> Step:
    parents: dict[int, int] = {}
    start, end = equation.arguments
    towards = _paths_from(_neighbours(terms, disjunctions, arm, parents), end)
    links = []
    term = start
    while term is not end:
        links.append(terms.equation(term, towards[term]).id)
        term = towards[term]
    premises = [define(terms.by_id[abs(whole)], (-whole, part)) for part, whole in parents.items() if part in links]
    inner = [(part, whole) for part, whole in parents.items() if disjunctions.is_disjunctive(-part)]
    premises[:0] = [define(terms.by_id[abs(whole)], (-whole, part)) for part, whole in inner]
    if len(links) > 1:
        premises.append(Step("transitivity", (*[-link for link in links], equation.id), (start.id,)))
    return derive((-arm, equation.id), premises)
