"""The text of a script that arrives piece by piece: the same as that of a file with these bytes, or else an error.

Imported only for standard input.
"""

from __future__ import annotations

import codecs

from prover.errors import InputError
from prover.formats.source import LONE_CR, NUL, PIECE, QuotedNames


class StreamDecoder:
    def __init__(self, path: str) -> None:
        self._path = path
        self._decoder: codecs.IncrementalDecoder = codecs.getincrementaldecoder("utf-8-sig")()
        self._pieces: list[str] = []  # all the text so far, with the line ends as they came
        self._held = ""  # a CR that an LF may follow
        self._line_ends: set[str] = set()
        self._names = QuotedNames(path)
        self._scanned = 0  # how many of the pieces `_names` has seen

    def decode(self, chunk: bytes) -> str:
        """Return the further text, with LF as its line end. An empty chunk is the end of the input."""
        text = self._held + self._characters(chunk)
        self._held = "\r" if chunk and text.endswith("\r") else ""
        text = text.removesuffix(self._held)
        self._pieces.append(text)
        single = text.replace("\r\n", "")
        self._line_ends |= {end for end, among in (("\r\n", text), ("\n", single), ("\r", single)) if end in among}
        if "\0" in text:
            raise self._error(NUL, "\0")
        if "\r" in self._line_ends and len(self._line_ends) > 1:
            raise self._error(LONE_CR, "\r")
        if len(self._line_ends) > 1:
            self._names.scan("".join(self._pieces[self._scanned :]))
            self._scanned = len(self._pieces)
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def _characters(self, chunk: bytes) -> str:
        """A file that is not UTF-8 is Latin-1 as a whole, which cannot be made up for once a name has been read."""
        waiting = self._decoder.getstate()[0]
        try:
            return self._decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError:
            import re

            earlier = "".join(self._pieces).replace("\r", "\n")
            if not all(piece.isascii() or piece[0] in ';"' for piece in re.findall(PIECE + "|(?s:.+)", earlier)):
                raise InputError(
                    "the encodings are mixed: this is UTF-8 at first, but not later", path=self._path
                ) from None
            self._decoder = codecs.getincrementaldecoder("latin-1")()
            return (waiting + chunk).decode("latin-1")

    def _error(self, cause: str, character: str) -> InputError:
        before = "".join(self._pieces).replace("\r\n", "\n").partition(character)[0]
        return InputError(cause, before.count("\n") + 1, len(before) - before.rfind("\n"), self._path)
