"""The tokens of a script, over all of its text so far, kept as UTF-8.

`next_command` first finds where a command ends, so `next` never meets the end of the input, and a command that fails
can be skipped whole. Each distinct token is one `Word`, found from its bytes without making a string. A word holds
its current meaning itself, so looking a symbol up costs nothing more.
"""

from __future__ import annotations

import cython

from proofs_format import limits
from prover.errors import InputError
from prover.formats.smtlib.names import RESERVED, format_symbol, quoted
from prover.native.hashing import HASH_MASK
from prover.native.index import Index
from prover.native.vectors import IntVector
from prover.terms.table import Term

# The kinds of token.
OPEN = 0
CLOSE = 1
SYMBOL = 2
RESERVED_WORD = 3
NUMERIC = 4  # whatever begins with a digit, or with a minus sign and a digit
KEYWORD = 5
STRING = 6
BIT_VECTOR = 7
INVALID = 8  # holds a control character, or a `:` or `#`, at which other solvers begin a new token

TAB = 9
NEWLINE = 10
RETURN = 13
SPACE = 32
QUOTE = 34
HASH = 35
LEFT = 40
RIGHT = 41
SEMICOLON = 59
BACKSLASH = 92
BAR = 124


@cython.final
@cython.no_gc
@cython.cclass
class Word:
    """A token other than a parenthesis. `x` and `|x|` are one word."""

    kind: cython.int
    text: str  # of a symbol, without bars
    local: Term | None  # its meaning under the innermost let or parameter list that binds it
    term: Term | None  # its meaning as a constant or a number
    function: object  # its meaning as a Function with parameters or a Macro, or None
    operator: cython.int  # the built-in operator of this name, or 0
    binder: cython.Py_ssize_t  # the last list of bindings that held it

    def __init__(self, kind: int, text: str) -> None:
        self.kind = kind
        self.text = text
        self.local = self.term = self.function = None
        self.operator = self.binder = 0


@cython.final
@cython.cclass
class Scanner:
    buffer: bytearray
    finished: cython.bint  # no more text will come
    word: Word  # the last token that was not a parenthesis
    kind: cython.int  # of the last token
    start: cython.Py_ssize_t  # of the last token
    position: cython.Py_ssize_t  # just after it
    command_start: cython.Py_ssize_t
    command_line: cython.Py_ssize_t
    command_end: cython.Py_ssize_t  # how far the search for the end has come, while the command is incomplete
    _line: cython.Py_ssize_t  # at `command_end`, as are the next two
    _depth: cython.Py_ssize_t
    _closer: cython.int  # the byte that ends the comment, string or quoted symbol, or 0 outside those
    _closer_start: cython.Py_ssize_t
    _too_deep: cython.Py_ssize_t  # where the command first exceeds the limit on nesting, or -1
    _index: Index  # of `_words`, numbered from 1
    _spellings: IntVector  # for each of those: the offset and the length of its first occurrence
    _words: list[Word]
    _by_text: dict[str, Word]

    def __init__(self) -> None:
        self.buffer = bytearray()
        self.finished = False
        self.word = Word(SYMBOL, "")
        self.kind = self.start = self.position = self.command_start = self.command_end = 0
        self.command_line = self._line = 1
        self._depth = self._closer = self._closer_start = 0
        self._too_deep = -1
        self._index = Index()
        self._spellings = IntVector()
        self._words = []
        self._by_text = {}

    def feed(self, text: str) -> None:
        more = text.encode("utf-8", "replace")
        if len(self.buffer) + len(more) > 2 * limits.PROBLEM_BYTES:  # Latin-1 can double in UTF-8
            raise InputError(f"the script is larger than the limit of {limits.PROBLEM_BYTES} bytes")
        self.buffer += more

    @cython.ccall
    def next_command(self) -> cython.bint:
        """Move to just inside the next command, if it is complete. What an error is raised for has been skipped."""
        if self._depth == 0 and not self._find_opening():
            return False
        if not self._find_closing():
            if not self.finished:
                return False
            closer, self._closer, self._depth = self._closer, 0, 0
            if closer in (QUOTE, BAR):
                kind = "string" if closer == QUOTE else "quoted symbol"
                raise self.error(f"this {kind} is never closed", self._closer_start)
            raise self.error("unbalanced parentheses: this '(' is never closed", self.command_start)
        if self._too_deep >= 0:
            raise self.error(f"parentheses are nested deeper than the limit of {limits.NESTING}", self._too_deep)
        self.position = self.command_start + 1
        return True

    @cython.cfunc
    def _find_opening(self) -> cython.bint:
        while self.command_end < len(self.buffer):
            offset: cython.Py_ssize_t = self.command_end
            byte: cython.int = self.buffer[offset]
            self.command_end += 1
            if byte == NEWLINE:
                self._line += 1
                self._closer = 0
            elif self._closer or byte == SEMICOLON:
                self._closer = NEWLINE
            elif byte == LEFT:
                self.command_start, self.command_line = offset, self._line
                self._depth, self._too_deep = 1, -1
                return True
            elif byte == RIGHT:
                raise self.error("unbalanced parentheses: this ')' closes nothing", offset)
            elif not _is_blank(byte):
                while self.command_end < len(self.buffer) and not _ends_word(self.buffer[self.command_end]):
                    self.command_end += 1
                found = quoted(self.text(offset, self.command_end))
                raise self.error(f"expected '(' to begin a command, but found {found}", offset)
        return False

    @cython.cfunc
    def _find_closing(self) -> cython.bint:
        data: bytearray = self.buffer
        deepest: cython.Py_ssize_t = limits.NESTING
        offset: cython.Py_ssize_t
        for offset in range(self.command_end, len(data)):
            byte: cython.int = data[offset]
            if byte == NEWLINE:
                self._line += 1
            if self._closer:
                if byte == self._closer:
                    self._closer = 0
            elif byte == LEFT:
                self._depth += 1
                if self._depth > deepest and self._too_deep < 0:
                    self._too_deep = offset
            elif byte == RIGHT:
                self._depth -= 1
                if self._depth == 0:
                    self.command_end = offset + 1
                    return True
            elif byte in (QUOTE, BAR, SEMICOLON):
                self._closer = NEWLINE if byte == SEMICOLON else byte
                self._closer_start = offset
        self.command_end = len(data)
        return False

    @cython.ccall
    def next(self) -> cython.int:
        """Read a token of the current command, and return its kind."""
        data: bytearray = self.buffer
        position: cython.Py_ssize_t = self.position
        if position >= self.command_end:
            raise self.error("the command ends too early", self.command_end - 1)
        byte: cython.int = data[position]
        while _is_blank(byte) or byte == SEMICOLON:
            if byte == SEMICOLON:
                while data[position] != NEWLINE:
                    position += 1
            position += 1
            byte = data[position]
        self.start = position
        if byte in (LEFT, RIGHT):
            self.position = position + 1
            self.kind = OPEN if byte == LEFT else CLOSE
            return self.kind
        code: cython.longlong = 0
        if byte in (QUOTE, BAR):
            position += 1
            while data[position] != byte or (byte == QUOTE and data[position + 1] == QUOTE):
                code = (code * 131 + data[position]) & HASH_MASK
                position += 2 if data[position] == byte else 1
            if byte == BAR and (data[self.start - 1] == HASH or data[position - 1] == BACKSLASH):
                raise self.error(
                    "'#|' and '\\|' are not SMT-LIB, and solvers disagree on what they enclose", self.start
                )
            position += 1
        else:
            while not _ends_word(byte):
                code = (code * 131 + byte) & HASH_MASK
                position += 1
                byte = data[position]
        self.position = position
        self.word = self._intern((code * 2654435761 >> 20) & HASH_MASK)
        self.kind = self.word.kind
        return self.kind

    @cython.cfunc
    def _intern(self, code: cython.int) -> Word:
        """The word for the last token, which has this hash."""
        index: Index = self._index
        slot: cython.Py_ssize_t = index.first(code)
        while index.slots.data[slot + 1]:
            number: cython.Py_ssize_t = index.slots.data[slot + 1] - 1
            if self._is_spelled(2 * number):
                return self._words[number]
            slot = index.onward(code, slot + 2)
        word: Word = self.word_for(self.buffer[self.start : self.position].decode())
        self._words.append(word)
        self._spellings.push(self.start)
        self._spellings.push(self.position - self.start)
        index.add(code, len(self._words))
        return word

    @cython.cfunc
    def _is_spelled(self, spelling: cython.Py_ssize_t) -> cython.bint:
        data: bytearray = self.buffer
        first: cython.Py_ssize_t = self._spellings.data[spelling]
        length: cython.Py_ssize_t = self._spellings.data[spelling + 1]
        if length != self.position - self.start:
            return False
        same: cython.Py_ssize_t = 0
        while same < length and data[first + same] == data[self.start + same]:
            same += 1
        return same == length

    @cython.ccall
    def word_for(self, token: str) -> Word:
        kind: cython.int = SYMBOL
        first: cython.Py_UCS4 = token[0]
        text = token[1 : len(token) - 1] if first == "|" else token
        if first not in '|"' and token.split() != [token]:
            raise self.error(f"{quoted(token)} holds a character that is not white space in SMT-LIB", self.start)
        if first in "0123456789" or (first == "-" and token[1:2].isdigit()):
            kind = NUMERIC
        elif first in ':"#':
            kind = KEYWORD if first == ":" else STRING if first == '"' else BIT_VECTOR
        elif token in RESERVED:
            kind = RESERVED_WORD
        elif first != "|" and (":" in token or "#" in token or not token.isprintable()):
            kind = INVALID
        key = text if kind == SYMBOL else "|" + text  # no symbol holds a bar
        word: Word | None = self._by_text.get(key)
        if word is None:
            word = self._by_text[key] = Word(kind, text)
        return word

    @cython.ccall
    def expect(self, kind: cython.int, wanted: str) -> Word:
        """Read a token that must be of this kind. The result means nothing for a parenthesis."""
        if self.next() != kind:
            raise self.unexpected(wanted)
        return self.word

    @cython.ccall
    def at_close(self) -> cython.bint:
        """Consume the next token only if it is `)`."""
        if self.next() == CLOSE:
            return True
        self.position = self.start
        return False

    def text(self, start: int, end: int) -> str:
        return self.buffer[start:end].decode("utf-8", "replace")

    def unexpected(self, wanted: str) -> InputError:
        found = format_symbol(self.word.text) if self.kind == SYMBOL else self.text(self.start, self.position)
        bare = self.kind == INVALID or (self.kind == NUMERIC and found[0] == "-")
        hint = ", which is a symbol only between bars" if bare else ""
        return self.error(f"expected {wanted}, but found {quoted(found)}{hint}", self.start)

    def error(self, cause: str, offset: int) -> InputError:
        start = self.buffer.rfind(b"\n", 0, offset) + 1
        end = self.buffer.find(b"\n", offset)
        excerpt = self.text(start, len(self.buffer) if end < 0 else end)
        line = self._line - self.buffer.count(b"\n", offset, self.command_end)
        return InputError(cause, line, len(self.text(start, offset)) + 1, excerpt=excerpt)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_blank(byte: cython.int) -> cython.bint:
    return byte == SPACE or TAB <= byte <= RETURN


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _ends_word(byte: cython.int) -> cython.bint:
    return _is_blank(byte) or byte in (LEFT, RIGHT, SEMICOLON, QUOTE, BAR)
