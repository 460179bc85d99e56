"""The walk that encodes a term after its subterms: connectives by clauses, and the rest by their theories."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cython

from prover.encoding.definitions import pairwise_distinct
from prover.encoding.disjunctions import Disjunctions
from prover.encoding.literals import UNENCODED, Literals, define
from prover.encoding.occurrences import Occurrences, is_large_distinct
from prover.encoding.tseitin import Tseitin
from prover.native.vectors import IntVector
from prover.proof.steps import Step
from prover.sat.theory import Host
from prover.terms.model import Model
from prover.terms.operators import AND, APPLY, CONGRUENT, DISTINCT, EQUAL, FALSE, IMPLIES, ITE, OR, TRUE, VARIABLE, XOR
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.theories.dont_cares import NONE
from prover.theories.plugin import Plugin, Plugins

VISITED = 0  # in place of a search literal, for a term of another sort than Bool
TERMS_BETWEEN_CHECKS = 1024


@cython.final
@cython.cclass
class Encoder(Literals):
    """Implements `EncoderServices`. Atoms wait in queues until `register_atoms` hands them to the solvers."""

    occurrences: Occurrences
    disjunctions: Disjunctions
    plugins: Plugins
    withheld: dict[Term, Callable[[], Step]]  # the definition of each eliminated variable, in case it is met again
    _propositions: list[Term]  # the Boolean constants that have a variable
    _tseitin: Tseitin
    _leaves: IntVector
    _definitions: list[tuple[Sequence[Step], int]]  # of terms that have been met, each with the variable it defines
    _postponed: list[tuple[Callable[[Term], None], Term]]
    _visits: cython.int

    def __init__(self, terms: Terms, host: Host) -> None:
        Literals.__init__(self, terms, host)
        self.occurrences = Occurrences(terms)
        self.disjunctions = Disjunctions(self, self.occurrences)
        self.plugins = Plugins(self)
        self.withheld = {}
        self._tseitin = Tseitin(self, self.disjunctions)
        self._leaves = IntVector()
        self._propositions, self._definitions, self._postponed = [], [], []
        self._visits = 0

    @cython.ccall
    def literal(self, term: Term) -> cython.int:
        self.encode(term.literal)
        self.dont_cares.require(self.known(term.literal))
        self.dont_cares.require(self.known(-term.literal))
        self.register_atoms()
        return self.known(term.literal)

    @cython.ccall
    def add_and_register(self, step: Step, redundant: cython.bint = False) -> None:
        self.encode_and_add(step, redundant)
        self.register_atoms()

    @cython.ccall
    def encode_and_add(self, step: Step, redundant: cython.bint = False) -> None:
        """Like `add_and_register`, but leaves the new atoms in their queues."""
        for literal in step.literals:
            self.encode(literal)
        self.add_encoded(step, redundant)

    def leave_undefined(self, term: Term) -> None:
        """Treat a term of a declared sort, or a formula, as a constant, whatever its operator."""
        if term.sort is BOOL:
            self.fresh(term)
        else:
            self.bind(term, VISITED)

    @cython.ccall
    def register_atoms(self) -> None:
        self.plugins.register_atoms(self.occurrences.has_functions)

    def ite_clauses(self, ite: Term) -> list[Step]:
        from prover.encoding.ite.flattening import Cases

        return Cases(self.terms, self.occurrences, ite).selections()

    def model(self) -> Model:
        """Read the model off a search that has answered sat."""
        model = Model()
        term: Term
        for term in self._propositions:
            if term.function is not None:
                model.assign(term.function, (), self.host.values.data[self.known(term.id)] > 0)
        self.plugins.extend_model(model)
        return model

    @cython.ccall
    def encode(self, literal: cython.int) -> None:
        """Encode the term of a literal, and the new terms that its definition brings in."""
        self.walk(literal)
        while self._definitions or self._postponed:
            definitions, self._definitions = self._definitions, []
            postponed, self._postponed = self._postponed, []
            step: Step
            for steps, defined in definitions:
                for step in steps:
                    for other in step.literals:
                        self.walk(other)
                    self.add_encoded(step, False, defined)
            for action, term in postponed:
                action(term)

    @cython.ccall
    def postpone(self, action: Callable[[Term], None], term: Term) -> None:
        """Call an action once the present walk is over. It may `walk` literals and `add_lazy` clauses over them."""
        self._postponed.append((action, term))

    @cython.ccall
    def walk(self, literal: cython.int) -> None:
        """Give a literal its variable, after its prerequisites. Their definitions are left for `encode` to add."""
        if self.known(literal) != UNENCODED:
            return
        pending: list[Term] = [self.terms.by_id[abs(literal)]]
        while pending:
            term: Term = pending[-1]
            if self.known(term.id) != UNENCODED:
                pending.pop()
            elif not self._push_missing(term, pending):
                self._visit(term)
                self._visits += 1
                if self._visits % TERMS_BETWEEN_CHECKS == 0:
                    self.host.budget.check()

    @cython.cfunc
    def _push_missing(self, term: Term, pending: list[Term]) -> cython.bint:
        """Queue what must be encoded before this term, and say whether there was any."""
        before: cython.Py_ssize_t = len(pending)
        position: cython.int
        if term.operator in (AND, OR, IMPLIES):
            self.disjunctions.flatten(-term.id if term.operator == AND else term.id, self._leaves)
            for position in range(self._leaves.size - 1, -1, -1):
                self._push_unless_known(abs(self._leaves.data[position]), pending)
        elif term.arguments or term.operator != APPLY:
            prerequisites: tuple[Term, ...] = self.plugins.owner(term).prerequisites(term)
            for position in range(len(prerequisites) - 1, -1, -1):
                argument: Term = prerequisites[position]
                self._push_unless_known(abs(argument.literal) or argument.id, pending)
        return len(pending) > before

    @cython.cfunc
    def _push_unless_known(self, term: cython.int, pending: list[Term]) -> None:
        if self.known(term) == UNENCODED:
            pending.append(self.terms.by_id[term])

    @cython.cfunc
    def _visit(self, term: Term) -> None:
        operator: cython.int = term.operator
        if operator == APPLY and self.withheld and term in self.withheld:
            self._define([self.withheld.pop(term)()], NONE)
        if operator in (AND, OR, IMPLIES):
            self._tseitin.disjunction(term, -term.id if operator == AND else term.id, self._leaves)
        elif operator == EQUAL:
            self._visit_equation(term)
        elif operator == XOR:
            self._tseitin.parity(term)
        elif operator == ITE and term.sort is BOOL:
            self._tseitin.ite(term)
        elif operator in (TRUE, FALSE):
            self.fresh(term)
            self.add_encoded(define(term, (term.id if operator == TRUE else -term.id,)))
        elif operator in (APPLY, VARIABLE) and term.sort is BOOL and not term.arguments:
            self.fresh(term)
            self._propositions.append(term)
        elif operator == DISTINCT and not is_large_distinct(term):
            self._define(pairwise_distinct(self.terms, term), self.fresh(term))
        else:
            self._visit_owned(term)

    @cython.cfunc
    def _visit_equation(self, term: Term) -> None:
        left: Term = term.arguments[0]
        if left.sort is BOOL:
            self._tseitin.parity(term)
            return
        variable: cython.int = self.fresh(term)
        if left is term.arguments[1]:
            self.add_encoded(define(term, (term.id,)))
        else:
            self.plugins.queue(term, variable, left.sort.kind.congruent)
            self._define(self.plugins.owner(term).encode(term), variable)

    @cython.cfunc
    def _visit_owned(self, term: Term) -> None:
        part: Term
        congruent: cython.bint = len(term.arguments) > 0 and (
            term.operator in (APPLY, DISTINCT) or term.operator in CONGRUENT
        )
        if term.sort is not BOOL:
            self.bind(term, VISITED)
        elif congruent:
            self.fresh(term)
        owner: Plugin = self.plugins.owner(term)
        self._define(owner.encode(term), NONE)
        if self.known(term.id) == UNENCODED:
            self.fresh(term)
        if congruent:
            self.plugins.queue(term, self.known(term.id) >> 1 if term.literal else -1, True)
            for part in term.arguments:
                self._share(part)
        if congruent or (term.sort is not BOOL and owner is not self.plugins.of_sort(term)):
            self._share(term)

    @cython.cfunc
    def _share(self, term: Term) -> None:
        if term.sort is not BOOL:
            self._define(self.plugins.of_sort(term).share(term), NONE)

    @cython.cfunc
    def _define(self, steps: Sequence[Step], defined: cython.int) -> None:
        if steps:
            self._definitions.append((steps, defined))
