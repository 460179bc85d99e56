"""A problem that is in clause form already."""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector, LongVector
from prover.proof.steps import Justifier, Step
from prover.sat.theory import Host
from prover.terms.table import Term, Terms

CLAUSES_BETWEEN_CHECKS = 4096


@cython.final
@cython.cclass
class InputClauses(Justifier):
    """Gives the search the clauses of a DIMACS file. The evidence for each is its number in the file, from 1."""

    numbers: list[int]  # by search variable: the file's variable, in increasing order; unused ones are left out
    _host: Host

    def __init__(self, terms: Terms, host: Host, literals: IntVector) -> None:
        """`literals` holds the clauses as in the file, each ended by 0. The search must have no variables yet."""
        position: cython.Py_ssize_t
        self._host = host
        self.numbers = _used_variables(literals)
        for number in self.numbers:
            variable: Term = terms.variable(number)
            host.new_variable(variable.id)
        dense: cython.bint = not self.numbers or self.numbers[-1] == len(self.numbers)
        places = {} if dense else dict(zip(self.numbers, range(len(self.numbers)), strict=True))
        clause, evidence = IntVector(), LongVector([1])
        for position in range(literals.size):
            literal: cython.int = literals.data[position]
            if literal:
                place: cython.int = abs(literal) - 1 if dense else places[abs(literal)]
                clause.push(2 * place + (literal < 0))
                continue
            host.add_clause(clause, self, evidence, False)
            clause.size = 0
            evidence.data[0] += 1
            if evidence.data[0] % CLAUSES_BETWEEN_CHECKS == 0:
                host.budget.check()

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return Step("assume", tuple([self._host.term_literal(literal) for literal in literals]))


@cython.cfunc
def _used_variables(literals: IntVector) -> list[int]:
    """In space proportional to the clauses, however large the variables' numbers."""
    position: cython.Py_ssize_t
    small = IntVector()
    small.resize(literals.size + 1, False)
    large: set[int] = set()
    for position in range(literals.size):
        variable: cython.int = abs(literals.data[position])
        if variable < small.size:
            small.data[variable] = True
        else:
            large.add(variable)
    return [position for position in range(1, small.size) if small.data[position]] + sorted(large)
