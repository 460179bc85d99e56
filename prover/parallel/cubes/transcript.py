"""A worker's inferences, copied into the leader's recorder.

The worker sends all its records. It gives a clause that it has got from the leader the negative of the leader's id.
Lemmas stay lazy: the leader records only the worker's id, and asks for the steps of those that a refutation uses.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Ints
from prover.native.vectors import IntVector, LongVector
from prover.parallel.cubes.sharing import BATCH_HEADER, COUNT, GLUE, ID
from prover.proof.recorder import HEADER, LENGTH, RESOLVED, SOURCE, TAIL, Recorder
from prover.proof.steps import DEFERRED, Justifier, Step
from prover.sat.solver import Solver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    # A step as plain data: its rule, literals and evidence. Premises are given by their places among all those sent.
    FlatStep = tuple[str, tuple[int, ...], tuple[Any, ...]]

UNKNOWN = -1


def records_from(recorder: Recorder, first: cython.int) -> IntVector:
    """Return the records from this id on, one after the other."""
    clause: cython.int
    position: cython.Py_ssize_t
    records: IntVector = IntVector()
    for clause in range(first, recorder.count + 1):
        start: cython.Py_ssize_t = recorder.locate(clause)
        items: Ints = recorder.window.data
        for position in range(start, start + HEADER + items[start + LENGTH] + items[start + TAIL]):
            records.push(items[position])
    return records


@cython.final
@cython.cclass
@cython.infer_types(True)
class Transcript:
    """Translates between the numbers of one worker and those of the leader.

    Variables correspond if they stand for the same term. For a term that only the worker searches on, the leader gets a
    placeholder: a variable that is eliminated from the start, so that it occurs in the recorder alone.
    """

    lemmas: IntVector  # the leader's ids of the worker's lemmas
    origins: IntVector  # and the worker's ids of the same
    _solver: Solver
    _justifier: Justifier
    _ids: IntVector  # by the worker's id: the leader's
    _inward: IntVector  # by the worker's variable: the leader's
    _outward: IntVector  # by the leader's variable: the worker's, or UNKNOWN
    _ours: dict[int, int]  # by term: the leader's variable, for those that the two did not start with
    _theirs: dict[int, int]  # and the worker's

    def __init__(self, solver: Solver, justifier: Justifier, variables: int, records: int) -> None:
        """The two searches began with so many variables and records in common."""
        self.lemmas = IntVector()
        self.origins = IntVector()
        self._solver = solver
        self._justifier = justifier
        self._ids = IntVector(range(records + 1))
        self._inward = IntVector(range(variables))
        self._outward = IntVector(range(variables))
        self._ours = {}
        self._theirs = {}

    def add_variables(self, atoms: list[int]) -> None:
        """Take the worker's new variables, given by the leader's ids of their terms."""
        solver = self._solver
        for ours in range(self._outward.size, solver.atoms.size):
            self._outward.push(UNKNOWN)
            atom = solver.atoms.data[ours]
            if atom not in self._ours or solver.eliminated.data[self._ours[atom]]:
                self._ours[atom] = ours
                if atom in self._theirs:
                    self._outward.data[self._inward.data[self._theirs[atom]]] = UNKNOWN
                    self._pair(self._theirs[atom], ours)
        for atom in atoms:
            if atom not in self._ours or atom in self._theirs:
                self._ours[atom] = solver.new_variable(atom)
                solver.eliminated.data[solver.atoms.size - 1] = 1
                self._outward.push(UNKNOWN)
            self._theirs[atom] = self._inward.size
            self._inward.push(UNKNOWN)
            self._pair(self._theirs[atom], self._ours[atom])

    @cython.cfunc
    def _pair(self, theirs: cython.int, ours: cython.int) -> None:
        self._inward.data[theirs] = ours
        self._outward.data[ours] = theirs

    def add_records(self, records: IntVector) -> None:
        recorder, literals, hints, evidence = self._solver.recorder, IntVector(), IntVector(), LongVector([0])
        items: Ints = records.data
        start: cython.Py_ssize_t = 0
        while start < records.size:
            tail: cython.Py_ssize_t = start + HEADER + items[start + LENGTH]
            literals.size = hints.size = 0
            for position in range(start + HEADER, tail):
                literals.push(self.literal_inward(items[position]))
            if items[start + SOURCE] == RESOLVED:
                for position in range(tail, tail + items[start + TAIL]):
                    hints.push(self._ids.data[items[position]] if items[position] > 0 else -items[position])
                self._ids.push(recorder.resolve(literals, hints))
            else:
                evidence.data[0] = self._ids.size
                self.origins.push(self._ids.size)
                self._ids.push(recorder.lemma(literals, self._justifier, evidence))
                self.lemmas.push(recorder.count)
            start = tail + items[start + TAIL]

    @cython.ccall
    def literal_inward(self, literal: cython.int) -> cython.int:
        return 2 * self._inward.data[literal >> 1] + (literal & 1)

    @cython.ccall
    def literal_outward(self, literal: cython.int) -> cython.int:
        """Return the worker's literal, or a negative number if it has none."""
        variable = self._outward.data[literal >> 1] if literal >> 1 < self._outward.size else UNKNOWN
        return 2 * variable + (literal & 1)

    def translate(self, batch: IntVector, inward: cython.bint) -> IntVector:
        """Return a batch in the receiver's literals and the leader's ids, less the clauses that it cannot spell."""
        translated: IntVector = IntVector()
        items: Ints = batch.data
        start: cython.Py_ssize_t = 0
        while start < batch.size:
            before, least = translated.size, 0
            translated.push(items[start + COUNT])
            translated.push(self._ids.data[items[start + ID]] if inward else items[start + ID])
            translated.push(items[start + GLUE])
            end: cython.Py_ssize_t = start + BATCH_HEADER + items[start + COUNT]
            for position in range(start + BATCH_HEADER, end):
                literal = self.literal_inward(items[position]) if inward else self.literal_outward(items[position])
                translated.push(literal)
                least = min(least, literal)
            if least < 0:
                translated.size = before
            start = end
        return translated


@cython.final
@cython.cclass
class Flattener:
    """The worker's side of the steps of lemmas. Each clause is derived and sent once."""

    _solver: Solver
    _places: dict[frozenset[int], int]
    _steps: list[FlatStep]

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._places = {}

    def flatten(self, lemmas: Sequence[int]) -> tuple[list[FlatStep], list[int]]:
        """Return the new steps, premises first, and the place of the step for each of these recorded lemmas."""
        solver: Solver = self._solver
        self._steps, places = [], []
        for lemma in lemmas:
            place = self._places.get(frozenset([solver.term_literal(each) for each in solver.recorder.literals(lemma)]))
            if place is None:
                step: Step | None = solver.recorder.justification(lemma)
                assert step is not None
                place = self._add(step)
            places.append(place)
        return self._steps, places

    @cython.cfunc
    def _add(self, root: Step) -> cython.int:
        step: Step
        premise: Step
        places = self._places
        pending: list[tuple[Step, frozenset[int], list[Any] | None]] = [(root, frozenset(root.literals), None)]
        while pending:
            step, clause, premises = pending.pop()
            if clause in places:
                continue
            if premises is None and step.rule in ("resolve", DEFERRED):
                cited = step.evidence if step.rule == "resolve" else (step.expand(),)
                premises = [frozenset(premise.literals) for premise in cited]
                pending.append((step, clause, premises))
                for premise, needed in zip(cited, premises):  # noqa: B905
                    if needed not in places:
                        pending.append((premise, needed, None))
                continue
            if premises is None:
                self._steps.append((step.rule, step.literals, step.evidence))
            else:
                self._steps.append(("resolve", step.literals, tuple([places[needed] for needed in premises])))
            places[clause] = len(places)
        return places[frozenset(root.literals)]


def rebuild(flat: list[FlatStep], steps: list[Step], ids: IntVector, turned: set[int]) -> None:
    """Append the steps over the leader's terms. `ids` and `turned` are those of a `TermChannel`."""
    literal: cython.int
    for rule, literals, evidence in flat:
        if rule == "resolve":
            evidence = tuple([steps[place] for place in evidence])
        elif rule != "farkas":
            evidence = tuple([ids.data[literal] if literal > 0 else -ids.data[-literal] for literal in evidence])
        elif turned:
            evidence = tuple([-times if abs(row) in turned else times for row, times in zip(literals, evidence)])  # noqa: B905
        literals = tuple([ids.data[literal] if literal > 0 else -ids.data[-literal] for literal in literals])
        steps.append(Step(rule, literals, evidence))
