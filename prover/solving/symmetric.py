"""Further searches for a hard problem over declared sorts, each with its symmetry broken. They serve one query."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from prover.encoding.assertions import split_conjunctions
from prover.encoding.symmetry.breaking import Restricted, break_symmetry
from prover.solving.context import Context
from prover.terms.model import Model
from prover.terms.table import Term

GENEROSITY = 4  # the few clauses of a finite model's search say little, so it needs more learnt ones than others do


class SymmetricSearch(Context):
    def __init__(self, first: Context, restricted: Restricted) -> None:
        super().__init__(first.terms, first.options, first.solver.budget)
        self.solver.reducer.generosity = GENEROSITY
        self._stand_ins = restricted.stand_ins
        encoder = self.encoder
        for stand_in in self._stand_ins.values():
            encoder.leave_undefined(stand_in)
        for clause in restricted.clauses:
            for literal in clause.literals:
                encoder.occurrences.count(self.terms.by_id[abs(literal)])
        for clause in restricted.clauses:
            encoder.encode_and_add(clause)
        self._attach_theories()
        encoder.register_atoms()

    def model(self) -> Model:
        model, combination = super().model(), self.encoder.plugins.combination
        assert combination is not None
        for constant, stand_in in self._stand_ins.items():
            if constant.function is not None:
                model.assign(constant.function, (), combination.value_of(stand_in))
        return model


def symmetric_searches(first: Context, assertions: Sequence[Term]) -> Iterator[SymmetricSearch]:
    """Yield a search for each way to break the symmetry of the assertions, which `first` has encoded."""
    facts = split_conjunctions(first.encoder, list(assertions))
    activity = dict(zip(first.solver.atoms.items(), first.solver.reducer.occurrences(), strict=True))
    for restricted in break_symmetry(first.terms, first.encoder.disjunctions, facts, activity, first.solver.budget):
        yield SymmetricSearch(first, restricted)
