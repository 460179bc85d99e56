"""The clauses that a search was given, for a procedure that works beside it and writes a proof of its own.

They are read back from the search's recorder, joined by the query's assumptions, and simplified by unit propagation.
"""

from __future__ import annotations

from collections.abc import Iterable

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.proof.recorder import RESOLVED, SOURCE, Recorder
from prover.proof.steps import Step, deferred, derive


@cython.final
@cython.cclass
class InputFormula:
    """No clause has a fixed, repeated or complementary literal. If propagation fails, only the empty clause is left."""

    atoms: IntVector  # by variable: the id of its term
    clauses: list[tuple[int, ...]]  # search literals, in increasing order
    fixed: dict[int, int]  # the literals that propagation made true, each with the given clause that did
    _recorder: Recorder
    _recorded: list[int]  # the ids of the given clauses, which the assumptions follow
    _given: list[tuple[int, ...]]
    _origins: list[int]  # by clause: the given clause that it is left of
    _values: ByteVector
    _originals: list[Step | None]
    _steps: dict[tuple[int, ...], Step]

    def __init__(self, recorder: Recorder, atoms: IntVector, assumptions: Iterable[int]) -> None:
        self.atoms = IntVector(atoms.items())
        self.clauses = []
        self.fixed = {}
        self._recorder = recorder
        self._recorded = []
        self._given = []
        self._origins = []
        self._values = ByteVector(bytes(2 * atoms.size))
        self._originals = []
        self._steps = {}
        self._read()
        self._given += [(literal,) for literal in assumptions]
        self._simplify()

    @cython.ccall
    def term_literal(self, literal: cython.int) -> cython.int:
        atom: cython.int = self.atoms.data[literal >> 1]
        return -atom if literal & 1 else atom

    def step(self, index: int) -> Step:
        """The proof of one of `clauses`."""
        return self._step(self.clauses[index], self._origins[index])

    def _step(self, clause: tuple[int, ...], origin: int) -> Step:
        if clause not in self._steps:
            literals = [self.term_literal(literal) for literal in clause]
            self._steps[clause] = deferred(literals, self._derive, literals, origin)
        return self._steps[clause]

    def _derive(self, literals: list[int], origin: int) -> Step:
        if not self._originals:  # all at once, since a recorder that has spilled is quick only in order
            self._originals = [self._recorder.justification(clause) for clause in self._recorded]
            for (literal,) in self._given[len(self._recorded) :]:
                self._originals.append(Step("assume", (self.term_literal(literal),)))
        original = self._originals[origin]
        assert original is not None
        denials = [literal ^ 1 for literal in self._given[origin] if literal ^ 1 in self.fixed]
        return derive(literals, [*[self._step((denial,), self.fixed[denial]) for denial in denials], original])

    @cython.cfunc
    def _read(self) -> None:
        clause: cython.int
        position: cython.Py_ssize_t
        recorder: Recorder = self._recorder
        for clause in range(1, recorder.count + 1):
            start: cython.Py_ssize_t = recorder.locate(clause)
            if recorder.window.data[start + SOURCE] == RESOLVED:
                continue
            literals: list[int] = recorder.literals(clause)
            literals.sort()
            for position in range(len(literals) - 1, 0, -1):
                difference: cython.int = literals[position] ^ literals[position - 1]
                if difference == 1:
                    break
                if difference == 0:
                    del literals[position]
            else:
                self._recorded.append(clause)
                self._given.append(tuple(literals))

    @cython.cfunc
    def _simplify(self) -> None:
        index: cython.int
        conflict: cython.int = self._propagate()
        if conflict >= 0:
            self.clauses, self._origins = [()], [conflict]
            return
        for index in range(len(self._given)):
            clause: tuple[int, ...] = self._given[index]
            free: cython.int = self._count_free(clause)
            if free > 0:
                self.clauses.append(clause if free == len(clause) else self._free_literals(clause))
                self._origins.append(index)

    @cython.cfunc
    def _propagate(self) -> cython.int:
        """A given clause that ends up false, or -1."""
        index: cython.int
        literal: cython.int
        pending: IntVector = IntVector([index for index in range(len(self._given)) if len(self._given[index]) <= 1])
        if not pending.size:
            return -1
        lengths: IntVector = IntVector([len(clause) for clause in self._given])  # less the false literals
        containing: list[list[int]] = [[] for _ in range(self._values.size)]
        for index in range(len(self._given)):
            for literal in self._given[index]:
                containing[literal].append(index)
        while pending.size:
            unit: cython.int = pending.pop()
            if lengths.data[unit] == 0:
                return unit
            for literal in self._free_literals(self._given[unit]):
                self.fixed[literal] = unit
                self._values.data[literal] = 1
                self._values.data[literal ^ 1] = -1
                for index in containing[literal ^ 1]:
                    lengths.data[index] -= 1
                    if lengths.data[index] <= 1:
                        pending.push(index)
        return -1

    @cython.cfunc
    def _count_free(self, clause: tuple[int, ...]) -> cython.int:
        """-1 for a clause that is true."""
        literal: cython.int
        free: cython.int = 0
        for literal in clause:
            if self._values.data[literal] > 0:
                return -1
            free += self._values.data[literal] == 0
        return free

    @cython.cfunc
    def _free_literals(self, clause: tuple[int, ...]) -> tuple[int, ...]:
        return tuple([literal for literal in clause if self._values.data[literal] == 0])
