"""Output files that appear whole or not at all, and scratch files that never appear."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from io import BufferedRandom

from prover.errors import InputError

TRANSLATION_SUFFIX = ".problem.smt2"  # after a certificate's name, for the script that it was checked against


def scratch_file() -> BufferedRandom:
    """A temporary file without a name. Where it can, this spares the import of `tempfile`, which is slow."""
    try:
        return open(os.open(os.environ.get("TMPDIR") or "/tmp", os.O_TMPFILE | os.O_RDWR, 0o600), "r+b")
    except (AttributeError, OSError):
        import tempfile

        return tempfile.TemporaryFile()


def require_writable(path: str, *inputs: str) -> None:
    """Refuse, before any work is done, a path that cannot be written or that names one of the inputs."""
    folder = os.path.dirname(os.path.realpath(path))
    if path == "-":
        raise InputError("this output needs the name of a file, and '-' is none")
    if not path or os.path.isdir(path):
        raise InputError("this is a directory, not a file to write", path=path or ".")
    if not os.path.isdir(folder):
        raise InputError("cannot be written: its folder does not exist", path=path)
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError("cannot be written: permission denied", path=path)
    if "-" in inputs and _is_standard_input(path):
        raise InputError("writing here would overwrite the file on standard input", path=path)
    for other in inputs:
        both_exist = os.path.exists(path) and os.path.exists(other)
        if os.path.samefile(path, other) if both_exist else os.path.realpath(path) == os.path.realpath(other):
            raise InputError(f"writing here would overwrite {other}", path=path)


def _is_standard_input(path: str) -> bool:
    try:
        return os.path.isfile(path) and os.path.samestat(os.stat(path), os.fstat(0))
    except OSError:
        return False


def write_whole(path: str, chunks: Iterable[bytes]) -> None:
    """Write beside the path and rename, compressing if the name ends in `.gz` or `.xz`."""
    chunks = compressed(chunks, path.lower()) if path.lower().endswith((".gz", ".xz")) else chunks
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe, which must not be replaced
            with open(path, "wb") as stream:
                stream.writelines(chunks)
        else:
            replace_file(os.path.realpath(path), chunks)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path=path) from None


def replace_file(path: str, chunks: Iterable[bytes]) -> None:
    """Raises OSError. Where the system allows, the new file has no name at all until it is whole."""
    folder = os.path.dirname(path)
    partial = os.path.join(folder, f".refute-{os.urandom(6).hex()}.partial")
    nameless = _open_nameless(folder)
    try:
        with open(partial, "xb") if nameless is None else open(nameless, "wb") as stream:
            stream.writelines(chunks)
            stream.flush()
            if nameless is not None:
                os.link(f"/proc/self/fd/{nameless}", partial, src_dir_fd=nameless)  # the last selects linkat
        os.replace(partial, path)
    finally:
        if os.path.exists(partial):
            os.unlink(partial)


def _open_nameless(folder: str) -> int | None:
    if not hasattr(os, "O_TMPFILE") or not os.path.isdir("/proc/self/fd"):
        return None
    try:
        return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    except OSError:
        return None


def compressed(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """With no name or time in the header, so that equal content gives equal bytes."""
    import lzma
    import zlib

    compressor = zlib.compressobj(3, wbits=31) if name.endswith(".gz") else lzma.LZMACompressor(preset=1)
    yield from map(compressor.compress, chunks)
    yield compressor.flush()
