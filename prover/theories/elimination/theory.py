"""A theory made from a procedure that decides one conjunction at a time.

It keeps a solution of the literals that it has checked, which backtracking cannot spoil. While new literals hold in
that solution there is nothing to do, and otherwise only the literals that are connected to them through shared unknowns
are decided again. A partial assignment is given a limited effort, and a total one all that it needs.
"""

from __future__ import annotations

from prover.budget import GaveUp
from prover.proof.steps import Step
from prover.sat.theory import Host
from prover.terms.numbers import Number
from prover.terms.table import Term
from prover.terms.traversal import pre_order
from prover.theories.arithmetic.bounds import Arithmetic, Bound, Bounds
from prover.theories.elimination.rows import Elimination, Exhausted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.theories.services import EncoderServices

Solution = dict[Term, Number]
Conflict = tuple[list[int], Step]  # true search literals, and a step for the clause of their negations

PARTIAL_EFFORT = 50_000


class ConjunctionTheory(Arithmetic):
    name = ""  # of the method

    def __init__(self, host: Host, bounds: Bounds, encoder: EncoderServices) -> None:
        super().__init__()
        self.host = host
        self.bounds = bounds
        self._asserted: list[int] = []
        self._marks: list[int] = []
        self._checked = 0  # how many of the asserted literals the solution is known to satisfy
        self._solution: Solution = {}
        self._too_hard = False  # a check ran out of effort, and nothing has been retracted since
        self._steps: list[Step] = []
        self._runs = self._rows = 0

    def decide(self, run: Elimination, literals: list[int]) -> Solution | Conflict:
        """Decide a conjunction. A solution has a value for each unknown of it."""
        raise NotImplementedError

    def add_bound(self, bound: Bound) -> None:
        self.host.watch(bound.literal >> 1, self)

    def assign(self, literal: int) -> bool:
        self._asserted.append(literal)
        return True

    def propagate(self) -> bool:
        try:
            return self._too_hard or self._check(PARTIAL_EFFORT)
        except Exhausted:
            self._too_hard = True
            return True

    def final_check(self) -> bool:
        try:
            return self._check(None)
        except Exhausted as reason:
            raise GaveUp(str(reason)) from None

    def _check(self, effort: int | None) -> bool:
        unchecked = self._asserted[self._checked :]
        violated = [literal for literal in unchecked if not self._holds(literal)]
        if violated:
            run = Elimination(self.bounds.terms, self.host.budget, effort)
            self._runs += 1
            try:
                outcome = self.decide(run, self._connected(violated))
            finally:
                self._rows += run.rows
            if not isinstance(outcome, dict):
                self._state(*outcome)
                return False
            self._solution |= outcome
        self._checked = len(self._asserted)
        return True

    def _holds(self, literal: int) -> bool:
        bound = self.bounds.by_variable[literal >> 1]
        summands = zip(bound.form.unknowns, bound.form.coefficients, strict=True)
        total = sum([coefficient * self._solution.get(unknown, 0) for unknown, coefficient in summands])
        if literal != bound.literal and bound.form.integral:
            return total >= bound.value + 1
        return (total < bound.value if bound.strict else total <= bound.value) == (literal == bound.literal)

    def _connected(self, violated: list[int]) -> list[int]:
        by_variable = self.bounds.by_variable
        users: dict[Term, list[int]] = {}
        for literal in self._asserted:
            for unknown in by_variable[literal >> 1].form.unknowns:
                users.setdefault(unknown, []).append(literal)

        def neighbours(literal: int) -> list[int]:
            return [user for unknown in by_variable[literal >> 1].form.unknowns for user in users.pop(unknown, ())]

        return sorted(pre_order(violated, neighbours))

    def _state(self, literals: list[int], step: Step) -> None:
        for literal in literals:
            self.lemma.resize(len(self.lemma) + 1, literal ^ 1)
        self.evidence.resize(1, len(self._steps))
        self._steps.append(step)

    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self._steps[evidence[0]]

    def open_level(self) -> None:
        self._marks.append(len(self._asserted))

    def backtrack(self, level: int) -> None:
        if level < len(self._marks):
            del self._asserted[self._marks[level] :]
            del self._marks[level:]
            self._checked = min(self._checked, len(self._asserted))
            self._too_hard = False

    def phase(self, variable: int) -> int:
        return 1 if self._holds(2 * variable) else -1

    def solution(self) -> Solution:
        return dict(self._solution)

    def statistics(self) -> dict[str, int]:
        return {f"{self.name} runs": self._runs, f"{self.name} rows": self._rows}


def solution_of(run: Elimination, values: dict[int, Number]) -> Solution:
    """The values of a run's variables, for each unknown of the rows that it was given."""
    return {run.terms.by_id[variable]: values.get(variable, 0) for row in run.given for variable in row.coefficients}
