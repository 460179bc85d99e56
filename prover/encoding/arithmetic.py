"""The plug-in of linear arithmetic: comparisons become bounds, and the other operators are defined by comparisons."""

from __future__ import annotations

import cython

from prover.encoding.definitions import (
    as_bounds,
    constant_comparison,
    integer_operator,
    numeric_equation,
    same_bound,
    twin_bound,
)
from prover.encoding.encoder import Encoder
from prover.encoding.literals import UNENCODED
from prover.proof.steps import Step
from prover.terms.linear import linearise, row_of
from prover.terms.operators import (
    ABS,
    APPLY,
    DIV,
    EQUAL,
    GREATER,
    GREATER_EQUAL,
    IS_INT,
    ITE,
    LESS,
    LESS_EQUAL,
    MOD,
    TO_INT,
)
from prover.terms.table import Term
from prover.theories.arithmetic.bounds import Arithmetic, Bounds
from prover.theories.plugin import Plugin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from prover.encoding.ite.lifting import Lifting
    from prover.encoding.waiting_equations import WaitingEquations
    from prover.terms.model import Model, Value
    from prover.terms.numbers import Number
    from prover.theories.arithmetic.shared import SharedNumbers
    from prover.theories.combination import Combination


@cython.final
@cython.cclass
class ArithmeticPlugin(Plugin):
    """Its solver is chosen once the bounds are known, by prover.solving.methods."""

    bounds: Bounds
    is_shared: cython.bint  # the combination may bring bounds during the search, even if there are none before
    _encoder: Encoder
    _lifting: Lifting | None
    _untied: dict[Term, list[Term]]  # by constant ite that is no unknown yet: its atoms that are inequalities
    _registered: cython.int  # bounds
    _shared: SharedNumbers | None
    _waiting: WaitingEquations | None  # only beside quantifiers

    def __init__(self, encoder: Encoder) -> None:
        Plugin.__init__(self, encoder)
        self.bounds = Bounds(encoder.terms, encoder.host)
        self.is_shared = False
        self._encoder = encoder
        self._lifting = None
        self._untied = {}
        self._registered = 0
        self._shared = self._waiting = None

    @cython.ccall
    def prerequisites(self, term: Term) -> tuple[Term, ...]:
        return () if term.value is not None or term.operator == ITE or self._is_lifted(term) else term.arguments

    @cython.cfunc
    def _is_lifted(self, term: Term) -> cython.bint:
        if term.operator not in (EQUAL, LESS, LESS_EQUAL, GREATER, GREATER_EQUAL):
            return False
        left: Term = term.arguments[0]
        right: Term = term.arguments[1]
        side: Term = left if left.value is None else right
        has_constant: cython.bint = left.value is not None or right.value is not None
        return has_constant and side.operator == ITE and self._lifter().applies(term)

    @cython.cfunc
    def _lifter(self) -> Lifting:
        if self._lifting is None:
            from prover.encoding.ite.lifting import Lifting

            self._lifting = Lifting(self._encoder)
        return self._lifting

    @cython.ccall
    def encode(self, term: Term) -> Sequence[Step]:
        terms = self._encoder.terms
        if term.value is not None:
            return ()
        if self._is_lifted(term):
            return self._encode_ite_atom(term)
        if term.operator == EQUAL:
            return (
                ()
                if self._encoder.occurrences.has_binders and self._holds_back(term)
                else numeric_equation(terms, term)
            )
        if term.operator in (IS_INT, DIV, MOD, ABS, TO_INT):
            return integer_operator(terms, term)
        if term.operator == ITE:
            selections = self._lifter().ites.cases(term).selections()
            if self._encoder.occurrences.has_functions:
                return selections
            return as_bounds(terms, selections) + self._lifter().range_facts(term) + self._tie_atoms(term)
        if term.operator in (LESS, LESS_EQUAL, GREATER, GREATER_EQUAL):
            self._encode_comparison(term)
        return ()

    @cython.cfunc
    def _holds_back(self, equation: Term) -> cython.bint:
        if self._waiting is None:
            from prover.encoding import waiting_equations

            self._waiting = waiting_equations.WaitingEquations(self._encoder, self.bounds)
        return self._waiting.hold(equation)

    @cython.cfunc
    def _encode_comparison(self, term: Term) -> None:
        encoder: Encoder = self._encoder
        literal: cython.int = self.bounds.literal(term)
        if literal == UNENCODED:
            encoder.fresh(term)
            encoder.add_encoded(constant_comparison(encoder.terms, term))
        elif encoder.host.atoms.data[literal >> 1] == term.id:
            encoder.bind(term, literal)
        else:
            encoder.alias(term, encoder.host.term_literal(literal), self._same_bound)

    def _same_bound(self, premise: int, conclusion: int) -> Step:
        return same_bound(self._encoder.terms, premise, conclusion)

    @cython.cfunc
    def _encode_ite_atom(self, atom: Term) -> list[Step]:
        self._encoder.postpone(self._lifter().lift, atom)
        if atom.operator == EQUAL:
            return []
        left: Term = atom.arguments[0]
        ite: Term = left if left.value is None else atom.arguments[1]
        self._untied.setdefault(ite, []).append(atom)
        return [] if self._encoder.known(ite.id) == UNENCODED else self._tie_atoms(ite)

    @cython.cfunc
    def _tie_atoms(self, ite: Term) -> list[Step]:
        """Once a constant ite is an unknown, its definition, a branch or a cut may use any of its atoms as a bound."""
        return [step for atom in self._untied.pop(ite, ()) for step in twin_bound(self._encoder.terms, atom)]

    @cython.ccall
    def share(self, term: Term) -> Sequence[Step]:
        self.is_shared = True
        return ()

    @cython.ccall
    def register_atoms(self) -> None:
        if self._waiting is not None:
            self._waiting.release_bounded()
        if isinstance(self.solver, Arithmetic) and self._registered < len(self.bounds.bounds):
            self.bounds.link()
            solver: Arithmetic = self.solver
            for bound in self.bounds.bounds[self._registered :]:
                solver.add_bound(bound)
            self._registered = len(self.bounds.bounds)

    def offset(self, term: Term) -> tuple[object, object]:
        coefficients, constant = linearise(self._encoder.terms, term)
        return coefficients, constant

    def prove_apart(self, equation: Term) -> Step:
        constant = row_of(self._encoder.terms, equation.id)[1]
        return Step("farkas", (-equation.id,), (1 if constant > 0 else -1,))

    def refine(self, combination: Combination) -> bool:
        return self._waiting is not None and self._waiting.release_violated(combination)

    def values(self, shared: list[Term], combination: Combination) -> list[Value]:
        if self._shared is None:
            from prover.theories.arithmetic.shared import SharedNumbers

            self._shared = SharedNumbers(self.bounds, self._encoder.occurrences.has_binders)
        return self._shared.values(shared, combination, self._solution())

    def _solution(self) -> dict[Term, Number]:
        solver: object = self.solver
        return solver.solution() if isinstance(solver, Arithmetic) else {}

    def extend_model(self, model: Model) -> None:
        for term, number in (self._solution() if self._shared is None else self._shared.numbers).items():
            if term.operator == APPLY and term.function is not None and not term.arguments:
                model.assign(term.function, (), number)
