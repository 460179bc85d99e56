"""Variable orders read off the structure of clauses. Each takes the clauses as their variables."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from prover.budget import Budget

WIDEST = 150  # neighbours; past this, keeping track of them costs more than a good order could save
FORCE_ROUNDS = 30


def elimination_order(clauses: Sequence[Sequence[int]], budget: Budget) -> list[int]:
    """Always next the variable with the fewest neighbours, which then become neighbours of each other."""
    neighbours: dict[int, set[int]] = {}
    for clause in clauses:
        for variable in clause:
            neighbours.setdefault(variable, set()).update(clause[:WIDEST], [variable])
    for variable, others in neighbours.items():
        for other in list(others):
            neighbours[other].add(variable)
    queue = [(len(others), variable) for variable, others in neighbours.items()]
    heapify(queue)
    order = []
    while queue:
        degree, variable = heappop(queue)
        if variable not in neighbours or degree != len(neighbours[variable]):
            continue
        budget.check()
        order.append(variable)
        others = neighbours.pop(variable) - {variable}
        for other in others:
            neighbours[other].discard(variable)
            if degree <= WIDEST:
                neighbours[other] |= others
            heappush(queue, (len(neighbours[other]), other))
    return order


def compact_order(clauses: Sequence[Sequence[int]], variables: list[int], budget: Budget) -> list[int]:
    """An order in which clauses span few levels: the given one, unless FORCE (Aloul et al., 2003) does far better."""
    clauses = [clause for clause in clauses if len(clause) > 1]
    containing: dict[int, list[int]] = {variable: [] for variable in variables}
    for index, clause in enumerate(clauses):
        for variable in clause:
            containing[variable].append(index)
    best, least = variables, _span(clauses, variables) // 2
    order = _breadth_first(clauses, containing, _breadth_first(clauses, containing, variables)[::-1])
    for _ in range(FORCE_ROUNDS):
        budget.check()
        if (span := _span(clauses, order)) < least:
            best, least = order, span
        place = {variable: level for level, variable in enumerate(order)}
        centres = [sum(map(place.__getitem__, clause)) / len(clause) for clause in clauses]
        pull = {each: sum(centres[i] for i in indices) / (len(indices) or 1) for each, indices in containing.items()}
        order = sorted(order, key=pull.__getitem__)
    return best


def _span(clauses: Sequence[Sequence[int]], order: list[int]) -> int:
    place = {variable: level for level, variable in enumerate(order)}.__getitem__
    return sum(max(map(place, clause)) - min(map(place, clause)) for clause in clauses)


def _breadth_first(clauses: Sequence[Sequence[int]], containing: dict[int, list[int]], starts: list[int]) -> list[int]:
    reached: dict[int, None] = {}
    opened: set[int] = set()
    for start in starts:
        queue = [start]
        for variable in queue:
            if variable not in reached:
                reached[variable] = None
                queue += [other for index in containing[variable] if index not in opened for other in clauses[index]]
                opened.update(containing[variable])
    return list(reached)
