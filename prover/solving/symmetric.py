"""Further searches for a hard problem over declared sorts, each with its symmetry broken. They serve one query.

Which terms are best restricted is hard to foresee, and can matter a hundredfold, so the searches take turns.
"""

from __future__ import annotations

from prover.encoding.assertions import split_conjunctions
from prover.encoding.encoder import Encoder
from prover.encoding.symmetry.breaking import break_symmetry
from prover.solving.search import Search
from prover.terms.model import Model
from prover.theories.equality.solver import Equality

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.encoding.symmetry.breaking import Restricted
    from prover.solving.search import Finding
    from prover.terms.table import Term

FIRST_TURN = 8000  # conflicts


class SymmetricSearch(Search):
    def __init__(self, first: Search, restricted: Restricted) -> None:
        super().__init__(first.terms, first.options, first.budget)
        self._stand_ins = restricted.stand_ins
        encoder = self._encoder = Encoder(self.terms, self.solver)
        for stand_in in self._stand_ins.values():
            encoder.leave_undefined(stand_in)
        for clause in restricted.clauses:
            for literal in clause.literals:
                encoder.census.count(self.terms.by_id[abs(literal)])
        for clause in restricted.clauses:
            encoder.enter(clause)
        self._equality = encoder.equality = Equality(self.solver, self.terms, encoder)
        self.attach(self._equality)
        encoder.deliver()

    def model(self) -> Model:
        model, values = Model(), self.solver.values.items()
        for term in self._encoder.propositions:
            if term.function is not None:
                model.assign(term.function, (), values[self._encoder.known(term.id)] > 0)
        self._equality.extend_model(model, {})
        for constant, stand_in in self._stand_ins.items():
            if constant.function is not None:
                model.assign(constant.function, (), self._equality.element(stand_in))
        return model


def decide_by_symmetry(
    first: Search, encoder: Encoder, assertions: list[Term], started: list[Search]
) -> Finding | None:
    """Take over from a first search, or give None for want of symmetry. `started` gains the searches."""
    facts = split_conjunctions(encoder, assertions)
    for restricted in break_symmetry(first.terms, encoder.disjunctions, facts, first.budget):
        started.append(SymmetricSearch(first, restricted))
        if (finding := started[-1].attempt(FIRST_TURN)) is not None:
            return finding
    turn = FIRST_TURN
    while started:
        turn *= 2
        for search in started:
            if (finding := search.attempt(turn)) is not None:
                return finding
    return None
