"""A propositional formula as a list of `ite` gates, and the diagram of it.

A *wire* is a constant, an input or a gate. Building keeps a diagram only for the wires that a later gate reads, so that
between two gates the dead nodes can be dropped and the variables sifted.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from prover.bdd.manager import FALSE, TRUE, Manager
from prover.bdd.sifting import sift
from prover.terms import operators as op
from prover.terms.symbols import BOOL, Function
from prover.terms.table import Term

FIRST_COLLECTION = 50_000  # nodes
FIRST_SIFTING = 500


class NotPropositional(Exception):
    """A term that is neither a Boolean constant nor a connective."""


class Circuit:
    """The wires FALSE and TRUE are the constants."""

    def __init__(self) -> None:
        self.inputs: dict[int, int] = {}  # wires by variable, in the order of first use
        self.gates: dict[int, tuple[int, int, int]] = {}

    def input(self, variable: int) -> int:
        return self.inputs.setdefault(variable, self._fresh())

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        wire = self._fresh()
        self.gates[wire] = (condition, then, otherwise)
        return wire

    def negation(self, wire: int) -> int:
        return self.ite(wire, FALSE, TRUE)

    def difference(self, first: int, second: int) -> int:
        return self.ite(first, self.negation(second), second)

    def clauses(self, clauses: Iterable[Sequence[int]], level_of: Mapping[int, int]) -> int:
        """DIMACS clauses. Units come first, and then the clauses from the bottom of the order up."""

        def place(literal: int) -> int:
            return level_of[abs(literal)]

        conjunction = TRUE
        for clause in sorted(clauses, key=lambda clause: (len(clause) > 1, -min(map(place, clause), default=0))):
            wire = FALSE
            for literal in sorted(clause, key=place, reverse=True):
                wire = self.ite(self.input(abs(literal)), *((TRUE, wire) if literal > 0 else (wire, TRUE)))
            conjunction = self.ite(wire, conjunction, FALSE)
        return conjunction

    def term(self, root: Term, variables: Mapping[Function, int]) -> int:
        """An `and` or `or` takes in each argument as soon as that is built."""
        wires: dict[Term, int] = {}
        folds = [(root, 0, TRUE if root.operator == op.AND else FALSE)]  # with the arguments taken, and their fold
        while folds:
            term, done, fold = folds.pop()
            if term.sort is not BOOL or (term.function is not None and term.arguments) or term.operator in op.BINDERS:
                raise NotPropositional
            if done == len(term.arguments):
                wires[term] = self._connective(term, [wires[each] for each in term.arguments], fold, variables)
            elif (argument := term.arguments[done]) not in wires:
                folds += [(term, done, fold), (argument, 0, TRUE if argument.operator == op.AND else FALSE)]
            elif term.operator == op.AND:
                folds.append((term, done + 1, self.ite(wires[argument], fold, FALSE)))
            elif term.operator == op.OR:
                folds.append((term, done + 1, self.ite(wires[argument], TRUE, fold)))
            else:
                folds.append((term, done + 1, fold))
        return wires[root]

    def build(self, output: int, manager: Manager, sifting: bool = False) -> tuple[Manager, int]:
        """The diagram of a wire, in this manager or a successor. With `sifting` the order changes as it grows."""
        last_reader = {wire: gate for gate, operands in self.gates.items() for wire in operands}
        last_reader[output] = self._fresh()
        variables = {wire: variable for variable, wire in self.inputs.items()}
        live: dict[int, int] = {}

        def diagram(wire: int) -> int:
            return manager.variable(variables[wire]) if wire in variables else live.get(wire, wire)

        collect_at = min(FIRST_SIFTING if sifting else FIRST_COLLECTION, manager.limit // 2)
        sift_at = FIRST_SIFTING
        for gate, operands in self.gates.items():
            live[gate] = manager.ite(*map(diagram, operands))
            for wire in operands:
                if last_reader[wire] == gate:
                    live.pop(wire, None)
            if len(manager) > collect_at:
                manager, roots = _collected(manager, list(live.values()))
                if sifting and len(manager) > sift_at:
                    manager, roots = sift(manager, roots)
                    sift_at = max(sift_at, 2 * len(manager))
                live = dict(zip(live, roots, strict=True))
                collect_at = min(max(collect_at, 4 * len(manager)), (len(manager) + manager.limit) // 2)
        root = diagram(output)
        return _sifted_to_rest(manager, root) if sifting else (manager, root)

    def _connective(self, term: Term, wires: list[int], fold: int, variables: Mapping[Function, int]) -> int:
        if term.function is not None:
            return self.input(variables[term.function])
        match term.operator:
            case op.AND | op.OR | op.FALSE:
                return fold
            case op.TRUE:
                return TRUE
            case op.NOT:
                return self.negation(wires[0])
            case op.ITE:
                return self.ite(*wires)
            case op.EQUAL:
                return self.negation(self.difference(*wires))
            case op.XOR | op.DISTINCT:
                return self.difference(*wires) if len(wires) == 2 else FALSE
        conclusion = wires.pop()
        for premise in reversed(wires):
            conclusion = self.ite(premise, conclusion, TRUE)
        return conclusion

    def _fresh(self) -> int:
        return TRUE + 1 + len(self.inputs) + len(self.gates)


def _collected(manager: Manager, roots: list[int]) -> tuple[Manager, list[int]]:
    successor = Manager(manager.order, manager.limit, manager.budget)
    return successor, successor.copy(manager, roots)


def _sifted_to_rest(manager: Manager, root: int) -> tuple[Manager, int]:
    while True:
        before = len(manager)
        manager, (root,) = sift(manager, [root])
        if len(manager) >= before:
            return manager, root
