"""One problem file, in any language, from its text to its checked outcomes."""

from __future__ import annotations

from io import StringIO

from prover.budget import Budget, GaveUp
from prover.certifying.store import CertificateStore
from prover.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TextIO

    from prover.formats.dimacs import Cnf
    from prover.formats.source import Source
    from prover.formats.translation import Translation
    from prover.solving.options import Options
    from prover.solving.outcome import Outcome
    from prover.solving.session import Session


class Problem:
    """A source in a language that the checker reads: as it is, or else translated to SMT-LIB.

    A note says how the file was read. A warning says that the answer may be about another problem than was meant.
    Whoever works on the problem adds to both lists, and every output shows them.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.translation: Translation | None = None
        self.text, self.checked_bytes = source.text, source.raw
        self.notes: list[str] = []
        self.warnings: list[str] = []
        if source.language not in ("dimacs", "smtlib"):
            from prover.formats.translation import translate

            self.translation = translate(source)
            self.text = self.translation.script
            self.checked_bytes = self.text.encode()
            self.notes += self.translation.notes
            self.warnings += self.translation.warnings

    def read_clauses(self) -> Cnf:
        """Read a DIMACS file, and take over the reader's warnings."""
        from prover.formats.dimacs import read_dimacs

        cnf = read_dimacs(self.text)
        self.warnings += [warning for warning in cnf.warnings if warning not in self.warnings]
        return cnf

    def locate(self, error: InputError) -> InputError:
        """An error about `text`, as one about the user's file. A place in a translation would mean nothing there."""
        if error.path:
            return error
        if self.translation:
            return InputError(error.cause, path=self.source.path)
        return InputError(error.cause, error.line, error.column, self.source.path, error.excerpt)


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
        self.cnf: Cnf | None = None
        self.outcomes: list[Outcome] = []

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *_: object) -> None:
        self.certificate.close()

    def solve(self, responses: TextIO | None = None, brief: bool = False) -> list[Outcome]:
        """Answer every query. A script's responses go to `responses` as they come. For `brief` see `Script`."""
        try:
            if self.problem.source.language == "dimacs":
                self._solve_clauses()
            else:
                self._solve_script(responses or StringIO(), brief)
        except InputError as error:
            raise self.problem.locate(error) from None
        return self.outcomes

    def check_premises(self) -> None:
        """If a claim has been proved, warn of premises that contradict each other."""
        translation = self.problem.translation
        if translation and translation.claim and self.outcomes and self.outcomes[-1].answer == "unsat":
            from prover.frontend.premises import check_premises, seconds_spent

            check_premises(self.problem, self.session.budget, seconds_spent(self.outcomes[-1]))

    def _solve_clauses(self) -> None:
        try:
            self.cnf = self.problem.read_clauses()
        except GaveUp as limit:
            self.outcomes.append(self.session.give_up(str(limit)))
        else:
            self.outcomes.append(self.session.check_clauses(self.cnf.literals))

    def _solve_script(self, responses: TextIO, brief: bool) -> None:
        from prover.frontend.script import Script

        script = Script(self.session, responses, brief=brief)
        self.outcomes = script.outcomes
        script.run_text(self.problem.text)
