"""A problem file as it was saved, turned into text: the one place that decompresses and decodes.

Every run passes through here, so a decompressor is imported only for a file that needs it.
"""

from __future__ import annotations

import sys
from io import BytesIO

from proofs_format import limits
from prover.errors import InputError
from prover.formats.language import LANGUAGES, detect_language

TYPE_CHECKING = False
if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from collections.abc import Callable, Iterator
    from io import BufferedIOBase
    from lzma import LZMADecompressor
    from typing import BinaryIO

STANDARD_INPUT = "<stdin>"
LONE_CR = "line ends are mixed: a lone CR"  # it ends a comment for some solvers, and not for others
NUL = "this is binary data, not text: it holds a NUL byte"
CHUNK_BYTES = 1 << 22
SLICE_BYTES = 1 << 16  # of compressed data; what follows the end of a stream is copied

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (b"\xff\xfe\x00\x00", "utf-32"),
    (b"\x00\x00\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
)
UNREAD_ARCHIVES = ((b"PK\x03\x04", "zip"), (b"\x28\xb5\x2f\xfd", "zstd"), (b"7z\xbc\xaf", "7z"))
# Of a script: a comment, a string, a quoted symbol, or a run of anything else.
PIECE = r';[^\n]*\n|"[^"]*"|\|[^|]*\||[^;"|]+'


class Source:
    """A problem: its name for messages, the bytes as stored, their text with `\\n` line ends, and its language."""

    __slots__ = ("language", "path", "raw", "text")

    def __init__(self, path: str, raw: bytes, text: str, language: str) -> None:
        self.path = path
        self.raw = raw
        self.text = text
        self.language = language

    def error(self, cause: str, offset: int) -> InputError:
        """The error for the character at this offset of the text, with its line as the excerpt."""
        start = self.text.rfind("\n", 0, offset) + 1
        end = self.text.find("\n", offset)
        excerpt = self.text[start:] if end < 0 else self.text[start:end]
        return InputError(cause, self.text.count("\n", 0, start) + 1, offset - start + 1, self.path, excerpt)


def load(path: str, format: str | None = None) -> Source:
    """Read a file, or standard input for `-`. `format` overrides the language that its content suggests."""
    name = STANDARD_INPUT if path == "-" else path
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            raw = _within_limit(_chunks(sys.stdin.buffer), name)
        else:
            with open(path, "rb") as stream:
                raw = _within_limit(_chunks(stream), name)
    except FileNotFoundError:
        raise InputError("no such file", path=name) from None
    except IsADirectoryError:
        raise InputError("this is a directory, not a file", path=name) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path=name) from None
    return from_bytes(raw, name, format)


def from_bytes(raw: bytes, path: str = "", format: str | None = None) -> Source:
    """The problem that a file of this name and content holds."""
    if format is not None and format not in LANGUAGES:
        raise InputError(f"unknown format '{format}': choose from {', '.join(LANGUAGES)}")
    text = written = _decode(_decompress(raw, path), path)
    if "\r" in text:
        text = text.replace("\r\n", "\n")
        if "\r" in text and "\n" in text:
            raise Source(path, raw, text.replace("\r", " "), "").error(LONE_CR, text.index("\r"))
        text = text.replace("\r", "\n")
    if "\0" in text:
        raise InputError(NUL, text.count("\n", 0, text.index("\0")) + 1, path=path)
    language = format or detect_language(text, path)
    if language == "smtlib" and len(text) < len(written) < len(text) + text.count("\n"):  # both CRLF and LF
        QuotedNames(path).scan(written)
    return Source(path, raw, text, language)


class QuotedNames:
    """Finds two quoted symbols that would become one when CRLF is read as LF."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._rest = ""  # from the start of the comment, string or symbol that is still open
        self._line = 1  # on which that begins
        self._spellings: dict[str, str] = {}

    def scan(self, more: str) -> None:
        import re

        text, offset, pattern = self._rest + more, 0, re.compile(PIECE)
        while found := pattern.match(text, offset):
            piece, offset = found[0], found.end()
            if piece[0] == "|" and self._spellings.setdefault(piece.replace("\r\n", "\n"), piece) != piece:
                raise InputError(
                    "this name differs from an earlier one only in its line ends", self._line, path=self._path
                )
            self._line += piece.count("\n")
        self._rest = text[offset:]


def _chunks(stream: BinaryIO | BufferedIOBase) -> Iterator[bytes]:
    while chunk := stream.read(CHUNK_BYTES):
        yield chunk


def _within_limit(chunks: Iterator[bytes], path: str) -> bytes:
    kept = []
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > limits.PROBLEM_BYTES:
            raise InputError(f"the content is larger than the limit of {limits.PROBLEM_BYTES} bytes", path=path)
        kept.append(chunk)
    return b"".join(kept)


def _decompress(raw: bytes, path: str) -> bytes:
    for magic, archive in UNREAD_ARCHIVES:
        if raw.startswith(magic):
            raise InputError(f"this is a {archive} archive: unpack it first, or use gzip, bzip2 or xz", path=path)
    damage: type[Exception] = OSError
    if raw.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        archive, chunks, damage = "gzip", _chunks(gzip.GzipFile(fileobj=BytesIO(raw))), zlib.error
    elif raw.startswith(b"BZh") and raw[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        archive, chunks = "bzip2", _all_streams(raw, bz2.BZ2Decompressor)
    elif raw.startswith(b"\xfd7zXZ\x00"):
        import lzma

        archive, chunks, damage = "xz", _all_streams(raw, lzma.LZMADecompressor), lzma.LZMAError
    else:
        return raw
    try:
        return _within_limit(chunks, path)
    except (OSError, EOFError, damage) as error:
        raise InputError(f"the {archive} archive is damaged: {error}", path=path) from None


def _all_streams(raw: bytes, new: Callable[[], BZ2Decompressor | LZMADecompressor]) -> Iterator[bytes]:
    """The library's file objects would stop in silence at padding, or at a later stream that is damaged."""
    slices = (raw[start : start + SLICE_BYTES] for start in range(0, len(raw), SLICE_BYTES))
    for data in slices:
        while data := data.lstrip(b"\0"):
            decompressor = new()
            while not decompressor.eof:
                if decompressor.needs_input and not (data := data or next(slices, b"")):
                    raise EOFError("it is cut short")
                yield decompressor.decompress(data, CHUNK_BYTES)
                data = decompressor.unused_data  # empty until the stream ends


def _decode(data: bytes, path: str) -> str:
    encoding = _wide_encoding(data)
    if encoding:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"this is neither valid {encoding.upper()} nor other text: {error.reason} at byte {error.start}"
            raise InputError(cause, path=path) from None
        if (
            0 in data[:2] and encoding != "utf-32" and text.count("\n") != data.count(b"\n")
        ):  # to a solver, a comment would end there
            raise InputError("the file has other lines as UTF-16 than as bytes, and no byte-order mark", path=path)
        return text
    data = data.removeprefix(b"\xef\xbb\xbf")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _wide_encoding(data: bytes) -> str:
    """UTF-16 or UTF-32 by its mark, or UTF-16 by the zero half of a leading Latin character; else ''."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data[:1] == b"\0":
        return "utf-16-be"
    if data[1:2] == b"\0":
        return "utf-16-le"
    return ""
