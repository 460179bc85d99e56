"""A session for a problem that has no file. It writes the SMT-LIB script that the checker reads as it goes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from prover.budget import Budget
from prover.certifying.store import CertificateStore
from prover.formats.smtlib.printer import format_declarations, format_term, functions_in
from prover.solving.optimisation.objective import Preference
from prover.solving.options import Options
from prover.solving.outcome import Outcome
from prover.solving.session import Session
from prover.terms.symbols import Function
from prover.terms.table import Term, Terms


class TermSession(Session):
    """Symbols are declared at their first use, and stay declared. Their names must differ, and be free in SMT-LIB."""

    def __init__(
        self, options: Options, check: bool = True, budget: Budget | None = None, terms: Terms | None = None
    ) -> None:
        super().__init__(options, CertificateStore(check=check), budget, terms)
        self._declared: dict[Function, None] = {}
        self._declarations: set[str] = set()
        self._names: dict[Term, str] = {}
        self.functions = self._declared.keys
        self.certificate.feed("(set-option :global-declarations true)")

    def define(self, commands: Iterable[str], names: Mapping[Term, str]) -> None:
        """Let the checker read some terms in the user's own words: `commands` declare their symbols and name them."""
        self.certificate.feed("\n".join(commands))
        self._declared |= dict.fromkeys(functions_in(names))
        self._names |= names

    def add(self, term: Term, name: str | None = None) -> None:
        self.certificate.feed(f"(assert {self._spell(term)})")
        super().add(term, name)

    def prefer(self, preference: Preference) -> None:
        self.certificate.feed(preference.format(self._spell))
        super().prefer(preference)

    def push(self) -> None:
        self.certificate.feed("(push 1)")
        super().push()

    def pop(self) -> None:
        super().pop()
        self.certificate.feed("(pop 1)")

    def reset(self) -> None:
        self.certificate.feed("(reset-assertions)")
        super().reset()

    def check(self, assumptions: Sequence[Term] = (), last: bool = False, command: str = "") -> Outcome:
        command = command or f"(check-sat-assuming ({' '.join(map(self._spell, assumptions))}))"
        return super().check(assumptions, last, command)

    def _spell(self, term: Term) -> str:
        """Return the term as text, after declaring what is new in it."""
        if term in self._names:
            return self._names[term]
        fresh = [function for function in functions_in([term]) if function not in self._declared]
        self._declared |= dict.fromkeys(fresh)
        for command in format_declarations(fresh, [term]):
            if command not in self._declarations:  # as that of a sort may be
                self._declarations.add(command)
                self.certificate.feed(command)
        return format_term(term)
