"""Files as people save them: compressed or not, in UTF-8, UTF-16 or Latin-1, with any line ends.

Everything is told from the content, never from the name.
"""

from __future__ import annotations

import io
import sys

from checker.errors import Invalid, Unreadable
from proofs_format import limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any, BinaryIO

UTF8_MARK = b"\xef\xbb\xbf"
UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
BLOCK = 1 << 16


def open_file(path: str) -> BinaryIO:
    """A seekable stream of the stored bytes. `-` is standard input; what comes through a pipe is held in memory."""
    stream = open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-")  # noqa: SIM115
    if path != "-" and stream.seekable():
        return stream
    with stream:
        return io.BytesIO(stream.read())


def blocks(stored: BinaryIO) -> Iterator[bytes]:
    """The content of a seekable stream, decompressed, a piece at a time."""
    stored.seek(0)
    magic = stored.read(6)
    stored.seek(0)
    stream: Any = stored
    try:
        if magic.startswith(b"\x1f\x8b"):
            import gzip

            stream = gzip.open(stored)  # noqa: SIM115
        elif magic.startswith(b"BZh"):
            import bz2

            stream = bz2.open(stored)  # noqa: SIM115
        elif magic.startswith(b"\xfd7zXZ"):
            import lzma

            stream = lzma.open(stored)  # noqa: SIM115
        while block := stream.read(BLOCK):
            yield block
    except Exception as error:  # each decompressor has exceptions of its own
        raise Invalid(f"the file is damaged or cannot be read: {error}") from None


def split(pieces: Iterator[bytes], separator: bytes) -> Iterator[bytes]:
    """The records of a stream, without their separator. One that is too long is refused, never cut in two."""
    rest = bytearray()
    for block in pieces:
        first, *others = block.split(separator)
        rest += first
        if len(rest) > limits.LINE_BYTES:
            raise Invalid(f"a line is past the limit of {limits.LINE_BYTES} bytes")
        if others:
            yield bytes(rest)
            rest = bytearray(others.pop())
            yield from others
    if rest:
        yield bytes(rest)


def certificate_lines(stored: BinaryIO) -> Iterator[bytes]:
    """The lines of a certificate in text form."""
    pieces = blocks(stored)
    if next(blocks(stored), b"").startswith(UTF16_MARKS):
        import codecs

        pieces = (text.encode() for text in codecs.iterdecode(pieces, "utf-16", "replace"))
    lines = split(pieces, b"\n")
    yield next(lines, b"").removeprefix(UTF8_MARK)
    yield from lines


def problem_bytes(stored: BinaryIO) -> bytes:
    """The whole of a problem, decompressed."""
    data = io.BytesIO()
    try:
        for block in blocks(stored):
            data.write(block)
            if data.tell() > limits.PROBLEM_BYTES:
                raise Invalid(f"the problem is past the limit of {limits.PROBLEM_BYTES} bytes")
    except Invalid as error:
        raise Unreadable(1, 1, error.reason) from None
    return data.getvalue()


def read_problem(path: str) -> bytes:
    with open_file(path) as stored:
        return problem_bytes(stored)


def decode(data: bytes) -> str:
    """The text of a problem. Only a byte-order mark or a zero byte at the start makes it UTF-16."""
    if data.startswith(UTF16_MARKS):
        encoding = "utf-16"
    elif 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        data = data.removeprefix(UTF8_MARK)
        encoding = "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise Unreadable(1, 1, f"the file is not valid UTF-16: {error.reason}") from None
        return data.decode("latin-1")


def with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
