"""Diagrams whose terminals are numbers. The Boolean ones are those with the terminals 0 and 1.

They live in an ordinary manager, so `ite` (on a Boolean condition), `restrict` and `follow` work on them too.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from prover.bdd.manager import FALSE, LEAF, TRUE, Manager
from prover.errors import InputError
from prover.terms import operators as op
from prover.terms.numbers import Number
from prover.terms.symbols import Function
from prover.terms.table import Term
from prover.terms.traversal import post_order

ASSOCIATIVE = (op.AND, op.OR, op.ADD, op.MULTIPLY)


def meaning(term: Term) -> Callable[..., Number]:
    """The term's operator as a function on terminals."""

    def function(*values: Number) -> Number:
        try:
            result: Number = 0 + op.OPERATORS[term.operator].meaning(list(values), term)  # a truth value becomes 0 or 1
        except ZeroDivisionError:
            raise InputError("for some values of its variables the term divides by zero") from None
        return result

    return function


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

    def apply(self, function: Callable[..., Number], *operands: int) -> int:
        """Combine diagrams pointwise: `add`, `mul`, `min`, or a comparison, which gives a Boolean diagram."""
        manager = self.manager
        results: dict[tuple[int, ...], int] = {}
        pending = [operands]
        while pending:
            manager.budget.check()
            if (nodes := pending.pop()) in results:
                continue
            level = min((manager.parts(node)[0] for node in nodes), default=LEAF)
            if level == LEAF:
                results[nodes] = self.constant(function(*[self.values[node] for node in nodes]))
                continue
            low, high = (tuple(manager.cofactor(node, level, value) for node in nodes) for value in (False, True))
            if low in results and high in results:
                results[nodes] = manager.node(level, results[low], results[high])
            else:
                pending += [nodes, high, low]
        return results[operands]

    def term(self, root: Term, variables: Mapping[Function, int]) -> int:
        """The diagram of a formula or a numeric term in which the only symbols are these Boolean variables."""
        diagrams: dict[Term, int] = {}
        for term in post_order(root, lambda term: term.arguments, diagrams):
            operands = [diagrams[each] for each in term.arguments]
            if term.value is not None:
                diagrams[term] = self.constant(term.value)
            elif term.function is not None:
                diagrams[term] = self.manager.variable(variables[term.function])
            else:
                while len(operands) > 2 and term.operator in ASSOCIATIVE:
                    operands[-2:] = [self.apply(meaning(term), *operands[-2:])]
                diagrams[term] = self.apply(meaning(term), *operands)
        return diagrams[root]
