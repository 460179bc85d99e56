"""A refutation as it stands in a recorder, before it is written."""

from __future__ import annotations

from collections.abc import Sequence

from prover.native.vectors import IntVector
from prover.proof.recorder import Recorder


class Refutation:
    """The recorded clause that negates the term literals `denied`. `atoms` gives each variable's term."""

    def __init__(self, recorder: Recorder, atoms: IntVector, clause: int, denied: Sequence[int] = ()) -> None:
        self.recorder = recorder
        self.atoms = atoms
        self.clause = clause
        self.denied = denied
