"""Random problems with small numbers. Each is a list of formulas, of a size that makes so many steps likely."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from random import Random

NUMBERS = ("x", "y", "z", "u", "v", "w", "r", "t", "m", "n")
PROPOSITIONS = ("p", "q", "r", "s", "t", "u", "w", "y", "z")
OBJECTS = ("a", "b", "c", "d", "e", "h", "k", "m", "n")


def comparison(coefficients: Sequence[int], relation: str, bound: int) -> str:
    """With a plus sign on its first variable."""
    if next(each for each in coefficients if each) < 0:
        mirrored = {"<=": ">=", ">=": "<=", "=": "="}[relation]
        return comparison([-each for each in coefficients], mirrored, -bound)
    pairs = [(factor, name) for factor, name in zip(coefficients, NUMBERS, strict=False) if factor]
    summands = [
        f"{'-' if factor < 0 else '+'} {abs(factor) if abs(factor) > 1 else ''}{name}" for factor, name in pairs
    ]
    return f"{' '.join(summands)[2:]} {relation} {bound}"


def _coefficients(random: Random, variables: int, largest: int, least: int = 2) -> list[int]:
    places = random.sample(range(variables), random.randint(min(least, variables), min(3, variables)))
    return [random.choice((-1, 1)) * random.randint(1, largest) * (place in places) for place in range(variables)]


def _distinct(rows: list[list[int]]) -> list[list[int]]:
    """Without multiples of earlier rows."""
    return list({tuple(each // gcd(*row) for each in row): row for row in rows if any(row)}.values())


def inequalities(random: Random, variables: int, count: int) -> list[str]:
    rows = _distinct([_coefficients(random, variables, 2 if variables > 2 else 3) for _ in range(count)])
    return [comparison(row, "<=", random.randint(-6, 4)) for row in rows]


def for_simplex(random: Random, steps: int) -> list[str]:
    return inequalities(random, 2 + steps // 3, steps + random.randint(1, 2))


def for_elimination(random: Random, steps: int) -> list[str]:
    return inequalities(random, max(steps, 2), steps + random.randint(1, 3))


def dependent_rows(random: Random, steps: int) -> list[str]:
    """So many rows that cancel with small multipliers, among two others."""
    rows = [_coefficients(random, steps - 1, 2, 1) for _ in range(steps - 1)]
    weights = [random.randint(1, 3) for _ in rows]
    last = [-sum(w * row[place] for w, row in zip(weights, rows, strict=True)) for place in range(steps - 1)]
    if not 0 < max(map(abs, last)) < 10:
        return []
    bounds = [random.randint(-4, 4) for _ in rows]
    bounds.append(-sum(w * bound for w, bound in zip(weights, bounds, strict=True)) - random.randint(1, 3))
    formulas = [comparison(row, "<=", bound) for row, bound in zip([*rows, last], bounds, strict=True)]
    formulas += [comparison(_coefficients(random, max(steps - 1, 2), 3), "<=", random.randint(2, 9)) for _ in range(2)]
    return random.sample(formulas, len(formulas))


def equations(random: Random, steps: int) -> list[str]:
    """With a whole solution, which one more equation may spoil."""
    point = [random.randint(-4, 4) for _ in range(max(steps, 2))]
    rows = _distinct([_coefficients(random, len(point), 2) for _ in range(steps + random.randint(0, 1))])
    sums = [sum(a * b for a, b in zip(row, point, strict=True)) for row in rows]
    return [comparison(row, "=", sums[place] + (place == steps)) for place, row in enumerate(rows)]


def differences(random: Random, steps: int) -> list[str]:
    ring = random.sample(NUMBERS[:steps], steps)
    edges = [*zip(ring, [*ring[1:], ring[0]], strict=True), *(tuple(random.sample(ring, 2)) for _ in range(steps // 2))]
    weights = [random.randint(-4, 3) if place < steps else random.randint(1, 9) for place in range(len(edges))]
    formulas = {edge: f"{edge[0]} - {edge[1]} <= {weight}" for edge, weight in zip(edges, weights, strict=True)}
    return random.sample(list(formulas.values()), len(formulas))


def polygon(random: Random, steps: int) -> list[str]:
    """A small region around a point that is no integer."""
    point = [random.randint(1, 20) / 4 for _ in range(2)]
    rows = _distinct([_coefficients(random, 2, 3 + steps // 2) for _ in range(random.randint(3, 4))])
    sums = [row[0] * point[0] + row[1] * point[1] for row in rows]
    return [
        comparison(row, "<=", int(-(-total // 1)) + random.randint(0, 1)) for row, total in zip(rows, sums, strict=True)
    ]


def integer_system(random: Random, steps: int) -> list[str]:
    variables = 2 + (steps > 3)
    rows = _distinct([_coefficients(random, variables, 5) for _ in range(random.randint(2, 3))])
    formulas = []
    for row in rows:
        bound = random.randint(-6, 6)
        if random.random() < 0.25:
            formulas.append(comparison(row, "=", bound))
        else:
            formulas += [comparison(row, ">=", bound), comparison(row, "<=", bound + random.randint(1, 3))]
    return formulas


def _clause(literals: Sequence[int]) -> str:
    return " or ".join("not " * (each < 0) + PROPOSITIONS[abs(each) - 1] for each in sorted(literals, key=abs))


def clauses(random: Random, steps: int) -> list[str]:
    variables = 3 + (steps + 1) // 2
    picks = [random.sample(range(1, variables + 1), random.choice((2, 3, 3, 3))) for _ in range(3 + 3 * steps)]
    return list(dict.fromkeys(_clause([random.choice((-1, 1)) * each for each in pick]) for pick in picks))


def split_clauses(random: Random, steps: int) -> list[str]:
    """A refutation grown backwards from the empty clause, and one clause that it does not need."""
    variables = range(1, 4 + steps // 3)
    leaves: list[list[int]] = [[]]
    for _ in range(steps):
        leaves.sort(key=lambda leaf: len(leaf) + random.random() * 2)
        leaf = leaves.pop(0)
        pivot = random.choice([each for each in variables if each not in map(abs, leaf)] or [max(variables) + 1])
        sides = [random.randrange(3) for _ in leaf]
        for sign in (1, -1):
            leaves.append([sign * pivot, *(each for each, side in zip(leaf, sides, strict=True) if side != 1 + sign)])
    leaves.append([random.choice((-1, 1)) * each for each in random.sample(variables, 3)])
    formulas = list(dict.fromkeys(map(_clause, leaves)))
    return random.sample(formulas, len(formulas))


def formula(random: Random, steps: int) -> list[str]:
    """One formula in so many variables."""
    names = [*PROPOSITIONS[:steps], *random.sample(PROPOSITIONS[:steps], 2)]
    parts = [random.choice(("", "", "not ")) + name for name in random.sample(names, len(names))]
    while len(parts) > 1:
        left, right = parts.pop(0), parts.pop(0)
        parts.append(f"({left} {random.choice(('and', 'or', 'and', 'or', '->', '<->', 'xor'))} {right})")
    return [parts[0][1:-1]]


def equalities(random: Random, steps: int) -> list[str]:
    names = OBJECTS[: 3 + steps]

    def term() -> str:
        first, second = random.sample(names, 2)
        return random.choice((f"f({first})", f"f({first})", f"f(f({first}))", f"g({first}, {second})"))

    formulas = [" = ".join(random.sample(names, 2)) for _ in range(1 + (steps + 1) // 2)]
    formulas += [f"{term()} = {random.choice(names)}" for _ in range(steps + 1)]
    formulas, left, right = list(dict.fromkeys(formulas)), term(), random.choice((term(), random.choice(names)))
    return [*random.sample(formulas, len(formulas)), f"{left} != {right}"] if left != right else []


def disjunctions(random: Random, steps: int) -> list[str]:
    """Clauses over comparisons."""
    rows = _distinct([_coefficients(random, 2, 2, 1) for _ in range(9 + 3 * steps)])
    atoms = [comparison(row, "<=", random.randint(-4, 2)) for row in rows]
    pairs = 1 + steps // 2
    units = atoms[2 * pairs : 2 * pairs + random.randint(1, 3)]
    return [*(" or ".join(atoms[2 * place : 2 * place + 2]) for place in range(pairs)), *units] if units else []
