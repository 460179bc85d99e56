"""Inferences over terms, one object for each step of the certificate.

The search never builds these. It records a lemma as a few integers, and its `Justifier` spells the lemma out as steps
only if the refutation turns out to use it. Literals here are term literals (see prover.terms.table). A step object that
several derivations share is written once.
"""

from __future__ import annotations

import cython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any

DEFERRED = "deferred"


@cython.final
@cython.cclass
class Step:
    """A clause with its rule and the evidence that the rule takes.

    | rule                                | evidence                                                      |
    | ----------------------------------- | ------------------------------------------------------------- |
    | assume, cycle, trichotomy           | nothing                                                       |
    | define, transitivity, congruence    | the ids of the terms after the colon                          |
    | farkas                              | an integer multiplier for each literal                        |
    | resolve                             | the premises, as steps, in the order of propagation           |
    | deferred                            | a function and its arguments, which yield a step for a subset |
    """

    rule: str
    literals: tuple[int, ...]
    evidence: tuple[Any, ...]
    number: cython.int  # in the certificate; 0 until written

    def __init__(self, rule: str, literals: tuple[int, ...], evidence: tuple[Any, ...] = ()) -> None:
        self.rule = rule
        self.literals = literals
        self.evidence = evidence
        self.number = 0

    @cython.ccall
    def expand(self) -> Step:
        """Work out the derivation of a deferred step."""
        derivation: Step = self.evidence[0](*self.evidence[1:])
        return derivation


@cython.cclass
class Justifier:
    """Whoever gives the search a clause must be able to prove it later."""

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        """A step for this clause of search literals, or a subset of it, from the evidence recorded with it.

        The literals are in the order given. This is called after the search, and must not depend on its state.
        """
        raise NotImplementedError


def deferred(literals: Iterable[int], function: Callable[..., Step], *arguments: object) -> Step:
    """A clause whose derivation is worked out only if it is written."""
    return Step(DEFERRED, tuple(literals), (function, *arguments))


@cython.ccall
def derive(literals: Iterable[int], premises: Sequence[Step]) -> Step:
    """Conclude a clause by unit propagation over premises given in any order, leaving out those that do not fire.

    It takes one pass if they come in the order of propagation. The result may be a premise that subsumes the clause.
    """
    clause = tuple(dict.fromkeys(literals))
    false = set(clause)
    hints: list[Step] = []
    waiting = premises
    premise: Step
    while True:
        later: list[Step] = []
        for premise in waiting:
            unit = None
            for literal in premise.literals:
                if literal not in false and literal != unit:
                    if unit is not None:
                        later.append(premise)
                        break
                    unit = literal
            else:
                if unit is None:
                    return Step("resolve", clause, (*hints, premise)) if hints else premise
                if -unit not in false:
                    false.add(-unit)
                    hints.append(premise)
        if len(later) == len(waiting):
            raise ValueError(f"the clause {clause} does not follow by unit propagation")
        waiting = later
