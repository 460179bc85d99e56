"""A session for a problem that has no file. It writes the SMT-LIB script that the checker reads as it goes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from prover.budget import Budget
from prover.certifying.store import CertificateStore
from prover.formats.smtlib.printer import format_declarations, format_part, format_term, functions_in, subterms
from prover.solving.optimisation.objective import Preference
from prover.solving.options import Options
from prover.solving.outcome import Outcome
from prover.solving.session import Session
from prover.terms.operators import BINDERS, DIVIDE, NUMBER
from prover.terms.symbols import Function, Sort
from prover.terms.table import Term, Terms
from prover.terms.traversal import rebuilt

FEW_ARGUMENTS = 4  # a shared application to so few constants is spelt again, and not defined


class TermSession(Session):
    """Symbols are declared at their first use, and stay declared. Their names must differ, and be free in SMT-LIB."""

    def __init__(
        self, options: Options, check: bool = True, budget: Budget | None = None, terms: Terms | None = None
    ) -> None:
        super().__init__(options, CertificateStore(check=check), budget, terms)
        self._declared: dict[Function, None] = {}
        self._declarations: set[str] = set()
        self._names: dict[Term, str] = {}  # of the terms that the checker has a definition of
        self._met: set[Term] = set()  # in formulas without quantifiers
        self.functions = self._declared.keys
        self.certificate.feed("(set-option :global-declarations true)")

    def define(self, commands: Iterable[str], names: Mapping[Term, str]) -> None:
        """Let the checker read some terms in the user's own words: `commands` declare their symbols and name them."""
        self.certificate.feed("\n".join(commands))
        self._declared |= dict.fromkeys(functions_in(names))
        self._names |= names

    def add(self, term: Term, name: str | None = None) -> None:
        term = self._readable(term)
        self.certificate.feed(f"(assert {self._spell(term)})")
        super().add(term, name)

    def prefer(self, preference: Preference) -> None:
        weight = preference.weight and self._readable(preference.weight)
        preference = Preference(preference.command, self._readable(preference.term), preference.name, weight)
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

    def check(
        self,
        assumptions: Sequence[Term] = (),
        last: bool = False,
        command: str = "",
        announce: Callable[[Outcome], None] | None = None,
    ) -> Outcome:
        assumptions = [self._readable(term) for term in assumptions]
        command = command or f"(check-sat-assuming ({' '.join(map(self._spell, assumptions))}))"
        return super().check(assumptions, last, command, announce)

    def _readable(self, root: Term) -> Term:
        """Return the term with a division for each number, such as 1/3, that no numeral or decimal spells."""
        terms, images = self.terms, dict[Term, Term]()
        for term in subterms([root], self._met) if root not in self._names else ():
            value = term.value
            if term.operator == NUMBER and value and 10 ** value.denominator.bit_length() % value.denominator:
                images[term] = terms.make(DIVIDE, (terms.number(value.numerator), terms.number(value.denominator)))
            elif images and not images.keys().isdisjoint(term.arguments):
                parts = tuple([images.get(each, each) for each in term.arguments])
                images[term] = rebuilt(terms, term, parts)
        return images.get(root, root)

    def _spell(self, root: Term) -> str:
        """Return a term as text. What is new in it is declared first, and what is met again is defined."""
        if root in self._names:
            return self._names[root]
        new = subterms([root], self._met)
        fresh = sorted({term.function for term in new if term.function} - self._declared.keys(), key=lambda f: f.number)
        self._declared |= dict.fromkeys(fresh)
        with_sorts = [term for term in new if term.indices and isinstance(term.indices[-1], Sort)]
        for command in format_declarations(fresh, with_sorts):
            if command not in self._declarations:  # as that of a sort may be
                self._declarations.add(command)
                self.certificate.feed(command)
        if any(term.operator in BINDERS for term in new):
            return format_term(root)
        again = [part for term in new for part in term.arguments if part in self._met] if new else [root]
        for term in subterms(again, self._names):
            if len(term.arguments) > FEW_ARGUMENTS or any(part.arguments for part in term.arguments):
                name = f"|shared\t{len(self._names)}|"  # no symbol of the API has a tab
                self.certificate.feed(f"(define-fun {name} () {term.sort} {format_part(term, self._names)})")
                self._names[term] = name
        self._met.update(new)
        return format_part(root, self._names)
