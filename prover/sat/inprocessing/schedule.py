"""The schedule of simplification, which interrupts the search at level 0.

Each technique gets a share of the ticks that the search has used since the last round, so none can run away with the
time, and a problem that is solved before the first round never even loads this module.
"""

from __future__ import annotations

from prover.sat.analysis import CORE_GLUE, Analyzer
from prover.sat.heuristics.reduction import MIDDLE_GLUE, Reducer
from prover.sat.inprocessing.circuit import Circuit
from prover.sat.inprocessing.equivalences import Substituter
from prover.sat.inprocessing.occurrences import Occurrences
from prover.sat.inprocessing.probing import Prober
from prover.sat.inprocessing.subsumption import Subsumer
from prover.sat.inprocessing.sweeping import Sweeper
from prover.sat.inprocessing.variable_elimination import Eliminator
from prover.sat.inprocessing.vivification import IRREDUNDANT, Vivifier

# Shares, in percent.
PROBING = 2
SWEEPING = 10
SUBSUMPTION = 5
ELIMINATION = 20
VIVIFICATION = ((0, CORE_GLUE, 5), (CORE_GLUE + 1, MIDDLE_GLUE, 12), (IRREDUNDANT, IRREDUNDANT, 3))  # by range of glue

FIRST_SUBSUMPTION = 5  # extra ticks in the first round, for each word of the arena
LEAST_EFFORT = 100_000  # ticks to share out


class Inprocessor:
    """Runs the techniques in turn."""

    def __init__(self, analyzer: Analyzer, reducer: Reducer, first_elimination: int) -> None:
        self._first_elimination = first_elimination
        self.state = analyzer.state
        self.reducer = reducer
        self.prober = Prober(analyzer)
        self.substituter = Substituter(self.prober)
        self.sweeper = Sweeper(analyzer)
        self._may_sweep = not self.state.theories
        self.vivifier = Vivifier(analyzer)
        self.occurrences = Occurrences(self.state)
        self.subsumer = Subsumer(self.occurrences)
        self.eliminator = Eliminator(self.subsumer)
        self.rounds = 0
        self._finished = 0  # the ticks at the end of the last round
        self._effort = 0

    def run(self) -> None:
        """One round. The trail must be at level 0 and propagated, with no clause pending."""
        state = self.state
        self._effort = max(state.ticks - self._finished, LEAST_EFFORT)
        for technique in (self._substitute, self._sweep, self._probe, self._subsume, self._vivify, self._eliminate):
            if not state.inconsistent:
                technique()
        self.rounds += 1
        self._finished = state.ticks

    def _deadline(self, share: int) -> int:
        return self.state.ticks + self._effort * share // 100

    def _substitute(self) -> None:
        self.reducer.tidy()
        self.substituter.run()

    def _sweep(self) -> None:
        """Elimination blurs the gates, so this goes on only for as long as each round finds something."""
        if not self._may_sweep:
            return
        sweeper = self.sweeper
        found = sweeper.congruent + sweeper.swept
        self.reducer.sweep()
        self.occurrences.connect(IRREDUNDANT)
        circuit = Circuit(self.occurrences)
        self.occurrences.disconnect()
        sweeper.run(circuit, self._deadline(SWEEPING))
        self._may_sweep = sweeper.congruent + sweeper.swept > found
        if self._may_sweep and not self.state.inconsistent:
            self._substitute()

    def _probe(self) -> None:
        self.prober.run(self._deadline(PROBING))

    def _subsume(self) -> None:
        self.reducer.sweep()
        self.occurrences.connect(MIDDLE_GLUE)
        bonus = 0 if self.rounds else FIRST_SUBSUMPTION * len(self.state.arena.words)
        self.subsumer.run(self._deadline(SUBSUMPTION) + bonus)
        self.occurrences.disconnect()

    def _vivify(self) -> None:
        for lowest, highest, share in VIVIFICATION:
            self.vivifier.run(self._deadline(share), lowest, highest)

    def _eliminate(self) -> None:
        self.reducer.sweep()
        self.occurrences.connect(IRREDUNDANT)
        bonus = 0 if self.rounds else self._first_elimination * len(self.state.arena.words)
        self.eliminator.run(self._deadline(ELIMINATION) + bonus)
        self.occurrences.disconnect()

    def statistics(self) -> dict[str, int]:
        return {
            "failed_literals": self.prober.failed,
            "substituted_variables": self.substituter.substituted,
            "congruent_gates": self.sweeper.congruent,
            "swept_variables": self.sweeper.swept,
            "subsumed_clauses": self.subsumer.subsumed,
            "strengthened_clauses": self.subsumer.strengthened,
            "vivified_clauses": self.vivifier.shortened,
            "eliminated_variables": self.eliminator.eliminated,
        }
