"""Writes the certificate of a script, one whole section for each call.

If a call raises, the writer goes on as though that section had never begun: the caller must cut it off the stream.
"""

from __future__ import annotations

import cython

from prover.budget import Budget
from prover.native.pointers import Ints
from prover.native.vectors import IntVector
from prover.proof.clause_index import LiteralSet
from prover.proof.clause_writer import RESOLVE, RULES, Ledger
from prover.proof.line_buffer import Text
from prover.proof.recorder import HEADER, LENGTH, RESOLVED, SOURCE, TAIL, Recorder
from prover.proof.steps import Step
from prover.proof.symbols import value_lines
from prover.proof.term_writer import Glossary
from prover.proof.trimming import FOR_EVER, Trimmer
from prover.terms.table import Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from prover.proof.line_buffer import Stream
    from prover.terms.model import Model
    from prover.terms.symbols import Function


@cython.final
@cython.cclass
class CertificateWriter:
    """Consecutive refutations from one recorder share their clauses. A step object belongs to one writer."""

    queries: cython.int
    _text: Text
    _glossary: Glossary
    _ledger: Ledger
    _clause: LiteralSet  # the recorded clause at hand
    _trimmer: Trimmer | None  # its `settled` holds the certificate's number for each recorded clause

    def __init__(self, terms: Terms, stream: Stream, budget: Budget | None = None) -> None:
        self.queries = 0
        self._text = Text(stream, budget or Budget())
        self._glossary = Glossary(terms, self._text)
        self._ledger = Ledger(self._text, self._glossary)
        self._clause = LiteralSet()
        self._trimmer = None

    def refutation(self, recorder: Recorder, atoms: IntVector, clause: int, last: bool) -> None:
        """Close a section with a recorded clause. `atoms` gives each variable's term; `last` allows deletions."""
        if self._trimmer is None or self._trimmer.recorder is not recorder:
            self.forget()
        trimmer = self._trimmer = self._trimmer or Trimmer(recorder)
        self._section(lambda: f"unsat {self._write_recorded(trimmer, atoms, clause, last)}")
        if last:
            self.forget()

    def refutation_by(self, step: Step) -> None:
        self.forget()
        self._section(lambda: f"unsat {self._write_step(step)}")

    def refutation_from(self, chunks: Iterable[bytes], clause: str) -> None:
        """Close a section with records that are text already, and whose numbers are none of this writer's."""

        def copy_records() -> str:
            self._text.flush()
            for chunk in chunks:
                self._text.stream.write(chunk)
                self._text.budget.check()
            return f"unsat {clause}"

        self._section(copy_records)

    def model(self, model: Model, functions: Iterable[Function]) -> None:
        def write_values() -> str:
            for line in value_lines(model, functions):
                self._text.line(line)
            return "model"

        self._section(write_values)

    def unknown(self) -> None:
        self._section(lambda: "unknown")

    def forget(self) -> None:
        """Rely on no clause written so far. The checker drops them all when an assumed assertion is retracted."""
        self._ledger.forget()
        self._trimmer = None

    def statistics(self) -> dict[str, int]:
        counts = self._ledger.counts.items()
        by_rule = {f"{rule} steps": count for rule, count in zip(RULES, counts, strict=True) if count}
        return {"proof steps": sum(counts), **by_rule, "proof terms": self._glossary.count}

    def _section(self, write_body: Callable[[], str]) -> None:
        """The function writes the records and gives the closing line."""
        text: Text = self._text
        try:
            if not self.queries:
                text.line("refute-certificate 1")
            text.line(f"query {self.queries + 1}")
            text.word(f"{write_body()}\n".encode())
            text.flush()
        except BaseException:
            text.buffer.size = 0
            self._glossary.roll_back()
            self.forget()
            raise
        self._glossary.commit()
        self.queries += 1

    @cython.cfunc
    def _write_step(self, step: Step) -> cython.int:
        self._ledger.write(step, FOR_EVER)
        return step.number

    @cython.cfunc
    def _write_recorded(self, trimmer: Trimmer, atoms: IntVector, goal: cython.int, last: cython.bint) -> cython.int:
        place: cython.Py_ssize_t
        recorder: Recorder = trimmer.recorder
        trimmer.trim(goal, self._text.budget)
        numbers: Ints = trimmer.settled.data
        for place in range(trimmer.needed.size - 1, -1, -1):
            clause: cython.int = trimmer.needed.data[place]
            expiry: cython.int = trimmer.last_use.data[clause] if last else FOR_EVER
            start: cython.Py_ssize_t = recorder.locate(clause)
            self._take_clause(recorder.window, start, atoms)
            if recorder.window.data[start + SOURCE] == RESOLVED:
                numbers[clause] = self._ledger.open_line(RESOLVE, self._clause.items, expiry)
                self._write_hints(recorder.window, start, numbers, clause)
            else:
                numbers[clause] = self._write_lemma(recorder, clause, expiry)
                if last:
                    self._ledger.release_old()
        return numbers[goal]

    @cython.cfunc
    def _write_lemma(self, recorder: Recorder, clause: cython.int, expiry: cython.int) -> cython.int:
        number: cython.int = self._ledger.reuse(self._clause, expiry)
        if number:
            return number
        step: Step | None = recorder.justification(clause)
        assert step is not None
        self._ledger.write(step, expiry)
        return self._ledger.conclude(self._clause, step, expiry)

    @cython.cfunc
    def _take_clause(self, window: IntVector, start: cython.Py_ssize_t, atoms: IntVector) -> None:
        position: cython.Py_ssize_t
        self._clause.clear()
        for position in range(start + HEADER, start + HEADER + window.data[start + LENGTH]):
            atom: cython.int = atoms.data[window.data[position] >> 1]
            self._clause.add(-atom if window.data[position] & 1 else atom)

    @cython.cfunc
    def _write_hints(self, window: IntVector, start: cython.Py_ssize_t, numbers: Ints, clause: cython.int) -> None:
        position: cython.Py_ssize_t
        text: Text = self._text
        items: Ints = window.data
        tail: cython.Py_ssize_t = start + HEADER + items[start + LENGTH]
        text.word(b" :")
        for position in range(tail, tail + items[start + TAIL]):
            text.number(numbers[items[position]])
        text.end_line()
        for position in range(tail, tail + items[start + TAIL]):
            self._ledger.release(numbers[items[position]], clause)
