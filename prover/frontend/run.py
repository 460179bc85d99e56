"""A problem file of any kind, and one run from its text to its checked outcomes."""

from __future__ import annotations

from io import StringIO

from prover.budget import GaveUp
from prover.certifying.store import CertificateStore
from prover.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping, Sequence
    from typing import Any, TextIO

    from prover.analysis.cores import Members
    from prover.budget import Budget
    from prover.formats.dimacs import Cnf
    from prover.formats.source import Source
    from prover.formats.translation import Constraint, Translation
    from prover.frontend.script import Script
    from prover.solving.options import Options
    from prover.solving.outcome import Outcome
    from prover.solving.session import Session
    from prover.terms.table import Terms


class Problem:
    """What the commands may ask of a problem. `prover.problems` has a subclass for each kind, and `problem_of`.

    A note says how the file was read. A warning says that the answer may be about another problem than was meant.
    Whoever works on the problem adds to both lists, and every output shows them.
    """

    is_clausal = False  # it is a set of clauses and no script, so `read_clauses` gives all of it

    def __init__(self, source: Source, optimising: bool = False) -> None:
        """`optimising` makes the objective of an LP or MPS file part of the problem. Any other always is."""
        self.source = source
        self.text, self.checked_bytes = source.text, source.raw  # what the prover reads, and what the checker reads
        self.translation: Translation | None = None  # if those are not the user's file
        self.names: Mapping[str, str] = {}  # the user's names for the symbols, where `text` has others
        self.constraints: Sequence[Constraint] = ()  # likewise for the assertions
        self.claim = False  # the last constraint is the negation of a claim
        self.notes: list[str] = []
        self.warnings: list[str] = []

    @staticmethod
    def status(answer: str) -> tuple[str, int]:
        """Return the line that states an answer, and the exit code for it."""
        return answer, 0

    def locate(self, error: InputError) -> InputError:
        """Return an error about `text` as one about the user's file."""
        if error.path:
            return error
        return InputError(error.cause, error.line, error.column, self.source.path, error.excerpt)

    def read(self, terms: Terms) -> None:
        """Read the whole problem without solving it, for its errors, its warnings and its terms."""
        raise NotImplementedError

    def read_clauses(self) -> Cnf:
        raise NotImplementedError

    def has_objective(self) -> bool:
        """Return whether a query may have one, as far as a glance tells."""
        return False

    def premises(self) -> Problem | None:
        """Return the problem without its claim, if it has both a claim and a premise."""
        return None

    def answer(self, run: Run) -> None:
        """Put the queries to the run's session, and add their outcomes to the run."""
        raise NotImplementedError

    def details(self, outcome: Outcome, run: Run) -> dict[str, Any]:
        """Return the model or the core of a `sat` or `unsat` outcome, as plain data."""
        raise NotImplementedError

    def report(self, run: Run) -> Iterable[str]:
        """Return the lines that are left to print after a run."""
        return ()

    def particulars(self, outcome: Outcome, run: Run) -> Iterable[str]:
        """Return the lines that give the model or the core of an outcome."""
        return (f"{name} = {value}" for name, value in run.describe(outcome).get("model", {}).items())

    def members(self, run: Run) -> Members:
        """Return what a core of the run's latest query is chosen from."""
        raise NotImplementedError

    def format_core(self, members: Members, core: Sequence[int]) -> str:
        return members.problem(core)

    def convert(self, language: str) -> str:
        """Return the problem in `smtlib` or `dimacs`."""
        raise NotImplementedError


class Run:
    """Use it as a context manager, which ends the checking process and frees the certificate."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        check: bool = True,
        background: bool = False,
        budget: Budget | None = None,
    ) -> None:
        self.problem = problem
        self.certificate = CertificateStore(problem.checked_bytes, check, background)
        from prover.solving.session import Session  # only now, so that the checker's process starts meanwhile

        self.session: Session = Session(options, self.certificate, budget)
        self.outcomes: list[Outcome] = []
        self.script: Script | None = None
        self.responses: TextIO = StringIO()  # where a script's responses go as they come
        self.brief = False  # only the latest outcome keeps its model or core, so memory does not grow with each query
        self.describing = False  # each outcome is described while its query is in force, and that is kept
        self._details: dict[Outcome, dict[str, Any]] = {}
        self.client: dict[str, str] | None = None  # as for `ScriptSettings.serve`, which only `refute solve` calls
        self.until: Callable[[list[Outcome]], bool] | None = None  # says when enough queries are answered

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *_: object) -> None:
        self.certificate.close()

    def solve(self, responses: TextIO | None = None, brief: bool = False) -> list[Outcome]:
        """Answer the queries, and return their outcomes."""
        self.responses, self.brief = responses or self.responses, brief
        try:
            self.problem.answer(self)
        except InputError as error:
            raise self.problem.locate(error) from None
        return self.outcomes

    def start_script(self, responses: TextIO, interactive: bool = False) -> Script:
        """Return an interpreter of SMT-LIB whose outcomes are those of this run."""
        from prover.frontend.script import Script

        self.script = Script(self.session, responses, interactive, self.brief)
        self.outcomes = self.script.outcomes
        self.script.on_outcome = self._describe_now if self.describing else None
        if self.client is not None:
            self.script.settings.serve(self.client)
        return self.script

    def describe(self, outcome: Outcome) -> dict[str, Any]:
        """Return one query as plain data."""
        reason = {"reason": outcome.reason} if outcome.answer == "unknown" else {}
        details = {} if outcome.status == "unknown" else self._details_of(outcome)
        return {"answer": outcome.answer, "checked": outcome.checked, **reason, **details}

    def _details_of(self, outcome: Outcome) -> dict[str, Any]:
        if outcome not in self._details:
            details = self.problem.details(outcome, self)
            if outcome.optimum:
                from prover.frontend.optima import describe

                details = describe(outcome.optimum) | details
            self._details[outcome] = details
        return self._details[outcome]

    def _describe_now(self, outcome: Outcome) -> None:
        try:
            self.describe(outcome)
        except GaveUp:  # the timer of the limits goes off only once, and this query has been answered
            self.describe(outcome)
