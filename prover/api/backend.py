"""A session that follows a solver's stack of assertions.

The solver's own stack is the truth. A backend catches up with it at each query, and can be thrown away at any time,
at the price of what it has learnt. That is what keeps a solver usable after Ctrl-C.
"""

from __future__ import annotations

import weakref
from typing import NamedTuple

from prover.api.expressions import Expression
from prover.api.translation import Translator
from prover.solving.options import Options
from prover.solving.outcome import Outcome
from prover.solving.term_session import TermSession
from prover.terms.table import Term


class NamedFormula(NamedTuple):
    formula: Expression
    name: str | None


Level = list[NamedFormula]  # what was added since one push; it only grows


class Backend:
    def __init__(self, options: Options, check: bool) -> None:
        self.session = TermSession(options, check)
        weakref.finalize(self, self.session.certificate.close)
        self.translator = Translator(self.session.terms)
        self._terms: dict[Expression, Term] = {}
        self._levels: list[Level] = []
        self._taken: list[int] = []  # how many constraints of each level the session has

    def check(self, levels: list[Level], assumptions: list[Expression]) -> Outcome:
        self._follow(levels)
        return self.session.check([self.translator.term(assumption, self._terms) for assumption in assumptions])

    def _follow(self, levels: list[Level]) -> None:
        while len(self._levels) > len(levels) or (
            self._levels and self._levels[-1] is not levels[len(self._levels) - 1]
        ):
            self._levels.pop()
            self._taken.pop()
            self.session.pop()
        for depth in range(max(len(self._levels) - 1, 0), len(levels)):
            if depth == len(self._levels):
                self._levels.append(levels[depth])
                self._taken.append(0)
                if depth:
                    self.session.push()
            for formula, name in levels[depth][self._taken[depth] :]:
                self.session.add(self.translator.term(formula, self._terms), name)
            self._taken[depth] = len(levels[depth])
