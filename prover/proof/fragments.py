"""Proofs from several recorders in one section of a certificate.

A fragment is an ordinary section without its opening and its closing, in which every number of a term, function or
clause ends in a suffix. Fragments whose suffixes differ and are equally long share no number. They may define one term
twice, since the checker identifies terms by their structure.
"""

from __future__ import annotations

from typing import IO

from prover.native.vectors import IntVector
from prover.proof.recorder import Recorder
from prover.proof.writer import CertificateWriter
from prover.terms.table import Terms

FRAME = (b"refute-certificate", b"query", b"unsat")
LEAVES = (b"const", b"var", b"num")


def write_fragment(
    terms: Terms, recorder: Recorder, atoms: IntVector, goal: int, suffix: bytes, file: IO[bytes]
) -> tuple[list[bytes], list[bytes]]:
    """Write all that a recorded step rests on, but not the step, which therefore need not be valid.

    Gives the tokens of its literals and of its hints. None of those hints is deleted.
    """
    stream = _Renumbering(file, suffix)
    CertificateWriter(terms, stream).refutation(recorder, atoms, goal, True)
    file.seek(stream.last_resolution)
    literals, _, hints = file.readline().partition(b":")
    file.truncate(stream.last_resolution)
    return literals.split()[2:], hints.split()


def renumber(line: bytes, suffix: bytes) -> bytes:
    """A line without its end, as the writer spaces it."""
    kind, _, rest = line.partition(b" ")
    spaced = suffix + b" "
    if kind == b"term":
        number, operator, *others = rest.split(b" ")
        return b" ".join(
            [kind, number + suffix, operator, *(others if operator in LEAVES else [each + suffix for each in others])]
        )
    if kind == b"function":
        return b"function " + rest.replace(b" ", spaced, 1)
    if kind == b"farkas":
        clause, colon, multipliers = rest.partition(b":")
        return b"farkas " + clause.replace(b" ", spaced) + colon + multipliers
    return b"%s %s" % (kind, (rest.replace(b" ", spaced) + suffix).replace(b":" + suffix, b":"))


class _Renumbering:
    """A stream for the writer, which sends whole lines."""

    def __init__(self, file: IO[bytes], suffix: bytes) -> None:
        self.last_resolution = 0  # where that line begins in the file
        self._file = file
        self._suffix = suffix

    def write(self, data: bytes) -> None:
        lines = [renumber(line, self._suffix) for line in data.splitlines() if not line.startswith(FRAME)]
        text = b"\n".join([*lines, b""])
        if (start := (b"\n" + text).rfind(b"\nresolve ")) >= 0:
            self.last_resolution = self._file.tell() + start
        self._file.write(text)

    def flush(self) -> None:
        self._file.flush()
