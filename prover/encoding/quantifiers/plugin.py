"""Quantified formulas in the search. To the search each is an atom, and its instances are lemmas on demand.

They are looked for at complete assignments, at two moments. Matches of low generations are added *early*, before the
other theories have done their dearest work. All else waits until those have agreed on a model of what is there.
"""

from __future__ import annotations

from prover.budget import GaveUp
from prover.encoding.quantifiers.clauses import InstanceClauses
from prover.sat.theory import Theory
from prover.terms.quantifiers import WITNESS, Substitution
from prover.terms.symbols import BOOL, INT
from prover.theories.plugin import Plugin
from prover.theories.quantifiers.index import TermIndex
from prover.theories.quantifiers.relevancy import Relevancy
from prover.theories.quantifiers.rounds import NOTHING_OFFERED, Rounds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from prover.encoding.encoder import Encoder
    from prover.proof.steps import Step
    from prover.terms.model import Model
    from prover.terms.table import Term
    from prover.theories.combination import Combination
    from prover.theories.quantifiers.rules import Rule

# A query ends in `unknown` at the first of these.
MOST_ROUNDS = 1000
MOST_INSTANCES = 30_000
LAST_GENERATION = 100

EARLY_GENERATION = 3
MOST_WAKINGS = 10  # passes in one round
PATIENCE = 10  # complete assignments that pass without an early look, after one that found nothing

# The penalties in generations, which are also how dear the best offer must be before a way is tried.
NO_TRIGGER = 2
SECOND_CHOICE = 3
ENUMERATION = 6


def _are_finite(rules: list[Rule]) -> bool:
    """Return whether a model can make the sorts of all their variables finite."""
    return all(each.sort.declared or each.sort is BOOL for rule in rules for each in rule.variables)


class _Early(Theory):
    """Watches no atom, and takes part for its final check."""

    def __init__(self, look: Callable[[], None], counters: dict[str, int]) -> None:
        super().__init__()
        self._look, self._counters = look, counters

    def final_check(self) -> bool:
        self._look()
        return True

    def open_level(self) -> None:
        pass

    def backtrack(self, level: int) -> None:
        pass

    def statistics(self) -> dict[str, int]:
        return self._counters


class QuantifierPlugin(Plugin):
    def __init__(self, encoder: Encoder) -> None:
        super().__init__(encoder)
        encoder.plugins.needs_equality = True
        self._encoder = encoder
        self._counters = {"instances": 0, "instantiation_rounds": 0, "skolemisations": 0}
        self.solver = _Early(self._look_early, self._counters)
        self._substitution = Substitution(encoder.terms)
        self._clauses = InstanceClauses(encoder, self._substitution)
        self._rounds: Rounds | None = None
        self._formulas: list[Term] = []
        self._before = self._counters.copy()  # this query
        self._untracked: list[Term] = []  # witnesses
        self._frozen = self._waiting = 0
        self._surveyed = 1  # terms

    def begin_query(self, formulas: Sequence[Term]) -> None:
        """An instance may be the first to speak of a theory, and none can join the search once it has begun."""
        self._formulas, self._before, self._waiting = list(formulas), self._counters.copy(), 0
        sorts = list(dict.fromkeys(term.sort for term in self._encoder.terms.by_id[self._surveyed :]))
        self._surveyed = len(self._encoder.terms.by_id)
        for sort in sorts:
            sorts += () if sort.declared else sort.arguments
            plugin: Any = self._encoder.plugins.load(sort.kind.theory)
            if sort.numeric:
                plugin.is_shared = True
                self._encoder.occurrences.has_integers |= sort is INT

    def prerequisites(self, term: Term) -> tuple[Term, ...]:
        return ()

    def encode(self, term: Term) -> Sequence[Step]:
        if term.operator == WITNESS:
            self._untracked.append(term)
        return ()

    def register_atoms(self) -> None:
        host, combination = self._encoder.host, self._encoder.plugins.combination
        assert combination is not None
        while self._untracked:
            combination.track(self._untracked.pop())
        for variable in range(self._frozen, len(host.atoms)):
            host.freeze(variable)
        self._frozen = len(host.atoms)

    def _look_early(self) -> None:
        self._waiting -= 1
        if self._waiting < 0 and not self._skolemise(rounds := self._match(False)):
            if rounds.lowest() <= EARLY_GENERATION:
                self._instantiate(rounds)
            else:
                self._waiting = PATIENCE

    def refine(self, combination: Combination) -> bool:
        """Where no model could be checked anyway, the theories need to agree only on what is relevant."""
        rounds = self._survey(False)
        combination.focus = None if _are_finite(rounds.rules) else rounds.index.relevancy.holds
        return False

    def conclude(self, combination: Combination) -> None:
        self._waiting = 0
        rounds = self._match(False)
        if self._skolemise(rounds) or (
            rounds.lowest() > NO_TRIGGER and combination.focus is None and self._has_model(rounds)
        ):
            return
        if rounds.lowest() > NO_TRIGGER:
            rounds.enumerate(NO_TRIGGER, True)
        if rounds.lowest() > SECOND_CHOICE:
            rounds.match(True, SECOND_CHOICE)
        if rounds.lowest() > ENUMERATION:
            rounds.enumerate(ENUMERATION, False)
        if rounds.lowest() == NOTHING_OFFERED:
            if self._skolemise(self._match(True)):
                return
            rounds.enumerate(ENUMERATION, False)
        self._instantiate(rounds)

    def _survey(self, everything: bool) -> Rounds:
        encoder, clauses = self._encoder, self._clauses
        if self._rounds is None:
            equality = encoder.plugins.equality
            assert equality is not None
            relevancy = Relevancy(encoder.terms.by_id, encoder.encoded, encoder.host.values, clauses.witnessed)
            index = TermIndex(encoder.terms, equality.graph, equality.closure.roots, relevancy, clauses.generations)
            self._rounds = Rounds(index, self._substitution, encoder.host.budget)
        self._rounds.survey([formula.literal for formula in self._formulas], everything)
        return self._rounds

    def _match(self, everything: bool) -> Rounds:
        """Match the first choice of triggers, unless there is something to skolemise. Again, if that woke instances."""
        for _ in range(MOST_WAKINGS):
            rounds = self._survey(everything)
            if rounds.existentials:
                break
            rounds.begin()
            rounds.match(False, 0)
            if not rounds.candidates.woken or rounds.lowest() <= EARLY_GENERATION:
                break
        return rounds

    def _skolemise(self, rounds: Rounds) -> bool:
        """Give witnesses to the relevant quantifiers that lack them, and return whether any did."""
        for literal in rounds.existentials:
            self._clauses.skolemise(literal)
        self._counters["skolemisations"] += len(rounds.existentials)
        if rounds.existentials:
            self._resume()
        return bool(rounds.existentials)

    def _instantiate(self, rounds: Rounds) -> None:
        count, made = [self._counters[name] - self._before[name] for name in ("instantiation_rounds", "instances")]
        if rounds.lowest() == NOTHING_OFFERED:
            raise GaveUp("quantifiers: no further instance was found, and no model that could be checked")
        if count >= MOST_ROUNDS or made >= MOST_INSTANCES or rounds.lowest() > LAST_GENERATION:
            raise GaveUp(f"quantifiers: no proof after {count} rounds of instantiation, with {made} instances")
        chosen = rounds.choose()
        for instance in chosen:
            self._clauses.instantiate(instance)
        rounds.candidates.made += chosen
        self._counters["instances"] += len(chosen)
        self._counters["instantiation_rounds"] += 1
        self._resume()

    def _resume(self) -> None:
        """The search must go on even if every new clause was a tautology."""
        if len(self._encoder.host.atoms) == self._frozen:
            self._encoder.host.restart()
        self._encoder.register_atoms()

    def _has_model(self, rounds: Rounds) -> bool:
        """Return whether the checker would find the formulas true in the model of the instances so far."""
        try:
            model = self._encoder.model()
        except GaveUp:
            if rounds.rules:
                return False
            raise
        return model.grounding is not None and all(map(model.grounding.shows, self._formulas))

    def extend_model(self, model: Model) -> None:
        from prover.terms.grounding import Grounding, finite_sorts

        combination = self._encoder.plugins.combination
        assert combination is not None
        model.witnesses = {each: each.sort.kind.default(each.sort) for each in self._clauses.witnesses}
        for witness in [each for each in self._clauses.witnesses if self._encoder.known(each.id) >= 0]:
            owner = self._encoder.plugins.load(witness.sort.kind.theory)
            model.witnesses[witness] = owner.model_value(witness, combination)
        model.sizes = {sort: combination.size_of(sort) for sort in finite_sorts(self._encoder.terms)}
        model.grounding = Grounding(model, self._substitution)
