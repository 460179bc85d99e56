"""Writes the certificate of a script, one whole section for each call.

If a call raises, the writer goes on as though that section had never begun: the caller must cut it off the stream.
"""

from __future__ import annotations

import cython

from prover.budget import Budget
from prover.native.pointers import Ints
from prover.native.vectors import IntVector
from prover.proof.clause_index import LiteralSet
from prover.proof.clause_writer import AT_ONCE, DELETED, ClauseWriter
from prover.proof.line_buffer import LineBuffer
from prover.proof.recorder import HEADER, LENGTH, RESOLVED, SOURCE, TAIL, Recorder
from prover.proof.steps import Step
from prover.proof.symbols import by_zero_lines, sort_token, table_lines
from prover.proof.term_writer import TermWriter
from prover.proof.trimming import FOR_EVER, Trimmer
from prover.terms.operators import VERSION_1
from prover.terms.table import Term, Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from prover.proof.line_buffer import Stream
    from prover.proof.merging import MergingLines
    from prover.proof.refutation import Refutation
    from prover.terms.model import Model, Table
    from prover.terms.symbols import Function

# How far a section has got. The counts: of clause numbers, of the old ones among them, of terms and of functions. The
# vectors: the number of each term, the recorded clauses that are kept, their numbers, and the state of the merging.
Progress = tuple[tuple[int, int, int, int], list[bytes]]

LATEST = 30  # resolvents, of whose derivations a refutation is likely to need nearly all
LONG_PROOF = 2000  # recorded clauses. A shorter proof keeps the steps of the search, since people may read it
MOST_MERGED = 1 << 26  # integers. Merging holds a proof in memory, so a larger one is written as it comes


@cython.final
@cython.cclass
class CertificateWriter:
    """Consecutive refutations from one recorder share their clauses. A step object belongs to one writer."""

    queries: cython.int
    version: cython.int  # of the format, for the sections to come; it may only be raised
    _announced: cython.int  # by the headers so far
    _announced_before: cython.int  # the latest section
    _table: Terms
    _surveyed: cython.Py_ssize_t  # terms, all of which version 1 has
    _buffer: LineBuffer
    _terms: TermWriter
    _clauses: ClauseWriter
    _clause: LiteralSet  # the recorded clause at hand
    _hints: IntVector  # and its hints
    _trimmer: Trimmer | None  # its `settled` holds the certificate's number for each recorded clause
    _spelt: dict[Function, tuple[Table, bytes]]  # each symbol's table in the latest model, and its lines

    def __init__(self, terms: Terms, stream: Stream, budget: Budget | None = None) -> None:
        self.queries = self._announced = self._announced_before = 0
        self.version = 1
        self._table = terms
        self._surveyed = 1
        self._buffer = LineBuffer(stream, budget or Budget())
        self._terms = TermWriter(terms, self._buffer)
        self._clauses = ClauseWriter(self._buffer, self._terms)
        self._clause = LiteralSet()
        self._hints = IntVector()
        self._trimmer = None
        self._spelt = {}

    def refutation(
        self, recorder: Recorder, atoms: IntVector, clause: int, last: bool, earlier: Progress | None = None
    ) -> None:
        """Close a section with a recorded clause. `atoms` gives each variable's term; `last` allows deletions.

        `earlier` is what `write_ahead` has returned, if copies of this writer have begun the section.
        """
        self._section(lambda: f"unsat {self._write_refutation(recorder, atoms, clause, last, earlier)}", not earlier)
        if last:
            self.forget()

    def write_ahead(self, recorder: Recorder, atoms: IntVector, live: IntVector, earlier: Progress | None) -> Progress:
        """Add to the first section what the latest resolvents rest on. Only a copy can go on after this writer.

        The checker keeps what the `live` recorded clauses rest on. The progress leaves out the terms that justifiers
        have made meanwhile, since another copy has not made them.
        """
        position: cython.Py_ssize_t
        known = len(self._table.by_id) + self._table.reserved.size
        if not earlier:
            self.queries += 1
            self._open_section()
        trimmer: Trimmer = self._resumed(recorder, earlier)
        trimmer.trim_all(_latest_resolvents(recorder), self._buffer.budget)
        kept: IntVector = trimmer.spare(live, self._buffer.budget)
        lines = self._merge(trimmer, earlier)
        self._write_needed(trimmer, atoms, True)
        numbers: IntVector = IntVector()
        for position in range(kept.size):
            numbers.push(trimmer.settled.data[kept.data[position]])
            self._clauses.expiry.data[numbers.data[position]] = AT_ONCE
        vectors = (kept, numbers, lines.hand_over(self._clauses, known))
        self._buffer.flush()
        counts = (self._clauses.expiry.size, self._clauses.aged, self._terms.count, self._terms.function_count)
        return counts, [self._terms.numbers.items()[:known].tobytes(), *[each.items().tobytes() for each in vectors]]

    def _resumed(self, recorder: Recorder, earlier: Progress | None) -> Trimmer:
        """Go on with the earlier writer's numbers, and return a trimmer in which its kept clauses are settled."""
        position: cython.Py_ssize_t
        trimmer: Trimmer = Trimmer(recorder)
        if earlier:
            (size, self._clauses.aged, self._terms.count, self._terms.function_count), vectors = earlier
            self._clauses.expiry.resize(size, DELETED)
            self._terms.numbers = IntVector(vectors[0])
            kept: IntVector = IntVector(vectors[1])
            numbers: IntVector = IntVector(vectors[2])
            trimmer.settled.resize(recorder.count + 1, 0)
            for position in range(kept.size):
                trimmer.settled.data[kept.data[position]] = numbers.data[position]
        return trimmer

    def _merge(self, trimmer: Trimmer, earlier: Progress | None) -> MergingLines:
        """Merge the lines to come. Take over the earlier writer's clauses, and delete those that have no use left."""
        from prover.proof import merging

        position: cython.Py_ssize_t
        clauses: ClauseWriter = self._clauses
        lines = merging.MergingLines(self._buffer, self._terms)
        clauses.lines = lines
        if earlier:
            lines.take_over(clauses, IntVector(earlier[1][3]))
            kept: IntVector = IntVector(earlier[1][1])
            for position in range(kept.size):
                clauses.keep(trimmer.settled.data[kept.data[position]], trimmer.last_use.data[kept.data[position]])
            for position in range(kept.size):
                clauses.release(trimmer.settled.data[kept.data[position]], AT_ONCE)
        return lines

    def optimum(
        self, status: str, values: Iterable[str], bounds: list[tuple[str, Refutation | Step]], last: bool
    ) -> None:
        """Close a section with the records of its models, and for each objective a value and why none is better."""

        def write_evidence() -> str:
            for line in values:
                self._buffer.line(line)
            closing = [status]
            for value, proof in bounds:
                if isinstance(proof, Step):
                    self.forget()
                    clause = self._write_step(proof)
                else:
                    clause = self._write_refutation(
                        proof.recorder, proof.atoms, proof.clause, last and len(bounds) == 1
                    )
                closing.append(f"{value} {clause}")
            return " ".join(closing)

        self._section(write_evidence)
        self.forget()

    def refutation_by(self, step: Step) -> None:
        self.forget()
        self._section(lambda: f"unsat {self._write_step(step)}")

    def model(self, model: Model, functions: Iterable[Function]) -> None:
        def write_values() -> str:
            literal: cython.int
            for literal in model.literals:
                self._buffer.word(b"value")
                self._buffer.number(abs(literal))
                self._buffer.word(b" true" if literal > 0 else b" false")
                self._buffer.end_line()
            for function in functions:
                self._write_table(model, function)
            for line in by_zero_lines(model):
                self._buffer.line(line)
            if model.witnesses is None:
                return "model"
            for witness, value in model.witnesses.items():
                self._buffer.line(
                    f"witness {self._terms.number(witness.id)} {witness.sort.kind.token(value, witness.sort)}"
                )
            return " ".join(["model over", *[f"{sort_token(sort)} {size}" for sort, size in model.sizes.items()]])

        self._section(write_values)

    @cython.cfunc
    def _write_table(self, model: Model, function: Function) -> None:
        """Most values stay as they are from one query to the next, so from the second query on their lines are kept."""
        table = model.tables.get(function, {})
        spelt = self._spelt.get(function)
        if spelt is None or spelt[0] != table:
            spelt = (table, "\n".join(table_lines(model, function)).encode("ascii"))
            if self.queries > 1:
                self._spelt[function] = spelt
        self._buffer.word(spelt[1])
        self._buffer.end_line()

    def unknown(self) -> None:
        self._section(lambda: "unknown")

    def forget(self) -> None:
        """Rely on no clause written so far. The checker drops them all when an assumed assertion is retracted."""
        self._clauses.forget()
        self._trimmer = None

    def settle_version(self) -> int:
        """Raise the version if the terms so far need that, and return it."""
        if self.version == 1 and (self._table.has_theory_sorts() or self._meets_theory_operator()):
            self.version = 2
        return self.version

    def _open_section(self) -> None:
        if self._announced < self.settle_version():
            self._announced = self.version
            self._buffer.line(f"refute-certificate {self.version}")
        self._buffer.line(f"query {self.queries}")

    def _section(self, write_body: Callable[[], str], is_new: bool = True) -> None:
        """Write one section. `write_body` writes its records, and returns its closing line."""
        buffer: LineBuffer = self._buffer
        self._terms.commit()
        self._announced_before = self._announced
        self.queries += 1
        try:
            if is_new:
                self._open_section()
            buffer.word(f"{write_body()}\n".encode())
            buffer.flush()
        except BaseException:
            buffer.discard()
            self.retract()
            raise

    @cython.cfunc
    def _meets_theory_operator(self) -> cython.bint:
        """Return whether a term that is new in the table has the operator of a vocabulary."""
        while self._surveyed < len(self._table.by_id):
            term: Term = self._table.by_id[self._surveyed]
            if term.operator not in VERSION_1:
                return True
            self._surveyed += 1
        return False

    def retract(self) -> None:
        """Go on as though the latest section had never begun."""
        self._terms.roll_back()
        self.forget()
        self._announced = self._announced_before
        self.queries -= 1

    def _write_refutation(
        self, recorder: Recorder, atoms: IntVector, clause: int, last: bool, earlier: Progress | None = None
    ) -> int:
        if self._trimmer is None or self._trimmer.recorder is not recorder:
            self.forget()
        is_first = self._trimmer is None
        trimmer: Trimmer = self._trimmer or self._resumed(recorder, earlier)
        self._trimmer = trimmer
        trimmer.trim(clause, self._buffer.budget)
        if earlier or (is_first and last and trimmer.needed.size > LONG_PROOF and trimmer.volume <= MOST_MERGED):
            self._merge(trimmer, earlier)
        self._write_needed(trimmer, atoms, last)
        self._clauses.lines.require(trimmer.settled.data[clause])
        return trimmer.settled.data[clause]

    @cython.cfunc
    def _write_step(self, step: Step) -> cython.int:
        self._clauses.write(step, FOR_EVER, 1)
        return step.number

    @cython.cfunc
    def _write_needed(self, trimmer: Trimmer, atoms: IntVector, last: cython.bint) -> None:
        """Write the clauses that the trimmer has found, oldest first."""
        place: cython.Py_ssize_t
        position: cython.Py_ssize_t
        recorder: Recorder = trimmer.recorder
        numbers: Ints = trimmer.settled.data
        for place in range(trimmer.needed.size - 1, -1, -1):
            clause: cython.int = trimmer.needed.data[place]
            expiry: cython.int = trimmer.last_use.data[clause] if last else FOR_EVER
            uses: cython.int = trimmer.uses.data[clause]
            start: cython.Py_ssize_t = recorder.locate(clause)
            self._take_clause(recorder.window, start, atoms)
            if recorder.window.data[start + SOURCE] == RESOLVED:
                numbers[clause] = self._clauses.new_number(expiry)
                self._take_hints(recorder.window, start, numbers)
                self._clauses.lines.resolve(numbers[clause], self._clause.items, self._hints, uses)
                for position in range(self._hints.size):
                    self._clauses.release(self._hints.data[position], clause)
            else:
                numbers[clause] = self._write_lemma(recorder, clause, expiry, uses)
                if last:
                    self._clauses.release_old()

    @cython.cfunc
    def _write_lemma(self, recorder: Recorder, clause: cython.int, expiry: cython.int, uses: cython.int) -> cython.int:
        number: cython.int = self._clauses.reuse(self._clause, expiry)
        if number:
            return number
        step: Step | None = recorder.justification(clause)
        assert step is not None
        self._clauses.write(step, expiry, uses)
        return self._clauses.conclude(self._clause, step, expiry, uses)

    @cython.cfunc
    def _take_clause(self, window: IntVector, start: cython.Py_ssize_t, atoms: IntVector) -> None:
        position: cython.Py_ssize_t
        self._clause.clear()
        for position in range(start + HEADER, start + HEADER + window.data[start + LENGTH]):
            atom: cython.int = atoms.data[window.data[position] >> 1]
            self._clause.add(-atom if window.data[position] & 1 else atom)

    @cython.cfunc
    def _take_hints(self, window: IntVector, start: cython.Py_ssize_t, numbers: Ints) -> None:
        position: cython.Py_ssize_t
        tail: cython.Py_ssize_t = start + HEADER + window.data[start + LENGTH]
        self._hints.size = 0
        for position in range(tail, tail + window.data[start + TAIL]):
            self._hints.push(numbers[window.data[position]])


def _latest_resolvents(recorder: Recorder) -> IntVector:
    latest: IntVector = IntVector()
    clause: cython.int = recorder.count
    while clause and latest.size < LATEST:
        start: cython.Py_ssize_t = recorder.locate(clause)
        if recorder.window.data[start + SOURCE] == RESOLVED:
            latest.push(clause)
        clause -= 1
    return latest
