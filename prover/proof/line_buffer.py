"""Lines of a certificate, built in a byte buffer that goes to a stream in chunks of whole lines."""

from __future__ import annotations

import cython

from prover.budget import Budget
from prover.native.pointers import Bytes
from prover.native.vectors import ByteVector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Stream(Protocol):
        def write(self, data: bytes, /) -> object: ...

        def flush(self) -> object: ...


CHUNK_BYTES = 1 << 15
NUMBER_BYTES = 12  # a space, a sign and ten digits
NEWLINE = 10
SPACE = 32
MINUS = 45
ZERO = 48


@cython.final
@cython.cclass
class LineBuffer:
    stream: Stream
    budget: Budget  # checked after each chunk
    _characters: ByteVector

    def __init__(self, stream: Stream, budget: Budget) -> None:
        self.stream = stream
        self.budget = budget
        self._characters = ByteVector()

    @cython.ccall
    def word(self, word: bytes) -> None:
        """Append ASCII as it is."""
        character: cython.uchar
        for character in word:
            self._characters.push(character)

    @cython.cfunc
    @cython.inline
    @cython.cdivision(True)
    def number(self, number: cython.int) -> None:
        """Append a space and a number."""
        end: cython.Py_ssize_t = self._characters.size
        if end + NUMBER_BYTES > self._characters.capacity:
            self._characters.reserve(end + NUMBER_BYTES)
        characters: Bytes = self._characters.data
        characters[end] = SPACE
        characters[end + 1] = MINUS
        rest: cython.uint = -number if number < 0 else number
        end += 3 if number < 0 else 2
        power: cython.longlong = 10
        while power <= rest:
            power *= 10
            end += 1
        self._characters.size = end
        while rest >= 10:
            end -= 1
            characters[end] = ZERO + rest % 10
            rest //= 10
        characters[end - 1] = ZERO + rest

    @cython.ccall
    def end_line(self) -> None:
        self._characters.push(NEWLINE)
        if self._characters.size >= CHUNK_BYTES:
            self.flush()
            self.budget.check()

    @cython.ccall
    def line(self, line: str) -> None:
        self.word(line.encode("ascii"))
        self.end_line()

    def discard(self) -> None:
        """Drop what has not gone to the stream yet."""
        self._characters.size = 0

    @cython.ccall
    def flush(self) -> None:
        data = self._characters.items().tobytes()
        self._characters.size = 0
        self.stream.write(data)
        self.stream.flush()
