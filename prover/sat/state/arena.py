"""Where clauses live, and the lists through which literals find them.

A clause is known by its offset in one vector of integers: a header, then the literals, none repeated. Only the order of
the literals ever changes, so a stronger clause is a new clause. A discarded clause stays readable, and may stay
watched, until the next collection; that is harmless, because every clause in the arena has been proved.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector, LongVector

# The words of a header.
SIZE = 0
PROOF = 1  # the clause's id in the recorder
FLAGS = 2
SEARCH = 3  # where the last search for a literal to watch ended
HEADER = 4

# The bits of FLAGS.
REDUNDANT = 1  # may be forgotten
GARBAGE = 2
USED = 4  # took part in a conflict since the last reduction
USED_BEFORE = 8  # and in the period before that
VIVIFIED = 16
TRIED = 32  # has been tried as a subsuming clause
GATE = 64  # part of the definition of the variable being eliminated
GLUE_SHIFT = 8
FLAG_BITS = 255
MAXIMUM_GLUE = 1000

NO_CLAUSE = -1
MAXIMUM_WORDS = 2**31 - 1

# The words that describe one list.
START = 0
END = 1
LIMIT = 2
LIST_WORDS = 4

BLOCKER_BITS = 2**31 - 1


@cython.final
@cython.cclass
@cython.infer_types(True)
class Arena:
    """All the clauses, oldest first."""

    words: IntVector
    collections: cython.int  # offsets are void once this has changed

    def __init__(self) -> None:
        self.words = IntVector()
        self.collections = 0

    @cython.cfunc
    def add(self, literals: IntVector, proof: cython.int, flags: cython.int) -> cython.int:
        clause = self.words.size
        end = clause + HEADER + literals.size
        if end > self.words.capacity:
            if end > MAXIMUM_WORDS:
                raise MemoryError("the clauses take more than 8 GB")
            self.words.reserve(end)
        self.words.size = end
        words = self.words.data
        words[clause + SIZE] = literals.size
        words[clause + PROOF] = proof
        words[clause + FLAGS] = flags
        words[clause + SEARCH] = 2
        for index in range(literals.size):
            words[clause + HEADER + index] = literals.data[index]
        return clause

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def size(self, clause: cython.Py_ssize_t) -> cython.int:
        return self.words.data[clause + SIZE]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def end(self, clause: cython.Py_ssize_t) -> cython.int:
        """The offset after the last literal, which is also the next clause."""
        return clause + HEADER + self.words.data[clause + SIZE]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def literal(self, clause: cython.Py_ssize_t, index: cython.Py_ssize_t) -> cython.int:
        return self.words.data[clause + HEADER + index]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def partner(self, clause: cython.Py_ssize_t, literal: cython.int) -> cython.int:
        """The other literal of a binary clause."""
        return self.words.data[clause + HEADER] ^ self.words.data[clause + HEADER + 1] ^ literal

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def proof(self, clause: cython.Py_ssize_t) -> cython.int:
        return self.words.data[clause + PROOF]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def glue(self, clause: cython.Py_ssize_t) -> cython.int:
        """The fewest decision levels that a redundant clause has been seen to span, less one."""
        return self.words.data[clause + FLAGS] >> GLUE_SHIFT

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def has(self, clause: cython.Py_ssize_t, flags: cython.int) -> cython.bint:
        """Whether any of these flags is set."""
        return self.words.data[clause + FLAGS] & flags != 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mark(self, clause: cython.Py_ssize_t, flags: cython.int) -> None:
        self.words.data[clause + FLAGS] |= flags

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def unmark(self, clause: cython.Py_ssize_t, flags: cython.int) -> None:
        self.words.data[clause + FLAGS] &= ~flags

    def literals(self, clause: int) -> list[int]:
        """A copy of the literals, for code that is not compiled."""
        return [self.literal(clause, index) for index in range(self.size(clause))]


@cython.final
@cython.cclass
@cython.infer_types(True)
class Watches:
    """A list of watches for each literal, all in one pool. A list that outgrows its place moves to the pool's end.

    A watch holds a clause in its high half and in its low half a *blocker*: another literal of the clause, whose truth
    spares the visit. A binary clause is complemented, which makes the watch negative, and is never visited at all.
    """

    pool: LongVector
    lists: IntVector

    def __init__(self) -> None:
        self.pool = LongVector()
        self.lists = IntVector()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def start(self, literal: cython.Py_ssize_t) -> cython.int:
        return self.lists.data[LIST_WORDS * literal + START]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def end(self, literal: cython.Py_ssize_t) -> cython.int:
        return self.lists.data[LIST_WORDS * literal + END]

    @cython.cfunc
    @cython.inline
    def push(self, literal: cython.Py_ssize_t, watch: cython.longlong) -> None:
        entry: cython.Py_ssize_t = LIST_WORDS * literal
        if self.lists.data[entry + END] == self.lists.data[entry + LIMIT]:
            self.enlarge(literal)
        self.pool.data[self.lists.data[entry + END]] = watch
        self.lists.data[entry + END] += 1

    @cython.cfunc
    def enlarge(self, literal: cython.Py_ssize_t) -> None:
        start = self.start(literal)
        size = self.end(literal) - start
        moved = self.pool.size
        self._claim(2 * size + 4)
        pool = self.pool.data
        for index in range(size):
            pool[moved + index] = pool[start + index]
        self.lists.data[LIST_WORDS * literal + START] = moved
        self.lists.data[LIST_WORDS * literal + END] = moved + size
        self.lists.data[LIST_WORDS * literal + LIMIT] = self.pool.size

    @cython.cfunc
    def _claim(self, count: cython.longlong) -> None:
        if self.pool.size + count > MAXIMUM_WORDS:
            raise MemoryError("the watches take more than 16 GB")
        self.pool.reserve(self.pool.size + count)
        self.pool.size += count

    @cython.cfunc
    def attach(self, arena: Arena, clause: cython.int) -> None:
        """Watch the first two literals."""
        first = arena.literal(clause, 0)
        second = arena.literal(clause, 1)
        tagged: cython.longlong = ~clause if arena.size(clause) == 2 else clause
        self.push(first, tagged << 32 | second)
        self.push(second, tagged << 32 | first)

    @cython.cfunc
    def rebuild(self, arena: Arena) -> None:
        """Watch exactly the clauses that are not garbage, in a pool without holes, binary clauses first."""
        self.clear()
        clause = 0
        while clause < arena.words.size:
            if not arena.has(clause, GARBAGE):
                self.expect(arena.literal(clause, 0))
                self.expect(arena.literal(clause, 1))
            clause = arena.end(clause)
        self.allot()
        self._attach_all(arena, True)
        self._attach_all(arena, False)

    @cython.cfunc
    @cython.exceptval(check=False)
    def clear(self) -> None:
        """Begin a new layout. Calls of `expect` follow, then one of `allot`."""
        for entry in range(0, self.lists.size, LIST_WORDS):
            self.lists.data[entry + END] = 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def expect(self, literal: cython.Py_ssize_t) -> None:
        self.lists.data[LIST_WORDS * literal + END] += 1

    @cython.cfunc
    def allot(self) -> None:
        """Give each literal an empty list with room for what is expected, and some to spare."""
        lists = self.lists.data
        total = 0
        for entry in range(0, self.lists.size, LIST_WORDS):
            count = lists[entry + END]
            lists[entry + START] = total
            lists[entry + END] = total
            total += count + (count >> 1) + 2 if count else 0
            lists[entry + LIMIT] = total
        self.pool.size = 0
        self._claim(total)

    @cython.cfunc
    def _attach_all(self, arena: Arena, binary: cython.bint) -> None:
        clause = 0
        while clause < arena.words.size:
            if (arena.size(clause) == 2) == binary and not arena.has(clause, GARBAGE):
                self.attach(arena, clause)
            clause = arena.end(clause)
