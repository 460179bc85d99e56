"""Builds the decision diagram of a circuit, gate by gate or from a list of its models.

A puzzle with few solutions has a small diagram, yet its parts may have huge ones. So if building gate by gate does not
end soon, the search lists the models, and only if those are many does the building get its full limit.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from prover.bdd.circuit import Circuit
from prover.bdd.manager import FALSE, TRUE, Manager
from prover.budget import Budget, GaveUp, OverBudget
from prover.native.vectors import IntVector, LongVector
from prover.proof.recorder import Recorder
from prover.proof.steps import Justifier
from prover.sat.settings import SearchSettings
from prover.sat.solver import Solver

FIRST_LIMIT = 100_000  # nodes
MOST_TICKS = 50_000_000  # of the search
LITERAL_TICKS = 20  # what a literal of a model counts as
MOST_CONFLICTS = 50_000  # for one model


def diagram_of(circuit: Circuit, output: int, order: list[int], limit: int) -> tuple[Manager, int]:
    """Raises GaveUp at the node limit."""
    if limit > FIRST_LIMIT:
        with _attempt():
            return circuit.build(output, Manager(order, FIRST_LIMIT))
        with _attempt():
            manager = Manager(order, limit)
            return manager, _enumerate(circuit, output, manager)
    return circuit.build(output, Manager(order, limit))


@contextmanager
def _attempt() -> Iterator[None]:
    """Go on after a procedure's own limit, but not after the user's."""
    try:
        yield
    except OverBudget:
        raise
    except GaveUp:
        pass


def _enumerate(circuit: Circuit, output: int, manager: Manager) -> int:
    """Wire w is the search's variable w."""
    solver = Solver(Recorder(enabled=False), Budget(), SearchSettings(simplify=False))
    solver.conflict_limit = MOST_CONFLICTS
    unproved, nothing = Justifier(), LongVector()

    def require(*literals: int) -> None:
        solver.add_clause(IntVector(literals), unproved, nothing, False)

    for wire in range(TRUE + 1 + len(circuit.inputs) + len(circuit.gates)):
        solver.new_variable(wire + 1)
    for literal in (2 * FALSE + 1, 2 * TRUE, 2 * output):
        require(literal)
    for gate, (condition, then, otherwise) in circuit.gates.items():
        for sign in (0, 1):
            require(2 * gate + 1 - sign, 2 * condition + 1, 2 * then + sign)
            require(2 * gate + 1 - sign, 2 * condition, 2 * otherwise + sign)
    inputs = sorted(((manager.level_of[variable], wire) for variable, wire in circuit.inputs.items()), reverse=True)
    root, spent = FALSE, 0
    while solver.solve([]):
        values, cube = solver.values.items(), TRUE
        for level, wire in inputs:
            cube = manager.node(level, FALSE, cube) if values[2 * wire] > 0 else manager.node(level, cube, FALSE)
        root = manager.ite(cube, TRUE, root)
        require(*[2 * wire + (values[2 * wire] > 0) for _, wire in inputs])
        spent += LITERAL_TICKS * len(inputs)
        if solver.ticks + spent > MOST_TICKS:
            raise GaveUp("model limit")
    return root
