"""Exact solutions of sparse linear equations, by Gaussian elimination in an order that keeps them sparse."""

from __future__ import annotations

from heapq import heapify, heappop, heappush
from math import gcd

from prover.budget import Budget

CONSTANT = -1


def solve(equations: list[dict[int, int]], budget: Budget) -> dict[int, int] | None:
    """Integers, CONSTANT's being positive, that make each sum 0; or None. Keys left out are 0. The sums are used up."""
    triangle = _eliminate(equations, budget)
    if triangle is None:
        return None
    values = {CONSTANT: 1}
    for key, equation in reversed(triangle):
        leading = equation.pop(key)
        if total := -sum([factor * values[other] for other, factor in equation.items() if other in values]):
            widening = abs(leading) // gcd(leading, total)
            if widening != 1:
                budget.check()
                values = {other: value * widening for other, value in values.items()}
            values[key] = total * widening // leading
    return values


def _eliminate(equations: list[dict[int, int]], budget: Budget) -> list[tuple[int, dict[int, int]]] | None:
    """Pivots with their equations, none of which mentions an earlier pivot.

    A key that occurs once costs nothing. Otherwise the shortest equation goes next, solved for its rarest key.
    """
    occurrences: dict[int, dict[int, None]] = {}
    for number, equation in enumerate(equations):
        for key in equation:
            occurrences.setdefault(key, {})[number] = None
    occurrences.setdefault(CONSTANT, {})
    lonely = [key for key, numbers in occurrences.items() if len(numbers) == 1]
    shortest = [(len(equation), number) for number, equation in enumerate(equations)]
    heapify(shortest)
    done = [False] * len(equations)
    triangle = []
    while shortest:
        if lonely:
            key = lonely.pop()
            if key == CONSTANT or len(occurrences[key]) != 1:
                continue
            number = next(iter(occurrences[key]))
        else:
            length, number = heappop(shortest)
            if done[number] or length != len(equations[number]) or not length:
                continue
            key = min(equations[number], key=lambda each: (each == CONSTANT, len(occurrences[each])))
            if key == CONSTANT:
                return None
        done[number] = True
        pivot = equations[number]
        triangle.append((key, pivot))
        for other in pivot:
            del occurrences[other][number]
        for target in list(occurrences[key]):
            budget.check()
            equations[target] = combined = _cancel(equations[target], pivot, key)
            for other in pivot:
                if other in combined:
                    occurrences[other][target] = None
                else:
                    del occurrences[other][target]
            heappush(shortest, (len(combined), target))
        lonely += [other for other in pivot if len(occurrences[other]) == 1]
    return triangle


def _cancel(target: dict[int, int], pivot: dict[int, int], key: int) -> dict[int, int]:
    common = gcd(target[key], pivot[key])
    own, foreign = pivot[key] // common, target[key] // common
    combined = {other: factor * own for other, factor in target.items()}
    for other, factor in pivot.items():
        combined[other] = combined.get(other, 0) - factor * foreign
    common = gcd(*combined.values())
    return {other: factor // common for other, factor in combined.items() if factor}
