"""Conflict-driven clause learning: the loop that ties this package together.

Assumptions are the first decisions, one level each. Whatever is learnt follows from the clauses and the theories
alone, so it stays for later calls.
"""

from __future__ import annotations

import cython

from prover.budget import Budget, GaveUp
from prover.native.vectors import IntVector
from prover.proof.recorder import Recorder
from prover.sat.analysis import Analyzer
from prover.sat.arena import GARBAGE, GLUE_SHIFT, MAXIMUM_GLUE, NO_CLAUSE, REDUNDANT, USED
from prover.sat.core import Core
from prover.sat.decisions import NO_LITERAL, Decider
from prover.sat.reduction import Reducer
from prover.sat.restarts import NEVER, Restarts
from prover.sat.settings import Settings
from prover.sat.trail import NO_REASON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.sat.theory import Observer

# What a step of the search can come to.
UNDECIDED = 0
SATISFIED = 1
REFUTED = 2


@cython.final
@cython.cclass
@cython.infer_types(True)
class Solver(Core):
    """An incremental SAT solver that theories can join, and that reports every clause it derives to a recorder."""

    settings: Settings
    failed: list[int]
    conflict_limit: cython.longlong  # for each call of `solve`; negative for none
    decisions: cython.longlong
    analyzer: Analyzer
    decider: Decider
    restarts: Restarts
    reducer: Reducer
    _assumptions: IntVector
    _learning: cython.bint
    _eager: cython.bint  # there are theories, and they hear of partial assignments
    _extended: cython.bint  # eliminated variables have values
    _last_conflict: cython.longlong

    def __init__(
        self, recorder: Recorder, budget: Budget, settings: Settings, observer: Observer | None = None
    ) -> None:
        Core.__init__(self, recorder)
        self.budget = budget
        self.settings = settings
        self.observer = observer
        self.failed = []
        self.conflict_limit = -1
        self.decisions = 0
        self.analyzer = Analyzer(self)
        self.decider = Decider(self, settings)
        self.restarts = Restarts(self)
        self.reducer = Reducer(self)
        self._assumptions = IntVector()
        self._learning = settings.learning
        self._eager = self._extended = False
        if settings.heuristic not in ("auto", "vsids", "vmtf"):
            from prover.sat.heuristics import BY_NAME

            self.decider.heuristic = BY_NAME[settings.heuristic](self)
        if observer is not None:
            from prover.sat import tracing

            self.tracer = tracing.Tracer(self, observer)

    def solve(self, assumptions: list[int]) -> bool:
        """Whether the clauses, the theories and these literals have a model. Raises GaveUp.

        If so, `values` is one, and the theories keep their state, until anything is added or solved. If not, `failed`
        lists assumptions that suffice, and `refutation` is the id of the clause of their negations. No clause is needed
        against a literal and its own negation, and the id is then 0.
        """
        self.reset()
        self.failed = []
        if self.inconsistent:
            return False
        self._assumptions = IntVector(assumptions)
        for literal in assumptions:
            if not 0 <= literal < self.values.size:
                raise ValueError(f"the assumption {literal} is no literal of this search")
            self.restore(literal >> 1)
        self._configure()
        outcome = UNDECIDED
        while outcome == UNDECIDED:
            outcome = self._step()
        if outcome == SATISFIED:
            self.reconstruction.extend(self.values)
            self._extended = True
        return outcome == SATISFIED

    def reset(self) -> None:
        """Go back to level 0."""
        if self._extended:
            self.reconstruction.retract(self.values)
            self._extended = False
        self.backtrack(0)

    def splitting_variables(self, count: int) -> list[int]:
        """At most so many free variables, those most active in conflicts first. Best after a limited `solve`."""
        self.reset()
        scores, stamps = self.scores.scores.items(), self.queue.stamps.items()
        ranked = [(-scores[each], -stamps[each], each) for each in range(self.atoms.size) if self.is_free(each)]
        return [entry[2] for entry in sorted(ranked)[:count]]

    def statistics(self) -> dict[str, int]:
        """The search's own counters. Each theory has its own."""
        counters = {
            "variables": self.atoms.size,
            "clauses": self.added,
            "decisions": self.decisions,
            "propagations": self.propagations,
            "conflicts": self.conflicts,
            "restarts": self.restarts.count,
            "learnt literals": self.analyzer.learnt_literals,
            "minimised literals": self.analyzer.removed_literals,
            "forgotten clauses": self.reducer.forgotten,
            "fixed variables": self.fixed,
        }
        if self.theories:
            counters["theory conflicts"] = self.theory_conflicts
            counters["theory propagations"] = self.theory_propagations
            counters["theory explanations"] = self.explanations
        return counters

    @cython.cfunc
    def _configure(self) -> None:
        self._eager = len(self.theories) > 0 and not self.settings.lazy_full
        self._last_conflict = self.conflicts + self.conflict_limit if self.conflict_limit >= 0 else NEVER
        self.restarts.alternating = self._learning and not self.theories
        self.decider.initial_phase = -1 if self.theories else 1
        self._enter_mode()

    @cython.cfunc
    def _enter_mode(self) -> None:
        heuristic = self.settings.heuristic
        self.decider.targeting = self.restarts.stable
        if heuristic == "auto":
            self.use_scores(self.restarts.stable or not self.restarts.alternating)
        else:
            self.use_scores(heuristic != "vmtf")

    @cython.cfunc
    def _step(self) -> cython.int:
        self.spend(1)
        conflict = self.deduce(self._eager)
        if conflict != NO_CLAUSE:
            return self._resolve(conflict)
        if self.conflicts > self._last_conflict:
            self.backtrack(0)
            raise GaveUp("conflict limit")
        if self._learning and self.restarts.is_due():
            self._restart(self.decider.reusable_level(min(self.level, self._assumptions.size)))
        elif self.restarts.is_turn_over():
            self._restart(0)
            self.restarts.switch_mode()
            self._enter_mode()
        elif self.conflicts >= self.reducer.due:
            if self._learning and self.reducer.has_new_facts():
                self.backtrack(0)
            self.reducer.reduce()
        elif self.level < self._assumptions.size:
            return self._assume(self._assumptions.data[self.level])
        else:
            literal = self.decider.choose()
            if literal == NO_LITERAL:
                return self._finish()
            self._decide(literal)
        return UNDECIDED

    @cython.cfunc
    def _decide(self, literal: cython.int) -> None:
        """Open a level. It stays empty for an assumption that is true already."""
        if self._eager:
            self.open_theory_level()
        self.push_level()
        if self.values.data[literal] == 0:
            self.decisions += 1
            self.assign(literal, NO_REASON)
            if self.tracer is not None:
                self.tracer.decide(literal, self.level <= self._assumptions.size)

    @cython.cfunc
    def _assume(self, literal: cython.int) -> cython.int:
        if self.values.data[literal] >= 0:
            self._decide(literal)
            return UNDECIDED
        variable = literal >> 1
        if self.levels.data[variable] == 0:
            self.refutation = self.units.data[variable]
            self.failed = [literal]
        elif self.reasons.data[variable] == NO_REASON:
            self.refutation = 0
            self.failed = [literal ^ 1, literal]
        else:
            self.refutation = self.analyzer.blame_decisions(self.reason(variable), literal ^ 1)
            self.failed = [blamed ^ 1 for blamed in self.analyzer.learnt.items()[::-1]]
        return REFUTED

    @cython.cfunc
    def _finish(self) -> cython.int:
        """Every variable has a value: see whether the theories agree."""
        if not self.theories:
            return SATISFIED
        if not self._eager and self.has_untold_facts():
            self.backtrack(0)  # the phases will lead back to the same assignment
        conflict = NO_CLAUSE if self._eager else self.deduce(True)
        extent = self.extent()
        if conflict == NO_CLAUSE and self.decider.first_free() < 0 and self.level >= self._assumptions.size:
            conflict = self.check_finally()
            if conflict == NO_CLAUSE and not self.has_work() and self.extent() == extent:
                return SATISFIED
        return UNDECIDED if conflict == NO_CLAUSE else self._resolve(conflict)

    @cython.cfunc
    def _resolve(self, conflict: cython.int) -> cython.int:
        """Learn a clause from a false one, jump back, and let it propagate."""
        analyzer = self.analyzer
        self.conflicts += 1
        if self.tracer is not None:
            self.tracer.catch_up()
        self.backtrack(analyzer.highest_level(conflict))
        if self.level == 0:
            if self.tracer is not None:
                self.tracer.conflict(conflict, None)
            self.refute(conflict)
            return REFUTED
        proof = analyzer.analyze(conflict)
        if self.tracer is not None:
            self.tracer.conflict(conflict, analyzer.learnt.data[0] ^ 1)
            self.tracer.learn(analyzer, self._learning)
        self.decider.bump(analyzer.involved, analyzer.learnt)
        self.restarts.note_glue(analyzer.glue)
        if self.decider.targeting:
            self.decider.note_progress(self.level_starts.data[self.level - 1])
        self.backtrack(analyzer.jump)
        if self._learning and analyzer.learnt.size > 1:
            flags = REDUNDANT | USED | min(analyzer.glue, MAXIMUM_GLUE) << GLUE_SHIFT
            clause = self.arena.add(analyzer.learnt, proof, flags)
            self.watches.attach(self.arena, clause)
        else:
            clause = self.arena.add(analyzer.learnt, proof, GARBAGE)
        self.assign(analyzer.learnt.data[0], clause)
        return UNDECIDED

    @cython.cfunc
    def _restart(self, level: cython.int) -> None:
        if self.tracer is not None and level < self.level:
            self.tracer.restart(level)
        self.restarts.note_restart()
        self.backtrack(level)
