"""One problem file, in any language, from its text to its checked outcomes."""

from __future__ import annotations

from io import StringIO

from prover.budget import GaveUp
from prover.certifying.store import Evidence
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
    """A source in a language that the checker reads: as it is, or else translated to SMT-LIB."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.translation: Translation | None = None
        self.text, self.checked_bytes = source.text, source.raw
        if source.language not in ("dimacs", "smtlib"):
            from prover.formats.translation import translate

            self.translation = translate(source)
            self.text = self.translation.script
            self.checked_bytes = self.text.encode()

    def locate(self, error: InputError) -> InputError:
        """An error about `text`, as one about the user's file. A place in a translation would mean nothing there."""
        if error.path:
            return error
        if self.translation:
            return InputError(error.cause, path=self.source.path)
        return InputError(error.cause, error.line, error.column, self.source.path, error.excerpt)


class Run:
    """Use it as a context manager, which ends the checking process and frees the certificate."""

    def __init__(self, problem: Problem, options: Options, check: bool = True, background: bool = False) -> None:
        self.problem = problem
        self.evidence = Evidence(problem.checked_bytes, check, background)
        from prover.solving.session import Session  # only now, so that the checker's process starts meanwhile

        self.session: Session = Session(options, self.evidence)
        self.cnf: Cnf | None = None
        self.outcomes: list[Outcome] = []
        self.notes: list[str] = list(problem.translation.notes) if problem.translation else []

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *_: object) -> None:
        self.evidence.close()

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

    def _solve_clauses(self) -> None:
        from prover.formats.dimacs import read_dimacs

        try:
            self.cnf = read_dimacs(self.problem.text)
        except GaveUp as limit:
            self.outcomes.append(self.session.give_up(str(limit)))
        else:
            self.notes += self.cnf.warnings
            self.outcomes.append(self.session.check_clauses(self.cnf))

    def _solve_script(self, responses: TextIO, brief: bool) -> None:
        from prover.frontend.script import Script

        script = Script(self.session, responses, brief=brief)
        self.outcomes = script.outcomes
        script.run_text(self.problem.text)
