"""A stack of assertions and its queries: each is searched, written to the certificate, and checked."""

from __future__ import annotations

from time import monotonic, perf_counter

from prover.budget import Budget, GaveUp
from prover.errors import InputError
from prover.proof.refutation import Refutation
from prover.proof.steps import Step
from prover.proof.trimming import lemmas_below
from prover.proof.writer import CertificateWriter
from prover.solving.outcome import Assertion, Outcome
from prover.solving.strategy import SearchGoal, Strategy
from prover.terms.model import Model
from prover.terms.table import Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

    from prover.certifying.overlap import Overlap
    from prover.certifying.store import CertificateStore
    from prover.native.vectors import IntVector
    from prover.solving.context import Context
    from prover.solving.optimisation.inquiry import Inquiry
    from prover.solving.optimisation.objective import Preference
    from prover.solving.optimisation.optimum import Optimum
    from prover.solving.options import Options
    from prover.solving.search import Search, SearchResult
    from prover.terms.symbols import Function
    from prover.terms.table import Term

# After so many conflicts or clauses a refutation is likely to be worth sharing between two checking processes.
MANY_CONFLICTS = 1000
MANY_CLAUSES = 30_000
CLAUSES_PER_CONFLICT = 50  # with more in a DIMACS file the work is to read, which each process would have to do in full

CONFLICTS_BEFORE_OVERLAP = 200
STEPS_BETWEEN_VISITS = 200

LONGEST_DELAY = 0.01  # seconds for which later queries may hold up the verdict on a model
EARLIER_REJECTION = "the checker rejected the evidence for an earlier query"


class Session:
    """Answers queries about a script that the checker has too, as the `problem` of the certificate's store.

    A query that raises InputError leaves no section in the certificate. However else it ends, Ctrl-C included, it
    leaves exactly one, and the session stays usable. Once the checker has rejected a section, all answers are unknown.
    For a problem that has no script, use a `TermSession`.
    """

    def __init__(
        self, options: Options, certificate: CertificateStore, budget: Budget | None = None, terms: Terms | None = None
    ) -> None:
        self.options = options
        self.certificate = certificate
        self.terms = terms or Terms()
        self.budget = budget or Budget()
        self.assertions: list[Assertion] = []
        self.preferences: list[Preference] = []  # with any, a query optimises
        self.progress: Callable[[Optimum | None], None] | None = None  # hears how that stands, and None at its end
        self.functions: Callable[[], Iterable[Function]] = tuple  # gives the symbols that a model must cover
        self._strategy: Strategy | None = None
        self._inquiry: Inquiry | None = None
        self._frames: list[tuple[int, int]] = []  # how many assertions and preferences there were at each push
        self._context: Context | None = None
        self._writer = CertificateWriter(self.terms, certificate, self.budget)
        self._overlap: Overlap | None = None
        self._checker_rejected = False
        self._unsettled: list[tuple[Outcome, Callable[[Outcome], None]]] = []  # each with who is to hear of it
        self._model: Model | None = None  # the latest
        self._satisfied: set[Term] = set()  # the formulas for which it was found
        self._counters: dict[str, float] = {}  # of the latest search

    @property
    def search(self) -> Search | None:
        """The search of the latest query, if that got so far."""
        return self._strategy.search if self._strategy else None

    def add(self, term: Term, name: str | None = None) -> None:
        self.assertions.append(Assertion(term, name))

    def prefer(self, preference: Preference) -> None:
        self.preferences.append(preference)
        self.require_version_2()

    def push(self) -> None:
        self._frames.append((len(self.assertions), len(self.preferences)))

    def pop(self) -> None:
        assertions, preferences = self._frames.pop()
        del self.assertions[assertions:], self.preferences[preferences:]

    def reset(self) -> None:
        self.assertions, self.preferences, self._frames, self._context, self._model = [], [], [], None, None

    def require_version_2(self) -> None:
        """Write the sections to come in version 2 of the format, since the script has used what version 1 lacks."""
        self._writer.version = 2

    def decide(self, assumptions: Sequence[Term] = ()) -> SearchResult:
        """Return a model or a refutation that is neither written nor checked. Raises GaveUp."""
        return self._decide(self._goal(assumptions))

    def check(
        self,
        assumptions: Sequence[Term] = (),
        last: bool = False,
        command: str = "",
        announce: Callable[[Outcome], None] | None = None,
    ) -> Outcome:
        """Decide the assertions, write a section, and have it checked.

        `last` promises that no query follows. `command` is the query's text, if the checker does not have it yet.
        With `announce`, a model may be returned while it is still being checked, so that the next query can begin. The
        outcome is final only once `announce` has been called with it, which is in `settle` at the latest.
        """
        if command:
            self.certificate.feed(command)
        try:
            outcome = self._query(self._goal(assumptions), last, announce)
        except InputError:
            if command:
                self.certificate.retract()
            raise
        outcome.assertions, outcome.assumptions = list(self.assertions), assumptions
        if announce and not self._unsettled:
            announce(outcome)
        return outcome

    def settle(self) -> None:
        """Wait for the verdicts that are outstanding, and announce those outcomes."""
        self.budget.chore, reason = None, ""
        while self._unsettled:
            outcome, announce = self._unsettled.pop(0)
            try:
                if not reason:
                    self._verify(outcome)
            except GaveUp as limit:
                self.certificate.stop_background()
                reason = str(limit)
            if reason:
                outcome.withdraw(reason)
            elif outcome.rejected:
                reason = EARLIER_REJECTION
            announce(outcome)

    def check_clauses(self, literals: IntVector) -> Outcome:
        """Decide the clauses of a DIMACS file, as the session's only query."""
        return self._query(SearchGoal(clauses=literals), True)

    def give_up(self, reason: str) -> Outcome:
        """Answer `unknown` to a query."""
        self.settle()
        self.certificate.stop_background()
        self._writer.unknown()
        self.certificate.end()
        return Outcome("unknown", reason)

    def _goal(self, assumptions: Sequence[Term]) -> SearchGoal:
        stack = [assertion.term for assertion in self.assertions]
        base = self._frames[0][0] if self._frames else len(stack)
        return SearchGoal(stack[:base], [*stack[base:], *assumptions])

    def _decide(self, goal: SearchGoal, last: bool = False) -> SearchResult:
        formulas = [*goal.permanent, *goal.assumed]
        if self._model and self._is_still_a_model(self._model, formulas):
            return self._model
        strategy = self._strategy = Strategy(self.terms, self.options, self.budget, goal, self._context)
        self._context = None  # it comes back only if nothing interrupts it
        # The audit record names every assertion that a certificate assumes, so a core must not meet unneeded steps.
        is_only = last and not self._writer.queries and all(assertion.name is None for assertion in self.assertions)
        if is_only and self.options.split is None and self.certificate.may_fork:
            strategy.solve = self._solve_with_overlap
        result = strategy.run()
        self._context = strategy.context
        if isinstance(result, Model) and not last:
            self._model, self._satisfied = result, set(formulas)
        return result

    def _is_still_a_model(self, model: Model, formulas: list[Term]) -> bool:
        """Where a program's paths are explored, for example, the model of one query often serves the next."""
        options, satisfied = self.options, self._satisfied
        if options.method != "auto" or not options.simplify or options.decisions or model.witnesses is not None:
            return False
        return all(map(model.confirms, [formula for formula in reversed(formulas) if formula not in satisfied]))

    def _solve_with_overlap(self, search: Search, conflicts: int | None) -> SearchResult | None:
        def visit() -> int:
            if search.solver.conflicts >= CONFLICTS_BEFORE_OVERLAP:
                if self._overlap is None:
                    from prover.certifying.overlap import Overlap

                    self._overlap = Overlap(self.certificate, self._writer)
                self._overlap.visit(search.solver)
            return STEPS_BETWEEN_VISITS

        search.solver.on_pause = visit
        try:
            return search.solve(conflicts)
        finally:
            search.solver.on_pause = None

    def _optimise(self, goal: SearchGoal) -> Optimum | SearchResult:
        from prover.solving.optimisation.inquiry import Inquiry
        from prover.solving.optimisation.objective import objectives_of
        from prover.solving.optimisation.optimiser import optimise

        objectives = objectives_of(self.terms, self.preferences)
        self._inquiry = Inquiry(self.terms, self.options, self.budget, goal, objectives, self.progress)
        self._strategy = self._inquiry.strategy
        return optimise(self._inquiry)

    def _settle_for(self, best: Optimum, reason: str, sections: int) -> Outcome | None:
        """Make the best model the query's evidence. It is written and checked although a limit has passed."""
        budget = self.budget
        limits, (budget.deadline, budget.megabytes) = (budget.deadline, budget.megabytes), (None, None)
        try:
            self.certificate.abandon()
            if self._writer.queries > sections:
                self._writer.retract()
            outcome = self._write(best.model, False)
            if self.certificate.checked:
                self._verify(outcome)
        except (GaveUp, MemoryError):  # of another kind than the two that are lifted
            return None
        finally:
            budget.deadline, budget.megabytes = limits
        if not outcome.rejected:
            best.abandon_proof()
            outcome.answer, outcome.status, outcome.reason, outcome.optimum = "unknown", best.status, reason, best
        return outcome

    def _query(self, goal: SearchGoal, last: bool, announce: Callable[[Outcome], None] | None = None) -> Outcome:
        if self.options.timeout is not None or self.options.memory is not None:
            self.budget.start(self.options.timeout, self.options.memory)
        if self._checker_rejected:
            return self.give_up(EARLIER_REJECTION)
        self._strategy = self._inquiry = None
        sections, times = self._writer.queries, [perf_counter()]
        try:
            self.budget.check()
            result = self._optimise(goal) if self.preferences else self._decide(goal, last)
            times.append(perf_counter())
            later = announce if isinstance(result, Model) and not last and self.certificate.is_forked() else None
            if not later:
                self.settle()
            if self._checker_rejected:
                raise GaveUp(EARLIER_REJECTION)
            chore, self.budget.chore = self.budget.chore, None  # nothing is announced in the middle of a section
            outcome = self._write(result, last)
            times.append(perf_counter())
            if later:
                self._unsettled.append((outcome, later))
                self.budget.chore = chore or (monotonic() + LONGEST_DELAY, self.settle)
            elif self.certificate.checked:
                self._verify(outcome)
        except BaseException as error:
            if not isinstance(error, Exception):  # Ctrl-C has ended the checking process too
                self._unsettled, self.budget.chore = [], None
            self.settle()
            if self._overlap:
                self._overlap.withdraw()
            if isinstance(error, InputError):
                raise
            outcome = Outcome("unknown", str(error) or "memout")
            self.certificate.stop_background()
            if isinstance(error, GaveUp | MemoryError) and self._inquiry and self._inquiry.optimum:
                outcome = self._settle_for(self._inquiry.optimum, outcome.reason, sections) or outcome
            if self._writer.queries == sections:
                self.certificate.abandon()
                self.give_up(outcome.reason)
            if not isinstance(error, GaveUp | MemoryError):
                raise
        finally:
            self.certificate.end()
        times.append(perf_counter())
        if self._strategy:
            outcome.statistics = self._counters = self._strategy.statistics()
        elif outcome.model:
            outcome.statistics = dict.fromkeys(self._counters, 0) | {"reused_models": 1}
        if self._overlap and self._overlap.instalments:
            outcome.statistics["proof_instalments"] = self._overlap.instalments
        for phase, start, end in zip(("solve", "write", "check"), times, times[1:], strict=False):
            outcome.statistics[f"{phase}_seconds"] = end - start
        return outcome

    def _write(self, result: Optimum | SearchResult, last: bool) -> Outcome:
        search, writer = self.search, self._writer
        recorder = result.recorder if isinstance(result, Refutation) else None
        earlier = self._overlap.conclude(recorder) if self._overlap else None
        if isinstance(result, Model):
            self.certificate.begin()
            writer.model(result, self.functions())
            outcome = Outcome("sat")
            outcome.model = result
            return outcome
        assert search is not None
        is_long = self._is_long(search)
        if not isinstance(result, Step | Refutation):
            self.certificate.begin(large=last and is_long)
            writer.optimum(result.status, result.records(list(self.functions())), result.bounds(), last)
            outcome = Outcome("sat")
            outcome.status, outcome.model, outcome.optimum = result.status, result.model, result
            return outcome
        is_own = recorder is search.recorder
        if not earlier:
            self.certificate.begin(large=last and (is_long or not is_own))
        if last:
            self._context = None
            search.solver.discard_clauses()
        outcome = Outcome("unsat")
        if isinstance(result, Step):
            writer.refutation_by(result)
            outcome.denied = [-literal for literal in result.literals]
            outcome.lemmas = lambda: [result]
        else:
            writer.refutation(result.recorder, result.atoms, result.clause, last or not is_own, earlier)
            outcome.denied = result.denied
            outcome.lemmas = lambda: lemmas_below(result.recorder, result.clause, Budget())
        return outcome

    def _is_long(self, search: Search) -> bool:
        """Return whether a second checking process would save enough time to be worth its memory."""
        conflicts = search.solver.conflicts
        if self._strategy and self._strategy.goal.clauses is not None:
            return conflicts > max(MANY_CONFLICTS, search.solver.added // CLAUSES_PER_CONFLICT)
        return conflicts > MANY_CONFLICTS or search.recorder.count > MANY_CLAUSES

    def _verify(self, outcome: Outcome) -> None:
        verdict = self.certificate.verdict(self.budget)
        outcome.checked = verdict == (outcome.optimum.claim() if outcome.optimum else outcome.answer)
        if not outcome.checked:
            outcome.withdraw(f"the checker did not accept the prover's evidence ({verdict})")
            outcome.rejected = self._checker_rejected = True
