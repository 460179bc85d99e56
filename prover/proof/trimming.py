"""Finds the part of a recorded proof that a clause rests on, by one pass from that clause backward."""

from __future__ import annotations

import cython

from prover.budget import Budget
from prover.native.pointers import Ints
from prover.native.vectors import IntVector
from prover.proof.recorder import HEADER, LENGTH, RESOLVED, SOURCE, TAIL, Recorder
from prover.proof.steps import DEFERRED, Step

FOR_EVER = (1 << 31) - 1
RECORDS_BETWEEN_CHECKS = 4096


@cython.final
@cython.cclass
class Trimmer:
    """Serves one recorder, any number of times."""

    recorder: Recorder
    settled: IntVector  # by id: non-zero for a clause that is at hand already, so that its derivation is not needed
    needed: IntVector  # the ids that the last pass found, latest first
    cited: IntVector  # the settled ids that it met
    volume: cython.longlong  # the number of integers in the needed records
    last_use: IntVector  # by id, for both kinds: the latest clause that has it as a hint
    uses: IntVector  # likewise: how many have it as a hint

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.settled = IntVector()
        self.needed = IntVector()
        self.cited = IntVector()
        self.volume = 0
        self.last_use = IntVector()
        self.uses = IntVector()

    @cython.ccall
    def trim(self, goal: cython.int, budget: Budget) -> None:
        self.recorder.locate(goal)
        self.trim_all(IntVector([goal]), budget)

    @cython.ccall
    def trim_all(self, goals: IntVector, budget: Budget) -> None:
        position: cython.Py_ssize_t
        recorder: Recorder = self.recorder
        self.settled.resize(recorder.count + 1, 0)
        self.last_use.resize(recorder.count + 1, 0)
        self.uses.resize(recorder.count + 1, 0)
        uses: Ints = self.uses.data
        settled: Ints = self.settled.data
        last_use: Ints = self.last_use.data
        while self.needed.size:
            last_use[self.needed.pop()] = 0
        while self.cited.size:
            last_use[self.cited.pop()] = 0
        self.volume = 0
        waiting: cython.int = 0
        clause: cython.int = 0
        for position in range(goals.size):
            clause = max(clause, goals.data[position] + 1)
            if not last_use[goals.data[position]]:
                waiting += self._meet(goals.data[position], FOR_EVER)
        while waiting:
            clause -= 1
            if not last_use[clause] or settled[clause]:
                continue
            waiting -= 1
            self.needed.push(clause)
            if self.needed.size % RECORDS_BETWEEN_CHECKS == 0:
                budget.check()
            start: cython.Py_ssize_t = recorder.locate(clause)
            items: Ints = recorder.window.data
            self.volume += HEADER + items[start + LENGTH] + items[start + TAIL]
            if items[start + SOURCE] != RESOLVED:
                continue
            tail: cython.Py_ssize_t = start + HEADER + items[start + LENGTH]
            for position in range(tail, tail + items[start + TAIL]):
                hint: cython.int = items[position]
                if not 0 < hint < clause:
                    raise ValueError(f"clause {clause} has the hint {hint}, which is no earlier clause")
                if not last_use[hint]:
                    waiting += self._meet(hint, clause)
                uses[hint] += 1

    @cython.cfunc
    @cython.inline
    def _meet(self, clause: cython.int, user: cython.int) -> cython.bint:
        """Note the last use of a clause, and return whether its derivation is needed."""
        self.last_use.data[clause] = user
        self.uses.data[clause] = 0
        if self.settled.data[clause]:
            self.cited.push(clause)
        return not self.settled.data[clause]

    @cython.ccall
    def spare(self, live: IntVector, budget: Budget) -> IntVector:
        """Of the needed and the settled clauses, keep for ever and return those that a live one is or rests on."""
        position: cython.Py_ssize_t
        later: Trimmer = Trimmer(self.recorder)
        later.settled = IntVector(self.settled.items())
        for position in range(self.needed.size):
            later.settled.data[self.needed.data[position]] = True
        later.trim_all(live, budget)
        for position in range(later.cited.size):
            self.last_use.data[later.cited.data[position]] = FOR_EVER
            self.uses.data[later.cited.data[position]] += 1
        return later.cited


def lemmas_below(recorder: Recorder, goal: int, budget: Budget) -> list[Step]:
    """The steps for the lemmas that a recorded clause rests on, oldest first."""
    trimmer = Trimmer(recorder)
    trimmer.trim(goal, budget)
    steps = [recorder.justification(clause) for clause in reversed(trimmer.needed.items())]
    return [step for step in steps if step is not None]


def assumed_below(roots: list[Step]) -> list[Step]:
    """The `assume` steps that these steps rest on, one for each clause."""
    found: dict[tuple[int, ...], Step] = {}
    seen: set[Step] = set()
    pending = roots[::-1]
    while pending:
        step: Step = pending.pop()
        if step in seen:
            continue
        seen.add(step)
        if step.rule == "assume":
            found.setdefault(step.literals, step)
        elif step.rule == "resolve":
            pending += reversed(step.evidence)
        elif step.rule == DEFERRED:
            pending.append(step.expand())
    return list(found.values())
