"""Diagrams that follow from clauses, each with its reason. The proof is worked out only once FALSE has been reached."""

from __future__ import annotations

from prover.bdd.implications import Implications
from prover.bdd.manager import FALSE, TRUE, Manager
from prover.native.vectors import IntVector, LongVector
from prover.proof.input_formula import InputFormula
from prover.proof.refutation import Refutation
from prover.proof.steps import Justifier, Step
from prover.terms.table import Terms


class Deduction(Justifier):
    """Every method gives a diagram that the formula implies. The manager's variables are those of the formula."""

    def __init__(self, formula: InputFormula, manager: Manager) -> None:
        self.formula = formula
        self.manager = manager
        self._reasons: dict[int, int | tuple[int, int]] = {}  # a clause's index or two diagrams; the first found

    def clause(self, index: int) -> int:
        manager, root = self.manager, FALSE
        places = [(manager.level_of[literal >> 1], literal & 1) for literal in self.formula.clauses[index]]
        for level, negated in sorted(places, reverse=True):
            root = manager.node(level, TRUE, root) if negated else manager.node(level, root, TRUE)
        self._reasons.setdefault(root, index)
        return root

    def conjoin(self, first: int, second: int) -> int:
        return self.infer(self.manager.ite(first, second, FALSE), first, second)

    def infer(self, root: int, first: int, second: int = TRUE) -> int:
        """Take a diagram that one or two deduced ones imply."""
        if root != TRUE:
            self._reasons.setdefault(root, (first, second))
        return root

    def refutation(self, terms: Terms) -> Refutation:
        """FALSE must have been deduced."""
        needed = {FALSE}
        for root, reason in reversed(self._reasons.items()):
            if root in needed and isinstance(reason, tuple):
                needed.update(reason)
        proofs = Implications(terms, self.formula.atoms, self.manager, sorted(needed))
        units: dict[int, int] = {}
        for root, reason in self._reasons.items():
            if root not in needed:
                continue
            self.manager.budget.check()
            if isinstance(reason, tuple):
                known = [units[premise] for premise in dict.fromkeys(reason) if premise != TRUE]
                units[root] = proofs.from_diagrams(*reason, root, known)
            else:
                clause = proofs.recorder.lemma(IntVector(self.formula.clauses[reason]), self, LongVector([reason]))
                units[root] = proofs.from_clause(root, clause)
        return Refutation(proofs.recorder, proofs.atoms, units[FALSE])

    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self.formula.step(evidence[0])
