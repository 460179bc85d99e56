"""The walk that encodes a term after its subterms, and hands the atoms that it meets to the theories."""

from __future__ import annotations

from functools import partial

import cython

from prover.encoding.definitions import (
    as_bounds,
    constant_comparison,
    integer_operator,
    numeric_equation,
    pairwise_distinct,
    same_bound,
    twin_bound,
)
from prover.encoding.disjunctions import Disjunctions
from prover.encoding.ite.lifting import Lifting
from prover.encoding.literals import UNENCODED, Literals, define
from prover.encoding.occurrences import Census, is_large_distinct
from prover.encoding.tseitin import Tseitin
from prover.native.vectors import IntVector
from prover.proof.steps import Step
from prover.sat.theory import Host
from prover.terms.operators import (
    AND,
    APPLY,
    DISTINCT,
    DIV,
    EQUAL,
    FALSE,
    GREATER_EQUAL,
    IMPLIES,
    IS_INT,
    ITE,
    LESS,
    TRUE,
    VARIABLE,
    XOR,
)
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.theories.arithmetic.bounds import Arithmetic, Bounds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.encoding.literals import Implication
    from prover.theories.equality.solver import Equality

VISITED = 0  # in place of a search literal, for a term of another sort than Bool
TERMS_BETWEEN_CHECKS = 1024


@cython.final
@cython.cclass
class Encoder(Literals):
    """Implements `EncoderServices`. Atoms wait in queues until `deliver` hands them to the theories."""

    census: Census
    disjunctions: Disjunctions
    bounds: Bounds
    propositions: list[Term]  # the Boolean constants that have a variable
    needs_equality: cython.bint
    has_numeric_functions: cython.bint
    arithmetic: Arithmetic | None
    equality: Equality | None
    _tseitin: Tseitin
    _lifting: Lifting
    _same_bound: Implication
    _leaves: IntVector
    _definitions: list[Step]  # of terms that have been met; their own literals may still have to be encoded
    _tests: list[Term]  # that have been met, and that lifting has yet to define
    _untied: dict[Term, list[Term]]  # by choice that is no unknown yet: its tests that are inequalities
    _for_equality: list[Term]  # applications, large `distinct` terms, and equations over declared sorts
    _numeric_equations: list[Term]  # of interest to the equality theory only once there are functions
    _bounds_delivered: cython.int
    _delivering: cython.bint
    _visits: cython.int

    def __init__(self, terms: Terms, host: Host) -> None:
        Literals.__init__(self, terms, host)
        self.census = Census(terms)
        self.disjunctions = Disjunctions(self, self.census)
        self.bounds = Bounds(terms, host)
        self.propositions = []
        self.needs_equality = False
        self.has_numeric_functions = False
        self.arithmetic = None
        self.equality = None
        self._tseitin = Tseitin(self, self.disjunctions)
        self._lifting = Lifting(self, self.census)
        self._same_bound = partial(same_bound, terms)
        self._leaves = IntVector()
        self._definitions = []
        self._tests = []
        self._untied = {}
        self._for_equality = []
        self._numeric_equations = []
        self._bounds_delivered = 0
        self._delivering = False
        self._visits = 0

    @cython.ccall
    def literal(self, term: Term) -> cython.int:
        self.encode(term.literal)
        self.deliver()
        return self.known(term.literal)

    @cython.ccall
    def add_and_register(self, step: Step, redundant: cython.bint = False) -> None:
        self.enter(step, redundant)
        self.deliver()

    @cython.ccall
    def enter(self, step: Step, redundant: cython.bint = False) -> None:
        """Like `add_and_register`, but leaves the new atoms in their queues."""
        for literal in step.literals:
            self.encode(literal)
        self.give(step, redundant)

    def leave_undefined(self, term: Term) -> None:
        """Treat a term of a declared sort as a constant, whatever its operator."""
        self.bind(term, VISITED)

    @cython.ccall
    def deliver(self) -> None:
        """Hand the queued atoms to the theories, and those that this gives rise to."""
        if self._delivering:
            return
        self._delivering = True
        while self.equality is not None:
            queued, self._for_equality = self._for_equality, []
            if self.census.has_functions:
                queued, self._numeric_equations = queued + self._numeric_equations, []
            if not queued:
                break
            term: Term
            for term in queued:
                variable: cython.int = self.known(term.id) >> 1 if term.literal else -1
                if term.operator == APPLY:
                    self.equality.add_application(term, variable)
                elif term.operator == DISTINCT:
                    self.equality.add_distinct(term, variable)
                else:
                    self.equality.add_equation(term, variable)
        if self.arithmetic is not None and self._bounds_delivered < len(self.bounds.bounds):
            self.bounds.link()
            for bound in self.bounds.bounds[self._bounds_delivered :]:
                self.arithmetic.add_bound(bound)
            self._bounds_delivered = len(self.bounds.bounds)
        self._delivering = False

    @cython.ccall
    def encode(self, literal: cython.int) -> None:
        """Encode the term of a literal, and the new terms that its definition brings in."""
        self._walk(literal)
        while self._definitions or self._tests:
            steps, self._definitions = self._definitions, []
            tests, self._tests = self._tests, []
            step: Step
            for step in steps:
                for other in step.literals:
                    self._walk(other)
                self.give(step)
            for test in tests:
                for clause in self._lifting.clauses(test):
                    for other in clause[0]:
                        self._walk(other)
                    self._lifting.give(clause)

    @cython.cfunc
    def _walk(self, literal: cython.int) -> None:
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
        if AND <= term.operator <= IMPLIES:
            self.disjunctions.flatten(-term.id if term.operator == AND else term.id, self._leaves)
            for position in range(self._leaves.size - 1, -1, -1):
                self._push_unless_known(abs(self._leaves.data[position]), pending)
        elif term.value is None and not self._is_defined_by_cases(term):
            for position in range(len(term.arguments) - 1, -1, -1):
                argument: Term = term.arguments[position]
                self._push_unless_known(abs(argument.literal) or argument.id, pending)
        return len(pending) > before

    @cython.cfunc
    def _is_defined_by_cases(self, term: Term) -> cython.bint:
        if term.operator == EQUAL or LESS <= term.operator <= GREATER_EQUAL:
            return self._lifting.applies(term)
        return term.operator == ITE and term.sort is not BOOL

    @cython.cfunc
    def _push_unless_known(self, term: cython.int, pending: list[Term]) -> None:
        if self.known(term) == UNENCODED:
            pending.append(self.terms.by_id[term])

    @cython.cfunc
    def _visit(self, term: Term) -> None:
        operator: cython.int = term.operator
        if term.sort is not BOOL:
            self._visit_value(term)
        elif AND <= operator <= IMPLIES:
            self._tseitin.disjunction(term, -term.id if operator == AND else term.id, self._leaves)
        elif self._is_defined_by_cases(term):
            self._visit_test(term)
        elif LESS <= operator <= GREATER_EQUAL:
            self._visit_comparison(term)
        elif operator == EQUAL:
            self._visit_equation(term)
        elif operator == XOR:
            self._tseitin.parity(term)
        elif operator == ITE:
            self._tseitin.choice(term)
        else:
            self.fresh(term)
            if operator in (APPLY, VARIABLE):
                self._note_symbol(term)
            elif operator in (TRUE, FALSE):
                self.give(define(term, (term.id if operator == TRUE else -term.id,)))
            elif operator == DISTINCT:
                self._visit_distinct(term)
            elif operator == IS_INT:
                self._definitions += integer_operator(self.terms, term)

    @cython.cfunc
    def _visit_value(self, term: Term) -> None:
        self.bind(term, VISITED)
        if term.value is not None:
            return
        if term.operator == APPLY:
            self._note_symbol(term)
        elif term.operator == ITE and (term.sort.declared or self.census.has_functions):
            self._definitions += self._lifting.cases(term).selections
        elif term.operator == ITE:
            self._definitions += as_bounds(self.terms, self._lifting.cases(term).selections)
            self._definitions += self._lifting.range_facts(term)
            self._tie_tests(term)
        elif term.operator >= DIV:
            self._definitions += integer_operator(self.terms, term)

    @cython.cfunc
    def _visit_test(self, test: Term) -> None:
        self.fresh(test)
        self._tests.append(test)
        if test.operator != EQUAL:
            left: Term = test.arguments[0]
            choice: Term = left if left.value is None else test.arguments[1]
            self._untied.setdefault(choice, []).append(test)
            if self.known(choice.id) != UNENCODED:
                self._tie_tests(choice)

    @cython.cfunc
    def _tie_tests(self, choice: Term) -> None:
        """Once a choice is an unknown, its definition, a branch or a cut may use any of its tests as a bound."""
        for test in self._untied.pop(choice, ()):
            self._definitions += twin_bound(self.terms, test)

    @cython.cfunc
    def _note_symbol(self, term: Term) -> None:
        if term.arguments:
            self._for_equality.append(term)
            self.needs_equality = True
            part: Term
            for part in (term, *term.arguments):
                self.has_numeric_functions |= part.sort is not BOOL and not part.sort.declared
        elif term.literal:
            self.propositions.append(term)

    @cython.cfunc
    def _visit_comparison(self, term: Term) -> None:
        literal: cython.int = self.bounds.literal(term)
        if literal == UNENCODED:
            self.fresh(term)
            self.give(constant_comparison(self.terms, term))
        elif self.host.atoms.data[literal >> 1] == term.id:
            self.bind(term, literal)
        else:
            self.alias(term, self.host.term_literal(literal), self._same_bound)

    @cython.cfunc
    def _visit_equation(self, term: Term) -> None:
        left: Term = term.arguments[0]
        if left.sort is BOOL:
            self._tseitin.parity(term)
            return
        self.fresh(term)
        if left is term.arguments[1]:
            self.give(define(term, (term.id,)))
        elif left.sort.declared:
            self._for_equality.append(term)
            self.needs_equality = True
        else:
            self._numeric_equations.append(term)
            self._definitions += numeric_equation(self.terms, term)

    @cython.cfunc
    def _visit_distinct(self, term: Term) -> None:
        if is_large_distinct(term):
            self._for_equality.append(term)
            self.has_numeric_functions |= not term.arguments[0].sort.declared
            self.needs_equality = True
        else:
            self._definitions += pairwise_distinct(self.terms, term)
