"""The clauses of eliminated variables, kept to complete a model and to bring a variable back.

Each variable has one block, which holds every irredundant clause that mentioned it when it went. Those clauses mention
no variable that went earlier, so going through the blocks from last to first finds a value for each.
"""

from __future__ import annotations

import cython

from prover.native.vectors import ByteVector, IntVector
from prover.sat.state.arena import HEADER, Arena

RETURNED = -1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Reconstruction:
    """A stack of blocks of clauses."""

    clauses: Arena
    variables: IntVector  # by block: its variable, or RETURNED
    starts: IntVector  # by block, and one more: its first clause
    _blocks: IntVector  # by variable
    _literals: IntVector

    def __init__(self) -> None:
        self.clauses = Arena()
        self.variables = IntVector()
        self.starts = IntVector([0])
        self._blocks = IntVector()
        self._literals = IntVector()

    @cython.cfunc
    def save(self, arena: Arena, clause: cython.int) -> None:
        """Add a clause to the block that `close` will end."""
        self._copy(arena, clause, self.clauses)

    @cython.cfunc
    def close(self, variable: cython.int) -> None:
        self._blocks.resize(max(self._blocks.size, variable + 1), 0)
        self._blocks.data[variable] = self.variables.size
        self.variables.push(variable)
        self.starts.push(self.clauses.words.size)

    @cython.cfunc
    def restore(self, variable: cython.int, arena: Arena, restored: IntVector) -> None:
        """Put a variable's clauses back into the arena, and list them."""
        block = self._blocks.data[variable]
        self.variables.data[block] = RETURNED
        clause = self.starts.data[block]
        while clause < self.starts.data[block + 1]:
            restored.push(self._copy(self.clauses, clause, arena))
            clause = self.clauses.end(clause)

    @cython.cfunc
    def _copy(self, source: Arena, clause: cython.int, target: Arena) -> cython.int:
        self._literals.size = 0
        for index in range(source.size(clause)):
            self._literals.push(source.literal(clause, index))
        return target.add(self._literals, source.proof(clause), 0)

    @cython.cfunc
    def extend(self, values: ByteVector) -> None:
        """Give values to the eliminated variables: false, unless a clause needs true."""
        for block in range(self.variables.size - 1, -1, -1):
            if self.variables.data[block] == RETURNED:
                continue
            positive = 2 * self.variables.data[block]
            values.data[positive] = -1
            values.data[positive + 1] = 1
            clause = self.starts.data[block]
            while clause < self.starts.data[block + 1]:
                if not self._is_satisfied(clause, values):
                    values.data[positive] = 1
                    values.data[positive + 1] = -1
                    break
                clause = self.clauses.end(clause)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_satisfied(self, clause: cython.int, values: ByteVector) -> cython.bint:
        offset = clause + HEADER
        end = self.clauses.end(clause)
        while offset < end and values.data[self.clauses.words.data[offset]] <= 0:
            offset += 1
        return offset < end

    @cython.cfunc
    def retract(self, values: ByteVector) -> None:
        """Undo `extend`."""
        for block in range(self.variables.size):
            variable = self.variables.data[block]
            if variable != RETURNED:
                values.data[2 * variable] = 0
                values.data[2 * variable + 1] = 0
