"""A stack of assertions and its queries: each is searched, written to the certificate, and checked."""

from __future__ import annotations

from time import perf_counter

from prover.budget import Budget, GaveUp
from prover.engine.evidence import Evidence
from prover.engine.outcome import Assertion, Outcome
from prover.proof.steps import Step
from prover.proof.writer import CertificateWriter
from prover.terms.model import Model
from prover.terms.table import Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from prover.engine.context import Context
    from prover.engine.options import Options
    from prover.engine.search import Finding, Search
    from prover.formats.dimacs import Cnf
    from prover.terms.symbols import Function
    from prover.terms.table import Term

# After so many conflicts a refutation is likely to be worth sharing between two checking processes.
MANY_CONFLICTS = 1000


class Session:
    """Without an `Evidence`, the caller must still feed the script to `evidence`, or nothing can be checked.

    A query that is interrupted while its evidence is written or checked, or whose evidence is rejected, leaves the
    certificate without a continuation: `halted` then holds the reason, and every later answer is `unknown`.
    """

    def __init__(self, options: Options, evidence: Evidence | None = None) -> None:
        self.options = options
        self.evidence = evidence or Evidence()
        self.terms = Terms()
        self.budget = Budget()
        self.assertions: list[Assertion] = []
        self.halted = ""
        self.search: Search | None = None  # of the last query, unless that was cut short
        self._frames: list[int] = []
        self._context: Context | None = None
        self._writer = CertificateWriter(self.terms, self.evidence, self.budget)
        self._queries = 0

    def add(self, term: Term, name: str | None = None) -> None:
        self.assertions.append(Assertion(term, name))

    def push(self) -> None:
        self._frames.append(len(self.assertions))

    def pop(self) -> None:
        del self.assertions[self._frames.pop() :]

    def reset(self) -> None:
        self.assertions, self._frames, self._context = [], [], None

    def check(self, assumptions: Sequence[Term], functions: Sequence[Function], last: bool = False) -> Outcome:
        """Decide the assertions. A model covers `functions`. `last` promises that no query follows."""
        outcome = self._query(lambda: self._decide(assumptions), lambda: functions, last)
        outcome.assertions, outcome.assumptions = list(self.assertions), assumptions
        return outcome

    def check_clauses(self, cnf: Cnf) -> Outcome:
        """Decide a DIMACS file, as the session's only query."""
        from prover.engine.clause_search import ClauseSearch

        def decide() -> Finding:
            self.search = ClauseSearch(self.terms, self.options, self.budget, cnf)
            return self.search.run()

        return self._query(
            decide, lambda: self.search.functions() if isinstance(self.search, ClauseSearch) else (), True
        )

    def give_up(self, reason: str) -> Outcome:
        """Answer `unknown` to a query that could not even be read within the limits."""
        self._queries += 1
        self.halted = reason
        self.evidence.stop_checking()
        return self._unanswerable()

    def _decide(self, assumptions: Sequence[Term]) -> Finding:
        from prover.engine.context import Context, Unsuitable

        stack = [assertion.term for assertion in self.assertions]
        base = self._frames[0] if self._frames else len(stack)
        permanent, assumed = stack[:base], [*stack[base:], *assumptions]
        context, self._context = self._context, None  # it comes back only if nothing interrupts it
        allow_difference = context is None or context.allow_difference
        while True:
            if context is None or context.is_worn(assumed):
                context = Context(self.terms, self.options, self.budget, allow_difference)
            self.search = context
            try:
                context.prepare(permanent, assumed)
                finding = context.run()
            except Unsuitable:
                allow_difference &= context.procedure != "difference"
                context = None
            else:
                self._context = context
                return finding

    def _query(self, decide: Callable[[], Finding], functions: Callable[[], Sequence[Function]], last: bool) -> Outcome:
        if self.options.timeout is not None or self.options.memory is not None:
            self.budget.start(self.options.timeout, self.options.memory)
        self._queries += 1
        self.search = finding = None
        started, reason = perf_counter(), self.halted
        try:
            if not self.halted:
                self.budget.check()
                finding = decide()
        except (GaveUp, MemoryError) as error:
            reason = str(error) or "memout"
        except BaseException:
            self._queries -= 1
            raise
        statistics = self.search.statistics() if self.search else {}
        statistics["solve_seconds"] = perf_counter() - started
        outcome = self._unanswerable() if self.halted else self._certify(finding, reason, functions(), last)
        outcome.statistics = statistics | outcome.statistics
        return outcome

    def _certify(self, finding: Finding | None, reason: str, functions: Sequence[Function], last: bool) -> Outcome:
        started = perf_counter()
        try:
            outcome = self._write(finding, reason, functions, last)
            written = perf_counter()
            verdict = self.evidence.verdict(self.budget) if self.evidence.checked else outcome.answer
        except BaseException as error:
            self.evidence.abandon()
            self.halted = (str(error) or "memout") if isinstance(error, GaveUp | MemoryError) else "interrupted"
            outcome = self._unanswerable()
            if not isinstance(error, GaveUp | MemoryError):
                raise
            return outcome
        if verdict != outcome.answer:
            self.evidence.stop_checking()
            self.halted = "the checker rejected the evidence for an earlier query"
            outcome = Outcome("unknown", f"the checker did not accept the prover's evidence ({verdict})")
            outcome.rejected = True
        outcome.checked = self.evidence.checked and outcome.answer != "unknown"
        outcome.statistics = {"write_seconds": written - started, "check_seconds": perf_counter() - written}
        return outcome

    def _write(self, finding: Finding | None, reason: str, functions: Sequence[Function], last: bool) -> Outcome:
        search, writer = self.search, self._writer
        if finding is None or search is None:
            self.evidence.begin()
            writer.unknown()
            return Outcome("unknown", reason)
        if isinstance(finding, Model):
            self.evidence.begin()
            writer.model(finding, functions)
            outcome = Outcome("sat")
            outcome.model = finding
            return outcome
        self.evidence.begin(large=last and (isinstance(finding, Step) or search.solver.conflicts > MANY_CONFLICTS))
        outcome = Outcome("unsat")
        if isinstance(finding, Step):
            writer.refutation_by(finding)
            outcome.denied = [-literal for literal in finding.literals]
        else:
            writer.refutation(search.recorder, search.solver.atoms, finding, last)
            outcome.denied = [search.solver.term_literal(literal) for literal in search.solver.failed]
        outcome.assumed = writer.assumed()
        return outcome

    def _unanswerable(self) -> Outcome:
        """Close the query without the checker, and with a writer that has not been interrupted."""
        writer = CertificateWriter(self.terms, self.evidence)
        writer.queries = self._queries - 1
        writer.unknown()
        return Outcome("unknown", self.halted)
