"""Congruence closure (Nelson and Oppen, 1980). A predicate that holds is equal to `true`, and otherwise to `false`."""

from __future__ import annotations

from dataclasses import dataclass

from prover.terms.operators import APPLY, EQUAL
from prover.terms.table import Term, Terms
from prover.terms.traversal import pre_order
from prover.textbook.steps import Event, Steps, Verdict, finish

Classes = list[list[Term]]


@dataclass
class Singletons(Event):
    terms: list[Term]


@dataclass
class Merge(Event):
    """By the term literal, or by congruence if that is 0. `classes` has those with several members."""

    left: Term
    right: Term
    literal: int
    classes: Classes


@dataclass
class Closed(Event):
    """`clash` has two terms of one class that must differ, and `literal` says so unless they are true and false."""

    clash: tuple[Term, Term] | None
    literal: int = 0


def congruence(terms: Terms, literals: list[int]) -> Steps[Verdict]:
    """The core is what is left when each literal in turn is dropped if the others still clash."""
    if not (yield from _clashes(terms, literals)):
        return Verdict("sat")
    core = literals
    for literal in reversed(literals):
        if finish(_clashes(terms, others := [each for each in core if each != literal])):
            core = others
    return Verdict("unsat", core=frozenset(core))


def _clashes(terms: Terms, literals: list[int]) -> Steps[bool]:
    equal: list[tuple[Term, Term, int]] = []
    apart = [(terms.true, terms.false, 0)]
    for literal in literals:
        atom = terms.by_id[abs(literal)]
        if atom.operator == EQUAL:
            (equal if literal > 0 else apart).append((atom.arguments[0], atom.arguments[1], literal))
        else:
            equal.append((atom, terms.true if literal > 0 else terms.false, literal))
    members = _subterms([side for *sides, _ in equal + apart[1:] for side in sides])
    yield Singletons(members)
    leaders = {term: term for term in [*members, terms.true, terms.false]}
    while merge := equal.pop(0) if equal else _congruent(leaders):
        left, right, literal = merge
        old, new = leaders[right], leaders[left]
        leaders = {term: new if leader is old else leader for term, leader in leaders.items()}
        classes: dict[Term, list[Term]] = {}
        for term, leader in leaders.items():
            classes.setdefault(leader, []).append(term)
        yield Merge(left, right, literal, [each for each in classes.values() if len(each) > 1])
    for left, right, literal in apart:
        if leaders[left] is leaders[right]:
            yield Closed((left, right), literal)
            return True
    yield Closed(None)
    return False


def _subterms(roots: list[Term]) -> list[Term]:
    return sorted(pre_order(roots, lambda term: term.arguments if term.operator == APPLY else ()), key=hash)


def _congruent(leaders: dict[Term, Term]) -> tuple[Term, Term, int] | None:
    """Two applications in different classes, of one function to equal arguments."""
    seen: dict[object, Term] = {}
    for term in leaders:
        if term.operator == APPLY and term.arguments:
            twin = seen.setdefault((term.function, *(leaders[each] for each in term.arguments)), term)
            if leaders[twin] is not leaders[term]:
                return twin, term, 0
    return None
