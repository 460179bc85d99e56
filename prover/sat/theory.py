"""The contract between the search and a theory.

Variables are numbered from 0, and each stands for a Boolean term. The *search literal* `2 * v` says that variable v is
true and `2 * v + 1` that it is false, so `literal ^ 1` negates.

In each round the search propagates clauses to a fixpoint, hands each theory its new literals with `assign`, and calls
`propagate`. When nothing more follows it decides. When every variable has a value it calls `final_check` on each
theory in the order of attachment, and answers sat once none has objected or added anything.
"""

from __future__ import annotations

import cython

from prover.budget import Budget
from prover.native.vectors import ByteVector, IntVector, LongVector
from prover.proof.steps import Justifier


@cython.cclass
class Theory(Justifier):
    """A decision procedure for conjunctions of its atoms.

    A method that reports a conflict or explains leaves a valid clause in `lemma`, without repeats, and in `evidence`
    whatever `justify` will need to prove it. The search empties both after reading them.
    """

    index: cython.int  # set on attachment
    lemma: IntVector
    evidence: LongVector

    def __init__(self) -> None:
        self.index = -1
        self.lemma = IntVector()
        self.evidence = LongVector()

    @cython.ccall
    def assign(self, literal: cython.int) -> cython.bint:
        """A watched literal became true, maybe by this theory's own doing. False reports a conflict.

        A conflict is a lemma whose literals are all false, at any levels. A `backtrack` follows it.
        """
        raise NotImplementedError

    @cython.ccall
    def propagate(self) -> cython.bint:
        """Check the literals so far, and call `Host.imply` for consequences. False reports a conflict."""
        return True

    @cython.ccall
    def final_check(self) -> cython.bint:
        """False reports a conflict. True accepts the assignment, unless a variable or a clause was added."""
        return True

    @cython.ccall
    def explain(self, literal: cython.int) -> None:
        """Give the lemma behind an implied literal: that literal first, then false ones assigned before it."""
        raise NotImplementedError

    @cython.ccall
    def open_level(self) -> None:
        """A decision is about to be made. Every literal so far has been assigned and propagated."""
        raise NotImplementedError

    @cython.ccall
    def backtrack(self, level: cython.int) -> None:
        """Forget all that came after the `open_level` which left this level."""
        raise NotImplementedError

    @cython.ccall
    def phase(self, variable: cython.int) -> cython.int:
        """For a decision on a watched variable: 1 to suggest true, -1 false, 0 to leave it to the search."""
        return 0

    def statistics(self) -> dict[str, int]:
        return {}


@cython.cclass
class Host:
    """What a theory or an encoder may use of the search. All of it may be called during the search too."""

    values: ByteVector  # by literal: 1 if true, -1 if false, 0 if unassigned
    levels: IntVector  # by variable, while it is assigned
    positions: IntVector  # by variable, while it is assigned: its place on the trail
    atoms: IntVector  # by variable: the id of its term
    level: cython.int
    conflicts: cython.longlong
    budget: Budget

    @cython.ccall
    def term_literal(self, literal: cython.int) -> cython.int:
        atom: cython.int = self.atoms.data[literal >> 1]
        return -atom if literal & 1 else atom

    @cython.ccall
    def new_variable(self, atom: cython.int) -> cython.int:
        """A variable for the term with this id, which has none yet and is no negation."""
        raise NotImplementedError

    @cython.ccall
    def watch(self, variable: cython.int, theory: Theory) -> None:
        """Have the theory told of this variable, which is then never eliminated. A variable can have several theories.

        If it has a value already, the search backtracks past it, or at level 0 tells the theory before it goes on.
        """
        raise NotImplementedError

    @cython.ccall
    def imply(self, literal: cython.int, theory: Theory) -> None:
        """From `Theory.assign` or `propagate`: make an unassigned literal true, to be explained on demand."""
        raise NotImplementedError

    @cython.ccall
    def add_clause(
        self, literals: IntVector, justifier: Justifier, evidence: LongVector, redundant: cython.bint
    ) -> None:
        """Copy a clause, which may repeat literals or be a tautology. The search may forget a redundant one.

        During the search it is queued, and takes effect (backtracking as needed) once the theory's method has returned.
        """
        raise NotImplementedError

    def freeze(self, variable: int) -> None:
        """Keep a variable from being eliminated, so that it has its value in every `final_check`."""
        raise NotImplementedError

    def restart(self) -> None:
        """Go back to level 0 once the theory's method has returned. To `final_check` this counts as an addition."""
        raise NotImplementedError

    @cython.ccall
    def prefer(self, literal: cython.int) -> None:
        """Decide this literal's variable soon, and try this sign first."""
        raise NotImplementedError
