"""Parity constraints: recovered from clauses, combined by Gaussian elimination, and refuted with decision diagrams.

The diagram of a parity constraint has two nodes a variable in any order, and so the proof that two of them imply their
sum is linear. Adding up a contradictory set in this way takes a proof of at most quadratic size.
"""

from __future__ import annotations

from collections.abc import Generator
from heapq import heapify, heappop, heappush

from prover.bdd.manager import FALSE, NODE_LIMIT, TRUE, Manager
from prover.budget import Budget
from prover.proof.input_formula import InputFormula
from prover.proof.refutation import Refutation
from prover.terms.table import Terms

LONGEST = 12  # variables in a constraint, which then takes 2048 clauses
BATCH = 256  # clauses between two yields


class Parity:
    """The number of true variables is odd, or even."""

    def __init__(self, variables: tuple[int, ...], odd: bool, clauses: list[int]) -> None:
        self.variables = variables
        self.odd = odd
        self.clauses = clauses  # the indices of those that say so


def find_contradiction(formula: InputFormula) -> Generator[int, None, list[Parity]]:
    """Constraints whose sum is 0 = 1, or none. Equivalences alone are left to the search."""
    constraints = yield from _recover(formula, range(3, LONGEST + 1))
    if not constraints:
        return []
    constraints += yield from _recover(formula, range(2, 3))
    constraints = yield from _without_loose_ends(constraints)
    return (yield from _eliminate(constraints))


def _recover(formula: InputFormula, lengths: range) -> Generator[int, None, list[Parity]]:
    """A clause excludes one assignment. A constraint takes the clauses for all those of one parity."""
    groups: dict[tuple[int, ...], list[int]] = {}
    clauses = formula.clauses
    for start in range(0, len(clauses), BATCH):
        indices = [
            index for index, clause in enumerate(clauses[start : start + BATCH], start) if len(clause) in lengths
        ]
        for index in indices:
            groups.setdefault(tuple([literal >> 1 for literal in clauses[index]]), []).append(index)
        yield BATCH + 8 * len(indices)
    constraints = []
    for variables, indices in groups.items():
        needed = 1 << len(variables) - 1
        if len(indices) >= needed:
            for odd in (False, True):
                excluding = {clauses[index]: index for index in indices if sum(clauses[index]) & 1 != odd}
                if len(excluding) == needed:
                    constraints.append(Parity(variables, odd, list(excluding.values())))
            yield 10 + 5 * len(indices)
    return constraints


def _without_loose_ends(constraints: list[Parity]) -> Generator[int, None, list[Parity]]:
    """Drop, repeatedly, a constraint with a variable that no other has: nothing could cancel that."""
    containing = _by_variable([constraint.variables for constraint in constraints])
    yield 10 * len(constraints)
    kept = dict(enumerate(constraints))
    pending = list(containing)
    while pending:
        if len(indices := containing[pending.pop()]) == 1:
            (index,) = indices
            for variable in kept.pop(index).variables:
                containing[variable].remove(index)
                pending.append(variable)
            yield 20
    return list(kept.values())


def _eliminate(constraints: list[Parity]) -> Generator[int, None, list[Parity]]:
    """A row is a bit set: the parity, above it a bit for each constraint summed, and above those the variables."""
    columns: dict[int, int] = {}
    first_column = len(constraints) + 1
    pivots: dict[int, int] = {}  # rows, by their length in bits
    for index, constraint in enumerate(constraints):
        row = constraint.odd | 2 << index
        for variable in constraint.variables:
            row |= 1 << columns.setdefault(variable, first_column + len(columns))
        additions = len(constraint.variables)
        while (length := row.bit_length()) in pivots:
            row ^= pivots[length]
            additions += 1
        if length > first_column:
            pivots[length] = row
        elif row & 1:
            return [each for place, each in enumerate(constraints, 1) if row >> place & 1]
        yield additions * (2 + (first_column + len(columns)) // 2000)
    return []


def refute(constraints: list[Parity], formula: InputFormula, terms: Terms, budget: Budget) -> Refutation:
    """Add up the constraints, always the shortest sum to one with which it shares a variable."""
    from prover.bdd.deduction import Deduction

    containing = _by_variable([constraint.variables for constraint in constraints])
    deduction = Deduction(formula, Manager(containing, NODE_LIMIT, budget))
    sums: dict[int, tuple[set[int], bool, int]] = {}  # its variables, its parity and its diagram
    for index, constraint in enumerate(constraints):
        root = TRUE
        for clause in sorted(constraint.clauses, key=formula.clauses.__getitem__):
            root = deduction.conjoin(root, deduction.clause(clause))
        sums[index] = (set(constraint.variables), constraint.odd, root)
    queue = [(len(variables), index) for index, (variables, _, _) in sums.items()]
    heapify(queue)
    while True:
        budget.check()
        length, index = heappop(queue)
        if index not in sums or length != len(sums[index][0]):
            continue
        variables, odd, root = sums.pop(index)
        if root == FALSE:
            return deduction.refutation(terms)
        if variables:
            partner = _best_partner(index, variables, containing, sums)
            other_variables, other_odd, other_root = sums[partner]
            for variable in variables:
                containing[variable] ^= {index, partner}
            variables, odd = variables ^ other_variables, odd != other_odd
            total = deduction.infer(_diagram(deduction.manager, variables, odd), root, other_root)
            sums[partner] = (variables, odd, total)
            heappush(queue, (len(variables), partner))


def _best_partner(
    index: int, variables: set[int], containing: dict[int, set[int]], sums: dict[int, tuple[set[int], bool, int]]
) -> int:
    """The one with which the sum is shortest."""
    others = {other for variable in variables for other in containing[variable]} - {index}
    return min((len(variables ^ sums[other][0]), other) for other in others)[1]


def _diagram(manager: Manager, variables: set[int], odd: bool) -> int:
    is_even, is_odd = 1, 0  # of no variables: the terminals true and false
    for level in sorted((manager.level_of[variable] for variable in variables), reverse=True):
        is_even, is_odd = manager.node(level, is_even, is_odd), manager.node(level, is_odd, is_even)
    return is_odd if odd else is_even


def _by_variable(rows: list[tuple[int, ...]]) -> dict[int, set[int]]:
    containing: dict[int, set[int]] = {}
    for index, variables in enumerate(rows):
        for variable in variables:
            containing.setdefault(variable, set()).add(index)
    return containing
