"""A problem that is in clause form already."""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector, LongVector
from prover.proof.steps import Justifier, Step
from prover.sat.theory import Host
from prover.terms.table import Terms

CLAUSES_BETWEEN_CHECKS = 4096


@cython.final
@cython.cclass
class InputClauses(Justifier):
    """Gives the search the clauses of a DIMACS file. The evidence for each is its number in the file, from 1."""

    numbers: IntVector  # by search variable: the file's variable, in increasing order; unused ones are left out
    _host: Host

    def __init__(self, terms: Terms, host: Host, literals: IntVector) -> None:
        """`literals` holds the clauses as in the file, each ended by 0. The search must have no variables yet."""
        position: cython.Py_ssize_t
        self._host = host
        self.numbers = _used_variables(literals)
        count: cython.int = self.numbers.size
        atoms: IntVector = terms.reserve(self.numbers)
        for position in range(count):
            host.new_variable(atoms.data[position])
        places = IntVector()  # by number, as far as the space for the clauses allows
        places.resize(min(self.numbers.data[count - 1] if count else 0, literals.size) + 1, 0)
        scattered: dict[int, int] = {}
        for position in range(count):
            if self.numbers.data[position] < places.size:
                places.data[self.numbers.data[position]] = position
            else:
                scattered[self.numbers.data[position]] = position
        clause, evidence = IntVector(), LongVector([1])
        for position in range(literals.size):
            literal: cython.int = literals.data[position]
            if literal:
                number: cython.int = abs(literal)
                place: cython.int = places.data[number] if number < places.size else scattered[number]
                clause.push(2 * place + (literal < 0))
                continue
            host.add_clause(clause, self, evidence, False)
            clause.size = 0
            evidence.data[0] += 1
            if evidence.data[0] % CLAUSES_BETWEEN_CHECKS == 0:
                host.budget.check()

    def true_literals(self) -> IntVector:
        """The search's model, in the file's numbers."""
        variable: cython.Py_ssize_t
        literals = IntVector()
        for variable in range(self.numbers.size):
            number: cython.int = self.numbers.data[variable]
            literals.push(number if self._host.values.data[2 * variable] > 0 else -number)
        return literals

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return Step("assume", tuple([self._host.term_literal(literal) for literal in literals]))


@cython.cfunc
def _used_variables(literals: IntVector) -> IntVector:
    """In space proportional to the clauses, however large the variables' numbers."""
    position: cython.Py_ssize_t
    small = ByteVector()
    small.resize(literals.size + 1, False)
    large: set[int] = set()
    for position in range(literals.size):
        variable: cython.int = abs(literals.data[position])
        if variable < small.size:
            small.data[variable] = True
        else:
            large.add(variable)
    return IntVector([position for position in range(1, small.size) if small.data[position]] + sorted(large))
