"""Tells an observer what the search does. Tracing changes nothing in the search.

Literals are search literals. An *implication* is a dict with `literal`, `level`, `clause` and `theory`. The clause is
the reason. It is None for a decision, and for a literal whose theory (named by its class) has not had to explain it.

| event     | details                                                                                                 |
| --------- | ------------------------------------------------------------------------------------------------------- |
| decide    | `literal`, `level`, `assumption`                                                                        |
| propagate | an implication                                                                                          |
| conflict  | `clause`, `level`, `theory` (whether one found it), `uip` (the true literal; None at level 0), and      |
|           | `graph`: an implication for each literal from which the conflict is reached, in trail order             |
| learn     | `clause`, `glue`, `kept`, `antecedents` (the clauses resolved, from the conflict backward), and         |
|           | `resolvents` (what each of them after the first left; minimisation then turns the last into `clause`)   |
| backjump  | `level`, `origin` (the level left), `literal` (which the learnt clause now implies)                     |
| restart   | `level`, `origin`                                                                                       |

Other backtracking, as for a theory's new clause, shows only in the `level` of the next event.
"""

from __future__ import annotations

from prover.sat.state.trail import BY_THEORY, NO_REASON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prover.sat.analysis import Analyzer
    from prover.sat.state.dispatch import SearchState
    from prover.sat.theory import Observer


class Tracer:
    """Reads the events off the trail, so that propagation itself never has to report."""

    def __init__(self, state: SearchState, observer: Observer) -> None:
        self.state = state
        self.observer = observer
        self.reported: list[dict[str, Any]] = []  # an implication for each place on the trail
        self.theory_conflicts = 0

    def _implication(self, literal: int) -> dict[str, Any]:
        state = self.state
        reason = state.reasons.storage[literal >> 1]
        return {
            "literal": literal,
            "level": state.levels.storage[literal >> 1],
            "clause": state.arena.literals(reason) if reason >= 0 else None,
            "theory": type(state.theories[BY_THEORY - reason]).__name__ if reason <= BY_THEORY else None,
        }

    def catch_up(self) -> None:
        """Report the implied literals that are new on the trail."""
        state = self.state
        del self.reported[state.undisturbed :]
        for literal in state.trail.storage[len(self.reported) : state.trail.size]:
            self.reported.append(self._implication(literal))
            if state.reasons.storage[literal >> 1] != NO_REASON:
                self.observer("propagate", dict(self.reported[-1]))
        state.undisturbed = state.trail.size

    def decide(self, literal: int, assumption: bool) -> None:
        self.observer("decide", {"literal": literal, "level": self.state.level, "assumption": assumption})

    def conflict(self, clause: int, uip: int | None) -> None:
        state = self.state
        literals = state.arena.literals(clause)
        reached = {literal >> 1 for literal in literals}
        graph = []
        for earlier in reversed(self.reported[: state.trail.size]):
            if earlier["literal"] >> 1 in reached:
                explained = earlier["clause"] or self._implication(earlier["literal"])["clause"]
                graph.append(earlier | {"clause": explained})
                reached.update(literal >> 1 for literal in explained or ())
        by_theory = state.theory_conflicts > self.theory_conflicts
        self.theory_conflicts = state.theory_conflicts
        details = {"clause": literals, "level": state.level, "theory": by_theory, "uip": uip, "graph": graph[::-1]}
        self.observer("conflict", details)

    def learn(self, analyzer: Analyzer, kept: bool) -> None:
        antecedents = [self.state.arena.literals(clause) for clause in analyzer.antecedents.items()]
        resolvents = [antecedents[0]]
        for antecedent in antecedents[1:]:
            merged = dict.fromkeys(resolvents[-1] + antecedent)
            resolvents.append([literal for literal in merged if literal ^ 1 not in merged])
        clause = list(analyzer.learnt.items())
        details = {"clause": clause, "glue": analyzer.glue, "kept": kept}
        self.observer("learn", details | {"antecedents": antecedents, "resolvents": resolvents[1:]})
        self.observer("backjump", {"level": analyzer.jump, "origin": self.state.level, "literal": clause[0]})

    def restart(self, level: int) -> None:
        self.observer("restart", {"level": level, "origin": self.state.level})
