"""Diagrams whose terminals are numbers. The Boolean ones are those with the terminals 0 and 1.

They live in an ordinary manager, so `ite` (on a Boolean condition), `restrict` and `follow` work on them too.
"""

from __future__ import annotations

from operator import add

from prover.bdd.manager import FALSE, LEAF, TRUE, Manager
from prover.bdd.operations import restrict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from prover.terms.numbers import Number


class MultiTerminal:
    """The numeric terminals of one manager, one for each value, so that equal functions are equal nodes."""

    def __init__(self, manager: Manager) -> None:
        self.manager = manager
        self.values: dict[int, Number] = {FALSE: 0, TRUE: 1}  # by terminal
        self._leaves: dict[Number, int] = {0: FALSE, 1: TRUE}

    def constant(self, value: Number) -> int:
        if value not in self._leaves:
            leaf = self._leaves[value] = self.manager.new_leaf()
            self.values[leaf] = value
        return self._leaves[value]

    def apply(self, function: Callable[[Number, Number], Number], first: int, second: int) -> int:
        """Combine two diagrams pointwise: `add`, `mul`, `min`, or a comparison, which gives a Boolean diagram."""
        manager = self.manager
        results: dict[tuple[int, int], int] = {}
        pending = [(first, second)]
        while pending:
            manager.budget.check()
            left, right = pair = pending.pop()
            if pair in results:
                continue
            level = min(manager.parts(left)[0], manager.parts(right)[0])
            if level == LEAF:
                results[pair] = self.constant(function(self.values[left], self.values[right]))
                continue
            low = (manager.cofactor(left, level, False), manager.cofactor(right, level, False))
            high = (manager.cofactor(left, level, True), manager.cofactor(right, level, True))
            if low in results and high in results:
                results[pair] = manager.node(level, results[low], results[high])
            else:
                pending += [pair, high, low]
        return results[first, second]

    def abstract(self, root: int, variables: Iterable[int], function: Callable[[Number, Number], Number] = add) -> int:
        """Remove variables by combining the two cases of each: a sum over them, or with `max` a maximum."""
        for variable in variables:
            low, high = (restrict(self.manager, root, {variable: value}) for value in (False, True))
            root = self.apply(function, low, high)
        return root
