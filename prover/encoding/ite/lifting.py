"""Decide an *ite atom*, which compares a constant ite with a constant, by its conditions and not by arithmetic.

`(= (ite c a b) k)` holds if the selected leaf equals k, so it is defined by the selectors of the outcomes, and by the
same atom of each open leaf. Program counters and enumerations, which reach a solver as deep nests of `ite`, then never
enter the tableau. Proofs are deferred one ite at a time, so nothing recurses and only what is used is built.
"""

from __future__ import annotations

import cython

from prover.encoding.encoder import Encoder
from prover.encoding.ite.flattening import ite_side
from prover.encoding.ite.order_encoding import OrderEncoding, orientation
from prover.encoding.ite.outcomes import ConstantItes, Outcome, Outcomes
from prover.native.vectors import LongVector
from prover.proof.steps import Justifier, Step, deferred, derive
from prover.terms.operators import EQUAL, GREATER, GREATER_EQUAL, LESS, LESS_EQUAL
from prover.terms.table import Term, Terms

OPEN = 0  # a verdict; the others are 1 for always and -1 for never

# A clause's evidence is the atom's literal in it, and the place of its outcome or one of these.
WHOLE = -1  # all the outcomes settle the atom alike
REST = -2  # the clause of the outcomes that remain possible


@cython.final
@cython.cclass
class Lifting(Justifier):
    ites: ConstantItes
    _encoder: Encoder
    _evidence: LongVector
    _terms: Terms
    _facts: dict[int, Step]
    _orders: dict[Term, OrderEncoding]

    def __init__(self, encoder: Encoder) -> None:
        self.ites = ConstantItes(encoder.terms, encoder.occurrences)
        self._encoder = encoder
        self._evidence = LongVector([0, 0])
        self._terms = encoder.terms
        self._facts = {}
        self._orders = {}

    @cython.ccall
    def applies(self, atom: Term) -> cython.bint:
        """Return whether to lift an atom. Beside functions, or if a theory made it, it must become a bound instead."""
        if self._encoder.occurrences.has_functions or not self.ites.is_constant(_ite(atom)):
            return False
        return self._encoder.occurrences.is_used(atom.id) or atom in self.ites.made

    def lift(self, atom: Term) -> None:
        """Add the clauses that define an atom. Their other literals are selectors and the atoms of open leaves."""
        outcomes: Outcomes = self.ites.outcomes(_ite(atom))
        verdict: cython.int = self._verdict(atom, outcomes.root)
        if verdict != OPEN:
            self._add((verdict * atom.id,), verdict * atom.id, WHOLE)
            return
        possible: list[Outcome] = self._possible(atom, outcomes)
        outcome: Outcome
        for outcome in possible:
            verdict = self._verdict(atom, outcome.leaf)
            if verdict != OPEN:
                self._add((-outcome.selector, verdict * atom.id), verdict * atom.id, outcome.place)
                continue
            inner: Term = self._moved(atom, outcome.leaf)
            self.ites.made.add(inner)
            self._add((-outcome.selector, atom.id, -inner.id), atom.id, outcome.place)
            self._add((-outcome.selector, -atom.id, inner.id), -atom.id, outcome.place)
        if len(possible) < len(outcomes.all):
            outcomes.equations.setdefault(_constant(atom).value or 0, atom)
            self._add((-atom.id, *[outcome.selector for outcome in possible]), -atom.id, REST)

    @cython.cfunc
    def _add(self, literals: tuple[int, ...], own: cython.int, place: cython.int) -> None:
        for literal in literals:
            self._encoder.walk(literal)
        self._evidence.data[0] = own
        self._evidence.data[1] = place
        self._encoder.add_lazy(literals, self, self._evidence, False, self._encoder.known(own) >> 1)

    @cython.cfunc
    def _possible(self, atom: Term, outcomes: Outcomes) -> list[Outcome]:
        """The outcomes that have clauses of their own. Those that falsify an equation are many, and share one."""
        outcome: Outcome
        if atom.operator != EQUAL:
            return outcomes.all
        still_open = [outcome for outcome in outcomes.open if self._verdict(atom, outcome.leaf) >= 0]
        return outcomes.by_value.get(_constant(atom).value or 0, []) + still_open

    @cython.cfunc
    def _verdict(self, atom: Term, leaf: Term) -> cython.int:
        """Whether an atom holds with this constant or constant ite in the place of its own ite."""
        constant = _constant(atom).value
        least = greatest = leaf.value
        if least is None:
            outcomes: Outcomes = self.ites.outcomes(leaf)
            least, greatest = outcomes.least, outcomes.greatest
        assert constant is not None and greatest is not None
        if atom.operator == EQUAL:
            if least == greatest:
                return 1 if least == constant else -1
            return OPEN if constant in self.ites.bits and outcomes.members >> self.ites.bits[constant] & 1 else -1
        below: cython.bint = _direction(atom, atom.id) > 0
        if (atom.operator in (LESS, GREATER)) == below:  # the constant itself goes with the greater values
            low, high = greatest < constant, least >= constant
        else:
            low, high = greatest <= constant, least > constant
        return OPEN if low == high else 1 if low == below else -1

    @cython.cfunc
    def _moved(self, atom: Term, leaf: Term) -> Term:
        constant: Term = _constant(atom)
        return self._terms.make(atom.operator, (constant, leaf) if ite_side(atom) else (leaf, constant))

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self._encoder.bridge(self._prove(evidence[0], evidence[1]))

    @cython.cfunc
    def _prove(self, literal: cython.int, place: cython.int) -> Step:
        if place == WHOLE:
            return self.fact(literal)
        atom: Term = self._terms.by_id[abs(literal)]
        outcomes: Outcomes = self.ites.outcomes(_ite(atom))
        if place == REST:
            return self._excluded(atom, outcomes)
        outcome: Outcome = outcomes.all[place]
        if self._verdict(atom, outcome.leaf) != OPEN:
            return derive((-outcome.selector, literal), self._settling(literal, outcomes, outcome))
        inner: cython.int = self._moved(atom, outcome.leaf).id * (1 if literal > 0 else -1)
        selection: Step = outcomes.selection(outcome)
        premises = [selection, self._carried(literal, inner, selection.literals[1])]
        return derive((-outcome.selector, literal, -inner), premises)

    @cython.ccall
    def range_facts(self, ite: Term) -> list[Step]:
        """That a constant ite lies between its extremes; nothing for another term."""
        if not self.ites.is_constant(ite):
            return []
        return [self.fact(self._extreme(self.ites.outcomes(ite), direction)) for direction in (1, -1)]

    @cython.ccall
    def fact(self, literal: cython.int) -> Step:
        """The unit clause for an atom that its ite's values settle."""
        step: Step | None = self._facts.get(literal)
        if step is None:
            step = self._facts[literal] = deferred((literal,), self._prove_fact, literal)
        return step

    @cython.cfunc
    def _extreme(self, outcomes: Outcomes, direction: cython.int) -> cython.int:
        bound: Term = self._terms.number(outcomes.greatest if direction > 0 else outcomes.least)
        return self._terms.make(LESS_EQUAL if direction > 0 else GREATER_EQUAL, (outcomes.root, bound)).id

    def _prove_fact(self, literal: cython.int) -> Step:
        """An extreme is proved once, and serves all the atoms that lie beyond it."""
        atom: Term = self._terms.by_id[abs(literal)]
        outcomes: Outcomes = self.ites.outcomes(_ite(atom))
        constant = _constant(atom).value
        assert constant is not None
        if atom.operator != EQUAL:
            extreme: cython.int = self._extreme(outcomes, _direction(atom, literal))
            if extreme != literal:
                return derive((literal,), [self.fact(extreme), Step("farkas", (literal, -extreme), (1, 1))])
        elif literal < 0:
            if not outcomes.open or outcomes.least <= constant <= outcomes.greatest:
                return self._excluded(atom, outcomes)
            direction: cython.int = 1 if constant > outcomes.greatest else -1
            extreme = self._extreme(outcomes, direction)
            beyond = Step("farkas", (literal, -extreme), (-direction * orientation(atom, outcomes.root), 1))
            return derive((literal,), [self.fact(extreme), beyond])
        premises = [step for outcome in outcomes.all for step in self._settling(literal, outcomes, outcome)]
        return derive((literal,), premises + outcomes.cover())

    @cython.cfunc
    def _settling(self, literal: cython.int, outcomes: Outcomes, outcome: Outcome) -> list[Step]:
        """Return steps by which the selector of an outcome that settles an atom implies its literal."""
        atom: Term = self._terms.by_id[abs(literal)]
        selection: Step = outcomes.selection(outcome)
        equation: Term = self._terms.by_id[selection.literals[1]]
        if equation.id == literal:
            return [selection]
        if outcome.leaf.value is None:
            inner: cython.int = self._moved(atom, outcome.leaf).id * (1 if literal > 0 else -1)
            return [self.fact(inner), self._carried(literal, inner, equation.id), selection]
        if atom.operator == EQUAL:
            same: Step = self.ites.same_constant(_constant(equation), _constant(atom))
            return [same, self._carried(literal, same.literals[0], equation.id), selection]
        sign: cython.int = _direction(atom, literal) * orientation(equation, outcomes.root)
        return [Step("farkas", (literal, -equation.id), (1, sign)), selection]

    @cython.cfunc
    def _carried(self, literal: cython.int, inner: cython.int, equation: cython.int) -> Step:
        """What holds of a leaf holds of the ite that equals it."""
        atom: Term = self._terms.by_id[abs(literal)]
        if atom.operator != EQUAL:
            sign: cython.int = _direction(atom, literal) * orientation(self._terms.by_id[equation], _ite(atom))
            return Step("farkas", (literal, -inner, -equation), (1, 1, sign))
        given, concluded = (inner, literal) if literal > 0 else (-literal, -inner)
        return Step("transitivity", (-given, -equation, concluded), (_constant(atom).id,))

    @cython.cfunc
    def _excluded(self, atom: Term, outcomes: Outcomes) -> Step:
        """An equation with a constant rules out the outcomes that cannot equal it, so one of the others is selected."""
        outcome: Outcome
        premises: list[Step] = []
        for outcome in outcomes.open:
            if self._verdict(atom, outcome.leaf) < 0:
                premises += self._settling(-atom.id, outcomes, outcome)
        order: OrderEncoding | None = self._orders.get(outcomes.root)
        if order is None:
            order = self._orders[outcomes.root] = OrderEncoding(self._terms, outcomes)
        clause = (-atom.id, *[outcome.selector for outcome in self._possible(atom, outcomes)])
        return derive(clause, premises + order.exclusions(atom, _constant(atom).value or 0))


@cython.cfunc
def _ite(atom: Term) -> Term:
    return atom.arguments[ite_side(atom)]


@cython.cfunc
def _constant(atom: Term) -> Term:
    return atom.arguments[1 - ite_side(atom)]


@cython.cfunc
def _direction(comparison: Term, literal: cython.int) -> cython.int:
    """Return 1 if a literal of the comparison bounds its ite from above, and -1 if from below."""
    is_upper: cython.bint = (comparison.operator in (LESS, LESS_EQUAL)) == (ite_side(comparison) == 0)
    return 1 if is_upper == (literal > 0) else -1
