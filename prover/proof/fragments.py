"""Proofs from several recorders in one section of a certificate. See `CertificateWriter.fragment`."""

from __future__ import annotations

from typing import IO

from prover.native.vectors import IntVector
from prover.proof.recorder import Recorder
from prover.proof.writer import CertificateWriter
from prover.terms.table import Terms


def write_fragment(
    terms: Terms, recorder: Recorder, atoms: IntVector, goal: int, suffix: bytes, file: IO[bytes]
) -> tuple[list[bytes], list[bytes]]:
    """Write all that a recorded step rests on, and return the tokens of the step's literals and of its hints."""
    literals, hints = CertificateWriter(terms, file, None, suffix).fragment(recorder, atoms, goal)
    return [b"%d%s" % (literal, suffix) for literal in literals], [b"%d%s" % (hint, suffix) for hint in hints]
