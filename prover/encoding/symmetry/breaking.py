"""Finds constants that the assertions treat alike, and restricts terms to few of them (Déharbe and others, 2011).

A *domain clause* says that a term, its *subject*, equals one of some constants. The constants that most such clauses
list are the candidates. That two of them can change places is an equivalence, and the largest class is taken. Its
members are *free* until a restriction mentions them; the clauses stay symmetric in those that are.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

from prover.budget import Budget
from prover.encoding.disjunctions import Disjunctions
from prover.encoding.symmetry.junctions import Junctions
from prover.encoding.symmetry.renaming import Renaming
from prover.encoding.symmetry.shapes import MOST_CONSTANTS, Shapes, TooLarge
from prover.proof.steps import Step
from prover.terms.operators import APPLY, EQUAL
from prover.terms.table import Term, Terms

Clause = tuple[int, ...]
Plan = tuple[tuple["Domain", tuple[int, ...]], ...]  # for each restriction, the constants that are free before it

FEWEST_CONSTANTS = 3


class Domain:
    def __init__(self, clause: Clause, subject: int, constants: tuple[int, ...]) -> None:
        self.clause = clause
        self.subject = subject
        self.constants = constants


class Restricted:
    """Clauses that follow from the facts. A model of them, with the stand-ins as constants, gives one of the facts."""

    def __init__(self, clauses: list[Step], stand_ins: dict[Term, Term]) -> None:
        self.clauses = clauses
        self.stand_ins = stand_ins  # by constant


def break_symmetry(
    terms: Terms, disjunctions: Disjunctions, facts: list[Step], activity: dict[int, int], budget: Budget
) -> Iterator[Restricted]:
    """Yield up to two ways to restrict some unit clauses, which are no conjunctions.

    `activity` tells by term id how much an atom has mattered to a search of them.
    """
    try:
        shapes = Shapes(terms, Junctions(terms, disjunctions), budget, facts)
    except TooLarge:
        return
    domains = [domain for clause in shapes.clauses if (domain := _domain(shapes, clause))]
    if not domains:
        return
    ((candidates, _),) = Counter(domain.constants for domain in domains).most_common(1)
    shapes.swaps = _interchangeable(shapes, candidates)
    constants = list(shapes.swaps)
    if len(constants) < FEWEST_CONSTANTS:
        return
    domains = [domain for domain in domains if domain.constants == candidates]
    busiest_first = _busiest_first(shapes, domains, activity)
    constants_first = sorted(busiest_first, key=lambda domain: bool(shapes.parts[domain.subject]))
    mentions = _mentions(shapes, constants)
    for plan in dict.fromkeys(_plan(order, constants, mentions) for order in (busiest_first, constants_first)):
        if plan:
            yield _restrict(shapes, plan)


def _domain(shapes: Shapes, clause: Clause) -> Domain | None:
    if not FEWEST_CONSTANTS <= len(clause) <= MOST_CONSTANTS or clause[0] < 0:
        return None
    if any(shapes.operators[each] != EQUAL for each in clause):
        return None
    pairs = [shapes.parts[each] for each in clause]
    for subject in pairs[0]:
        others = sorted([sum(pair) - subject for pair in pairs if subject in pair])
        are_constants = all(shapes.operators[other] == APPLY and not shapes.parts[other] for other in others)
        if len(others) == len(pairs) and are_constants and subject not in others:
            return Domain(clause, subject, tuple(others))
    return None


def _interchangeable(shapes: Shapes, candidates: tuple[int, ...]) -> dict[int, list[int]]:
    """Return the largest class, each member with the image by which it and the first change places."""
    rest = [each for each in candidates if shapes.instances[each] not in shapes.pinned]
    largest: dict[int, list[int]] = {}
    while len(rest) > len(largest):
        members = {other: image for other in rest if (image := shapes.swap(rest[0], other))}
        rest = [each for each in rest if each not in members]
        largest = max(largest, members, key=len)
    return largest


def _busiest_first(shapes: Shapes, domains: list[Domain], activity: dict[int, int]) -> list[Domain]:
    """Order the subjects by the mean activity of all that apply the same function, and then by their uses."""
    samples: dict[object, list[int]] = {}
    for domain in domains:
        own = sum([activity.get(shapes.instances[atom].id, 0) for atom in domain.clause])
        samples.setdefault(shapes.instances[domain.subject].function, []).append(own)
    means = {function: sum(each) / len(each) for function, each in samples.items()}
    return sorted(
        domains, key=lambda each: (-means[shapes.instances[each.subject].function], -shapes.uses[each.subject])
    )


def _plan(preferred: list[Domain], constants: list[int], mentions: list[frozenset[int]]) -> Plan:
    """The next subject is always the first of those that use up the fewest free constants."""
    free, domains = set(constants), list(preferred)
    plan = []
    while domains:
        domain = min(domains, key=lambda each: len(mentions[each.subject] & free))
        domains.remove(domain)
        free -= mentions[domain.subject]
        if len(free) < 2:
            break
        plan.append((domain, tuple(sorted(free))))
        free.remove(min(free))
    return tuple(plan)


def _restrict(shapes: Shapes, plan: Plan) -> Restricted:
    instances = shapes.instances
    proof: Callable[[Clause], Step] = shapes.clauses.__getitem__
    restrictions = []
    for domain, free in plan:
        renaming = Renaming(shapes, instances, proof, domain.subject, free)
        restrictions.append(renaming.restriction(domain.clause))
        instances, proof = renaming.new, renaming.proof
    stand_ins = {shapes.instances[each]: instances[each] for each in plan[0][1]}
    return Restricted([*restrictions, *map(proof, shapes.clauses)], stand_ins)


def _mentions(shapes: Shapes, constants: list[int]) -> list[frozenset[int]]:
    """By shape: which of the constants it holds, if it is an application."""
    mentions: list[frozenset[int]] = []
    for number, (operator, parts) in enumerate(zip(shapes.operators, shapes.parts, strict=True)):
        own = frozenset([number] if number in constants else [])
        mentions.append(own.union(*[mentions[part] for part in parts]) if operator == APPLY else own)
    return mentions
