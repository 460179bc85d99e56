"""Which search literal stands for which term, and the steps that bridge the two.

Several terms may share a search variable. The variable's own term is then the *representative*, and each other term is
an *alias* with a way to prove the equivalence. Clauses are proved over the terms as written and bridged afterwards, so
an equivalence reaches the certificate only where the refutation uses it.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector, LongVector
from prover.proof.steps import Justifier, Step, deferred, derive
from prover.sat.theory import Host
from prover.terms.table import Term, Terms
from prover.theories.dont_cares import NONE, DontCares

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    # Given a literal of an alias and the equivalent literal of its target, proves that the first implies the second.
    Implication = Callable[[int, int], Step]

UNENCODED = -1


@cython.cclass
class Literals(Justifier):
    """The map from terms to search literals, and the door through which proved clauses enter the search."""

    terms: Terms
    host: Host
    encoded: IntVector  # by term id: the search literal, or UNENCODED
    dont_cares: DontCares
    _aliases: dict[int, tuple[int, Implication]]
    _bridges: dict[int, Step]
    _own: dict[int, int]
    _steps: list[Step]
    _clause: IntVector
    _evidence: LongVector

    def __init__(self, terms: Terms, host: Host) -> None:
        self.terms = terms
        self.host = host
        self.encoded = IntVector()
        self.dont_cares = DontCares(host)
        self._aliases = {}
        self._bridges = {}
        self._own = {}
        self._steps = []
        self._clause = IntVector()
        self._evidence = LongVector()

    @cython.ccall
    def known(self, literal: cython.int) -> cython.int:
        """The search literal of a term literal, or UNENCODED."""
        atom: cython.int = abs(literal)
        if atom >= self.encoded.size or self.encoded.data[atom] == UNENCODED:
            return UNENCODED
        return self.encoded.data[atom] ^ (literal < 0)

    @cython.cfunc
    def bind(self, term: Term, literal: cython.int) -> None:
        if term.id >= self.encoded.size:
            self.encoded.resize(len(self.terms.by_id), UNENCODED)
        self.encoded.data[term.id] = literal

    @cython.cfunc
    def fresh(self, term: Term) -> cython.int:
        """Give a term a variable of its own."""
        variable: cython.int = self.host.new_variable(term.id)
        self.bind(term, 2 * variable)
        return variable

    @cython.ccall
    def alias(self, term: Term, target: cython.int, implication: Implication) -> None:
        """Let a term share the variable of an equivalent term literal that is encoded already."""
        self.bind(term, self.known(target))
        self._aliases[term.id] = (target, implication)

    @cython.ccall
    def add_encoded(self, step: Step, redundant: cython.bint = False, defined: cython.int = NONE) -> None:
        """Add the clause of a step whose literals are all encoded."""
        self._evidence.size = 0
        self._evidence.push(len(self._steps))
        self._steps.append(step)
        self.add_lazy(step.literals, self, self._evidence, redundant, defined)

    @cython.cfunc
    def add_lazy(
        self,
        literals: tuple[int, ...],
        justifier: Justifier,
        evidence: LongVector,
        redundant: cython.bint,
        defined: cython.int,
    ) -> None:
        """Add a clause of encoded term literals, for which the justifier will make a step when asked.

        `defined` is the variable whose definition the clause is part of, or NONE.
        """
        self._clause.size = 0
        for literal in literals:
            self._clause.push(self.known(literal))
        self.dont_cares.add(self._clause, defined)
        self.host.add_clause(self._clause, justifier, evidence, redundant)

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self.bridge(self._steps[evidence[0]])

    @cython.ccall
    def bridge(self, step: Step) -> Step:
        """A step for the same clause over representatives."""
        literal: cython.int
        aliased = [literal for literal in step.literals if abs(literal) in self._aliases]
        if not aliased:
            return step
        clause = [self.host.term_literal(self.known(literal)) for literal in step.literals]
        return derive(clause, [*[self.implied_representative(literal) for literal in aliased], step])

    @cython.ccall
    def implied_representative(self, literal: cython.int) -> Step:
        """The clause that says that a literal of an alias implies its representative."""
        step: Step | None = self._bridges.get(literal)
        if step is None:
            clause = (-literal, self.host.term_literal(self.known(literal)))
            step = self._bridges[literal] = deferred(clause, self._follow, literal)
        return step

    def _follow(self, literal: int) -> Step:
        target, implication = self._aliases[abs(literal)]
        target = target if literal > 0 else -target
        step = implication(literal, target)
        if abs(target) not in self._aliases:
            return step
        rest = self.implied_representative(target)
        return derive((-literal, rest.literals[1]), [rest, step])

    def own_variable(self, literal: int) -> int:
        """A search literal whose term is this encoded literal itself, as the closing clause of a query needs."""
        self.dont_cares.require(self.known(literal))
        if abs(literal) not in self._aliases:
            return self.known(literal)
        atom = abs(literal)
        if atom not in self._own:
            self._own[atom] = 2 * self.host.new_variable(atom)
            for sign in (0, 1):
                clause = IntVector([self._own[atom] ^ sign ^ 1, self.known(atom) ^ sign])
                step = self.implied_representative(-atom if sign else atom)
                self.host.add_clause(clause, _Proved(step), LongVector(), False)
        return self._own[atom] ^ (literal < 0)


@cython.final
@cython.cclass
class _Proved(Justifier):
    _step: Step

    def __init__(self, step: Step) -> None:
        self._step = step

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self._step


@cython.ccall
def define(term: Term, literals: Sequence[int]) -> Step:
    """A clause from the meaning of a term's operator."""
    return Step("define", tuple(literals), (term.id,))
