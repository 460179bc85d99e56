"""A second search for a hard problem over declared sorts, with its symmetry broken. It serves one query."""

from __future__ import annotations

from prover.encoding.assertions import split_conjunctions
from prover.encoding.encoder import Encoder
from prover.encoding.symmetry.breaking import break_symmetry
from prover.engine.search import Search
from prover.proof.premises import Refutation
from prover.terms.model import Model
from prover.theories.equality.solver import Equality

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.encoding.symmetry.breaking import Restricted
    from prover.engine.search import Finding
    from prover.terms.table import Term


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

    def _find(self) -> Finding:
        finding = self._by_search()
        return Refutation(self.recorder, self.solver.atoms, finding) if isinstance(finding, int) else finding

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


def symmetric_search(first: Search, encoder: Encoder, assertions: list[Term]) -> SymmetricSearch | None:
    """For the assertions on which a first search, with this encoder, has made too little headway."""
    facts = split_conjunctions(encoder, assertions)
    restricted = break_symmetry(first.terms, encoder.disjunctions, facts, first.budget)
    return None if restricted is None else SymmetricSearch(first, restricted)
