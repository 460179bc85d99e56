"""Conflict-driven clause learning: the loop that ties this package together.

Assumptions are the first decisions, one level each. Whatever is learnt follows from the clauses and the theories
alone, so it stays for later calls.
"""

from __future__ import annotations

import cython

from prover.budget import Budget, ConflictLimit
from prover.native.vectors import IntVector, LongVector
from prover.proof.recorder import Recorder
from prover.sat.analysis import Analyzer
from prover.sat.heuristics.decisions import FAST_DECAY, NO_LITERAL, SLOW_DECAY, Decider
from prover.sat.heuristics.reduction import MIDDLE_GLUE, Reducer
from prover.sat.heuristics.rephasing import Rephaser
from prover.sat.heuristics.restarts import NEVER, Restarts
from prover.sat.settings import SearchSettings
from prover.sat.state.arena import GARBAGE, GLUE_SHIFT, MAXIMUM_GLUE, NO_CLAUSE, REDUNDANT, USED
from prover.sat.state.dispatch import SearchState
from prover.sat.state.orders import Queue, Scores
from prover.sat.state.trail import NO_REASON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.sat.inprocessing.schedule import Inprocessor

# What a step of the search can come to.
UNDECIDED = 0
SATISFIED = 1
REFUTED = 2

SHORT_LEMMA = 10  # literals; watching such a lemma is cheaper than having the theory find it again
SMALL_HEAP = 1000  # with fewer variables the scores are cheap to keep, and serve focused mode too
SIMPLIFICATION_INTERVAL = 1000  # conflicts, times the number of rounds so far
SIMPLIFICATION_TICKS = 10  # the least search between two rounds, for each word of the arena
LOOKAHEAD_BACKOFF = 4  # once it has given up, the ticks must grow by this factor before it is tried again
WALK_PERCENT_IN_LOOKAHEAD = 15
IDLE_CONFLICTS = 1000  # after so many, theories that take next to no part in them count as idle
CONFLICTS_PER_LEMMA = 100
SLOW_START = 3_000_000  # ticks, and one for each word, after which the first round waits no longer


@cython.final
@cython.cclass
@cython.infer_types(True)
class Solver(SearchState):
    """An incremental SAT solver that theories can join, and that reports every clause it derives to a recorder."""

    settings: SearchSettings
    failed: list[int]
    conflict_limit: cython.longlong  # for each call of `solve`; negative for none
    on_pause: Callable[[], int] | None  # may add clauses or raise; returns after how many steps to call it again
    decisions: cython.longlong
    analyzer: Analyzer
    decider: Decider
    restarts: Restarts
    reducer: Reducer
    rephaser: Rephaser
    inprocessor: Inprocessor | None
    simplification_due: cython.longlong  # in conflicts
    _simplified: cython.longlong  # the ticks after the last round
    _assumptions: IntVector
    _learning: cython.bint
    _eager: cython.bint  # there are theories, and they hear of partial assignments
    _extended: cython.bint  # eliminated variables have values
    _last_conflict: cython.longlong
    _looking: cython.bint  # look-ahead decides
    _lookahead_due: cython.longlong  # in ticks
    lookahead_decisions: cython.longlong
    _until_pause: cython.int

    def __init__(self, recorder: Recorder, budget: Budget, settings: SearchSettings) -> None:
        SearchState.__init__(self, recorder)
        self.budget = budget
        self.settings = settings
        self.failed = []
        self.conflict_limit = -1
        self.on_pause = None
        self.decisions = self._until_pause = 0
        self.analyzer = Analyzer(self)
        self.decider = Decider(self, settings)
        self.restarts = Restarts(self)
        self.reducer = Reducer(self)
        self.rephaser = Rephaser(self.decider)
        self.inprocessor = None
        self.simplification_due = SIMPLIFICATION_INTERVAL if settings.simplify and settings.learning else NEVER
        self._simplified = 0
        self._assumptions = IntVector()
        self._learning = settings.learning
        self.kept_lemma_size = SHORT_LEMMA if settings.learning else 0
        self._eager = self._extended = self._looking = False
        self._lookahead_due = self.lookahead_decisions = 0
        if settings.heuristic not in ("auto", "vsids", "vmtf"):
            from prover.sat.heuristics.classical import BY_NAME

            self.decider.heuristic = BY_NAME[settings.heuristic](self)

    def solve(self, assumptions: list[int]) -> bool:
        """Whether the clauses, the theories and these literals have a model. Raises GaveUp.

        If so, `values` is one, and the theories keep their state, until anything is added or solved. If not, `failed`
        lists assumptions that suffice, and `refutation` is the id of the clause of their negations. No clause is needed
        against a literal and its own negation, and the id is then 0.
        """
        outcome = self._begin(assumptions)
        if outcome == UNDECIDED and self._is_plain() and not self.decisions and not self.settings.seed:
            outcome = self._take_assumptions()
            if outcome == UNDECIDED:
                self.rephaser.guess()
        while outcome == UNDECIDED:
            outcome = self._step()
        if outcome == SATISFIED:
            self._extend_model()
        return outcome == SATISFIED

    def assume_only(self, assumptions: list[int]) -> bool:
        """Propagate the assumptions and decide nothing else. False if they are refuted on the way."""
        return self._begin(assumptions) == UNDECIDED and self._take_assumptions() == UNDECIDED

    def follow_phases(self) -> None:
        """Complete the assignment by the saved phases, which must satisfy the clauses."""
        self.push_level()
        for variable in range(self.atoms.size):
            if self.is_free(variable):
                self.assign(2 * variable + (self.phases.data[variable] < 0), NO_REASON)
        self._extend_model()

    def reset(self) -> None:
        """Go back to level 0."""
        if self._extended:
            self.reconstruction.retract(self.values)
            self._extended = False
        self.backtrack(0)

    def live_proofs(self) -> IntVector:
        """The recorded clauses that further steps are likely to cite: those that it holds, and the fixed literals."""
        live = IntVector()
        for position in range(self.fixed):
            live.push(self.units.data[self.trail.data[position] >> 1])
        clause: cython.int = 0
        while clause < self.arena.words.size:
            if not self.arena.has(clause, GARBAGE):
                live.push(self.arena.proof(clause))
            clause = self.arena.end(clause)
        return live

    def discard_clauses(self) -> None:
        """Free their memory for the writing of the proof. Only the counters may be asked for afterwards."""
        self.arena.words, self.reconstruction.clauses.words = IntVector(), IntVector()
        self.watches.pool, self.watches.lists = LongVector(), IntVector()
        self.scores, self.queue = Scores(), Queue()
        self.trail, self.reasons, self.units, self.listeners, self.pending = [IntVector() for _ in range(5)]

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
            "learnt_literals": self.analyzer.learnt_literals,
            "minimised_literals": self.analyzer.removed_literals,
            "forgotten_clauses": self.reducer.forgotten,
            "fixed_variables": self.fixed,
        }
        if self.theories:
            counters["theory_conflicts"] = self.theory_conflicts
            counters["theory_propagations"] = self.theory_propagations
            counters["theory_explanations"] = self.explanations
        if self.lookahead_decisions:
            counters["lookahead_decisions"] = self.lookahead_decisions
        if self.rephaser.flips:
            counters["flips"] = self.rephaser.flips
        if self.inprocessor is not None:
            counters |= self.inprocessor.statistics()
        return counters

    @cython.cfunc
    def _begin(self, assumptions: list[int]) -> cython.int:
        self.reset()
        self.failed = []
        if self.inconsistent:
            return REFUTED
        self._assumptions = IntVector(assumptions)
        for literal in assumptions:
            if not 0 <= literal < self.values.size:
                raise ValueError(f"the assumption {literal} is no literal of this search")
            self.restore(literal >> 1)
            self.assumed.data[literal >> 1] = 1
        if self._looking and not self._is_plain():
            self._end_lookahead()
        self._eager = len(self.theories) > 0 and not self.settings.lazy_full
        self._last_conflict = self.conflicts + self.conflict_limit if self.conflict_limit >= 0 else NEVER
        self.restarts.alternating = self._alternates()
        self.decider.initial_phase = -1 if self.theories else 1
        self._enter_mode()
        return UNDECIDED

    @cython.cfunc
    def _is_plain(self) -> cython.bint:
        """Whether there are only clauses, and the caller has left the method to the search."""
        settings = self.settings
        is_default = settings.simplify and settings.learning and settings.heuristic == "auto"
        return is_default and not (self.theories or self._assumptions.size or self.decider.is_exercise)

    @cython.cfunc
    def _take_assumptions(self) -> cython.int:
        outcome = UNDECIDED
        while outcome == UNDECIDED:
            conflict = self.deduce(self._eager)
            if conflict != NO_CLAUSE:
                outcome = self._resolve(conflict)
            elif self.level < self._assumptions.size:
                outcome = self._assume(self._assumptions.data[self.level])
            else:
                break
        return outcome

    @cython.cfunc
    def _extend_model(self) -> None:
        self.reconstruction.extend(self.values)
        self._extended = True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _alternates(self) -> cython.bint:
        """Whether to search as on clauses alone. A stable turn that has begun is seen through."""
        lemmas = self.theory_conflicts + self.explanations
        are_idle: cython.bint = self.conflicts >= max(IDLE_CONFLICTS, CONFLICTS_PER_LEMMA * lemmas)
        return self._learning and (not self.theories or are_idle or self.restarts.stable)

    @cython.cfunc
    def _enter_mode(self) -> None:
        heuristic = self.settings.heuristic
        self.decider.targeting = self.restarts.stable
        self.decider.decay = FAST_DECAY if self.theories else SLOW_DECAY
        if heuristic == "auto":
            active = self.atoms.size - self.fixed - self.reconstruction.variables.size
            self.use_scores(self.restarts.stable or not self.restarts.alternating or active < SMALL_HEAP)
        else:
            self.use_scores(heuristic != "vmtf")

    @cython.cfunc
    def _step(self) -> cython.int:
        self.spend(1)
        if self.on_pause is not None:
            self._until_pause = self._until_pause - 1 if self._until_pause > 1 else self.on_pause()
        conflict = self.deduce(self._eager)
        if conflict != NO_CLAUSE:
            return self._resolve(conflict)
        if self.conflicts > self._last_conflict:
            self._interrupt()
            raise ConflictLimit("conflict limit")
        if self._looking:
            return self._look_ahead()
        if self._learning and self.restarts.is_due():
            self._restart(self.decider.reusable_level(min(self.level, self._assumptions.size)))
        elif self.restarts.is_turn_over():
            self._restart(0)
            self.restarts.switch_mode()
            self._enter_mode()
            if self.ticks >= self._lookahead_due and self._is_plain() and self.restarts.is_unstructured():
                self._try_lookahead()
        elif self.conflicts >= self.reducer.due:
            if not (self._learning and self.reducer.has_new_facts()) or self._is_at_root():
                self.reducer.reduce(False)
        elif self.conflicts >= self.rephaser.due and self.restarts.alternating:
            if self._is_at_root():
                self.rephaser.rephase(self.settings.simplify)
        elif self._is_simplification_due():
            if self._is_at_root():
                return self.simplify()
        elif self.level < self._assumptions.size:
            return self._assume(self._assumptions.data[self.level])
        else:
            literal = self.decider.choose()
            if literal == NO_LITERAL:
                return self._finish()
            self._decide(literal)
        return UNDECIDED

    def _try_lookahead(self) -> None:
        from prover.sat.heuristics import lookahead

        if lookahead.suits(self):
            self.decider.heuristic, self._looking = lookahead.Lookahead(self), True
        else:
            self._lookahead_due = LOOKAHEAD_BACKOFF * self.ticks

    @cython.cfunc
    def _end_lookahead(self) -> None:
        self.decider.heuristic, self._looking = None, False
        self.preferred.size = 0
        self._lookahead_due = LOOKAHEAD_BACKOFF * self.ticks
        self.backtrack(0)

    @cython.cfunc
    def _look_ahead(self) -> cython.int:
        """A step of the search without restarts or simplification. Only local search interrupts it."""
        if self.conflicts >= self.reducer.due:
            self.reducer.reduce(True)
        elif self.conflicts >= self.rephaser.due:
            self._interrupt()
            self.rephaser.postpone()
            if self.rephaser.walk(WALK_PERCENT_IN_LOOKAHEAD):
                self.decider.target.size = 0
                self._end_lookahead()
        elif self.decider.first_free() < 0:
            return SATISFIED
        else:
            literal = self.decider.choose()
            if literal == NO_LITERAL:
                self._end_lookahead()
            else:
                self.lookahead_decisions += 1
                self._decide(literal)
        return UNDECIDED

    @cython.cfunc
    def _interrupt(self) -> None:
        """Go back to level 0. Look-ahead will repeat its decisions, or what it has learnt below them would be lost."""
        for level in range(self.level - 1 if self._looking else -1, -1, -1):
            self.preferred.push(self.trail.data[self.level_starts.data[level]])
        self.backtrack(0)

    @cython.cfunc
    def _is_at_root(self) -> cython.bint:
        """Whether the search is at level 0. If not, it will be at the next step, with everything propagated."""
        if self.level == 0:
            return True
        self._restart(0)
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_simplification_due(self) -> cython.bint:
        size = self.arena.words.size
        if self.inprocessor is None and self.ticks >= SLOW_START + size:
            return self.simplification_due != NEVER
        return (
            self.conflicts >= self.simplification_due and self.ticks - self._simplified >= SIMPLIFICATION_TICKS * size
        )

    @cython.ccall
    def simplify(self) -> cython.int:
        """A round of inprocessing, at level 0 with everything propagated."""
        if self.inprocessor is None:
            from prover.sat.inprocessing import schedule

            self.inprocessor = schedule.Inprocessor(self.analyzer, self.reducer, self.settings.first_elimination)
        self.inprocessor.run()
        self._simplified = self.ticks
        self.simplification_due = self.conflicts + SIMPLIFICATION_INTERVAL * (self.inprocessor.rounds + 1)
        return REFUTED if self.inconsistent else UNDECIDED

    @cython.cfunc
    def _decide(self, literal: cython.int) -> None:
        """Open a level. It stays empty for an assumption that is true already."""
        if self._eager:
            self.open_theory_level()
        self.push_level()
        if self.values.data[literal] == 0:
            self.decisions += 1
            self.assign(literal, NO_REASON)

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
            self.analyzer.blame_decisions(self.reason(variable), literal ^ 1)
            self.refutation = self.analyzer.conclude()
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
        self.backtrack(analyzer.highest_level(conflict))
        if self.level == 0:
            self.refute(conflict)
            return REFUTED
        proof = analyzer.analyze(conflict)
        self.decider.bump(analyzer.involved, analyzer.learnt)
        self.restarts.note_glue(analyzer.glue)
        if self.decider.targeting:
            self.decider.note_progress(self.level_starts.data[self.level - 1])
        self.backtrack(analyzer.jump)
        if self._learning and analyzer.learnt.size > 1:
            flags = REDUNDANT | min(analyzer.glue, MAXIMUM_GLUE) << GLUE_SHIFT
            if analyzer.glue <= MIDDLE_GLUE:
                flags |= USED
            clause = self.arena.add(analyzer.learnt, proof, flags)
            self.watches.attach(self.arena, clause)
        else:
            clause = self.arena.add(analyzer.learnt, proof, GARBAGE)
        self.assign(analyzer.learnt.data[0], clause)
        if self._is_simplification_due() and not self._looking:
            self._restart(0)  # conflicts can follow each other for long, with no decision between
        return UNDECIDED

    @cython.cfunc
    def _restart(self, level: cython.int) -> None:
        self.restarts.note_restart()
        self.backtrack(level)
        if self.theories and self.restarts.alternating != self._alternates():
            self.restarts.alternating = not self.restarts.alternating
            self._enter_mode()
