"""Files as people save them: compressed or not, in UTF-8, UTF-16 or Latin-1, with any line ends.

Everything is told from the content, never from the name.
"""

import codecs
import sys
from collections.abc import Iterator
from io import BufferedIOBase, BytesIO

from checker.errors import Invalid, Unreadable
from proofs_format import limits

DECOMPRESSORS = {b"BZ": ("bz2", "BZ2Decompressor"), b"\xfd7": ("lzma", "LZMADecompressor")}  # by the first two bytes
UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
BLOCK = 1 << 16
IN_MEMORY = 1 << 26  # a larger copy goes to a temporary file without a name


def open_file(path: str, private: bool = False) -> BufferedIOBase:
    """A seekable stream of the stored bytes. `-` is standard input.

    `private` asks for a copy that nobody else can change, so that a digest is of the bytes that were checked.
    """
    stream = open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-")  # noqa: SIM115
    if path != "-" and stream.seekable() and not private:
        return stream
    with stream:
        start = stream.read(IN_MEMORY)
        copy: BufferedIOBase = BytesIO() if len(start) < IN_MEMORY else __import__("tempfile").TemporaryFile()
        copy.write(start)
        copy.writelines(iter(lambda: stream.read(BLOCK), b""))
    return copy


def blocks(stored: BufferedIOBase) -> Iterator[bytes]:
    """The content of a seekable stream, decompressed, a piece at a time."""
    stored.seek(0)
    magic = stored.read(2)
    stored.seek(0)
    try:
        stream = __import__("gzip").open(stored) if magic == b"\x1f\x8b" else stored
        pieces = iter(lambda: stream.read(BLOCK), b"")
        if magic in DECOMPRESSORS:
            pieces = _decompressed(pieces, *DECOMPRESSORS[magic])
        yield from filter(None, pieces)
    except Exception as error:  # each decompressor has exceptions of its own
        raise Invalid(f"the file is damaged or cannot be read: {error}") from None


def _decompressed(pieces: Iterator[bytes], module: str, name: str) -> Iterator[bytes]:
    """Every stream of an archive. `bz2.open` and `lzma.open` stop in silence at padding or at a damaged later one."""
    for data in pieces:
        while data := data.lstrip(b"\0"):  # a stream begins
            decompressor = getattr(__import__(module), name)()
            while not decompressor.eof:
                if decompressor.needs_input and not data:
                    data = next(pieces, b"")
                    if not data:
                        raise EOFError("it is cut short")
                yield decompressor.decompress(data, BLOCK)
                data = decompressor.unused_data  # empty until the stream ends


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


def certificate_lines(stored: BufferedIOBase) -> Iterator[bytes]:
    """The lines of a certificate in text form."""
    pieces = blocks(stored)
    if next(blocks(stored), b"").startswith(UTF16_MARKS):
        pieces = (text.encode() for text in codecs.iterdecode(pieces, "utf-16", "replace"))
    lines = split(pieces, b"\n")
    yield next(lines, b"").removeprefix(codecs.BOM_UTF8)
    yield from lines


def problem_bytes(stored: BufferedIOBase) -> bytes:
    """The whole of a problem, decompressed."""
    data = BytesIO()
    try:
        for block in blocks(stored):
            data.write(block)
            if data.tell() > limits.PROBLEM_BYTES:
                raise Invalid(f"the problem is past the limit of {limits.PROBLEM_BYTES} bytes")
    except Invalid as error:
        raise Unreadable(1, 1, error.reason) from None
    return data.getvalue()


def decode(data: bytes) -> str:
    """The text of a problem. Only a byte-order mark or a zero byte at the start makes it UTF-16."""
    try:
        if data.startswith(UTF16_MARKS):
            return data.decode("utf-16")
        if 0 in data[:2]:
            text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
            if text.count("\n") != data.count(b"\n"):  # to a solver, which reads bytes, a comment would end there
                raise Unreadable(1, 1, "the file has other lines as UTF-16 than as bytes, and no byte-order mark")
            return text
        return data.removeprefix(codecs.BOM_UTF8).decode("utf-8")
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8":
            raise Unreadable(1, 1, f"the file is not valid UTF-16: {error.reason}") from None
        return data.removeprefix(codecs.BOM_UTF8).decode("latin-1")


def with_checked_line_ends(text: str) -> str:
    """The text with lines that end in LF or CRLF.

    Among LFs a lone CR is refused, since it ends a comment for some solvers only. So is a NUL, where some stop reading.
    """
    if "\n" not in text:
        text = text.replace("\r", "\n")
    plain = text.replace("\r\n", "\n")
    for character, cause in (("\r", "line ends are mixed: a lone CR"), ("\0", "this is not text: it holds a NUL")):
        offset = plain.find(character)
        if offset >= 0:
            raise Unreadable(plain.count("\n", 0, offset) + 1, offset - plain.rfind("\n", 0, offset), cause)
    return text
