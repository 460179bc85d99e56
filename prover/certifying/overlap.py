"""Has a refutation written and checked in instalments, on another core, while the search is still running.

Whatever the latest learnt clauses rest on is nearly always part of the refutation, if there is one. So each time that
the record of the search has grown by a share, a forked snapshot of the prover writes that part. The snapshots take
turns, and pass on the writer's progress in a file. The search itself is left as it is, and the schedule knows no clock,
so the certificate does not depend on timing.
"""

from __future__ import annotations

import marshal
import os
from io import BytesIO

from prover.certifying.children import Fork
from prover.output_files import scratch_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO, NoReturn

    from prover.certifying.store import CertificateStore
    from prover.proof.recorder import Recorder
    from prover.proof.writer import CertificateWriter, Progress
    from prover.sat.solver import Solver

# The size of a search's record is its number of integers, and so many more for each clause. That is about how many
# hints the checker follows in the time that it takes for the record.
SIZE_OF_A_CLAUSE = 16
GROWTH = 5  # between two instalments the record grows by one part in so many, within these bounds
LEAST_GROWTH = 250_000  # to check that takes some ten times as long as a snapshot costs the search
MOST_GROWTH = 1 << 24  # an instalment is held in memory
MOST_SNAPSHOTS = 5  # then the search waits for the oldest, since each holds memory
WRITTEN = "written"


class Overlap:
    """Serves the only query of a run. Of several searches it follows one, until another has recorded twice as much."""

    def __init__(self, certificate: CertificateStore, writer: CertificateWriter) -> None:
        self.instalments = 0
        self._certificate = certificate
        self._writer = writer
        self._due: dict[Recorder, int] = {}
        self._followed: Recorder | None = None
        self._version = 0  # that the first instalment has announced
        self._snapshots: list[Fork] = []
        self._progress: BinaryIO = BytesIO()  # a file, while a search is followed

    def visit(self, solver: Solver) -> None:
        """Between two steps of a search: begin an instalment if one is due."""
        recorder, followed = solver.recorder, self._followed
        size = _size(recorder)
        is_due = size >= self._due.get(recorder, size + 1)
        if is_due or recorder not in self._due:
            self._due[recorder] = size + min(max(LEAST_GROWTH, size // GROWTH), MOST_GROWTH)
        leads = followed is None or followed is recorder or size > 2 * _size(followed)
        if is_due and leads and self._certificate.fork():
            try:
                self._begin_instalment(solver)
            except OSError:  # no process or no file is to be had
                self.withdraw()

    def conclude(self, recorder: Recorder | None) -> Progress | None:
        """Return where the writer is to go on with this recorder's refutation, or None if it must start afresh."""
        if recorder is None or recorder is not self._followed or self._version != self._writer.settle_version():
            self.withdraw()
            return None
        self._certificate.begin(large=True)
        for snapshot in self._snapshots:
            snapshot.leave_a_core(False)
        progress = self._take_over(self._snapshots[-1])
        if progress is None:
            self._certificate.stop_background()
            self.withdraw()
        else:
            self._end()
        return progress

    def withdraw(self) -> None:
        """Take back the instalments, unless the refutation has taken them over."""
        if self._followed is not None:
            self._end()
            self._certificate.withdraw()
            self.instalments = 0

    def _end(self) -> None:
        while self._snapshots:
            self._snapshots.pop().kill()
        self._progress.close()
        self._followed = None

    def _begin_instalment(self, solver: Solver) -> None:
        if solver.recorder is not self._followed:
            self.withdraw()
            self._progress = scratch_file()
            self._followed, self._version = solver.recorder, self._writer.settle_version()
            self._certificate.begin_ahead()
        if len(self._snapshots) == MOST_SNAPSHOTS:
            self._snapshots[0].leave_a_core(False)
            self._snapshots[0].join()
            del self._snapshots[0]
        snapshot = Fork()
        if not snapshot.child:
            self._write_instalment(solver, snapshot)
        self._snapshots.append(snapshot)
        snapshot.leave_a_core(True)
        self.instalments += 1

    def _write_instalment(self, solver: Solver, parent: Fork) -> NoReturn:
        """The life of a snapshot. If it fails it says nothing, and so do all that come after it."""
        try:
            earlier = self._take_over(self._snapshots[-1]) if self._snapshots else None
            if earlier or not self._snapshots:
                progress = self._writer.write_ahead(solver.recorder, solver.atoms, solver.live_proofs(), earlier)
                self._progress.seek(0)
                self._progress.write(marshal.dumps((self._certificate.size, progress)))
                self._progress.flush()
                parent.send(f"{WRITTEN}\n".encode())
        finally:
            os._exit(0)

    def _take_over(self, snapshot: Fork) -> Progress | None:
        """Wait for a snapshot's instalment, and return its progress unless it has failed."""
        if snapshot.receive() != WRITTEN:
            return None
        self._progress.seek(0)
        stored: tuple[int, Progress] = marshal.loads(self._progress.read())
        self._certificate.size, progress = stored
        return progress


def _size(recorder: Recorder) -> int:
    return recorder.volume() + SIZE_OF_A_CLAUSE * recorder.count
