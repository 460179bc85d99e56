"""A session that follows a solver's stack of assertions, and tells the checker the same in SMT-LIB.

The solver's own stack is the truth. A backend catches up with it at each query, and can be thrown away at any time,
at the price of what it has learnt. That is what keeps a solver usable after Ctrl-C.
"""

from __future__ import annotations

import weakref
from typing import NamedTuple

from prover.api.expressions import Expression
from prover.api.translation import Translator
from prover.certifying.store import Evidence
from prover.formats.smtlib.printer import format_declarations, format_term
from prover.solving.options import Options
from prover.solving.outcome import Outcome
from prover.solving.session import Session
from prover.terms.symbols import Function
from prover.terms.table import Term


class Constraint(NamedTuple):
    formula: Expression
    name: str | None


Level = list[Constraint]  # what was added since one push; it only grows


class Backend:
    def __init__(self, options: Options, check: bool) -> None:
        self.evidence = Evidence(check=check)
        weakref.finalize(self, self.evidence.close)
        self.session = Session(options, self.evidence)
        self.translator = Translator(self.session.terms)
        self.functions: list[Function] = []  # those declared to the checker
        self._declarations: set[str] = set()
        self._levels: list[Level] = []
        self._taken: list[int] = []  # how many constraints of each level the session has
        self.evidence.feed("(set-option :global-declarations true)")

    def check(self, levels: list[Level], assumptions: list[Expression]) -> Outcome:
        self._follow(levels)
        terms = [self._term(assumption) for assumption in assumptions]
        self.evidence.feed(f"(check-sat-assuming ({' '.join(map(format_term, terms))}))")
        return self.session.check(terms, self.functions)

    def _follow(self, levels: list[Level]) -> None:
        while len(self._levels) > len(levels) or (
            self._levels and self._levels[-1] is not levels[len(self._levels) - 1]
        ):
            self._levels.pop()
            self._taken.pop()
            self.session.pop()
            self.evidence.feed("(pop 1)")
        for depth in range(max(len(self._levels) - 1, 0), len(levels)):
            if depth == len(self._levels):
                self._levels.append(levels[depth])
                self._taken.append(0)
                if depth:
                    self.session.push()
                    self.evidence.feed("(push 1)")
            for formula, name in levels[depth][self._taken[depth] :]:
                term = self._term(formula)
                self.session.add(term, name)
                self.evidence.feed(f"(assert {format_term(term)})")
            self._taken[depth] = len(levels[depth])

    def _term(self, formula: Expression) -> Term:
        term = self.translator.term(formula)
        unknown = len(self.translator.functions) - len(self.functions)
        if unknown:
            newest = reversed(self.translator.functions.values())
            fresh = [next(newest) for _ in range(unknown)][::-1]
            self.functions += fresh
            for command in format_declarations(fresh):
                if command not in self._declarations:  # as that of a sort may be
                    self._declarations.add(command)
                    self.evidence.feed(command)
        return term
